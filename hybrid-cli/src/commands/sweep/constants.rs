//! Gives a file's constant another value.
//!
//! A reader puts a constant's value into all that follows, so the lowered model has no trace of it, and the text is
//! read again with a new definition. Each edit stays within its line, and does no harm inside a comment.

use std::ops::Range;

use hybrid_core::Rational;

/// The text in which each definition of `name` gives `value`.
pub fn redefined(text: &str, name: &str, value: &Rational) -> String {
    let mut edited = text.to_owned();
    // From the back, so that the places of the earlier ones stay.
    for (start, _) in text.rmatch_indices(name) {
        let end = start + name.len();
        let before = &text[..start];
        let after = &text[end..];
        if before.ends_with(is_in_name) || after.starts_with(is_in_name) {
            continue;
        }
        // The old definition stays, under a name that nothing uses.
        let unused = format!("{name}_as_written");
        if after.trim_start().starts_with(":=") {
            edited.insert_str(end, &format!(" := {value:#}; {unused}"));
        } else if before.trim_end().strip_suffix('(').is_some_and(|text| text.trim_end().ends_with("define")) {
            edited.insert_str(end, &format!(", {value:#}) define({unused}"));
        } else if let Some(number) = initial_value(before, after) {
            edited.replace_range(end + number.start..end + number.end, &format!("({value:#})"));
        }
    }
    edited
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_.".contains(character)
}

/// Where in `after` the value is, if the name begins a part `name == number` of a SpaceEx config's `initially`.
fn initial_value(before: &str, after: &str) -> Option<Range<usize>> {
    let entry = before.rmatch_indices("initially").find_map(|(start, key)| {
        let starts_line = before[..start].rsplit('\n').next().is_some_and(|indent| indent.trim().is_empty());
        before[start + key.len()..].trim_start().strip_prefix('=').filter(|_| starts_line)
    });
    let entry = entry?.trim_start();
    let earlier = entry.strip_prefix('"').or((!entry.contains('\n')).then_some(entry))?.trim_end();
    if earlier.contains('"') || !(earlier.is_empty() || earlier.ends_with(['&', '('])) {
        return None;
    }
    let value = after.trim_start().strip_prefix('=')?.trim_start_matches('=').trim_start();
    let number = value.split(['&', ')', '"', '#', '\n']).next()?;
    let start = after.len() - value.len();
    number.parse::<Rational>().is_ok().then_some(start..start + number.trim_end().len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_half(text: &str) -> String {
        redefined(text, "k", &Rational::new(1, 2).unwrap())
    }

    #[test]
    fn only_definitions_of_that_very_name_change() {
        assert_eq!(with_half("kk := 1; k:= 2; j := k;"), "kk := 1; k := 1/2; k_as_written:= 2; j := k;");
        assert_eq!(with_half("define(k,3) define(k2,4)"), "define(k, 1/2) define(k_as_written,3) define(k2,4)");
    }

    #[test]
    fn a_config_changes_only_where_it_starts_the_constant() {
        let config = "initially = \"a.k == 1 & 2*k == 6 &\n k==3 & x == k\"\nforbidden = \"k == 3\"";
        assert_eq!(with_half(config), config.replace("k==3", "k==(1/2)"));
        assert_eq!(with_half("initially = k == 3\nforbidden = k == 3"), "initially = k == (1/2)\nforbidden = k == 3");
    }
}
