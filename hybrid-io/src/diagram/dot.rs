//! The diagram in Graphviz's language.

use hybrid_core::model::{Network, Urgency};

use super::{Item, hierarchy, is_initial, shortened};
use crate::print::put;

pub fn dot(network: &Network) -> String {
    let mut text = format!("digraph \"{}\" {{\n", quoted(&network.name));
    put!(text, "  node [shape=box, style=rounded, fontname=monospace];\n  edge [fontname=monospace];");
    write_items(network, &hierarchy(network), "0", &mut text);
    for id in network.component_ids() {
        for edge in network[id].location_ids().flat_map(|source| network.edges_from(id, source)) {
            let owner = id.index();
            let source = edge.source.index();
            let target = network[edge].target.index();
            let style = if network[edge].urgency == Urgency::Lazy { "" } else { ", color=red, penwidth=2" };
            let label = left_aligned(network.edge_caption(&network[edge]));
            put!(text, "  n{owner}_{source} -> n{owner}_{target} [label=\"{label}\"{style}];");
        }
    }
    text + "}\n"
}

fn write_items(network: &Network, items: &[Item<'_>], path: &str, text: &mut String) {
    let indent = "  ".repeat(path.split('_').count());
    for (position, item) in items.iter().enumerate() {
        match *item {
            Item::Group(name, ref members) => {
                put!(text, "{indent}subgraph cluster_{path}_{position} {{\n{indent}  label=\"{}\";", quoted(name));
                write_items(network, members, &format!("{path}_{position}"), text);
                put!(text, "{indent}}}");
            }
            Item::Location(name, component, location) => {
                let node = format!("n{}_{}", component.index(), location.index());
                let caption = left_aligned(network.location_caption(&network[component][location]));
                put!(text, "{indent}{node} [label=\"{}\\n{caption}\"];", quoted(name));
                if is_initial(network, component, location) {
                    put!(text, "{indent}start_{node} [shape=point];\n{indent}start_{node} -> {node};");
                }
            }
        }
    }
}

fn left_aligned(lines: Vec<String>) -> String {
    shortened(lines).iter().map(|line| quoted(line) + "\\l").collect()
}

/// Graphviz reads escapes and entities in a label.
fn quoted(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
