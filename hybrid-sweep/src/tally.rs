//! What is kept of the rows in memory, and told to every rank.

use serde_json::{Value, json};

use crate::finding::{Finding, Outcome};

#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// For each outcome.
    pub counts: [u64; Outcome::ALL.len()],
    /// For each outcome, the first point that has a reason, and that reason.
    pub first_reasons: [Option<(u64, String)>; Outcome::ALL.len()],
    pub resumed: u64,
}

impl Tally {
    pub fn add(&mut self, point: u64, finding: Finding) {
        self.counts[finding.outcome as usize] += 1;
        let first = &mut self.first_reasons[finding.outcome as usize];
        if let Some(reason) = finding.reason
            && first.as_ref().is_none_or(|(other, _)| point < *other)
        {
            *first = Some((point, reason));
        }
    }

    pub fn to_json(&self) -> Value {
        json!([self.counts, self.first_reasons, self.resumed])
    }

    pub fn from_json(json: Value) -> Option<Self> {
        let (counts, first_reasons, resumed) = serde_json::from_value(json).ok()?;
        Some(Self { counts, first_reasons, resumed })
    }
}
