//! A network's formulas, split into conjuncts and numbered, with each distinct one stored once.
//!
//! Generated models repeat a few hundred conjuncts over tens of thousands of edges. Every analysis works on these
//! numbers, and so costs what the distinct parts cost.

use std::ops::Index;
use std::sync::{Arc, OnceLock};

use hybrid_core::expr::{Formula, LinearFormula, Relation, Symbol, Term};
use hybrid_core::model::{Edge, EdgeId, Location, Network, Origin, Update, VarId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionId(pub u32);

/// One conjunct.
pub struct Clause {
    pub formula: Formula,
    /// Sorted, each once.
    pub symbols: Vec<Symbol>,
    /// Where it first appears. A part of the question has no origin.
    pub origin: Option<Origin>,
    linear: OnceLock<Option<LinearFormula>>,
}

impl Clause {
    /// The linear form, if it has one whatever the values of its symbols.
    pub fn linear(&self) -> Option<&LinearFormula> {
        self.linear.get_or_init(|| self.formula.linearize(&|_| None).ok()).as_ref()
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> + Clone {
        self.symbols.iter().map(|symbol| symbol.variable())
    }

    pub fn has_only_values(&self) -> bool {
        self.symbols.iter().all(|symbol| matches!(symbol, Symbol::Value(_)))
    }

    /// The variable and the term, if the clause gives one next value as a term over old values.
    pub fn definition(&self) -> Option<(VarId, &Term)> {
        let Formula::Compare(comparison) = &self.formula else { return None };
        let (Term::Symbol(Symbol::Next(variable)), Relation::Equal) = (&comparison.left, comparison.relation) else {
            return None;
        };
        let reads_next = comparison.right.mentions(|symbol| matches!(symbol, Symbol::Next(_)));
        (!reads_next).then_some((*variable, &comparison.right))
    }
}

/// What an edge tests and does.
pub struct Action {
    pub guard: Vec<ClauseId>,
    pub effect: Vec<ClauseId>,
    pub changed: Vec<VarId>,
}

impl Action {
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> + Clone {
        self.guard.iter().chain(&self.effect).copied()
    }
}

/// One location of one component.
pub struct Site {
    pub invariant: Vec<ClauseId>,
    pub flow: Vec<ClauseId>,
    /// One for each edge.
    pub actions: Vec<ActionId>,
}

#[derive(Default)]
pub struct Catalog {
    pub clauses: Vec<Clause>,
    pub actions: Vec<Action>,
    /// By component, then by location.
    pub sites: Vec<Vec<Site>>,
    /// By component, then by start.
    pub starts: Vec<Vec<Vec<ClauseId>>>,
    pub initial: Vec<ClauseId>,
    pub invariant: Vec<ClauseId>,
    by_content: FxHashMap<Formula, ClauseId>,
}

/// What has been seen, by address. The network outlives this, so no address is used twice.
#[derive(Default)]
struct Seen {
    clauses: FxHashMap<usize, ClauseId>,
    effects: FxHashMap<*const Update, Vec<ClauseId>>,
    actions: FxHashMap<(usize, *const Update), ActionId>,
}

impl Catalog {
    pub fn new(network: &Network) -> Self {
        let mut catalog = Self::default();
        let seen = &mut Seen::default();
        let origin = &network[VarId::TIME].origin;
        catalog.initial = catalog.split(&network.initial, origin, seen);
        catalog.invariant = catalog.split(&network.invariant, origin, seen);
        for component in &network.components {
            let sites = component.locations.iter().map(|location| catalog.site(location, seen)).collect();
            catalog.sites.push(sites);
            let starts =
                component.starts.iter().map(|start| catalog.split(&start.condition, &component.origin, seen)).collect();
            catalog.starts.push(starts);
        }
        catalog
    }

    pub fn add_clause(&mut self, formula: &Formula, origin: Option<&Origin>) -> ClauseId {
        *self.by_content.entry(formula.clone()).or_insert_with(|| {
            let mut symbols = formula.symbols();
            symbols.sort_unstable();
            symbols.dedup();
            self.clauses.push(Clause {
                formula: formula.clone(),
                symbols,
                origin: origin.cloned(),
                linear: OnceLock::new(),
            });
            ClauseId(self.clauses.len() as u32 - 1)
        })
    }

    pub fn action_of(&self, edge: EdgeId) -> ActionId {
        self.sites[edge.component.index()][edge.source.index()].actions[edge.position as usize]
    }

    /// The term that an effect assigns to a variable that it changes.
    pub fn definition(&self, effect: &[ClauseId], variable: VarId) -> Option<&Term> {
        let mut definitions = effect.iter().filter_map(|&clause| self[clause].definition());
        definitions.find(|(defined, _)| *defined == variable).map(|(_, term)| term)
    }

    pub fn all_sites(&self) -> impl Iterator<Item = &Site> + Clone {
        self.sites.iter().flatten()
    }

    /// For each component, the flow of each of its locations.
    pub fn flows(&self) -> impl Iterator<Item = Vec<&[ClauseId]>> {
        self.sites.iter().map(|sites| sites.iter().map(|site| &site.flow[..]).collect())
    }

    fn site(&mut self, location: &Location, seen: &mut Seen) -> Site {
        Site {
            invariant: self.split(&location.invariant, &location.origin, seen),
            flow: self.split(&location.flow, &location.origin, seen),
            actions: location.edges.iter().map(|edge| self.action(edge, seen)).collect(),
        }
    }

    fn action(&mut self, edge: &Edge, seen: &mut Seen) -> ActionId {
        let key = (address(&edge.guard), Arc::as_ptr(&edge.update));
        if let Some(&known) = seen.actions.get(&key) {
            return known;
        }
        if !seen.effects.contains_key(&key.1) {
            let mut effect = self.split(&edge.update.relation, &edge.origin, seen);
            for assignment in &edge.update.assignments {
                let equation = Term::next(assignment.variable).equals(assignment.value.clone());
                effect.push(self.add_clause(&equation, Some(&edge.origin)));
            }
            seen.effects.insert(key.1, effect);
        }
        let guard = self.split(&edge.guard, &edge.origin, seen);
        self.actions.push(Action {
            guard,
            effect: seen.effects[&key.1].clone(),
            changed: edge.update.changed().collect(),
        });
        *seen.actions.entry(key).or_insert(ActionId(self.actions.len() as u32 - 1))
    }

    fn split(&mut self, formula: &Formula, origin: &Origin, seen: &mut Seen) -> Vec<ClauseId> {
        let clause = |part| *seen.clauses.entry(address(part)).or_insert_with(|| self.add_clause(part, Some(origin)));
        formula.conjuncts().iter().map(clause).collect()
    }
}

/// A number that only this formula and its clones have. The low bits of an aligned address are free for a tag.
fn address(formula: &Formula) -> usize {
    match formula {
        Formula::Constant(value) => usize::from(*value),
        Formula::Compare(inner) => Arc::as_ptr(inner).addr(),
        Formula::Not(inner) => Arc::as_ptr(inner).addr() + 1,
        Formula::All(parts) => Arc::as_ptr(parts).addr() + 2,
        Formula::Any(parts) => Arc::as_ptr(parts).addr() + 3,
        Formula::At(..) => std::ptr::from_ref(formula).addr(),
    }
}

impl Index<ClauseId> for Catalog {
    type Output = Clause;

    fn index(&self, id: ClauseId) -> &Clause {
        &self.clauses[id.0 as usize]
    }
}

impl Index<ActionId> for Catalog {
    type Output = Action;

    fn index(&self, id: ActionId) -> &Action {
        &self.actions[id.0 as usize]
    }
}
