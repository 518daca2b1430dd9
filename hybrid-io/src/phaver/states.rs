//! Sets of states, such as `cs~cs~$ & x <= 1, $~open & true`.

use hybrid_core::expr::Formula;
use hybrid_core::model::{Component, ComponentId, LocationId};
use rustc_hash::FxHashMap;

use super::Result;
use super::expression::{Expressions, Scope};
use super::pattern::Pattern;
use super::tokens::Tokens;
use crate::source::lexical::Token;
use crate::source::{Budget, Cost, Span, limits};

/// A formula over locations and values. Its parts are shared, but engines walk it as a tree, so the tree's measures
/// are kept within the limits.
#[derive(Clone, PartialEq)]
pub struct States {
    pub formula: Formula,
    size: usize,
    depth: usize,
}

impl States {
    /// For a formula that was written out in full, and so is no larger than its text.
    pub fn new(formula: Formula) -> Self {
        Self { size: leaves(&formula), depth: 0, formula }
    }

    /// Reads a comma-separated list, each item a pattern, a condition, or `pattern & condition`.
    pub fn read(tokens: &mut Tokens<'_>, scope: Scope<'_>, components: &[&Component]) -> Result<Self> {
        let first = tokens.span();
        let mut expressions = Expressions::new(scope);
        let by_name = locations_by_name(components);
        tokens.spend(Cost::steps(8).times(by_name.len() + components.len()))?;
        let mut items = Vec::new();
        loop {
            let mut parts = Vec::new();
            if starts_with_pattern(tokens) {
                let pattern = Pattern::read(tokens)?;
                parts.push(match by_name.get(pattern.text()) {
                    Some(&location) => Self::new(Formula::At(ComponentId::new(0), location)),
                    None => pattern.states(components)?,
                });
            }
            if parts.is_empty() || tokens.eat("&") || tokens.eat("&&") {
                parts.push(Self::new(expressions.condition(tokens)?));
            }
            tokens.spend(Cost::NODE.times(2))?;
            items.push(Self::all(parts, tokens.since(first), tokens.budget)?);
            if !tokens.eat(",") {
                return Self::any(items, tokens.since(first), tokens.budget);
            }
        }
    }

    pub fn all(parts: Vec<Self>, cause: Span<'_>, budget: &Budget) -> Result<Self> {
        Self::connect(parts, true, cause, budget)
    }

    pub fn any(parts: Vec<Self>, cause: Span<'_>, budget: &Budget) -> Result<Self> {
        Self::connect(parts, false, cause, budget)
    }

    /// Of a copy of it, as a part of another set.
    pub fn cost(&self) -> Cost {
        Cost::REFERENCE.times(self.size)
    }

    pub fn complement(&self) -> Self {
        Self { formula: !self.formula.clone(), size: self.size, depth: self.depth + 1 }
    }

    fn connect(mut parts: Vec<Self>, is_conjunction: bool, cause: Span<'_>, budget: &Budget) -> Result<Self> {
        let size = parts.iter().map(|part| part.size).sum();
        budget.spend(Cost::steps(4).times(size), |message| cause.error(message))?;
        parts.retain(|part| part.formula != Formula::Constant(is_conjunction));
        parts.dedup();
        if parts.len() == 1 {
            return Ok(parts.swap_remove(0));
        }
        let is_flattened =
            |part: &Self| matches!((&part.formula, is_conjunction), (Formula::All(_), true) | (Formula::Any(_), false));
        let depth = parts.iter().map(|part| part.depth + usize::from(!is_flattened(part))).max().unwrap_or(0);
        let size = parts.iter().fold(0, |size: usize, part| size.saturating_add(part.size));
        if size > limits::SET_SIZE {
            return Err(cause.error(format!("written out, this set has more than {} parts", limits::SET_SIZE)));
        }
        if depth > limits::NESTING {
            return Err(cause.error(format!("written out, this set nests more than {} deep", limits::NESTING)));
        }
        let formulas = parts.into_iter().map(|part| part.formula);
        let formula = if is_conjunction { Formula::all(formulas) } else { Formula::any(formulas) };
        Ok(Self { formula, size, depth })
    }
}

/// A long list may name each location of one large automaton, and matching each name against all would be quadratic.
fn locations_by_name<'c>(components: &[&'c Component]) -> FxHashMap<&'c str, LocationId> {
    let &[only] = components else { return FxHashMap::default() };
    only.location_ids().map(|id| (only[id].name.as_str(), id)).collect()
}

/// A variable is always followed by an operator, so a word that stands alone is a pattern.
fn starts_with_pattern(tokens: &Tokens<'_>) -> bool {
    tokens.peek() == Token::Word
        && matches!(tokens.second(), "&" | "&&" | "," | "}" | "")
        && !matches!(tokens.text(), "true" | "false")
}

fn leaves(formula: &Formula) -> usize {
    let mut count = 0;
    formula.for_each_atom(&mut |_| count += 1);
    count
}
