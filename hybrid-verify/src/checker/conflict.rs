//! The question whether one due transition can disable another.

use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::CONFLICT;
use hybrid_core::model::Network;
use hybrid_core::{ModelError, Predicate, Rational};

use super::Checker;
use crate::run::Counterexample;
use crate::verdict::Verdict;

/// Each possible conflict, with the condition for it.
fn conflicts(network: &Network) -> impl Iterator<Item = (&str, Formula)> {
    let is_true = |value: &Term| value.clone().equals(Rational::ONE.into());
    network.aliases.iter().filter_map(move |alias| Some((alias.name.strip_prefix(CONFLICT)?, is_true(&alias.value))))
}

impl Checker {
    /// Whether no transition of `hts!` or `ecml!` ever disables another that is due at the same instant. A
    /// counterexample ends where both are due, and [`Counterexample::conflicts`] names them.
    pub fn check_no_conflict(&self) -> Result<Verdict, ModelError> {
        self.check_safe(&Predicate::new("no conflict", |network| Ok(!Formula::any(conflicts(network).map(|it| it.1)))))
    }
}

impl Counterexample {
    /// Which due transition disables which other in the last state, with their places in the text.
    pub fn conflicts(&self) -> Vec<&str> {
        let present =
            conflicts(self.model().network()).filter(|(_, condition)| condition.evaluate(self.end()) == Ok(true));
        present.map(|(description, _)| description).collect()
    }
}
