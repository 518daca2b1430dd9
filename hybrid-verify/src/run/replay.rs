//! Checks a run against the model's own formulas, before anyone is shown it.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{EdgeId, Network, VarId};

use super::solve::{Solution, solve};
use super::{Counterexample, ExactState, Step, Transition, semantics};
use crate::limits::{Interrupt, Meter};

/// Whether the run starts in an initial state and takes only steps that the model allows.
pub fn is_run(run: &Counterexample, meter: &mut Meter<'_>) -> Result<bool, Interrupt> {
    let network = run.model().network();
    let drift = vec![Rational::ZERO; network.variables.len()];
    let starts =
        has_sorts(&run.start) && semantics::start(network, &run.start.locations).evaluate(&run.start) == Ok(true);
    Ok(starts && Replay { network, drift, throughout: &Formula::TRUE, meter }.steps(&run.start, &run.steps, &mut 0)?)
}

/// Whether the steps can be repeated for ever, with the same change of the values in every round, while `throughout`
/// holds at every instant, and each of `recurring` in some state of every round. Counts the steps replayed.
pub fn repeats(
    (start, steps): (&ExactState, &[Step]),
    throughout: &Formula,
    recurring: &[Formula],
    replayed: &mut usize,
    meter: &mut Meter<'_>,
) -> Result<bool, Interrupt> {
    let (network, Some(Step { state: end, .. })) = (start.model.network(), steps.last()) else { return Ok(false) };
    let drift: Vec<Rational> = end.values.iter().zip(&start.values).map(|(end, start)| end - start).collect();
    let stays_in_sort =
        network.variables.iter().zip(&drift).all(|(variable, drift)| variable.sort.size().is_none() || drift.is_zero());
    let mut replay = Replay { network, drift, throughout, meter };
    if end.locations != start.locations || !stays_in_sort || !replay.steps(start, steps, replayed)? {
        return Ok(false);
    }
    'goals: for goal in recurring {
        for state in steps.iter().flat_map(|step| step.midway().into_iter().chain([&step.state])) {
            if replay.always(&goal.at(&state.locations).substitute(&replay.values(state)))? {
                continue 'goals;
            }
        }
        return Ok(false);
    }
    Ok(true)
}

fn has_sorts(state: &ExactState) -> bool {
    state.model.network().variables.iter().zip(&state.values).all(|(variable, value)| variable.sort.admits(value))
}

/// Checks steps in all rounds at once: each value is the recorded one, plus its drift times the round.
struct Replay<'a, 'b> {
    network: &'a Network,
    drift: Vec<Rational>,
    throughout: &'a Formula,
    meter: &'a mut Meter<'b>,
}

impl Replay<'_, '_> {
    fn steps(&mut self, start: &ExactState, steps: &[Step], replayed: &mut usize) -> Result<bool, Interrupt> {
        let mut before = start;
        for Step { transition, state } in steps {
            *replayed += 1;
            let is_allowed = match transition {
                Transition::Jump(edges) => self.jump(before, edges, state)?,
                Transition::Delay { duration, departure, midway } => {
                    self.delay([before, departure, midway, state], duration)?
                }
            };
            if !is_allowed || !has_sorts(state) || !self.always(&self.kept(state).substitute(&self.values(state)))? {
                return Ok(false);
            }
            before = state;
        }
        Ok(true)
    }

    fn jump(&mut self, before: &ExactState, edges: &[EdgeId], after: &ExactState) -> Result<bool, Interrupt> {
        if !semantics::is_joint(self.network, &before.locations, edges) {
            return Ok(false);
        }
        let jump = semantics::jump(self.network, &before.locations, edges);
        let is_same = |variable: VarId| before.values[variable.index()] == after.values[variable.index()];
        let old = self.values(before);
        let new = self.values(after);
        let condition = jump
            .condition
            .substitute(&|symbol| if let Symbol::Next(id) = symbol { new(Symbol::Value(id)) } else { old(symbol) });
        Ok(jump.targets == after.locations
            && self.network.variable_ids().all(|variable| is_same(variable) || jump.changed.contains(&variable))
            && self.always(&condition)?)
    }

    fn delay(&mut self, states: [&ExactState; 4], duration: &Rational) -> Result<bool, Interrupt> {
        let [before, departure, midway, after] = states;
        let Some(pace) = Rational::from(2).checked_div(duration).filter(Rational::is_positive) else {
            return Ok(false);
        };
        let rates: Vec<Rational> =
            midway.values.iter().zip(&departure.values).map(|(to, from)| (to - from) * &pace).collect();
        let is_continuous = self.network.variables.iter().enumerate().all(|(index, variable)| {
            let start = &before.values[index];
            variable.kind.is_signal()
                || departure.values[index] == *start && after.values[index] == &rates[index] * duration + start
        });

        let elapsed = self.unknown(1);
        let leaving = self.values(departure);
        let on_the_way = |symbol: Symbol| match (symbol, &rates[symbol.variable().index()]) {
            (Symbol::Value(_), rate) if !rate.is_zero() => leaving(symbol) + Term::from(rate.clone()) * elapsed.clone(),
            (Symbol::Rate(_), rate) => rate.clone().into(),
            _ => leaving(symbol),
        };
        let is_inside = Formula::all([
            elapsed.clone().compare(Relation::Greater, Rational::ZERO.into()),
            elapsed.clone().compare(Relation::Less, duration.clone().into()),
        ]);
        let due = Formula::any(semantics::due(self.network, &before.locations, self.meter)?);
        let rules = Formula::all([self.kept(before), semantics::flow(self.network, &before.locations), !due.clone()]);
        Ok(is_continuous
            && after.locations == before.locations
            && self.always(&!due.substitute(&self.values(before)))?
            && self.always(&Formula::any([!is_inside, rules.substitute(&on_the_way)]))?)
    }

    /// What must hold at every instant in the state's locations.
    fn kept(&self, state: &ExactState) -> Formula {
        Formula::all([semantics::invariant(self.network, &state.locations), self.throughout.at(&state.locations)])
    }

    /// Replaces each value by what it is in the state, in any round. Other symbols stay.
    fn values(&self, state: &ExactState) -> impl Fn(Symbol) -> Term + use<> {
        let in_round = |(value, drift): (&Rational, &Rational)| match drift.is_zero() {
            true => value.clone().into(),
            false => Term::from(value.clone()) + Term::from(drift.clone()) * self.unknown(0),
        };
        let terms: Vec<Term> = state.values.iter().zip(&self.drift).map(in_round).collect();
        move |symbol| {
            if let Symbol::Value(variable) = symbol { terms[variable.index()].clone() } else { Term::Symbol(symbol) }
        }
    }

    /// A real number that is no variable of the model: the round (0), or the time within a delay (1).
    fn unknown(&self, number: usize) -> Term {
        Term::value(VarId::new(self.network.variables.len() + number))
    }

    /// Whether the formula is known to hold in every round, whatever its other symbols are.
    fn always(&mut self, formula: &Formula) -> Result<bool, Interrupt> {
        let mut violation = !formula.clone();
        if !self.drift.iter().all(Rational::is_zero) {
            violation = Formula::all([self.unknown(0).compare(Relation::AtLeast, Rational::ZERO.into()), violation]);
        }
        Ok(matches!(solve(self.network, &violation, &|_| None, self.meter)?, Solution::None))
    }
}
