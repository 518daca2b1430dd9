//! The thermostat of the manual.

use hybrid::prelude::*;

use crate::{assert_close, jump_times};

hts! {
    #[controller(period = 0.5)]
    pub system Thermostat {
        input cont temp;
        disc heater: int;
        initial mode off { heater = 0; }
        mode on { heater = 1; }
        off -> on when temp <= 18 after 2;
        on -> off when temp >= 22 after 2;
    }
    pub system Room {
        input disc heater: int;
        cont temp in 19..=21;
        initial mode only { der(temp) = 2 * heater - 1; }
    }
    pub system Heated = Thermostat || Room;
    pub system Deployed = sampled(Thermostat) || Room;

    system Jittery = sampled(Thermostat, jitter = 0.1) || Room;
    system Misread(off_by: real = 0.25) = Room || sampled(Thermostat, error(temp) = off_by);
}

#[test]
fn sampling_costs_half_a_degree() {
    assert_safe!(Heated::default(), 16 <= temp <= 24);
    assert_safe!(Deployed::default(), 15.5 < temp < 24.5);
    assert_reachable!(Deployed::default(), temp < 15.6);

    let mut controller = ThermostatController::new();
    let heater: Vec<_> = (0..5).map(|_| controller.step(ThermostatInputs { temp: 17.0 }).heater).collect();
    assert_eq!(heater, [0, 0, 0, 0, 1]);
}

#[test]
fn the_ideal_loop_attains_its_bounds_and_never_stops() {
    assert_reachable!(Heated::default(), temp == 16 && at(off));
    assert_reachable!(Heated::default(), temp == 24 && at(Thermostat.on));
    assert_safe!(Heated::default(), 16 <= temp <= 24, certify = true);
    assert_holds!(Heated::default(), always(eventually(at(on))));
    assert_no_timelock!(Heated::default());
    assert_no_timelock!(Deployed::default());
    assert_no_conflict!(Heated::default());
    assert_all_reached!(Heated::default());
}

/// The last step that misses the threshold may be on time, and the step that switches may be late.
#[test]
fn jitter_and_sensor_error_cost_their_own_size() {
    assert_safe!(Jittery::default(), 15.4 < temp < 24.6);
    assert_reachable!(Jittery::default(), temp < 15.41);
    assert_safe!(Misread::default(), 15.25 < temp < 24.75);
    assert_reachable!(Misread::default(), temp < 15.26);
}

#[test]
fn a_run_shows_only_the_written_transitions() {
    let run = simulate(&Heated::default()).until(21.0).run().unwrap();
    assert_eq!(jump_times(&run), [4.0, 12.0, 20.0]);
    assert_close(run.at(12.0).temp, 24.0);
    assert_eq!((run.at(5.0).heater, run.at(5.0).Thermostat.location()), (1, "on"));
}

/// From 20.2 the room reaches 18 at 2.2, which the step at 2.5 sees.
#[test]
fn the_struct_drives_a_simulated_plant_as_its_model_does() {
    let start = predicate!(temp == 20.2);
    let mut controller = ThermostatController::new();
    let coded = simulate(&Room::default()).start_where(&start).until(10.0).run_with(&mut controller).unwrap();
    let modelled = simulate(&Deployed::default()).start_where(&start).until(10.0).run().unwrap();
    for (time, temp) in [(4.5, 15.7), (10.0, 21.2)] {
        assert_close(coded.at(time).temp, temp);
        assert_close(modelled.at(time).temp, temp);
    }
    assert_eq!(jump_times(&modelled), [4.5]);
    assert_eq!(controller.mode(), ThermostatMode::On);
}
