//! Whatever a file can repeat is paid for, and whatever it can nest fits the stack of a test.

use hybrid_core::Automaton;
use hybrid_core::expr::{Function, NotExact};

use super::*;
use crate::Dynamics;
use crate::source::limits;

/// Each has `@` wherever a piece can go.
const PHAVER: &str = "automaton a contr_var: x @0; synclabs: s @1; loc l: while @2 true wait { x' == 1 }; @3
    initially: l @4; end @5";
const HYTECH: &str = "var x @0: analog; r: region; automaton a synclabs: s @1; initially l;
    loc l: while @2 True wait { dx = 1 } @3 end @5";
const SPACEEX: &str = r#"<sspaceex><component id="a"><param name="x" type="real"/>@0
    <location id="l" name="l"><invariant>@2 true</invariant><flow>@4 x' == 1</flow></location>@3</component>
    <component id="b">@5<bind component="a" as="a"><map key="x">y</map></bind><param name="y" type="real"/></component>
    </sspaceex>"#;

fn filled(frame: &str, slot: usize, text: &str) -> Source {
    let filled = frame.replace(&format!("@{slot}"), text);
    Source::new("model", (0..6).fold(filled, |text, slot| text.replace(&format!("@{slot}"), "")))
}

#[test]
fn each_thing_that_can_be_repeated_counts_against_the_memory() {
    const LEFT: usize = 30_000;
    for (frame, slot, piece) in [
        (PHAVER, 0, ", x#"),
        (PHAVER, 1, ", s#"),
        (PHAVER, 2, "true & "),
        (PHAVER, 2, "x < # | "),
        (PHAVER, 3, "when true sync s goto l;"),
        (PHAVER, 3, "loc l#: while true wait {};"),
        (PHAVER, 4, ", $"),
        (PHAVER, 5, "k# := 1;"),
        (PHAVER, 5, "b# = a.{ l };"),
        (PHAVER, 5, "a.add_label(t#);"),
        (HYTECH, 0, ", x#"),
        (HYTECH, 1, ", s#"),
        (HYTECH, 2, "True & "),
        (HYTECH, 3, "when asap goto l;"),
        (HYTECH, 3, "loc l#: while True wait {}"),
        (HYTECH, 5, "define(k#, 1)"),
        (HYTECH, 5, "r := reach forward from True endreach;"),
        (HYTECH, 5, "print reach forward from True endreach & x > 0;"),
        (SPACEEX, 0, r#"<param name="x#" type="real" local="true"/>"#),
        (SPACEEX, 0, "<note/>"),
        (SPACEEX, 2, "x + x > 0 | "),
        (SPACEEX, 3, r#"<transition source="l" target="l"/>"#),
        (SPACEEX, 5, r#"<bind component="a" as="a#"><map key="x">y</map></bind>"#),
    ] {
        let read = |count: usize| {
            let pieces: String = (0..count).map(|index| piece.replace('#', &index.to_string())).collect();
            read_within(&filled(frame, slot, &pieces), None, &Budget::after(Cost::bytes(limits::MEMORY - LEFT)))
        };
        read(2).unwrap();
        let error = read(1000).expect_err(piece);
        assert!(error.message().contains("more than 512 MiB") && error.line().is_some(), "{piece}: {error}");
    }
}

#[test]
fn work_that_leaves_nothing_behind_is_limited_too() {
    for (frame, slot, piece) in
        [(PHAVER, 5, "k := 1e4000;"), (PHAVER, 4, ", $?"), (HYTECH, 2, "x < 1e4000 & "), (SPACEEX, 2, "x > 3^9000 | ")]
    {
        let nearly_spent = Budget::after(Cost::steps(limits::STEPS - 1000));
        let error = read_within(&filled(frame, slot, &piece.repeat(200)), None, &nearly_spent).expect_err(piece);
        assert!(error.message().contains("steps"), "{piece}: {error}");
    }
}

#[test]
fn the_deepest_expressions_fit_a_stack_of_2_mib() {
    let nest = |depth: usize, opening: &str, inner: &str| [&opening.repeat(depth), inner, &")".repeat(depth)].concat();
    let condition = |depth, inner: &str| nest(depth / 2, "(x > 0 | (x > 1 & ", inner) + &")".repeat(depth / 2);
    let product = format!("x{} > 0", " * 2".repeat(limits::TERM_DEPTH));
    let search = |depth| condition(depth, &format!("reach forward from {} endreach", condition(depth, &product)));
    let read = |depth| {
        [
            filled(PHAVER, 2, &(condition(depth, &product) + "&")),
            filled(HYTECH, 5, &format!("print {};", search(depth))),
            filled(HYTECH, 2, &(condition(depth, &product) + "&")),
            filled(SPACEEX, 4, &(condition(depth, &product) + "|").replace('&', "&amp;")),
            filled(SPACEEX, 4, &(nest(depth, "sin(", "x") + " > 0 |")),
        ]
        .map(|source| {
            Problem::read(&source, None).map(|problem| Dynamics::of(problem.model().unwrap().network()).name())
        })
    };
    let both = || (read(limits::NESTING), read(limits::NESTING + 2));
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    let (within, beyond) = std::thread::scope(|scope| thread.spawn_scoped(scope, both).unwrap().join().unwrap());
    assert!(within.iter().all(Result::is_ok), "{within:?}");
    // What is only printed may be anything.
    assert_eq!(
        beyond.iter().filter(|result| result.as_ref().is_err_and(|error| error.message().contains("nests"))).count(),
        4
    );
}

#[test]
fn what_would_take_the_xml_parser_long_is_refused() {
    let many = |piece: &str| (0..101).map(|index| piece.replace('#', &index.to_string())).collect::<String>();
    for text in [format!("<note {}/>", many("a#='' ")), many("<note xmlns:a#='b'/>")] {
        let error = Problem::read(&filled(SPACEEX, 0, &text), None).unwrap_err();
        assert_eq!(error.message(), "an element can have 100 attributes, and a file 100 namespaces");
    }
}

#[test]
fn a_power_with_too_many_digits_is_not_worked_out() {
    let invariant = |power: &str| {
        let problem = Problem::read(&filled(SPACEEX, 2, &format!("x > {power} &amp;")), None).unwrap();
        problem.model().unwrap().network().components[0].locations[0].invariant.linearize(&|_| None).map(drop)
    };
    assert_eq!(invariant("2^20000"), Ok(()));
    for power in ["1.0001^100000", "2^(2^(2^(2^(2^2))))", "pow(10, 999999999)", "0.5^1e30"] {
        assert_eq!(invariant(power), Err(NotExact::Call(Function::Pow)));
    }
}

#[test]
fn a_message_about_a_long_name_is_short() {
    let error = Problem::read(&filled(HYTECH, 2, &"y".repeat(100_000)), None).unwrap_err();
    assert!(error.render().len() < 1500 && error.message().ends_with("` is declared here"), "{error}");
}

#[test]
fn only_the_first_warnings_are_kept() {
    for (frame, slot, piece) in [
        (PHAVER, 5, "UNKNOWN_# = 1;"),
        (SPACEEX, 0, r#"<param name="x#" type="real" local="true" controlled="false"/>"#),
    ] {
        let pieces: String = (0..30).map(|index| piece.replace('#', &index.to_string())).collect();
        let frame = frame.replace("</location>", r#"</location><transition source="l" target="l"/>"#);
        let rates: String = (0..30).map(|index| format!("x{index}' == 1 &amp;")).collect();
        let frame = if slot == 0 { frame.replace("@4", &rates) } else { frame };
        assert_eq!(Problem::read(&filled(&frame, slot, &pieces), None).unwrap().warnings().len(), 20);
    }
}

#[test]
fn an_automaton_has_a_limited_number_of_starts() {
    let locations: String = (0..1000).map(|index| format!("loc m{index}: while true wait {{}};")).collect();
    let error = Problem::read(&filled(&PHAVER.replace("@3", &locations), 4, &", $".repeat(1000)), None).unwrap_err();
    assert_eq!(error.message(), "there are more than 1000000 ways to start");
}
