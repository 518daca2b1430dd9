//! The passing of time, as relations between the ends of straight delays.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::Bound;
use hybrid_core::model::Kind;
use hybrid_lang::charon::open::Control;

use super::side::Side;
use super::space::{Block, Space};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row};

/// A convex set of values, with the convex set of rates that it allows.
pub struct Flow {
    /// The values are in the block before, and the rates in the block after. No row has both.
    rows: Vec<Row>,
    /// The delays whose inside lies in the set, and whose ends lie in this set or in a neighbour.
    pub delays: Vec<Constraints>,
}

impl Flow {
    pub fn all(side: &Side<'_>, control: &Control, meter: &mut Meter<'_>) -> Fallible<Vec<Self>> {
        let space = &*side.space;
        let mut flows = Vec::new();
        let Some((formula, origin)) = side.open.flow(control) else { return Ok(flows) };
        let fixed =
            side.slots().filter_map(|slot| Some((space.column(Block::After, slot), side.kind(slot)?.fixed_rate()?)));
        let fixed: Vec<_> =
            fixed.map(|(column, rate)| Row::against(space.width(), column, &rate, Bound::Zero)).collect();
        let cases: Vec<_> =
            side.cases(&formula, origin, meter)?.into_iter().map(|rows| [rows, fixed.clone()].concat()).collect();
        let sets: Vec<_> = cases.iter().map(|rows| split(space, rows).0).collect();
        for (rows, set) in cases.into_iter().zip(&sets) {
            let motion = split(space, &rows).1;
            let mut delays = Vec::new();
            let borders = sets.iter().filter(|other| *other != set).map(|other| other.and(&set.relaxed()));
            let ends = borders.flat_map(|border| [(set.clone(), border.clone()), (border, set.clone())]);
            for (from, to) in [(set.clone(), set.clone())].into_iter().chain(ends) {
                let delay = between(space, &from, &to).and(&motion);
                delays.extend(Polyhedron::new(&delay, meter)?.map(|_| delay));
            }
            flows.push(Self { rows, delays });
        }
        Ok(flows)
    }

    /// Whether a side that can follow every straight delay can follow a curved one too. That is so unless a private
    /// variable that has a choice is tied to one that may curve.
    pub fn follows_curves(&self, side: &Side<'_>) -> bool {
        let slots =
            |row: &Row| row.columns().map(|column| (column - 1) % side.space.is_whole.len()).collect::<Vec<_>>();
        let equations = || self.rows.iter().filter(|row| row.bound == Bound::Zero);
        let straight: Vec<_> = equations().map(slots).filter(|used| used.len() == 1).flatten().collect();
        let mut free: Vec<_> = side.private.clone().collect();
        let only_free = |row: &Row, free: &[usize]| match slots(row)
            .into_iter()
            .filter(|slot| free.contains(slot))
            .collect::<Vec<_>>()[..]
        {
            [only] => Some(only),
            _ => None,
        };
        while let Some(determined) = equations().find_map(|row| only_free(row, &free)) {
            free.retain(|slot| *slot != determined);
        }
        let is_harmless = |slot: &usize| free.contains(slot) || straight.contains(slot);
        self.rows
            .iter()
            .map(slots)
            .all(|used| !used.iter().any(|slot| free.contains(slot)) || used.iter().all(is_harmless))
    }

    /// A relation that holds every delay from the states, even one that passes through several flows.
    pub fn around(
        flows: &[Self],
        side: &Side<'_>,
        states: &Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Constraints>> {
        let space = &*side.space;
        let moving = space.columns(Block::Before, side.slots().filter(|&slot| side.kind(slot) != Some(Kind::Discrete)));
        let surroundings = states.clone().freed(&moving, meter)?;
        let mut reachable = Vec::new();
        for flow in flows {
            reachable.extend(surroundings.intersection(&space.constraints(&flow.rows), meter)?.map(|set| (flow, set)));
        }
        let rows: Vec<_> = reachable.iter().flat_map(|(flow, _)| &flow.rows).flat_map(Row::halves).collect();
        let common =
            reachable.iter().try_fold(space.constraints(&rows), |rows, (_, set)| set.entailed(&rows, meter))?;
        let (set, motion) = split(space, &common.to_rows());
        Ok((!reachable.is_empty()).then(|| between(space, &set, &set).and(&motion)))
    }
}

fn between(space: &Space, from: &Constraints, to: &Constraints) -> Constraints {
    from.and(&space.moved(to, &[(Block::Before, Block::After)]))
}

/// The rows on values, and what the rows on rates say about the ends of a delay above zero.
fn split(space: &Space, rows: &[Row]) -> (Constraints, Constraints) {
    let slots = space.is_whole.len();
    let (rates, values): (Vec<_>, Vec<_>) = rows.iter().cloned().partition(|row| row.columns().any(|at| at > slots));
    let motion = rates.into_iter().map(|mut row| {
        row.entries[space.duration()] = std::mem::replace(&mut row.entries[0], IBig::ZERO);
        (1..=slots).for_each(|column| row.entries[column] = -&row.entries[column + slots]);
        row
    });
    let positive = Row::against(space.width(), space.duration(), &Rational::ZERO, Bound::Positive);
    (space.constraints(&values), space.constraints(&motion.chain([positive]).collect::<Vec<_>>()))
}
