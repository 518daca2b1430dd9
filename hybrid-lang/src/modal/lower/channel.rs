//! The delivery of discrete values from one instance to another.
//!
//! What one transition changes arrives in one step, and the next change waits until the receiver has dealt with it.
//! A channel gets only the precautions that its sender makes necessary.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::burst::Bursts;
use super::{Lowering, SelfLoop};
use crate::lower::{NetworkBuilder, assign, edge, is, mentions, set};
use crate::modal::machine::{Mode, Transition};
use crate::modal::wiring::{Coupling, Wiring};
use crate::syntax::{Span, Type};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::graph::Cycles;
use hybrid_core::model::{Component, Edge, Kind, Urgency, VarId};

/// All the discrete couplings from one instance to one machine.
struct Channel<'a> {
    couplings: Vec<&'a Coupling>,
    /// `None` for a sampled controller, which has no machine.
    sender: Option<usize>,
    receiver: usize,
    /// Whether one transition can change two of its ports.
    is_joint: bool,
    /// Whether the sender can use it twice at one instant, and so has to wait.
    has_bursts: bool,
    /// Whether the receiver sends something that comes back to the sender.
    is_on_cycle: bool,
    /// The flags of the events that are emitted with a change, and whose transitions read the new value.
    events: Vec<VarId>,
    /// Raised until the transitions that watch the values at all times have had their turn.
    unseen: Option<VarId>,
}

impl Channel<'_> {
    fn is_delivered(&self) -> Formula {
        agree(&self.couplings)
    }

    /// How many of its ports the sender's transition may change.
    fn changes(&self, mode: &Mode, transition: &Transition) -> usize {
        self.couplings.iter().filter(|port| mode.may_change(transition, port.source)).count()
    }

    fn is_used_by(&self, mode: &Mode, transition: &Transition, wiring: &Wiring) -> bool {
        self.changes(mode, transition) > 0 || filled(transition, wiring).any(|flag| self.events.contains(&flag))
    }

    fn is_copy(&self, variable: VarId) -> bool {
        self.couplings.iter().any(|port| port.copy == variable)
    }

    fn automaton(&self, couplings: &[&Coupling]) -> Component {
        let Coupling { name, arrival, label, origin, .. } = couplings[0];
        let flags = || arrival.iter().chain(&self.unseen).copied();
        let guard = Formula::all(flags().map(|flag| is(flag, 0)).chain([!agree(couplings)]));
        let copies = couplings.iter().map(|port| assign(port.copy, Term::value(port.source)));
        let assignments = flags().map(|flag| set(flag, 1)).chain(copies).collect();
        let pass = Edge { label: Some(*label), ..edge(Urgency::WhenGuarded, guard, assignments, 0, origin) };
        Component::of_loops(format!("{name}#coupling"), vec![pass], origin.clone())
    }
}

fn agree(couplings: &[&Coupling]) -> Formula {
    Formula::all(couplings.iter().map(|port| Term::value(port.copy).equals(Term::value(port.source))))
}

/// The flags of the mailboxes that the transition fills.
fn filled<'a>(transition: &'a Transition, wiring: &'a Wiring) -> impl Iterator<Item = VarId> + 'a {
    let listeners = transition.emissions.iter().filter_map(|(port, _)| wiring.listeners.get(port));
    listeners.flatten().map(|mailbox| mailbox.is_full)
}

#[derive(Default)]
pub struct Channels<'a> {
    all: Vec<Channel<'a>>,
    /// By machine, the positions of the channels on which it has to wait.
    outgoing: Vec<Vec<usize>>,
    /// By machine, the positions of the channels to it.
    incoming: Vec<Vec<usize>>,
}

impl<'a> Lowering<'a> {
    pub(super) fn find_channels(&self, builder: &mut NetworkBuilder) -> Channels<'a> {
        let machines = self.machines.iter().enumerate();
        let positions: HashMap<_, _> = machines.map(|(position, machine)| (machine.name.as_str(), position)).collect();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for coupling in &self.wiring.couplings {
            let Some(&receiver) = positions.get(coupling.receiver.as_str()) else { continue };
            groups.entry((receiver, coupling.sender.as_str())).or_default().push(coupling);
        }
        let bursts = Bursts::new(self, &builder.network);
        let each = groups.into_iter().map(|((receiver, sender), couplings)| {
            self.channel(couplings, positions.get(sender).copied(), receiver, &bursts)
        });
        let mut all: Vec<_> = each.collect();
        let cycles = self.cycles(&all);
        let mut outgoing = vec![Vec::new(); self.machines.len()];
        let mut incoming = outgoing.clone();
        for (position, channel) in all.iter_mut().enumerate() {
            incoming[channel.receiver].push(position);
            let Some(sender) = channel.sender.filter(|_| channel.has_bursts) else { continue };
            outgoing[sender].push(position);
            channel.is_on_cycle = cycles.contain(sender, channel.receiver);
            channel.unseen = self.is_watched(channel).then(|| {
                let Coupling { name, origin, .. } = channel.couplings[0];
                builder.file = origin.file().into();
                let span = Span { token: 0, line: origin.line() };
                let flag = builder.add_variable(format!("{name}#unseen"), Kind::Discrete, &Type::Bool, span);
                builder.require_initially(is(flag, 0));
                flag
            });
        }
        Channels { all, outgoing, incoming }
    }

    fn channel(
        &self,
        couplings: Vec<&'a Coupling>,
        sender: Option<usize>,
        receiver: usize,
        bursts: &Bursts<'_>,
    ) -> Channel<'a> {
        let mut channel = Channel {
            couplings,
            sender,
            receiver,
            is_joint: sender.is_none(),
            has_bursts: false,
            is_on_cycle: false,
            events: Vec::new(),
            unseen: None,
        };
        let Some(sender) = sender else { return channel };
        let mut accompanying = BTreeSet::new();
        for mode in &self.machines[sender].modes {
            for transition in &mode.transitions {
                let changes = channel.changes(mode, transition);
                channel.is_joint |= changes > 1;
                accompanying.extend(filled(transition, self.wiring).filter(|_| changes > 0));
            }
        }
        let readers = self.machines[receiver].transitions().filter(|transition| {
            transition.trigger.is_some_and(|flag| accompanying.contains(&flag))
                && self.reads(transition, &|variable| channel.is_copy(variable))
        });
        channel.events =
            readers.filter_map(|transition| transition.trigger).collect::<BTreeSet<_>>().into_iter().collect();
        channel.has_bursts =
            bursts.are_possible(sender, &|mode, transition| channel.is_used_by(mode, transition, self.wiring));
        channel
    }

    /// Whether the guard of the transition, or a value that it assigns or emits, depends on a selected variable.
    fn reads(&self, transition: &Transition, selects: &dyn Fn(VarId) -> bool) -> bool {
        let motion = self.equations.in_any_mode();
        let mut values = transition.assignments.iter().map(|assignment| motion.expand_term(&assignment.value));
        mentions(&motion.expand(&transition.guard), selects)
            || values.any(|value| value.variables().into_iter().any(selects))
    }

    /// Whether the receiver looks at one of the values at all times.
    fn is_watched(&self, channel: &Channel<'_>) -> bool {
        let motion = self.equations.in_any_mode();
        let mut watching =
            self.machines[channel.receiver].transitions().filter(|transition| transition.trigger.is_none());
        watching.any(|transition| mentions(&motion.expand(&transition.guard), |variable| channel.is_copy(variable)))
    }

    /// The cycles of the graph in which a machine leads to those that it sends values or events to.
    fn cycles(&self, channels: &[Channel<'_>]) -> Cycles {
        let machines = || self.machines.iter().enumerate();
        let owners: HashMap<_, _> = machines()
            .flat_map(|(position, machine)| machine.triggers.iter().map(move |flag| (*flag, position)))
            .collect();
        let mut successors = vec![BTreeSet::new(); self.machines.len()];
        for (position, machine) in machines() {
            let flags = machine.transitions().flat_map(|transition| filled(transition, self.wiring));
            successors[position].extend(flags.filter_map(|flag| owners.get(&flag).copied()));
        }
        for channel in channels {
            channel.sender.into_iter().for_each(|sender| _ = successors[sender].insert(channel.receiver));
        }
        Cycles::of(&successors.into_iter().collect())
    }

    fn outgoing(&self, machine: usize) -> impl Iterator<Item = &Channel<'a>> {
        self.channels.outgoing[machine].iter().map(|&position| &self.channels.all[position])
    }

    fn incoming(&self, machine: usize) -> impl Iterator<Item = &Channel<'a>> {
        self.channels.incoming[machine].iter().map(|&position| &self.channels.all[position])
    }

    /// Whether the values that were sent with the trigger have arrived.
    pub(super) fn has_caught_up(&self, machine: usize, trigger: VarId) -> Formula {
        Formula::all(
            self.incoming(machine).filter(|channel| channel.events.contains(&trigger)).map(Channel::is_delivered),
        )
    }

    /// Whether no channel holds the transition back.
    pub(super) fn channels_allow(&self, machine: usize, mode: &Mode, transition: &Transition) -> Formula {
        let used = self.outgoing(machine).filter(|channel| channel.is_used_by(mode, transition, self.wiring));
        let are_free = used.map(|channel| {
            let is_free = Formula::all(channel.events.iter().map(|flag| is(*flag, 0)).chain([channel.is_delivered()]));
            Formula::any([is_free].into_iter().chain(channel.is_on_cycle.then(|| {
                // Machines that wait for each other would stop time, so there the change replaces the one before.
                let is_awaited = transition.trigger.map_or_else(|| self.has_unseen(machine), |_| Formula::TRUE);
                Formula::all([is_awaited, self.is_held_up(channel.receiver)])
            })))
        });
        Formula::all(are_free.chain(transition.trigger.map(|trigger| self.has_caught_up(machine, trigger))))
    }

    fn has_unseen(&self, machine: usize) -> Formula {
        Formula::any(self.incoming(machine).filter_map(|channel| channel.unseen).map(|flag| is(flag, 1)))
    }

    /// Whether the machine has an input to deal with, and an output that is still on its way.
    fn is_held_up(&self, position: usize) -> Formula {
        let machine = &self.machines[position];
        let has_input = machine.triggers.iter().map(|flag| is(*flag, 1)).chain([self.has_unseen(position)]);
        let mailboxes: BTreeSet<_> =
            machine.transitions().flat_map(|transition| filled(transition, self.wiring)).collect();
        let undelivered = self.outgoing(position).map(|channel| !channel.is_delivered());
        let has_output = mailboxes.into_iter().map(|flag| is(flag, 1)).chain(undelivered);
        Formula::all([Formula::any(has_input), Formula::any(has_output)])
    }

    /// A value is seen once none of the urgent steps that watch it is due. `watching` has their conditions.
    pub(super) fn sightings(&self, machine: usize, watching: &[Formula]) -> Vec<SelfLoop> {
        let each = self.incoming(machine).filter_map(|channel| {
            let flag = channel.unseen?;
            let due = watching.iter().filter(|due| mentions(due, |variable| channel.is_copy(variable)));
            Some(SelfLoop::urgent([is(flag, 1), !Formula::any(due.cloned())], vec![set(flag, 0)]))
        });
        each.collect()
    }

    /// In the order of their ports.
    pub(super) fn coupling_automata(&self) -> Vec<Component> {
        let mut automata = BTreeMap::new();
        for channel in &self.channels.all {
            let together = if channel.is_joint || channel.has_bursts { channel.couplings.len() } else { 1 };
            automata.extend(channel.couplings.chunks(together).map(|ports| (ports[0].copy, channel.automaton(ports))));
        }
        automata.into_values().collect()
    }
}
