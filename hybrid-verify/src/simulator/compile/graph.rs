//! Every expression of a model, as one graph of operations with equal parts shared.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hybrid_core::expr::{RustCall, Symbol};
use hybrid_core::model::{Kind, Network, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Condition;

/// A position in [`Graph::nodes`]. Operands come before their users.
pub type NodeId = usize;
/// A position in [`Graph::atoms`].
pub type AtomId = usize;
/// A position in [`Graph::switches`].
pub type SwitchId = usize;

/// A variable's value or its rate. The slots are the graph's leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(NodeId);

impl Slot {
    pub fn value(variable: usize) -> Self {
        Self(2 * variable)
    }

    pub fn rate(variable: usize) -> Self {
        Self(2 * variable + 1)
    }

    pub fn of(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Rate(variable) => Self::rate(variable.index()),
            Symbol::Value(variable) | Symbol::Next(variable) => Self::value(variable.index()),
        }
    }

    pub fn symbol(self) -> Symbol {
        let variable = VarId::new(self.variable());
        if self.is_rate() { Symbol::Rate(variable) } else { Symbol::Value(variable) }
    }

    pub fn variable(self) -> usize {
        self.0 / 2
    }

    pub fn is_rate(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn node(self) -> NodeId {
        self.0
    }
}

/// A constant plus multiples of nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    pub terms: Vec<(NodeId, f64)>,
    pub constant: f64,
}

impl Eq for Linear {}

impl Hash for Linear {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms.iter().for_each(|(node, factor)| (node, factor.to_bits()).hash(state));
        // Adding zero turns -0 into 0, which it equals.
        (self.constant + 0.0).to_bits().hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A slot, or the cosine that the `Sine` just before it computes.
    Given,
    Linear(Linear),
    Product(NodeId, NodeId),
    Quotient(NodeId, NodeId),
    Sine(NodeId),
    Exp(NodeId),
    Ln(NodeId),
    Sqrt(NodeId),
    /// The exponent changes only in jumps.
    Power(NodeId, NodeId),
    /// The operand rounded toward zero.
    Whole(NodeId),
    /// The first operand while the switch is on, and else the second. A switch stays put during a step.
    Select(SwitchId, NodeId, NodeId),
    /// A Rust function. It has values but no series, so what depends on it is sampled.
    Extern(RustCall, Box<[NodeId]>),
}

impl Node {
    pub fn for_each_operand(&self, visit: impl FnMut(NodeId)) {
        match *self {
            Self::Given => {}
            Self::Extern(_, ref operands) => operands.iter().copied().for_each(visit),
            Self::Linear(ref sum) => sum.terms.iter().map(|&(term, _)| term).for_each(visit),
            Self::Sine(a) | Self::Exp(a) | Self::Ln(a) | Self::Sqrt(a) | Self::Whole(a) => {
                [a].into_iter().for_each(visit)
            }
            Self::Product(a, b) | Self::Quotient(a, b) | Self::Power(a, b) | Self::Select(_, a, b) => {
                [a, b].into_iter().for_each(visit)
            }
        }
    }
}

/// What it takes to compute some nodes.
#[derive(Debug, Default)]
pub struct Program {
    /// Operands first.
    pub nodes: Vec<NodeId>,
    pub reads: Vec<Slot>,
    pub switches: Vec<SwitchId>,
    /// Whether it has a [`Node::Whole`].
    pub has_breaks: bool,
    /// Whether it has a [`Node::Extern`].
    pub is_sampled: bool,
}

/// A function of the state whose sign some condition depends on.
#[derive(Debug)]
pub struct Atom {
    pub sum: Linear,
    /// Computes the terms of the sum.
    pub program: Program,
    /// The atoms whose signs tell which branches this one takes, and where it is defined.
    pub helpers: Vec<AtomId>,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub atoms: Vec<Rc<Atom>>,
    /// The conditions of `if`, `abs`, `min` and `max`.
    pub switches: Vec<Condition>,
    /// For each node, whether an error bound depends on the range of its values.
    pub needs_range: Vec<bool>,
    pub(super) kinds: Vec<Kind>,
    node_ids: FxHashMap<Node, NodeId>,
    atom_ids: FxHashMap<Linear, AtomId>,
    switch_ids: FxHashMap<Condition, SwitchId>,
}

impl Graph {
    pub fn new(network: &Network) -> Self {
        Self {
            nodes: vec![Node::Given; 2 * network.variables.len()],
            atoms: Vec::new(),
            switches: Vec::new(),
            needs_range: vec![false; 2 * network.variables.len()],
            kinds: network.variables.iter().map(|variable| variable.kind).collect(),
            node_ids: FxHashMap::default(),
            atom_ids: FxHashMap::default(),
            switch_ids: FxHashMap::default(),
        }
    }

    pub fn slot(&self, node: NodeId) -> Option<Slot> {
        (node < 2 * self.kinds.len()).then_some(Slot(node))
    }

    pub(super) fn add(&mut self, node: Node) -> NodeId {
        if let Some(&known) = self.node_ids.get(&node) {
            return known;
        }
        if !matches!(node, Node::Linear(_) | Node::Select(..) | Node::Sine(_) | Node::Extern(..)) {
            node.for_each_operand(|operand| self.require_range(operand));
        }
        let id = self.nodes.len();
        self.nodes.push(node.clone());
        self.nodes.extend(matches!(node, Node::Sine(_)).then_some(Node::Given));
        self.needs_range.resize(self.nodes.len(), false);
        self.node_ids.insert(node, id);
        id
    }

    /// Sums and selections take their ranges from their operands, so those are needed too.
    pub(super) fn require_range(&mut self, node: NodeId) {
        let mut pending = Vec::new();
        let mut next = Some(node);
        while let Some(node) = next {
            let is_new = !std::mem::replace(&mut self.needs_range[node], true);
            if is_new && matches!(self.nodes[node], Node::Linear(_) | Node::Select(..)) {
                self.nodes[node].for_each_operand(|operand| pending.push(operand));
            }
            next = pending.pop();
        }
    }

    pub(super) fn add_switch(&mut self, condition: Condition) -> SwitchId {
        *self.switch_ids.entry(condition).or_insert_with_key(|condition| {
            self.switches.push(condition.clone());
            self.switches.len() - 1
        })
    }

    /// The atom for a sum that is not constant, and whether its sign is the opposite of the sum's. `x <= 5` and
    /// `10 < 2 * x` share one atom, so they always agree on when `x` is 5.
    pub(super) fn add_atom(&mut self, mut sum: Linear) -> (AtomId, bool) {
        let leading = sum.terms[0].1;
        let divisor = if sum.terms.len() == 1 { leading } else { leading.signum() };
        sum.terms.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        sum.constant /= divisor;
        if let Some(&known) = self.atom_ids.get(&sum) {
            return (known, leading < 0.0);
        }
        sum.terms.iter().for_each(|&(node, _)| self.require_range(node));
        let program = self.program(sum.terms.iter().map(|&(node, _)| node).collect());
        let mut helpers = self.atoms_of(&program.switches);
        for &node in &program.nodes {
            if let Node::Quotient(_, edge) | Node::Ln(edge) | Node::Sqrt(edge) | Node::Power(edge, _) = self.nodes[node]
            {
                helpers.push(self.add_atom(Linear { terms: vec![(edge, 1.0)], constant: 0.0 }).0);
            }
        }
        self.atom_ids.insert(sum.clone(), self.atoms.len());
        self.atoms.push(Rc::new(Atom { sum, program, helpers }));
        (self.atoms.len() - 1, leading < 0.0)
    }

    pub(super) fn atoms_of(&self, switches: &[SwitchId]) -> Vec<AtomId> {
        let mut atoms = Vec::new();
        switches.iter().for_each(|&switch| self.switches[switch].collect_atoms(&mut atoms));
        atoms
    }

    pub(super) fn program(&self, mut pending: Vec<NodeId>) -> Program {
        let mut program = Program::default();
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if let Some(slot) = self.slot(node) {
                program.reads.push(slot);
            } else if self.nodes[node] == Node::Given {
                pending.push(node - 1);
            } else if seen.insert(node) {
                program.nodes.push(node);
                program.has_breaks |= matches!(self.nodes[node], Node::Whole(_));
                match self.nodes[node] {
                    Node::Extern(..) => program.is_sampled = true,
                    Node::Select(switch, ..) => program.switches.push(switch),
                    _ => {}
                }
                self.nodes[node].for_each_operand(|operand| pending.push(operand));
            }
        }
        program.nodes.sort_unstable();
        program.reads.sort_unstable();
        program.reads.dedup();
        program
    }
}
