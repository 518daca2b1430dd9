//! SpaceEx's `time-horizon` bounds each delay, and `global-time-horizon` the total.

use crate::*;

/// `n` counts the jumps, one at the end of each unit of time.
const COUNTER: &str = "horizon.xml";
const COUNTER_CONFIG: &str = include_str!("../models/horizon.cfg");

fn warns_of_delays(document: &Value) -> bool {
    document["warnings"][0]["message"].as_str().is_some_and(|message| message.contains("bounds each delay"))
}

#[test]
fn a_run_that_spaceex_would_follow_is_found_beyond_the_horizon() {
    let document = json(&["check", COUNTER, "horizon.cfg"], 1);
    let steps = document["run"]["steps"].as_array().unwrap();
    let values = steps.last().unwrap()["state"]["values"].as_object().unwrap();
    assert_eq!(steps.iter().filter(|step| step["kind"] == "jump").count(), 3);
    assert_eq!(values["n"], "3");
    assert!(values.keys().all(|name| !name.contains('#')) && !warns_of_delays(&document));
    assert!(!run(&["check", COUNTER, "horizon.cfg"], 1).stdout.contains('#'));
}

#[test]
fn a_run_with_too_many_jumps_or_too_long_a_delay_leaves_the_verdict_with_a_warning() {
    let scratch = Scratch::new();
    for (old, new, horizon) in
        [("iter-max = 10", "iter-max = 2", "2"), ("time-horizon = 2", "time-horizon = 0.5", "1/2")]
    {
        let document = json(&["check", COUNTER, &scratch.file("a.cfg", &COUNTER_CONFIG.replace(old, new))], 0);
        assert!(document["horizon"] == horizon && warns_of_delays(&document), "{document}");
    }
    run(&["check", COUNTER, &scratch.file("a.cfg", &COUNTER_CONFIG.replace("iter-max = 10", "iter-max = 3"))], 1);
}

#[test]
fn a_total_time_is_kept_to_without_a_warning() {
    let scratch = Scratch::new();
    let config = scratch.file("a.cfg", &format!("{COUNTER_CONFIG}global-time-horizon = 2.5"));
    for (arguments, horizon) in [
        (&["check", COUNTER, "horizon.cfg", "--horizon", "2"][..], "2"),
        (&["check", COUNTER, &config], "5/2"),
        (&["check", "global_horizon.xml", "global_horizon.cfg"], "2"),
    ] {
        let document = json(arguments, 0);
        assert!(document["horizon"] == horizon && !warns_of_delays(&document), "{document}");
    }
}

#[test]
fn the_other_subcommands_warn_where_they_stop_at_the_bound_on_delays() {
    let scratch = Scratch::new();
    let page = scratch.file("a.html", "");
    for words in [
        &["bounds", "--of", "n"][..],
        &["report", "-o", &page],
        &["sweep", "--vary", "n=0"],
        &["export", "--to", "spaceex"],
    ] {
        for (option, warns) in [(&[][..], true), (&["--horizon", "2"], false)] {
            let arguments = [&[words[0], COUNTER, "horizon.cfg"], &words[1..], option].concat();
            let stderr = finish(&mut command(&arguments)).stderr;
            assert_eq!(stderr.contains("bounds each delay"), warns, "{arguments:?}\n{stderr}");
        }
    }
}
