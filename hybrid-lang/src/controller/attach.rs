//! The sampled model of a controller, as one more component of a plant's network.
//!
//! Each way through a step is one edge, so the plant never sees a step half done. Events leave right after it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::drive::{accept, drive};
use super::ir::{ControllerIr, Event, Role, Slot};
use crate::check::unknown;
use crate::lower::{as_number, assign, edge, fold, fold_term, is, mentions, number, set};
use crate::syntax::Type;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Component, Edge, INPUT_AUTOMATON, Kind, LabelId, Location, LocationId, Network, Sort, Start};
use hybrid_core::model::{Update, Urgency, VarId, Variable};
use hybrid_core::{ModelError, Rational};

/// How the deployed loop falls short of the ideal.
#[derive(Clone, Debug, Default)]
pub struct Imperfections {
    /// How late a step may be.
    pub jitter: Option<Rational>,
    /// For some inputs, how far a reading may be off.
    pub errors: Vec<(String, Term)>,
}

/// A controller, and how it is to be put into a network.
pub struct Attachment<'a> {
    /// The name of its component.
    pub name: &'a str,
    /// Its program.
    pub ir: &'a ControllerIr,
    /// Its jitter and the errors of its readings.
    pub imperfections: &'a Imperfections,
    /// The network's names for one of its inputs, outputs or events. Only an input event can have several.
    pub sources: &'a dyn Fn(&str) -> Vec<String>,
}

/// Adds the controller as the last component, and gives the meaning of each of its variables in the network.
pub fn attach(network: &mut Network, attachment: &Attachment<'_>) -> Result<BTreeMap<VarId, Term>, ModelError> {
    let mut builder = Builder { network, it: attachment, meanings: BTreeMap::new(), loops: Vec::new() };
    builder.build().map(|()| builder.meanings).map_err(|error| error.at(&attachment.ir.origin))
}

struct Builder<'a> {
    network: &'a mut Network,
    it: &'a Attachment<'a>,
    meanings: BTreeMap<VarId, Term>,
    /// The edges that each location has to itself.
    loops: Vec<Edge>,
}

impl Builder<'_> {
    fn build(&mut self) -> Result<(), ModelError> {
        let ir = self.it.ir;
        if self.network.component_named(self.it.name).is_some() {
            return Err(ModelError::new(format!("the plant has a component `{}` already", self.it.name)));
        }
        for (id, slot) in ir.slots(Role::Output) {
            let variable = self.output(slot)?;
            self.keep(id, variable);
        }
        let emitted = ir.events(false).map(|event| self.output_label(event)).collect::<Result<Vec<_>, _>>()?;
        for (id, slot) in ir.slots(Role::State) {
            if !self.meanings.contains_key(&id) {
                let name = self.name_of(&slot.name);
                let variable = self.add(name, Kind::Discrete, slot.sort.clone());
                self.keep(id, variable);
            }
        }
        self.add_inputs()?;
        self.add_receptions()?;
        self.add_deliveries(&emitted);
        self.add_errors()?;
        self.add_component()
    }

    fn add(&mut self, name: String, kind: Kind, sort: Sort) -> VarId {
        self.network.add_variable(Variable { name, kind, sort, origin: self.it.ir.origin.clone() })
    }

    /// A variable of the controller's own keeps its name, unless the network has that already.
    fn name_of(&self, name: &str) -> String {
        let usual = (self.it.sources)(name).swap_remove(0);
        let is_free = !name.contains('#') && self.lookup(&usual).is_none();
        if is_free { usual } else { format!("{}.{}{name}", self.it.name, if name.contains('#') { "" } else { "#" }) }
    }

    fn keep(&mut self, slot: VarId, variable: VarId) {
        let start = self.it.ir.slots[slot.index()].start.clone();
        self.network.require_initially(Term::value(variable).equals(start.into()));
        self.meanings.insert(slot, Term::value(variable));
    }

    fn variable(&self, slot: VarId) -> VarId {
        if let Some(Term::Symbol(symbol)) = self.meanings.get(&slot) { symbol.variable() } else { slot }
    }

    fn lookup(&self, name: &str) -> Option<(Term, Sort)> {
        let alias = || {
            self.network
                .aliases
                .iter()
                .find(|it| it.name == name)
                .map(|alias| (alias.value.clone(), alias.sort.clone()))
        };
        self.network.variable_named(name).map(|id| (Term::value(id), self.network[id].sort.clone())).or_else(alias)
    }

    fn output(&mut self, slot: &Slot) -> Result<VarId, ModelError> {
        let name = (self.it.sources)(&slot.name).swap_remove(0);
        match self.lookup(&name) {
            None => Ok(self.add(name, Kind::Discrete, slot.sort.clone())),
            Some((Term::Symbol(Symbol::Value(input)), sort)) => {
                check_fit(&name, ("controller", &slot.sort), ("plant", &sort))?;
                drive(self.network, input, &slot.sort)
            }
            Some(_) => Err(ModelError::new(format!("the controller sets `{name}`, which is a parameter of the plant"))),
        }
    }

    fn labels(&self, name: &str) -> Vec<LabelId> {
        let labels = self.network.labels.iter().enumerate();
        labels.filter(|(_, label)| label.split(", ").any(|part| part == name)).map(|(id, _)| LabelId::new(id)).collect()
    }

    /// Also gives the event's value its variable.
    fn output_label(&mut self, event: &Event) -> Result<LabelId, ModelError> {
        let name = (self.it.sources)(&event.name).swap_remove(0);
        let labels = self.labels(&name);
        let slot = event.value.map(|id| (id, &self.it.ir.slots[id.index()]));
        if labels.len() > 1 {
            return Err(ModelError::new(format!("several parts of the plant have a label `{name}` of their own")));
        }
        if let Some((id, slot)) = slot {
            let wanted = self.lookup(&name).map(|(_, sort)| sort);
            wanted.iter().try_for_each(|sort| check_fit(&name, ("controller", &slot.sort), ("plant", sort)))?;
            let has_automaton = self.network.component_named(&format!("{name}{INPUT_AUTOMATON}")).is_some();
            let variable = match has_automaton {
                true => self.add(format!("{name}#sent"), Kind::Discrete, slot.sort.clone()),
                false => self.output(slot)?,
            };
            self.keep(id, variable);
        }
        let label = labels.first().copied();
        let value = event.value.map(|id| self.variable(id));
        label.into_iter().for_each(|label| accept(self.network, label, value));
        Ok(label.unwrap_or_else(|| self.network.add_label(name)))
    }

    /// An input that the plant does not have may do anything within its bounds.
    fn add_inputs(&mut self) -> Result<(), ModelError> {
        let ir = self.it.ir;
        let mut open = BTreeMap::new();
        for (id, slot) in ir.slots(Role::Input) {
            let name = (self.it.sources)(&slot.name).swap_remove(0);
            let value = if let Some((value, sort)) = self.lookup(&name) {
                check_fit(&name, ("plant", &sort), ("controller", &slot.sort)).map(|()| value)?
            } else {
                let kind = if slot.kind == Kind::Discrete { Kind::Discrete } else { Kind::Input };
                Term::value(*open.entry(id).or_insert(self.add(name, kind, slot.sort.clone())))
            };
            self.meanings.insert(id, value);
        }
        let bounds = ir.bounds.conjuncts().iter().filter(|bound| !mentions(bound, |id| !open.contains_key(&id)));
        let bounds = fold(&Formula::all(bounds.cloned()), &|id| self.meanings.get(&id).cloned());
        self.network.invariant = Formula::all([self.network.invariant.clone(), bounds]);
        for variable in open.into_values().filter(|id| self.network[*id].kind == Kind::Discrete).collect::<Vec<_>>() {
            let update = Arc::new(Update { chosen: vec![variable], ..Update::default() });
            let change = Edge { update, ..edge(Urgency::Lazy, Formula::TRUE, Vec::new(), 0, &ir.origin) };
            let name = format!("{}{INPUT_AUTOMATON}", self.network[variable].name);
            self.network.add_component(Component::of_loops(name, vec![change], ir.origin.clone()));
        }
        Ok(())
    }

    /// An event waits for the next step. If it occurs again before that, the last value counts.
    fn add_receptions(&mut self) -> Result<(), ModelError> {
        let ir = self.it.ir;
        let mut updates = BTreeMap::<_, Update>::new();
        for event in ir.events(true) {
            for source in (self.it.sources)(&event.name) {
                let mut labels = self.labels(&source);
                let value = event.value.map(|id| self.variable(id));
                let sent = self.lookup(&source).zip(value).filter(|((sent, _), own)| *sent != Term::value(*own));
                if let Some(((_, sort), own)) = &sent {
                    check_fit(&source, ("plant", sort), ("controller", &self.network[*own].sort))?;
                }
                if labels.is_empty() {
                    labels.push(self.network.add_label(source));
                }
                for label in labels {
                    let update = updates.entry(label).or_default();
                    update.assignments.push(set(self.variable(event.flag), 1));
                    update.chosen.extend(value);
                    let after = |sent: &Term| sent.substitute(&|symbol| Term::next(symbol.variable()));
                    let copied = sent.iter().map(|((sent, _), own)| Term::next(*own).equals(after(sent)));
                    update.relation = Formula::all(copied.chain([update.relation.clone()]));
                }
            }
        }
        for (label, update) in updates {
            let plain = edge(Urgency::Lazy, Formula::TRUE, Vec::new(), 0, &ir.origin);
            self.loops.push(Edge { label: Some(label), update: Arc::new(update), ..plain });
        }
        Ok(())
    }

    /// The events of one step leave in the order of their declarations.
    fn add_deliveries(&mut self, labels: &[LabelId]) {
        let flags: Vec<_> = self.it.ir.events(false).map(|event| self.variable(event.flag)).collect();
        for (position, (flag, label)) in flags.iter().zip(labels).enumerate() {
            let guard = Formula::all(flags[..position].iter().map(|earlier| is(*earlier, 0)).chain([is(*flag, 1)]));
            let plain = edge(Urgency::WhenGuarded, guard, vec![set(*flag, 0)], 0, &self.it.ir.origin);
            self.loops.push(Edge { label: Some(*label), ..plain });
        }
    }

    fn add_errors(&mut self) -> Result<(), ModelError> {
        let sensors = || self.it.ir.slots(Role::Input).filter(|(_, slot)| slot.sort == Sort::Real);
        for (name, bound) in &self.it.imperfections.errors {
            let unknown =
                || ModelError::new(unknown("real input", name, sensors().map(|(_, slot)| slot.name.as_str())));
            let (id, _) = sensors().find(|(_, slot)| slot.name == *name).ok_or_else(unknown)?;
            if as_number(bound).is_some_and(Rational::is_negative) {
                return Err(ModelError::new(format!("the error of `{name}` must not be negative")));
            }
            let error = Term::value(self.add(format!("{}.{name}#error", self.it.name), Kind::Input, Sort::Real));
            let ends = [(Relation::AtLeast, -bound.clone()), (Relation::AtMost, bound.clone())];
            let ends = ends.map(|(relation, end)| error.clone().compare(relation, end));
            self.network.invariant = Formula::all([self.network.invariant.clone()].into_iter().chain(ends));
            self.meanings.entry(id).and_modify(|reading| *reading = reading.clone() + error);
        }
        Ok(())
    }

    /// The clock is the time since the next step was first allowed, so lateness never adds up.
    fn add_component(&mut self) -> Result<(), ModelError> {
        let ControllerIr { period, modes, initial, origin, .. } = self.it.ir;
        let jitter = self.it.imperfections.jitter.clone().unwrap_or(Rational::ZERO);
        if jitter.is_negative() || jitter >= *period {
            return Err(ModelError::new(format!("the jitter must be at least 0, and below the period of {period}")));
        }
        let name = self.it.name;
        let quiet = self.network.add_label("#step");
        let clock = self.add(format!("{name}.#lateness"), Kind::Clock, Sort::Real);
        let lateness = Term::value(clock);
        let meaning = |id| self.meanings.get(&id).cloned();
        let locations = modes.iter().enumerate().map(|(position, mode)| {
            let steps = mode.steps.iter().map(|step| {
                let conditions = step.conditions.iter().map(|condition| fold(condition, &meaning));
                let guard = Formula::all(
                    [lateness.clone().compare(Relation::AtLeast, number(0))].into_iter().chain(conditions),
                );
                let assignments = step.assignments().map(|assignment| {
                    assign(self.variable(assignment.variable), fold_term(&assignment.value, &meaning))
                });
                let rewind = assign(clock, lateness.clone() - period.clone().into());
                let origin = step.rules.first().map_or(&mode.origin, |(mode, rule)| &modes[*mode].rules[*rule].origin);
                let plain = edge(Urgency::Lazy, guard, assignments.chain([rewind]).collect(), step.target, origin);
                Edge { label: step.rules.is_empty().then_some(quiet), ..plain }
            });
            let loops = self.loops.iter().map(|edge| Edge { target: LocationId::new(position), ..edge.clone() });
            let edges = steps.chain(loops).collect();
            let invariant = lateness.clone().compare(Relation::AtMost, jitter.clone().into());
            Location { name: mode.name.clone(), invariant, flow: Formula::TRUE, edges, origin: mode.origin.clone() }
        });
        let mut alphabet: Vec<_> = self.loops.iter().filter_map(|edge| edge.label).chain([quiet]).collect();
        alphabet.sort();
        alphabet.dedup();
        let starts = vec![Start { location: LocationId::new(*initial), condition: is(clock, 0) }];
        let component =
            Component { name: name.into(), alphabet, locations: locations.collect(), starts, origin: origin.clone() };
        self.network.add_component(component);
        Ok(())
    }
}

/// Any value fits a `real`, since the inputs of some languages can be nothing else.
fn check_fit(name: &str, (sender, given): (&str, &Sort), (receiver, wanted): (&str, &Sort)) -> Result<(), ModelError> {
    if given == wanted || *wanted == Sort::Real {
        return Ok(());
    }
    let given = Type::from(given);
    let wanted = Type::from(wanted);
    Err(ModelError::new(format!("`{name}` is `{given}` in the {sender}, but `{wanted}` in the {receiver}")))
}
