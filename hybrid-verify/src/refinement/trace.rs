//! A trace that shows that a refinement fails.

use std::fmt;

use hybrid_core::Rational;
use hybrid_core::model::{Origin, Sort};
use hybrid_lang::charon::open::Event;
use hybrid_lang::charon::syntax::DEFAULT;

use super::game::Act;
use super::side::Side;

/// What the surroundings see of a run of the implementation. The specification cannot follow its last step.
#[derive(Clone, Debug, PartialEq)]
pub struct RefinementTrace {
    steps: Vec<RefinementStep>,
}

/// The start, a step or a straight delay, with the values of the global variables after it.
#[derive(Clone, Debug, PartialEq)]
pub struct RefinementStep {
    description: String,
    delay: Option<Rational>,
    origin: Option<Origin>,
    values: Vec<(String, Sort, Rational)>,
}

impl RefinementTrace {
    pub(super) fn new(steps: Vec<RefinementStep>) -> Self {
        Self { steps }
    }

    /// The start, and then each step and delay.
    pub fn steps(&self) -> &[RefinementStep] {
        &self.steps
    }
}

impl RefinementStep {
    pub(super) fn new(
        side: &Side<'_>,
        act: &Act,
        is_flowing: bool,
        duration: Rational,
        values: &[Rational],
    ) -> Option<Self> {
        let point = |name: &String| if name == DEFAULT { "the default point".into() } else { format!("`{name}`") };
        let (description, origin) = match act {
            Act::Pause => return None,
            Act::Start => ("start".into(), None),
            Act::Delay if is_flowing => (format!("the same flow goes on for {duration}"), None),
            Act::Delay => (format!("a flow of {duration}"), None),
            Act::Jump(Event::Environment, _) => ("the environment acts".into(), None),
            Act::Jump(Event::FirstSteps, _) => ("the first steps".into(), None),
            Act::Jump(Event::Step { entry, exit }, origin) => {
                let entry = entry.iter().map(|name| format!(", in by {}", point(name)));
                let points: String = entry.chain(exit.iter().map(|name| format!(", out by {}", point(name)))).collect();
                (format!("a step at {origin}{points}"), Some(origin.clone()))
            }
        };
        let globals = side.variables.iter().filter(|(slot, _)| side.globals.contains(slot));
        let values = globals.map(|&(slot, id)| (&side.open.network()[id], values[slot].clone()));
        let values = values.map(|(variable, value)| (variable.name.clone(), variable.sort.clone(), value)).collect();
        Some(Self { description, delay: matches!(act, Act::Delay).then_some(duration), origin, values })
    }

    /// How much time passes, if it is a delay.
    pub fn delay(&self) -> Option<&Rational> {
        self.delay.as_ref()
    }

    /// Where it was written, if it is a step of the implementation.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// The value of a global variable afterwards. `true` is 1, and a variant is its position.
    pub fn value(&self, variable: &str) -> Option<&Rational> {
        self.values.iter().find(|(name, ..)| name == variable).map(|(.., value)| value)
    }
}

impl fmt::Display for RefinementTrace {
    /// One line for each step, with the values that it changes.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.steps.iter().enumerate() {
            let before = position.checked_sub(1).map(|index| &self.steps[index]);
            let changed = step
                .values
                .iter()
                .filter(|(name, _, value)| before.is_none_or(|earlier| earlier.value(name) != Some(value)));
            let changed: Vec<_> = changed.map(|(name, sort, value)| format!("{name} = {}", sort.show(value))).collect();
            let start = before.map_or("", |_| "\n");
            let colon = if changed.is_empty() { "" } else { ": " };
            write!(f, "{start}  {}{colon}{}", step.description, changed.join(", "))?;
        }
        Ok(())
    }
}
