//! How much faster one simulation is on two threads, and on two ranks, than undivided. It needs two idle cores.
//!
//! `cargo bench --bench split [--features mpi -- mpirun -n 2]`: the words after `--` start a program on two ranks.

#[path = "../examples/platoon/model.rs"]
mod platoon;

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

use hybrid::cluster::{Cluster, Job};
use hybrid::prelude::*;
use hybrid::simulation::{Simulation, Split};

use self::platoon::Platoon;

const HORIZON: f64 = 200.0;
/// A time is the least of this many.
const REPEATS: usize = 3;
/// With this argument the program is one of the ranks, and prints only its times.
const AS_RANK: &str = "--as-rank";

type PlatoonSimulation = Simulation<<Platoon as Automaton>::State>;

/// Each with the first cells of its row.
fn cases() -> Vec<(String, PlatoonSimulation)> {
    let mut cases = Vec::new();
    for (coupling, courtesy) in [("one-way", 0.0), ("two-way", 0.2)] {
        for hills in [0, 20, 200] {
            for (events, near) in [("rare", 0), ("frequent", 22)] {
                let platoon = Platoon::default().courtesy(courtesy).hills(hills).near(near);
                cases.push((format!("{coupling} | {hills} | {events}"), simulate(&platoon).until(HORIZON)));
            }
        }
    }
    cases
}

/// The time on the clock for a run that is not kept.
fn seconds(simulation: &PlatoonSimulation) -> Result<f64, Box<dyn Error>> {
    (0..REPEATS).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        match simulation.stream(HORIZON, drop)? {
            Ending::Horizon => Ok(least.min(start.elapsed().as_secs_f64())),
            ending => Err(format!("a run ended early: {ending}").into()),
        }
    })
}

fn serve_as_rank() -> Result<(), Box<dyn Error>> {
    let job = Job::join();
    let cluster = Cluster::current();
    cluster.check_launch()?;
    if cluster.size() != 2 {
        return Err(format!("the launcher must start 2 ranks, and not {}", cluster.size()).into());
    }
    for (_, simulation) in cases() {
        let seconds = seconds(&simulation.split(Split::ranks(cluster)))?;
        if cluster.rank() == 0 {
            println!("{seconds}");
        }
    }
    job.finish();
    Ok(())
}

fn times_on_ranks(launcher: &[String]) -> Result<Vec<f64>, Box<dyn Error>> {
    let [program, options @ ..] = launcher else { return Ok(Vec::new()) };
    let mut command = Command::new(program);
    let output = command.args(options).arg(std::env::current_exe()?).arg(AS_RANK).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("`{program}` failed: {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?.lines().map(str::parse).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if arguments == [AS_RANK] {
        return serve_as_rank();
    }
    let mut on_ranks = times_on_ranks(&arguments)?.into_iter();
    println!("| Coupling | Sines | Events | Jumps | Undivided | 2 threads | 2 ranks |\n|---|---|---|---|---|---|---|");
    for (name, simulation) in cases() {
        let jumps = simulation.run()?.jumps().len();
        let whole = seconds(&simulation)?;
        let threads = whole / seconds(&simulation.split(Split::threads(2)))?;
        let ranks = on_ranks.next().map_or("not run".into(), |seconds| format!("{:.2}x", whole / seconds));
        println!("| {name} | {jumps} | {:.0} ms | {threads:.2}x | {ranks} |", 1e3 * whole);
    }
    Ok(())
}
