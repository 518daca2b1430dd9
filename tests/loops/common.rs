//! Control loops as an engineer first writes them. Each comment gives the true extreme, from arithmetic or SciPy.
//! With no horizon, a claim is for all time.

use hybrid::prelude::*;

automaton! {
    /// The worst disturbance found gives a peak of 1.153, and from time 5 on 0.947 to 1.052.
    automaton SaturatedPi {
        input d in -0.1..=0.1;
        cont y = 0;
        disc u: real = 0, total: real = 0;
        clock c = 0.1;
        initial loc run {
            flow der(y) == -y + u + d;
            urgent edge when c >= 0.1 do c := 0,
                u := min(1.5, max(0, 2 * (1 - y) + total)),
                total := min(1.5, max(0, total + 0.3 * (1 - y))) goto run;
        }
    }
    /// The peak is 1.184 with `top = 3`, and 1.157 where the limits never act.
    automaton Pid(bottom: real = 0, top: real = 3) {
        input d in -0.1..=0.1;
        cont y = 0, v = 0;
        disc u: real = 0, total: real = 0, last: real = 0;
        clock c = 0.1;
        initial loc run {
            flow der(y) == v, der(v) == -y - 2 * v + u + d;
            urgent edge when c >= 0.1 do c := 0, last := y,
                u := min(top, max(bottom, 4 * (1 - y) + total - (y - last) / 0.1)),
                total := min(top, max(bottom, total + 0.2 * (1 - y))) goto run;
        }
    }
}

automaton! {
    /// Four masses under state feedback. The last swings to 0.1089 if its mass is 0.8, and to 0.1 if it is 1 or 1.2.
    automaton Chain(m: real = 1) {
        cont x[i in 0..4] in -0.1..=0.1;
        cont v[i in 0..4] = 0;
        initial loc on {
            flow forall(i in 0..4, der(x[i]) == v[i]),
                der(v[0]) == 4 * (x[1] - 2 * x[0]) + 0.4 * (v[1] - 2 * v[0])
                    - (4.052 * x[0] - 0.63 * x[1] - 0.176 * x[2] + 0.237 * x[3])
                    - (3.782 * v[0] + 2.808 * v[1] + 2.567 * v[2] + 2.404 * v[3]),
                forall(i in 1..3, der(v[i]) == 4 * (x[i - 1] - 2 * x[i] + x[i + 1]) + 0.4 * (v[i - 1] - 2 * v[i] + v[i + 1])),
                der(v[3]) == (4 * (x[2] - x[3]) + 0.4 * (v[2] - v[3])) / m;
        }
    }
    /// The angle never passes 0.3.
    automaton Pendulum {
        cont angle in -0.3..=0.3, w = 0;
        disc u: real = 0;
        clock c = 0.02;
        initial loc on {
            flow der(angle) == w, der(w) == 9.81 * sin(angle) - 0.1 * w + u;
            urgent edge when c >= 0.02 do c := 0, u := -20 * angle - 6 * w goto on;
        }
    }
    /// Its energy is constant, so `x` reaches the root of 1.22, 1.1045.
    automaton Spring { cont x in 0.9..=1.1, v in -0.1..=0.1; initial loc on { flow der(x) == v, der(v) == -x; } }
    /// `x` is 0.5 after 70 ticks.
    automaton Ticking { cont x = 1; clock c; initial loc on { flow der(x) == -x; urgent edge when c >= 0.01 do c := 0 goto on; } }
}

automaton! {
    automaton Stopping {
        cont x = 1;
        initial loc go { flow der(x) == -x; urgent edge when x <= 0.5 goto done; }
        loc done { flow der(x) == 0; }
    }
    /// In hours. It ends at a charge of 0.99667, and at 0.95 or less exactly if `limit <= 4.13`.
    automaton Charger(limit: real = 4.2) {
        cont charge in 0.05..=0.5;
        alg volts, amps;
        inv volts == if charge < 0.1 { 3 + 4.5 * charge } else if charge < 0.5 { 3.45 + 0.625 * (charge - 0.1) }
            else if charge < 0.9 { 3.7 + 0.875 * (charge - 0.5) } else { 4.05 + 1.5 * (charge - 0.9) };
        flow der(charge) == amps / 2;
        initial loc current { inv amps == 2; urgent edge when volts + 0.1 >= limit goto voltage; }
        loc voltage { inv amps == (limit - volts) / 0.05; urgent edge when amps <= 0.1 goto done; }
        loc done { inv amps == 0; }
    }
}

automaton! {
    /// From the default start `v` stays from 5.036 to 5.043, and a load of 10 mA adds 0.064 either way.
    /// From rest it peaks at 8.716.
    automaton Buck(load: real = 0, i0: real = 0.86, v0: real = 5.04) {
        input drawn in -load..=load;
        cont i = i0, v = v0;
        clock c;
        flow der(v) == (i - v / 5 - drawn) / 100e-6;
        initial loc on { flow der(i) == (12 - v) / 100e-6; urgent edge when c >= 4.2e-6 goto off; }
        loc off { flow der(i) == -v / 100e-6; urgent edge when c >= 10e-6 do c := 0 goto on; }
    }
    /// `v` stays within 0.003 of 5.
    automaton Hysteretic(supply: real = 12) {
        cont i = 1, v = 5;
        flow der(v) == (i - v / 5) / 100e-6;
        initial loc on { flow der(i) == (supply - v) / 100e-6; urgent edge when i >= 1.1 goto off; }
        loc off { flow der(i) == -v / 100e-6; urgent edge when i <= 0.9 goto on; }
    }
}

automaton! {
    /// It looks ten times a second, so at speed 30 the least gap comes near 5 - 3.
    automaton Braking {
        cont gap in 100..=110, v in 20..=30;
        clock c;
        flow der(gap) == -v;
        initial loc cruise {
            flow der(v) == 0;
            urgent edge when c >= 0.1 && gap <= v * v / 16 + 5 goto brake;
            urgent edge when c >= 0.1 && gap > v * v / 16 + 5 do c := 0 goto cruise;
        }
        loc brake { flow der(v) == -8; urgent edge when v <= 0 goto stop; }
        loc stop { flow der(v) == 0; }
    }
    /// `gap - 5 - v` decays from at least 0, and `v` stays at least 0, so the gap is at least 5.
    automaton Following {
        input push in -3..=2;
        cont gap in 25..=30, v = 20, lead = 20;
        initial loc on {
            inv 0 <= lead <= 30;
            flow der(lead) == push, der(gap) == lead - v, der(v) == lead - v + (gap - 5 - v) / 2;
        }
    }
}

hts! {
    /// `x` is 26 at 3.64, so the guard is withdrawn before it has held for 6.
    system Cooling {
        cont x = 27;
        der(x) = (10 - x) / 60;
        initial mode waiting { }
        mode alarmed { }
        waiting -> alarmed when x >= 26 after 6;
    }
    system Chamber {
        input cont outside in 10..=24;
        input cont heat, fan;
        cont inside = 15;
        initial mode running { der(inside) = (fan * outside + heat * heat / 4 - inside * (1.1 * fan - 0.1)) / 60; }
    }
    system Regulator {
        input cont inside;
        disc heat: real, fan: real;
        fan = 1;
        initial mode heating { heat = 10; }
        mode coasting { heat = 0; }
        mode venting { heat = 0; fan = 3; }
        heating -> coasting when inside >= 26 after 3;
        coasting -> heating when inside <= 24 after 3;
        coasting -> venting when inside >= 26 after 6;
        venting -> coasting when inside <= 25 after 3;
    }
    /// The climatic chamber of td-hts.txt. From time 30 on it is at 22.07 to 27.13.
    system Regulated = Regulator || Chamber;
}

claims! {
    pi_keeps_its_band: assert_safe!(SaturatedPi::default(), y <= 1.2);
    pi_settles: assert_safe!(SaturatedPi::default(), time >= 5 => 0.93 <= y <= 1.07);
    pi_overshoots: assert_reachable!(SaturatedPi::default(), y > 1.15);
    pid_keeps_its_band: assert_safe!(Pid::default(), y <= 1.25);
    linear_pid_keeps_its_band: assert_safe!(Pid::default().bottom(-100).top(100), y <= 1.2);

    uncertain_mass: assert_safe!(Chain::default().m(0.8..=1.2), abs(x[3]) <= 0.12);
    the_lightest_mass_swings_out: assert_reachable!(Chain::default().m(0.8..=1.2), abs(x[3]) > 0.108);
    pendulum_stays_up: assert_safe!(Pendulum::default(), abs(angle) <= 0.32);
    spring_without_damping: assert_safe!(Spring::default(), x <= 1.13);
    a_run_of_seventy_jumps: assert_reachable!(Ticking::default(), x <= 0.5, horizon = 10);

    comes_to_rest: assert_safe!(Stopping::default(), x >= 0.49);
    charger_stops: assert_safe!(Charger::default(), charge <= 0.998);
    charger_over_a_range: assert_safe!(Charger::default().limit(4.0..=4.12), charge <= 0.95);
    charger_past_that_range: assert_reachable!(Charger::default().limit(4.0..=4.135), charge > 0.95);

    buck_under_load: assert_safe!(Buck::default().load(0.01), 4.95 <= v <= 5.13);
    buck_overshoots_at_start: assert_reachable!(Buck::default().i0(0).v0(0), v > 8.7);
    buck_at_any_supply: assert_safe!(Hysteretic::default().supply(10..=14), 4.98 <= v <= 5.02);

    brakes_in_time: assert_safe!(Braking::default(), gap >= 1.5);
    brakes_late: assert_reachable!(Braking::default(), gap < 2.2);
    keeps_its_distance: assert_safe!(Following::default(), gap >= 4.5);

    a_withdrawn_guard: assert_safe!(Cooling::default(), !at(alarmed));
    the_climatic_chamber: assert_safe!(Regulated::default(), time >= 30 => 21.5 <= inside <= 27.5);
}
