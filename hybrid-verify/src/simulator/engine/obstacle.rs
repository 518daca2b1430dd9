//! What keeps time from passing, and how to tell the user.

use hybrid_core::expr::Formula;
use hybrid_core::model::{ComponentId, Urgency};

use super::Engine;
use crate::simulator::Ending;
use crate::simulator::compile::Mode;
use crate::simulator::flow::Fault;

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// The mode's limit at this position.
    Limit(usize),
    /// The mode's transition at this position.
    Urgent(usize),
    /// This variable has no curve.
    Fault(usize, Fault),
    /// A switch has no lasting position.
    Chatter,
}

impl Engine<'_> {
    pub(super) fn obstacle(&self) -> Option<Obstacle> {
        let Self { flow, locations, .. } = self;
        let fault =
            || flow.tracks.all().iter().enumerate().find_map(|(at, track)| Some(Obstacle::Fault(at, track.fault?)));
        let limit = || flow.mode.limits.iter().position(|limit| !flow.holds_after(&limit.watched.condition, locations));
        let urgent = || {
            flow.mode.transitions.iter().position(|transition| {
                let guard = &transition.guard.condition;
                let enabled = &transition.enabled.condition;
                match transition.urgency {
                    Urgency::Lazy => false,
                    Urgency::WhenGuarded => flow.holds_now(guard, locations) || flow.holds_after(guard, locations),
                    // If it is enabled now, it is either taken or turns out to have nowhere to land.
                    Urgency::WhenEnabled => !flow.holds_now(enabled, locations) && flow.holds_after(enabled, locations),
                }
            })
        };
        let chatter = self.restless.map(|_| Obstacle::Chatter);
        chatter.or_else(|| limit().map(Obstacle::Limit)).or_else(|| urgent().map(Obstacle::Urgent)).or_else(fault)
    }

    pub(super) fn has_urgent_jump(&self) -> bool {
        let mut urgent = self.flow.mode.transitions.iter().filter(|transition| transition.urgency != Urgency::Lazy);
        urgent.any(|transition| self.flow.holds_now(&transition.enabled.condition, &self.locations))
    }

    /// The ending of a run that cannot get past the obstacle.
    pub(super) fn explain(&self, obstacle: Obstacle, mode: &Mode) -> Ending {
        let cause = match obstacle {
            Obstacle::Chatter => return Ending::Chatter,
            Obstacle::Fault(variable, fault) => return self.failure(variable, describe(fault)),
            Obstacle::Limit(position) => {
                let limit = &mode.limits[position];
                let is_frozen = *self.compiler.formula(limit.constraint) == Formula::FALSE;
                let mut places = self.network.components.iter().zip(&self.locations);
                if is_frozen && places.all(|(component, &location)| component[location].edges.is_empty()) {
                    return Ending::Termination;
                }
                let id = ComponentId::new(limit.component);
                let location = self.locations.get(limit.component);
                let name = location.map_or(self.network.name.clone(), |&at| self.network.location_name(id, at));
                let origin = self.compiler.location(limit.component, location.map_or(0, |at| at.index())).2;
                let mut names = Vec::new();
                self.compiler.formula(limit.constraint).for_each_symbol(&mut |symbol| {
                    let name = format!("`{}`", self.network[symbol.variable()].name);
                    names.extend((!names.contains(&name)).then_some(name));
                });
                let part = if limit.is_invariant { "invariant" } else { "flow" };
                let about = if names.is_empty() { String::new() } else { format!(", because of {}", names.join(", ")) };
                format!("the {part} of `{name}` ({origin}) lets no time pass{about}, and no edge can be taken")
            }
            Obstacle::Urgent(position) => {
                let transition = &mode.transitions[position];
                let mut edges = transition.edges.iter().map(|&id| &self.network[id]);
                let edge =
                    edges.find(|edge| edge.urgency != Urgency::Lazy).unwrap_or(&self.network[transition.edges[0]]);
                let problem = if self.flow.holds_now(&transition.guard.condition, &self.locations) {
                    "is due, but would break an invariant"
                } else {
                    "has a strict guard, and so no first instant; write `>=` or `<=` in place of `>` or `<`"
                };
                format!("the urgent edge at {} {problem}", edge.origin)
            }
        };
        Ending::Timelock { cause }
    }

    /// A polynomial solution takes one step, however large it grows.
    pub(super) fn overflow(&self) -> Option<Ending> {
        let tracks = &self.flow.tracks;
        let variable = (0..tracks.all().len()).find(|&variable| !tracks.estimate(variable).value.is_finite())?;
        Some(self.failure(variable, describe(Fault::Undefined)))
    }

    pub(super) fn failure(&self, variable: usize, cause: &str) -> Ending {
        let variable = self.network.variables[variable].name.clone();
        Ending::Failure { variable, time: self.flow.now().get(), cause: cause.into() }
    }
}

fn describe(fault: Fault) -> &'static str {
    match fault {
        Fault::Undefined => "its value or its rate is undefined or infinite",
        Fault::Unsolved => "its equations have no isolated solution near its last value",
        Fault::Stalled => "it changes too fast to follow, and probably grows without bound",
    }
}
