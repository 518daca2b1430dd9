//! Times a generated `step` against the same thermostat written directly in Rust: `cargo bench --bench controller`.

use std::hint::black_box;

use cpu_time::ThreadTime;
use hybrid::prelude::*;

const STEPS: usize = 1 << 16;
const PASSES: u32 = 50;
const ROUNDS: usize = 31;

hts! {
    #[controller(period = 0.5)]
    system Thermostat {
        input cont temp;
        disc heater: int;
        initial mode off { heater = 0; }
        mode on { heater = 1; }
        off -> on when temp <= 18 after 2;
        on -> off when temp >= 22 after 2;
    }
}

/// It too ignores a reading that is not finite, and says so.
#[derive(Default)]
struct Direct {
    is_on: bool,
    waited: u32,
    has_failed: bool,
}

impl Direct {
    fn step(&mut self, temp: f64) -> i64 {
        self.has_failed = !temp.is_finite();
        if !self.has_failed {
            let wants_switch = if self.is_on { temp >= 22.0 } else { temp <= 18.0 };
            self.waited = if wants_switch { self.waited + 1 } else { 0 };
            if self.waited > 4 {
                (self.is_on, self.waited) = (!self.is_on, 0);
            }
        }
        self.is_on.into()
    }
}

/// Nanoseconds of processor time for one step. The state goes through memory, as it does between two interrupts.
fn time<S>(readings: &[f64], state: &mut S, step: impl Fn(&mut S, f64) -> i64) -> f64 {
    let start = ThreadTime::now();
    for _ in 0..PASSES {
        for &temp in readings {
            black_box(step(black_box(&mut *state), temp));
        }
    }
    start.elapsed().as_secs_f64() * 1e9 / (f64::from(PASSES) * readings.len() as f64)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let mut random = fastrand::Rng::with_seed(0);
    let readings: Vec<_> =
        (0..STEPS).map(|step| 20.0 + 5.0 * (step as f64 / 20.0).sin() + random.f64() - 0.5).collect();
    let mut generated = ThermostatController::new();
    let mut direct = Direct::default();
    let step = |controller: &mut ThermostatController, temp| controller.step(ThermostatInputs { temp }).heater;
    assert!(readings.iter().all(|&temp| step(&mut generated, temp) == direct.step(temp)), "the two disagree");

    let rounds =
        (0..ROUNDS).map(|_| (time(&readings, &mut generated, step), time(&readings, &mut direct, Direct::step)));
    let (of_generated, of_direct): (Vec<_>, Vec<_>) = rounds.unzip();
    let ratio = median(of_generated.iter().zip(&of_direct).map(|(generated, direct)| generated / direct).collect());
    println!("generated {:.2} ns, direct {:.2} ns, ratio {ratio:.2}", median(of_generated), median(of_direct));
}
