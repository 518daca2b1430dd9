//! The ways in which a run can break a property.

use hybrid_core::Rational;
use hybrid_core::expr::Formula;
use hybrid_core::question::Temporal;

const MOST_SCENARIOS: usize = 1 << 10;

/// Something that happens at one instant, with what holds from then on. The outermost happens at the start.
#[derive(Clone, Default)]
pub struct Scenario {
    pub now: Vec<Formula>,
    /// Each holds at every state that is at most this much time away.
    pub for_a_while: Vec<(Rational, Formula)>,
    pub for_ever: Vec<Formula>,
    /// Each holds again and again.
    pub recurring: Vec<Formula>,
    /// Each happens now or later.
    pub later: Vec<Scenario>,
}

impl Scenario {
    /// A run breaks the property just if it follows one of these. `None` if they cannot express that.
    pub fn breaking(property: &Temporal) -> Option<Vec<Self>> {
        let scenarios = match property {
            Temporal::State(holds) => vec![Self { now: vec![!holds.clone()], ..Self::default() }],
            Temporal::Within(time, _) if time.is_negative() => vec![Self::default()],
            Temporal::Within(time, goal) => {
                vec![Self { for_a_while: vec![(time.clone(), !goal.clone())], ..Self::default() }]
            }
            Temporal::All(parts) => parts.iter().map(Self::breaking).collect::<Option<Vec<_>>>()?.concat(),
            Temporal::Any(parts) => {
                parts.iter().try_fold(vec![Self::default()], |all, part| both(&all, &Self::breaking(part)?))?
            }
            Temporal::Always(inner) => Self::breaking(inner)?.into_iter().map(Self::some_time).collect(),
            Temporal::Eventually(inner) => at_all_times(Self::breaking(inner)?)?,
        };
        let (plain, mut others): (Vec<_>, Vec<_>) = scenarios.into_iter().partition(Self::is_instant);
        if !plain.is_empty() {
            others.insert(
                0,
                Self {
                    now: vec![Formula::any(plain.into_iter().map(|case| Formula::all(case.now)))],
                    ..Self::default()
                },
            );
        }
        Some(others)
    }

    /// This one and all that follow it.
    pub fn events(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.later.iter().flat_map(Self::events)).collect()
    }

    /// Whether a finite run can show all of it.
    pub fn is_finite(&self) -> bool {
        self.events().iter().all(|event| event.for_ever.is_empty() && event.recurring.is_empty())
    }

    /// The bad states, if the scenario only asks to reach one of them.
    pub fn as_bad_set(&self) -> Option<Formula> {
        let [only] = &self.later[..] else { return None };
        (self.now.is_empty() && self.for_a_while.is_empty() && self.is_finite() && only.is_instant())
            .then(|| Formula::all(only.now.iter().cloned()))
    }

    fn is_instant(&self) -> bool {
        self.for_a_while.is_empty() && self.later.is_empty() && self.is_finite()
    }

    fn some_time(self) -> Self {
        Self { later: vec![self], ..Self::default() }
    }

    fn and(mut self, other: Self) -> Self {
        self.now.extend(other.now);
        self.for_a_while.extend(other.for_a_while);
        self.for_ever.extend(other.for_ever);
        self.recurring.extend(other.recurring);
        self.later.extend(other.later);
        self
    }

    /// The scenario that this one happens again and again.
    fn again_and_again(self) -> Option<Self> {
        if !self.for_a_while.is_empty() {
            return None;
        }
        let recurring = self
            .recurring
            .into_iter()
            .chain([Formula::all(self.now)])
            .filter(|formula| *formula != Formula::TRUE)
            .collect();
        let lasting = (!self.for_ever.is_empty()).then(|| Self { for_ever: self.for_ever, ..Self::default() });
        let own = Self { recurring, later: lasting.into_iter().collect(), ..Self::default() };
        self.later.into_iter().try_fold(own, |all, next| Some(all.and(next.again_and_again()?)))
    }
}

fn both(left: &[Scenario], right: &[Scenario]) -> Option<Vec<Scenario>> {
    let pairs = left.iter().flat_map(|left| right.iter().map(|right| left.clone().and(right.clone())));
    (left.len() * right.len() <= MOST_SCENARIOS).then(|| pairs.collect())
}

/// The scenarios in which one of the given ones happens at every instant.
fn at_all_times(choices: Vec<Scenario>) -> Option<Vec<Scenario>> {
    // A recurring event is always still to come, so one choice among such events serves for all instants.
    let is_only_later =
        |case: &Scenario| case.now.is_empty() && case.for_a_while.is_empty() && case.for_ever.is_empty();
    if choices.len() > 1 && !choices.iter().all(is_only_later) {
        return None;
    }
    let lasting = |scenario: Scenario| {
        let Scenario { now, for_a_while, for_ever, recurring, later } = scenario;
        let for_ever =
            for_ever.into_iter().chain(now).chain(for_a_while.into_iter().map(|(_, formula)| formula)).collect();
        let own = Scenario { for_ever, recurring, ..Scenario::default() };
        later.into_iter().try_fold(own, |all, next| Some(all.and(next.again_and_again()?)))
    };
    choices.into_iter().map(lasting).collect()
}
