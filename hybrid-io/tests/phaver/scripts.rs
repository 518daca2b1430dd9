use crate::*;

const SETS: &str = "low = tank.{ $ & y < 2 }; left = tank.{ $ & x < 2 }; r = tank.reachable;\n";

/// Which of the states low and left, low only, left only, and neither are forbidden.
fn forbidden(script: &str) -> Result<[bool; 4], Diagnostic> {
    let problem = read_script(TANK, &[SETS, script].concat())?;
    let forbidden = problem.forbidden()?;
    Ok(["fill x=0 y=0", "fill x=5 y=0", "fill x=0 y=5", "fill x=5 y=5"].map(|it| holds(&problem, &forbidden, it)))
}

#[test]
fn every_way_to_ask_about_one_set_gives_that_set() {
    for script in [
        "r.intersection_assign(low); r.is_empty;",
        "low.intersection_assign(r); low.is_empty();",
        "copy = r; copy.intersection_assign(low); r.print; echo \"empty?\"; copy.is_empty;",
        "s = tank.is_reachable(low);",
        "s = tank.is_reachable(low); low.intersection_assign(s); low.is_empty;",
        "r.is_intersecting(low);",
        "r.intersection_assign(tank.{ $ & y < 2 }); r.is_empty; r.is_empty;",
        "r.intersection_assign(low); r.project_to(x); r.is_empty;",
        "r.intersection_assign(low); r.print;",
        "copy = r; r.intersection_assign(left); copy.intersection_assign(low); r.print; copy.is_empty;",
        "r.intersection_assign(low); r.is_empty; r.intersection_assign(left);",
        "r.intersection_assign(low); all = r.loc_union; all.print; all.is_empty;",
        "whole = r.merge_splitted; whole.is_intersecting(low);",
        "POLY_KIND = F_Poly; TP_CONSTRAINT_LIMIT = 9; REACH_USE_TIME_ELAPSE = true; tank.refine_locs(tau);
         tank.refine_loc_deriv; tank.unlock_locs; tank.unlock_surface_locs(low); tank.print; who;
         echo \"is \"low\" reached?\";
         r.is_intersecting(low);",
        "REACH_MAX_ITER = 1; REACH_USE_BBOX = true; tank.add_label(t); tank.set_partition_constraints((x, 1), t);
         r = tank.reachable; r.is_intersecting(low);",
    ] {
        assert_eq!(forbidden(script), Ok([true, true, false, false]), "{script}");
    }
}

#[test]
fn set_operations_are_exact() {
    for (script, expected) in [
        ("r.intersection_assign(low); r.intersection_assign(left); r.is_empty;", [true, false, false, false]),
        ("bad = low | left; r.is_intersecting(bad);", [true, true, true, false]),
        ("low.union_assign(left); r.is_intersecting(low);", [true, true, true, false]),
        ("low.difference_assign(left); r.is_intersecting(low);", [false, true, false, false]),
        ("r.difference_assign(low); r.is_empty;", [false, false, true, true]),
        ("left.contains(r);", [false, true, false, true]),
        ("r.is_empty;", [true; 4]),
    ] {
        assert_eq!(forbidden(script), Ok(expected), "{script}");
    }
}

#[test]
fn a_question_with_no_exact_form_is_refused() {
    for (script, cause) in [
        ("", "no question is asked"),
        ("r.print; low.is_empty;", "no question is asked"),
        ("r.is_intersecting(low); r.is_intersecting(left);", "a second, different question"),
        ("r.project_to(x); r.is_intersecting(low);", "projected before it is compared"),
        ("low.remove(y); r.is_intersecting(low);", "projected before it is compared"),
        ("r.contains(low);", "subtracts the states of a search"),
        ("r.union_assign(low); r.is_empty;", "mixes the states of a search"),
        ("s = tank.is_reachable(low); s.is_intersecting(left);", "stops at another set"),
        ("s = tank.is_reachable(low); s.is_empty;", "stops at another set"),
        ("s = tank.initial_states; r.is_intersecting(s);", "taken from an automaton"),
        ("s = tank.reachable(low);", "from other initial states"),
        ("tank.initial_states(r);", "that the script writes out"),
        ("tank.reverse;", "`reverse` is not supported"),
        ("is_sim(tank, tank);", "`is_sim` is not supported"),
        ("ELAPSE_TIME = false;", "passing of time"),
        ("REACH_USE_TIME_ELAPSE = false;", "passing of time"),
        ("tank.invariant_assign(low);", "`invariant_assign` is not supported"),
        ("s = r.loc_intersection; s.is_empty;", "merges the states"),
        ("bad = low | left & low;", "joined by one operator"),
    ] {
        let error = forbidden(script).expect_err(script);
        assert!(error.message().contains(cause), "{script}: {error}");
    }
}

#[test]
fn a_faulty_question_leaves_the_model_usable() {
    let problem = read_script(TANK, &[SETS, "r.contains(low);"].concat()).unwrap();
    assert!(problem.forbidden().is_err());
    assert!(holds(&problem, &predicate(&problem, "y > 12").unwrap(), "y=13"));
}

#[test]
fn what_is_not_done_is_reported() {
    let script = "REACH_USE_BBOX = true; NEW_KEY = 3; r.print(\"out\", 2); low.is_empty; r.is_intersecting(low);";
    let problem = read_script(TANK, &[SETS, script].concat()).unwrap();
    assert_eq!(problem.ignored_settings(), ["REACH_USE_BBOX"]);
    let warnings: Vec<_> = problem.warnings().iter().map(Diagnostic::to_string).collect();
    let expected = [
        "ask.cfg:2:24: the setting `NEW_KEY` is not known, and has no effect",
        "ask.cfg:2:39: no file is written for this command",
        "ask.cfg:2:60: this test is not about reachable states, and is not answered",
    ];
    assert_eq!(warnings, expected);
}

const PAIR: &str = "
    automaton a contr_var: x; synclabs: go; loc p: while true wait { true } loc q: while true wait { true } initially: p; end
    automaton b loc p: while true wait { true } loc q: while true wait { true } initially: p; end\n";

#[test]
fn the_system_is_the_one_that_is_analysed_in_its_own_order() {
    let problem = read_script(PAIR, "s = b & a; t = a & b; bad = s.{ p~q & true }; r = s.is_reachable(bad);").unwrap();
    let names: Vec<_> = network(&problem).components.into_iter().map(|component| component.name).collect();
    assert_eq!(names, ["b", "a"]);
    assert!(holds(&problem, &problem.forbidden().unwrap(), "p q"));
    assert!(!holds(&problem, &problem.forbidden().unwrap(), "q p"));
}

#[test]
fn a_script_can_replace_the_initial_states() {
    for search in ["s.initial_states(from); r = s.reachable;", "r = s.reachable(from);", "s.initial_states(from);"] {
        let network =
            network(&read_script(PAIR, &format!("s = a & b; from = s.{{ $~q & x == 7 }}; {search}")).unwrap());
        let starts = |index: usize| network.components[index].starts.iter();
        assert_eq!(starts(0).map(|start| start.location.index()).collect::<Vec<_>>(), [0, 1]);
        assert_eq!(starts(1).map(|start| start.location.index()).collect::<Vec<_>>(), [1]);
        assert!(
            starts(0).all(|it| satisfies(&network, &it.condition, "x=7") && !satisfies(&network, &it.condition, "x=0"))
        );
    }
}

#[test]
fn a_system_that_cannot_be_stated_is_refused() {
    for (script, cause) in [
        ("", "none is analysed or composed"),
        ("s = a & b & a;", "`a` is composed with itself"),
        ("b.add_label(go); s = a & b;", "adding a label"),
        ("r = a.reachable; s = b.reachable;", "a second system"),
        ("s = a & b; bad = a.{ q & true }; r = s.is_reachable(bad);", "sets of different automata"),
        ("s = a & b; from = s.{ p~q & true, q~p & true }; r = s.reachable(from);", "tie the locations"),
        ("from = a.{ q & true }; a.initial_states(from); s = a & b;", "after its initial states were replaced"),
    ] {
        let error = read_script(PAIR, script).and_then(|problem| problem.forbidden()).expect_err(script);
        assert!(error.message().contains(cause), "{script}: {error}");
    }
}
