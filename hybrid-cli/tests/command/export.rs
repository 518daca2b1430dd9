use crate::*;

#[test]
fn an_exported_model_keeps_its_verdict() {
    let scratch = Scratch::new();
    for (config, status) in [(WATER_SAFE, 0), (WATER_UNSAFE, 1)] {
        for name in ["a.pha", "b.hy", "c.xml"] {
            let written = json(&["export", WATER, config, "--output", &scratch.path(name)], 0);
            let files = written["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap());
            run(&["check"].into_iter().chain(files).collect::<Vec<_>>(), status);
        }
        run(&["check", &scratch.file("piped", &run(&["export", WATER, config, "--to", "phaver"], 0).stdout)], status);
    }
}

#[test]
fn an_export_writes_nothing_if_its_config_would_replace_an_input() {
    let scratch = Scratch::new();
    let config = scratch.file("water.cfg", include_str!("../models/water_level-closed.cfg"));
    assert!(run(&["export", WATER, &config, "-o", &scratch.path("water.xml")], 2).stderr.contains("water.cfg"));
    assert!(!std::fs::exists(scratch.path("water.xml")).unwrap());
    assert!(run(&["export", WATER, "-o", &scratch.path("water.txt")], 2).stderr.contains("--to"));
}

#[test]
fn a_config_is_replaced_only_if_it_was_written_for_the_same_output() {
    for (name, other) in [("m.pha", "m.xml"), ("m.xml", "m.tla"), ("m.tla", "m.pha")] {
        let scratch = Scratch::new();
        let model = scratch.path(name);
        let config = scratch.file("m.cfg", "by hand");
        let text = || std::fs::read_to_string(&config).unwrap();
        let refuses = |model: &str| {
            let before = text();
            let message = run(&["export", WATER, WATER_SAFE, "-o", model], 2).stderr;
            assert!(message.contains("m.cfg") && message.contains("--replace-config") && text() == before, "{message}");
        };
        refuses(&model);
        assert!(!std::fs::exists(&model).unwrap());
        run(&["export", WATER, WATER_SAFE, "-o", &model, "--replace-config"], 0);
        run(&["export", WATER, WATER_UNSAFE, "--granularity", "2", "-o", &model], 0);
        refuses(&scratch.path(other));
        scratch.file("m.cfg", &(text() + "an edit\n"));
        refuses(&model);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_stream_gets_no_config_beside_it() {
    let scratch = Scratch::new();
    let printed = run(&["export", WATER, WATER_SAFE, "--to", "phaver"], 0).stdout;
    let export = |name: &str, target: &str| {
        std::os::unix::fs::symlink(target, scratch.path(name)).unwrap();
        run(&["export", WATER, WATER_SAFE, "--to", "phaver", "-o", &scratch.path(name)], 0)
    };
    assert_eq!(export("out", "/dev/stdout").stdout, printed);
    assert_eq!(export("err", "/dev/stderr").stderr, printed);
    export("null", "/dev/null");
    assert_eq!(std::fs::read_dir(scratch.0.path()).unwrap().count(), 3);
}

#[test]
fn a_module_is_named_after_its_file_and_comes_with_the_caveat() {
    let scratch = Scratch::new();
    let finished = run(&["export", WATER, WATER_SAFE, "--granularity", "2", "-o", &scratch.path("Water.tla")], 0);
    assert!(finished.stderr.contains("no proof for dense time"));
    assert!(std::fs::read_to_string(scratch.path("Water.tla")).unwrap().starts_with("---- MODULE Water ----"));
    assert!(std::fs::read_to_string(scratch.path("Water.cfg")).unwrap().contains("CONSTANT c = 2"));
}

#[test]
fn a_report_exits_as_a_check_does() {
    let scratch = Scratch::new();
    let page = scratch.path("report.html");
    for (config, status, verdict) in [(WATER_SAFE, 0, ">safe<"), (WATER_UNSAFE, 1, ">unsafe<")] {
        run(&["report", WATER, config, "--axes", "x,y", "-o", &page], status);
        assert!(std::fs::read_to_string(&page).unwrap().contains(verdict));
    }
    // The search would end in another error, as this model has no start.
    let empty = scratch.file("empty.pha", &include_str!("../models/water_level.pha").replace("y == 1;", "y == 11;"));
    assert!(run(&["report", &empty, WATER_SAFE, "--axes", "x,yy", "-o", &page], 2).stderr.contains("no variable `yy`"));
}
