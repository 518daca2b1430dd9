//! `||`, within and across macro calls.

use hybrid::prelude::*;

mod plant {
    hybrid::hts! {
        pub enum Pump { Off, On }
        pub system Tank(start: real = 3, leak: real = 1) {
            input disc pump: Pump;
            cont level = start;
            initial mode only { der(level) = if pump == Pump::On { 3 - leak } else { -leak }; }
        }
    }
}

use plant::Pump;

hts! {
    system Switch(wait: real) {
        input cont level in 100..=200;
        disc pump: Pump;
        initial mode off { pump = Pump::Off; }
        mode on { pump = Pump::On; }
        off -> on when level <= 2 after wait;
        on -> off when level > 6;
    }
    system Lamp {
        input disc pump: Pump;
        cont burnt = 0;
        initial mode dark { der(burnt) = 0; }
        mode lit { der(burnt) = 1; }
        dark -> lit when pump == Pump::On after 0.5;
        lit -> dark when pump == Pump::Off;
    }
}

hts! {
    system Inner(start: real, wait: real) = plant::Tank(start) || Switch(wait);
    system Other(wait: real) = Switch(wait = wait) || Lamp;
}

hts! {
    system Leftward(start: real, wait: real) = Inner(start, wait) || Lamp;
    system Rightward(start: real, wait: real) = plant::Tank(start) || Other(wait);
    system Reversed(start: real, wait: real) = Lamp || (Switch(wait) || plant::Tank(start));
}

#[test]
fn an_input_that_another_system_owns_loses_its_bounds() {
    assert_safe!(Inner::new(3, 1), 1 <= level <= 6);
    assert_reachable!(Inner::new(3, 1), level == 1 && pump == Pump::On);
    assert_safe!(Switch::new(1), at(off) && level >= 100);
}

#[test]
fn an_open_discrete_input_changes_at_any_time() {
    assert_reachable!(Lamp::default(), time == 3 && burnt == 1 && at(dark));
    assert_safe!(Lamp::default(), burnt > 0 => burnt <= time - 0.5);
}

#[test]
fn composition_is_commutative_and_associative_on_runs() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..12 {
        let start = f64::from(random.u8(5..24)) / 4.0;
        let wait = f64::from(random.u8(1..8)) / 4.0;
        let models = [
            Leftward::new(start, wait).model(),
            Rightward::new(start, wait).model(),
            Reversed::new(start, wait).model(),
        ];
        let runs = models.map(|model| simulate(&model.unwrap()).until(30.0).run().unwrap());
        for run in &runs[1..] {
            assert_eq!(crate::jump_times(run), crate::jump_times(&runs[0]));
            for time in (0..30).map(|second| f64::from(second) + 0.01) {
                let found = run.at(time);
                let expected = runs[0].at(time);
                for name in ["level", "pump", "burnt"] {
                    crate::assert_close(found.value(name).unwrap(), expected.value(name).unwrap());
                }
                assert_eq!(found.location("Lamp"), expected.location("Lamp"));
            }
        }
        // The level falls to 2, and then for `wait` more.
        crate::assert_close(crate::jump_times(&runs[0])[0], (start - 2.0).max(0.0) + wait);
    }
}

#[test]
fn composition_is_commutative_and_associative_for_the_checker() {
    for model in [Leftward::new(3, 1).model(), Rightward::new(3, 1).model(), Reversed::new(3, 1).model()] {
        let model = model.unwrap();
        assert_safe!(model, at(lit) => 2 <= level <= 6);
        assert_reachable!(model, at(lit) && at(off) && level == 6 && burnt == 2);
    }
}
