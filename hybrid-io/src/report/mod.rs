//! A verdict as one HTML page that needs no other file.

mod picture;
mod polygon;
mod reached;
mod steps;

use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, VarId};
use hybrid_core::{Model, ModelError, Predicate};
use hybrid_verify::{Checker, Verdict};

use crate::print::{escape, put};
use crate::translate::usage;
use crate::{diagram, selection};

/// The browser is told to load nothing, whatever the page might hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A safety check with its result, to show to someone else.
pub struct Report<'a> {
    checker: &'a Checker,
    model: Model,
    claim: String,
    bad: Formula,
    verdict: Verdict,
    axes: [VarId; 2],
}

impl<'a> Report<'a> {
    /// Checks whether `good` holds in every reachable state.
    pub fn new(checker: &'a Checker, good: &Predicate) -> Result<Self, ModelError> {
        let model = checker.checked_model()?;
        let network = model.network();
        let bad = !good.bind(model.network())?;
        let candidates = usage::variables([bad.clone()], |_| true).into_iter().chain(network.variable_ids().skip(1));
        let mut moving = candidates.filter(|&id| network[id].kind != Kind::Parameter && id != VarId::TIME);
        let upright = moving.next().unwrap_or(VarId::TIME);
        let is_timed = bad.mentions(|symbol| symbol.variable() == VarId::TIME);
        let axes = [moving.find(|&id| id != upright && !is_timed).unwrap_or(VarId::TIME), upright];
        Ok(Self { checker, claim: good.to_string(), bad, verdict: checker.check_safe(good)?, axes, model })
    }

    /// Plots these variables, by their full names. The default is two of those that the condition reads.
    pub fn axes(mut self, x: &str, y: &str) -> Result<Self, ModelError> {
        self.axes = [selection::variable(self.model.network(), x)?, selection::variable(self.model.network(), y)?];
        Ok(self)
    }

    /// The result of the check.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The page. Making it runs a short further search, for the picture of the reachable states.
    pub fn to_html(&self) -> Result<String, ModelError> {
        let network = self.model.network();
        let run = self.verdict.counterexample();
        let (word, summary) = match (&self.verdict, run) {
            (_, Some(run)) if !run.is_exact() => (
                "unsafe",
                format!("A run breaks the claim near time {:.6}. Its values are rounded.", run.end().time().to_f64()),
            ),
            (_, Some(run)) => ("unsafe", format!("A run breaks the claim at time {}.", run.end().time())),
            (verdict, None) => (if verdict.is_safe() { "safe" } else { "unknown" }, verdict.to_string()),
        };
        let name = escape(&network.name);
        let mut page = String::from("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n");
        put!(page, r#"<meta http-equiv="Content-Security-Policy" content="{POLICY}">"#);
        put!(page, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#);
        put!(page, "<title>{name}: {word}</title>\n<style>\n{}</style>\n</head>\n<body>", include_str!("page.css"));
        put!(page, r#"<header><h1>{name} <span id="verdict" class="{word}">{word}</span></h1>"#);
        put!(
            page,
            "<p>Claim: always <code>{}</code></p>\n<pre>{}</pre></header>\n<main>",
            escape(&self.claim),
            escape(&summary)
        );
        let figure =
            picture::figure(network, self.axes, reached::find(self.checker, network, self.axes)?, &self.bad, run);
        put!(page, "<section><h2>Reachable states</h2>\n{figure}</section>");
        run.iter().for_each(|run| put!(page, "<section><h2>Counterexample</h2>\n{}</section>", steps::table(run)));
        put!(
            page,
            "<section><h2>Model</h2>\n<div class=\"scroll\">\n{}</div></section>\n</main>",
            diagram::svg(network)
        );
        if run.is_some() {
            put!(page, "<script>\n{}</script>", include_str!("page.js"));
        }
        Ok(page + "</body>\n</html>\n")
    }
}
