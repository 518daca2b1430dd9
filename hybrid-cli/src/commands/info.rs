//! `hybrid info`.

use std::fmt;

use clap::Args;
use hybrid_core::model::{Kind, Network, Urgency};
use hybrid_core::{Automaton, Predicate};
use hybrid_io::{Diagnostic, Dynamics};
use serde_json::{Value, json};

use crate::failure::{Failure, diagnostic_json};
use crate::input::Input;
use crate::output::{Output, Status};

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    input: Input,
}

impl Info {
    pub fn run(self, output: &mut Output) -> Result<Status, Failure> {
        let problem = self.input.read(output)?;
        let model = problem.model()?;
        let summary = Summary::of(model.network(), problem.forbidden(), problem.ignored_settings());
        output.result(&summary, || summary.to_json())?;
        Ok(Status::Success)
    }
}

struct Summary<'a> {
    name: &'a str,
    dynamics: Dynamics,
    /// Each with its JSON key.
    counts: [(&'static str, usize); 8],
    forbidden: Result<Predicate, Diagnostic>,
    ignored_settings: &'a [String],
}

impl<'a> Summary<'a> {
    fn of(network: &'a Network, forbidden: Result<Predicate, Diagnostic>, ignored_settings: &'a [String]) -> Self {
        let locations = || network.components.iter().flat_map(|component| &component.locations);
        let edges = || locations().flat_map(|location| &location.edges);
        let of_kind = |kind| network.variables.iter().filter(|variable| variable.kind == kind).count();
        let inputs = of_kind(Kind::Input);
        let parameters = of_kind(Kind::Parameter);
        let declared = network.variables.len() - 1;
        let counts = [
            ("automata", network.components.len()),
            ("locations", locations().count()),
            ("edges", edges().count()),
            ("urgent_edges", edges().filter(|edge| edge.urgency != Urgency::Lazy).count()),
            ("labels", network.labels.len()),
            ("variables", declared - inputs - parameters),
            ("inputs", inputs),
            ("parameters", parameters),
        ];
        let dynamics = Dynamics::of(network);
        Self { name: &network.name, dynamics, counts, forbidden, ignored_settings }
    }

    fn to_json(&self) -> Value {
        let mut fields = json!({
            "model": self.name,
            "dynamics": self.dynamics.name(),
            "forbidden": self.forbidden.as_ref().ok().map(Predicate::to_string),
            "question_error": self.forbidden.as_ref().err().map(diagnostic_json),
            "ignored_settings": self.ignored_settings,
        });
        self.counts.iter().for_each(|&(key, count)| fields[key] = count.into());
        fields
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |key: &str, value: &dyn fmt::Display| writeln!(f, "{:18}{value}", key.replace('_', " "));
        row("model", &self.name)?;
        row("dynamics", &self.dynamics.name())?;
        self.counts.iter().try_for_each(|(key, count)| row(key, count))?;
        match &self.forbidden {
            Ok(forbidden) => row("forbidden", forbidden)?,
            Err(cause) => row("forbidden", &format_args!("not known ({cause})"))?,
        }
        if self.ignored_settings.is_empty() {
            Ok(())
        } else {
            row("ignored settings", &self.ignored_settings.join(", "))
        }
    }
}
