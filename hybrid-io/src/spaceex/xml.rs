//! XML elements that know their place in the file.

use std::ops::Range;

use hybrid_core::model::Origin;
use roxmltree::Node;

use super::markup::{self, escaped_offset};
use crate::infix::Tokens;
use crate::source::{Budget, Diagnostic, Result, Source, Span, Warnings};

/// The attributes and elements that only the graphical editor reads.
const LAYOUT: [&str; 6] = ["x", "y", "width", "height", "placement", "bezier"];
const DECORATION: [&str; 4] = ["note", "labelposition", "middlepoint", "waypoints"];

/// Those that SpaceEx's editor does not write, but whose names leave no doubt.
const FOREIGN_LAYOUT: &str = "z angle rotation color colour fill stroke font style shape layer visible collapsed \
    xpos ypos posx posy x1 y1 x2 y2";
/// The line that the editor draws for a `<map>`.
const LINK: &str = "link";

const BLOCK: usize = 256;

pub struct Document<'a> {
    tree: roxmltree::Document<'a>,
    /// The text without the blanks before it, which XML would refuse.
    span: Span<'a>,
    /// The line at the start of each block of the file.
    lines: Vec<usize>,
    /// For the slips that have only one sensible meaning.
    slips: &'a Warnings,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Source, slips: &'a Warnings, budget: &Budget) -> Result<Self> {
        let span = source.whole().trimmed();
        markup::check(span, budget)?;
        let tree = roxmltree::Document::parse(span.text()).map_err(|error| malformed(span, &error))?;
        let blocks = source.text().as_bytes().chunks(BLOCK);
        let lines = blocks.scan(1, |line, block| Some(std::mem::replace(line, *line + line_ends(block))));
        Ok(Self { tree, span, lines: lines.collect(), slips })
    }

    pub fn root(&'a self) -> Element<'a> {
        Element { node: self.tree.root_element(), document: self }
    }
}

fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

fn malformed(span: Span<'_>, error: &roxmltree::Error) -> Diagnostic {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    let text = span.text();
    let position = error.pos();
    let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
    let column: usize = text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum();
    let offset = if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) { text.len() } else { line + column };
    let cause = error.to_string().replace(&format!(" at {position}"), "");
    span.part(offset..offset).error(format!("the XML is malformed: {cause}"))
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    document: &'a Document<'a>,
}

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn span(self) -> Span<'a> {
        self.document.span.part(self.node.range())
    }

    pub fn error(self, cause: impl Into<String>) -> Diagnostic {
        self.span().error(cause)
    }

    /// Reports a slip that is read in its one sensible meaning.
    pub fn warn(self, cause: &str) {
        self.document.slips.add(self.span(), cause);
    }

    pub fn origin(self) -> Origin {
        let Span { source, start, .. } = self.span();
        let block = start / BLOCK;
        source.origin(self.document.lines[block] + line_ends(&source.text().as_bytes()[block * BLOCK..start]))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).map(str::trim)
    }

    pub fn required(self, name: &str) -> Result<&'a str> {
        let value = self.attribute(name).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.error(format!("`<{}>` needs the attribute `{name}`", self.tag())))
    }

    pub fn flag(self, name: &str) -> Result<Option<bool>> {
        let parse = |value: &str| value.parse().map_err(|_| self.error(format!("`{name}` must be `true` or `false`")));
        self.attribute(name).map(parse).transpose()
    }

    /// Refuses whatever the element holds beyond these and its layout.
    pub fn allow(self, attributes: &[&str], children: &[&str]) -> Result<()> {
        let names = self
            .node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
            .map(|attribute| attribute.name());
        for name in names.filter(|name| !attributes.contains(name) && !LAYOUT.contains(name)) {
            if !FOREIGN_LAYOUT.split(' ').any(|known| known == name) {
                return Err(self.error(format!("the attribute `{name}` of `<{}>` is not supported", self.tag())));
            }
            self.warn(&format!("the attribute `{name}` is taken for layout, and has no effect"));
        }
        if let Some(child) =
            self.elements().find(|element| !children.contains(&element.tag()) && !DECORATION.contains(&element.tag()))
        {
            let error = child.error(format!("`<{}>` is not supported inside `<{}>`", child.tag(), self.tag()));
            return Err(error.suggesting(child.tag(), children.iter().copied()));
        }
        match self
            .node
            .children()
            .find(|node| node.is_text() && node.text().is_some_and(|text| !text.trim().is_empty()))
        {
            Some(node) => Err(Self { node, ..self }.span().trimmed().error("this text is in no element that has text")),
            None => Ok(()),
        }
    }

    pub fn children(self, tag: &'static str) -> impl Iterator<Item = Element<'a>> {
        self.elements().filter(move |child| child.tag() == tag)
    }

    fn elements(self) -> impl Iterator<Item = Element<'a>> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    /// The child with this tag, of which there may be only one.
    pub fn child(self, tag: &'static str) -> Result<Option<Element<'a>>> {
        match self.children(tag).nth(1) {
            Some(second) => Err(second.error(format!("`<{}>` already has a `<{tag}>`", self.tag()))),
            None => Ok(self.children(tag).next()),
        }
    }

    /// All the text, also where a comment splits it.
    pub fn text(self) -> Result<String> {
        for child in self.elements() {
            if self.tag() != "map" || child.tag() != LINK {
                return Err(child.error(format!("`<{}>` holds only text", self.tag())));
            }
            child.warn("`<link>` is taken for layout, and has no effect");
        }
        Ok(self.node.children().filter(Node::is_text).filter_map(|node| node.text()).collect())
    }

    /// Reads the whole of the element's text as an expression.
    pub fn parse<T>(self, budget: &Budget, read: impl FnOnce(&mut Tokens<'_>) -> Result<T>) -> Result<T> {
        let text = self.text()?;
        let span = self.span();
        let locate = |range: Range<usize>| {
            span.part(escaped_offset(span.text(), range.start)..escaped_offset(span.text(), range.end))
        };
        let mut tokens = Tokens::new(&text, "//", &locate, budget);
        let value = read(&mut tokens)?;
        tokens.finish(value)
    }
}
