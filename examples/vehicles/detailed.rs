//! The agents of the paper's figures 1 to 5. Units are metres and seconds.

use hybrid::prelude::*;
use hybrid::simulation::Simulation;

charon_agent! {
    /// The paper's listing, unchanged.
    pub
    agent VehicleSystem {
      write analog real lV, lA;
      private analog real fV, fA;
      agent VehicleLeader= Vehicle[velIn,velOut,accIn,accOut := fV,lV,fA,lA];
      agent VehicleFollower= Vehicle[velIn,velOut,accIn,accOut := lV,fV,lA,fA];}

    /// The listing makes both vehicles alike, so `leads` is left open, and chosen when the system starts.
    agent Vehicle {
        read analog real velIn, accIn;
        write analog real velOut, accOut;
        private analog real gap, u;
        private discrete bool leads;
        agent sensor = CarSensor;
        agent regulation = RegulationController;
        agent plant = VehiclePlant;
    }

    agent CarSensor {
        read analog real velIn, velOut;
        write analog real gap = 30;
        mode top = Ranging;
    }
    mode Ranging {
        read analog real velIn, velOut;
        write analog real gap;
        diff { d(gap) == velIn - velOut }
    }

    /// Asks for the acceleration `u`.
    agent RegulationController {
        read discrete bool leads;
        read analog real velIn, accIn, velOut, gap;
        write analog real u;
        mode top = Regulating;
    }
    mode Regulating {
        read discrete bool leads;
        read analog real velIn, accIn, velOut, gap;
        write analog real u;
        mode fast = Cruising(speed = 28, until = 30);
        mode slow = Cruising(speed = 15, until = 1e6);
        mode following = Following(distance = 20);
        trans from default to fast when (leads)
        trans from default to following when (!leads)
        trans from fast to slow when (time >= 30)
    }
    mode Cruising(real speed, real until) {
        read analog real velOut;
        write analog real u;
        alge { u == 0.3 * (speed - velOut) }
        inv { time <= until }
    }
    mode Following(real distance) {
        read analog real velIn, accIn, velOut, gap;
        write analog real u;
        alge { u == accIn + (velIn - velOut) + 0.25 * (gap - distance) }
    }
}

charon_agent! {
    /// Our choice: a car of 1250 kg with air drag and rolling friction, on a slope of 1 in 100.
    agent VehiclePlant(real k1 = 1 / 1250, real k2 = 0.4, real k3 = 12250, real k4 = 180, real theta = 0.01) {
        read analog real u;
        write analog real velOut, accOut;
        private analog real ud, v, a;
        agent controller = DynamicController(k1, k2, k3 * sin(theta) + k4);
        agent powertrain = PowerTrain(k1, k2, k3, k4, theta);
        agent sensor = DynamicSensor;
    }

    agent PowerTrain(real k1, real k2, real k3, real k4, real theta) {
        read analog real ud;
        write analog real v = 20, a;
        mode top = Moving(k1, k2, k3, k4, theta);
    }
    mode Moving(real k1, real k2, real k3, real k4, real theta) {
        read analog real ud;
        write analog real v, a;
        diff diffVelocity { d(v) == a }
        alge algeAcceleration { a == k1 * (ud - k2 * v * v - k3 * sin(theta) - k4) }
    }

    agent DynamicSensor {
        read analog real v, a;
        write analog real velOut, accOut;
        mode top = Sensing;
    }
    mode Sensing {
        read analog real v, a;
        write analog real velOut, accOut;
        alge { velOut == v; accOut == a }
    }

    /// Turns the acceleration `u` into the force `ud` of the engine or the brakes.
    agent DynamicController(real k1, real k2, real load) {
        read analog real u, v;
        write analog real ud;
        mode top = Pedals(k1, k2, load);
    }
    mode Pedals(real k1, real k2, real load) {
        read analog real u, v;
        write analog real ud;
        private analog real uc;
        entry init;
        alge { uc == u / k1 + k2 * v * v + load }
        mode throttle = ThrottleControl(maxThrottle = 3000);
        mode brake = BrakeControl;
        trans from init to throttle when (uc >= 0)
        trans from init to brake when (uc < 0)
        trans from throttle to brake when (uc <= 0)
        trans from brake to throttle when (uc >= 0)
    }
    mode ThrottleControl(real maxThrottle) {
        read analog real uc;
        write analog real ud;
        inv { uc >= 0 }
        mode normal = ThrottleNormal(maxThrottle);
        mode saturated = ThrottleSaturated(maxThrottle);
        trans from default to normal when (uc <= maxThrottle)
        trans from default to saturated when (uc > maxThrottle)
        trans from normal to saturated when (uc >= maxThrottle)
        trans from saturated to normal when (uc <= maxThrottle)
    }
    mode ThrottleNormal(real maxThrottle) {
        read analog real uc;
        write analog real ud;
        alge { ud == uc }
        inv { uc <= maxThrottle }
    }
    mode ThrottleSaturated(real maxThrottle) {
        read analog real uc;
        write analog real ud;
        alge { ud == maxThrottle }
        inv { uc >= maxThrottle }
    }
    mode BrakeControl {
        read analog real uc;
        write analog real ud;
        alge { ud == uc }
        inv { uc <= 0 }
    }
}

/// The leader speeds up from 20 to 28 m/s, and after 30 s slows down to 15.
pub fn drive() -> Simulation<<VehicleSystem as Automaton>::State> {
    let roles = predicate!(for VehicleSystem: VehicleLeader.leads && !VehicleFollower.leads);
    simulate(&VehicleSystem::default()).start_where(&roles).until(60.0)
}

/// At full throttle `v' = k1 (F - k2 v²)`, which a hyperbolic tangent solves.
#[test]
fn a_saturated_engine_follows_the_powertrain_equation() {
    let state = drive().run().unwrap().at(0.5);
    let top_speed = ((3000.0 - 12250.0 * 0.01_f64.sin() - 180.0) / 0.4).sqrt();
    let expected = top_speed * (0.5 * 0.4 * top_speed / 1250.0 + (20.0 / top_speed).atanh()).tanh();
    assert_eq!(state.VehicleLeader.plant.controller.location(), "top.throttle.saturated");
    assert!((state.lV - expected).abs() < 1e-8, "{} against {expected}", state.lV);
}

/// The brakes have no limit, so the leader's speed falls to its new aim like `exp(-0.3 t)`.
#[test]
fn the_follower_brakes_with_the_leader_and_keeps_its_distance() {
    let run = drive().run().unwrap();
    let before = run.at(30.0);
    let after = run.at(32.0);
    assert!((after.lV - 15.0 - (before.lV - 15.0) * (-0.6_f64).exp()).abs() < 1e-8);
    assert_eq!(after.VehicleFollower.plant.controller.location(), "top.brake");
    assert_eq!(run.end().VehicleFollower.plant.controller.location(), "top.throttle.normal");
    assert!((run.at(60.0).VehicleFollower.gap - 20.0).abs() < 1e-3);
}

#[test]
fn the_run_can_be_plotted() {
    let svg = TimePlot::of(&drive().run().unwrap()).panel(["lV", "VehicleFollower.gap"]).to_svg().unwrap();
    assert!(svg.contains("<polyline") && svg.contains("VehicleFollower.gap"));
}
