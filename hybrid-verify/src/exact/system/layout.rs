//! Where each variable is kept: in a slot of the mode, in a column of the polyhedra, or nowhere.

use std::ops::{Deref, DerefMut};
use std::sync::{PoisonError, RwLock};

use hybrid_core::Rational;
use hybrid_core::expr::{Constraint, Formula, Symbol, Term};
use hybrid_core::model::{ComponentId, LocationId, Network, VarId};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::analysis::Tracking;
use crate::certificate::Region;
use crate::polyhedra::{Constraints, Row};

/// The content of a slot that is left open.
pub const ANY: u32 = u32::MAX;

/// The discrete part of a set of states: a location for each component, and then the number of a value for each
/// explicit variable. A forward search leaves dead variables open, and a backward search all that it can.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mode(SmallVec<[u32; 6]>);

impl Mode {
    /// Whether the two agree wherever both are fixed.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.iter().zip(other.iter()).all(|(&ours, &theirs)| ours == theirs || ours == ANY || theirs == ANY)
    }
}

impl Deref for Mode {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl DerefMut for Mode {
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Slot(usize),
    Column(usize),
    Sliced,
}

pub struct Layout {
    pub components: usize,
    roles: Vec<Role>,
    /// The variable of each slot after the components'.
    explicit: Vec<VarId>,
    /// The variable of each column after the constant's.
    dimensions: Vec<VarId>,
    /// What each slot can hold. A counter has no such list.
    domains: Vec<Option<Vec<u32>>>,
    /// Values are numbered as threads meet them, so nothing may depend on the order of the numbers.
    values: RwLock<IndexSet<Rational, FxBuildHasher>>,
}

impl Layout {
    pub fn new(network: &Network, tracking: &[Tracking], relevant: &[bool]) -> Self {
        let mut layout = Self {
            components: network.components.len(),
            roles: Vec::new(),
            explicit: Vec::new(),
            dimensions: Vec::new(),
            domains: network.components.iter().map(|owner| Some((0..owner.locations.len() as u32).collect())).collect(),
            values: RwLock::default(),
        };
        for (variable, tracking) in network.variable_ids().zip(tracking) {
            let role = match tracking {
                _ if !relevant[variable.index()] => Role::Sliced,
                Tracking::Dimension => {
                    layout.dimensions.push(variable);
                    Role::Column(layout.dimensions.len())
                }
                Tracking::Finite(values) => {
                    layout.add_slot(variable, Some(values.iter().map(|value| layout.number(value)).collect()))
                }
                Tracking::Counter => layout.add_slot(variable, None),
            };
            layout.roles.push(role);
        }
        layout
    }

    fn add_slot(&mut self, variable: VarId, domain: Option<Vec<u32>>) -> Role {
        self.explicit.push(variable);
        self.domains.push(domain);
        Role::Slot(self.domains.len() - 1)
    }

    /// The number of columns, with the constant's.
    pub fn width(&self) -> usize {
        self.dimensions.len() + 1
    }

    pub fn open_mode(&self) -> Mode {
        Mode(SmallVec::from_elem(ANY, self.domains.len()))
    }

    pub fn role(&self, variable: VarId) -> Role {
        self.roles[variable.index()]
    }

    pub fn slot(&self, variable: VarId) -> Option<usize> {
        if let Role::Slot(slot) = self.role(variable) { Some(slot) } else { None }
    }

    pub fn column(&self, variable: VarId) -> Option<usize> {
        if let Role::Column(column) = self.role(variable) { Some(column) } else { None }
    }

    /// Each explicit variable, after its slot.
    pub fn explicit(&self) -> impl Iterator<Item = (usize, VarId)> {
        (self.components..).zip(self.explicit.iter().copied())
    }

    /// Each dimension's variable, after its column.
    pub fn dimensions(&self) -> impl Iterator<Item = (usize, VarId)> {
        (1..).zip(self.dimensions.iter().copied())
    }

    pub fn domain(&self, slot: usize) -> Option<&[u32]> {
        self.domains[slot].as_deref()
    }

    pub fn number(&self, value: &Rational) -> u32 {
        self.values.write().unwrap_or_else(PoisonError::into_inner).insert_full(value.clone()).0 as u32
    }

    pub fn value(&self, number: u32) -> Option<Rational> {
        self.values.read().unwrap_or_else(PoisonError::into_inner).get_index(number as usize).cloned()
    }

    /// The variable's value, if the mode fixes it.
    pub fn value_in(&self, mode: &Mode, variable: VarId) -> Option<Rational> {
        self.value(mode[self.slot(variable)?])
    }

    /// The row as a constraint on one symbol of each dimension's variable.
    pub fn constraint(&self, row: &Row, symbol: fn(VarId) -> Symbol) -> Constraint {
        row.to_constraint(|column| symbol(self.dimensions[column - 1]))
    }

    pub fn region(&self, mode: &Mode, set: &Constraints) -> Region {
        let fixed = mode[..self.components].iter().enumerate().filter(|(_, location)| **location != ANY);
        Region {
            locations: fixed
                .map(|(index, &location)| (ComponentId::new(index), LocationId::new(location as usize)))
                .collect(),
            values: self.explicit().filter_map(|(slot, variable)| Some((variable, self.value(mode[slot])?))).collect(),
            constraints: set.to_rows().iter().map(|row| self.constraint(row, Symbol::Value)).collect(),
        }
    }

    /// The locations of a mode that fixes them all.
    pub fn locations(&self, mode: &Mode) -> Vec<LocationId> {
        mode[..self.components].iter().map(|&location| LocationId::new(location as usize)).collect()
    }

    /// The formula that holds just in this set of states.
    pub fn formula(&self, mode: &Mode, set: &Constraints) -> Formula {
        let Region { locations, values, constraints } = self.region(mode, set);
        let locations = locations.into_iter().map(|(component, location)| Formula::At(component, location));
        let values = values.into_iter().map(|(variable, value)| Term::value(variable).equals(value.into()));
        Formula::all(locations.chain(values).chain(constraints.iter().map(Constraint::to_formula)))
    }

    /// The explicit variables whose values are all known in advance.
    pub fn finite_domains(&self) -> Vec<(VarId, Vec<Rational>)> {
        let values = |domain: &[u32]| domain.iter().filter_map(|&number| self.value(number)).collect();
        self.explicit().filter_map(|(slot, variable)| Some((variable, values(self.domain(slot)?)))).collect()
    }
}
