//! Seeded pairs from one family of agents, against what is known by construction and against the safety checker.

use hybrid::prelude::*;
use hybrid::refinement::Refinement;

use super::{answer, duration, last};
use crate::interpreter::Dice;

charon_agent! {
    mode Moving(real least, real most, real longest) {
        write analog real x;
        read analog real t;
        diff { d(x) in least..=most }
        inv { 0 <= x <= 6 && t <= longest }
    }
    /// Each `p` allows more as it grows. The `q` only make the members of the family differ.
    mode Shuttle(real p0, real p1, real p2, real p3, real p4, real p5, real q0, real q1) {
        write analog real x;
        private analog real t = 0;
        diff { d(t) == 1 }
        mode out = Moving(1 - p0, 1, 2 + p1);
        mode back = Moving(-q0, p2 - q0, 1 + p3);
        trans from default to out
        trans from out to back when (x >= 2 - p4) do { t = 0 }
        trans from back to out when (t >= 1 - p5 / 2) do { t = 0; x = x * q1 / 2 }
    }
    agent Member(real p0, real p1, real p2, real p3, real p4, real p5, real q0, real q1) {
        write analog real x = 0;
        mode top = Shuttle(p0, p1, p2, p3, p4, p5, q0, q1);
    }
}

fn member([p0, p1, p2, p3, p4, p5, q0, q1]: [usize; 8]) -> Member {
    Member::new(p0, p1, p2, p3, p4, p5, q0, q1)
}

#[test]
fn an_agent_refines_one_that_allows_more() {
    for seed in 0..5 {
        let mut dice = Dice(seed);
        let narrow = [(); 8].map(|()| dice.below(3));
        let wide = std::array::from_fn(|position| narrow[position] + if position < 6 { dice.below(2) } else { 0 });
        let answer = answer(&member(narrow), &member(wide));
        assert!(answer.holds(), "{narrow:?} against {wide:?}: {answer}");
    }
}

#[test]
fn each_answer_agrees_with_the_states_that_the_two_reach() {
    let mut proved = 0;
    let mut refuted = 0;
    for seed in 0..10 {
        let mut dice = Dice(seed);
        let ours = [(); 8].map(|()| dice.below(3));
        let theirs = ours.map(|value| if dice.below(4) == 0 { dice.below(3) } else { value });
        let implementation = member(ours);
        let specification = member(theirs);
        match answer(&implementation, &specification) {
            Refinement::Holds(_) => {
                proved += 1;
                for seed in 0..4 {
                    let run = simulate(&implementation).policy(Policy::Random).seed(seed).until(5.0).run().unwrap();
                    let time = run.end().time;
                    let x = run.end().x;
                    assert_reachable!(specification, abs(time - { time }) < 1e-6 && abs(x - { x }) < 1e-6, horizon = 6);
                }
            }
            Refinement::Fails(trace) => {
                refuted += 1;
                let time = duration(&trace);
                let x = last(&trace, "x");
                assert_reachable!(
                    implementation,
                    abs(time - { time }) < 1e-6 && abs(x - { x }) < 1e-6,
                    horizon = time + 1.0
                );
            }
            Refinement::Unknown(_) => {}
        }
    }
    assert!(proved >= 2 && refuted >= 2, "{proved} were proved and {refuted} refuted");
}
