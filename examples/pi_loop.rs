//! A saturating PI loop, from its model to a proof for all time and on to firmware. It writes the controller's source
//! to the file that is given.
//!
//! `cargo run --example pi_loop -- FILE`

use std::error::Error;

use hybrid::prelude::*;

automaton! {
    /// Holds `y` at 1. The output and the integral are both limited.
    #[controller(period = 0.1)]
    automaton Pi {
        input y;
        disc u: real = 0, total: real = 0;
        clock c = 0.1;
        initial loc run {
            urgent edge when c >= 0.1 do c := 0,
                u := min(1.5, max(0, 2 * (1 - y) + total)),
                total := min(1.5, max(0, total + 0.3 * (1 - y))) goto run;
        }
    }

    automaton Plant {
        input u in 0..=1.5, load in -0.1..=0.1;
        cont y = 0;
        initial loc on { flow der(y) == u + load - y; }
    }
}

fn prove() {
    let deployed = PiController::sampled().with(&Plant::default());
    assert_safe!(deployed, y <= 1.2);
    assert_safe!(deployed, time >= 5 => 0.93 <= y <= 1.07);
    assert_reachable!(deployed, y > 1.14);
}

fn main() -> Result<(), Box<dyn Error>> {
    prove();
    println!("Under any load, y never passes 1.2, and from time 5 on it is within 0.07 of its setpoint.");

    let mut controller = PiController::new();
    let run =
        simulate(&Plant::default()).input("load", Signal::constant(-0.1)).until(20.0).run_with(&mut controller)?;
    println!("The generated controller ends at y = {:.4}.", run.end().y);

    if let Some(file) = std::env::args_os().nth(1) {
        std::fs::write(file, PiController::SOURCE)?;
    }
    Ok(())
}

#[test]
fn the_loop_is_proved() {
    prove();
}
