//! Random chains of operations, each with a plain statement of what its result must be.

use dashu_int::IBig;
use hybrid_core::expr::Bound;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::limits::Meter;
use crate::polyhedra::{Constraints, Direction, Polyhedron, Rates, Relation, Row};

pub const DIMENSIONS: usize = 3;
pub const WIDTH: usize = DIMENSIONS + 1;
/// The result's dimensions, the operand's, and a duration.
pub const WIDE: usize = 2 * DIMENSIONS + 2;
const DURATION: usize = WIDE - 1;

/// The result must be the projection of the union of `cases`, whose rows are `WIDE`, on the first dimensions.
pub struct Claim {
    pub operation: &'static str,
    pub cases: Vec<Vec<Row>>,
    pub result: Vec<Polyhedron>,
}

pub struct Generator {
    random: TestRng,
    /// Whether some entries are too large for the products of machine integers.
    is_large: bool,
}

impl Generator {
    pub fn new(seed: u16) -> Self {
        let mut bytes = [7; 32];
        bytes[..2].copy_from_slice(&seed.to_le_bytes());
        Self { random: TestRng::from_seed(RngAlgorithm::ChaCha, &bytes), is_large: seed.is_multiple_of(5) }
    }

    pub fn rows(&mut self, width: usize, most: usize) -> Vec<Row> {
        (0..self.random.random_range(1..=most)).map(|_| self.row(width)).collect()
    }

    fn row(&mut self, width: usize) -> Row {
        let mut entries: Vec<IBig> = (0..width).map(|_| [0, 0, 0, 1, 1, -1, -1, 2, -2][self.below(9)].into()).collect();
        entries[0] = self.random.random_range(-1..=3).into();
        if self.is_large && self.below(2) == 0 {
            let factor = IBig::ONE << [31, 62, 70][self.below(3)];
            entries.iter_mut().for_each(|entry| *entry = &*entry * &factor + self.below(2));
        }
        let bounds =
            [Bound::Zero, Bound::NonNegative, Bound::NonNegative, Bound::NonNegative, Bound::Positive, Bound::Positive];
        Row { entries, bound: bounds[self.below(6)] }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    pub fn polyhedron(&mut self) -> Polyhedron {
        loop {
            if let Some(set) =
                Polyhedron::new(&Constraints::new(WIDTH, &self.rows(WIDTH, 6)), &mut Meter::unlimited()).unwrap()
            {
                return self
                    .chain(set, 1)
                    .pop()
                    .and_then(|mut it| it.result.pop())
                    .unwrap_or(Polyhedron::universe(WIDTH));
            }
        }
    }

    /// Each operation works on the result of the one before, so that a damaged description shows later.
    pub fn chain(&mut self, mut set: Polyhedron, length: usize) -> Vec<Claim> {
        let mut claims = Vec::new();
        for _ in 0..length {
            let claim = self.operate(&set);
            set = claim.result.first().cloned().unwrap_or(set);
            claims.push(claim);
        }
        claims
    }

    fn operate(&mut self, set: &Polyhedron) -> Claim {
        let own = set.constraints().to_rows();
        let meter = &mut Meter::unlimited();
        let rows = self.rows(WIDTH, 4);
        let constraints = Constraints::new(WIDTH, &rows);
        let (operation, cases, result) = match self.below(8) {
            0..=2 => {
                let result = set.intersection(&constraints, meter).unwrap();
                ("intersection", vec![[as_result(&own), as_result(&rows)].concat()], Vec::from_iter(result))
            }
            3 => {
                let outside =
                    rows.iter().flat_map(Row::negations).map(|row| [as_result(&own), as_result(&[row])].concat());
                ("difference", outside.collect(), set.difference(&constraints, meter).unwrap())
            }
            4 => {
                let column = 1 + self.below(DIMENSIONS);
                let hidden = own.iter().map(|row| row.moved(WIDE, |it| if it == column { DURATION } else { it }));
                ("freed", vec![hidden.collect()], vec![set.clone().freed(&[column], meter).unwrap()])
            }
            5 => return self.image(set),
            _ => return self.delay(set),
        };
        Claim { operation, cases, result }
    }

    fn direction(&mut self) -> Direction {
        [Direction::Forward, Direction::Backward][self.below(2)]
    }

    fn image(&mut self, set: &Polyhedron) -> Claim {
        let changed: Vec<usize> = (1..WIDTH).filter(|_| self.below(2) == 0).collect();
        let mut rows = self.rows(WIDTH + changed.len(), 3);
        if self.below(2) == 0 {
            rows.iter_mut().for_each(|row| changed.iter().for_each(|&column| row.entries[column] = IBig::ZERO));
        }
        let direction = self.direction();
        let given = |column: usize| if changed.contains(&column) { DIMENSIONS + column } else { column };
        let place = |column: usize| match (column.checked_sub(WIDTH), direction) {
            (None, Direction::Forward) => given(column),
            (Some(new), Direction::Forward) => changed[new],
            (None, Direction::Backward) => column,
            (Some(new), Direction::Backward) => given(changed[new]),
        };
        let own = set.constraints().to_rows();
        let case =
            own.iter().map(|row| row.moved(WIDE, given)).chain(rows.iter().map(|row| row.moved(WIDE, place))).collect();
        let result =
            Relation::new(WIDTH, changed.clone(), &rows).image(set, direction, &mut Meter::unlimited()).unwrap();
        Claim { operation: "image", cases: vec![case], result: Vec::from_iter(result) }
    }

    fn delay(&mut self, set: &Polyhedron) -> Claim {
        let own = set.constraints().to_rows();
        let meter = &mut Meter::unlimited();
        let mut rows = if self.below(2) == 0 { self.rows(WIDTH, 2) } else { Vec::new() };
        if self.below(3) > 0 {
            for column in 1..WIDTH {
                let low = self.random.random_range(-2..=1);
                rows.push(Row::against(WIDTH, column, &low.into(), Bound::NonNegative));
                let high = low + self.random.random_range(0..=1);
                rows.push(Row::against(WIDTH, column, &high.into(), Bound::Zero).opposite(Bound::NonNegative));
            }
        }
        let direction = self.direction();
        let sign = if direction == Direction::Forward { 1 } else { -1 };
        let mut case: Vec<Row> = own.iter().map(|row| row.moved(WIDE, |column| DIMENSIONS + column)).collect();
        case.push(Row::against(WIDE, DURATION, &0.into(), Bound::Positive));
        for rate in &rows {
            let changes =
                rate.entries[1..].iter().map(|it| it * sign).chain(rate.entries[1..].iter().map(|it| it * -sign));
            let entries = [IBig::ZERO].into_iter().chain(changes).chain([rate.entries[0].clone()]).collect();
            case.push(Row { entries, bound: rate.bound });
        }
        let (operation, cases, result) = match Rates::new(WIDTH, rows, meter).unwrap() {
            None => ("no rates", vec![case], None),
            Some(rates) if rates.can_sweep(set) && self.below(4) > 0 => {
                ("sweep", vec![case, as_result(&own)], Some(rates.sweep(set, direction, meter).unwrap()))
            }
            Some(rates) => ("advance", vec![case], rates.advance(set, direction, meter).unwrap()),
        };
        Claim { operation, cases, result: Vec::from_iter(result) }
    }
}

pub fn as_result(rows: &[Row]) -> Vec<Row> {
    rows.iter().map(|row| row.moved(WIDE, |column| column)).collect()
}

pub fn claims(seeds: u16) -> impl Iterator<Item = (u16, Claim)> {
    (0..seeds).flat_map(|seed| {
        Generator::new(seed).chain(Polyhedron::universe(WIDTH), 7).into_iter().map(move |it| (seed, it))
    })
}
