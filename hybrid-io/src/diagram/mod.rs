//! Pictures of a model's locations and edges. A dotted name shows as boxes within boxes.

mod dot;
mod svg;

pub use dot::dot;
pub use svg::svg;

use hybrid_core::model::{ComponentId, LocationId, Network};

/// A longer line is cut short.
const LINE_LENGTH: usize = 60;
/// The lines of one caption.
const LINES: usize = 12;
/// The boxes around one location.
const DEPTH: usize = 12;

enum Item<'a> {
    /// An agent, an instance, or a mode that has modes inside it.
    Group(&'a str, Vec<Item<'a>>),
    Location(&'a str, ComponentId, LocationId),
}

fn hierarchy(network: &Network) -> Vec<Item<'_>> {
    let mut top = Vec::new();
    for id in network.component_ids() {
        for location in network[id].location_ids() {
            let name = network[id][location].name.as_str();
            let is_in_path = |it: char| it.is_alphanumeric() || "_.[]".contains(it);
            let dot = name[..name.find(|letter| !is_in_path(letter)).unwrap_or(name.len())].rfind('.');
            let modes = dot.into_iter().flat_map(|dot| name[..dot].splitn(DEPTH, '.'));
            let path = network[id].name.splitn(DEPTH, '.').chain(modes);
            path.fold(&mut top, group).push(Item::Location(&name[dot.map_or(0, |dot| dot + 1)..], id, location));
        }
    }
    top
}

/// The members of the group with this name, which is added if it is new.
fn group<'i, 'a>(items: &'i mut Vec<Item<'a>>, name: &'a str) -> &'i mut Vec<Item<'a>> {
    if !items.iter().any(|item| matches!(item, Item::Group(group, _) if *group == name)) {
        items.push(Item::Group(name, Vec::new()));
    }
    let mut groups = items.iter_mut().filter_map(|item| match item {
        Item::Group(group, members) if *group == name => Some(members),
        _ => None,
    });
    groups.next().expect("the group was found or added")
}

fn is_initial(network: &Network, component: ComponentId, location: LocationId) -> bool {
    network[component].starts.iter().any(|start| start.location == location)
}

fn shortened(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > LINES {
        let more = format!("and {} more", lines.len() - (LINES - 1));
        lines.splice(LINES - 1.., [more]);
    }
    for line in &mut lines {
        if let Some((cut, _)) = line.char_indices().nth(LINE_LENGTH) {
            line.replace_range(cut.., "…");
        }
    }
    lines
}
