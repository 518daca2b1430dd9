//! Discretisation and the change of granularity, from model to model.

use std::sync::Arc;

use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Assignment, Edge, Kind, Location, Network, Sort, Update, Urgency, VarId, Variable};
use hybrid_core::{Automaton, Model, ModelError, Rational};

use super::{Result, Task, cases, linear, urgency};
use crate::stepped_time::{STEPPED_TIME, with_time};

/// The model in which every delay is a series of jumps labelled `tick`, each as long as `step`.
///
/// Each of its runs is a run of the original, so a state that it reaches is reachable. The converse holds only over
/// all steps: a proof at one step proves nothing about dense time. `time` counts the ticks, but no time passes as the
/// checker sees it, so ask only about reachability. A rate may not depend on a continuous variable.
pub fn discretize(automaton: &(impl Automaton + ?Sized), step: impl TryInto<Rational>) -> Result<Model> {
    let step = positive(step, "step")?;
    let mut task = Task::new(automaton.model()?.network(), None)?;
    task.fold_fixed_rates()?;
    task.make_urgency_local()?;
    let mut network = task.network;
    let name = if network.variable_named("time") == Some(VarId::TIME) { "time" } else { STEPPED_TIME };
    let clock = network.add_variable(Variable { name: name.into(), ..network[VarId::TIME].clone() });
    substitute(&mut network, &with_time(clock), &|_, value| value);
    network.require_initially(Term::value(VarId::TIME).equals(Rational::ZERO.into()));

    let of_kinds = |kinds: &[Kind]| {
        network.variable_ids().skip(1).filter(|&id| kinds.contains(&network[id].kind)).collect::<Vec<_>>()
    };
    let advance = |variable| Assignment { variable, value: Term::value(variable) + step.clone().into() };
    let assignments = of_kinds(&[Kind::Clock]).into_iter().map(advance).collect();
    let chosen = of_kinds(&[Kind::Continuous, Kind::Input]);
    let tick = network.add_label("tick");
    let before = network.clone();
    let mut moves = Update { assignments, chosen, relation: Formula::TRUE };
    for component in &mut network.components {
        component.alphabet.push(tick);
        for (target, location) in component.location_ids().zip(&mut component.locations) {
            let relation = one_step(&before, location, &step).map_err(|error| error.at(&location.origin))?;
            let update = Arc::new(Update { relation, ..moves.clone() });
            let origin = location.origin.clone();
            location.edges.iter_mut().for_each(|edge| edge.urgency = Urgency::Lazy);
            location.edges.push(Edge {
                guard: Formula::TRUE,
                label: Some(tick),
                urgency: Urgency::Lazy,
                update,
                target,
                origin,
            });
            location.flow = Formula::FALSE;
        }
        // The first component moves the variables, and the others only constrain them.
        moves = Update::default();
    }
    network
        .variables
        .iter_mut()
        .filter(|variable| variable.kind == Kind::Input)
        .for_each(|input| input.kind = Kind::Continuous);
    Ok(Model::new(network))
}

/// The model in a unit that is `factor` times finer: time and every real variable are `factor` times as large.
///
/// Rates stay as they are. A question about the result must have its constants multiplied too.
pub fn rescale(automaton: &(impl Automaton + ?Sized), factor: impl TryInto<Rational>) -> Result<Model> {
    let factor = Term::from(positive(factor, "factor")?);
    let model = automaton.model()?;
    let mut network = model.network().clone();
    let is_real = |id: VarId| model.network()[id].sort == Sort::Real;
    let original = |symbol: Symbol| match symbol {
        Symbol::Value(id) | Symbol::Next(id) if is_real(id) => Term::Symbol(symbol) / factor.clone(),
        _ => Term::Symbol(symbol),
    };
    substitute(&mut network, &original, &|sort, value| {
        if *sort == Sort::Real { factor.clone() * value } else { value }
    });
    Ok(Model::new(network))
}

fn positive(value: impl TryInto<Rational>, name: &str) -> Result<Rational> {
    value
        .try_into()
        .ok()
        .filter(Rational::is_positive)
        .ok_or_else(|| ModelError::new(format!("the {name} must be above 0")))
}

/// Over values and next values: a straight delay of this length is allowed, given the invariant at its ends.
fn one_step(network: &Network, location: &Location, step: &Rational) -> Result<Formula> {
    let moves = |id: VarId| matches!(network[id].kind, Kind::Continuous | Kind::Clock | Kind::Algebraic);
    if location.flow.mentions(|symbol| matches!(symbol, Symbol::Value(id) if moves(id))) {
        return Err(ModelError::new(format!("a rate in `{}` depends on a variable that moves", location.name)));
    }
    let slope = |symbol: Symbol| match symbol {
        Symbol::Rate(id) => (Term::next(id) - Term::value(id)) / step.clone().into(),
        _ => Term::Symbol(symbol),
    };
    Ok(Formula::all([location.flow.substitute(&slope), uninterrupted(location)?]))
}

/// Over values and next values: no urgent edge is due on the straight line between them, before its end.
pub fn uninterrupted(location: &Location) -> Result<Formula> {
    if cases::cases(&location.invariant)?.len() > 1 {
        return Err(ModelError::new(format!(
            "the invariant of `{}` is not convex, so a step could leap a gap",
            location.name
        )));
    }
    let at_end =
        |set: &[_]| linear::conjunction(&linear::closure(set)).substitute(&|symbol| Term::next(symbol.variable()));
    Ok(Formula::any(
        urgency::calm_sets(location)?.iter().map(|set| Formula::all([linear::conjunction(set), at_end(set)])),
    ))
}

/// Replaces the symbols everywhere. `finish` then changes each value that is assigned or has a name.
fn substitute(network: &mut Network, replace: &dyn Fn(Symbol) -> Term, finish: &dyn Fn(&Sort, Term) -> Term) {
    let apply = |formula: &mut Formula| *formula = formula.substitute(replace);
    [&mut network.initial, &mut network.invariant].into_iter().for_each(apply);
    network.approximations.iter_mut().flat_map(|mark| mark.deviation.formulas_mut()).for_each(apply);
    network.aliases.iter_mut().for_each(|alias| alias.value = finish(&alias.sort, alias.value.substitute(replace)));
    for component in &mut network.components {
        component.starts.iter_mut().for_each(|start| apply(&mut start.condition));
        for location in &mut component.locations {
            [&mut location.invariant, &mut location.flow].into_iter().for_each(apply);
            for edge in &mut location.edges {
                let update = Arc::make_mut(&mut edge.update);
                [&mut edge.guard, &mut update.relation].into_iter().for_each(apply);
                for Assignment { variable, value } in &mut update.assignments {
                    *value = finish(&network.variables[variable.index()].sort, value.substitute(replace));
                }
            }
        }
    }
}
