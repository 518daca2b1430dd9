//! Solves a conjunction for its unknowns: starts for values, flows for rates, and jumps for next values.

use std::collections::{BTreeMap, BTreeSet};

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::expr::{Comparison, Formula, NoValues, Relation, Symbol, Term};
use hybrid_core::model::{Network, Sort};

use super::terms::conjuncts;

const MOST_CASES: usize = 4096;

/// An equivalent of the conjunction: each unknown is defined or free in a range, and `rest` holds.
#[derive(Clone, Default)]
pub struct Resolved {
    /// They mention no defined symbol.
    pub definitions: BTreeMap<Symbol, Term>,
    pub free: BTreeMap<Symbol, Range>,
    pub rest: Vec<Formula>,
}

impl Resolved {
    /// `None` if the conjunction is plainly false.
    pub fn new(parts: &[Formula], unknowns: &[Symbol]) -> Option<Self> {
        let mut resolved =
            Self { free: unknowns.iter().map(|&symbol| (symbol, Range::default())).collect(), ..Self::default() };
        let mut used = BTreeSet::new();
        let mut pending = parts.to_vec();
        loop {
            let count = resolved.definitions.len();
            for part in std::mem::take(&mut pending) {
                for part in conjuncts(&resolved.apply(&part))? {
                    let part = resolved.apply(&part);
                    match resolved.equation(&part) {
                        Some((symbol, value)) => resolved.define(symbol, value, &mut used),
                        None => pending.push(part),
                    }
                }
            }
            if resolved.definitions.len() == count {
                break;
            }
        }
        pending.retain(|part| !resolved.restrict(part));
        if resolved.free.values().any(Range::is_empty) {
            return None;
        }
        let fixed: Vec<_> =
            resolved.free.iter().filter_map(|(&symbol, range)| Some((symbol, range.only()?.clone()))).collect();
        fixed.into_iter().for_each(|(symbol, value)| resolved.define(symbol, value.into(), &mut used));
        resolved.rest = conjuncts(&resolved.apply(&Formula::all(pending)))?;
        Some(resolved)
    }

    /// The same by cases, in each of which every unknown that is not real is a constant, and no disjunction speaks of
    /// a free unknown. The error says why there are too many.
    pub fn by_cases(network: &Network, parts: &[Formula], unknowns: &[Symbol]) -> Result<Vec<Self>, String> {
        let mut cases = Vec::new();
        let mut pending = vec![parts.to_vec()];
        let mut count = 0;
        while let Some(parts) = pending.pop() {
            count += 1;
            if count > MOST_CASES {
                return Err("it splits into too many cases".into());
            }
            let Some(resolved) = Self::new(&parts, unknowns) else { continue };
            let is_open = |part: &&Formula| {
                matches!(part, Formula::Any(_)) && part.mentions(|symbol| resolved.free.contains_key(&symbol))
            };
            let sort = |symbol: Symbol| &network[symbol.variable()].sort;
            let unsettled =
                unknowns.iter().find(|&&symbol| *sort(symbol) != Sort::Real && resolved.constant(symbol).is_none());
            let options = match (resolved.rest.iter().find(is_open), unsettled) {
                (Some(open @ Formula::Any(options)), _) => {
                    let others = resolved.without(open);
                    pending.extend(
                        options.iter().rev().map(|option| [&others[..], std::slice::from_ref(option)].concat()),
                    );
                    continue;
                }
                (_, Some(&symbol)) => {
                    let all = sort(symbol).size().map(|size| (0..size).map(Rational::from).collect());
                    let values: Option<Vec<Rational>> =
                        all.or_else(|| resolved.free.get(&symbol)?.whole_numbers(MOST_CASES));
                    let name = &network[symbol.variable()].name;
                    let values = values.ok_or_else(|| format!("`{name}` can take too many whole values"))?;
                    values.into_iter().rev().map(move |value| Term::Symbol(symbol).equals(value.into()))
                }
                _ => {
                    let fits =
                        |&symbol: &Symbol| resolved.constant(symbol).is_none_or(|value| sort(symbol).admits(&value));
                    cases.extend(unknowns.iter().all(fits).then_some(resolved));
                    continue;
                }
            };
            pending.extend(options.map(|option| [&[option], &parts[..]].concat()));
        }
        Ok(cases)
    }

    pub fn value(&self, symbol: Symbol) -> Term {
        self.definitions.get(&symbol).cloned().unwrap_or(Term::Symbol(symbol))
    }

    pub fn constant(&self, symbol: Symbol) -> Option<Rational> {
        self.definitions.get(&symbol)?.evaluate(&NoValues).ok()
    }

    /// The formula with the definitions put in.
    pub fn apply(&self, formula: &Formula) -> Formula {
        match formula.mentions(|symbol| self.definitions.contains_key(&symbol)) {
            true => formula.substitute(&|symbol| self.value(symbol)),
            false => formula.clone(),
        }
    }

    /// Takes from the rest a lower and an upper bound of a free unknown that are free of unknowns, with the ends of
    /// its range standing in for missing ones.
    pub fn take_moving_bounds(&mut self, symbol: Symbol) -> Option<(Term, Term)> {
        let range = self.free.get(&symbol).filter(|range| !range.is_bounded())?;
        let mut ends = [None, None];
        let mut rest = Vec::new();
        for part in &self.rest {
            let is_alone = !part.mentions(|other| other != symbol && self.free.contains_key(&other));
            let bound = if let Formula::Compare(it) = part { it.bound_on(symbol).filter(|_| is_alone) } else { None };
            match bound {
                Some((relation, value)) if relation != Relation::Equal => {
                    let end = &mut ends[usize::from(relation.bounds_above())];
                    if end.is_some() || relation.is_strict() {
                        rest.push(part.clone());
                    }
                    end.get_or_insert(value);
                }
                _ => rest.push(part.clone()),
            }
        }
        let [low, high] = ends;
        let low = low.or_else(|| Some(range.low.as_ref()?.value.clone().into()))?;
        let high = high.or_else(|| Some(range.high.as_ref()?.value.clone().into()))?;
        rest.extend(range.constraints(symbol).chain([low.clone().compare(Relation::AtMost, high.clone())]));
        self.rest = rest;
        Some((low, high))
    }

    /// The whole conjunction, but for one part of the rest.
    fn without(&self, part: &Formula) -> Vec<Formula> {
        let definitions = self.definitions.iter().map(|(&symbol, value)| Term::Symbol(symbol).equals(value.clone()));
        let ranges = self.free.iter().flat_map(|(&symbol, range)| range.constraints(symbol));
        definitions.chain(ranges).chain(self.rest.iter().filter(|other| *other != part).cloned()).collect()
    }

    /// A free unknown that the formula defines. One that stands alone on a side is preferred.
    fn equation(&self, formula: &Formula) -> Option<(Symbol, Term)> {
        let Formula::Compare(comparison) = formula else { return None };
        let Comparison { left, relation: Relation::Equal, right } = &**comparison else { return None };
        let mut candidates: Vec<Symbol> = [left, right]
            .iter()
            .filter_map(|side| if let Term::Symbol(it) = side { Some(*it) } else { None })
            .collect();
        formula.for_each_symbol(&mut |symbol| candidates.push(symbol));
        let mut unknowns = candidates.into_iter().filter(|symbol| self.free.contains_key(symbol));
        unknowns.find_map(|symbol| Some((symbol, comparison.bound_on(symbol)?.1)))
    }

    /// `used` holds the free unknowns that definitions mention.
    fn define(&mut self, symbol: Symbol, value: Term, used: &mut BTreeSet<Symbol>) {
        self.free.remove(&symbol);
        if used.remove(&symbol) {
            let replace = |other| if other == symbol { value.clone() } else { Term::Symbol(other) };
            self.definitions.values_mut().for_each(|term| *term = term.substitute(&replace));
        }
        value.for_each_symbol(&mut |other| used.extend(self.free.contains_key(&other).then_some(other)));
        self.definitions.insert(symbol, value);
    }

    /// Narrows a range, if the formula is a constant bound on one free unknown.
    fn restrict(&mut self, formula: &Formula) -> bool {
        let Formula::Compare(comparison) = formula else { return false };
        let Some(difference) = comparison.difference().as_linear() else { return false };
        let [(symbol, factor)] = difference.terms() else { return false };
        let (Some(range), Some(value)) = (self.free.get_mut(symbol), (-difference.constant()).checked_div(factor))
        else {
            return false;
        };
        range.restrict(comparison.relation.divided_by(factor), value);
        true
    }
}
