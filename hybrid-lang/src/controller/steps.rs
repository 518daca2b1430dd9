//! Executes one step of an IR symbolically (King, 1976), and splits at each comparison that could go either way.
//!
//! That gives the edges of the sampled model, and the bound on the loop of the generated code.

use std::collections::BTreeMap;

use super::ir::{ControllerIr, Rule};
use crate::lower::{assign, fold, fold_term, is, is_impossible, number, set};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, Sort, VarId};

/// How many comparisons may be split on from one mode.
const MAX_SPLITS: usize = 2_000;
/// A rule that one step can take more often than this is taken to have no bound.
const MAX_REPEATS: usize = 4;
/// Bounds on a new value as a term over the old ones, which each transition of a step can double.
const MAX_SIZE: usize = 10_000;
const MAX_DEPTH: usize = 300;

/// One way through a step.
#[derive(Clone)]
pub struct Step {
    /// Comparisons and their negations, over the inputs and the values before the step.
    pub conditions: Vec<Formula>,
    /// The new values, over the same.
    values: BTreeMap<VarId, Term>,
    /// The rules that it takes, each as its mode and its position there.
    pub rules: Vec<(usize, usize)>,
    /// The mode in which it ends.
    pub target: usize,
}

impl Step {
    /// The step that does nothing.
    pub fn idle(mode: usize) -> Self {
        Self { conditions: Vec::new(), values: BTreeMap::new(), rules: Vec::new(), target: mode }
    }

    pub fn assignments(&self) -> impl Iterator<Item = Assignment> {
        let changed = self.values.iter().filter(|(variable, value)| **value != Term::value(**variable));
        changed.map(|(variable, value)| assign(*variable, value.clone()))
    }

    fn value(&self, variable: VarId) -> Option<Term> {
        self.values.get(&variable).cloned()
    }
}

/// The error ends a sentence about the component.
pub fn steps(ir: &ControllerIr, mode: usize) -> Result<Vec<Step>, String> {
    let mut explorer = Explorer { ir, sorts: ir.slots.iter().map(|it| it.sort.clone()).collect(), splits: 0 };
    let mut first = Step::idle(mode);
    first.values.extend(ir.events(false).map(|event| (event.flag, number(0))));
    let mut pending = Vec::new();
    let mut done = Vec::new();
    for step in explorer.apply(first, &ir.prelude)? {
        pending.extend(explorer.advance(step)?);
    }
    while let Some(step) = pending.pop() {
        let source = step.target;
        let mut resting = vec![step];
        for (position, rule) in ir.modes[source].rules.iter().enumerate() {
            for step in std::mem::take(&mut resting) {
                for (step, holds) in explorer.decide(&fold(&rule.guard, &|id| step.value(id)), step)? {
                    if holds { pending.extend(explorer.take(step, (source, position))?) } else { resting.push(step) }
                }
            }
        }
        for step in resting {
            done.extend(explorer.apply(step, &ir.modes[source].settle)?);
        }
    }
    Ok(done)
}

struct Explorer<'a> {
    ir: &'a ControllerIr,
    sorts: Vec<Sort>,
    splits: usize,
}

impl Explorer<'_> {
    fn advance(&mut self, step: Step) -> Result<Vec<Step>, String> {
        let Some(started) = self.ir.started else { return Ok(vec![step]) };
        let advance = &self.ir.modes[step.target].advance;
        let mut steps = Vec::new();
        let cases = if advance.is_empty() { vec![(step, false)] } else { self.decide(&is(started, 1), step)? };
        for (step, has_started) in cases {
            steps.extend(if has_started { self.apply(step, advance)? } else { self.apply(step, &[set(started, 1)])? });
        }
        Ok(steps)
    }

    fn take(&mut self, mut step: Step, taken: (usize, usize)) -> Result<Vec<Step>, String> {
        let ControllerIr { modes, .. } = self.ir;
        let Rule { assignments, target, origin, .. } = &modes[taken.0].rules[taken.1];
        let earlier = step.rules.iter().rposition(|rule| *rule == taken);
        let is_endless = step.rules.iter().filter(|rule| **rule == taken).count() >= MAX_REPEATS;
        if let Some(earlier) = earlier.filter(|_| is_endless) {
            let cycle = step.rules[earlier..].iter().chain([&taken]).map(|(mode, _)| modes[*mode].name.as_str());
            let cycle = cycle.collect::<Vec<_>>().join(" -> ");
            let line = origin.line();
            return Err(format!("the cycle `{cycle}` on line {line} can repeat in no time"));
        }
        let emitted = self.ir.events(false).filter(|event| assignments.contains(&set(event.flag, 1)));
        if let Some(event) = emitted.into_iter().find(|event| step.value(event.flag) == Some(number(1))) {
            return Err(format!("one step can emit `{}` twice, the second time on line {}", event.name, origin.line()));
        }
        step.rules.push(taken);
        step.target = *target;
        self.apply(step, assignments)
    }

    fn apply(&mut self, step: Step, assignments: &[Assignment]) -> Result<Vec<Step>, String> {
        let values: Vec<_> =
            assignments.iter().map(|assignment| fold_term(&assignment.value, &|id| step.value(id))).collect();
        if values.iter().any(|value| value.size() > MAX_SIZE || value.depth() > MAX_DEPTH) {
            return Err(format!(
                "one step computes a value of more than {MAX_SIZE} operations, or {MAX_DEPTH} in a row"
            ));
        }
        let mut steps = vec![step];
        for (Assignment { variable, .. }, value) in assignments.iter().zip(values) {
            let mut pending: Vec<_> = steps.drain(..).map(|step| (step, value.clone())).collect();
            while let Some((mut step, value)) = pending.pop() {
                if let Term::If(parts) = &value {
                    let cases = self.decide(&parts.0, step)?.into_iter();
                    pending.extend(cases.map(|(step, holds)| (step, if holds { &parts.1 } else { &parts.2 }.clone())));
                } else {
                    step.values.insert(*variable, value);
                    steps.push(step);
                }
            }
        }
        Ok(steps)
    }

    /// Splits as the code does: from the left, and only as far as needed.
    fn decide(&mut self, formula: &Formula, step: Step) -> Result<Vec<(Step, bool)>, String> {
        match formula {
            Formula::Constant(holds) => Ok(vec![(step, *holds)]),
            Formula::Not(inner) => {
                Ok(self.decide(inner, step)?.into_iter().map(|(step, holds)| (step, !holds)).collect())
            }
            Formula::All(parts) | Formula::Any(parts) => {
                let neutral = matches!(formula, Formula::All(_));
                let mut cases = vec![(step, neutral)];
                for part in parts.iter() {
                    for (step, _) in cases.extract_if(.., |(_, holds)| *holds == neutral).collect::<Vec<_>>() {
                        cases.extend(self.decide(part, step)?);
                    }
                }
                Ok(cases)
            }
            Formula::Compare(_) | Formula::At(..) => self.split(formula, step),
        }
    }

    fn split(&mut self, comparison: &Formula, step: Step) -> Result<Vec<(Step, bool)>, String> {
        let sides = [(comparison.clone(), true), (!comparison.clone(), false)];
        let is_excluded = |side: &Formula| {
            step.conditions.contains(&!side.clone())
                || is_impossible(&Formula::all(step.conditions.iter().chain([side]).cloned()), &self.sorts)
        };
        if let Some((_, holds)) = sides.iter().find(|(side, _)| is_excluded(side)) {
            return Ok(vec![(step, !holds)]);
        }
        self.splits += 1;
        if self.splits > MAX_SPLITS {
            return Err(format!("one step can go more than {MAX_SPLITS} ways; split it into several controllers"));
        }
        Ok(Vec::from(sides.map(|(side, holds)| {
            (Step { conditions: [&step.conditions[..], &[side]].concat(), ..step.clone() }, holds)
        })))
    }
}
