//! The results file.

use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;

use hybrid::sweep::SweepError;

use crate::*;

/// The first release wrote it for [`Stored::sweep`]. It must stay as it is.
const VERSION_1: &str = include_str!("fill.v1.sweep");

struct Stored {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Stored {
    fn holding(content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fill.sweep");
        fs::write(&path, content).unwrap();
        Self { path, _folder: folder }
    }

    /// It leaves no setting to the environment.
    fn sweep(&self) -> Sweep {
        let sweep = Sweep::sample([Axis::uniform("rate", 1..=4), Axis::cells("start", 0..=1, 2)], 6).seed(1).horizon(5);
        let sweep = sweep.timeout(std::time::Duration::from_secs(600)).memory_limit(1 << 28).certify(false);
        sweep.record("level").results_file(&self.path)
    }

    fn resume(&self) -> Result<Results, SweepError> {
        self.sweep().check_safe(model, &predicate!(level <= 6))
    }

    fn text(&self) -> String {
        fs::read_to_string(&self.path).unwrap()
    }

    #[track_caller]
    fn assert_refuses(&self, expected: &str, attempt: impl FnOnce() -> Result<Results, SweepError>) {
        let before = fs::read(&self.path).unwrap();
        let error = attempt().unwrap_err().to_string();
        assert!(error.contains(expected) && error.contains("fill.sweep"), "{error}");
        assert_eq!(fs::read(&self.path).unwrap(), before);
    }
}

fn model(point: &Point) -> Fill {
    at_rate(point).start(point.range("start"))
}

#[test]
fn a_file_of_version_1_is_resumed() {
    let stored = Stored::holding(VERSION_1);
    let results = stored.resume().unwrap();
    assert_eq!((results.resumed(), stored.text().as_str()), (6, VERSION_1));
    for row in results.rows().map(Result::unwrap) {
        let top = Rational::from(2) * &row.point()["rate"] + row.point().range("start").end();
        assert_eq!(row.outcome(), if top <= 6.into() { Outcome::Safe } else { Outcome::Unsafe }, "{row:?}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_loses_and_repeats_no_point() {
    let whole = outcomes(&Stored::holding(VERSION_1).resume().unwrap());
    let line_ends = VERSION_1.match_indices('\n').map(|(place, _)| place);
    for length in line_ends.step_by(2).flat_map(|end| [end - 30, end, end + 1]).chain([0, 1]) {
        let stored = Stored::holding(&VERSION_1[..length]);
        let results = stored.resume().unwrap();
        let kept = VERSION_1[..length].matches('\n').count().saturating_sub(1);
        assert_eq!((results.resumed(), outcomes(&results)), (kept as u64, whole.clone()), "{length}");
        assert_eq!((stored.text().lines().count(), stored.resume().unwrap().resumed()), (7, 6), "{length}");
    }
}

#[test]
fn stored_rows_are_taken_in_any_order_and_are_not_done_again() {
    let lines: Vec<_> = VERSION_1.lines().collect();
    let marked = lines[5].replace("\"fingerprint\"", "\"reason\":\"stored\",\"fingerprint\"");
    let stored = Stored::holding(format!("\u{feff}{}\r\n{marked}\r\n\r\n{}\r\n\0\0\0\0", lines[0], lines[2]));
    let results = stored.resume().unwrap();
    assert_eq!((results.resumed(), csv(&results).matches(",stored\n").count()), (2, 1));
    assert_eq!(stored.resume().unwrap().resumed(), 6);
}

#[test]
fn another_model_claim_or_setting_is_refused_by_name() {
    let stored = Stored::holding(format!("{VERSION_1}{{\"torn"));
    let good = predicate!(level <= 6);
    let changed_once = |point: &Point| if point.number() == 4 { model(point).rate(1) } else { model(point) };
    stored.assert_refuses("another model, which differs at point 4", || stored.sweep().check_safe(changed_once, &good));
    stored.assert_refuses("another claim", || stored.sweep().check_safe(model, &predicate!(level < 6)));
    stored.assert_refuses("task is `check` there and `simulate` here", || stored.sweep().simulate(model, &good));
    for (sweep, expected) in [
        (stored.sweep().horizon(6), "horizon is `5` there and `6` here"),
        (stored.sweep().seed(2), "seed is `1` there"),
        (stored.sweep().step_limit(9), "step limit is not set there"),
        (stored.sweep().certify(true), "certify is `false` there"),
        (stored.sweep().method(Method::Forward), "method is `auto` there"),
        (stored.sweep().record("t"), "record 2"),
        (stored.sweep().depends_on("pump", 2), "dependency pump"),
        (rates().results_file(&stored.path), "axis 1 is `rate=1..4` there and `rate=1..4:step=1` here"),
    ] {
        stored.assert_refuses(expected, || sweep.check_safe(model, &good));
    }
}

#[test]
fn closures_and_rust_functions_count_by_what_they_give() {
    macro_rules! tank {
        ($module:ident, $factor:literal) => {
            mod $module {
                use hybrid::prelude::*;
                fn leak(level: f64) -> f64 {
                    $factor * level
                }
                charon_agent! {
                    extern fn leak(real level) -> real;
                    mode Leaking { write analog real level; diff { d(level) == -leak(level) } }
                    pub agent Tank { write analog real level = 1; mode top = Leaking; }
                }
            }
        };
    }
    tank!(first, 0.5);
    tank!(same, 0.5);
    tank!(other, 0.6);
    let stored = Stored::holding("");
    let good = predicate!(true);
    let sweep = Sweep::grid([]).horizon(1).results_file(&stored.path);
    assert_eq!(sweep.simulate(|_| first::Tank::default(), &good).unwrap().count(Outcome::Passed), 1);
    assert_eq!(sweep.simulate(|_| same::Tank::default(), &good).unwrap().resumed(), 1);
    stored.assert_refuses("another model", || sweep.simulate(|_| other::Tank::default(), &good));

    automaton! { automaton Sum { input u in 0..=9; cont x = 0; initial loc on { flow der(x) == u; } } }
    let stored = Stored::holding("");
    let drive = |slope: f64| {
        let sweep = Sweep::grid([]).horizon(2).results_file(&stored.path).input("u", move |time: f64| slope * time);
        sweep.simulate(|_| Sum::default(), &predicate!(x <= 1.9))
    };
    assert_eq!((drive(1.0).unwrap().count(Outcome::Violated), drive(1.0).unwrap().resumed()), (1, 1));
    stored.assert_refuses("input u is", || drive(0.5));
}

#[test]
fn a_newer_a_foreign_or_a_damaged_file_is_refused() {
    let first_row = VERSION_1.lines().nth(1).unwrap();
    for (content, expected) in [
        (VERSION_1.replace("\"version\":1", "\"version\":2"), "version 2 of the format"),
        ("point,rate\n0,1\n".into(), "not that of a sweep's results file"),
        ("my only notes".into(), "not that of a sweep's results file"),
        ("\n".into(), "not that of a sweep's results file"),
        (format!("{VERSION_1}{first_row}\n"), "line 8 is damaged: point 0 is repeated"),
        (VERSION_1.replace("\"point\":0", "\"point\":6"), "line 2 is damaged: point 6"),
        (VERSION_1.replace(first_row, &first_row[..40]), "line 2 is damaged: it is not JSON"),
        (VERSION_1.replace("\"safe\",\"horizon\":\"5\"", "\"safe\""), "it has no `horizon`"),
        (VERSION_1.replace("\"safe\"", "\"fine\""), "its `outcome` cannot be \"fine\""),
    ] {
        let stored = Stored::holding(content);
        stored.assert_refuses(expected, || stored.resume());
    }
}

#[test]
fn two_sweeps_cannot_write_to_one_file() {
    let stored = Stored::holding("");
    let second = OnceLock::new();
    let intruding = |point: &Point| {
        second.get_or_init(|| stored.resume());
        model(point)
    };
    let first = stored.sweep().check_safe(intruding, &predicate!(level <= 6)).unwrap();
    assert!(second.into_inner().unwrap().unwrap_err().to_string().contains("another sweep is writing to it"));
    assert_eq!(csv(&stored.resume().unwrap()), csv(&first));
}
