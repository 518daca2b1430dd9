//! A counterexample as a table. Each row lists the ids of what it lights up in the diagram.

use hybrid_core::Rational;
use hybrid_verify::{Counterexample, ExactState, Step};

use crate::print::{escape, put};

const CONTROLS: &str = r#"<p class="controls"><button id="previous">Previous</button>
<button id="next">Next</button> <output id="position"></output></p>"#;

pub fn table(run: &Counterexample) -> String {
    let names = run.start().locations().map(|(name, _)| name).chain(shown(run.start()).map(|(name, _)| name));
    let header: String = names.map(|name| format!("<th>{}</th>", escape(name))).collect();
    let mut text = format!("{CONTROLS}\n<div class=\"scroll\"><table id=\"steps\">\n");
    put!(text, "<thead><tr><th>step</th><th>time</th>{header}</tr></thead>\n<tbody>\n{}", row(run, None));
    run.steps().iter().for_each(|step| put!(text, "{}", row(run, Some(step))));
    text + "</tbody></table></div>\n"
}

fn shown(state: &ExactState) -> impl Iterator<Item = (&str, &Rational)> {
    state.values().filter(|(name, value)| *name != "time" || !std::ptr::eq(*value, state.time()))
}

fn row(run: &Counterexample, step: Option<&Step>) -> String {
    let network = run.model().network();
    let state = step.map_or(run.start(), Step::state);
    let edges = step.map_or(&[][..], Step::edges);
    let action = match step.map(|step| (step.delay(), step.label())) {
        None => "start".into(),
        Some((Some(duration), _)) => format!("wait {}", number(duration)),
        Some((None, label)) => {
            let names: Vec<_> = edges.iter().map(|&edge| network.edge_name(edge)).collect();
            escape(&(names.join(", ") + &label.map(|label| format!(" on {label}")).unwrap_or_default()))
        }
    };
    let locations = state.parts().0.iter().enumerate().map(|(component, at)| format!("l{component}-{}", at.index()));
    let taken =
        edges.iter().map(|edge| format!("e{}-{}-{}", edge.component.index(), edge.source.index(), edge.position));
    let value = |(name, value): (&str, &Rational)| match network.variable_named(name).map(|id| &network[id].sort) {
        Some(sort) if sort.size().is_some() => escape(&sort.show(value)),
        _ => number(value),
    };
    let cells = state.locations().map(|(_, location)| escape(location)).chain(shown(state).map(value));
    let cells: String =
        [action, number(state.time())].into_iter().chain(cells).map(|cell| format!("<td>{cell}</td>")).collect();
    format!(r#"<tr data-lit="{}">{cells}</tr>"#, locations.chain(taken).collect::<Vec<_>>().join(" "))
}

/// A long fraction is rounded, and shows in full under the pointer.
fn number(value: &Rational) -> String {
    const LONGEST: usize = 12;
    match value.to_string() {
        exact if exact.len() > LONGEST => format!(r#"<abbr title="{exact}">≈{:.6}</abbr>"#, value.to_f64()),
        exact => exact,
    }
}
