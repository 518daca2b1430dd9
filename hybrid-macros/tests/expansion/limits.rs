//! A call beyond a limit is refused with its cause, before it exhausts the stack, the memory or the user's patience.

use proc_macro2::TokenStream;
use quote::quote;

use crate::generate::expand;
use crate::{AUTOMATON, CHARON, CHI, ECML, HTS, Macro, QUESTION};

/// The errors of a call, if it has any. Its thread has the stack of a test, whatever the environment asks for.
fn errors(language: Macro, text: String) -> Option<String> {
    let run = move || {
        let tokens: TokenStream = text.parse().unwrap();
        Some(expand(quote!(hybrid #tokens), language).to_string()).filter(|it| it.contains("compile_error"))
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap()
}

#[track_caller]
fn assert_refused(language: Macro, text: String, cause: &str) {
    let errors = errors(language, text).expect("the call is accepted");
    assert!(errors.contains(cause), "{errors:.600}");
}

/// The piece for each number below the count, with `#` for that number and `^` for the next.
fn repeat(count: usize, piece: &str) -> String {
    (0..count).map(|it| piece.replace('#', &it.to_string()).replace('^', &(it + 1).to_string())).collect()
}

fn nest(depth: usize, opening: &str, inner: &str, closing: &str) -> String {
    [&opening.repeat(depth), inner, &closing.repeat(depth)].concat()
}

fn guarded(parameters: &str, guard: &str) -> String {
    format!("model M({parameters}) {{ clock x; disc b = true; {guard} -> skip }}")
}

#[test]
fn whatever_nests_fits_the_stack_or_is_refused() {
    for (opening, closing) in [("abs(", ")"), ("- ", ""), ("(1 + ", ")"), ("x * ", ""), ("if b { 1 } else { ", "}")] {
        let call = |depth| guarded("", &format!("x >= {}", nest(depth, opening, "x", closing)));
        let deepest = if opening.starts_with("if") { 60 } else { 120 };
        assert_eq!(errors(CHI, call(deepest)), None);
        assert_refused(CHI, call(1000), "nested more than 128 deep");
    }
    for chain in ["! ", "b => ", "if b { b } else "] {
        assert_refused(QUESTION, format!("predicate [] {} b", chain.repeat(5000)), "nested more than 128");
    }
}

#[test]
fn numbers_are_limited() {
    for (number, cause) in [
        ("1e999999999", "exponent is beyond the limit"),
        (&"9".repeat(5000), "at most 4000 digits"),
        ("pow(1e4000, 4) * 1e4000", "too many digits"),
        ("sum(i in 1..100, 1 / (1e400 + i))", "too many digits"),
        ("sum(i in 0..100000, 1e4000)", "too large"),
    ] {
        assert_refused(CHI, guarded("", &format!("x >= {number}")), cause);
    }
}

#[test]
fn what_a_short_text_doubles_is_counted() {
    let procs = |argument: &str, count| {
        let procs = repeat(count, &format!("proc P#(k: real) {{ P^({argument}) }}"));
        format!("{procs} proc P{count}(k: real) {{ delay k }} model M(k: real) {{ P0(k) }}")
    };
    assert_refused(CHI, procs("k + k", 40), "too large");
    assert_refused(CHI, procs(&nest(50, "abs(", "k", ")"), 10), "more than 250 operations deep");
    for (opening, closing) in [("if ", " { b } else { !b }"), ("0 < if ", " { x } else { 1 } < 2")] {
        assert_refused(CHI, guarded("", &format!("({})", nest(40, opening, "b", closing))), "too large");
    }
}

#[test]
fn a_system_has_a_limited_number_of_parts() {
    let leaf = |name: usize| format!("basic B{name} {{ initial phase p {{}} }}");
    let tower = |height, part| format!("{{ {} {} }}", repeat(height, part), leaf(height));
    let cause = "more than 1000 instances, or nests more than 64 deep";
    assert_refused(ECML, tower(10, "coupled B# { instance a = B^, b = B^; }"), cause);
    assert_refused(ECML, tower(66, "coupled B# { instance a = B^; }"), cause);
    let agents = repeat(20, "agent A# { agent a = A^; agent b = A^; }");
    let agents = format!("{{ {agents} agent A20 {{ mode m = M; }} mode M {{}} }}");
    assert_refused(CHARON, agents, "more than 20000 names");
}

#[test]
fn definitions_nest_to_a_limited_depth() {
    let systems = |height, parts| {
        let systems = repeat(height, &format!("system S# {{ {parts} }}"));
        format!("{systems} automaton S{height} {{ clock x; initial loc l {{}} }}")
    };
    assert_eq!(errors(AUTOMATON, systems(30, "instance a = S^();")), None);
    assert_refused(AUTOMATON, systems(34, "instance a = S^();"), "32 deep");
    assert_refused(AUTOMATON, systems(20, "instance a = S^(), b = S^();"), "20000 names");

    let procs = |height, body| {
        let procs = repeat(height, &format!("proc P# {{ {body} }}"));
        format!("{procs} proc P{height} {{ skip }} model M {{ P0 }}")
    };
    assert_refused(CHI, procs(201, "P^"), "at most 200 deep");
    assert_refused(CHI, procs(14, "P^ [] P^"), "too many processes and modes are active");

    let agents = repeat(66, "agent A# { agent a = A^; }");
    assert_refused(CHARON, format!("{{ {agents} agent A66 {{ mode m = M; }} mode M {{}} }}"), "than 64 deep");
}

#[test]
fn only_the_first_errors_are_shown() {
    let errors = errors(CHI, guarded("", &(repeat(600, "y# > 0 &&") + "b"))).unwrap();
    assert_eq!(errors.matches("compile_error").count(), 500);
}

#[test]
fn many_modes_need_no_deep_stack() {
    let modes = repeat(2000, "mode m^ { der(x) = #; } m# -> m^ when x >= # after 1;");
    let system = format!("{{ system S {{ cont x = 0; initial mode m0 {{ der(x) = 1; }} {modes} }} }}");
    assert_eq!(errors(HTS, system), None);
}

#[test]
fn the_search_for_a_cycle_is_limited() {
    let system = |modes: &str| format!("{{ system S {{ input cont x; initial mode m0 {{}} {modes} }} }}");
    let branching = repeat(17, "mode m^ {} m# -> m^ when x > 0; m# -> m^ when x > 1;");
    let long = repeat(1001, "mode m^ {} m^ -> m# when true;");
    for (modes, way_back) in [(branching, "m17 -> m0 when x < 0;"), (long, "m0 -> m1001 when true;")] {
        assert_eq!(errors(HTS, system(&modes)), None);
        assert_refused(HTS, system(&(modes + way_back)), "too many transitions without delay");
    }
}

#[test]
fn what_every_mode_needs_for_each_timer_and_event_is_counted() {
    let timers = repeat(1000, "mode n# {} m -> n# after 1;");
    let events = repeat(1000, "input event e#; phase p# { external on e# goto q; }");
    let cause = "has more than 10000000 parts";
    assert_refused(HTS, format!("{{ system S {{ initial mode m {{}} {timers} }} }}"), cause);
    assert_refused(ECML, format!("{{ basic B {{ initial phase q {{}} {events} }} }}"), cause);
}

#[test]
fn equations_and_cases_are_not_written_out_without_end() {
    let system = |variables: &str, equations: &str, guard: &str| {
        let modes = format!("initial mode a {{ {equations} }} mode b {{ {equations} }} a -> b when {guard};");
        format!("{{ system S {{ input cont u; {variables} {modes} }} }}")
    };
    let chain = system(&repeat(400, "cont y#;"), &(repeat(399, "y# = y^ + 1;") + "y399 = u;"), "y0 >= 1");
    assert_refused(HTS, chain, "is more than 600 deep");
    let cases = system("", "", &(repeat(400, "if u >= # { 1 } else { 0 } +") + "u >= 1"));
    assert_refused(HTS, cases, "with its equations and cases written out");
}

/// rustc runs out of stack on the `PartialEq` that it derives for 6,000 fields.
#[test]
fn no_comparison_of_states_is_derived() {
    let calls: [(Macro, &str); 5] = [
        (AUTOMATON, "automaton A { clock x, y; initial loc l {} }"),
        (CHI, "model M { clock x, y; skip }"),
        (CHARON, "{ mode M {} agent A { write discrete int x, y; mode top = M; } }"),
        (HTS, "{ system S { input cont x, y; initial mode m {} } }"),
        (ECML, "{ basic B { state discrete x = 0, y = 0; initial phase p {} } }"),
    ];
    for (language, text) in calls {
        let tokens: TokenStream = text.parse().unwrap();
        let code = expand(quote!(hybrid #tokens), language).to_string();
        assert!(
            code.contains("PartialEq for StateOf") && !code.contains("PartialEq)]") && !code.contains("&&"),
            "{code}"
        );
    }
}

#[test]
fn a_controller_is_limited() {
    let controller = |options: &str, variables: &str, phases: &str| {
        format!("{{ #[controller(period = 1{options})] basic C {{ {variables} {phases} }} }}")
    };
    let one_step = |guard: &str, action: &str| {
        format!("initial phase p {{ internal when {guard} {action} goto q; }} phase q {{}}")
    };
    for variable in ["output discrete n# = 0;", "input continuous u#;", "output event e#;"] {
        let wide = controller("", &repeat(5001, variable), "initial phase p {}");
        assert_refused(ECML, wide, "more than 5000 variables");
    }
    let inputs = repeat(11, "input continuous a#, b#;");
    let ways = one_step(&(repeat(11, "(a# >= 0 || b# >= 0) &&") + "true"), "");
    assert_refused(ECML, controller("", &inputs, &ways), "more than 2000 ways");

    let state = "input continuous u; state discrete n = 0, r = 0.5;";
    let doubling = repeat(20, "phase p# { internal when u >= 0 do r := r * r + 1 goto p^; }");
    let doubling = format!("initial {doubling} phase p20 {{}}");
    assert_refused(ECML, controller("", state, &doubling), "more than 10000 operations");
    let sines =
        repeat(4, &format!("phase p# {{ internal when u >= 0 do r := {} goto p^; }}", nest(100, "sin(", "r", ")")));
    assert_refused(ECML, controller("", state, &format!("initial {sines} phase p4 {{}}")), "300 in a row");
    let whole = one_step("u >= 0", "do n := 10000000000000000000");
    assert_refused(ECML, controller("", state, &whole), "too large for its integers of 64 bits");
    assert_refused(ECML, controller(", f32", state, &one_step("u >= 1e39", "")), "too large for `f32`");
}
