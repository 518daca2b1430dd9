//! Tells from the rows above the numbers which columns hold the time and the value.

use super::records::Record;
use crate::source::{Diagnostic, Span};
use crate::trace::writer::without_guard;

/// Where the time and the value stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Columns {
    pub time: usize,
    pub value: usize,
    /// The most fields that a row may have.
    pub width: usize,
}

/// How surely a name means a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    /// As `dwell time` or `T` for the time.
    Perhaps,
    /// As `t` for the time.
    Short,
    /// But for its case or its unit.
    Close,
    Exact,
}

/// A row that names the time or the input.
pub struct Header<'a> {
    span: Span<'a>,
    width: usize,
    is_separated: bool,
    is_comment: bool,
    /// The columns that match best, and how well.
    time: (Vec<usize>, Option<Match>),
    value: Vec<usize>,
    /// The columns that have a name.
    named: Vec<usize>,
}

impl<'a> Header<'a> {
    pub fn of(record: &Record<'a, '_>, input: &str) -> Option<Self> {
        let mut names = record.fields.clone();
        if let Some(first) = names.first_mut().filter(|_| record.is_comment()) {
            *first = first.trim_start_matches('#').trim_start();
        }
        // Spaces also set a comment's mark and a unit apart.
        names.retain(|name| record.is_separated || !name.is_empty() && !name.starts_with(['(', '[']));
        let (value, _) = best(&names, |_, name| match_input(name, input));
        let time = best(&names, |column, name| match_time(name).filter(|_| !value.contains(&column)));
        let named = (0..names.len()).filter(|&column| !names[column].is_empty()).collect();
        let is_header = names.len() > 1 && !(value.is_empty() && time.0.is_empty());
        let is_separated = record.is_separated;
        let is_comment = record.is_comment();
        is_header.then_some(Self {
            span: record.span,
            width: names.len(),
            is_separated,
            is_comment,
            time,
            value,
            named,
        })
    }

    /// Whether it surely names both columns, and so is no row of values whatever else it holds.
    pub fn is_complete(&self) -> bool {
        self.time.1 > Some(Match::Perhaps) && !self.value.is_empty()
    }

    /// Whether it can stand above this row, and is not a title or a remark that happens to have a name in it.
    fn fits(&self, row: &Record<'_, '_>) -> bool {
        let has_width = self.width == row.fields.len();
        match self.is_comment {
            true => has_width && (self.is_complete() || self.is_separated && self.time.1 > Some(Match::Perhaps)),
            false => has_width || self.is_separated || !row.is_separated,
        }
    }

    fn rank(&self) -> impl Ord + use<> {
        let time = self.time.1.filter(|&sureness| sureness > Match::Perhaps);
        (!self.is_comment, self.is_complete(), self.is_separated, time, !self.value.is_empty())
    }

    fn columns(&self, input: &str) -> Result<Columns, Diagnostic> {
        let fault = |cause: &str| Err(self.span.error(cause).with_help(naming(input)));
        let (time, value) = match (&self.time.0[..], &self.value[..], self.width) {
            (_, [_, _, ..], _) => return fault(&format!("several columns are called `{input}`")),
            (_, &[value], 2) => (1 - value, value),
            ([_, _, ..], ..) => return fault("several columns could be the time"),
            ([], ..) => return fault("no column is called `time`"),
            (&[time], ..) if time > 0 && self.time.1 == Some(Match::Perhaps) => {
                return fault("it is not clear which column is the time");
            }
            (&[time], [], 2) => (time, 1 - time),
            (&[time], [], _) if self.named.len() == 2 => (time, self.named[usize::from(self.named[0] == time)]),
            (&[time], &[value], _) => (time, value),
            (_, [], _) => return fault(&format!("no column is called `{input}`")),
        };
        Ok(Columns { time, value, width: self.width })
    }
}

/// The columns by the headers that stand above this first row of values. Without one, the time comes first.
pub fn columns(headers: &[Header<'_>], row: &Record<'_, '_>, input: &str) -> Result<Columns, Diagnostic> {
    let fitting = headers.iter().filter(|header| header.fits(row));
    let Some(chosen) = fitting.clone().max_by_key(|header| header.rank()) else {
        return Ok(Columns { time: 0, value: 1, width: 2 });
    };
    let columns = chosen.columns(input)?;
    let differs = |other: &&Header<'_>| other.columns(input).is_ok_and(|theirs| theirs != columns);
    match fitting.filter(|other| other.rank() == chosen.rank()).find(differs) {
        Some(_) => Err(chosen.span.error("a row above this one names the columns otherwise").with_help(naming(input))),
        None => Ok(columns),
    }
}

pub fn naming(input: &str) -> String {
    format!("give the table one header that names each column, one of them `time` and one `{input}`")
}

fn best(names: &[&str], matches: impl Fn(usize, &str) -> Option<Match>) -> (Vec<usize>, Option<Match>) {
    let found: Vec<_> = names.iter().enumerate().map(|(column, name)| matches(column, name)).collect();
    let best = found.iter().copied().max().flatten();
    ((0..names.len()).filter(|&column| best.is_some() && found[column] == best).collect(), best)
}

fn match_input(name: &str, input: &str) -> Option<Match> {
    match without_guard(name) {
        // A trace has this name for a variable that is called `time`.
        "model:time" if input == "time" => Some(Match::Exact),
        name if name == input => Some(Match::Close),
        name if without_unit(name) == input => Some(Match::Short),
        name if without_unit(name) == "t" => None,
        name => without_unit(name).to_lowercase().eq(&input.to_lowercase()).then_some(Match::Perhaps),
    }
}

fn match_time(name: &str) -> Option<Match> {
    const WORDS: [&str; 5] = ["time", "timestamp", "seconds", "secs", "sec"];
    let lower = name.to_lowercase();
    let unit = lower[without_unit(&lower).len()..].trim_matches([' ', '(', ')', '[', ']', '/']);
    match (name, without_unit(name), without_unit(&lower)) {
        ("time", ..) => Some(Match::Exact),
        (_, _, "time" | "time_s") => Some(Match::Close),
        (_, "t" | "t_s", _) => Some(Match::Short),
        (_, _, "t" | "s") => Some(Match::Perhaps),
        (_, _, bare) => {
            let has_word = bare.split(|letter: char| !letter.is_alphanumeric()).any(|word| WORDS.contains(&word));
            (has_word || unit == "s" && !lower.contains('/')).then_some(Match::Perhaps)
        }
    }
}

/// `flow (l/s)`, `flow [l/s]`, `flow / l` and `flow in l` are all `flow`. The index in `u[1]` is no unit.
fn without_unit(name: &str) -> &str {
    let is_index = |at: usize| name[at + 1..].starts_with(char::is_numeric) && !name[..at].ends_with(' ');
    let bracket = name.match_indices(['(', '[', '/']).map(|(at, _)| at).find(|&at| !is_index(at));
    name[..bracket.into_iter().chain(name.find(" in ")).min().unwrap_or(name.len())].trim_end()
}
