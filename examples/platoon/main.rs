//! Simulates a platoon of 50 vehicles undivided and then split, and fails if the runs differ.
//!
//! By itself the program splits the run over two threads. Under `mpirun` it splits it over the ranks:
//!
//! ```sh
//! cargo build --release --features mpi --example platoon
//! mpirun -n 2 target/release/examples/platoon
//! ```

mod model;

use std::error::Error;

use hybrid::cluster::{Cluster, Job};
use hybrid::prelude::*;
use hybrid::simulation::{Run, Split};

use self::model::Platoon;

type PlatoonRun = Run<<Platoon as Automaton>::State>;

const HORIZON: u32 = 45;
/// The most by which a time, a gap or a speed may differ.
const TOLERANCE: f64 = 1e-9;

fn main() -> Result<(), Box<dyn Error>> {
    let job = Job::join();
    let cluster = Cluster::current();
    cluster.check_launch()?;
    let (split, members) = match cluster.size() {
        1 => (Split::threads(2), "2 threads".into()),
        size => (Split::ranks(cluster), format!("{size} ranks")),
    };
    for (coupling, courtesy) in [("one-way", 0.0), ("two-way", 0.2)] {
        let simulation = simulate(&Platoon::default().courtesy(courtesy)).until(HORIZON.into());
        let whole = simulation.run()?;
        let parted = simulation.split(split.clone()).run()?;
        let difference = difference(&whole, &parted)?;
        if difference > TOLERANCE {
            return Err(format!("with {coupling} coupling the runs differ by {difference:e}").into());
        }
        if cluster.rank() == 0 {
            let jumps = parted.jumps().len();
            println!("{coupling} coupling on {members}: the same {jumps} jumps, and states within {difference:e}");
        }
    }
    job.finish();
    Ok(())
}

/// The largest difference in the time of a jump, a gap or a speed. It is an error if the jumps are not the same.
fn difference(whole: &PlatoonRun, parted: &PlatoonRun) -> Result<f64, String> {
    let changes = |run: &PlatoonRun| -> Vec<Vec<_>> {
        let states = run.jumps().map(|jump| jump.after());
        states
            .map(|it| it.car.iter().map(|car| car.location()).chain([it.leader.location()]).map(String::from).collect())
            .collect()
    };
    if *parted.ending() != Ending::Horizon || changes(whole) != changes(parted) {
        return Err(format!("the jumps differ\nundivided: {whole}\n    split: {parted}"));
    }
    let numbers = |run: &PlatoonRun| {
        let mut numbers: Vec<_> = run.jumps().map(|jump| jump.time()).collect();
        for state in (0..=HORIZON).map(|time| run.at(time.into())) {
            numbers.extend(state.car.iter().map(|car| car.gap).chain(state.speed.iter().copied()));
        }
        numbers
    };
    Ok(numbers(whole).into_iter().zip(numbers(parted)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max))
}
