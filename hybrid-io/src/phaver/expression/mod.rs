//! Conditions, and the linear expressions that they compare.

mod arithmetic;

use std::collections::hash_map::Entry;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, LinearForm, Relation, Symbol};
use hybrid_core::model::VarId;
use rustc_hash::FxHashMap;

use super::Result;
use super::tokens::Tokens;
use crate::source::lexical::Token;
use crate::source::{Cost, Diagnostic, Span, limits};
use crate::term::to_term;

/// The values of the names defined with `:=`.
pub type Constants = FxHashMap<String, Rational>;

/// Reads the rest of `at(location)`, after the opening parenthesis.
pub type LocationReader<'s> = &'s dyn Fn(&mut Tokens<'_>) -> Result<Formula>;

/// How `a | b & c` groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    /// As in PHAVerLite: `(a | b) & c`.
    LeftToRight,
    /// For text that PHAVerLite never reads: `a | (b & c)`.
    AndFirst,
}

/// What the names in an expression stand for.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    pub constants: &'s Constants,
    pub variables: &'s FxHashMap<&'s str, VarId>,
    /// What `x'` means, where it is allowed.
    pub primed: Option<fn(VarId) -> Symbol>,
    pub locations: Option<LocationReader<'s>>,
    pub precedence: Precedence,
}

impl<'s> Scope<'s> {
    pub fn new(constants: &'s Constants, variables: &'s FxHashMap<&'s str, VarId>) -> Self {
        Self { constants, variables, primed: None, locations: None, precedence: Precedence::LeftToRight }
    }
}

/// A parenthesis can open either kind, so the two are told apart only after parsing.
enum Value {
    Number(LinearForm),
    Truth(Formula),
}

/// Reads expressions in one scope. Equal text gives the same shared formula, and is mostly not even lexed again.
pub struct Expressions<'a, 's> {
    scope: Scope<'s>,
    /// Keyed by the text from a formula's first token up to the token that follows it.
    known: FxHashMap<&'a str, Formula>,
    /// Likewise, but only for formulas that can be an operand of `&`.
    known_operands: FxHashMap<&'a str, Formula>,
    depth: usize,
    /// How often the present condition has had `&` after `|`. Each puts all before it one level deeper.
    regroupings: usize,
}

impl<'a, 's> Expressions<'a, 's> {
    pub fn new(scope: Scope<'s>) -> Self {
        Self { scope, known: FxHashMap::default(), known_operands: FxHashMap::default(), depth: 0, regroupings: 0 }
    }

    pub fn condition(&mut self, tokens: &mut Tokens<'a>) -> Result<Formula> {
        let first = tokens.span();
        let rest = tokens.rest();
        self.regroupings = 0;
        let formula = truth(self.connected(tokens)?, tokens.since(first))?;
        remember(&mut self.known, &rest[..tokens.span().start - first.start], formula, tokens)
    }

    /// A condition that is likely to be followed by a closing word or mark after `length` bytes.
    pub fn condition_of_length(&mut self, tokens: &mut Tokens<'a>, length: Option<usize>) -> Result<Formula> {
        recall(&self.known, tokens, length).map_or_else(|| self.condition(tokens), Ok)
    }

    pub fn linear(&mut self, tokens: &mut Tokens<'a>) -> Result<LinearForm> {
        let first = tokens.span();
        number(self.connected(tokens)?, tokens.since(first))
    }

    /// Operands with `&` and `|` between them. PHAVerLite has no `&&` or `||`, so those bind as they do in C.
    fn connected(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        const SHORT: usize = 1_000;
        let mut alternatives = Vec::new();
        let mut conjuncts = Vec::new();
        let mut previous = "";
        let mut is_mixed = false;
        loop {
            let first = tokens.span();
            let value = self.operand(tokens)?;
            let operator = tokens.text();
            let continues = matches!(operator, "&" | "&&" | "|" | "||");
            if previous.is_empty() && !continues {
                return Ok(value);
            }
            conjuncts.push(truth(value, tokens.since(first))?);
            // The list is copied several times, which matters only if it is long.
            tokens.spend(if alternatives.len() + conjuncts.len() > SHORT { Cost::NODE } else { Cost::REFERENCE })?;

            let is_mix = matches!((previous, operator), ("&", "|") | ("|", "&"))
                && self.scope.precedence == Precedence::LeftToRight;
            if is_mix && !std::mem::replace(&mut is_mixed, true) {
                let cause = "`&` and `|` are mixed without parentheses, and are read from left to right as in \
                    PHAVerLite: `a | b & c` is `(a | b) & c`";
                tokens.lexicon.warnings.add(tokens.span(), cause);
            }
            if is_mix && operator == "&" {
                self.regroupings += 1;
                if self.regroupings > limits::NESTING {
                    return Err(too_deep(tokens));
                }
                alternatives.push(Formula::all(conjuncts.drain(..)));
                conjuncts.push(Formula::any(alternatives.drain(..)));
            } else if !continues && alternatives.is_empty() {
                return Ok(Value::Truth(Formula::all(conjuncts)));
            } else if !operator.starts_with('&') {
                alternatives.push(Formula::all(conjuncts.drain(..)));
            }
            if !continues {
                return Ok(Value::Truth(Formula::any(alternatives)));
            }
            previous = tokens.take().text();
        }
    }

    fn operand(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        /// Looking further ahead for each operand could take quadratic time.
        const LOOKAHEAD: usize = 256;
        let first = tokens.span();
        let rest = tokens.rest();
        let length = memchr::memchr3(b'&', b'|', b'}', &rest.as_bytes()[..rest.len().min(LOOKAHEAD)]);
        if let Some(formula) = recall(&self.known_operands, tokens, length) {
            return Ok(Value::Truth(formula));
        }
        let value = if tokens.eat("!") {
            Value::Truth(!truth(self.nested(tokens, Self::operand)?, tokens.since(first))?)
        } else {
            self.comparisons(tokens)?
        };
        let Value::Truth(formula) = value else { return Ok(value) };
        let text = &rest[..tokens.span().start - first.start];
        remember(&mut self.known_operands, text, formula, tokens).map(Value::Truth)
    }

    /// A chain such as `0 <= x < 1`, or a sum alone.
    fn comparisons(&mut self, tokens: &mut Tokens<'a>) -> Result<Value> {
        let first = tokens.span();
        let value = self.sum(tokens)?;
        if relation(tokens)?.is_none() {
            return Ok(value);
        }
        let mut left = to_term(&number(value, tokens.since(first))?);
        let mut links = Vec::new();
        while let Some(relation) = relation(tokens)? {
            let is_negated = tokens.take().text() == "!=";
            let first = tokens.span();
            let right = to_term(&number(self.sum(tokens)?, tokens.since(first))?);
            tokens.spend(Cost::NODE)?;
            let link = left.compare(relation, right.clone());
            links.push(if is_negated { !link } else { link });
            left = right;
        }
        Ok(Value::Truth(Formula::all(links)))
    }

    fn nested(
        &mut self,
        tokens: &mut Tokens<'a>,
        inner: fn(&mut Self, &mut Tokens<'a>) -> Result<Value>,
    ) -> Result<Value> {
        if self.depth == limits::NESTING {
            return Err(too_deep(tokens));
        }
        self.depth += 1;
        let value = inner(self, tokens);
        self.depth -= 1;
        value
    }
}

fn too_deep(tokens: &Tokens<'_>) -> Diagnostic {
    tokens.span().error(format!("the expression nests more than {} deep", limits::NESTING))
}

/// The formula that this text has stood for before, or else the new one.
fn remember<'a>(
    known: &mut FxHashMap<&'a str, Formula>,
    text: &'a str,
    formula: Formula,
    tokens: &Tokens<'_>,
) -> Result<Formula> {
    match known.entry(text) {
        Entry::Occupied(entry) => Ok(entry.get().clone()),
        Entry::Vacant(entry) => {
            // Each level of parentheses keeps its own copy of a flattened list.
            let width = if let Formula::All(parts) | Formula::Any(parts) = &formula { parts.len() } else { 0 };
            tokens.spend(Cost::NODE + Cost::REFERENCE.times(width)).map(|()| entry.insert(formula).clone())
        }
    }
}

/// Passes over the next `length` bytes if the same text has been read before.
pub fn recall<T: Clone>(known: &FxHashMap<&str, T>, tokens: &mut Tokens<'_>, length: Option<usize>) -> Option<T> {
    let text = &tokens.rest()[..length?];
    let found = known.get(text)?.clone();
    tokens.skip(text.len());
    Some(found)
}

fn relation(tokens: &Tokens<'_>) -> Result<Option<Relation>> {
    Ok(Some(match tokens.text() {
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        "==" | "!=" => Relation::Equal,
        ">=" => Relation::AtLeast,
        ">" => Relation::Greater,
        "=" | ":=" => {
            let help = "equality is written `==`, and a reset `x' == 0`";
            return Err(tokens.unexpected("a comparison").with_help(help));
        }
        // Most likely a sign such as `≤`, or a fault that is better reported as itself.
        text if tokens.peek() == Token::Faulty || tokens.peek() == Token::Symbol && !text.is_ascii() => {
            return Err(tokens.unexpected("a comparison"));
        }
        _ => return Ok(None),
    }))
}

fn truth(value: Value, span: Span<'_>) -> Result<Formula> {
    match value {
        Value::Truth(formula) => Ok(formula),
        Value::Number(_) => Err(span.error("expected a condition, but this is compared with nothing")),
    }
}

fn number(value: Value, span: Span<'_>) -> Result<LinearForm> {
    match value {
        Value::Number(form) => Ok(form),
        Value::Truth(_) => Err(span.error("expected a number, found a condition")),
    }
}
