//! The writer of SVG for diagrams, reports and maps. It escapes all text.

use std::fmt::Display;

use crate::print::{escape, put};

/// The content of a picture. `class` and `style`, which holds further attributes, may be empty everywhere.
pub struct Svg {
    markup: String,
    /// After the point, in coordinates that are not whole.
    digits: usize,
}

impl Svg {
    /// An empty picture whose coordinates have so many digits after the point.
    pub fn new(digits: usize) -> Self {
        Self { markup: String::new(), digits }
    }

    /// Adds a line of markup as it is.
    pub fn markup(&mut self, line: impl Display) {
        put!(self.markup, "{line}");
    }

    /// Names the picture.
    pub fn title(&mut self, title: &str) {
        put!(self.markup, "<title>{}</title>", escape(title));
    }

    /// Draws a rectangle.
    pub fn rectangle(&mut self, class: &str, [x, y, width, height]: [impl Display; 4], style: &str) {
        let digits = self.digits;
        let place = format!(r#"x="{x:.digits$}" y="{y:.digits$}" width="{width:.digits$}" height="{height:.digits$}""#);
        put!(self.markup, "<rect {}/>", attributes(class, &place, style));
    }

    /// Draws a path.
    pub fn path(&mut self, class: &str, commands: &str, style: &str) {
        put!(self.markup, "<path {}/>", attributes(class, &format!(r#"d="{commands}""#), style));
    }

    /// Writes a line of text.
    pub fn text(&mut self, class: &str, [x, y]: [impl Display; 2], style: &str, text: &str) {
        let place = format!(r#"x="{x:.0$}" y="{y:.0$}""#, self.digits);
        put!(self.markup, "<text {}>{}</text>", attributes(class, &place, style), escape(text));
    }

    /// Draws the other picture over this one.
    pub fn append(&mut self, other: &Self) {
        self.markup += &other.markup;
    }

    /// The `svg` element, with these attributes.
    pub fn finish(self, attributes: &str) -> String {
        format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {attributes}>\n{}</svg>\n", self.markup)
    }
}

fn attributes(class: &str, place: &str, style: &str) -> String {
    let class = if class.is_empty() { String::new() } else { format!("class=\"{class}\"") };
    format!("{class} {place} {style}").trim().into()
}
