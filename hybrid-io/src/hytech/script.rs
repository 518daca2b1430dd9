//! The commands. They are run on symbolic regions, to find the question that they ask.

use std::cell::RefCell;

use hybrid_core::expr::Formula;
use hybrid_core::model::Network;

use super::declarations::{Declarations, Meaning};
use super::expression::{DERIVED, Derived, Place, Reading, is_derived, narrowed};
use crate::infix::Tokens;
use crate::source::lexical::{Token, one_line};
use crate::source::{Cost, Diagnostic, Result, Source, Warnings, limits};

/// Whether a run leads from `initial` to `forbidden`.
struct Question {
    initial: Formula,
    forbidden: Formula,
    text: String,
    cost: Cost,
}

/// The forbidden states, with their text.
type Forbidden = Result<(String, Formula)>;

#[derive(Default)]
pub struct Script {
    derived: RefCell<Vec<Derived>>,
    tested: Vec<Question>,
    /// If a script tests nothing, the regions that it prints are its questions.
    printed: Vec<Question>,
    /// If it prints no region either, the traces that it prints are.
    traced: Vec<Question>,
    pub warnings: Warnings,
}

impl Script {
    pub fn statement(&mut self, tokens: &mut Tokens<'_>, names: &mut Declarations, network: &Network) -> Result<()> {
        if tokens.eat("if") {
            self.conditional(tokens, names, network)?;
            return tokens.expect(";");
        }
        if tokens.second() != ":=" {
            return self.print(tokens, names, network);
        }
        let name = tokens.take();
        if !matches!(names.names.get(name), Some(Meaning::Region(_))) {
            return Err(tokens.error_before(format!("no region `{name}` is declared")));
        }
        tokens.take();
        let region = self.region(tokens, names, network)?;
        let too_deep = || tokens.error_before(format!("the region nests more than {} deep", limits::NESTING));
        let parts = parts(&region, limits::NESTING).ok_or_else(too_deep)?;
        names.names.insert(name.into(), Meaning::Region(Some((region, parts))));
        tokens.expect(";")
    }

    fn region(&self, tokens: &mut Tokens<'_>, names: &Declarations, network: &Network) -> Result<Formula> {
        Reading::new(names, network, Place::Region(Some(&self.derived))).condition(tokens)
    }

    /// Reads a test, and two branches that may only print.
    fn conditional(&mut self, tokens: &mut Tokens<'_>, names: &Declarations, network: &Network) -> Result<()> {
        tokens.eat("not");
        let start = tokens.start();
        let region = self.tested_region(tokens, names, network)?.filter(|_| tokens.is("then"));
        match region.and_then(|region| self.question(&region, tokens.since(start))) {
            Some(question) => {
                tokens.spend(question.cost)?;
                self.tested.push(question);
            }
            None => {
                skip_to("then", tokens)?;
                let cause = "this is not a test of one search against plain states, and is not answered";
                self.warnings.add(tokens.span_since(start), cause);
            }
        }
        tokens.expect("then")?;
        while !tokens.eat("endif") {
            tokens.eat("else");
            self.print(tokens, names, network)?;
        }
        Ok(())
    }

    /// Reads `empty(region)` or a comparison of a named region, and gives the region that is empty just when it holds.
    fn tested_region(
        &self,
        tokens: &mut Tokens<'_>,
        names: &Declarations,
        network: &Network,
    ) -> Result<Option<Formula>> {
        let relation = tokens.second();
        match names.names.get(tokens.text()) {
            Some(Meaning::Region(Some((left, parts)))) if matches!(relation, "<=" | ">=" | "=") => {
                tokens.take();
                tokens.spend(Cost::NODE.times(*parts))?;
                tokens.take();
                let right = self.region(tokens, names, network)?;
                let only_left = (relation != ">=").then(|| Formula::all([left.clone(), !right.clone()]));
                let only_right = (relation != "<=").then(|| Formula::all([right, !left.clone()]));
                Ok(Some(Formula::any(only_left.into_iter().chain(only_right))))
            }
            _ if tokens.eat("empty") => self.region(tokens, names, network).map(Some),
            _ => Ok(None),
        }
    }

    fn print(&mut self, tokens: &mut Tokens<'_>, names: &Declarations, network: &Network) -> Result<()> {
        if !matches!(tokens.text(), "print" | "prints" | "printsize" | "free") {
            return Err(match tokens.peek() {
                Token::Word => tokens.error_here(format!("the command `{}` is not supported here", tokens.text())),
                _ => tokens.unexpected("a command"),
            });
        }
        if tokens.take() == "print" {
            // What is printed need not be a question, and to find the line of each fault would cost a pass over the file.
            let nowhere = Source::new("", "");
            let locate = |_| nowhere.whole();
            let is_trace = tokens.is("trace") && tokens.second() == "to";
            let read = if is_trace { Self::traced_question } else { Self::printed_question };
            let question = read(self, tokens.relocated(&locate), names, network);
            // This also fails if the attempt has used up the budget.
            tokens.spend(question.as_ref().map(|asked| asked.cost).unwrap_or_default())?;
            if is_trace { &mut self.traced } else { &mut self.printed }.extend(question);
        }
        skip_to(";", tokens)?;
        tokens.expect(";")
    }

    /// Reads `[omit .. locations] region`, as scripts that look for safe parameters do.
    fn printed_question(&self, mut tokens: Tokens<'_>, names: &Declarations, network: &Network) -> Option<Question> {
        if tokens.is("omit") {
            skip_to("locations", &mut tokens).ok()?;
            tokens.take();
        }
        let start = tokens.start();
        let region = self.region(&mut tokens, names, network).ok().filter(|_| tokens.is(";"))?;
        let region = Some(narrowed(&region, &self.derived.borrow())).filter(|region| region.conjuncts().len() > 1)?;
        self.question(&region, tokens.since(start))
    }

    /// Reads `trace to region using search`.
    fn traced_question(&self, mut tokens: Tokens<'_>, names: &Declarations, network: &Network) -> Option<Question> {
        tokens.take();
        tokens.take();
        let start = tokens.start();
        let target = self.region(&mut tokens, names, network).ok()?;
        let text = tokens.since(start);
        tokens.expect("using").ok()?;
        let search = self.region(&mut tokens, names, network).ok().filter(|_| tokens.is(";"))?;
        self.question(&Formula::all([search, target]), text)
    }

    /// What it means to ask whether the region is empty.
    fn question(&self, region: &Formula, text: &str) -> Option<Question> {
        let (mut found, plain): (Vec<_>, Vec<_>) =
            narrowed(region, &self.derived.borrow()).conjuncts().iter().cloned().partition(is_derived);
        found.dedup();
        let [Formula::At(DERIVED, position)] = found[..] else { return None };
        let Derived::Search(search) = &self.derived.borrow()[position.index()] else { return None };
        let plain = Formula::all(plain);
        let from = search.from.clone();
        let cost = search.cost + Cost::declaration(text) + Cost::REFERENCE.times(plain.size());
        Some(if search.is_forward {
            let text = one_line(text.strip_prefix("empty").unwrap_or(text));
            Question { initial: from, forbidden: plain, text, cost }
        } else {
            Question { initial: plain, forbidden: from, text: search.text.clone(), cost }
        })
    }

    /// The initial states, if the script has its own, and the forbidden ones.
    pub fn conclude(self, file: &Source) -> Result<(Option<Formula>, Forbidden)> {
        let fault = |cause: &str| Diagnostic::in_file(file.name(), cause);
        let ranked = [self.tested, self.printed, self.traced];
        let questions = ranked.into_iter().find(|questions| !questions.is_empty()).unwrap_or_default();
        let forward = self.derived.into_inner().into_iter().filter_map(|derived| match derived {
            Derived::Search(search) if search.is_forward && questions.is_empty() => Some(search.from),
            _ => None,
        });
        let mut starts = forward.chain(questions.iter().map(|question| question.initial.clone()));
        let initial = starts.next();
        if starts.any(|other| Some(other) != initial) {
            return Err(fault("the commands search from several different initial regions").with_help("keep one"));
        }
        let forbidden = match &questions[..] {
            [] => Err(fault("no question is asked").with_help("add `if empty(reached & bad) then .. endif;`")),
            [first, rest @ ..] if rest.iter().all(|other| other.forbidden == first.forbidden) => {
                Ok((first.text.clone(), first.forbidden.clone()))
            }
            _ => Err(fault("the commands ask several different questions").with_help("keep one")),
        };
        Ok((initial, forbidden))
    }
}

/// Passes over the tokens before `closing`, which must come within the command.
fn skip_to(closing: &str, tokens: &mut Tokens<'_>) -> Result<()> {
    while !tokens.is(closing) {
        if matches!(tokens.text(), "" | ";" | ":=" | "if" | "automaton") {
            return Err(tokens.unexpected(&format!("`{closing}`")));
        }
        tokens.take();
    }
    Ok(())
}

/// How many parts the region has, unless it is deeper than this.
fn parts(region: &Formula, depth: usize) -> Option<usize> {
    match region {
        Formula::Not(inner) => parts(inner, depth.checked_sub(1)?),
        Formula::All(inner) | Formula::Any(inner) => inner.iter().map(|part| parts(part, depth.checked_sub(1)?)).sum(),
        _ => Some(region.size()),
    }
}
