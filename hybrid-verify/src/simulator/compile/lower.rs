//! Turns terms into nodes, and formulas into conditions. Constants fold, and each affine part becomes one node.

use hybrid_core::expr::{Formula, Function, Relation, Symbol, Term};
use hybrid_core::model::Kind;

use super::{Condition, Graph, Linear, Node, NodeId, Slot};
use crate::simulator::numeric::{Estimate, ROUNDING};
use crate::simulator::solve::apply;

/// Whole powers up to this become products, which have no trouble with a base of zero.
const MAX_EXPANDED_POWER: f64 = 1024.0;

impl Linear {
    fn number(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    fn of(node: NodeId) -> Self {
        Self { terms: vec![(node, 1.0)], constant: 0.0 }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.terms.iter_mut().for_each(|(_, factor)| *factor = change(*factor));
        self.terms.retain(|&(_, factor)| factor != 0.0);
        self.constant = change(self.constant);
        self
    }

    fn negated(self) -> Self {
        self.map(|factor| -factor)
    }

    fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let add = |a: f64, b: f64| if (a + b).abs() < 0.01 * ROUNDING * a.abs() { 0.0 } else { a + b };
        let mut sum = Self::default();
        for part in parts {
            sum.terms.extend(part.terms);
            sum.constant = add(sum.constant, part.constant);
        }
        sum.terms.sort_by_key(|&(node, _)| node);
        sum.terms.dedup_by(|later, kept| {
            kept.1 = if later.0 == kept.0 { add(kept.1, later.1) } else { kept.1 };
            later.0 == kept.0
        });
        sum.map(|factor| factor)
    }
}

impl Graph {
    pub fn condition(&mut self, formula: &Formula) -> Condition {
        match formula {
            Formula::Constant(value) => Condition::Constant(*value),
            Formula::Compare(it) => {
                let difference = self.difference(&it.left, &it.right);
                self.compare_with_zero(difference, it.relation)
            }
            Formula::At(component, location) => Condition::At(*component, *location),
            Formula::Not(inner) => Condition::Not(Box::new(self.condition(inner))),
            Formula::All(parts) => Condition::All(parts.iter().map(|part| self.condition(part)).collect()),
            Formula::Any(parts) => Condition::Any(parts.iter().map(|part| self.condition(part)).collect()),
        }
    }

    fn compare_with_zero(&mut self, sum: Linear, relation: Relation) -> Condition {
        if let Some(value) = sum.as_constant() {
            return Condition::Constant(value.partial_cmp(&0.0).is_some_and(|order| relation.accepts(order)));
        }
        let (atom, is_mirrored) = self.add_atom(sum);
        Condition::Compare(atom, if is_mirrored { relation.mirrored() } else { relation })
    }

    pub(super) fn difference(&mut self, left: &Term, right: &Term) -> Linear {
        Linear::sum([self.linear(left), self.linear(right).negated()])
    }

    pub(super) fn linear(&mut self, term: &Term) -> Linear {
        match term {
            Term::Number(value) => Linear::number(value.to_f64()),
            Term::Symbol(symbol) => match (symbol, self.kinds[symbol.variable().index()].fixed_rate()) {
                (Symbol::Rate(_), Some(rate)) => Linear::number(rate.to_f64()),
                _ => Linear::of(Slot::of(*symbol).node()),
            },
            Term::Negation(inner) => self.linear(inner).negated(),
            Term::Sum(terms) => Linear::sum(terms.iter().map(|term| self.linear(term))),
            Term::Product(pair) => {
                let left = self.linear(&pair[0]);
                let right = self.linear(&pair[1]);
                self.product(left, right)
            }
            Term::Quotient(pair) => {
                let left = self.linear(&pair[0]);
                let right = self.linear(&pair[1]);
                self.quotient(left, right)
            }
            Term::Call(function, arguments) => self.call(*function, arguments),
            Term::If(parts) => {
                let condition = self.condition(&parts.0);
                let then = self.linear(&parts.1);
                let otherwise = self.linear(&parts.2);
                self.select(condition, then, otherwise)
            }
        }
    }

    pub(super) fn node(&mut self, sum: Linear) -> NodeId {
        match (sum.terms.as_slice(), sum.constant) {
            (&[(node, 1.0)], 0.0) => node,
            _ => self.add(Node::Linear(sum)),
        }
    }

    /// Splits off a constant factor, so that `2 * x * y` and `x * 3 * y` share a product.
    fn factor_out(&mut self, sum: Linear) -> (NodeId, f64) {
        match (sum.terms.as_slice(), sum.constant) {
            (&[term], 0.0) => term,
            _ => (self.node(sum), 1.0),
        }
    }

    fn product(&mut self, left: Linear, right: Linear) -> Linear {
        match (left.as_constant(), right.as_constant()) {
            (Some(factor), _) => right.map(|value| value * factor),
            (_, Some(factor)) => left.map(|value| value * factor),
            _ => {
                let (a, a_factor) = self.factor_out(left);
                let (b, b_factor) = self.factor_out(right);
                Linear::of(self.add(Node::Product(a.min(b), a.max(b)))).map(|value| value * a_factor * b_factor)
            }
        }
    }

    fn quotient(&mut self, dividend: Linear, divisor: Linear) -> Linear {
        if let Some(divisor) = divisor.as_constant() {
            return dividend.map(|value| value / divisor);
        }
        let node = Node::Quotient(self.node(dividend), self.node(divisor));
        Linear::of(self.add(node))
    }

    fn select(&mut self, condition: Condition, then: Linear, otherwise: Linear) -> Linear {
        if let Condition::Constant(value) = condition {
            return if value { then } else { otherwise };
        }
        let node = Node::Select(self.add_switch(condition), self.node(then), self.node(otherwise));
        Linear::of(self.add(node))
    }

    fn larger(&mut self, a: Linear, b: Linear) -> Linear {
        let condition = self.compare_with_zero(Linear::sum([a.clone(), b.clone().negated()]), Relation::AtLeast);
        self.select(condition, a, b)
    }

    fn unary(&mut self, operation: fn(NodeId) -> Node, operand: Linear) -> NodeId {
        let operand = self.node(operand);
        self.add(operation(operand))
    }

    fn call(&mut self, function: Function, arguments: &[Term]) -> Linear {
        let mut operand = |index| arguments.get(index).map_or_else(Linear::default, |term| self.linear(term));
        let a = operand(0);
        let b = operand(1);
        if let (Some(a), Some(b), false) = (a.as_constant(), b.as_constant(), matches!(function, Function::Extern(_))) {
            return Linear::number(apply(function, Estimate::rounded(a), Estimate::rounded(b)).value);
        }
        match function {
            Function::Sin => Linear::of(self.unary(Node::Sine, a)),
            Function::Cos => Linear::of(self.unary(Node::Sine, a) + 1),
            Function::Tan => {
                let sine = self.unary(Node::Sine, a);
                self.quotient(Linear::of(sine), Linear::of(sine + 1))
            }
            Function::Exp => Linear::of(self.unary(Node::Exp, a)),
            Function::Ln => Linear::of(self.unary(Node::Ln, a)),
            Function::Sqrt => Linear::of(self.unary(Node::Sqrt, a)),
            Function::Abs => self.larger(a.clone(), a.negated()),
            Function::Max => self.larger(a, b),
            Function::Min => self.larger(a.negated(), b.negated()).negated(),
            Function::Pow => self.power(a, b),
            Function::Extern(call) => {
                let operands: Vec<_> = arguments.iter().map(|term| self.linear(term)).collect();
                let node = Node::Extern(call, operands.into_iter().map(|sum| self.node(sum)).collect());
                Linear::of(self.add(node))
            }
            Function::Remainder => {
                let quotient = self.quotient(a.clone(), b.clone());
                let whole = Linear::of(self.unary(Node::Whole, quotient));
                Linear::sum([a, self.product(b, whole).negated()])
            }
        }
    }

    fn power(&mut self, base: Linear, exponent: Linear) -> Linear {
        match exponent.as_constant() {
            Some(0.5) => return Linear::of(self.unary(Node::Sqrt, base)),
            Some(count) if count.fract() == 0.0 && count.abs() <= MAX_EXPANDED_POWER => {
                let power = self.whole_power(base, count.abs() as u32);
                return if count < 0.0 { self.quotient(Linear::number(1.0), power) } else { power };
            }
            _ => {}
        }
        let reads = self.program(exponent.terms.iter().map(|&(node, _)| node).collect()).reads;
        if reads.iter().all(|slot| matches!(self.kinds[slot.variable()], Kind::Discrete | Kind::Parameter)) {
            let node = Node::Power(self.node(base), self.node(exponent));
            return Linear::of(self.add(node));
        }
        let logarithm = Linear::of(self.unary(Node::Ln, base));
        let product = self.product(exponent, logarithm);
        Linear::of(self.unary(Node::Exp, product))
    }

    fn whole_power(&mut self, base: Linear, count: u32) -> Linear {
        if count == 0 {
            return Linear::number(1.0);
        }
        let half = self.whole_power(base.clone(), count / 2);
        let square = self.product(half.clone(), half);
        if count % 2 == 1 { self.product(square, base) } else { square }
    }
}
