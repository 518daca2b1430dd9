//! Draws a map.

use hybrid_io::svg::Svg;

use super::{Map, Shade};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 660.0;
/// The square that holds the cells.
const LEFT: f64 = 110.0;
const TOP: f64 = 80.0;
const SIDE: f64 = 510.0;
const BOTTOM: f64 = TOP + SIDE;
/// With more bins than this, lines between them would hide the colours.
const MOST_RULED_BINS: usize = 60;
const LONGEST_HEADING: usize = 90;

/// The colours are Okabe and Ito's and differ in lightness, and the unknown is hatched, so no reader needs the hue.
const HATCHING: &str = r##"<pattern id="hatched" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="#e4e4e4"/><rect width="2" height="6" fill="#777"/></pattern>"##;

impl Shade {
    fn fill(self) -> &'static str {
        match self {
            Self::Empty => "#fff",
            Self::Safe => "#0072b2",
            Self::Passed => "#b4ddf5",
            Self::Unknown => "url(#hatched)",
            Self::Unsafe => "#e69f00",
        }
    }
}

impl Map<'_> {
    pub fn to_svg(&self) -> String {
        let mut svg = Svg::new(2);
        svg.title(&self.title);
        svg.markup(format_args!("<defs>{HATCHING}</defs>"));
        svg.rectangle("", [0.0, 0.0, WIDTH, HEIGHT], r##"fill="#fff""##);
        svg.text("", [LEFT, 34.0], r#"font-size="16""#, &shortened(&self.title));
        svg.text("", [LEFT, 58.0], r##"fill="#555""##, &shortened(&self.subtitle));
        self.draw_cells(&mut svg);
        self.draw_rulers(&mut svg);
        for (position, (shade, meaning)) in self.legend.iter().enumerate() {
            let x = LEFT + SIDE + 30.0;
            let y = TOP + 28.0 * position as f64;
            svg.rectangle("", [x, y, 18.0, 18.0], &format!(r##"fill="{}" stroke="#555""##, shade.fill()));
            svg.text("", [x + 26.0, y + 14.0], "", meaning);
        }
        let size = format!(r#"width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}""#);
        svg.finish(&format!(r##"{size} font-family="sans-serif" font-size="13" fill="#222""##))
    }

    fn draw_cells(&self, svg: &mut Svg) {
        let [columns, lines] = self.rulers.each_ref().map(|ruler| ruler.bins);
        let width = SIDE / columns as f64;
        let height = SIDE / lines as f64;
        svg.markup(r#"<g id="cells" shape-rendering="crispEdges">"#);
        for (line, shades) in (1..).zip(self.cells.chunks(columns)) {
            let mut x = LEFT;
            let y = BOTTOM - f64::from(line) * height;
            for stretch in shades.chunk_by(Shade::eq) {
                let length = width * stretch.len() as f64;
                svg.rectangle("", [x, y, length, height], &format!(r#"fill="{}""#, stretch[0].fill()));
                x += length;
            }
        }
        svg.markup("</g>");
        if columns.max(lines) <= MOST_RULED_BINS {
            let upright = (1..columns).map(|count| format!("M{:.2} {TOP}v{SIDE}", LEFT + count as f64 * width));
            let level = (1..lines).map(|count| format!("M{LEFT} {:.2}h{SIDE}", TOP + count as f64 * height));
            let path: String = upright.chain(level).collect();
            svg.path("", &path, r##"stroke="#fff" stroke-width="0.6""##);
        }
    }

    fn draw_rulers(&self, svg: &mut Svg) {
        let [across, up] = &self.rulers;
        let mut marks = String::new();
        let ticks = across.ticks();
        // Long labels would run into each other.
        let longest = ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let stride = (8.5 * (longest * ticks.len()) as f64 / SIDE) as usize + 1;
        for (place, label) in ticks.iter().step_by(stride) {
            let x = LEFT + place * SIDE;
            marks += &format!("M{x:.2} {BOTTOM}v5");
            svg.text("", [x, BOTTOM + 20.0], r#"text-anchor="middle""#, label);
        }
        for (place, label) in up.ticks() {
            let y = BOTTOM - place * SIDE;
            marks += &format!("M{LEFT} {y:.2}h-5");
            svg.text("", [LEFT - 9.0, y + 4.5], r#"text-anchor="end""#, &label);
        }
        svg.path("", &format!("M{LEFT} {TOP}h{SIDE}v{SIDE}h-{SIDE}z{marks}"), r##"fill="none" stroke="#555""##);
        let style = r#"text-anchor="middle" font-size="15""#;
        svg.text("", [LEFT + SIDE / 2.0, BOTTOM + 48.0], style, across.name());
        svg.text("", [-(TOP + SIDE / 2.0), 30.0], &format!(r#"{style} transform="rotate(-90)""#), up.name());
    }
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(LONGEST_HEADING).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
