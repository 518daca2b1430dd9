//! What one location demands while time passes.

use std::rc::Rc;

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Relation, Symbol};
use hybrid_core::model::{Kind, Origin, VarId};

use super::graph::Program;
use super::{Compiler, NodeId, Slot, Watched};

const MAX_CASES: usize = 1024;

pub type ConstraintId = usize;

/// One conjunct of an invariant or a flow. Equal conjuncts of different locations are one constraint.
pub struct Constraint {
    pub formula: Formula,
    /// The slots in it that a flow may have to solve for.
    pub unknowns: Vec<Slot>,
    watched: Option<Rc<Watched>>,
    solutions: Vec<(Option<Slot>, Option<Rc<Expression>>)>,
}

impl Constraint {
    pub fn is_equation(&self) -> bool {
        matches!(&self.formula, Formula::Compare(it) if it.relation == Relation::Equal)
    }
}

/// A node, and how to compute it.
pub struct Expression {
    pub root: NodeId,
    pub program: Program,
    pub constant: Option<f64>,
}

/// One way to satisfy a location. Only a disjunction of equations gives a location more than one.
#[derive(Clone)]
pub struct Case {
    /// The first `invariants` are the same in every case, and hold even when no time passes.
    pub constraints: Vec<ConstraintId>,
    pub invariants: usize,
    /// What the state must be like for this case to be worth trying.
    pub premise: Formula,
}

impl<'a> Compiler<'a> {
    pub fn formula(&self, constraint: ConstraintId) -> &Formula {
        &self.constraints[constraint].formula
    }

    /// The invariant, the flow and the place of a location. The component after the last is the network itself.
    pub fn location(&self, component: usize, location: usize) -> (&'a Formula, Formula, &'a Origin) {
        match self.network.components.get(component).map(|component| &component.locations[location]) {
            Some(location) => (&location.invariant, location.flow.clone(), &location.origin),
            None => (&self.network.invariant, Formula::TRUE, &self.network[VarId::TIME].origin),
        }
    }

    /// Whether the location is known to have one way to let time pass, whatever the state.
    pub fn is_plain(&self, component: usize, location: usize) -> bool {
        matches!(self.cases[component][location].as_deref(), Some([Case { premise: Formula::Constant(true), .. }, _]))
    }

    /// The last case is the one in which no time passes.
    pub fn cases(&mut self, component: usize, location: usize) -> Result<Rc<[Case]>, ModelError> {
        if let Some(cases) = &self.cases[component][location] {
            return Ok(cases.clone());
        }
        let (invariant, flow, origin) = self.location(component, location);
        let (mut varying, fixed): (Vec<_>, Vec<_>) = invariant
            .conjuncts()
            .iter()
            .cloned()
            .partition(|part| !matches!(part, Formula::Compare(_)) && self.defines(part));
        varying.push(flow);
        let too_many = || ModelError::new(format!("this flow splits into more than {MAX_CASES} cases")).at(origin);
        let mut alternatives = self.alternatives(&Formula::all(varying), true).ok_or_else(too_many)?;
        let invariants: Vec<_> = fixed.iter().map(|part| self.constraint(part)).collect();
        let has_choice = alternatives.len() > 1;
        alternatives.push(vec![Formula::FALSE]);
        let cases = alternatives.iter().map(|parts| {
            let own: Vec<_> = parts.iter().map(|part| self.constraint(part)).collect();
            let about_state =
                own.iter().map(|&id| &self.constraints[id]).filter(|constraint| !self.defines(&constraint.formula));
            let premise = about_state
                .filter(|constraint| has_choice || constraint.is_equation())
                .map(|constraint| constraint.formula.clone());
            let premise = Formula::all(premise);
            Case { constraints: [&invariants[..], &own].concat(), invariants: invariants.len(), premise }
        });
        let cases: Rc<[Case]> = cases.collect();
        self.cases[component][location] = Some(cases.clone());
        Ok(cases)
    }

    /// Whether the formula limits a rate, or may give the value of an algebraic variable.
    fn defines(&self, formula: &Formula) -> bool {
        formula.any_atom(&mut |atom| {
            let is_equation = atom.as_comparison().is_some_and(|comparison| comparison.relation == Relation::Equal);
            let is_algebraic = |symbol: Symbol| self.network[symbol.variable()].kind == Kind::Algebraic;
            atom.mentions(|symbol| matches!(symbol, Symbol::Rate(_)) || is_equation && is_algebraic(symbol))
        })
    }

    /// The formula, or its negation, as a disjunction of conjunctions. Only parts that define something are opened.
    fn alternatives(&self, formula: &Formula, holds: bool) -> Option<Vec<Vec<Formula>>> {
        let all = match (formula, holds) {
            (Formula::Not(inner), _) => return self.alternatives(inner, !holds),
            (Formula::All(parts), true) | (Formula::Any(parts), false) => {
                let mut products = vec![Vec::new()];
                for part in parts.iter() {
                    match self.alternatives(part, holds)?.as_slice() {
                        [only] => products.iter_mut().for_each(|product| product.extend_from_slice(only)),
                        many if many.len() * products.len() > MAX_CASES => return None,
                        many => {
                            let extend = |start: &Vec<_>| many.iter().map(|rest| [&start[..], rest].concat()).collect();
                            products = products.iter().flat_map::<Vec<_>, _>(extend).collect();
                        }
                    }
                }
                products
            }
            (Formula::All(parts) | Formula::Any(parts), _) if self.defines(formula) => {
                parts.iter().map(|part| self.alternatives(part, holds)).collect::<Option<Vec<_>>>()?.concat()
            }
            _ => vec![if holds { formula.clone() } else { !formula.clone() }.conjuncts().to_vec()],
        };
        (all.len() <= MAX_CASES).then_some(all)
    }

    fn constraint(&mut self, formula: &Formula) -> ConstraintId {
        *self.constraint_ids.entry(formula.clone()).or_insert_with(|| {
            let may_be_unknown = |symbol: &Symbol| {
                let kind = self.network[symbol.variable()].kind;
                let is_free = kind == Kind::Continuous || kind.is_signal() && !matches!(symbol, Symbol::Rate(_));
                is_free && !self.driven[symbol.variable().index()]
            };
            let mut unknowns: Vec<_> = formula.symbols().into_iter().filter(may_be_unknown).map(Slot::of).collect();
            unknowns.sort_unstable();
            unknowns.dedup();
            self.constraints.push(Constraint {
                formula: formula.clone(),
                unknowns,
                watched: None,
                solutions: Vec::new(),
            });
            self.constraints.len() - 1
        })
    }

    pub(super) fn watched(&mut self, id: ConstraintId) -> Rc<Watched> {
        let Constraint { formula, watched, .. } = &mut self.constraints[id];
        watched.get_or_insert_with(|| Rc::new(self.graph.condition(formula).into())).clone()
    }

    /// An equation solved for a slot, if it can be. With no slot, the difference of its sides.
    pub(super) fn solved(&mut self, id: ConstraintId, slot: Option<Slot>) -> Option<Rc<Expression>> {
        let Constraint { formula, solutions, .. } = &mut self.constraints[id];
        if let Some((_, known)) = solutions.iter().find(|(other, _)| *other == slot) {
            return known.clone();
        }
        let Formula::Compare(equation) = formula else { return None };
        let sum = match slot {
            Some(slot) => equation.isolate(slot.symbol()).map(|(_, value)| self.graph.linear(&value)),
            None => Some(self.graph.difference(&equation.left, &equation.right)),
        };
        let solution = sum.map(|sum| {
            let constant = sum.as_constant();
            let root = self.graph.node(sum);
            Rc::new(Expression { root, program: self.graph.program(vec![root]), constant })
        });
        solutions.push((slot, solution.clone()));
        solution
    }
}
