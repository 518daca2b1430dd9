//! More loops, of other shapes. Each comment gives the extreme that SciPy finds. Every claim is for all time.

use hybrid::prelude::*;

automaton! {
    /// The worst disturbance with one switch gives a peak of 5.229.
    automaton Motor {
        input load in -0.2..=0.2;
        cont speed = 0;
        disc volts: real = 0, total: real = 0;
        clock c = 0.2;
        initial loc on {
            flow der(speed) == (2 * volts - speed + load) / 2;
            urgent edge when c >= 0.2 do c := 0,
                volts := min(4, max(0, 0.8 * (5 - speed) + total)),
                total := min(3, max(0, total + 0.1 * (5 - speed))) goto on;
        }
    }
    /// It overshoots to -0.069.
    automaton Servo {
        cont x in 0.9..=1, v = 0;
        disc u: real = 0;
        clock c = 0.05;
        initial loc on {
            flow der(x) == v, der(v) == u - v / 2;
            urgent edge when c >= 0.05 do c := 0, u := min(1, max(-1, -4 * x - 2 * v)) goto on;
        }
    }
    /// Its speed reaches the root of 1.5, 1.2247.
    automaton Duffing { cont x in 0.9..=1, v = 0; initial loc on { flow der(x) == v, der(v) == -x - x * x * x; } }
    /// It swings back to -0.681.
    automaton Damped {
        param k in 4..=5;
        cont angle in 0.9..=1, w = 0;
        initial loc on { flow der(angle) == w, der(w) == -k * sin(angle) - w / 2; }
    }
    /// The level stays below 1.996.
    automaton Tank {
        cont level in 0.5..=1;
        disc inflow: real = 0;
        clock c = 0.5;
        initial loc on {
            flow der(level) == inflow - sqrt(level) / 2;
            urgent edge when c >= 0.5 do c := 0, inflow := min(1.2, max(0, 0.7 + 1.5 * (2 - level))) goto on;
        }
    }
    /// The room is at 19.24 to 22.75.
    automaton Radiator {
        cont water = 20, room = 20;
        flow der(room) == (water - room) / 2 - (room - 10) / 2;
        initial loc on { flow der(water) == room - water + 30; urgent edge when room >= 22 goto off; }
        loc off { flow der(water) == room - water; urgent edge when room <= 20 goto on; }
    }
    /// `v` stays from 19.69 to 20.29.
    automaton Boost {
        cont i = 2.3, v = 20;
        clock c;
        initial loc on { flow der(i) == 10 / 5e-4, der(v) == -v / 16 / 1e-4; urgent edge when c >= 25e-6 goto off; }
        loc off {
            flow der(i) == (10 - v) / 5e-4, der(v) == (i - v / 16) / 1e-4;
            urgent edge when c >= 50e-6 do c := 0 goto on;
        }
    }
    /// The speed stays below 25.1.
    automaton Cruise {
        param mass in 1000..=1400;
        cont speed in 20..=22;
        disc force: real = 0;
        clock c = 0.1;
        initial loc on {
            flow der(speed) == force / mass - 0.0005 * speed * speed;
            urgent edge when c >= 0.1 do c := 0, force := min(3000, max(0, 600 * (25 - speed) + 375)) goto on;
        }
    }
    /// `a + 2 b` is constant, so `b` tends to at most 5 / 3.
    automaton Vessels { cont a in 2..=3, b in 0..=1; initial loc on { flow der(a) == b - a, der(b) == (a - b) / 2; } }
    /// The input acts one period late, and `y` overshoots to 1.086.
    automaton Delayed {
        cont y in 0..=0.2;
        disc u: real = 0, next: real = 0;
        clock c = 0.25;
        initial loc on {
            flow der(y) == u - y;
            urgent edge when c >= 0.25 do c := 0, u := next, next := min(2, max(0, 1 + 1.5 * (1 - y))) goto on;
        }
    }
}
claims! {
    a_motor_under_load: assert_safe!(Motor::default(), speed <= 5.35);
    a_servo_with_a_limit: assert_safe!(Servo::default(), x >= -0.09);
    a_stiffening_spring: assert_safe!(Duffing::default(), abs(v) <= 1.25);
    a_damped_pendulum_of_any_length: assert_safe!(Damped::default(), angle >= -0.72);
    a_tank_with_a_limited_pump: assert_safe!(Tank::default(), level <= 2.05);
    a_radiator_with_a_lag: assert_safe!(Radiator::default(), 19.1 <= room <= 22.9);
    a_boost_converter: assert_safe!(Boost::default(), 19.6 <= v <= 20.4);
    cruise_control_at_any_mass: assert_safe!(Cruise::default(), speed <= 25.3);
    vessels_that_level_out: assert_safe!(Vessels::default(), b <= 1.7);
    a_controller_that_acts_late: assert_safe!(Delayed::default(), y <= 1.12);
}
