//! Runs a network on whole numbers, by the rules at the top of `hybrid_core::model`.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Valuation};
use hybrid_core::model::{ComponentId, Edge, Kind, Location, LocationId, Network, Urgency, VarId};

use super::program::{NAMES, Values};
use super::{Event, System};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    locations: Vec<LocationId>,
    /// An algebraic variable has none: it is chosen anew wherever it is needed.
    values: Vec<Option<i32>>,
}

/// A state, and values for further symbols.
struct Point<'a>(&'a State, &'a [(Symbol, i32)]);

impl Valuation for Point<'_> {
    fn number(&self, symbol: Symbol) -> Option<Rational> {
        let given = self.1.iter().find(|(other, _)| *other == symbol).map(|(_, value)| *value);
        given.or(if let Symbol::Value(it) = symbol { self.0.values[it.index()] } else { None }).map(Rational::from)
    }

    fn location(&self, _: ComponentId) -> Option<LocationId> {
        None
    }
}

type Solution = Vec<(Symbol, i32)>;

/// The ways to extend `known` with a candidate for each unknown, so that the formula holds.
fn solve(formula: &Formula, state: &State, known: Solution, unknowns: &[(Symbol, &[i32])]) -> Vec<Solution> {
    let mut verdicts = formula.conjuncts().iter().map(|part| part.evaluate(&Point(state, &known)));
    let Some(((symbol, candidates), rest)) = unknowns.split_first() else {
        return if verdicts.all(Result::unwrap) { vec![known] } else { Vec::new() };
    };
    let candidates = if verdicts.any(|it| it == Ok(false)) { &[] } else { *candidates };
    candidates.iter().flat_map(|it| solve(formula, state, [&known[..], &[(*symbol, *it)]].concat(), rest)).collect()
}

const RATES: &[i32] = &[-1, 0, 1];
const DISCRETE: &[i32] = &[0, 1, 2];
/// A timer whose duration varies counts up to 0.
const TIMERS: &[i32] = &[-4, -2, 0];

pub struct Lowered(pub Network);

impl Lowered {
    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = VarId> {
        self.0.variable_ids().filter(move |it| self.0[*it].kind == kind)
    }

    fn candidates(&self, variable: VarId) -> &'static [i32] {
        if self.0[variable].kind == Kind::Discrete { DISCRETE } else { TIMERS }
    }

    fn locations(&self, state: &State) -> impl Iterator<Item = &Location> {
        self.0.components.iter().zip(state.locations.clone()).map(|(component, location)| &component[location])
    }

    fn is_admissible(&self, state: &State) -> bool {
        let invariant = Formula::all(self.locations(state).map(|it| it.invariant.clone()));
        let unknowns: Vec<_> = self.of_kind(Kind::Algebraic).map(|it| (Symbol::Value(it), RATES)).collect();
        !solve(&invariant, state, Vec::new(), &unknowns).is_empty()
    }

    /// The jumps whose guards hold, each as its edges with their components.
    fn jumps(&self, state: &State) -> Vec<Vec<(usize, &Edge)>> {
        let edges =
            self.locations(state).enumerate().flat_map(|(owner, it)| it.edges.iter().map(move |edge| (owner, edge)));
        let open: Vec<_> = edges.filter(|(_, edge)| edge.guard.evaluate(&Point(state, &[])).unwrap()).collect();
        let mut jumps = Vec::new();
        for &(owner, edge) in &open {
            let knows = |it: &usize| edge.label.is_some_and(|label| self.0.components[*it].alphabet.contains(&label));
            if (0..owner).any(|it| knows(&it)) {
                continue;
            }
            let partners = (owner + 1..state.locations.len()).filter(knows);
            jumps.extend(partners.fold(vec![vec![(owner, edge)]], |jumps, partner| {
                let answers = open.iter().filter(|(owner, answer)| *owner == partner && answer.label == edge.label);
                answers.flat_map(|answer| jumps.iter().map(|jump| [&jump[..], &[*answer]].concat())).collect()
            }));
        }
        jumps
    }

    fn take(&self, jump: &[(usize, &Edge)], state: &State) -> Vec<State> {
        let mut target = state.clone();
        let mut unknowns = Vec::new();
        for (owner, Edge { update, target: location, .. }) in jump {
            target.locations[*owner] = *location;
            for assignment in &update.assignments {
                let value = assignment.value.evaluate(&Point(state, &[])).unwrap().to_i64().unwrap();
                target.values[assignment.variable.index()] = Some(value.try_into().unwrap());
            }
            unknowns.extend(update.chosen.iter().map(|it| (Symbol::Next(*it), self.candidates(*it))));
        }
        unknowns.sort();
        unknowns.dedup();
        let known = self.0.variable_ids().filter_map(|it| Some((Symbol::Next(it), target.values[it.index()]?)));
        let known = known.filter(|(symbol, _)| unknowns.iter().all(|(other, _)| other != symbol)).collect();
        let relation = Formula::all(jump.iter().map(|(_, edge)| edge.update.to_formula()));
        solve(&relation, state, known, &unknowns).iter().map(|solution| target.with(solution)).collect()
    }

    fn delays(&self, state: &State) -> Vec<State> {
        let flow = Formula::all(self.locations(state).map(|it| it.flow.clone()));
        let is_due = |state: &State| self.jumps(state).iter().flatten().any(|(_, edge)| edge.urgency != Urgency::Lazy);
        if is_due(state) {
            return Vec::new();
        }
        // A flow may depend on `x`, which is read in the middle of the delay.
        let x = self.0.variable_named("x").unwrap();
        let timers = self.of_kind(Kind::Continuous).filter(|it| *it != x);
        let unknowns: Vec<_> = timers.map(|it| (Symbol::Rate(it), RATES)).collect();
        let solutions = RATES.iter().flat_map(|rate| {
            let known = vec![(Symbol::Rate(x), *rate)];
            solve(&flow, &state.after(1, &known), known, &unknowns)
        });
        let is_allowed = |middle: State| self.is_admissible(&middle) && !is_due(&middle);
        solutions.filter(|rates| is_allowed(state.after(1, rates))).map(|rates| state.after(2, &rates)).collect()
    }
}

impl State {
    fn with(&self, solution: &[(Symbol, i32)]) -> State {
        let mut state = self.clone();
        solution.iter().for_each(|(symbol, value)| state.values[symbol.variable().index()] = Some(*value));
        state
    }

    fn after(&self, time: i32, rates: &[(Symbol, i32)]) -> State {
        let moved = |&(it, rate): &(Symbol, i32)| (it, self.values[it.variable().index()].unwrap() + time * rate);
        self.with(&rates.iter().map(moved).collect::<Vec<_>>())
    }
}

impl System for Lowered {
    type State = State;

    fn starts(&self) -> Vec<State> {
        let starts: Vec<_> = self.0.components.iter().map(|component| &component.starts[0]).collect();
        let blank = State {
            locations: starts.iter().map(|it| it.location).collect(),
            values: vec![None; self.0.variables.len()],
        };
        let condition = Formula::all(starts.iter().map(|it| it.condition.clone()).chain([self.0.initial.clone()]));
        let stored = self.0.variable_ids().filter(|it| self.0[*it].kind != Kind::Algebraic);
        let unknowns: Vec<_> = stored.map(|it| (Symbol::Value(it), self.candidates(it))).collect();
        let states = solve(&condition, &blank, Vec::new(), &unknowns).into_iter().map(|solution| blank.with(&solution));
        states.filter(|state| self.is_admissible(state)).collect()
    }

    fn values(&self, state: &State) -> Values {
        NAMES.map(|name| state.values[self.0.variable_named(name).unwrap().index()].unwrap())
    }

    fn successors(&self, state: &State) -> Vec<(Event, State)> {
        let mut successors: Vec<_> = self.delays(state).into_iter().map(|target| (Event::Delay, target)).collect();
        for jump in self.jumps(state) {
            let name = jump[0].1.label.map_or("tau", |label| &self.0.labels[label.index()]);
            // The jump in which the components notice that all have ended is no action of the program.
            let targets = if name == "end" { Vec::new() } else { self.take(&jump, state) };
            successors.extend(targets.into_iter().map(|target| (Event::Jump(name.into()), target)));
        }
        successors.retain(|(_, target)| self.is_admissible(target));
        successors
    }
}
