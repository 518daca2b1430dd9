//! Files as other tools read them. The verdicts of the PHAVer files are those of PHAVerLite 0.7, and the others follow
//! from arithmetic.

use crate::*;

#[test]
fn each_file_gets_its_verdict_and_its_warnings() {
    for (file, is_unsafe, warnings) in [
        ("or_and_guard.pha", false, &["from left to right"][..]),
        ("or_and_negated.pha", true, &["from left to right"]),
        ("upper_tau.pha", true, &[]),
        ("label_list.pha", true, &[]),
        ("label_braces.pha", true, &[]),
        ("fix_dpost.pha", true, &[]),
        ("extra_map.xml", false, &["no parameter `go`"]),
        ("map_link.xml", false, &["`<link>`"]),
        ("layout_attribute.xml", true, &["attribute `z`"]),
        ("declared_twice.xml", true, &["`go` is declared twice"]),
        ("unmapped_label.xml", true, &["`go` is not mapped"]),
        ("const_inner.xml", true, &["`const` has no effect"]),
        ("const_assigned.xml", true, &["changes `k`, but SpaceEx may block it, since it is `const`"]),
        ("sync_keep.xml", true, &["changes `x`, but SpaceEx may block it, since `b1` controls it"]),
        ("write_input.xml", true, &["changes `x`, but SpaceEx may block it, since `b1` controls it"]),
        ("print_parenthesised.hy", true, &[]),
        ("hide_assigned.hy", true, &[]),
    ] {
        let problem = dialect(file).unwrap();
        assert_eq!(reaches(&problem, problem.forbidden().unwrap()), is_unsafe, "{file}");
        assert_warns(&problem, warnings);
    }
}

#[test]
fn a_script_that_stops_time_is_refused() {
    assert_refused(dialect("no_time_elapse.pha"), 1, "passing of time");
}

/// From 2, `x' == ln x` has a rate between ln 2 and ln 3 while `x <= 3`. The base 10 would give one below 0.48.
#[test]
fn log_is_the_natural_logarithm() {
    let problem = dialect("log.xml").unwrap();
    assert_warns(&problem, &["natural logarithm"]);
    let end = simulate(&problem).until(0.5).run().unwrap().at(0.5).value("x").unwrap();
    assert!(2.0 + 0.5 * 2f64.ln() < end && end < 2.0 + 0.5 * 3f64.ln(), "{end}");
}
