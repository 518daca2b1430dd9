//! The value of `--vary`.

use hybrid_core::Rational;
use hybrid_sweep::Axis;

const FORMS: &str = "expected NAME=1,2,5 or NAME=LOW..HIGH, which may end in :step=SIZE or :cells=COUNT";

pub fn parse(text: &str) -> Result<Axis, String> {
    let (name, values) = text.split_once('=').map(|(name, values)| (name.trim(), values)).ok_or(FORMS)?;
    if name.is_empty() || values.contains("...") {
        return Err(FORMS.into());
    }
    let Some((low, rest)) = values.split_once("..") else {
        return Ok(Axis::values(name, values.split(',').map(number).collect::<Result<Vec<_>, _>>()?));
    };
    let (high, division) = rest.split_once(':').map_or((rest, None), |(high, division)| (high, Some(division)));
    let range = number(low)?..=number(high.strip_prefix('=').unwrap_or(high))?;
    match division.map(|text| text.split_once('=').map(|(key, value)| (key.trim(), value.trim()))) {
        None => Ok(Axis::uniform(name, range)),
        Some(Some(("step", size))) => Ok(Axis::steps(name, range, number(size)?)),
        Some(Some(("cells", count))) => {
            Ok(Axis::cells(name, range, count.parse().map_err(|_| format!("`{count}` is not a number of cells"))?))
        }
        Some(_) => Err(FORMS.into()),
    }
}

fn number(text: &str) -> Result<Rational, String> {
    text.parse().map_err(|error| format!("`{}`: {error}", text.trim()))
}
