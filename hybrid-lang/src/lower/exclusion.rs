//! Whether conditions exclude each other, whatever values the variables have.

use hybrid_core::Rational;
use hybrid_core::algebra::is_refuted;
use hybrid_core::expr::{Formula, Function, Relation, Symbol, Term};
use hybrid_core::model::{Sort, VarId};

/// Whether no values of these sorts satisfy the formula. Where that cannot be shown, the answer is no.
pub fn is_impossible(formula: &Formula, sorts: &[Sort]) -> bool {
    let ranges = formula.variables().into_iter().filter_map(|id| Some((Term::value(id), sorts[id.index()].size()?)));
    let ranges = ranges.flat_map(|(value, size)| {
        let at_least_zero = value.clone().compare(Relation::AtLeast, Rational::ZERO.into());
        [at_least_zero, value.compare(Relation::Less, Rational::from(size).into())]
    });
    let linear = Unknowns { first: sorts.len(), terms: Vec::new() }.formula(formula);
    let is_whole = |symbol: Symbol| sorts.get(symbol.variable().index()).is_some_and(|sort| *sort != Sort::Real);
    is_refuted(&Formula::all(ranges.chain([linear])), &is_whole)
}

/// Stands a variable of its own in for each distinct term that is not linear.
struct Unknowns {
    first: usize,
    terms: Vec<Term>,
}

impl Unknowns {
    fn formula(&mut self, formula: &Formula) -> Formula {
        formula.map_atoms(&mut |atom| match atom {
            Formula::Compare(sides) => self.term(&sides.left).compare(sides.relation, self.term(&sides.right)),
            _ => atom.clone(),
        })
    }

    fn term(&mut self, term: &Term) -> Term {
        let is_number = |term: &Term| matches!(term, Term::Number(_));
        match term {
            Term::Number(_) | Term::Symbol(_) => term.clone(),
            Term::Negation(inner) => -self.term(inner),
            Term::Sum(terms) => Term::Sum(terms.iter().map(|term| self.term(term)).collect()),
            Term::Product(pair) if pair.iter().any(is_number) => self.term(&pair[0]) * self.term(&pair[1]),
            Term::Quotient(pair) if is_number(&pair[1]) => self.term(&pair[0]) / pair[1].clone(),
            Term::Call(function @ (Function::Abs | Function::Min | Function::Max), arguments) => {
                Term::Call(*function, arguments.iter().map(|term| self.term(term)).collect())
            }
            Term::If(parts) => Term::choose(self.formula(&parts.0), self.term(&parts.1), self.term(&parts.2)),
            Term::Product(_) | Term::Quotient(_) | Term::Call(..) => {
                let position = self.terms.iter().position(|known| known == term).unwrap_or_else(|| {
                    self.terms.push(term.clone());
                    self.terms.len() - 1
                });
                Term::value(VarId::new(self.first + position))
            }
        }
    }
}
