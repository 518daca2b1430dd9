//! A model's locations and edges, for the documentation of its struct.

use hybrid_core::model::Network;
use hybrid_lang::parse::Item;
use hybrid_lang::runtime::{Argument, Request};
use hybrid_lang::syntax::Type;
use quote::quote;

const MOST_LINES: usize = 400;

/// Adds the outline of the model that `lower` gives, if it gives one. Only rustdoc pays for that.
pub fn add_outline(
    Item { position, header, parameters, .. }: &mut Item,
    lower: impl Fn(Request<'_>) -> Option<Network>,
) {
    if !std::env::current_exe().is_ok_and(|program| program.file_stem().is_some_and(|name| name == "rustdoc")) {
        return;
    }
    let samples: Vec<_> =
        parameters.iter().map(|parameter| parameter.default.is_none().then(|| sample(&parameter.ty))).collect();
    let arguments: Vec<_> = samples.iter().map(Option::as_ref).collect();
    let Some(network) = lower(Request { file: "", definition: *position, arguments: &arguments }) else { return };
    let shown = parameters.iter().zip(&samples).map(|(parameter, sample)| match sample {
        Some(value) => format!("`{} = {value:?}`", parameter.name),
        None => format!("the default `{}`", parameter.name),
    });
    let shown = shown.reduce(|a, b| format!("{a}, {b}")).map(|list| format!("With {list}:")).unwrap_or_default();
    let text = format!("\n# Locations and edges\n\n{shown}\n\n```text\n{}\n```", lines(&network).join("\n"));
    header.attributes.push(quote!(#[doc = #text]));
}

/// A value for a parameter that has no default. An `int` is often the size of a family.
fn sample(ty: &Type) -> Argument {
    match ty {
        Type::Int => 2.into(),
        Type::Real => 1.into(),
        _ => 0.into(),
    }
}

fn lines(network: &Network) -> Vec<String> {
    let mut lines = Vec::new();
    for id in network.component_ids() {
        for (here, location) in network[id].location_ids().zip(&network[id].locations) {
            let initial = if network[id].starts.iter().any(|start| start.location == here) { "initial " } else { "" };
            lines.push(format!("{initial}loc {}", network.location_name(id, here)));
            lines.extend(network.location_caption(location).iter().map(|line| format!("    {line}")));
            for edge in
                network.edges_from(id, here).filter(|edge| !network.is_bookkeeping(*edge)).map(|edge| &network[edge])
            {
                let line =
                    format!("    -> {}  {}", network[id][edge.target].name, network.edge_caption(edge).join(", "));
                lines.push(line.trim_end().into());
            }
        }
    }
    if lines.len() > MOST_LINES {
        let more = format!("and {} more lines", lines.len() - MOST_LINES);
        lines.splice(MOST_LINES.., [more]);
    }
    lines
}
