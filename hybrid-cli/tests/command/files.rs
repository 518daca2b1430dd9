//! Output files are replaced whole or not at all.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::*;

const GOOD: &str = "the file from the last run";

impl Scratch {
    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn no_writer_harms_the_old_file_when_there_is_no_room() {
    let scratch = Scratch::new();
    let file = scratch.file("out", GOOD);
    for writer in [
        "check water_level-closed.cfg --certificate",
        "check water_level-closed.cfg --smtlib",
        "report water_level-closed.cfg --output",
        "export water_level-closed.cfg --to spaceex --output",
        "flowpipe --horizon 1 -y y --plot",
        "simulate --horizon 1 --trace",
        "simulate --horizon 1 --plot",
        "simulate --horizon 1 --phase x y",
    ] {
        let mut arguments: Vec<_> = writer.split(' ').chain([&*file]).collect();
        arguments.insert(1, WATER);
        let finished = finish(&mut after("trap '' XFSZ; ulimit -f 0", &arguments));
        assert!(finished.status == 2 && finished.stderr.contains("cannot write"), "{writer}: {}", finished.stderr);
        assert_eq!((scratch.text("out"), scratch.names()), (GOOD.into(), vec!["out".into()]), "{writer}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn files_that_belong_together_all_stay_if_one_cannot_be_written() {
    let scratch = Scratch::new();
    let file = scratch.file("out.xml", GOOD);
    symlink("/dev/full", scratch.path("out.cfg")).unwrap();
    for arguments in [
        &["export", WATER, WATER_SAFE, "--output", &file][..],
        &["check", WATER, WATER_SAFE, "--certificate", &file, "--smtlib", "/dev/full"],
        &["simulate", WATER, "--horizon", "1", "--trace", &file, "--plot", "/dev/full"],
    ] {
        assert!(run(arguments, 2).stderr.contains("cannot write"));
        assert_eq!(scratch.text("out.xml"), GOOD, "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_midway_leaves_the_old_file_and_nothing_else() {
    const SIGINT: i32 = 2;
    let scratch = Scratch::new();
    let file = scratch.file("trace.csv", GOOD);
    let arguments = ["simulate", WATER, "--horizon", "1e6", "--every", "0.01", "--trace", &file];
    let mut child = command(&arguments).spawn().unwrap();
    let has_written = |id| !fs::read_to_string(format!("/proc/{id}/io")).unwrap().contains("wchar: 0\n");
    while !has_written(child.id()) {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    // A job in the background of a script ignores SIGINT, so a signal that always ends it comes next.
    Command::new("sh").arg("-c").arg(format!("kill -INT {0}; kill -KILL {0}", child.id())).status().unwrap();
    assert!(child.wait().unwrap().signal() >= Some(SIGINT));
    assert_eq!((scratch.text("trace.csv"), scratch.names()), (GOOD.into(), vec!["trace.csv".into()]));
}

#[test]
fn links_and_permissions_are_kept() {
    let scratch = Scratch::new();
    let draw = |name, status| run(&["export", WATER, "--to", "dot", "--output", &scratch.path(name)], status).stderr;
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
    let file_with_mode = |name, mode| fs::set_permissions(scratch.file(name, GOOD), PermissionsExt::from_mode(mode));
    file_with_mode("private", 0o640).unwrap();
    file_with_mode("protected", 0o444).unwrap();
    scratch.file("plain", GOOD);
    for (link, target) in [("link", "private"), ("dangling", "new"), ("loop", "loop")] {
        symlink(target, scratch.path(link)).unwrap();
    }

    for (link, target, kept) in [("link", "private", 0o640), ("dangling", "new", mode("plain"))] {
        draw(link, 0);
        assert!(fs::read_link(scratch.path(link)).is_ok() && scratch.text(target).starts_with("digraph"));
        assert_eq!(mode(target), kept);
    }
    assert!(draw("loop", 2).contains("loop") && draw("folder/", 2).contains("folder"));
    assert!(draw("protected", 2).contains("read-only") && scratch.text("protected") == GOOD);
}

#[test]
fn a_redirected_stream_is_added_to_and_not_replaced() {
    let scratch = Scratch::new();
    for (redirection, path) in [("1>>", "/dev/stdout"), ("2>>", "/dev/stderr"), ("3>>", "/dev/fd/3")] {
        let shell = format!("exec {redirection}'{}'", scratch.file("log", GOOD));
        assert_eq!(finish(&mut after(&shell, &["export", WATER, "--to", "dot", "--output", path])).status, 0);
        assert!(scratch.text("log").starts_with(&format!("{GOOD}digraph")), "{path}");
    }
}

#[test]
fn a_reader_that_leaves_does_not_change_the_status() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut check = command(&["check", WATER, WATER_SAFE, "--certificate", "/dev/stdout", "--smtlib", "/dev/stdout"]);
    assert_eq!(finish(check.stdout(Stdio::from(writer))).status, 0);
}
