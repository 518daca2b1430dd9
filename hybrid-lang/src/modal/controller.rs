//! The controller of one machine.

use super::instance::instances;
use super::lower::machines;
use super::machine::{Machine, Mode};
use super::syntax::{Definition, Nature, Program, Role};
use super::wiring::Wiring;
use crate::check::Diagnostic;
use crate::controller::{self, ControllerIr, IrBuilder, Options, Rule, SourceMode};
use crate::lower::{Lowered, NetworkBuilder, as_number, assign, is, number, set, truth};
use crate::runtime::Request;
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Function, Relation, Term};
use hybrid_core::model::{Sort, VarId};

/// The controller of one definition of a checked program.
pub fn controller(program: &Program, request: Request<'_>, options: &Options) -> Lowered<ControllerIr> {
    ir(&program.definitions[request.definition], options)
}

pub(super) fn ir(definition: &Definition, options: &Options) -> Lowered<ControllerIr> {
    if definition.is_composite {
        return Err(Diagnostic::new(options.span, "a controller is made from one component, but this has parts"));
    }
    if let Some(name) = options.received.first() {
        return Err(Diagnostic::new(name.span, "`receives` is for labels; here, declare an input"));
    }
    let mut builder = NetworkBuilder::new(&definition.name, &definition.file);
    let mut instances = instances(definition, &vec![None; definition.parameters.len()], &mut builder)?;
    let wiring = Wiring::of(&mut instances, &mut builder)?;
    let machine = machines(&instances, &wiring, &mut builder)?.swap_remove(0);
    let network = builder.finish();
    let mut ir_builder = IrBuilder::new(&network, options)?;
    let mut changes = Vec::new();
    for variable in &definition.body.variables {
        let name = &variable.name.text;
        let id = network.variable_named(&variable.name.text);
        match (variable.role, variable.nature, id) {
            (_, Nature::Event, _) => {
                ir_builder.add_event(name, wiring.mailboxes.get(name).map(|mailbox| mailbox.is_full), id)
            }
            (Role::Input, nature, Some(id)) => {
                ir_builder.set_role(id, controller::Role::Input);
                if nature == Nature::Discrete && !wiring.arrivals.is_empty() {
                    let last = ir_builder.add_slot(&format!("{name}#last"), network[id].sort.clone());
                    changes.push(!Term::value(id).equals(Term::value(last)));
                    ir_builder.prelude.push(assign(last, Term::value(id)));
                }
            }
            (Role::Output, _, Some(id)) => ir_builder.set_role(id, controller::Role::Output),
            (.., Some(id)) => ir_builder.set_role(id, controller::Role::State),
            (.., None) => {}
        }
    }
    for &flag in wiring.arrivals.values() {
        ir_builder.prelude.push(assign(flag, truth(Formula::any([is(flag, 1)].into_iter().chain(changes.clone())))));
    }
    let timers: Vec<_> =
        (1..=machine.timers()).map(|number| ir_builder.add_slot(&format!("#timer{number}"), Sort::Int)).collect();
    let modes = (0..machine.modes.len()).map(|position| mode(&machine, position, &timers, &ir_builder));
    let modes = modes.collect::<Lowered<_>>()?;
    ir_builder.finish(modes, &[(machine.initial, Formula::TRUE)])
}

/// A timer counts the steps in a row, before the present one, at whose end its guard held.
fn mode(machine: &Machine, position: usize, timers: &[VarId], ir_builder: &IrBuilder<'_>) -> Lowered<SourceMode> {
    let Mode { name, origin, rates, definitions, transitions, .. } = &machine.modes[position];
    let mut settle: Vec<_> = machine.triggers.iter().map(|flag| set(*flag, 0)).collect();
    let mut rules = Vec::new();
    let mut unused = timers.iter().copied();
    for transition in transitions {
        let mut conditions = vec![transition.guard.clone()];
        let mut assignments = transition.assignments.clone();
        conditions.splice(..0, transition.trigger.map(|flag| is(flag, 1)));
        assignments.extend(transition.trigger.map(|flag| set(flag, 0)));
        assignments.extend(transition.emissions.iter().filter_map(|(port, _)| ir_builder.raise(port)));
        let mut own = None;
        if let Some(delay) = &transition.delay {
            let steps =
                as_number(delay).and_then(|delay| delay.checked_div(&ir_builder.period)).as_ref().map(Rational::ceil);
            let inexact = || Diagnostic::new(transition.span, "a controller needs a delay that is one exact number");
            let (steps, timer) = steps.map(Term::from).zip(unused.next()).ok_or_else(inexact)?;
            conditions.push(Term::value(timer).compare(Relation::AtLeast, steps.clone()));
            // The cap never bites, but it shows the checker and the compiler that the timer has few values.
            let next = Term::Call(Function::Min, [Term::value(timer), steps - number(1)].into()) + number(1);
            settle.push(assign(timer, Term::choose(transition.guard.clone(), next, number(0))));
            own = Some(timer);
        }
        let restarted = timers.iter().filter(|timer| transition.target != position || own == Some(**timer));
        assignments.extend(restarted.map(|timer| set(*timer, 0)));
        let guard = Formula::all(conditions);
        let origin = transition.origin.clone();
        rules.push(Rule { guard, assignments, target: transition.target, origin });
    }
    let name = name.clone();
    let origin = origin.clone();
    let rates = rates.clone();
    let definitions = definitions.clone();
    Ok(SourceMode { name, origin, rates, definitions, rules, settle })
}
