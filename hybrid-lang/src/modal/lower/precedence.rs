//! Keeps a strict guard from firing on a rate that is about to change.
//!
//! `level > 10` never holds if another system stops the pump at 10. So it waits for what is due at this instant,
//! bears on the rate, and would fire anyway. Any other transition may come before it or after it.

use super::Lowering;
use super::component::Site;
use crate::lower::{assigned, fold, is};
use hybrid_core::expr::Formula;
use hybrid_core::model::{Assignment, Network};

impl Lowering<'_> {
    /// The condition under which this transition must wait, although its guard holds just after this instant.
    pub(super) fn is_preceded(&self, guard: &Formula, effect: &[Assignment], own: Site, network: &Network) -> Formula {
        let drivers = self.footprints.drivers(guard, &self.equations);
        let machines = self
            .footprints
            .influences(drivers, self.machines, &self.equations)
            .into_iter()
            .filter(|machine| *machine != own.machine);
        let sites = machines
            .flat_map(|machine| (0..self.machines[machine].modes.len()).map(move |mode| Site { machine, mode }));
        Formula::any(sites.flat_map(|site| {
            let is_there = self.memories[site.machine].mode.map_or(Formula::TRUE, |mode| is(mode, site.mode));
            self.mode(site).transitions.iter().enumerate().map(move |(position, other)| {
                let rule = self.firing_rule(other, position, &self.is_past(other, site, network), site);
                let stays_enabled = fold(&rule.stays_enabled, &|variable| assigned(effect, variable));
                Formula::all([is_there.clone(), rule.due, !rule.is_late, stays_enabled])
            })
        }))
    }
}
