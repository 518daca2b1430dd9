//! The syntax tree, run by the closure construction and the micro-executions of the paper.

use std::collections::{BTreeMap, BTreeSet};

use hybrid_lang::charon::syntax::{Access, Body, Definition, Point, Program, Source, Transition};
use hybrid_lang::syntax::{Comparator, Expr, ExprKind, Name, Values};

use super::{CONTINUATIONS, Observation, Semantics};

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    values: BTreeMap<String, i64>,
    /// The history variable of each mode whose history is not empty.
    histories: BTreeMap<String, usize>,
    /// What is left of [`CONTINUATIONS`] during a macro-step.
    allowance: usize,
}

/// An instance.
pub struct Interpreter<'a> {
    path: String,
    body: &'a Body,
    parameter: i64,
    full_names: BTreeMap<&'a str, String>,
    children: Vec<Self>,
}

/// A control point of the mode or of a submode. A default point has no name.
type At = (Option<usize>, Option<String>);

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self::of(program, program.definitions.last().unwrap(), "", 0, &|name| name.into())
    }

    fn of(
        program: &'a Program,
        definition: &'a Definition,
        path: &str,
        parameter: i64,
        outer: &dyn Fn(&str) -> String,
    ) -> Self {
        let body = &definition.body;
        let inside = |name: &str| format!("{path}.{name}").trim_start_matches('.').to_owned();
        let names = body.variables.iter().map(|it| (it.name.text.as_str(), it.access == Access::Private));
        let full_names =
            names.map(|(name, is_private)| (name, if is_private { inside(name) } else { outer(name) })).collect();
        let mut this = Self { path: path.into(), body, parameter, full_names, children: Vec::new() };
        for instance in &body.instances {
            let Source::Own(position) = instance.source else { unreachable!() };
            let argument = instance.positional.first().map_or(0, |it| this.evaluate(it, &State::default()));
            let outer = |name: &str| this.full_names[instance.renamed(name).map_or(name, |it| &it.text)].clone();
            let child =
                Self::of(program, &program.definitions[position], &inside(&instance.name.text), argument, &outer);
            this.children.push(child);
        }
        this
    }

    fn evaluate(&self, expr: &Expr, state: &State) -> i64 {
        let parts: Vec<_> = expr.children().into_iter().map(|part| self.evaluate(part, state)).collect();
        match &expr.kind {
            ExprKind::Int(value) => value.to_i64().unwrap(),
            ExprKind::Path(path) => self.full_names.get(&*path.pattern()).map_or(self.parameter, |it| state.values[it]),
            ExprKind::Sum(_) => parts.iter().sum(),
            ExprKind::Product(..) => parts[0] % parts[1],
            ExprKind::Not(_) => 1 - parts[0],
            ExprKind::Compare(_, rest) => i64::from(match rest[0].0 {
                Comparator::Less => parts[0] < parts[1],
                Comparator::AtMost => parts[0] <= parts[1],
                Comparator::Equal => parts[0] == parts[1],
                Comparator::Unequal => parts[0] != parts[1],
                Comparator::AtLeast => parts[0] >= parts[1],
                Comparator::Greater => parts[0] > parts[1],
            }),
            other => unreachable!("{other:?}"),
        }
    }

    fn assign(&self, actions: &[(Name, Values)], state: &State) -> Vec<State> {
        let Some(((name, values), rest)) = actions.split_first() else { return vec![state.clone()] };
        let ends: Vec<_> = match values {
            Values::Exactly(value) => vec![value; 2],
            Values::Within(range) => range.ends().collect(),
            Values::Any => unreachable!(),
        };
        let each = (self.evaluate(ends[0], state)..=self.evaluate(ends[1], state)).flat_map(|value| {
            let mut state = state.clone();
            state.values.insert(self.full_names[&*name.text].clone(), value);
            self.assign(rest, &state)
        });
        each.collect()
    }

    fn at(&self, point: &Point) -> At {
        let (submode, name) = self.body.locate(point);
        (submode, name.map(|name| name.text.clone()))
    }

    /// The enabled transitions from a point, each with its target and the state after it.
    fn fire(&self, from: &At, could_end: bool, state: &State) -> Vec<(At, State)> {
        let Some(allowance) = state.allowance.checked_sub(usize::from(could_end)) else { return Vec::new() };
        let is_enabled =
            |it: &&Transition| self.at(&it.source) == *from && it.guard.iter().all(|it| self.evaluate(it, state) == 1);
        let each = self.body.transitions.iter().filter(is_enabled).flat_map(|transition| {
            let target = self.at(&transition.target);
            let mut state = State { allowance, ..state.clone() };
            state.histories.remove(&self.path);
            state.histories.extend(target.0.map(|submode| (self.path.clone(), submode)));
            self.assign(&transition.actions, &state).into_iter().map(move |state| (target.clone(), state))
        });
        each.collect()
    }

    /// The exit points and states in which the macro-steps from an entry point end.
    fn macro_steps(&self, entry: Option<String>, is_active: bool, state: &State) -> BTreeSet<(Option<String>, State)> {
        let anew = |fired: Vec<_>| fired.into_iter().map(|(at, state)| (at, false, state));
        let mut pending = Vec::new();
        let mut ends = BTreeSet::new();
        match (entry, state.histories.get(&self.path)) {
            (None, Some(&submode)) => pending.push(((Some(submode), None), is_active, state.clone())),
            (entry, _) => {
                let may_stay = entry.is_none() && (self.children.is_empty() || is_active);
                ends.extend(may_stay.then(|| (None, state.clone())));
                pending.extend(anew(self.fire(&(None, entry), may_stay, state)));
            }
        }
        while let Some(((submode, point), is_active, state)) = pending.pop() {
            let Some(submode) = submode else {
                ends.insert((point, state));
                continue;
            };
            for (exit, state) in self.children[submode].macro_steps(point, is_active, &state) {
                ends.extend(exit.is_none().then(|| (None, state.clone())));
                pending.extend(anew(self.fire(&(Some(submode), exit.clone()), exit.is_none(), &state)));
            }
        }
        ends
    }

    fn tops(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().map(|agent| &agent.children[0])
    }

    fn active<'s>(&'s self, state: &'s State) -> impl Iterator<Item = &'s Self> {
        std::iter::successors(Some(self), |mode| Some(&mode.children[*state.histories.get(&mode.path)?]))
    }

    fn declare(&self, state: &mut State) {
        *state = self.assign(&self.body.starts, state).remove(0);
        self.children.iter().for_each(|child| child.declare(state));
    }

    fn delayed(&self, before: &State) -> Option<State> {
        let mut after = before.clone();
        let active = || self.tops().flat_map(|top| top.active(before));
        for mode in active() {
            for constraint in &mode.body.differential {
                let name = &mode.full_names[&*constraint.rates()[0].pattern()];
                *after.values.get_mut(name).unwrap() += mode.evaluate(constraint.children()[1], before);
            }
        }
        let holds =
            |state: &State| active().all(|mode| mode.body.invariant.iter().all(|it| mode.evaluate(it, state) == 1));
        (holds(before) && holds(&after)).then_some(after)
    }
}

impl Semantics for Interpreter<'_> {
    type State = State;

    fn starts(&self) -> BTreeSet<State> {
        let mut declared = State::default();
        let tops = self.tops().collect::<Vec<_>>();
        self.declare(&mut declared);
        let first = |top: &Self, state: &State| {
            let entry = top.body.entries.first().map(|it| it.text.clone());
            top.macro_steps(entry, false, state).into_iter().map(|(_, state)| state).collect::<Vec<_>>()
        };
        let in_order =
            |a: usize, b: usize| first(tops[a], &declared).iter().flat_map(|it| first(tops[b], it)).collect::<Vec<_>>();
        [in_order(0, 1), in_order(1, 0)].concat().into_iter().collect()
    }

    fn successors(&self, state: &State, agent: Option<usize>) -> BTreeSet<State> {
        let Some(top) = agent.and_then(|agent| self.tops().nth(agent)) else {
            return self.delayed(state).into_iter().collect();
        };
        let mut reached = BTreeSet::new();
        let mut pending = vec![State { allowance: CONTINUATIONS, ..state.clone() }];
        while let Some(state) = pending.pop() {
            let ends = top.macro_steps(None, true, &state).into_iter().map(|(_, end)| end);
            pending.extend(ends.filter(|end| reached.insert(end.clone())));
        }
        reached.into_iter().map(|state| State { allowance: 0, ..state }).collect()
    }

    fn observe(&self, state: &State) -> Observation {
        (self.tops().map(|top| top.active(state).last().unwrap().path.clone()).collect(), state.values.clone())
    }
}
