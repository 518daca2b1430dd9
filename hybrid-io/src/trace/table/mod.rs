//! Tables of inputs.

mod header;
mod records;

use self::header::{Columns, Header};
use self::records::{MINUS_SIGN, Record, Records};
use crate::source::{Diagnostic, Source, limits};

/// The values must begin within this many rows, empty ones and plain comments aside.
const MOST_ROWS_ABOVE: usize = 1000;

/// Reads the times and values of an input, for `Signal::steps` or `Signal::linear`.
///
/// A row is a time and a value, unless a header has a column `time` or `t` elsewhere, or a column with the input's
/// name among others. A name may differ in case, and may have a unit, as in `Time (s)`. A header that leaves the
/// columns in doubt is an error. A comma, a semicolon, a tab or spaces separate the fields, quotes are as in CSV, and
/// decimals are written with a point. Empty rows, rows that start with `# ` and other text above the values are
/// skipped.
pub fn read_table(source: &Source, input: &str) -> Result<Vec<(f64, f64)>, Diagnostic> {
    read_rows(source, input, limits::TABLE_ROWS)
}

fn read_rows(source: &Source, input: &str, most: usize) -> Result<Vec<(f64, f64)>, Diagnostic> {
    let mut records = Records::of(source);
    let (columns, first) = read_head(&mut records, input)?
        .ok_or_else(|| Diagnostic::in_file(source.name(), "the table has no row of numbers"))?;
    let mut rows = vec![first];
    while let Some(record) = records.next()? {
        if record.fields.is_empty() || record.is_comment() {
            continue;
        }
        let row = read_row(&record, columns, input)?;
        if rows.last().is_some_and(|last| row.0 < last.0) {
            return Err(record.span.error("this row is earlier than the row before"));
        }
        if rows.len() == most {
            return Err(record.span.error(format!("the table has more than {most} rows")));
        }
        rows.push(row);
    }
    Ok(rows)
}

type Row = (f64, f64);

/// Reads up to the first row of values, if there is one.
fn read_head(records: &mut Records<'_>, input: &str) -> Result<Option<(Columns, Row)>, Diagnostic> {
    let mut headers = Vec::new();
    // A row such as `Rate,100` or `#REF!,1` is a faulty row of values, unless the header is yet to come.
    let mut fault = None;
    let mut rows_above = 0;
    while let Some(record) = records.next()? {
        let header = Header::of(&record, input);
        rows_above += usize::from(header.is_some() || !record.fields.is_empty() && !record.is_comment());
        if rows_above > MOST_ROWS_ABOVE {
            let cause = format!("the first {MOST_ROWS_ABOVE} rows have no time and value");
            return Err(fault.unwrap_or_else(|| record.span.error(cause)));
        }
        let numbers = if record.is_comment() { 0 } else { record.count_numeric() };
        let has_header = headers.iter().any(Header::is_complete);
        if numbers == 0 || !has_header && header.as_ref().is_some_and(Header::is_complete) {
            fault = fault.filter(|_| header.is_none() || record.is_comment());
            headers.extend(header);
            continue;
        }
        let columns = header::columns(&headers, &record, input);
        match columns.and_then(|columns| Ok((columns, read_row(&record, columns, input)?))) {
            Ok(first) => return fault.map_or(Ok(Some(first)), Err),
            Err(error) if has_header => return Err(fault.unwrap_or(error)),
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    fault.map_or(Ok(None), Err)
}

fn read_row(record: &Record<'_, '_>, columns: Columns, input: &str) -> Result<Row, Diagnostic> {
    let Record { span, fields, .. } = record;
    if fields.len() > columns.width {
        let error = span.error(format!("expected {} fields, but the row has {} fields", columns.width, fields.len()));
        return Err(error.with_help(format!("write decimals with a point, and {}", header::naming(input))));
    }
    let number = |column: usize, what: &str| match fields.get(column).filter(|field| !field.is_empty()) {
        None => Err(span.error(format!("the row has no {what}"))),
        Some(field) => {
            let number = field.parse().or_else(|_| field.replace(MINUS_SIGN, "-").parse());
            let fault =
                || span.error(format!("`{field}` is not a finite number")).with_help("write it as in `-1234.5`");
            number.ok().filter(|number: &f64| number.is_finite()).ok_or_else(fault)
        }
    };
    Ok((number(columns.time, "time")?, number(columns.value, "value")?))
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
