//! The transitions of one mode, by the points that they join.

use std::collections::{HashMap, HashSet};

use crate::charon::syntax::{Body, Point, Transition};

/// A point as [`Body::locate`] gives it.
type Key<'a> = (Option<usize>, Option<&'a str>);

#[derive(Default)]
pub struct Links<'a> {
    leaving: HashMap<Key<'a>, Vec<&'a Transition>>,
    /// Each submode that a transition enters, and whether it does so by a named point.
    entered: HashSet<(Option<usize>, bool)>,
}

impl<'a> Links<'a> {
    pub fn of(body: &'a Body) -> Self {
        let key = |point: &'a Point| {
            let (submode, name) = body.locate(point);
            (submode, name.map(|name| name.text.as_str()))
        };
        let mut links = Self::default();
        for transition in &body.transitions {
            links.leaving.entry(key(&transition.source)).or_default().push(transition);
            let (submode, entry) = key(&transition.target);
            links.entered.insert((submode, entry.is_some()));
        }
        links
    }

    /// The transitions from a named point of the mode or of a submode.
    pub fn leaving(&self, submode: Option<usize>, point: &str) -> Vec<&'a Transition> {
        let leaving: &HashMap<Key<'_>, _> = &self.leaving;
        leaving.get(&(submode, Some(point))).cloned().unwrap_or_default()
    }

    /// Whether a transition goes to the default point of a submode, or else of the mode.
    pub fn reach_default(&self, submode: Option<usize>) -> bool {
        self.entered.contains(&(submode, false))
    }

    /// Whether a transition goes to a named entry point of the submode.
    pub fn reach_entry(&self, submode: usize) -> bool {
        self.entered.contains(&(Some(submode), true))
    }
}
