//! Split runs against undivided ones.

use super::platoon::Platoon;
use super::*;

#[test]
fn a_platoon_of_fifty_has_the_same_run() {
    for courtesy in [0.0, 0.2] {
        let platoon = simulate(&Platoon::default().courtesy(courtesy)).until(22.0);
        let whole = platoon.run().unwrap();
        assert!(whole.jumps().len() > 10, "{whole}");
        assert_same(&platoon.split(Split::threads(2)).run().unwrap(), &whole, &format!("courtesy {courtesy}"));
    }
}

#[test]
fn each_thread_computes_about_half_of_the_curves() {
    for (courtesy, hills) in [(0.0, 1), (0.2, 1), (0.2, 0)] {
        let run = run_split(Platoon::default().near(0).courtesy(courtesy).hills(hills), 5.0, Split::threads(2));
        let &[first, second] = run.recording().efforts() else { panic!("there are two threads") };
        assert!((0.3..0.7).contains(&(first / (first + second))), "{courtesy} {hills}: {first} and {second}");
    }
}

automaton! {
    automaton Cell(stiffness: real, pull: real, bend: real, level: real) {
        shared cont own, other;
        shared input force;
        shared disc count: int;
        cont speed in -1..=1, wear = 0;
        alg load;
        inv load == pull * (other - own) + bend * sin(other);
        flow der(own) == speed, der(wear) in 0..=1;
        initial loc low {
            flow der(speed) == load - stiffness * own + force;
            inv own < level + 1;
            edge when own > level do count := count + 1 goto high;
            edge sync all do speed in -1..=1 goto low;
        }
        loc high {
            flow der(speed) == -stiffness * own - abs(speed) * bend - wear / 10;
            urgent edge when own <= other - level do speed := speed / 2 goto low;
            edge sync all goto high;
        }
    }
    automaton Bell { clock wait; initial loc only { urgent edge when wait >= 1.5 sync all do wait := 0 goto only; } }

    /// The remainders of `wiring` say which cell each cell follows.
    system Web(wiring: int, stiffness: real, bend: real, level: real) {
        input force in -1..=1;
        disc count: int = 0;
        cont x[i in 0..4] in -1..=0;
        instance bell = Bell;
        instance cell[i in 0..4] = Cell(
            stiffness * (1 + i * i), 1 / (1 + i), bend, level,
            own = x[i],
            other = x[if i == 0 { wiring % 4 } else if i == 1 { wiring % 3 } else if i == 2 { wiring % 5 % 4 } else { wiring % 7 % 4 }]
        );
    }
}

#[test]
fn random_models_policies_and_groups_give_the_same_run() {
    let cases = std::env::var("HYBRID_RANDOM_MODELS").map_or(24, |count| count.parse().unwrap());
    let mut jumps = 0;
    for seed in 0..cases {
        let mut random = fastrand::Rng::with_seed(seed);
        let model =
            Web::new(random.i32(0..420), random.i32(1..9), random.i32(0..2), f64::from(random.i32(1..6)) / 10.0);
        let mut simulation = simulate(&model).until(4.0).multirate(random.u8(..5) > 0).step_limit(random.u64(50..2000));
        simulation = match random.u8(..4) {
            0 => simulation.policy(Policy::Latest),
            1 => simulation.input("force", Signal::linear([(0.0, 1.0), (1.1, -1.0), (2.3, 0.5)])),
            _ => simulation.seed(seed),
        };
        let mut names: Vec<_> = (0..4).flat_map(|it| [format!("x[{it}]"), format!("cell[{it}]")]).collect();
        random.shuffle(&mut names);
        names.truncate(random.usize(..=8));
        let split = names.chunks(random.usize(1..4)).fold(Split::threads(random.usize(2..5)), Split::group);
        let whole = simulation.run().unwrap();
        let case = format!("seed {seed}, {split:?}");
        assert_same(&simulation.split(split).run().unwrap(), &whole, &case);
        jumps += whole.jumps().len() as u64;
    }
    assert!(jumps > 5 * cases, "only {jumps} jumps");
}

#[test]
fn a_long_stream_has_the_same_states() {
    let streamed = |split| {
        let mut values = Vec::new();
        let circle = simulate(&Circle::default()).until(6000.0).split(split);
        assert_eq!(circle.stream(100.0, |state| values.push(state.x)), Ok(Ending::Horizon));
        values
    };
    assert_eq!(streamed(Split::threads(2).group(["x", "y"])), streamed(Split::threads(1)));
}
