//! The config: lines of `key = value`, where a value in quotes may span lines.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::model::Network;

use crate::Dynamics;
use crate::horizon::Horizon;
use crate::source::{Budget, Cost, Result, Source, Span, number};
use crate::translate::usage;

const DELAY: &str = "time-horizon";
const TOTAL: &str = "global-time-horizon";
const JUMPS: &str = "iter-max";
const MEANINGFUL: [&str; 5] = ["system", "initially", "forbidden", DELAY, TOTAL];

#[derive(Default)]
pub struct Config<'a> {
    entries: Vec<(&'a str, Span<'a>)>,
}

impl<'a> Config<'a> {
    pub fn read(source: &'a Source, budget: &Budget) -> Result<Self> {
        let mut entries = Vec::new();
        let mut rest = source.whole().trimmed();
        while !rest.text().is_empty() {
            let line = rest.before('\n').before('#').trimmed();
            let is_section = line.text().starts_with('[') && line.text().ends_with(']');
            let mut end = line.end;
            if !line.text().is_empty() && !is_section {
                let (key, value);
                (key, value, end) = entry(line, rest)?;
                budget.spend(Cost::declaration(key), |cause| line.error(cause))?;
                entries.push((key, value));
            }
            rest = Span { start: Span { start: end, ..rest }.before('\n').end, ..rest }.trimmed();
        }
        Ok(Self { entries })
    }

    /// The value of a key that bears on the verdict, unless it is missing or empty.
    pub fn single(&self, key: &str) -> Result<Option<Span<'a>>> {
        let mut values = self.values(key);
        let first = values.next();
        match values.find(|other| first.is_some_and(|first| first.text() != other.text())) {
            Some(other) => Err(other.error(format!("`{key}` already has another value")).with_help("remove one")),
            None => Ok(first),
        }
    }

    pub fn horizon(&self, network: &Network) -> Result<Option<Horizon>> {
        let delay = self.duration(DELAY)?;
        if let Some((total, _)) = self.duration(TOTAL)? {
            return Ok(Some(Horizon::Total(total)));
        }
        // A linear hybrid automaton can be checked for all time.
        let Some((length, place)) = delay.filter(|_| Dynamics::of(network) != Dynamics::PiecewiseConstant) else {
            return Ok(None);
        };
        let jumps = self.values(JUMPS).last().and_then(|value| number::literal(value.text()).ok());
        let jumps = jumps.filter(|count| !count.is_negative()).map(|count| count.floor());
        if jumps.as_ref().is_some_and(Rational::is_zero) || usage::all_edges(network).next().is_none() {
            return Ok(Some(Horizon::Total(length)));
        }
        let cause = format!(
            "only states up to time {length} count here, but in SpaceEx `{DELAY}` bounds each delay, so a run with jumps goes on for longer"
        );
        let help = format!("state the total time with `--horizon`, or with `{TOTAL}` in the config");
        Ok(Some(Horizon::EachDelay { length, jumps, warning: place.error(cause).with_help(help).into_warning() }))
    }

    /// A negative horizon means that there is none.
    fn duration(&self, key: &str) -> Result<Option<(Rational, Span<'a>)>> {
        let Some(value) = self.values(key).last() else { return Ok(None) };
        let time = number::literal(value.text()).map_err(|error| value.error(format!("bad `{key}`: {error}")))?;
        Ok((!time.is_negative()).then_some((time, value)))
    }

    pub fn ignored(&self, horizon: Option<&Horizon>) -> Vec<String> {
        let counts_jumps = matches!(horizon, Some(Horizon::EachDelay { .. }));
        let has_effect = |key: &str| MEANINGFUL.contains(&key) || key == JUMPS && counts_jumps;
        let keys: BTreeSet<_> = self.entries.iter().map(|(key, _)| *key).filter(|key| !has_effect(key)).collect();
        keys.into_iter().map(String::from).collect()
    }

    fn values(&self, key: &str) -> impl Iterator<Item = Span<'a>> {
        self.entries.iter().filter(move |entry| entry.0 == key && !entry.1.text().is_empty()).map(|entry| entry.1)
    }
}

/// The key, the value, and the offset at which the entry ends.
fn entry<'a>(line: Span<'a>, rest: Span<'a>) -> Result<(&'a str, Span<'a>, usize)> {
    let key = line.before('=');
    let value = Span { start: line.end.min(key.end + 1), ..line }.trimmed();
    let name = key.trimmed().text();
    let is_key =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
    if key.end == line.end || !is_key || value.text().starts_with('=') {
        return Err(line.error("expected `key = value`").with_help("put a value that spans lines in double quotes"));
    }
    if !value.text().starts_with('"') {
        return Ok((name, value, line.end));
    }
    let quoted = Span { start: value.start + 1, ..rest }.before('"');
    if quoted.end == rest.end {
        return Err(value.error("this quotation is never closed"));
    }
    let after = Span { start: quoted.end + 1, ..rest }.before('\n').before('#').trimmed();
    if !after.text().is_empty() {
        return Err(after.error(format!("the quoted value of `{name}` is followed by more text")));
    }
    Ok((name, quoted.trimmed(), quoted.end))
}
