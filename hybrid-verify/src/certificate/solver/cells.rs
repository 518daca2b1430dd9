//! Unions of convex sets of states, indexed by their discrete parts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Atom, Goal, Number, Point, State, Unknown};

/// A convex set of states, over `Location` and `Value` unknowns.
#[derive(Default)]
pub struct Cell {
    /// Unknowns that have one value.
    pub fixed: Vec<(Unknown, Number)>,
    pub atoms: Vec<Atom>,
}

impl Cell {
    /// The condition that the state is in the cell.
    pub fn holds_in(&self, state: &State) -> Goal {
        let fixed =
            self.fixed.iter().filter_map(|(unknown, value)| Some(Goal::equal(state.get(*unknown)?, value.clone())));
        let atoms =
            self.atoms.iter().map(|atom| Goal::bounded(atom.form.substitute(|unknown| state.get(unknown)), atom.bound));
        Goal::all(fixed.chain(atoms))
    }

    /// Whether the two states may differ in something that the cell mentions.
    pub fn tells_apart(&self, one: &State, other: &State) -> bool {
        let fixed = self.fixed.iter().map(|(unknown, _)| *unknown);
        fixed.chain(self.atoms.iter().flat_map(|atom| atom.form.unknowns())).any(|key| one.get(key) != other.get(key))
    }

    pub fn contains(&self, state: &Point) -> bool {
        self.fixed.iter().all(|(unknown, number)| state.get(*unknown).as_number() == Some(number))
            && self.atoms.iter().all(|atom| state.satisfies(atom))
    }
}

/// The positions of the cells that fix certain unknowns, by the values to which they fix them.
type Table = FxHashMap<Vec<Number>, Vec<usize>>;

/// A union of cells.
pub struct Cells {
    cells: Vec<Cell>,
    /// The tables that fix fewer unknowns come first.
    tables: Vec<(Vec<Unknown>, Table)>,
}

impl Cells {
    pub fn new(cells: Vec<Cell>) -> Self {
        let mut tables = BTreeMap::<Vec<Unknown>, Table>::new();
        for (position, cell) in cells.iter().enumerate() {
            let (unknowns, numbers) = cell.fixed.iter().cloned().unzip();
            tables.entry(unknowns).or_default().entry(numbers).or_default().push(position);
        }
        let mut tables: Vec<_> = tables.into_iter().collect();
        tables.sort_by_key(|(unknowns, _)| unknowns.len());
        Self { cells, tables }
    }

    pub fn as_slice(&self) -> &[Cell] {
        &self.cells
    }

    /// The cells that contain the state.
    pub fn containing(&self, state: Point) -> impl Iterator<Item = &Cell> {
        let mut buckets = Vec::new();
        let mut key = Vec::new();
        for (unknowns, table) in &self.tables {
            key.clear();
            key.extend(unknowns.iter().map_while(|unknown| state.get(*unknown).as_number().cloned()));
            buckets.extend(table.get(&key));
        }
        let cells = buckets.into_iter().flatten().map(|&position| &self.cells[position]);
        cells.filter(move |cell| cell.atoms.iter().all(|atom| state.satisfies(atom)))
    }
}
