//! A tank with a nonlinear outflow and an on-off controller in Chi, simulated: `cargo run --example tank_control`.

use hybrid::ModelError;
use hybrid::prelude::*;

chi! {
    /// The outflow follows Torricelli's law.
    proc Tank(cont volume, disc valve: int) {
        alg inflow, outflow;
        eqn der(volume) == inflow - outflow, inflow == 5 * valve, outflow == sqrt(volume)
    }

    proc Controller(cont volume, var valve: int) {
        *(volume <= 2 -> valve := 1; volume >= 10 -> valve := 0)
    }

    /// The valve opens at a volume of 2, and shuts at 10.
    pub model ControlledTank {
        cont volume = 10;
        disc valve = 0;
        Tank(volume, valve) || Controller(volume, valve)
    }
}

fn main() -> Result<(), ModelError> {
    let run = simulate(&ControlledTank::default()).until(21.0).run()?;
    println!("{:>9}  {:>7}  valve", "time", "volume");
    for time in run.jumps().map(|jump| jump.time()) {
        let state = run.at(time);
        println!("{time:9.6}  {:7.4}  {}", state.volume, if state.valve == 1 { "opens" } else { "shuts" });
    }
    Ok(())
}

/// With `s = sqrt(volume)`, draining takes `2 ds` and filling takes `2 s / (5 - s) ds`.
#[test]
fn the_valve_switches_when_the_closed_form_says() {
    let low = 2_f64.sqrt();
    let high = 10_f64.sqrt();
    let draining = 2.0 * (high - low);
    let period = 10.0 * ((5.0 - low) / (5.0 - high)).ln();
    assert!((period - 6.684_508_728_7).abs() < 1e-10);

    let run = simulate(&ControlledTank::default()).until(21.0).run().unwrap();
    let times: Vec<f64> = run.jumps().map(|jump| jump.time()).collect();
    let expected = [0.0, 1.0, 2.0].map(|round| [round * period + draining, (round + 1.0) * period]).concat();
    assert_eq!(times.len(), expected.len());
    for (time, expected) in times.iter().zip(expected) {
        assert!((time - expected).abs() < 1e-7, "{time} is not {expected}");
    }
    assert!((run.at(1.0).Tank.outflow - (high - 0.5)).abs() < 1e-7);
}
