//! Makes sure that all ranks are ready for the same run, before any waits for another.

use std::hash::{DefaultHasher, Hash, Hasher};

use hybrid_core::ModelError;
use hybrid_core::model::Network;

use super::Ranks;
use crate::simulator::engine::Plan;
use crate::simulator::solve::Chooser;

const READY: u8 = 0;
const DECLINED: u8 = 1;
/// A closure cannot be compared, so its values at this many times are.
const PROBES: u32 = 7;

pub fn decline(ranks: &dyn Ranks, error: &ModelError) {
    ranks.all_gather(&[&[DECLINED], error.to_string().as_bytes()].concat());
}

/// Fails on all ranks or on none.
pub fn agree(ranks: &dyn Ranks, fingerprint: u64) -> Result<(), ModelError> {
    if let Some(fault) = ranks.launch_fault() {
        return Err(ModelError::new(fault));
    }
    let all = ranks.all_gather(&[&[READY][..], &fingerprint.to_le_bytes()].concat());
    let reasons = all.iter().map(|message| message.strip_prefix(&[DECLINED]).map(String::from_utf8_lossy));
    if let Some((rank, reason)) = reasons.enumerate().find_map(|(rank, reason)| Some((rank, reason?))) {
        return Err(ModelError::new(format!("rank {rank} cannot start the split run: {reason}")));
    }
    match all.iter().position(|message| *message != all[0]) {
        Some(rank) => Err(ModelError::new(format!(
            "rank {rank} has another model or other settings than rank 0, and a split run needs the same on all"
        ))),
        None => Ok(()),
    }
}

/// Tells one run from another. `group_of` has the named group of each variable.
pub fn fingerprint(network: &Network, plan: &Plan, chooser: &Chooser, group_of: &[Option<usize>]) -> u64 {
    let mut hasher = DefaultHasher::new();
    let Plan { horizon, tolerance, policy, multirate, step_limit, signals, start, stop, bad, deadline: _ } = plan;
    (env!("CARGO_PKG_VERSION"), group_of, multirate, step_limit, start, stop, bad).hash(&mut hasher);
    format!("{horizon:?} {tolerance:?} {policy:?} {chooser:?} {signals:?}").hash(&mut hasher);
    for (_, signal) in signals {
        let times = (0..PROBES).map(|probe| horizon * f64::from(probe) / f64::from(PROBES));
        times.for_each(|time| signal.value(time).to_bits().hash(&mut hasher));
    }
    (&network.initial, &network.invariant).hash(&mut hasher);
    network.variables.iter().for_each(|variable| (&variable.name, variable.kind).hash(&mut hasher));
    for component in &network.components {
        component.alphabet.hash(&mut hasher);
        component.starts.iter().for_each(|start| (start.location, &start.condition).hash(&mut hasher));
        for location in &component.locations {
            (&location.invariant, &location.flow, location.edges.len()).hash(&mut hasher);
            for edge in &location.edges {
                let update = (edge.update.to_formula(), &edge.update.chosen);
                (&edge.guard, edge.label, edge.urgency, update, edge.target).hash(&mut hasher);
            }
        }
    }
    hasher.finish()
}
