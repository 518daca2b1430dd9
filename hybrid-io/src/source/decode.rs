//! From the bytes that editors save to text with plain line ends.

const NOT_TEXT: &str = "the file is not text in UTF-8, UTF-16 or Latin-1";

/// Bytes that are neither UTF-16 nor valid UTF-8 are read as Latin-1. A file in another code page then has the wrong
/// letters in its comments, which change nothing.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, &'static str> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => {
            if bytes.starts_with("\u{feff}".as_bytes()) {
                bytes.drain(..3);
            }
            String::from_utf8(bytes).unwrap_or_else(|error| latin1(error.as_bytes()))
        }
    };
    if memchr::memchr(0, text.as_bytes()).is_some() { Err(NOT_TEXT) } else { Ok(text) }
}

fn latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + bytes.iter().filter(|byte| !byte.is_ascii()).count());
    text.extend(bytes.iter().copied().map(char::from));
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err("the file is UTF-16, and is cut off in the middle of a character");
    };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().map_err(|_| NOT_TEXT)
}

/// Drops a byte-order mark and the end-of-file mark of DOS, and turns CRLF and CR into LF.
pub fn normalize(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.ends_with('\x1a') {
        text.pop();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        // In place, since the text may be a good part of the memory.
        let mut bytes = text.into_bytes();
        let mut previous = 0;
        bytes.retain(|&byte| (std::mem::replace(&mut previous, byte), byte) != (b'\r', b'\n'));
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        text = String::from_utf8(bytes).expect("only line ends have changed");
    }
    text.shrink_to_fit();
    text
}
