//! Sweeps, as a user meets them.

mod checks;
mod maps;
mod points;
mod resume;
mod runs;
mod tables;

use hybrid::prelude::*;
use hybrid::sweep::{Axis, Outcome, Point, Results, Sweep};

automaton! {
    /// The level rises from `start` to `start + rate * 2`, and stays.
    automaton Fill(rate: real = 1, start: real = 0) {
        clock t;
        cont level = start;
        initial loc filling { flow der(level) == rate; inv t <= 2; edge when t >= 2 goto full; }
        loc full { flow der(level) == 0; }
    }
}

fn at_rate(point: &Point) -> Fill {
    Fill::default().rate(&point["rate"])
}

fn rates() -> Sweep {
    Sweep::grid([Axis::steps("rate", 1..=4, 1)])
}

fn outcomes(results: &Results) -> Vec<Outcome> {
    results.rows().map(|row| row.unwrap().outcome()).collect()
}

fn csv(results: &Results) -> String {
    let mut bytes = Vec::new();
    results.write_csv(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
