//! Splits a conjunction into blocks that share no dimension, and can be solved one by one.

use dashu_int::IBig;
use hybrid_core::expr::{Constraint, Symbol};

use super::Row;
use crate::limits::{Interrupt, Meter};

/// Some dimensions in order, and rows that are narrowed to those.
pub type Block<Dimension> = (Vec<Dimension>, Vec<Row>);

/// Rows that mention no dimension form a block with none.
pub fn independent_blocks(width: usize, rows: &[Row]) -> Vec<Block<usize>> {
    let partition = Partition::new(width, rows, Row::columns);
    let narrowed = |(columns, members): (Vec<usize>, Vec<&Row>)| {
        let rows = members.iter().map(|row| row.moved(columns.len() + 1, |column| partition.positions[column]));
        let rows = rows.collect();
        (columns, rows)
    };
    partition.blocks.into_iter().map(narrowed).collect()
}

/// The same for constraints, with symbols in place of dimensions. No row is ever wider than its block.
pub fn independent_constraints(
    constraints: &[&Constraint],
    meter: &mut Meter<'_>,
) -> Result<Vec<Block<Symbol>>, Interrupt> {
    let mut symbols: Vec<Symbol> = constraints.iter().flat_map(|row| row.form.terms()).map(|term| term.0).collect();
    symbols.sort_unstable();
    symbols.dedup();
    let column = |symbol: &Symbol| 1 + symbols.partition_point(|other| other < symbol);
    let Partition { blocks, positions } = Partition::new(symbols.len() + 1, constraints, |constraint| {
        constraint.form.terms().iter().map(|(symbol, _)| column(symbol))
    });
    let entries: usize = blocks.iter().map(|(columns, members)| (columns.len() + 1) * members.len()).sum();
    meter.charge(200 + 25 * entries)?;
    meter.admit(entries * size_of::<IBig>())?;
    let narrowed = |(columns, members): (Vec<usize>, Vec<&&Constraint>)| {
        let rows = members.iter().map(|Constraint { form, bound }| {
            let terms = form.terms().iter().map(|(symbol, factor)| (positions[column(symbol)], factor));
            Row::new(columns.len() + 1, terms.chain([(0, form.constant())]), *bound)
        });
        (columns.iter().map(|column| symbols[column - 1]).collect(), rows.collect())
    };
    Ok(blocks.into_iter().map(narrowed).collect())
}

struct Partition<'a, T> {
    /// The columns and the rows of each block, in the order of their first columns.
    blocks: Vec<(Vec<usize>, Vec<&'a T>)>,
    /// For each column, what it becomes in its block.
    positions: Vec<usize>,
}

impl<'a, T> Partition<'a, T> {
    fn new<C: Iterator<Item = usize>>(width: usize, rows: &'a [T], columns: impl Fn(&'a T) -> C) -> Self {
        let mut leaders: Vec<usize> = (0..width).collect();
        for row in rows {
            let first = columns(row).map(|column| leader(&mut leaders, column)).min().unwrap_or(0);
            for column in columns(row) {
                let root = leader(&mut leaders, column);
                leaders[root] = first;
            }
        }
        let mut blocks = vec![(Vec::new(), Vec::new()); width];
        let mut positions = vec![0; width];
        for (column, position) in positions.iter_mut().enumerate().skip(1) {
            let columns = &mut blocks[leader(&mut leaders, column)].0;
            columns.push(column);
            *position = columns.len();
        }
        for row in rows {
            blocks[columns(row).next().map_or(0, |column| leader(&mut leaders, column))].1.push(row);
        }
        blocks.retain(|(_, members)| !members.is_empty());
        Self { blocks, positions }
    }
}

/// The first column of the block so far. The way there is halved for the next call.
fn leader(leaders: &mut [usize], mut column: usize) -> usize {
    while leaders[column] != column {
        leaders[column] = leaders[leaders[column]];
        column = leaders[column];
    }
    column
}
