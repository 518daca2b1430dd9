//! Lowering refuses a model that is too large, and copes with one that is merely large.

use hybrid_core::ModelError;
use hybrid_lang::parse::Source;
use hybrid_lang::runtime::Request;
use hybrid_lang::{automaton, charon};

/// The errors in lowering the agents of a text, which must pass its checks.
fn agent_errors(text: &str) -> Vec<ModelError> {
    let call = charon::grammar::read(text.parse().unwrap(), &Source::default()).unwrap();
    assert!(call.diagnostics.errors.is_empty());
    let lower = |definition| charon::lower_alone(&call.program, Request { file: "", definition, arguments: &[] });
    (0..call.items.len()).filter_map(|definition| lower(definition)?.err()).collect()
}

#[test]
fn families_and_loops_count_against_the_size() {
    for body in [
        "clock x[0..4000000000]; initial loc l {}",
        "clock x[0..600000]; initial loc l {}",
        "clock x[0..2000]; initial loc l { inv forall(i in x, exists(j in x, true)); }",
    ] {
        let tokens = format!("automaton A {{ {body} }}").parse().unwrap();
        let program = automaton::grammar::read(tokens, &Source::default()).unwrap().program;
        let error = automaton::lower(&program, Request { file: "", definition: 0, arguments: &[] }).unwrap_err();
        assert_eq!(error.message, "the model is too large: it expands to more than 2000000 parts");
    }
}

#[test]
fn the_values_of_a_step_are_limited_in_size_and_depth() {
    for (action, within, beyond) in [("x = x * x;", 10, 30), ("x = sin(x);", 240, 260)] {
        let errors = |count| {
            let step = format!("trans from default to idle; trans from idle to idle do {{ {} }}", action.repeat(count));
            let mode = format!("mode M {{ write discrete real x; mode idle = Idle; {step} }}");
            let text = format!("{{ mode Idle {{}} {mode} agent A {{ write discrete real x; mode top = M; }} }}");
            agent_errors(&text)
        };
        assert!(errors(within).is_empty());
        assert!(errors(beyond)[0].message().contains("more than 2000000 parts"));
    }
}

#[test]
fn the_edges_with_which_agents_watch_each_other_are_counted() {
    let errors = |count| {
        let agents: String = (0..count).map(|it| format!("agent a{it} = A;")).collect();
        let text = format!(
            "{{ mode M {{ readWrite int k; inv {{ k <= 1 }} trans from default to default do {{ k = 0 }} }}
                agent A {{ readWrite int k; mode top = M; }} agent S {{ private int k = 0; {agents} }} }}"
        );
        agent_errors(&text)
    };
    assert!(errors(100).is_empty());
    assert!(errors(1100)[0].message().contains("more than 2000000 parts"));
}

#[test]
fn a_start_outside_an_invariant_is_found_through_other_variables_among_many_agents() {
    let errors = |start: u32| {
        let others: String =
            (0..400).map(|it| format!("private int k{it} = 0; agent a{it} = A[k := k{it}];")).collect();
        let text = format!(
            "{{ mode M {{ write int k; inv {{ k <= 1 }} }} agent A {{ write int k; mode top = M; }}
                agent S {{ {others} private int i, j, k; init {{ i = {start}; k = j; j = i }}
                           agent last = A; }} }}"
        );
        agent_errors(&text)
    };
    assert!(errors(1).is_empty());
    assert!(errors(2)[0].message().contains("`last` has no initial state"));
}
