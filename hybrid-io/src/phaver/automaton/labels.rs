//! Lists of labels. `go{a, b}, stop` is short for `goa, gob, stop`.

use std::borrow::Cow;

use crate::phaver::Result;
use crate::phaver::tokens::Tokens;
use crate::source::{Cost, Span, limits};

/// The label that never synchronises, and needs no declaration.
pub const SILENT: &str = "TAU";

pub struct Label<'a> {
    pub name: Cow<'a, str>,
    /// Of the last part of the name.
    pub place: Span<'a>,
}

/// Appends the labels of a list.
pub fn read_list<'a>(tokens: &mut Tokens<'a>, labels: &mut Vec<Label<'a>>) -> Result<()> {
    read_after("", 0, tokens, labels)
}

fn read_after<'a>(prefix: &str, depth: usize, tokens: &mut Tokens<'a>, labels: &mut Vec<Label<'a>>) -> Result<()> {
    loop {
        let place = tokens.word("a label")?;
        let mut name = Cow::Borrowed(place.text());
        if !prefix.is_empty() {
            name = [prefix, place.text()].concat().into();
            tokens.spend(Cost::bytes(name.len()))?;
        }
        if !tokens.eat("{") {
            labels.push(Label { name, place });
        } else if depth == limits::NESTING {
            return Err(place.error(format!("the list of labels nests more than {} deep", limits::NESTING)));
        } else {
            read_after(&name, depth + 1, tokens, labels)?;
            tokens.expect("}")?;
        }
        // A declaration may end in a comma.
        if !tokens.eat(",") || tokens.is(";") {
            return Ok(());
        }
        tokens.spend(Cost::NODE)?;
    }
}
