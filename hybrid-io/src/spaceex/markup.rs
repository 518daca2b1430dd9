//! What is learnt from the text of the XML itself: whether it is fit to parse, and where an escaped text was written.

use crate::source::{Budget, Cost, Result, Span, limits};

/// Refuses entities, and whatever would exhaust the stack, the memory or the time of the XML parser.
pub fn check(span: Span<'_>, budget: &Budget) -> Result<()> {
    let text = span.text();
    let mut offset = 0;
    let mut depth = 0usize;
    // The parser makes room for a node or an attribute at each of these, and copies a text that has escapes.
    let marks = memchr::memchr2_iter(b'<', b'=', text.as_bytes()).count();
    budget.spend(Cost::NODE.times(marks) + Cost::bytes(2 * text.len()), |cause| span.error(cause))?;
    let mut namespaces = 0;
    while let Some(distance) = text[offset..].find('<') {
        let start = offset + distance;
        let rest = &text[offset + distance..];
        if rest.starts_with("<!DOCTYPE") {
            return Err(span.part(start..start + 9).error("a document type, which can define entities, is not read"));
        }
        offset = start + skipped_length(rest).unwrap_or_else(|| tag_length(rest));
        let tag = &text[start..offset];
        let place = span.part(start..offset);
        if !text[offset..].starts_with('<') {
            budget.spend(Cost::NODE, |cause| place.error(cause))?;
        }
        if tag.starts_with("<!") || tag.starts_with("<?") {
            continue;
        }
        namespaces += tag.matches("xmlns").count();
        if namespaces.max(outside_quotes(tag).filter(|mark| mark.1 == b'=').count()) > limits::XML_ATTRIBUTES {
            let most = limits::XML_ATTRIBUTES;
            return Err(place.error(format!("an element can have {most} attributes, and a file {most} namespaces")));
        }
        match tag.as_bytes() {
            [.., b'/', b'>'] => {}
            [_, b'/', ..] => depth = depth.saturating_sub(1),
            _ if depth < limits::XML_DEPTH => depth += 1,
            _ => return Err(place.error(format!("elements nest more than {depth} deep"))),
        }
    }
    Ok(())
}

/// The length of the comment, character data or instruction that opens the text.
fn skipped_length(text: &str) -> Option<usize> {
    let kinds = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (opening, closing) = kinds.into_iter().find(|(opening, _)| text.starts_with(opening))?;
    Some(text[opening.len()..].find(closing).map_or(text.len(), |length| opening.len() + length + closing.len()))
}

fn tag_length(text: &str) -> usize {
    outside_quotes(text).find(|mark| mark.1 == b'>').map_or(text.len(), |(end, _)| end + 1)
}

fn outside_quotes(tag: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut quote = None;
    tag.bytes().enumerate().filter(move |&(_, byte)| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none()
    })
}

/// Where in an element's markup the byte at this offset of its text was written.
pub fn escaped_offset(markup: &str, mut remaining: usize) -> usize {
    let mut offset = tag_length(markup);
    let mut is_verbatim = false;
    loop {
        let rest = &markup[offset..];
        let mark = if is_verbatim { "]]>" } else { "<![CDATA[" };
        if rest.starts_with(mark) {
            (offset, is_verbatim) = (offset + mark.len(), !is_verbatim);
        } else if let Some(length) = skipped_length(rest).filter(|_| !is_verbatim) {
            offset += length;
        } else if let Some(next) = rest.chars().next().filter(|_| remaining > 0) {
            let escape = if next == '&' && !is_verbatim { rest.find(';') } else { None };
            offset += escape.map_or(next.len_utf8(), |end| end + 1);
            remaining = remaining.saturating_sub(next.len_utf8());
        } else {
            return offset;
        }
    }
}
