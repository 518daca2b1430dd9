//! What an Unknown tells the user: how far the proof came, what stopped it, and what would help.

use super::cell::Failure;
use super::explore::{Dwell, Outcome};
use super::system::System;
use crate::verdict::Reason;

/// A run that comes this near, as a share of how far the enclosure reaches into the bad set, calls for a margin.
const NEAR_MISS: f64 = 0.25;

pub struct Diagnosis {
    trouble: Trouble,
    /// Where the trouble is, if it has a place.
    place: String,
    /// No run is bad before this time.
    pub clear_until: f64,
    /// By how much the nearest run that was tried missed the bad set.
    pub nearest_miss: f64,
}

enum Trouble {
    /// The enclosure reaches this far into the bad set.
    Hit(f64),
    Lost,
    NoFixpoint,
}

impl Diagnosis {
    pub fn of(system: &System, failure: &Failure) -> Self {
        let (trouble, place) = match &failure.outcome {
            Outcome::Hit(hit) if !failure.is_long() => (Trouble::Hit(hit.depth), place(system, &hit.dwell)),
            Outcome::Lost(dwell) if !failure.is_long() => (Trouble::Lost, place(system, dwell)),
            _ => (Trouble::NoFixpoint, String::new()),
        };
        Self { trouble, place, clear_until: 0.0, nearest_miss: f64::INFINITY }
    }

    /// The reason, with these findings and with advice that fits them.
    pub fn added_to(&self, reason: Reason) -> Reason {
        let mut findings = Vec::new();
        if self.clear_until > 0.0 && self.clear_until.is_finite() {
            findings.push(format!("the claim is proved up to time {}", rounded_down(self.clear_until)));
        }
        let (finding, advice) = match self.trouble {
            Trouble::Hit(depth) => (
                format!("the enclosure meets the bad set {}", self.place),
                match self.nearest_miss <= NEAR_MISS * depth {
                    true => "runs come very near the bound: leave more margin in the claim, or raise the limit",
                    false => {
                        "the enclosure is wider than the runs: narrow the ranges of the start, the parameters or \
                              the inputs, give a shorter horizon, or raise the limit"
                    }
                },
            ),
            Trouble::Lost => (
                format!("the flow may be unbounded or undefined {}", self.place),
                "keep that variable within the domain of its equations with a guard or an invariant, or give a shorter horizon",
            ),
            Trouble::NoFixpoint => (
                "the flowpipes reach no fixpoint".to_owned(),
                "give a shorter horizon, or bound any variable that drifts; if the loop settles slowly, raise the limit",
            ),
        };
        findings.push(finding);
        if self.nearest_miss.is_finite() {
            findings.push(format!(
                "the nearest run that was tried misses the bad set by about {}",
                rounded(self.nearest_miss)
            ));
        }
        reason.with_finding(&findings.join("; ")).advising(advice)
    }
}

/// The locations and the time at the end of the dwell, and the variable with the widest enclosure there.
fn place(system: &System, dwell: &Dwell) -> String {
    let network = system.network();
    let mode = &dwell.mode;
    let names: Vec<String> = network
        .component_ids()
        .map(|component| network.location_name(component, mode.key.locations[component.index()]))
        .collect();
    let time: f64 = dwell.unrolled().iter().map(|dwell| dwell.duration).sum();
    let moving =
        dwell.end.iter().zip(&mode.states).enumerate().filter(|&(state, _)| mode.rates[state].as_constant().is_none());
    let widest = moving.map(|(_, pair)| pair).max_by(|a, b| a.0.width().total_cmp(&b.0.width()));
    let variable = widest.map_or_else(String::new, |(range, &variable)| {
        format!(", where `{}` is enclosed in {}..={}", network[variable].name, rounded(range.low), rounded(range.high))
    });
    format!("in {} near time {}{variable}", names.join(", "), rounded(time))
}

/// To four digits.
fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

fn rounded_down(value: f64) -> String {
    rounded(value * (1.0 - 1e-3))
}
