//! Prints the mutants of the Rust files that are named on the command line, one JSON object on each line.
//!
//! A mutant is text to put before and after a part of a file, with `#` for its number. Until it is switched on, the
//! part means what it did. The syntax alone does not tell which mutants compile, so some will not.

mod finder;
mod swaps;

use std::error::Error;

use syn::visit::Visit;

fn main() -> Result<(), Box<dyn Error>> {
    for path in std::env::args().skip(1) {
        let source = std::fs::read_to_string(&path)?;
        finder::Finder { path: &path, source: &source, function: String::new() }.visit_file(&syn::parse_file(&source)?);
    }
    Ok(())
}
