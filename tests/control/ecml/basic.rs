//! Basic models, whose open ports get input automata.

use hybrid::prelude::*;

use crate::{assert_close, jump_times};

ecml! {
    pub basic BarrelFiller {
        input discrete on: bool;
        input continuous inflow in 1..=2;
        output event barrel: int;
        state continuous level = 0;

        initial phase ready {
            rate level = 0;
            external when on goto filling;
        }
        phase filling {
            rate level = inflow;
            external when !on goto ready;
            internal when level >= 10 do level := 0 emit barrel(1) goto filling;
        }
    }
}

#[test]
fn barrels_never_overflow() {
    assert_safe!(BarrelFiller::default(), 0 <= level <= 10);
    assert_safe!(BarrelFiller::default(), level == 10 => time >= 5);
}

#[test]
fn the_open_ports_can_do_anything_within_their_bounds() {
    assert_reachable!(BarrelFiller::default(), barrel == 1 && time == 5);
    assert_reachable!(BarrelFiller::default(), at(ready) && level == 3 && time == 100);
    assert_all_reached!(BarrelFiller::default());
    assert_no_timelock!(BarrelFiller::default());
}

#[test]
fn signals_drive_discrete_and_continuous_ports() {
    let on = Signal::steps([(0.0, 1.0), (7.0, 0.0), (9.0, 1.0)]);
    let simulation = simulate(&BarrelFiller::default()).input("on", on).input("inflow", Signal::constant(2.0));
    let run = simulation.until(13.0).run().unwrap();
    let barrels: Vec<_> = run.jumps().filter(|jump| jump.label() == Some("barrel")).map(|jump| jump.time()).collect();
    assert_eq!(barrels, [5.0, 12.0]);
    assert_eq!((run.at(8.0).location(), run.at(8.0).on), ("ready", false));
}

ecml! {
    basic Limit(form: int, rate: real, line: real) {
        state continuous x = 0;
        rate x = rate;
        initial phase before { internal when form == 0 && x == line || form == 1 && line < x || form == 2 && line <= x goto past; }
        phase past {}
    }
}

#[test]
fn each_comparison_of_table_1_fires_on_its_boundary() {
    for form in 0..3 {
        assert_safe!(Limit::new(form, 1, 4), (x < 4 => at(before)) && (x > 4 => at(past)));
        assert_reachable!(Limit::new(form, 1, 4), x == 4 && at(past));
        assert_no_timelock!(Limit::new(form, 1, 4));
        assert_eq!(jump_times(&simulate(&Limit::new(form, 1, 4)).until(9.0).run().unwrap()), [4.0]);
    }
    assert_safe!(Limit::new(0, 1, -1), at(before));
}

#[test]
fn a_strict_comparison_does_not_fire_where_it_only_touches_its_boundary() {
    assert_safe!(Limit::new(1, 0, 0), at(before));
    assert_safe!(Limit::new(1, -1, 0), at(before));
    assert_reachable!(Limit::new(1, 0, 0), at(before) && time == 9);
    assert_safe!(Limit::new(2, 0, 0), time > 0 => at(past));
}

#[test]
fn an_open_event_port_delivers_any_value_within_its_bounds() {
    ecml! {
        basic Till {
            input event coin: int in 1..=2, reset;
            output discrete full: bool;
            state discrete total = 0;
            initial phase open {
                out full = false;
                external on coin do total := total + coin;
                internal when total >= 3 goto shut;
            }
            phase shut {
                out full = true;
                external on reset do total := 0 goto open;
            }
        }
    }
    assert_reachable!(Till::default(), full && total == 4);
    assert_safe!(Till::default(), total >= 0 && (full => total >= 3));
}

#[test]
fn a_model_outside_the_linear_class_simulates() {
    ecml! {
        basic Drain {
            output event half;
            output continuous speed;
            state continuous volume = 4;
            out speed = sqrt(volume);
            initial phase upper { rate volume = -speed; internal when volume < 1 emit half goto lower; }
            phase lower { rate volume = 0; }
        }
    }
    let run = simulate(&Drain::default()).until(5.0).run().unwrap();
    assert_eq!(jump_times(&run), [2.0]);
    assert_close(run.at(1.0).speed, 1.5);
}
