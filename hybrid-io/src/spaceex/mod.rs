//! SpaceEx's format: components in XML, and a config that picks one, starts it and names the forbidden states.

mod automaton;
mod config;
mod directory;
mod flatten;
mod holding;
mod kinds;
mod library;
mod markup;
mod notation;
mod parameters;
mod scope;
mod xml;

use std::sync::Arc;

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use crate::Problem;
use crate::problem::Notation;
use crate::source::{Budget, Diagnostic, Result, Source, Warnings, limits};
use crate::starts;
use config::Config;
use library::Library;
use notation::{Names, SpaceExNotation};

pub(crate) fn read(model: &Source, config_file: Option<&Source>, budget: &Budget) -> Result<Problem> {
    let config = config_file.map(|file| Config::read(file, budget)).transpose()?.unwrap_or_default();
    // Doubts about the meaning come first, so that a host of slips cannot crowd them out.
    let doubts = Warnings::default();
    let slips = Warnings::default();
    let mut warnings = Vec::new();
    let document = xml::Document::parse(model, &slips, budget)?;
    let library = Library::read(document.root())?;
    let system = library.system(config.single("system")?, model)?;
    let flatten::Flat { mut network, roles, aliases } = flatten::flatten(&library, system, budget)?;
    let mut names = Names::new(&network, aliases);

    let initially = match (config.single("initially")?, config_file) {
        (Some(text), _) => names.condition(&network, text, &slips, budget)?,
        (None, Some(file)) => return Err(Diagnostic::in_file(file.name(), "the config has no `initially`")),
        (None, None) => {
            let warning = Diagnostic::in_file(model.name(), "without a config, every state is an initial state");
            warnings.push(warning.into_warning());
            Formula::TRUE
        }
    };
    holding::warn(&network, &roles, &doubts, budget)?;
    kinds::assign(&mut network, &roles, &doubts, budget)?;
    names.fixed = parameters::fix(&mut network, &initially);
    let place = config.single("initially")?.unwrap_or(system.span());
    starts::distribute(&mut network, &initially, &|cost| budget.spend(cost, |cause| place.error(cause)))?;
    let horizon = config.horizon(&network)?;

    let notation = SpaceExNotation { model: Model::new(network), names };
    let forbidden = config.single("forbidden").and_then(|text| {
        let missing = || Diagnostic::in_file(config_file.unwrap_or(model).name(), "no forbidden states are given");
        notation.predicate_in(text.ok_or_else(|| missing().with_help("set `forbidden` in the config"))?, &slips, budget)
    });
    warnings.extend(doubts.take().into_iter().chain(slips.take()));
    warnings.truncate(limits::WARNINGS);
    Ok(Problem {
        model: notation.model.clone(),
        forbidden,
        ignored_settings: config.ignored(horizon.as_ref()),
        horizon,
        notation: Arc::new(notation) as Arc<dyn Notation>,
        warnings,
    })
}
