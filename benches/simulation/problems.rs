//! The models, and the exact times of their events. The peers' drivers state the same models.

use std::f64::consts::PI;

use hybrid::prelude::*;

automaton! {
    pub automaton Ball {
        cont h = 5, v = 0;
        flow der(h) == v, der(v) == -10;
        initial loc flying { urgent edge when h <= 0 && v < 0 do v := -0.99 * v goto flying; }
    }

    pub automaton Tank {
        cont v = 10;
        disc n: int = 0;
        flow der(v) == 5 * n - sqrt(v);
        initial loc closed { urgent edge when v <= 2 do n := 1 goto open; }
        loc open { urgent edge when v >= 10 do n := 0 goto closed; }
    }

    automaton Cell {
        shared cont left, own, right;
        initial loc only { flow der(own) == left - 2.1 * own + right; }
    }

    automaton Thermostat {
        shared cont heater, sensor, far_end;
        flow der(heater) == 0, der(far_end) == 0;
        initial loc on { urgent edge when sensor >= 22 do heater := 0 goto off; }
        loc off { urgent edge when sensor <= 18 do heater := 100 goto on; }
    }

    /// A rod of 100 cells that lose heat. A thermostat at the third cell switches a heater at the near end.
    pub system Rod {
        cont x[i in 0..=101] = if i == 0 { 100 } else { 0 };
        instance cell[i in 1..=100] = Cell(left = x[i - 1], own = x[i], right = x[i + 1]);
        instance thermostat = Thermostat(heater = x[0], sensor = x[3], far_end = x[101]);
    }

    automaton Pendulum(start: real) {
        cont angle = start, speed = 0;
        initial loc only { flow der(angle) == speed, der(speed) == -sin(angle); }
    }

    automaton Rotor {
        shared cont tuning;
        cont x = 0, y = 1;
        initial loc only { flow der(x) == 200 * (2 + tuning) * y, der(y) == -200 * (2 + tuning) * x; }
    }

    /// Fifty slow pendulums, of which the first tunes one fast rotor.
    pub system FastAndSlow {
        instance slow[i in 1..=50] = Pendulum(1 / i);
        instance fast = Rotor(tuning = slow[1].angle);
    }
}

pub const BALL_HORIZON: f64 = 172.3;
pub const TANK_HORIZON: f64 = 670.0;
pub const ROD_HORIZON: f64 = 200.0;

/// The first fall takes one second, and the `k`th flight `2 * 0.99^k`.
pub fn ball_events() -> Vec<f64> {
    (0..).map(|k| 199.0 - 198.0 * 0.99_f64.powi(k)).take_while(|&time| time < BALL_HORIZON).collect()
}

pub fn tank_events() -> Vec<f64> {
    let low = 2_f64.sqrt();
    let high = 10_f64.sqrt();
    let draining = 2.0 * (high - low);
    let period = 10.0 * ((5.0 - low) / (5.0 - high)).ln();
    let times = (0..).map(f64::from).flat_map(|k| [k * period + draining, (k + 1.0) * period]);
    times.take_while(|&time| time < TANK_HORIZON).collect()
}

/// The rod's modes are sine waves, each of which relaxes on its own.
pub fn rod_events() -> Vec<f64> {
    let angles: Vec<_> = (1..=100).map(|mode| f64::from(mode) * PI / 101.0).collect();
    let relax = |modes: &[f64], heater: f64, delay: f64| -> Vec<f64> {
        let relax_one = |(start, angle): (&f64, &f64)| {
            let rate = 2.1 - 2.0 * angle.cos();
            let rest = heater * angle.sin() * 2.0 / 101.0 / rate;
            rest + (start - rest) * (-rate * delay).exp()
        };
        modes.iter().zip(&angles).map(relax_one).collect()
    };
    let sensor = |modes: Vec<f64>| {
        modes.iter().zip(&angles).map(|(amplitude, angle)| amplitude * (3.0 * angle).sin()).sum::<f64>()
    };
    let mut modes = vec![0.0; 100];
    let mut now = 0.0;
    let mut events = Vec::new();
    loop {
        let (heater, level, side) = if events.len() % 2 == 0 { (100.0, 22.0, 1.0) } else { (0.0, 18.0, -1.0) };
        let has_crossed = |delay| side * (sensor(relax(&modes, heater, delay)) - level) >= 0.0;
        let mut early = 0.0;
        let mut late = 0.05;
        while !has_crossed(late) {
            (early, late) = (late, late + 0.05);
        }
        for _ in 0..60 {
            let middle = 0.5 * (early + late);
            *(if has_crossed(middle) { &mut late } else { &mut early }) = middle;
        }
        (modes, now) = (relax(&modes, heater, late), now + late);
        if now > ROD_HORIZON {
            return events;
        }
        events.push(now);
    }
}
