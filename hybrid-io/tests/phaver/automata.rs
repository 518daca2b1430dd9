use std::sync::Arc;

use hybrid_core::model::{Edge, Kind, Urgency};

use crate::*;

/// An automaton that controls `x` and `y`, reads `u`, and has these edges.
fn with_edges(edges: &str) -> (Network, Vec<Edge>) {
    let text = format!(
        "automaton a contr_var: x, y; input_var: u; synclabs: go, sync_2;
         loc p: while true wait {{ true }}; {edges} initially: p & true; end"
    );
    let network = network(&read(&text).unwrap());
    let edges = network.components[0].locations[0].edges.clone();
    (network, edges)
}

/// The names that the update assigns, and those that it chooses.
fn changes(update: &str) -> (String, String) {
    let (network, edges) = with_edges(&format!("when true sync go {update} goto p;"));
    let assigned = edges[0].update.assignments.iter().map(|it| network[it.variable].name.as_str());
    (assigned.collect(), edges[0].update.chosen.iter().map(|&it| network[it].name.as_str()).collect())
}

#[test]
fn locations_and_edges_keep_their_names_lines_and_targets() {
    let network = network(&read(TANK).unwrap());
    let [fill, drain] = &network.components[0].locations[..] else { panic!("two locations") };
    assert_eq!((fill.name.as_str(), fill.origin.line(), fill.edges[0].origin.line()), ("fill", 4, 5));
    assert_eq!((drain.origin.file(), drain.edges[0].origin.line()), ("model.pha", 7));
    assert_eq!((fill.edges[0].target.index(), drain.edges[0].target.index()), (1, 0));
    assert!(satisfies(&network, &drain.flow, "x'=1 y'=-2") && !satisfies(&network, &drain.flow, "x'=1 y'=1"));
}

#[test]
fn a_target_mentioned_early_keeps_its_declared_position() {
    let (_, edges) = with_edges(
        "when true sync go goto r; when true sync go goto q;
         loc q: while true wait { true } loc r: while true wait { true }",
    );
    assert_eq!(edges.iter().map(|edge| edge.target.index()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn an_update_is_split_into_frames_assignments_and_choices() {
    let expect = |assigned: &str, chosen: &str| (assigned.to_owned(), chosen.to_owned());
    assert_eq!(changes(""), expect("", ""));
    assert_eq!(changes("do { x' == x & 2*y - 2*y' == 0 }"), expect("", ""));
    assert_eq!(changes("do { x' == y & y' == x + u }"), expect("xy", ""));
    assert_eq!(changes("do { x' >= 1 & y' == y }"), expect("", "x"));
    assert_eq!(changes("do { x' == y' & y' == 3 }"), expect("y", "x"));
    assert_eq!(changes("do { x' == u' & y' == y & u' == 4 }"), expect("", "x"));
    assert_eq!(changes("do { (x' == 1 | x' == 2) & y' == 0 }"), expect("y", "x"));
}

#[test]
fn a_split_update_allows_the_same_jumps() {
    let (network, edges) =
        with_edges("when x >= 0 sync go do { 3 - 2*x' == y & x <= 5 & y' == 1 & y' == x & u' > 0 } goto p;");
    let jump = Formula::all([edges[0].guard.clone(), edges[0].update.to_formula()]);
    assert!(satisfies(&network, &jump, "x=1 y=7 x'=-2 y'=1 u'=1"));
    for refused in ["x=1 y=7 x'=2 y'=1 u'=1", "x=2 y=7 x'=-2 y'=1 u'=1", "x=1 y=7 x'=-2 y'=1 u'=0"] {
        assert!(!satisfies(&network, &jump, refused), "{refused}");
    }
    assert!(satisfies(&network, &edges[0].guard, "x=5") && !satisfies(&network, &edges[0].guard, "x=6"));
}

#[test]
fn an_assignment_after_a_frame_still_constrains() {
    let (network, edges) = with_edges("when true sync go do { x' == x & x' == 2 & y' == y } goto p;");
    assert_eq!(edges[0].update.changed().count(), 0);
    assert!(satisfies(&network, &edges[0].update.relation, "x'=2"));
    assert!(!satisfies(&network, &edges[0].update.relation, "x'=3"));
}

#[test]
fn equal_text_is_shared() {
    let edge = "when x >= 1 & y >= 1 sync go do { x' == 0 & y' == y } goto p;";
    let (_, edges) = with_edges(&format!("{edge} {edge} when y >= 1 & u >= 1 sync go goto p;"));
    assert!(Arc::ptr_eq(&edges[0].update, &edges[1].update));
    assert!(std::ptr::eq(edges[0].guard.conjuncts(), edges[1].guard.conjuncts()));
    let (Formula::Compare(first), Formula::Compare(again)) =
        (&edges[0].guard.conjuncts()[1], &edges[2].guard.conjuncts()[0])
    else {
        panic!("two comparisons")
    };
    assert!(Arc::ptr_eq(first, again));
}

#[test]
fn a_comment_that_holds_a_closing_word_does_not_cut_a_repeated_text_short() {
    let edge =
        |bound| format!("when x >= 1 /* sync */ + {bound} sync go do {{ y' == y /* }} */ & x' == {bound} }} goto p;");
    let (network, edges) = with_edges(&(edge(1) + &edge(2)));
    assert!(satisfies(&network, &edges[0].guard, "x=2") && !satisfies(&network, &edges[1].guard, "x=2"));
    assert!(satisfies(&network, &edges[1].update.to_formula(), "x'=2"));
}

#[test]
fn asap_is_urgent_where_the_jump_can_land() {
    let (_, edges) = with_edges(
        "when x >= 1 sync go goto p; when x >= 1 ASAP sync go goto p;
         when x >= 1 do { x' == 0 & y' == 0 } sync sync_2 goto p;",
    );
    let urgencies: Vec<_> = edges.iter().map(|edge| edge.urgency).collect();
    assert_eq!(urgencies, [Urgency::Lazy, Urgency::WhenEnabled, Urgency::Lazy]);
    assert_eq!(edges[2].update.assignments.len(), 2);
}

#[test]
fn a_constant_has_the_value_that_it_had_where_it_was_used() {
    let automaton =
        |name| format!("automaton {name} input_var: u; loc p: while u <= k wait {{ true }} initially: p; end");
    let text = format!("k := 1; {} k := k + 1; {} s = a & b;", automaton("a"), automaton("b"));
    let network = network(&read(&text).unwrap());
    let admits_two = network.components.iter().map(|it| satisfies(&network, &it.locations[0].invariant, "u=2"));
    assert_eq!(admits_two.collect::<Vec<_>>(), [false, true]);
}

#[test]
fn initial_states_are_a_list_of_patterns() {
    let network = network(&read(&TANK.replace("fill & x == 0 & y == 1", "$ & x == 0, dr?in & x == 7")).unwrap());
    let starts = network.components[0].starts.iter();
    let starts: Vec<_> = starts.map(|it| (it.location.index(), satisfies(&network, &it.condition, "x=7"))).collect();
    assert_eq!(starts, [(0, false), (1, false), (1, true)]);
}

#[test]
fn a_variable_is_an_input_only_if_nothing_controls_it_or_bounds_its_rate() {
    let text = "
        automaton a contr_var: time; input_var: y, open, slow, p; loc l: while true wait { slow' <= 1 } initially: l; end
        automaton b state_var: y; parameter: p; input_var: time; loc l: while true wait { true } initially: l; end
        system = a & b;";
    let network = network(&read(text).unwrap());
    let kinds = ["time", "y", "slow", "open", "p"].map(|name| network[network.variable_named(name).unwrap()].kind);
    assert_eq!(kinds, [Kind::Continuous, Kind::Continuous, Kind::Continuous, Kind::Input, Kind::Parameter]);
    assert_eq!(network.variables.len(), 6, "the model's `time` is not the built-in one");
}

#[test]
fn an_automaton_outside_the_system_leaves_no_trace() {
    let unused = "automaton other contr_var: z, y; synclabs: beep; loc l: while true wait { true } initially: l; end ";
    let script = "bad = tank.{ drain & y > x }; r = tank.is_reachable(bad);";
    let alone = read_script(TANK, script).unwrap();
    let beside = read_script(&[unused, TANK].concat(), script).unwrap();
    assert_eq!(network(&beside).labels, ["tau"]);
    assert_eq!(network(&beside).components[0].alphabet, network(&alone).components[0].alphabet);

    let network = network(&beside);
    assert_eq!(network.variables.len(), 3);
    let edge = &network.components[0].locations[0].edges[0];
    assert_eq!(network[edge.update.assignments[0].variable].name, "x");
    assert!(satisfies(&network, &edge.guard, "x=0 y=10"));
    assert!(satisfies(&network, &network.components[0].starts[0].condition, "x=0 y=1"));
    assert!(holds(&beside, &beside.forbidden().unwrap(), "drain x=1 y=2"));
    assert!(!holds(&beside, &beside.forbidden().unwrap(), "drain x=2 y=1"));
}

#[test]
fn a_list_of_labels_gives_an_edge_for_each() {
    let text = TANK.replace("synclabs: tau", "synclabs: tau, go{a{x, y}, b}");
    let network = network(&read(&text.replace("sync tau goto", "sync go{ay, b}, TAU goto")).unwrap());
    assert_eq!(network.labels, ["tau", "goax", "goay", "gob"]);
    let edges = &network.components[0].locations[1].edges;
    let labels: Vec<_> = edges.iter().map(|edge| edge.label.map(|label| &*network.labels[label.index()])).collect();
    assert_eq!(labels, [Some("goay"), Some("gob"), None]);
    assert!(edges.iter().all(|edge| edge.target.index() == 0 && edge.guard == edges[0].guard));
}

#[test]
fn after_fix_dpost_an_update_keeps_what_it_does_not_mention() {
    let with = |setting: &str, update: &str| read(&format!("{setting}{}", TANK.replace("x' == 0 & y' == y", update)));
    for (update, changed) in [("x' == 0", &["x"][..]), ("x' >= 1 & y' == y'", &["x"]), ("true", &[])] {
        let network = network(&with("PARSER_FIX_DPOST = true;", update).unwrap());
        let update = &network.components[0].locations[0].edges[0].update;
        assert_eq!(update.changed().map(|id| &*network[id].name).collect::<Vec<_>>(), changed);
    }
    assert!(with("PARSER_FIX_DPOST = true; PARSER_FIX_DPOST = false;", "x' == 0").is_err());
}
