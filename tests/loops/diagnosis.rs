//! What an Unknown says.

use hybrid::prelude::*;

automaton! {
    /// `x` is `1 / (1 - time)`.
    automaton Escaping { cont x = 1, y = 0; initial loc on { flow der(x) == x * x, der(y) == -y / x; } }
    /// `x` grows without bound, ever more slowly.
    automaton Creeping {
        cont x = 0;
        clock c;
        initial loc on { flow der(x) == exp(-x); urgent edge when c >= 1 do c := 0 goto on; }
    }
}

/// The number after these words in the reason.
fn number_after(verdict: &Verdict, words: &str) -> f64 {
    let rest = verdict.reason().unwrap().message().split(words).nth(1).unwrap_or_else(|| panic!("{verdict}"));
    rest.split([';', ',']).next().unwrap().parse().unwrap()
}

#[test]
fn it_names_the_time_and_the_variable_at_which_the_enclosure_is_lost() {
    let checker = Checker::new(&Escaping::default()).horizon(2).timeout(std::time::Duration::from_secs(5));
    let verdict = checker.check_safe(&predicate!(y <= 1)).unwrap();
    assert!((0.9..1.0).contains(&number_after(&verdict, "proved up to time ")), "{verdict}");
    assert!(verdict.to_string().contains("unbounded or undefined in on near time 1, where `x`"), "{verdict}");
    assert!(!verdict.to_string().contains("margin"), "{verdict}");
}

#[test]
fn it_tells_how_far_a_loop_without_a_fixpoint_was_followed() {
    let checker = Checker::new(&Creeping::default()).step_limit(20).timeout(std::time::Duration::from_secs(5));
    let verdict = checker.check_safe(&predicate!(x <= 100)).unwrap();
    assert!((15.0..=20.0).contains(&number_after(&verdict, "proved up to time ")), "{verdict}");
    // No run of 20 periods or more ends lower than `ln 21`.
    assert!((0.0..=100.0 - 21_f64.ln()).contains(&number_after(&verdict, "by about ")), "{verdict}");
}
