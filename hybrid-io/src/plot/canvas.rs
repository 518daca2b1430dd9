//! The drawing surface, with its text, colours and legends.

use hybrid_core::ModelError;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Plotters rounds to whole units, which makes curves jagged, so a pixel is several units.
pub const PIXEL: i32 = 4;
pub const WIDTH: i32 = 900 * PIXEL;
/// The room beside a chart, on the left for its ticks and its name.
pub const LEFT: i32 = 110 * PIXEL;
pub const RIGHT: i32 = 30 * PIXEL;
pub const LINE: i32 = 22 * PIXEL;
pub const HEADING: i32 = 58 * PIXEL;
/// A generous width of one character.
pub const CHARACTER: i32 = 15 * PIXEL / 2;

pub const INK: RGBColor = RGBColor(34, 34, 34);
pub const GREY: RGBColor = RGBColor(130, 130, 130);
/// After Okabe and Ito, so that most colour-blind readers can tell them apart.
const PALETTE: [(u8, u8, u8); 8] = [
    (0, 114, 178),
    (230, 159, 0),
    (0, 158, 115),
    (204, 121, 167),
    (213, 94, 0),
    (86, 180, 233),
    (190, 180, 30),
    (90, 90, 90),
];

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

pub fn colour(index: usize) -> RGBColor {
    let (red, green, blue) = PALETTE[index % PALETTE.len()];
    RGBColor(red, green, blue)
}

pub fn font() -> TextStyle<'static> {
    ("sans-serif", 16 * PIXEL).into_font().color(&INK)
}

pub fn width_of(text: &str) -> i32 {
    text.chars().count() as i32 * CHARACTER
}

/// The text, cut in its middle if it is too wide.
pub fn shortened(text: &str, width: i32) -> String {
    let characters: Vec<_> = text.chars().collect();
    let room = (width / CHARACTER).max(3) as usize;
    if characters.len() <= room {
        return text.into();
    }
    characters[..room / 2].iter().chain(&['…']).chain(&characters[characters.len() - (room - 1) / 2..]).collect()
}

/// Writes a text whose middle is at the height of `at`.
pub fn write(area: &Area<'_>, text: &str, at: (i32, i32), anchor: HPos) -> Drawn {
    area.draw_text(text, &font().pos(Pos::new(anchor, VPos::Center)), at)
}

/// Gives `draw` the area below the heading, which has this height.
pub fn render(
    title: &str,
    subtitle: &str,
    height: i32,
    draw: &dyn Fn(&Area<'_>) -> Drawn,
) -> Result<String, ModelError> {
    let mut svg = String::new();
    let height = HEADING + height;
    let paint = |root: Area<'_>| {
        root.fill(&WHITE)?;
        let bold = ("sans-serif", 20 * PIXEL, FontStyle::Bold).into_font().color(&INK);
        root.draw_text(&shortened(title, WIDTH * 3 / 5), &bold, (LEFT, 12 * PIXEL))?;
        write(&root, &shortened(subtitle, WIDTH - LEFT), (LEFT, 42 * PIXEL), HPos::Left)?;
        draw(&root.margin(HEADING, 0, 0, 0))?;
        root.present()
    };
    paint(SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area())
        .map_err(|error| ModelError::new(format!("cannot draw the plot: {error}")))?;
    let size = |unit: i32| format!(r#"width="{}" height="{}""#, WIDTH / unit, height / unit);
    Ok(svg.replacen(&size(1), &size(PIXEL), 1))
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Line(RGBColor),
    Patch(RGBAColor),
    Dot,
    Ring,
    Square,
    Dashes,
}

impl Symbol {
    pub fn draw(self, area: &Area<'_>, (x, y): (i32, i32)) -> Drawn {
        let half = 8 * PIXEL;
        let radius = 3 * PIXEL;
        let square = |half: i32| [(x - half, y - half), (x + half, y + half)];
        match self {
            Self::Line(colour) => area.draw(&PathElement::new([(x - half, y), (x + half, y)], stroke(colour, 3))),
            Self::Patch(colour) => area.draw(&Rectangle::new(square(6 * PIXEL), colour.filled())),
            Self::Dot => area.draw(&Circle::new((x, y), radius - 2, INK.filled())),
            Self::Ring => area.draw(&Circle::new((x, y), 2 * radius, stroke(INK, 2))),
            Self::Square => outline(area, square(5 * PIXEL), stroke(INK, 2)),
            Self::Dashes => dashes(area, (x - half, y), (x + half, y)),
        }
    }
}

pub fn stroke(colour: RGBColor, pixels: i32) -> ShapeStyle {
    colour.stroke_width((pixels * PIXEL) as u32)
}

/// Plotters draws the edges of its own rectangles one unit wide, whatever the style.
pub fn outline(area: &Area<'_>, [(left, top), (right, bottom)]: [(i32, i32); 2], style: ShapeStyle) -> Drawn {
    let corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top), (right, top)];
    area.draw(&PathElement::new(corners, style))
}

pub fn dashes(area: &Area<'_>, from: (i32, i32), to: (i32, i32)) -> Drawn {
    area.draw(&plotters::element::DashedPathElement::new([from, to], 4 * PIXEL, 3 * PIXEL, stroke(GREY, 1)))
}

/// Names with their symbols, on as many lines as they need.
#[derive(Default)]
pub struct Legend {
    entries: Vec<((i32, i32), Symbol, String)>,
    cursor: (i32, i32),
}

impl Legend {
    pub fn add(&mut self, symbol: Symbol, name: &str) {
        let name = shortened(name, (WIDTH - LEFT - RIGHT) / 2);
        let width = width_of(&name) + 36 * PIXEL;
        if LEFT + self.cursor.0 + width > WIDTH {
            self.cursor = (0, self.cursor.1 + LINE);
        }
        self.entries.push((self.cursor, symbol, name));
        self.cursor.0 += width;
    }

    pub fn height(&self) -> i32 {
        if self.entries.is_empty() { 0 } else { self.cursor.1 + LINE }
    }

    pub fn draw(&self, area: &Area<'_>, top: i32) -> Drawn {
        self.entries.iter().try_for_each(|((x, y), symbol, name)| {
            symbol.draw(area, (LEFT + x + 8 * PIXEL, top + y + LINE / 2))?;
            write(area, name, (LEFT + x + 22 * PIXEL, top + y + LINE / 2), HPos::Left)
        })
    }
}
