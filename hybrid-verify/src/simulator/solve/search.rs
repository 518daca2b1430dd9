//! Finds values that satisfy a formula: a start, the outcome of a jump, or rates within their ranges.
//!
//! Disjunctions are searched depth first. Within a conjunction, equations with one unknown are solved first, then
//! nonlinear systems by Newton's method, and what remains is chosen within the range that the linear rows leave.

use hybrid_core::expr::{Comparison, Formula, Relation, Symbol};
use hybrid_core::model::Sort;
use rustc_hash::FxHashMap;

use super::Chooser;
use super::point::{Point, difference, truth};
use super::polytope::{Affine, Interval, Row, range_of};
use crate::simulator::numeric::{Estimate, newton};

/// How often a guess that may fail, at a nonlinear constraint or a whole number, is made again.
const MAX_GUESSES: usize = 500;
/// How many branches of disjunctions are tried.
const MAX_BRANCHES: usize = 20_000;

pub struct Unknown<'a> {
    pub symbol: Symbol,
    pub sort: &'a Sort,
    /// Where Newton's method starts.
    pub guess: f64,
    /// Whether it takes the guess as long as that is allowed.
    pub prefers_guess: bool,
    /// Whether it is chosen only after the others, since it most likely follows from them.
    pub is_dependent: bool,
}

/// A value for each unknown such that all the formulas hold, if the search finds one.
pub fn satisfy(
    formulas: &[Formula],
    unknowns: &[Unknown<'_>],
    known: Point<'_>,
    chooser: &mut Chooser,
) -> Option<Vec<Estimate>> {
    let positions = unknowns.iter().enumerate().map(|(position, unknown)| (unknown.symbol, position)).collect();
    let problem = Problem { unknowns, positions, known };
    let open = formulas.iter().map(|formula| (formula, true)).collect();
    let mut pending = vec![Branch { values: vec![None; unknowns.len()], literals: Vec::new(), open }];
    let mut guesses = MAX_GUESSES;
    for _ in 0..MAX_BRANCHES {
        let mut branch = pending.pop()?;
        if problem.simplify(&mut branch).is_none() {
            continue;
        }
        if let Some(disjunction) = branch.open.pop() {
            let mut options = branch.split(disjunction);
            let first = chooser.index(options.len());
            options.rotate_left(first);
            pending.extend(options.into_iter().rev());
            continue;
        }
        let mut has_guessed = false;
        let mut found = problem.complete(branch.clone(), chooser, false, &mut has_guessed);
        // Half of the remaining guesses are saved for other branches.
        for _ in 0..if has_guessed && found.is_none() { guesses / 2 } else { 0 } {
            guesses -= 1;
            found = chooser.improvise(|chooser| problem.complete(branch.clone(), chooser, true, &mut has_guessed));
            if found.is_some() {
                break;
            }
        }
        if found.is_some() {
            return found;
        }
    }
    None
}

/// A comparison, with a relation that replaces its own.
type Literal<'a> = (&'a Comparison, Relation);

#[derive(Clone)]
struct Branch<'a> {
    values: Vec<Option<Estimate>>,
    literals: Vec<Literal<'a>>,
    /// Formulas, each with the truth value that it must have.
    open: Vec<(&'a Formula, bool)>,
}

impl<'a> Branch<'a> {
    /// Opens conjunctions and negations, so that only disjunctions stay open.
    fn flatten(&mut self) -> Option<()> {
        let mut pending = std::mem::take(&mut self.open);
        while let Some((formula, wanted)) = pending.pop() {
            match (formula, wanted) {
                (Formula::Constant(value), _) => (*value == wanted).then_some(())?,
                (Formula::Not(inner), _) => pending.push((inner, !wanted)),
                (Formula::All(parts), true) | (Formula::Any(parts), false) => {
                    pending.extend(parts.iter().map(|part| (part, wanted)));
                }
                (Formula::Compare(it), true) => self.literals.push((it, it.relation)),
                (Formula::Compare(it), false) if it.relation != Relation::Equal => {
                    self.literals.push((it, it.relation.opposites()[0]));
                }
                _ => self.open.push((formula, wanted)),
            }
        }
        self.literals.reverse();
        Some(())
    }

    fn split(&self, (disjunction, wanted): (&'a Formula, bool)) -> Vec<Self> {
        let with = |add: &dyn Fn(&mut Self)| {
            let mut option = self.clone();
            add(&mut option);
            option
        };
        match disjunction {
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().map(|part| with(&|option| option.open.push((part, wanted)))).collect()
            }
            Formula::Compare(it) => {
                [Relation::Greater, Relation::Less].map(|side| with(&|option| option.literals.push((it, side)))).into()
            }
            _ => Vec::new(),
        }
    }
}

/// The literals that are still undecided.
struct Remainder<'a> {
    /// For each unknown, what the rows that have no other unknown leave of it.
    ranges: Vec<Interval>,
    rows: Vec<Row>,
    nonlinear: Vec<Literal<'a>>,
}

struct Problem<'a> {
    unknowns: &'a [Unknown<'a>],
    positions: FxHashMap<Symbol, usize>,
    known: Point<'a>,
}

impl Problem<'_> {
    fn point(&self, values: &[Option<Estimate>]) -> impl Fn(Symbol) -> Estimate {
        move |symbol| match self.positions.get(&symbol) {
            Some(&position) => values[position].unwrap_or(Estimate::rounded(f64::NAN)),
            None => (self.known)(symbol),
        }
    }

    fn missing_in(&self, literals: &[Literal<'_>], values: &[Option<Estimate>]) -> Vec<usize> {
        let mut missing = Vec::new();
        for side in literals.iter().flat_map(|(comparison, _)| [&comparison.left, &comparison.right]) {
            side.for_each_symbol(&mut |symbol| {
                missing.extend(self.positions.get(&symbol).filter(|&&at| values[at].is_none()))
            });
        }
        missing.sort_unstable();
        missing.dedup();
        missing
    }

    fn simplify(&self, branch: &mut Branch<'_>) -> Option<()> {
        branch.flatten()?;
        if !branch.open.is_empty() {
            self.propagate(branch)?;
            let point = self.point(&branch.values);
            branch.open.retain(|(formula, wanted)| truth(formula, &point) != Some(*wanted));
            branch.open.iter().all(|(formula, _)| truth(formula, &point).is_none()).then_some(())?;
        }
        Some(())
    }

    /// Solves the equations that have one unknown, until none is left. `None` means a contradiction.
    fn propagate<'f>(&self, branch: &mut Branch<'f>) -> Option<Remainder<'f>> {
        loop {
            let ranges = vec![Interval::ALL; self.unknowns.len()];
            let mut rest = Remainder { ranges, rows: Vec::new(), nonlinear: Vec::new() };
            let mut has_progressed = false;
            for literal @ (comparison, relation) in std::mem::take(&mut branch.literals) {
                let values = &branch.values;
                let position = |symbol| self.positions.get(&symbol).copied().filter(|&at| values[at].is_none());
                let form = Affine::of(comparison, &self.point(values), &position);
                let Some(row) = form.map(|form| Row::new(form, relation)) else {
                    (!self.missing_in(&[literal], values).is_empty()).then_some(())?;
                    rest.nonlinear.push(literal);
                    branch.literals.push(literal);
                    continue;
                };
                match row.as_bound() {
                    _ if row.is_false() => return None,
                    _ if row.form.terms.is_empty() => {}
                    Some((unknown, value)) if relation == Relation::Equal => {
                        branch.values[unknown] = Some(self.admit(unknown, value)?);
                        has_progressed = true;
                    }
                    bound => {
                        bound.iter().for_each(|&(unknown, _)| rest.ranges[unknown].restrict(&row));
                        rest.rows.push(row);
                        branch.literals.push(literal);
                    }
                }
            }
            if !has_progressed {
                return Some(rest).filter(|rest| !rest.ranges.iter().any(Interval::is_empty));
            }
        }
    }

    /// The value, if the unknown's sort has it.
    fn admit(&self, unknown: usize, estimate: Estimate) -> Option<Estimate> {
        let sort = self.unknowns[unknown].sort;
        let whole = estimate.value.round();
        if *sort == Sort::Real {
            return estimate.value.is_finite().then_some(estimate);
        }
        let is_in_range = sort.size().is_none_or(|size| (0.0..size as f64).contains(&whole));
        ((estimate.value - whole).abs() <= estimate.noise && is_in_range).then_some(Estimate::rounded(whole))
    }

    /// Gives the remaining unknowns of a conjunction their values.
    fn complete(
        &self,
        mut branch: Branch<'_>,
        chooser: &mut Chooser,
        is_retry: bool,
        has_guessed: &mut bool,
    ) -> Option<Vec<Estimate>> {
        loop {
            let rest = self.propagate(&mut branch)?;
            let missing: Vec<_> = (0..self.unknowns.len()).filter(|&at| branch.values[at].is_none()).collect();
            let rank = |&at: &usize| (self.unknowns[at].is_dependent, !rest.ranges[at].is_bounded());
            let Some(first) = missing.iter().copied().min_by_key(rank) else {
                return branch.values.into_iter().collect();
            };
            *has_guessed |= !rest.nonlinear.is_empty();
            if rest.nonlinear.iter().any(|literal| literal.1 == Relation::Equal) {
                let equations: Vec<_> =
                    branch.literals.iter().copied().filter(|literal| literal.1 == Relation::Equal).collect();
                let solved = self.missing_in(&equations, &branch.values);
                if solved.len() <= equations.len() {
                    let start =
                        |&at: &usize| if is_retry { chooser.within(rest.ranges[at]) } else { self.unknowns[at].guess };
                    let start = solved.iter().map(start).collect();
                    self.solve_system(&equations, &solved, start, &mut branch.values)?;
                    continue;
                }
            }
            let mut is_coupled = vec![false; self.unknowns.len()];
            let shared = rest.rows.iter().filter(|row| row.form.terms.len() > 1).flat_map(|row| &row.form.terms);
            shared.for_each(|term| is_coupled[term.0] = true);
            self.missing_in(&rest.nonlinear, &branch.values).into_iter().for_each(|at| is_coupled[at] = true);
            for at in missing.into_iter().filter(|&at| at == first || !is_coupled[at]) {
                let rows = || rest.rows.iter().filter(|row| is_coupled[row.form.terms[0].0]).cloned().collect();
                let range = if is_coupled[at] { range_of(at, rows())? } else { rest.ranges[at] };
                *has_guessed |= is_coupled[at];
                branch.values[at] = Some(self.choose(at, range, chooser, is_retry)?);
            }
        }
    }

    fn choose(&self, at: usize, mut range: Interval, chooser: &mut Chooser, is_retry: bool) -> Option<Estimate> {
        let unknown = &self.unknowns[at];
        if unknown.prefers_guess && !is_retry && range.contains(unknown.guess) {
            return Some(Estimate::rounded(unknown.guess));
        }
        if *unknown.sort == Sort::Real {
            return Some(Estimate::rounded(chooser.within(range)));
        }
        range = range.whole();
        if let Some(size) = unknown.sort.size() {
            (range.low, range.high) = (range.low.max(0.0), range.high.min(size as f64 - 1.0));
        }
        (!range.is_empty()).then(|| Estimate::rounded((chooser.within(range) - 0.5).ceil() + 0.0))
    }

    /// The equations stay among the literals, so the next propagation checks the outcome.
    fn solve_system(
        &self,
        equations: &[Literal<'_>],
        solved: &[usize],
        mut point: Vec<f64>,
        values: &mut [Option<Estimate>],
    ) -> Option<()> {
        newton(&mut point, equations.len(), &mut |trial, residuals| {
            solved.iter().zip(trial).for_each(|(&at, &value)| values[at] = Some(Estimate::rounded(value)));
            let at = self.point(values);
            residuals
                .iter_mut()
                .zip(equations)
                .for_each(|(residual, literal)| *residual = difference(literal.0, &at).value);
        })?;
        for (&at, value) in solved.iter().zip(point) {
            values[at] = Some(self.admit(at, Estimate::rounded(value))?);
        }
        Some(())
    }
}
