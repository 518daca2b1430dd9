//! Tables of inputs.

use crate::source::{Diagnostic, Source, limits};

/// Reads the times and values of an input, for `Signal::steps` or `Signal::linear`.
///
/// A row is a time and a value, unless a header has a column `time` or `t` elsewhere, or a column with the input's
/// name among others. A comma, a semicolon, a tab or spaces separate the fields, and decimals are written with a
/// point. Empty rows, rows that start with `# ` and text above the header are skipped.
pub fn read_table(source: &Source, input: &str) -> Result<Vec<(f64, f64)>, Diagnostic> {
    read_rows(source, input, limits::TABLE_ROWS)
}

fn read_rows(source: &Source, input: &str, most: usize) -> Result<Vec<(f64, f64)>, Diagnostic> {
    let (mut rows, mut header, mut offset) = (Vec::<(f64, f64)>::new(), Header::default(), 0);
    for line in source.text().split_inclusive('\n') {
        let span = source.span(offset..offset + line.trim_end().len());
        offset += line.len();
        if line.len() > limits::ROW_BYTES {
            return Err(span.error(format!("the row is longer than {} MiB", limits::ROW_BYTES >> 20)));
        }
        let fields = fields(line);
        if fields.is_empty() || line.starts_with("# ") {
            continue;
        }
        if rows.is_empty()
            && !fields.iter().any(|it| it.trim_start_matches(['-', '+', '.']).starts_with(char::is_numeric))
        {
            header = Header::of(&fields, input);
            continue;
        }
        let Some([time, value]) = header.columns(fields.len()) else {
            let error = span.error(format!("expected a time and a value, but the row has {} fields", fields.len()));
            return Err(
                error.with_help(format!("a wider table needs a header that names each column, one of them `{input}`"))
            );
        };
        let number = |field: &str| {
            let fault =
                || span.error(format!("`{field}` is not a finite number")).with_help("write it as in `-1234.5`");
            field.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(fault)
        };
        let row = (number(fields[time])?, number(fields[value])?);
        if rows.last().is_some_and(|last| row.0 < last.0) {
            return Err(span.error("this row is earlier than the row before"));
        }
        if rows.len() == most {
            return Err(span.error(format!("the table has more than {most} rows")));
        }
        rows.push(row);
    }
    if rows.is_empty() { Err(Diagnostic::in_file(source.name(), "the table has no row of numbers")) } else { Ok(rows) }
}

#[derive(Default)]
struct Header {
    width: usize,
    time: usize,
    /// The column with the input's name.
    named: Option<usize>,
}

impl Header {
    fn of(names: &[&str], input: &str) -> Self {
        let named = names.iter().position(|name| *name == input);
        let is_time = |name: &&str| *name != input && ["time", "t"].iter().any(|it| name.eq_ignore_ascii_case(it));
        Self {
            width: names.len(),
            time: names.iter().position(is_time).unwrap_or(usize::from(named == Some(0))),
            named,
        }
    }

    /// The positions of the time and the value in a row with this many fields.
    fn columns(&self, count: usize) -> Option<[usize; 2]> {
        let Self { width, time, named } = *self;
        // A title of several words is no header.
        let is_pair = count == 2 && (width <= 2 || named.is_none() && time == 0);
        let value = if is_pair { 1 - time } else { named.filter(|_| count <= width)? };
        (time.max(value) < count).then_some([time, value])
    }
}

/// A row's fields, without the empty ones at its end.
fn fields(line: &str) -> Vec<&str> {
    let mut fields: Vec<_> = match [';', '\t', ','].into_iter().find(|&separator| line.trim().contains(separator)) {
        Some(separator) => line.split(separator).map(|field| field.trim().trim_matches('"').trim()).collect(),
        None => line.split_whitespace().collect(),
    };
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_row_too_many_is_refused() {
        let table = Source::new("u.csv", "t,u\n0,1\n1,2\n2,3\n");
        assert_eq!(read_rows(&table, "u", 3).unwrap(), [(0.0, 1.0), (1.0, 2.0), (2.0, 3.0)]);
        assert_eq!(read_rows(&table, "u", 2).unwrap_err().to_string(), "u.csv:4:1: the table has more than 2 rows");
    }
}
