//! The manual. Start with the [`tutorial`].
//!
//! These modules hold only text, and exist only in the documentation. The pages on each language, on certificates,
//! controllers, simulation and sweeps are those of their macros and modules.

// `links.md` says where a page's links lead in rustdoc. It goes first, since a label's first definition counts.
macro_rules! pages {
    ($($name:ident: $text:expr,)*) => {$(
        #[cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
        #[doc = $text]
        pub mod $name {}
    )*};
}

pages! {
    assertions: include_str!("../docs/assertions.md"),
    benchmarks: include_str!("../docs/benchmarks.md"),
    checker: include_str!("../docs/checker.md"),
    command: include_str!("../docs/command.md"),
    distributed: include_str!("../docs/distributed.md"),
    export: include_str!("../docs/export.md"),
    flowpipes: include_str!("../docs/flowpipes.md"),
    glossary: include_str!("../docs/glossary.md"),
    hytech: include_str!("../docs/hytech.md"),
    languages: include_str!("../docs/languages.md"),
    limits: include_str!("../docs/limits.md"),
    phaver: include_str!("../docs/phaver.md"),
    references: include_str!("../docs/references.md"),
    reports: include_str!("../docs/reports.md"),
    spaceex: include_str!("../docs/spaceex.md"),
    verdicts: include_str!("../docs/verdicts.md"),
    vse: include_str!("../docs/vse.md"),
}

// Its listings build on each other, so `.ci/install.py` runs them in place of doctests. Rustdoc copies no files, so the
// picture's link gets an empty image, and the picture itself follows the text.
#[cfg(not(doctest))]
#[doc = include_str!("manual/links.md")]
#[doc = "[bilge]: data:image/svg+xml,%3Csvg%20xmlns='http://www.w3.org/2000/svg'%20width='1'%20height='1'/%3E\n"]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = concat!("<div>\n", include_str!("../docs/images/bilge.svg"), "</div>")]
pub mod tutorial {}
