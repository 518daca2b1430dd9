//! Writes a model for another tool.

mod automaton;
mod checks;
mod format;
mod hytech;
mod names;
mod phaver;
mod spaceex;
mod vse;

pub use crate::translate::discrete::{discretize, rescale};
#[doc(hidden)]
pub use automaton::Definitions;
pub use format::{Format, ParseFormatError};

use hybrid_core::expr::{Formula, Relation, Term};
use hybrid_core::model::VarId;
use hybrid_core::{Automaton, Model, ModelError, Predicate, Property, Rational};

use crate::diagram;
use crate::translate::Task;

/// A model to write in another format, perhaps with a question.
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    model: Result<Model, ModelError>,
    forbidden: Option<Predicate>,
    within: Option<Predicate>,
    horizon: Option<Rational>,
    property: Option<Property>,
    granularity: u32,
    name: Option<String>,
}

/// The text of an exported model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Files {
    model: String,
    config: Option<String>,
}

impl Files {
    /// The model's file.
    pub fn model(&self) -> &str {
        &self.model
    }

    /// The `.cfg` file that goes with it, if the format has one and there is something to put in it.
    pub fn config(&self) -> Option<&str> {
        self.config.as_deref()
    }
}

impl Export {
    /// Starts an export with no question.
    pub fn new(automaton: &(impl Automaton + ?Sized)) -> Self {
        let model = automaton.model();
        Self { model, forbidden: None, within: None, horizon: None, property: None, granularity: 1, name: None }
    }

    /// Asks whether one of these states is reachable.
    pub fn forbidden(mut self, states: &Predicate) -> Self {
        self.forbidden = Some(states.clone());
        self
    }

    /// Asks only about these states. TLC also ends each run that leaves them, which can make its search finite.
    pub fn within(mut self, states: &Predicate) -> Self {
        self.within = Some(states.clone());
        self
    }

    /// The same as [`within`](Self::within), for the states up to this time: an integer, an `f64` or a [`Rational`].
    pub fn horizon(mut self, time: impl TryInto<Rational>) -> Self {
        self.horizon = time.try_into().ok().filter(|time| !time.is_negative());
        if self.horizon.is_none() {
            self.model = self.model.and(Err(ModelError::new("the horizon must be a finite number, and not negative")));
        }
        self
    }

    /// Asks whether a temporal property holds. Only VSE-SL and TLA+ can state one.
    pub fn property(mut self, property: &Property) -> Self {
        self.property = Some(property.clone());
        self
    }

    /// Sets the constant `c` in TLC's config: a unit of any variable is `c` steps. The default is 1.
    pub fn granularity(mut self, c: u32) -> Self {
        self.granularity = c;
        self
    }

    /// Replaces the model's name. A TLA+ module must have the name of its file, so a name that no module can have is
    /// refused for that format.
    pub fn name(mut self, name: &str) -> Self {
        self.name = Some(name.into());
        self
    }

    /// The files, or the reason why the format cannot express the model.
    pub fn to(&self, format: Format) -> Result<Files, ModelError> {
        self.write(format).map_err(|error| {
            let explained = ModelError::new(format!("cannot export to {format}: {}", error.message()));
            error.origin().into_iter().fold(explained, ModelError::at)
        })
    }

    /// The parts of [`Format::Automaton`], for a macro to put together.
    #[doc(hidden)]
    pub fn definitions(&self, name: &str) -> Result<Definitions, ModelError> {
        automaton::definitions(self.task()?, name)
    }

    fn write(&self, format: Format) -> Result<Files, ModelError> {
        let (model, alone) = (self.model.clone()?, |model| Files { model, config: None });
        let property = self.property.as_ref().map(|property| property.bind(model.network())).transpose()?;
        match format {
            Format::Dot => Ok(alone(diagram::dot(model.network()))),
            Format::Svg => Ok(alone(diagram::svg(model.network()))),
            Format::Vse => Ok(alone(vse::listing(&vse::translate(self.task()?, Formula::TRUE, property)?))),
            Format::Tla => {
                let specification = vse::translate(self.task()?, self.scope(&model)?, property)?;
                vse::module(&specification, self.name.as_deref(), self.granularity)
            }
            _ if property.is_some() => Err(ModelError::new("the format cannot state a temporal property")),
            Format::Phaver => phaver::write(self.task()?),
            Format::HyTech => hytech::write(self.task()?),
            Format::SpaceEx => spaceex::write(self.task()?, self.horizon.as_ref()),
            Format::Automaton => automaton::write(self.task()?).map(alone),
        }
    }

    /// The states that the question is about.
    fn scope(&self, model: &Model) -> Result<Formula, ModelError> {
        let in_time =
            self.horizon.clone().map(|horizon| Term::value(VarId::TIME).compare(Relation::AtMost, horizon.into()));
        let within = self.within.as_ref().map(|states| states.bind(model.network())).transpose()?;
        Ok(Formula::all(within.into_iter().chain(in_time)))
    }

    fn task(&self) -> Result<Task, ModelError> {
        let model = self.model.clone()?;
        let forbidden = self
            .forbidden
            .as_ref()
            .map(|forbidden| Ok(Formula::all([forbidden.bind(model.network())?, self.scope(&model)?])));
        let mut task = Task::new(model.network(), forbidden.transpose()?)?;
        task.network.name = self.name.clone().unwrap_or(task.network.name);
        Ok(task)
    }
}
