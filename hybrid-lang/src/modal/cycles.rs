//! Refuses what could go round without time passing. It would stop time, and so hide all that comes after.

use std::collections::{BTreeSet, HashMap};

use super::machine::{Machine, Mode, Transition};
use super::wiring::Wiring;
use crate::check::Diagnostic;
use crate::lower::{Lowered, is_impossible, mentions};
use hybrid_core::expr::Formula;
use hybrid_core::graph::{Cycles, Lists};
use hybrid_core::model::{Kind, Network, Sort, VarId};

/// How many paths the search for a cycle may extend in one machine.
const MAX_PATHS: usize = 100_000;
/// How long one may be. Each of its guards is compared with all the others.
const MAX_LENGTH: usize = 1_000;

/// Definition 4: each cycle of transitions without delay has two guards that exclude each other.
pub fn check_admissible(machine: &Machine, network: &Network, sorts: &[Sort]) -> Lowered<()> {
    let targets = machine.modes.iter().map(|mode| instant(mode).map(|transition| transition.target));
    let cycles = Cycles::of(&targets.collect());
    let mut search =
        CycleSearch { machine, network, sorts, cycles, path: vec![], paths: 0, exclusions: HashMap::new() };
    (0..machine.modes.len()).try_for_each(|first| search.extend(first, first))
}

fn instant(mode: &Mode) -> impl Iterator<Item = &Transition> {
    mode.transitions.iter().filter(|transition| transition.delay.is_none())
}

struct CycleSearch<'a> {
    machine: &'a Machine,
    network: &'a Network,
    sorts: &'a [Sort],
    /// Of the transitions without delay, whatever their guards.
    cycles: Cycles,
    path: Vec<&'a Transition>,
    paths: usize,
    /// By the addresses of two transitions, which many paths share.
    exclusions: HashMap<[*const Transition; 2], bool>,
}

impl CycleSearch<'_> {
    /// Finds the cycles whose earliest mode is `first`.
    fn extend(&mut self, first: usize, mode: usize) -> Lowered<()> {
        for next in instant(&self.machine.modes[mode]).filter(|transition| transition.target >= first) {
            let is_visited = || self.path.iter().any(|other| other.target == next.target);
            if !self.cycles.contain(mode, next.target) || is_visited() || self.is_excluded(next) {
                continue;
            }
            self.paths += 1;
            if self.paths > MAX_PATHS || self.path.len() == MAX_LENGTH {
                let message = "too many transitions without delay follow each other to show that they form no cycle";
                return Err(Diagnostic::new(next.span, message));
            }
            self.path.push(next);
            if next.target == first {
                return Err(Diagnostic::new(self.path[0].span, self.describe(first)));
            }
            self.extend(first, next.target)?;
            self.path.pop();
        }
        Ok(())
    }

    /// Whether its guard excludes itself or one on the path. One with a free parameter gets the benefit of the doubt.
    fn is_excluded(&mut self, next: &Transition) -> bool {
        self.path.iter().copied().chain([next]).any(|other| {
            *self.exclusions.entry([next, other]).or_insert_with(|| {
                let both = Formula::all([next.guard.clone(), other.guard.clone()]);
                mentions(&both, |id| self.network[id].kind == Kind::Parameter) || is_impossible(&both, self.sorts)
            })
        })
    }

    fn describe(&self, first: usize) -> String {
        let modes = [first].into_iter().chain(self.path.iter().map(|transition| transition.target));
        let cycle = modes.map(|mode| self.machine.modes[mode].name.as_str()).collect::<Vec<_>>().join(" -> ");
        let name = &self.machine.name;
        let advice = "give it a delay, or two guards that exclude each other";
        format!("`{name}` is not admissible: the cycle `{cycle}` can repeat in no time; {advice}")
    }
}

/// The cycles of the graph that has these edges between the network's variables.
fn cycles_among(edges: impl Iterator<Item = (VarId, VarId)>, network: &Network) -> Cycles {
    let mut successors = vec![Vec::new(); network.variables.len()];
    edges.for_each(|(source, target)| successors[source.index()].push(target.index()));
    Cycles::of(&Lists::from_iter(successors))
}

/// Each algebraic variable of the mode, with each variable that its equation reads.
fn readings(mode: &Mode) -> impl Iterator<Item = (VarId, VarId)> {
    mode.definitions
        .iter()
        .flat_map(|definition| definition.value.variables().into_iter().map(|read| (definition.variable, read)))
}

/// Finds algebraic equations that depend on themselves. Such equations may have no solution.
pub struct AlgebraicLoops {
    /// What each variable reads in any mode, as far as that leads back to it. Most models have nothing here.
    suspects: HashMap<VarId, BTreeSet<VarId>>,
}

impl AlgebraicLoops {
    pub fn of(machines: &[Machine], network: &Network) -> Self {
        let all = || machines.iter().flat_map(|machine| &machine.modes).flat_map(readings);
        let cycles = cycles_among(all(), network);
        let mut suspects = HashMap::<_, BTreeSet<_>>::new();
        for (reader, read) in all().filter(|(reader, read)| cycles.contain(reader.index(), read.index())) {
            suspects.entry(reader).or_default().insert(read);
        }
        Self { suspects }
    }

    /// A variable on a loop in one mode of this machine, with the others in any modes.
    pub fn find(&self, machine: &Machine) -> Option<VarId> {
        machine.modes.iter().find_map(|mode| {
            let reads = |variable: VarId| match mode.definition(variable) {
                Some(value) => Vec::from_iter(value.variables()),
                None if mode.rate(variable).is_some() => Vec::new(),
                None => self.suspects.get(&variable).into_iter().flatten().copied().collect(),
            };
            let mut suspects =
                mode.definitions.iter().map(|it| it.variable).filter(|id| self.suspects.contains_key(id));
            suspects.find(|&variable| returns(variable, &reads))
        })
    }
}

/// Whether `next` leads from the variable back to it.
fn returns(start: VarId, next: &dyn Fn(VarId) -> Vec<VarId>) -> bool {
    let mut pending = next(start);
    let mut seen = BTreeSet::new();
    while let Some(variable) = pending.pop() {
        if seen.insert(variable) {
            pending.extend(next(variable));
        }
    }
    seen.contains(&start)
}

/// An event that external transitions pass on must not come back to its own mailbox, nor reach one twice at once.
pub fn check_events(machines: &[Machine], wiring: &Wiring, network: &Network) -> Lowered<()> {
    let filled = |transition: &Transition| {
        let mailboxes = transition.emissions.iter().filter_map(|(port, _)| wiring.listeners.get(port)).flatten();
        mailboxes.map(|mailbox| mailbox.is_full).collect::<Vec<_>>()
    };
    let passed = |transition: &Transition| {
        filled(transition).into_iter().filter_map(|to| Some((transition.trigger?, to))).collect::<Vec<_>>()
    };
    let transitions = || machines.iter().flat_map(Machine::transitions);
    let cycles = cycles_among(transitions().flat_map(passed), network);
    for transition in transitions() {
        let mailboxes = filled(transition);
        let message = if mailboxes.iter().collect::<BTreeSet<_>>().len() < mailboxes.len() {
            "two events of this transition reach the same input at once"
        } else if passed(transition).iter().any(|(from, to)| cycles.contain(from.index(), to.index())) {
            "this event comes back to trigger the transition in no time; emit it from an internal transition"
        } else {
            continue;
        };
        return Err(Diagnostic::new(transition.span, message));
    }
    Ok(())
}
