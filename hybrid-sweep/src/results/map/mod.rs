//! The outcomes over two axes, as SVG.
//!
//! This file sorts the points into cells, `ruler` divides and labels an axis, and `svg` draws.

mod ruler;
mod svg;

use self::ruler::Ruler;
use super::Results;
use crate::error::{Result, SweepError};
use crate::finding::Outcome;

/// How a cell looks. With several points it takes the greatest, so it is safe only if all of them are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shade {
    Empty,
    Safe,
    Passed,
    Unknown,
    Unsafe,
}

impl From<Outcome> for Shade {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Safe => Self::Safe,
            Outcome::Passed => Self::Passed,
            Outcome::Unknown | Outcome::Error => Self::Unknown,
            Outcome::Unsafe | Outcome::Violated => Self::Unsafe,
        }
    }
}

struct Map<'a> {
    title: String,
    subtitle: String,
    rulers: [Ruler<'a>; 2],
    /// Row by row, from the bottom.
    cells: Vec<Shade>,
    legend: Vec<(Shade, String)>,
}

impl Results {
    /// The map that [`save_map`](Self::save_map) writes.
    #[doc(hidden)]
    pub fn map_svg(&self, x: &str, y: &str) -> Result<String> {
        let axes = [self.space.axis_named(x)?, self.space.axis_named(y)?];
        if x == y {
            return Err(SweepError::new(format!("a map needs two axes, and was given `{x}` twice")));
        }
        let rulers = axes.map(|axis| Ruler::new(&self.space, axis));
        let mut cells = vec![Shade::Empty; rulers[0].bins * rulers[1].bins];
        let mut is_crowded = false;
        for row in self.rows() {
            let row = row?;
            let [column, line] = rulers.each_ref().map(|ruler| ruler.bin(row.point.number()));
            let cell = &mut cells[line * rulers[0].bins + column];
            is_crowded |= *cell != Shade::Empty;
            *cell = Shade::from(row.outcome()).max(*cell);
        }
        let title = self.claim.clone().unwrap_or_default();
        Ok(Map { title, subtitle: self.subtitle(is_crowded), legend: self.legend(&cells), rulers, cells }.to_svg())
    }

    fn subtitle(&self, is_crowded: bool) -> String {
        let kind = if self.space.is_sample { "A sample" } else { "A grid" };
        let names: Vec<_> = self.space.axes.iter().map(|(name, _)| name.as_str()).collect();
        let rule = if is_crowded { " A cell shows the worst of its points." } else { "" };
        format!("{kind} of {} points over {}.{rule}", self.space.len, names.join(", "))
    }

    fn legend(&self, cells: &[Shade]) -> Vec<(Shade, String)> {
        let scope = self.horizon.as_ref().map_or("for all time".into(), |time| format!("up to time {time}"));
        let unknown = if self.count(Outcome::Error) > 0 { "unknown or error" } else { "unknown" };
        let (good, bad) = match self.is_checked {
            true => ((Shade::Safe, format!("safe {scope}")), "unsafe"),
            false => ((Shade::Passed, "passed, not proved".into()), "violated"),
        };
        let all =
            [good, (Shade::Unsafe, bad.into()), (Shade::Unknown, unknown.into()), (Shade::Empty, "no point".into())];
        let is_listed = |shade: &Shade| !matches!(shade, Shade::Empty | Shade::Passed) || cells.contains(shade);
        all.into_iter().filter(|(shade, _)| is_listed(shade)).collect()
    }
}
