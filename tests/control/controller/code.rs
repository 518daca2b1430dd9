//! What the generated code does, worked out by hand.

use hybrid::prelude::*;

ecml! {
    #[controller(period = 0.1)]
    pub basic Meter {
        input continuous flow;
        input event scale: int;
        output continuous root;
        output discrete total = 1;
        output event tick;
        out root = sqrt(flow);
        initial phase counting {
            external on scale do total := total * scale;
            internal after 0.3 emit tick;
        }
    }
}

const STEADY: MeterInputs = MeterInputs { flow: 4.0, scale: None };

#[test]
fn a_step_that_fails_leaves_the_state_intact() {
    let mut meter = MeterController::new();
    let before = meter.step(MeterInputs { scale: Some(5), ..STEADY });
    let mut healthy = meter;
    let mut failures = Vec::new();
    for (flow, scale) in [(f64::NAN, 2), (f64::INFINITY, 2), (-1.0, 2), (1.0, i64::MAX)] {
        assert_eq!(meter.step(MeterInputs { flow, scale: Some(scale) }), before);
        failures.extend(meter.fault());
    }
    let unread = MeterFault::NotFinite("flow");
    let arithmetic = MeterFault::Arithmetic;
    assert_eq!(failures, [unread, unread, arithmetic, arithmetic]);
    assert_eq!(meter.step(STEADY), healthy.step(STEADY));
    assert_eq!((meter, meter.fault(), before.root, before.total), (healthy, None, 2.0, 5));
}

#[test]
fn actuators_get_outputs_events_and_faults() {
    struct Log(Vec<String>);
    impl MeterActuators for Log {
        fn set_root(&mut self, _: f64) {}
        fn set_total(&mut self, value: i64) {
            self.0.push(value.to_string());
        }
        fn emit_tick(&mut self) {
            self.0.push("tick".into());
        }
        fn report_fault(&mut self, fault: MeterFault) {
            self.0.push(format!("{fault:?}"));
        }
    }
    let mut meter = MeterController::default();
    let mut log = Log(Vec::new());
    for flow in [1.0, 1.0, 1.0, 1.0, -1.0] {
        meter.step_with(MeterInputs { flow, scale: Some(2) }, &mut log);
    }
    assert_eq!(log.0, ["2", "4", "8", "16", "tick", "Arithmetic"]);
    assert!(!meter.outputs().tick);
}

#[test]
fn a_clock_does_not_drift() {
    automaton! {
        #[controller(period = 0.1, f32)]
        automaton Second { clock c; initial loc on { edge when c == 1 sync beat do c := 0 goto on; } }
    }
    let mut second = SecondController::new();
    let beats: Vec<_> = (0..100_001).filter(|_| second.step(SecondInputs {}).beat).collect();
    assert_eq!(beats, (10..=100_000).step_by(10).collect::<Vec<_>>());
    assert_eq!((SecondController::PERIOD, SecondController::MAX_TRANSITIONS), (0.1_f32, 1));
}

#[test]
fn overlapping_guards_resolve_in_source_order() {
    hts! {
        #[controller(period = 1, f32)]
        system Pick {
            input cont r#type;
            initial mode start {}
            mode first_way {}
            mode second_way {}
            start -> first_way when r#type > 1 / 3;
            start -> second_way when r#type > 0;
        }
    }
    let mode = |r#type| {
        let mut pick = PickController::new();
        pick.step(PickInputs { r#type });
        pick.mode()
    };
    // The nearest `f32` lies above a third.
    let third = 1.0_f32 / 3.0;
    assert_eq!(
        [mode(third), mode(third.next_down()), mode(0.0)],
        [PickMode::FirstWay, PickMode::SecondWay, PickMode::Start]
    );
}

#[test]
fn assignments_are_simultaneous_and_rates_take_euler_steps() {
    automaton! {
        #[controller(period = 0.5)]
        automaton Swap {
            input u;
            cont x = 1, y = 0;
            disc a = 1, b = 2;
            initial loc before { flow der(x) == -x, 2 * der(y) == x + u; edge when x <= 0.25 do a := b, b := a goto later; }
            loc later { flow der(x) == 0, der(y) == 0; }
        }
    }
    let mut swap = SwapController::new();
    let outputs = [(); 3].map(|()| swap.step(SwapInputs { u: 1.0 })).map(|it| (it.x, it.y, it.a, it.b));
    assert_eq!(outputs, [(1.0, 0.0, 1, 2), (0.5, 0.5, 1, 2), (0.25, 0.875, 2, 1)]);
}

#[rustfmt::skip]
#[path = "written.rs"]
#[allow(dead_code, clippy::pedantic)]
mod written;

#[test]
fn the_controller_is_written_out_as_one_file() {
    use crate::hts::listing::ThermostatController;
    assert_eq!(ThermostatController::SOURCE, include_str!("written.rs"));
    let mut controller = written::ThermostatController::new();
    let heater: Vec<_> = (0..5).map(|_| controller.step(written::ThermostatInputs { temp: 17.0 }).heater).collect();
    assert_eq!(heater, [0, 0, 0, 0, 1]);
}
