//! The initial condition and the actions of a single automaton.

use hybrid_core::expr::{Formula, LinearForm, Symbol, Term};
use hybrid_core::model::{Edge, Location, LocationId, Network, Sort, VarId};
use hybrid_core::{ModelError, Rational, algebra};

use super::scaled::{Scale, common_denominator};
use super::{Action, Choice};
use crate::term::to_term;
use crate::translate::cases::{cases, cases_within};
use crate::translate::context::Indexed;
use crate::translate::discrete::uninterrupted;
use crate::translate::product::combinations;
use crate::translate::{Result, Task, linear, usage, whole};

/// One rate for each variable. The variables are in order.
type Rates = Vec<Rational>;

pub fn starts(task: &Task, variables: &[VarId]) -> Result<Vec<Action>> {
    let automaton = &task.network.components[0];
    let mut starts = Vec::new();
    for start in &automaton.starts {
        let given = Formula::all([task.initial(), start.condition.clone()]);
        let invariant = &automaton[start.location].invariant;
        for case in cases_within(invariant, &given)?.iter().map(linear::conjunction) {
            let condition = Formula::all([given.clone(), case]);
            starts.push(Action {
                name: String::new(),
                source: start.location,
                target: None,
                choices: choices(variables.iter().map(|&id| Symbol::Value(id)), &condition)?,
                body: Scale::of(&task.network).formula(&condition)?,
                unchanged: Vec::new(),
                is_fair: false,
                origin: automaton.origin.clone(),
            });
        }
    }
    if starts.is_empty() { Err(ModelError::new("there is no initial state").at(&automaton.origin)) } else { Ok(starts) }
}

fn choices(symbols: impl Iterator<Item = Symbol>, condition: &Formula) -> Result<Vec<Choice>> {
    let choice = |symbol| {
        let ranges =
            whole::cases_about(symbol, condition, &Sort::Real)?.into_iter().map(|case| algebra::extremes(case, symbol));
        let ranges = ranges.map(|range| range.map(|(low, high)| low.zip(high))).collect::<Result<Option<Vec<_>>>>()?;
        Ok((symbol, ranges.and_then(|all| all.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))))))
    };
    symbols.map(choice).collect()
}

/// The actions: those of edges (phi), those of forced edges (phi*), and then those of time steps (psi).
pub fn steps(task: &mut Task, variables: &[VarId]) -> Result<Vec<Action>> {
    let network = task.network.clone();
    let scale = Scale::of(&task.network);
    let locations = &network.components[0].locations;
    let rates = locations
        .iter()
        .map(|location| extreme_rates(&network, location, variables).map_err(|error| error.at(&location.origin)));
    let rates = rates.collect::<Result<Vec<_>>>()?;
    // A step is long enough for every variable to change by a whole number.
    let length = common_denominator(rates.iter().flatten().flatten());

    task.split_edges()?;
    let mut phis = Vec::new();
    let mut stars = Vec::new();
    let mut psis = Vec::new();
    for (index, (location, rates)) in locations.iter().zip(rates).enumerate() {
        let source = LocationId::new(index);
        let lands = location.invariant.substitute(&|symbol| Term::next(symbol.variable()));
        let allowed = Formula::all([uninterrupted(location).map_err(|error| error.at(&location.origin))?, lands]);
        let moves =
            |id: &VarId| variables.binary_search(id).is_ok_and(|at| rates.iter().any(|corner| !corner[at].is_zero()));
        let mut can_wait = Vec::new();
        let mut ways = Vec::new();
        for rates in &rates {
            let step = |id: VarId| variables.binary_search(&id).ok().map(|at| &rates[at] * &length);
            let advance = |&id: &VarId| {
                let end = LinearForm::from(Symbol::Value(id)).plus(&step(id).unwrap_or_default().into());
                Term::next(id).equals(to_term(&end))
            };
            let enabled = scale.stepped(&allowed, &step)?;
            ways.push(Formula::all(
                [enabled.clone()].into_iter().chain(variables.iter().filter(|variable| moves(variable)).map(advance)),
            ));
            can_wait.push(enabled);
        }
        let is_stuck = !Formula::any(can_wait);
        let body = Formula::any(ways);
        if body != Formula::FALSE {
            let name = format!("psi_{}", index + 1);
            let origin = location.origin.clone();
            let unchanged = variables.iter().copied().filter(|id| !moves(id)).collect();
            psis.push(Action {
                name,
                source,
                target: Some(source),
                choices: Vec::new(),
                body,
                unchanged,
                is_fair: true,
                origin,
            });
        }
        for edge in &task.network.components[0][source].edges {
            let name = format!("phi_{}", phis.len() + 1);
            if is_stuck != Formula::FALSE {
                stars.push(Action {
                    is_fair: true,
                    ..jump(&network, format!("{name}_star"), source, edge, &is_stuck, variables)?
                });
            }
            phis.push(jump(&network, name, source, edge, &Formula::TRUE, variables)?);
        }
    }
    Ok(phis.into_iter().chain(stars).chain(psis).collect())
}

fn jump(
    network: &Network,
    name: String,
    source: LocationId,
    edge: &Edge,
    also: &Formula,
    variables: &[VarId],
) -> Result<Action> {
    let scale = Scale::of(network);
    let changed: usage::Variables = edge.update.changed().collect();
    let changes = |id: VarId| changed.contains(&id);
    let after =
        |symbol: Symbol| if changes(symbol.variable()) { Term::next(symbol.variable()) } else { Term::Symbol(symbol) };
    let effect =
        Formula::all([edge.update.to_formula(), network.components[0][edge.target].invariant.substitute(&after)]);
    let is_whole = |value: &Term| {
        let cases = value.linear_cases(&|_| None).unwrap_or_default();
        cases.iter().all(|(_, form)| {
            common_denominator(form.terms().iter().map(|(_, factor)| factor).chain([form.constant()])) == Rational::ONE
        })
    };
    let whole = edge.update.assignments.iter().filter(|assignment| is_whole(&assignment.value));
    let given: usage::Variables = whole.map(|assignment| assignment.variable).collect();
    let open = edge.update.changed().filter(|id| !given.contains(id)).map(Symbol::Next);
    let context = [network.components[0][source].invariant.clone(), edge.guard.clone(), effect.clone()];
    Ok(Action {
        name,
        source,
        target: Some(edge.target),
        choices: choices(open, &Formula::all(context))?,
        body: Formula::all([scale.formula(&edge.guard)?, also.clone(), scale.formula(&effect)?]),
        unchanged: variables.iter().copied().filter(|&id| !changes(id)).collect(),
        is_fair: false,
        origin: edge.origin.clone(),
    })
}

/// The corners of the box of rates. Steps at the corners mix to any rate in it, once they are fine enough.
fn extreme_rates(network: &Network, location: &Location, variables: &[VarId]) -> Result<Vec<Rates>> {
    let refuse = |cause: &str| Err(ModelError::new(format!("in `{}`, {cause}", location.name)));
    if location.flow.mentions(|symbol| matches!(symbol, Symbol::Value(_))) {
        return refuse("a rate depends on a variable");
    }
    let flow = match &cases(&location.flow)?[..] {
        [] => return Ok(Vec::new()),
        [flow] => Indexed::new(flow.clone()),
        _ => return refuse("the flow is not convex"),
    };
    let mut ends = Vec::new();
    for &id in variables {
        ends.push(
            match (network[id].kind.fixed_rate(), algebra::extremes(flow.around([Symbol::Rate(id)]), Symbol::Rate(id))?)
            {
                (Some(rate), _) => vec![rate],
                (None, (Some(low), Some(high))) => {
                    if low == high {
                        vec![low]
                    } else {
                        vec![low, high]
                    }
                }
                _ => return refuse(&format!("the rate of `{}` has no bound", network[id].name)),
            },
        );
    }
    let corners = combinations(ends)?;
    let is_allowed = |rates: &Rates| {
        let known = |symbol: Symbol| variables.binary_search(&symbol.variable()).ok().map(|at| rates[at].clone());
        location.flow.linearize(&known).is_ok_and(|linear| linear.as_constant() == Some(true))
    };
    if corners.iter().all(is_allowed) { Ok(corners) } else { refuse("the rates are not independent closed ranges") }
}
