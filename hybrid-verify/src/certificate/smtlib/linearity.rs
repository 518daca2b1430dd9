//! Finds where an expression bends as the state moves during a delay.

use hybrid_core::expr::{Formula, Function, NotExact, Symbol, Term};
use hybrid_core::model::{Kind, Network};

/// Whether a delay can change the term.
pub fn moves(network: &Network, term: &Term) -> bool {
    let mut moves = false;
    term.for_each_symbol(&mut |symbol| moves |= symbol_moves(network, symbol));
    moves
}

fn symbol_moves(network: &Network, symbol: Symbol) -> bool {
    let kind = network[symbol.variable()].kind;
    match symbol {
        Symbol::Rate(_) => kind.fixed_rate().is_none(),
        Symbol::Value(_) | Symbol::Next(_) => !matches!(kind, Kind::Discrete | Kind::Parameter),
    }
}

/// Some moving terms. Where none of them changes its sign, all are linear in the moving symbols, and the formula
/// keeps its truth value.
pub fn switches(network: &Network, formula: &Formula) -> Result<Vec<Term>, NotExact> {
    let mut switches = Switches { network, found: Vec::new() };
    switches.of_formula(formula)?;
    Ok(switches.found)
}

struct Switches<'a> {
    network: &'a Network,
    found: Vec<Term>,
}

impl Switches<'_> {
    fn of_formula(&mut self, formula: &Formula) -> Result<(), NotExact> {
        match formula {
            Formula::Constant(_) | Formula::At(..) => Ok(()),
            Formula::Compare(test) => self.add(test.left.clone() - test.right.clone()),
            Formula::Not(inner) => self.of_formula(inner),
            Formula::All(parts) | Formula::Any(parts) => parts.iter().try_for_each(|part| self.of_formula(part)),
        }
    }

    fn add(&mut self, switch: Term) -> Result<(), NotExact> {
        self.of_term(&switch)?;
        self.found.extend(Some(switch).filter(|term| moves(self.network, term)));
        Ok(())
    }

    fn of_term(&mut self, term: &Term) -> Result<(), NotExact> {
        let moves = |term: &Term| moves(self.network, term);
        match term {
            Term::Number(_) | Term::Symbol(_) => Ok(()),
            Term::Negation(inner) => self.of_term(inner),
            Term::Sum(terms) => terms.iter().try_for_each(|term| self.of_term(term)),
            Term::Product(pair) if pair.iter().all(moves) => Err(NotExact::Nonlinear),
            Term::Quotient(pair) if moves(&pair[1]) => Err(NotExact::Nonlinear),
            Term::Product(pair) | Term::Quotient(pair) => pair.iter().try_for_each(|term| self.of_term(term)),
            Term::Call(function, arguments) => match (function, &arguments[..]) {
                _ if !moves(term) => Ok(()),
                (Function::Abs, [inner]) => self.add(inner.clone()),
                (Function::Min | Function::Max, [a, b]) => self.add(a.clone() - b.clone()),
                _ => Err(NotExact::Call(*function)),
            },
            Term::If(parts) => {
                self.of_formula(&parts.0)?;
                self.of_term(&parts.1)?;
                self.of_term(&parts.2)
            }
        }
    }
}
