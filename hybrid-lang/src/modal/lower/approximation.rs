//! Tells the network where a transition may fire too readily, and where it may fail to.

use super::budget::Budget;
use super::component::Site;
use super::leap::{self, Side};
use super::motion::Motion;
use super::timer::Timer;
use super::{Lowering, lookahead};
use crate::lower::is;
use hybrid_core::algebra::is_refuted;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Approximation, Deviation, Edge, Evidence};

impl Lowering<'_> {
    /// The deviations of the transition at this position. `guess` is the edge, if any, by which it chooses to fire.
    pub(super) fn approximations(
        &self,
        site: Site,
        position: usize,
        guess: Option<(usize, &Edge)>,
    ) -> Vec<Approximation> {
        let transition = &self.mode(site).transitions[position];
        if transition.trigger.is_some() {
            return Vec::new();
        }
        let budget = Budget::default();
        let motion = self.motion(site).charging(&budget);
        let guard = motion.expand(&transition.guard);
        let leaps = leaps(&guard, self.timer(site, position), motion);
        let mut found = Vec::new();
        for deviation in guess.map(|guess| self.extra_jumps(&guard, &leaps, site, position, guess)).unwrap_or_default()
        {
            let description = format!(
                "the strict guard at {} fires on its boundary, and it is not known to hold right afterwards",
                transition.origin
            );
            found.push(Approximation { description, deviation });
        }
        if leaps != Formula::FALSE {
            let description = format!("the guard at {} meets a pole or a step of `%`", transition.origin);
            let deviation = Deviation::MissingRuns(Formula::all([site.is_current(), leaps]));
            found.push(Approximation { description, deviation });
        }
        found
    }

    fn extra_jumps(
        &self,
        guard: &Formula,
        leaps: &Formula,
        site: Site,
        position: usize,
        (guess_position, guess): (usize, &Edge),
    ) -> Vec<Deviation> {
        let plain = |condition| Evidence { condition, inputs: Vec::new() };
        let mut evidence = vec![plain(guard.clone())];
        let is_covered = |evidence: &[Evidence]| {
            let unsteered = evidence.iter().filter(|evidence| evidence.inputs.is_empty());
            let doubts = unsteered.map(|evidence| !evidence.condition.clone());
            is_refuted(&Formula::all([guess.guard.clone()].into_iter().chain(doubts)), &|_| false)
        };
        if !is_covered(&evidence) {
            evidence.extend(lookahead::evidence(guard, self.motion(site)));
        }
        let mut deviations = Vec::new();
        let firing = |evidence| Deviation::ExtraJump { edge: site.edge(position), evidence };
        if !is_covered(&evidence) {
            // Another jump may come between the choice and the firing, so both need the evidence.
            let has_chosen = self.memories[site.machine].choice.map(|choice| is(choice, position + 1));
            let has_not_chosen = plain(!Formula::any(has_chosen));
            deviations.push(firing([&[has_not_chosen], &evidence[..]].concat()));
            deviations.push(Deviation::ExtraJump { edge: site.edge(guess_position), evidence });
        }
        deviations.extend((*leaps != Formula::FALSE).then(|| firing(vec![plain(!leaps.clone())])));
        deviations
    }
}

/// Where the guard may change in a way that its boundary does not show.
fn leaps(guard: &Formula, timer: Option<(Timer, &Term)>, motion: Motion<'_>) -> Formula {
    let is_strict = motion.is_strict(guard);
    let in_rates = (is_strict || timer.is_some()).then(|| leap::in_rates(guard, motion));
    let after = Formula::any([leap::in_formula(guard, Side::After, motion)].into_iter().chain(in_rates));
    let Some((timer, delay)) = timer else { return Formula::all([after, !guard.clone()]) };
    let ends_with_delay = [timer.is_over(delay), leap::in_formula(guard, Side::Either, motion), !guard.clone()];
    Formula::any([after].into_iter().chain(is_strict.then(|| Formula::all(ends_with_delay))))
}
