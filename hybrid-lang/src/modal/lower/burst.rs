//! Whether a machine can fire two transitions of some kind at one instant. In doubt, it can.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::Lowering;
use super::budget::Budget;
use super::component::Site;
use crate::lower::{as_number, assigned, fold};
use crate::modal::machine::{Mode, Transition};
use hybrid_core::algebra::is_refuted;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Kind, Network, VarId};

/// The budget for finding what can follow one transition, and the cost of one candidate beside its guard.
const WORK: usize = 20_000;
const CANDIDATE_WORK: usize = 50;
/// How far an event is traced back through its senders.
const MOST_SENDERS: usize = 32;

/// Picks transitions, each with the mode that it leaves.
pub type Selection<'a> = &'a dyn Fn(&Mode, &Transition) -> bool;

pub struct Bursts<'a> {
    lowering: &'a Lowering<'a>,
    network: &'a Network,
    /// By the flag of a mailbox, the ports that fill it.
    ports: HashMap<VarId, Vec<&'a str>>,
    carriers: HashSet<VarId>,
    /// By trigger, whether it can be raised twice at one instant.
    recurs: RefCell<HashMap<VarId, bool>>,
}

impl<'a> Bursts<'a> {
    pub(super) fn new(lowering: &'a Lowering<'a>, network: &'a Network) -> Self {
        let mut ports = HashMap::<_, Vec<_>>::new();
        for (port, mailboxes) in &lowering.wiring.listeners {
            mailboxes.iter().for_each(|mailbox| ports.entry(mailbox.is_full).or_default().push(port.as_str()));
        }
        let carriers = lowering.memories.iter().flat_map(|memory| memory.carriers.values().copied()).collect();
        Self { lowering, network, ports, carriers, recurs: RefCell::default() }
    }

    /// Whether two of the selected transitions can fire at one instant, or one of them twice.
    pub fn are_possible(&self, machine: usize, selects: Selection<'_>) -> bool {
        self.can_repeat(machine, selects, 0)
    }

    fn can_repeat(&self, machine: usize, selects: Selection<'_>, depth: usize) -> bool {
        self.lowering.machines[machine].modes.iter().enumerate().any(|(position, mode)| {
            let mut selected = mode.transitions.iter().filter(|transition| selects(mode, transition));
            selected.any(|first| self.can_be_followed(first, Site { machine, mode: position }, selects, depth))
        })
    }

    /// Gathers the transitions that can follow the first. What one of them assigns is unknown from then on.
    fn can_be_followed(&self, first: &Transition, start: Site, selects: Selection<'_>, depth: usize) -> bool {
        let lowering = self.lowering;
        let budget = Budget::limited(WORK);
        let enabling = |transition: &Transition, site| {
            let motion = lowering.motion(site).charging(&budget);
            motion.closure(&motion.expand(&transition.guard))
        };
        let before = enabling(first, start);
        let effect = lowering.effect(first, start);
        let mut modes = BTreeSet::from([first.target]);
        let mut fired = BTreeSet::new();
        let mut unknown = BTreeSet::new();
        loop {
            let after = |variable| match unknown.contains(&variable) || self.is_shared(variable, start.machine) {
                true => Some(Term::next(variable)),
                false => assigned(&effect, variable),
            };
            let can_fire = |site: Site, next: &Transition| {
                let must_wait = next.delay.as_ref().is_some_and(|delay| as_number(delay).is_some());
                let keeps_timer = site.mode == start.mode && first.target == start.mode && !std::ptr::eq(first, next);
                let lacks_trigger = |flag| first.trigger == Some(flag) && !self.can_recur(flag, depth);
                if must_wait && !keeps_timer || next.trigger.is_some_and(lacks_trigger) {
                    return false;
                }
                let both = Formula::all([before.clone(), fold(&enabling(next, site), &after)]);
                !budget.allows(CANDIDATE_WORK + both.size()) || !is_refuted(&both, &|_| false)
            };
            let mut candidates = modes.iter().flat_map(|&mode| {
                let site = Site { mode, ..start };
                lowering.mode(site).transitions.iter().enumerate().map(move |(position, next)| (site, position, next))
            });
            let found = candidates
                .find(|&(site, position, next)| !fired.contains(&(site.mode, position)) && can_fire(site, next));
            let Some((site, position, next)) = found else { return false };
            if selects(lowering.mode(site), next) || !budget.is_left() {
                return true;
            }
            fired.insert((site.mode, position));
            modes.insert(next.target);
            unknown.extend(lowering.effect(next, site).iter().map(|assignment| assignment.variable));
        }
    }

    /// Whether a jump of another component may change the variable.
    fn is_shared(&self, variable: VarId, machine: usize) -> bool {
        let can_jump = || self.network[variable].kind == Kind::Discrete || self.carriers.contains(&variable);
        self.lowering.footprints.assigner(variable).map_or_else(can_jump, |assigner| assigner != machine)
    }

    fn can_recur(&self, trigger: VarId, depth: usize) -> bool {
        if let Some(&is_known_to) = self.recurs.borrow().get(&trigger) {
            return is_known_to;
        }
        // A search that comes back to this trigger gets the cautious answer.
        self.recurs.borrow_mut().insert(trigger, true);
        let Some(&[port]) = self.ports.get(&trigger).map(Vec::as_slice).filter(|_| depth < MOST_SENDERS) else {
            return true;
        };
        let emits = |_: &Mode, transition: &Transition| transition.emissions.iter().any(|(own, _)| own == port);
        let mut machines = self.lowering.machines.iter();
        let sender = machines.position(|machine| {
            port.rsplit_once('.').is_some_and(|(owner, _)| owner == machine.name)
                && machine.modes.iter().any(|mode| mode.transitions.iter().any(|transition| emits(mode, transition)))
        });
        let recurs = sender.is_none_or(|sender| self.can_repeat(sender, &emits, depth + 1));
        self.recurs.borrow_mut().insert(trigger, recurs);
        recurs
    }
}
