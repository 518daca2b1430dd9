//! The config: lines of `key = value`, where a value in quotes may span lines.

use std::collections::BTreeSet;

use hybrid_core::Rational;

use crate::source::{Budget, Cost, Result, Source, Span, number};

const HORIZON: &str = "time-horizon";
const MEANINGFUL: [&str; 4] = ["system", "initially", "forbidden", HORIZON];

#[derive(Default)]
pub struct Config<'a> {
    entries: Vec<(&'a str, Span<'a>)>,
}

impl<'a> Config<'a> {
    pub fn read(source: &'a Source, budget: &Budget) -> Result<Self> {
        let (mut entries, mut rest) = (Vec::new(), source.whole().trimmed());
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

    /// A negative horizon means none.
    pub fn horizon(&self) -> Result<Option<Rational>> {
        let Some(value) = self.values(HORIZON).last() else { return Ok(None) };
        let time = number::literal(value.text()).map_err(|error| value.error(format!("bad `{HORIZON}`: {error}")))?;
        Ok(Some(time).filter(|time| !time.is_negative()))
    }

    pub fn ignored(&self) -> Vec<String> {
        let keys: BTreeSet<_> = self.entries.iter().map(|it| it.0).filter(|key| !MEANINGFUL.contains(key)).collect();
        keys.into_iter().map(String::from).collect()
    }

    fn values(&self, key: &str) -> impl Iterator<Item = Span<'a>> {
        self.entries.iter().filter(move |it| it.0 == key && !it.1.text().is_empty()).map(|it| it.1)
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
