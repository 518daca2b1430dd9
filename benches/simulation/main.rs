//! Compares the simulator with SUNDIALS CVODE and SciPy at equal measured accuracy, and multirate with single-rate.
//!
//! `cargo bench --bench simulation -- [--cvode DRIVER] [--python INTERPRETER]`

mod problems;
mod solver;

use std::io;
use std::process::Command;

use hybrid::prelude::*;

use crate::problems::*;
use crate::solver::{Outcome, Peer, timed};

/// The largest error in the time of any event that a solver may make.
const TARGETS: [f64; 2] = [1e-3, 1e-6];
/// A time is the least of as many runs as fit in this many seconds, and of at least three.
const MEASURING_TIME: f64 = 0.2;

/// The loosest tolerance that meets a target, with what it gives.
struct Measurement {
    seconds: f64,
    tolerance: f64,
    error: f64,
}

fn least_time(mut run: impl FnMut() -> f64) -> f64 {
    let mut times = vec![run(), run(), run()];
    while times.iter().sum::<f64>() < MEASURING_TIME {
        times.push(run());
    }
    times.into_iter().fold(f64::INFINITY, f64::min)
}

fn measure(exact: &[f64], target: f64, mut solve: impl FnMut(f64) -> Outcome) -> Option<Measurement> {
    (4..=28).map(|step| 10_f64.powf(-0.5 * f64::from(step)).max(1e-14)).find_map(|tolerance| {
        let events = solve(tolerance).events;
        let error = events.iter().zip(exact).map(|(found, right)| (found - right).abs()).fold(0.0, f64::max);
        let is_accurate = events.len() == exact.len() && error <= target;
        is_accurate.then(|| Measurement { seconds: least_time(|| solve(tolerance).seconds), tolerance, error })
    })
}

/// Like the peers, this keeps no curves between the events. The time includes lowering and compiling the model.
fn stream(automaton: &impl Automaton, horizon: f64, tolerance: f64) -> Outcome {
    let mut times = Vec::new();
    let (seconds, ending) = timed(|| {
        let simulation = simulate(&automaton.model()?).until(horizon).tolerance(tolerance);
        simulation.stream(horizon, |state| times.push(state.time()))
    });
    assert_eq!(ending, Ok(Ending::Horizon));
    // Between the start and the end there are two states for each jump.
    Outcome { seconds, events: times[1..times.len() - 1].iter().copied().step_by(2).collect() }
}

fn keep(automaton: &impl Automaton, horizon: f64, tolerance: f64) -> Outcome {
    let (seconds, run) = timed(|| simulate(automaton).until(horizon).tolerance(tolerance).run().expect("it is valid"));
    Outcome { seconds, events: run.jumps().map(|jump| jump.time()).collect() }
}

fn compare(name: &str, model: &impl Automaton, horizon: f64, exact: &[f64], peers: &mut [Peer]) {
    for target in TARGETS {
        println!("\n{name}: {} events, each within {target:e}", exact.len());
        let ours = measure(exact, target, |tolerance| stream(model, horizon, tolerance))
            .expect("some tolerance meets the target");
        let report = |solver: &str, measurement: Option<&Measurement>| match measurement {
            Some(Measurement { seconds, tolerance, error }) => {
                let milliseconds = 1e3 * seconds;
                let ratio = seconds / ours.seconds;
                println!(
                    "  {solver:14}{milliseconds:9.3} ms{ratio:9.2}x   tolerance {tolerance:.0e}, error {error:.0e}"
                );
            }
            None => println!("  {solver:14} meets the target at no tolerance"),
        };
        report("hybrid stream", Some(&ours));
        report("hybrid run", measure(exact, target, |tolerance| keep(model, horizon, tolerance)).as_ref());
        for peer in &mut *peers {
            for method in peer.methods {
                let theirs = measure(exact, target, |tolerance| peer.solve(name, horizon, method, tolerance));
                report(&format!("{} {method}", peer.name), theirs.as_ref());
            }
        }
    }
}

fn compare_rates() {
    println!("\nfifty slow pendulums and one fast rotor");
    let [multirate, single_rate] = [("multirate", true), ("single-rate", false)].map(|(name, multirate)| {
        let run = || simulate(&FastAndSlow::default()).until(10.0).multirate(multirate).run().expect("it is valid");
        let seconds = least_time(|| timed(run).0);
        let end = run().end();
        let energy = |pendulum: usize| end.slow[pendulum].speed.powi(2) / 2.0 - end.slow[pendulum].angle.cos();
        let drifts = (1..=50).map(|pendulum| (energy(pendulum) + (1.0 / pendulum as f64).cos()).abs());
        let drift = drifts.fold((end.fast.x.hypot(end.fast.y) - 1.0).abs(), f64::max);
        println!("  {name:14}{:9.3} ms   largest drift of a conserved quantity {drift:.0e}", 1e3 * seconds);
        seconds
    });
    println!("  ratio {:.1}x", single_rate / multirate);
}

fn main() -> io::Result<()> {
    let path_after = |flag: &str| std::env::args().skip_while(|argument| argument != flag).nth(1);
    let mut peers = Vec::new();
    if let Some(driver) = path_after("--cvode") {
        peers.push(Peer::start("CVODE", &["Adams", "BDF"], &mut Command::new(driver))?);
    }
    if let Some(python) = path_after("--python") {
        let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/simulation/scipy_driver.py");
        peers.push(Peer::start("SciPy", &["RK45", "DOP853", "LSODA"], Command::new(python).arg(driver))?);
    }
    compare("ball", &Ball::default(), BALL_HORIZON, &ball_events(), &mut peers);
    compare("tank", &Tank::default(), TANK_HORIZON, &tank_events(), &mut peers);
    compare("rod", &Rod::default(), ROD_HORIZON, &rod_events(), &mut peers);
    compare_rates();
    Ok(())
}
