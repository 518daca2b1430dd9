//! Changes a text by whole words and statements. Most changes of single bytes only make a name unknown.

use fastrand::Rng;

libfuzzer_sys::fuzz_mutator! { |data: &mut [u8], size: usize, most: usize, seed: u32| { mutate(data, size, most, seed) } }

/// Runs of letters and digits, and single other bytes.
fn words(text: &[u8]) -> Vec<&[u8]> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text.chunk_by(|a, b| is_in_word(a) && is_in_word(b)).collect()
}

/// From a place after `start` to the first end of a statement or an element.
fn statement(words: &[&[u8]], start: usize) -> std::ops::Range<usize> {
    let is_end = |position: &usize| matches!(words[*position], b";" | b"}" | b"{" | b"\n" | b",");
    let mut ends = (start..words.len()).filter(is_end).map(|position| position + 1);
    let start = ends.next().unwrap_or(words.len());
    start..ends.next().unwrap_or(words.len())
}

fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    if size == 0 || random.u8(..3) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    }
    let mut words = words(&data[..size]);
    let here = random.usize(..words.len());
    let there = random.usize(..words.len());
    let class = |word: &[u8]| (word[0].is_ascii_digit(), word[0].is_ascii_alphabetic(), word[0].is_ascii_punctuation());
    let own = statement(&words, here);
    let other = words[statement(&words, there)].to_vec();
    match random.u8(..6) {
        0 => drop(words.drain(own)),
        1 => drop(words.splice(own.start..own.start, other)),
        2 => {
            const NUMBERS: [&str; 8] = ["0", "1", "-1", "0.5", "70", "4294967295", "1e300", "1e-4000"];
            let number = words[here..].iter_mut().find(|word| word[0].is_ascii_digit());
            number.into_iter().for_each(|word| *word = NUMBERS[random.usize(..NUMBERS.len())].as_bytes());
        }
        _ => words[here] = words[there..].iter().find(|it| class(it) == class(words[here])).unwrap_or(&words[there]),
    }
    let text = words.concat();
    let size = text.len().min(most);
    data[..size].copy_from_slice(&text[..size]);
    size
}
