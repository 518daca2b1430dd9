//! Rust identifiers for the names of a model.

use std::collections::HashSet;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn enum extern final fn for gen \
    impl let loop macro match mod move mut override priv pub ref return static struct trait try type typeof unsafe \
    unsized use virtual where while yield";

pub fn escaped(name: &str) -> String {
    if KEYWORDS.split(' ').any(|keyword| keyword == name) { format!("r#{name}") } else { name.into() }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// `level_1` for `level[1]`.
pub fn snake(name: &str) -> String {
    words(name).collect::<Vec<_>>().join("_")
}

/// `WarmingUp` for `warming_up`.
pub fn camel(name: &str) -> String {
    let capital = |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect();
    let name: String = words(name).flat_map(|word| word.split('_')).map::<String, _>(capital).collect();
    if name.starts_with(char::is_alphabetic) && name != "Self" { name } else { format!("Mode{name}") }
}

/// Hands out each identifier once.
#[derive(Default)]
pub struct Namespace(HashSet<String>);

impl Namespace {
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{wanted}{number}");
        }
        escaped(&name)
    }
}
