//! The tokens that all formats spell alike.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// A keyword, a name or a pattern. Keywords are not reserved.
    Word,
    Number,
    Quoted,
    /// An operator, a mark, or a character that the format has no use for.
    Symbol,
    /// Such as the opening of a quotation that never closes. No rule accepts it.
    Faulty,
    End,
}

/// The quotation that opens the text.
pub fn quotation(bytes: &[u8]) -> (Token, usize) {
    memchr::memchr(b'"', &bytes[1..]).map_or((Token::Faulty, 1), |end| (Token::Quoted, end + 2))
}

/// The text with one space for each run of blanks.
pub fn one_line(text: &str) -> String {
    let mut line: String = text.split_whitespace().flat_map(|word| [word, " "]).collect();
    line.pop();
    line
}

pub fn run_length(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !belongs(byte)).unwrap_or(bytes.len())
}

pub fn number_length(bytes: &[u8]) -> usize {
    let mantissa = run_length(bytes, |byte| byte.is_ascii_digit() || byte == b'.');
    let exponent = match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => mantissa + 1,
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => mantissa + 2,
        _ => return mantissa,
    };
    exponent + run_length(&bytes[exponent..], |byte| byte.is_ascii_digit())
}
