//! The diagram as SVG.
//!
//! Locations stand in a column. Each edge leaves its source on a row of its own, under its caption, and reaches its
//! target along a lane to the right of all captions. So no text is ever covered, whatever the model.

use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Urgency};
use rustc_hash::FxHashMap;

use super::{Item, hierarchy, is_initial, shortened};
use crate::svg::Svg;

/// Lengths in pixels.
const LINE: usize = 15;
const INSET: usize = 12;
const GAP: usize = 14;
const LANE: usize = 12;

const STYLE: &str = "\
    .diagram text{font:12px monospace;fill:#1c2430}.diagram .name{font-weight:bold}\
    .group{fill:#5b6b80;fill-opacity:.07;stroke:#98a3b3}.location rect{fill:#fff;stroke:#1c2430}\
    .edge path{fill:none;stroke:#4a5668;marker-end:url(#lazy)}\
    .urgent path{stroke:#c62828;stroke-width:2;marker-end:url(#urgent)}.diagram .urgent text{fill:#c62828}";

#[derive(Default)]
struct Layout {
    /// The top, the bottom, the depth and the name of each group, outermost first.
    groups: Vec<(usize, usize, usize, String)>,
    boxes: Vec<LocationBox>,
    arrows: Vec<Arrow>,
    /// For each location, how many edges enter it, and the row of the next to be drawn.
    entries: FxHashMap<(ComponentId, LocationId), (usize, usize)>,
    bottom: usize,
}

struct LocationBox {
    id: (ComponentId, LocationId),
    rows: (usize, usize),
    depth: usize,
    /// The name, and then the caption.
    lines: Vec<String>,
}

struct Arrow {
    id: EdgeId,
    row: usize,
    lines: Vec<String>,
}

pub fn svg(network: &Network) -> String {
    let mut layout = Layout { bottom: GAP, ..Layout::default() };
    for id in network.component_ids() {
        for edge in network[id].locations.iter().flat_map(|location| &location.edges) {
            layout.entries.entry((id, edge.target)).or_default().0 += 1;
        }
    }
    layout.place(network, &hierarchy(network), 1);
    let names = layout.groups.iter().map(|(_, _, depth, name)| left(*depth) + width(std::slice::from_ref(name)));
    let right = layout
        .boxes
        .iter()
        .map(|location| left(location.depth) + GAP + width(&location.lines))
        .chain(names)
        .max()
        .unwrap_or(0)
        + 2 * INSET;
    let first_lane = right + 3 * INSET + layout.arrows.iter().map(|arrow| width(&arrow.lines)).max().unwrap_or(0);
    let (arrows, lanes) = layout.draw_arrows(network, right, first_lane);
    let deepest = layout.boxes.iter().map(|location| location.depth).max().unwrap_or(0);
    let full = first_lane + lanes * LANE + left(deepest);
    let height = layout.bottom;

    let mut svg = Svg::new(0);
    svg.title(&network.name);
    svg.markup(format_args!("<style>{STYLE}</style>"));
    for (id, colour) in [("lazy", "#4a5668"), ("urgent", "#c62828")] {
        let size = r#"markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="9" refY="4" orient="auto""#;
        svg.markup(format_args!(r#"<marker id="{id}" {size}><path d="M0 0L9 4L0 8z" fill="{colour}"/></marker>"#));
    }
    svg.markup(format_args!(r##"<rect width="{full}" height="{height}" fill="#fff"/>"##));
    for &(top, bottom, depth, ref name) in &layout.groups {
        let x = left(depth);
        svg.rectangle("group", [x, top, full - 2 * x, bottom - top], r#"rx="8""#);
        svg.text("name", [x + 8, top + LINE + 2], "", name);
    }
    layout.boxes.iter().for_each(|location| location.draw(&mut svg, network, right));
    svg.append(&arrows);
    svg.finish(&format!(r#"class="diagram" role="img" width="{full}" height="{height}" viewBox="0 0 {full} {height}""#))
}

fn left(depth: usize) -> usize {
    depth * INSET
}

/// A character of the font is 7.25 pixels wide.
fn width(lines: &[String]) -> usize {
    lines.iter().map(|line| line.chars().count() * 29 / 4).max().unwrap_or(0)
}

impl Layout {
    fn place(&mut self, network: &Network, items: &[Item<'_>], depth: usize) {
        for item in items {
            let top = self.bottom;
            match *item {
                Item::Group(name, ref members) => {
                    let position = self.groups.len();
                    self.groups.push((top, top, depth, shortened(vec![name.into()]).concat()));
                    self.bottom += LINE + INSET;
                    self.place(network, members, depth + 1);
                    self.groups[position].1 = self.bottom;
                }
                Item::Location(name, component, location) => {
                    let entries = self.entries.entry((component, location)).or_default();
                    entries.1 = top + INSET;
                    self.bottom += (entries.0 * LANE).max(1) + 4;
                    for id in network.edges_from(component, location) {
                        let lines = shortened(network.edge_caption(&network[id]));
                        self.bottom += lines.len() * LINE + 10;
                        self.arrows.push(Arrow { id, row: self.bottom, lines });
                    }
                    let lines = shortened(
                        [vec![name.into()], network.location_caption(&network[component][location])].concat(),
                    );
                    self.bottom = (self.bottom + INSET).max(top + lines.len() * LINE + INSET);
                    self.boxes.push(LocationBox { id: (component, location), rows: (top, self.bottom), depth, lines });
                }
            }
            self.bottom += GAP;
        }
    }

    /// The arrows, and the number of lanes. Short edges get the inner lanes.
    fn draw_arrows(&mut self, network: &Network, right: usize, first_lane: usize) -> (Svg, usize) {
        let mut routes = Vec::new();
        for arrow in &self.arrows {
            let (_, row) = self.entries.entry((arrow.id.component, network[arrow.id].target)).or_default();
            routes.push((arrow, std::mem::replace(row, *row + LANE)));
        }
        routes.sort_by_key(|(arrow, end)| arrow.row.abs_diff(*end));
        let mut svg = Svg::new(0);
        let mut lanes: Vec<Vec<(usize, usize)>> = Vec::new();
        for (Arrow { id, row, lines }, end) in routes {
            let top = end.min(*row);
            let bottom = end.max(*row);
            let free = lanes
                .iter()
                .position(|lane| lane.iter().all(|used| used.1 < top || bottom < used.0))
                .unwrap_or(lanes.len());
            lanes.resize(lanes.len().max(free + 1), Vec::new());
            lanes[free].push((top, bottom));

            let x = first_lane + free * LANE - 5;
            let turn = if end > *row { 5 } else { -5 };
            let class = if network[*id].urgency == Urgency::Lazy { "edge" } else { "edge urgent" };
            let path = format!(
                "M{right} {row}H{x}q5 0 5 {turn}V{}q0 {turn} -5 {turn}H{right}",
                end.saturating_add_signed(-turn)
            );
            let name = format!("e{}-{}-{}", id.component.index(), id.source.index(), id.position);
            svg.markup(format_args!(r#"<g class="{class}" id="{name}"><path d="{path}"/>"#));
            for (above, line) in lines.iter().rev().enumerate().rev() {
                svg.text("", [right + INSET, row - 5 - above * LINE], "", line);
            }
            svg.markup("</g>");
        }
        (svg, lanes.len())
    }
}

impl LocationBox {
    fn draw(&self, svg: &mut Svg, network: &Network, right: usize) {
        let Self { id: (component, location), rows: (top, bottom), .. } = *self;
        let x = left(self.depth) + GAP;
        svg.markup(format_args!(r#"<g class="location" id="l{}-{}">"#, component.index(), location.index()));
        svg.rectangle("", [x, top, right - x, bottom - top], r#"rx="6""#);
        if is_initial(network, component, location) {
            svg.markup(format_args!(r#"<path d="M{} {}l12 6l-12 6z"><title>initial</title></path>"#, x - 13, top + 7));
        }
        for (position, line) in self.lines.iter().enumerate() {
            svg.text(if position == 0 { "name" } else { "" }, [x + 8, top + (position + 1) * LINE + 2], "", line);
        }
        svg.markup("</g>");
    }
}
