//! `KEY = value;`. Most keys steer PHAVer's search and over-approximations, so an exact verdict does not depend on them.

use rustc_hash::FxHashMap;

use super::Script;
use crate::phaver::Result;
use crate::phaver::expression::{Expressions, Scope};
use crate::phaver::tokens::Tokens;
use crate::phaver::update::Unmentioned;
use crate::source::Span;
use crate::source::lexical::Token;

pub const SETTING_PREFIXES: &[&str] = &[
    "CHEAP_",
    "CONSTRAINT_",
    "LIMIT_",
    "MAINTAIN_",
    "MEMORY_",
    "MINIMIZE_",
    "PARSER_",
    "PARTITION_",
    "POLY_",
    "REACH_",
    "REFINE_",
    "SEARCH_",
    "SIM_",
    "SNAPSHOT_",
    "TIME_POST_",
    "TP_",
    "USE_",
    "VERBOSE_",
];

impl<'a> Script<'a> {
    /// Whether the value that follows `key =` is a number or a truth value, and not an automaton or a set.
    pub(super) fn is_setting(&self, key: Span<'a>, tokens: &Tokens<'a>) -> bool {
        let word = tokens.text();
        let is_plain = tokens.peek() == Token::Number || word == "-" || self.constants.contains_key(word);
        (is_plain || truth(word).is_some() || is_tuning(key.text())) && !self.values.contains_key(word)
    }

    pub(super) fn setting(&mut self, key: Span<'a>, tokens: &mut Tokens<'a>) -> Result<()> {
        let value = truth(tokens.text());
        if value.is_some() || tokens.peek() == Token::Word && tokens.second() == ";" {
            tokens.take();
        } else {
            Expressions::new(Scope::new(&self.constants, &FxHashMap::default())).linear(tokens)?;
        }

        match key.text() {
            "ELAPSE_TIME" | "REACH_USE_TIME_ELAPSE" if value == Some(true) => {}
            "ELAPSE_TIME" | "REACH_USE_TIME_ELAPSE" => {
                return Err(key.error("switching off the passing of time is not supported"));
            }
            "PARSER_FIX_DPOST" => match value {
                Some(true) => self.unmentioned = Unmentioned::Kept,
                Some(false) => self.unmentioned = Unmentioned::Refused,
                None => return Err(key.error("`PARSER_FIX_DPOST` must be `true` or `false`")),
            },
            name if is_tuning(name) => self.ignore(key),
            name if name.contains(char::is_lowercase) => {
                let help = format!("a constant is defined with `{name} := ..`");
                return Err(key.error(format!("`{name}` is not a setting")).with_help(help));
            }
            name => self.warnings.add(key, &format!("the setting `{name}` is not known, and has no effect")),
        }
        Ok(())
    }

    pub(super) fn ignore(&mut self, setting: Span<'a>) {
        self.ignored_settings.push(setting.text().into());
    }
}

fn is_tuning(key: &str) -> bool {
    SETTING_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

fn truth(word: &str) -> Option<bool> {
    word.to_ascii_lowercase().parse().ok()
}
