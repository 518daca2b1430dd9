//! Takes the hierarchy out of a tree of parts.
//!
//! Each top-level mode becomes a [`Machine`]. Its states are the modes in which control can stay, and each of its
//! steps is one way from such a state to the next, through any number of named control points. The paper lets a
//! macro-step go on from there, which here is a second step at the same instant.

mod hierarchy;
mod machine;
mod path_state;
mod signals;
mod start;
mod walk;

pub use machine::{Machine, State, Step};
pub use start::{Scenario, fixed_value, independent_groups, scenarios};

use super::part::{Child, Part};
use super::syntax::{Access, Role};
use hierarchy::Hierarchy;
use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Alias, Kind, Network, Origin, Sort, VarId, Variable};

/// The most work that flattening one model may take, so that a wrong size fails before memory does.
const MAX_WORK: usize = 2_000_000;

/// Machines over common variables.
pub struct Flat {
    /// It has the variables and their aliases, but no components.
    pub network: Network,
    /// One for each top-level mode.
    pub machines: Vec<Machine>,
    /// The variable for each of those of the outermost part.
    pub outermost: Vec<VarId>,
    /// Conditions on the values before the machines' first steps, each with the variable that it is about.
    pub starts: Vec<(VarId, Formula)>,
    /// For each variable that is algebraic only in some states, the variable that carries its value in the others.
    pub carriers: Vec<(VarId, VarId)>,
    /// How many ids mean the same in every part.
    common: usize,
    work: usize,
}

impl Flat {
    /// Flattens an agent, or a mode that its surroundings can enter, leave and interrupt at any time.
    pub fn of(part: &Part, network: Network) -> Result<Self, ModelError> {
        let common = network.variables.len();
        let machines = Vec::new();
        let mut flat = Self { network, machines, outermost: vec![], starts: vec![], carriers: vec![], common, work: 0 };
        let frame = flat.declare(part, "", &[]);
        flat.outermost.clone_from(&frame.variables);
        if part.behaviour.role == Role::Agent {
            flat.add_agent(part, "", &frame)?;
        } else {
            let hierarchy = Hierarchy::of(&mut flat, part, "", &part.name, frame, true);
            flat.add_machine(part.name.clone(), &hierarchy)?;
        }
        Ok(flat)
    }

    fn add_agent(&mut self, agent: &Part, prefix: &str, frame: &Frame) -> Result<(), ModelError> {
        let (modes, agents): (Vec<_>, Vec<_>) =
            agent.children.iter().partition(|child| child.part.behaviour.role == Role::Mode);
        for child in modes {
            let inner = self.declare_child(child, prefix, frame);
            let hierarchy = Hierarchy::of(self, &child.part, prefix, &child.name, inner, false);
            self.add_machine(prefix.strip_suffix('.').unwrap_or(&agent.name).into(), &hierarchy)?;
        }
        for child in agents {
            let inner = self.declare_child(child, prefix, frame);
            self.add_agent(&child.part, &format!("{prefix}{}.", child.name), &inner)?;
        }
        Ok(())
    }

    fn declare_child(&mut self, child: &Child, prefix: &str, outer: &Frame) -> Frame {
        let wiring: Vec<_> = child.wiring.iter().map(|wire| wire.map(|position| outer.variables[position])).collect();
        self.declare(&child.part, &format!("{prefix}{}.", child.name), &wiring)
    }

    /// Adds the variables that the wiring does not supply.
    fn declare(&mut self, part: &Part, prefix: &str, wiring: &[Option<VarId>]) -> Frame {
        let mut frame = Frame { common: self.common, variables: Vec::new() };
        for (position, variable) in part.behaviour.variables.iter().enumerate() {
            let name = format!("{prefix}{}", variable.name);
            let sort = variable.sort.clone();
            let kind = match (variable.is_analog, variable.access) {
                (false, _) => Kind::Discrete,
                (true, Access::Read) => Kind::Input,
                (true, _) => Kind::Continuous,
            };
            frame.variables.push(match wiring.get(position).copied().flatten() {
                Some(outer) if part.behaviour.role == Role::Mode => outer,
                Some(outer) => {
                    self.network.aliases.push(Alias { name, sort, value: Term::value(outer) });
                    outer
                }
                None => self.add_variable(name, kind, sort, &variable.written.0),
            });
        }
        self.starts
            .extend(part.behaviour.starts.iter().map(|(about, start)| (frame.variable(*about), frame.formula(start))));
        frame
    }

    fn add_variable(&mut self, name: String, kind: Kind, sort: Sort, origin: &Origin) -> VarId {
        self.network.add_variable(Variable { name, kind, sort, origin: origin.clone() })
    }

    /// Adds a variable that serves another. The `#` in its name keeps it out of tables and plots.
    pub fn add_helper(&mut self, purpose: &str, served: VarId, kind: Kind) -> VarId {
        let Variable { name, sort, origin, .. } = self.network[served].clone();
        let name = format!("{name}#{purpose}{}", self.network.variables.len());
        self.add_variable(name, kind, sort, &origin)
    }

    /// Whether the linear parts of a formula show that nothing satisfies it.
    pub fn is_refuted(&self, formula: &Formula) -> bool {
        let sort =
            |symbol: Symbol| self.network.variables.get(symbol.variable().index()).map(|variable| &variable.sort);
        hybrid_core::algebra::is_refuted(formula, &|symbol| sort(symbol).is_some_and(|sort| *sort != Sort::Real))
    }

    /// Counts work towards the limit.
    pub fn spend(&mut self, work: usize, origin: &Origin) -> Result<(), ModelError> {
        self.work += work;
        let message = || format!("the model is too large: its steps expand to more than {MAX_WORK} parts");
        if self.work > MAX_WORK { Err(ModelError::new(message()).at(origin)) } else { Ok(()) }
    }
}

/// The network's variable for each of a part's.
struct Frame {
    common: usize,
    variables: Vec<VarId>,
}

impl Frame {
    fn variable(&self, local: VarId) -> VarId {
        local.index().checked_sub(self.common).map_or(local, |position| self.variables[position])
    }

    fn formula(&self, formula: &Formula) -> Formula {
        formula.substitute(&|symbol| Term::Symbol(with_variable(symbol, self.variable(symbol.variable()))))
    }
}

fn with_variable(symbol: Symbol, variable: VarId) -> Symbol {
    match symbol {
        Symbol::Value(_) => Symbol::Value(variable),
        Symbol::Rate(_) => Symbol::Rate(variable),
        Symbol::Next(_) => Symbol::Next(variable),
    }
}
