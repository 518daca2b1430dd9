use crate::*;

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    for (arguments, status) in [(&["info", WATER][..], 0), (&["info", "missing.pha"], 2), (&["--help"], 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(finish(&mut command).status, status, "{arguments:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let finished = finish(command(&["info", WATER]).stdout(full));
    assert_eq!(finished.status, 2);
    assert!(finished.stderr.contains("cannot write to standard output"));
}

#[test]
fn a_closed_pipe_ends_an_endless_trace_and_keeps_the_status_of_the_run() {
    for (limit, status) in [("--step-limit=1000", 0), ("--step-limit=50", 3)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(&["simulate", WATER, "--horizon=1000", "--every=1e-8", limit]);
        assert_eq!(finish(command.stdout(writer)).status, status, "{limit}");
    }
}
