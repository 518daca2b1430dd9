//! The commands. They are run on symbolic regions, to find the question that they ask.

use std::cell::RefCell;

use hybrid_core::expr::Formula;
use hybrid_core::model::Network;

use super::declarations::{Declarations, Meaning};
use super::expression::{Place, Reading, SEARCHES, Search, holds_search};
use crate::infix::Tokens;
use crate::source::lexical::{Token, one_line};
use crate::source::{Cost, Diagnostic, Result, Source, limits};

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
    searches: RefCell<Vec<Search>>,
    tested: Vec<Question>,
    /// A script that tests nothing asks by printing.
    printed: Vec<Question>,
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
        Reading::new(names, network, Place::Region(Some(&self.searches))).condition(tokens)
    }

    /// Reads `[not] empty(region)` or `name <= region`, and two branches that may only print.
    fn conditional(&mut self, tokens: &mut Tokens<'_>, names: &Declarations, network: &Network) -> Result<()> {
        tokens.eat("not");
        let start = tokens.start();
        let region = match names.names.get(tokens.text()) {
            Some(Meaning::Region(Some((inner, parts)))) if tokens.second() == "<=" => {
                tokens.take();
                tokens.spend(Cost::NODE.times(*parts))?;
                tokens.take();
                Formula::all([inner.clone(), !self.region(tokens, names, network)?])
            }
            _ if tokens.eat("empty") => self.region(tokens, names, network)?,
            _ => return Err(tokens.unexpected("`empty(..)` or `region <= ..`")),
        };
        let unclear = || tokens.error_since(start, "this is not a test of one search against plain states");
        let question = self.question(&region, tokens.since(start)).ok_or_else(unclear)?;
        tokens.spend(question.cost)?;
        self.tested.push(question);
        tokens.expect("then")?;
        while !tokens.eat("endif") {
            tokens.eat("else");
            self.print(tokens, names, network)?;
        }
        Ok(())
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
            let question = self.printed_question(tokens.relocated(&|_| nowhere.whole()), names, network);
            // This also fails if the attempt has used up the budget.
            tokens.spend(question.as_ref().map(|it| it.cost).unwrap_or_default())?;
            self.printed.extend(question);
        }
        while !tokens.eat(";") {
            if matches!(tokens.text(), "" | ":=" | "if" | "automaton") {
                return Err(tokens.unexpected("`;`"));
            }
            tokens.take();
        }
        Ok(())
    }

    /// Reads `[omit .. locations] [hide .. in] region`, as scripts that look for safe parameters do.
    fn printed_question(&self, mut tokens: Tokens<'_>, names: &Declarations, network: &Network) -> Option<Question> {
        for (opening, closing) in [("omit", "locations"), ("hide", "in")] {
            if tokens.is(opening) {
                while !tokens.is(";") && ![closing, ""].contains(&tokens.take()) {}
            }
        }
        let start = tokens.start();
        let region = self.region(&mut tokens, names, network).ok().filter(|it| it.conjuncts().len() > 1)?;
        let question = self.question(&region, tokens.since(start));
        tokens.eat("endhide");
        question.filter(|_| tokens.is(";"))
    }

    /// What it means to ask whether the region is empty.
    fn question(&self, region: &Formula, text: &str) -> Option<Question> {
        let (found, plain): (Vec<_>, Vec<_>) = region.conjuncts().iter().cloned().partition(holds_search);
        let [Formula::At(SEARCHES, position)] = found[..] else { return None };
        let (search, plain) = (&self.searches.borrow()[position.index()], Formula::all(plain));
        let (from, cost) = (search.from.clone(), search.cost + Cost::declaration(text));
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
        let questions = if self.tested.is_empty() { self.printed } else { self.tested };
        let forward = self.searches.into_inner().into_iter().filter(|it| it.is_forward && questions.is_empty());
        let mut starts = forward.map(|it| it.from).chain(questions.iter().map(|it| it.initial.clone()));
        let initial = starts.next();
        if starts.any(|other| Some(other) != initial) {
            return Err(fault("the commands search from several different initial regions").with_help("keep one"));
        }
        let forbidden = match &questions[..] {
            [] => Err(fault("no question is asked").with_help("add `if empty(reached & bad) then .. endif;`")),
            [first, rest @ ..] if rest.iter().all(|it| it.forbidden == first.forbidden) => {
                Ok((first.text.clone(), first.forbidden.clone()))
            }
            _ => Err(fault("the commands ask several different questions").with_help("keep one")),
        };
        Ok((initial, forbidden))
    }
}

/// How many parts the region has, unless it is deeper than this.
fn parts(region: &Formula, depth: usize) -> Option<usize> {
    match region {
        Formula::Not(inner) => parts(inner, depth.checked_sub(1)?),
        Formula::All(inner) | Formula::Any(inner) => inner.iter().map(|it| parts(it, depth.checked_sub(1)?)).sum(),
        _ => Some(region.size()),
    }
}
