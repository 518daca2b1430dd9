//! The modes under one top-level mode.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::{Flat, Frame};
use crate::charon::part::{Part, Point};
use crate::charon::syntax::Access;
use hybrid_core::Rational;
use hybrid_core::expr::Term;
use hybrid_core::model::{Enumeration, Kind, Sort, VarId};

/// A position in [`Hierarchy::modes`].
pub type ModeId = usize;

pub const TOP: ModeId = 0;

pub struct Hierarchy<'a> {
    pub modes: Vec<Mode<'a>>,
    /// Whether the top-level mode stands alone, in surroundings that may do anything.
    pub is_open: bool,
}

pub struct Mode<'a> {
    /// The names from the top-level mode down to this one.
    pub path: String,
    pub part: &'a Part,
    pub frame: Frame,
    /// The mode around it, and its position among that mode's submodes.
    pub parent: Option<(ModeId, usize)>,
    pub submodes: Vec<ModeId>,
    /// Holds 0, or one more than the position of the submode that was active last. A mode needs it only if it can
    /// be interrupted and then resumed.
    pub history: Option<VarId>,
    /// The positions of its transitions, by their sources.
    leaving: HashMap<&'a Point, Vec<usize>>,
}

/// What the transitions around a mode can do to it.
#[derive(Clone, Copy)]
struct Exposure {
    is_interrupted: bool,
    is_resumed: bool,
}

impl<'a> Hierarchy<'a> {
    /// `prefix` is the agent's.
    pub fn of(flat: &mut Flat, top: &'a Part, prefix: &str, name: &str, frame: Frame, is_open: bool) -> Self {
        let mut hierarchy = Self { modes: vec![Mode::new(name.into(), top, frame, None)], is_open };
        hierarchy.add_submodes(flat, prefix, TOP, Exposure { is_interrupted: is_open, is_resumed: is_open });
        hierarchy
    }

    fn add_submodes(&mut self, flat: &mut Flat, prefix: &str, id: ModeId, exposure: Exposure) {
        let part = self.modes[id].part;
        let path = self.modes[id].path.clone();
        let has_history = exposure.is_interrupted && exposure.is_resumed && !part.children.is_empty();
        if has_history {
            let name = format!("{prefix}{path}#history");
            let variants =
                ["(none)".into()].into_iter().chain(part.children.iter().map(|child| child.name.clone())).collect();
            let sort = Sort::Enum(Arc::new(Enumeration { name: name.clone(), variants }));
            let history = flat.add_variable(name, Kind::Discrete, sort, &part.origin);
            flat.starts.push((history, Term::value(history).equals(Rational::ZERO.into())));
            self.modes[id].history = Some(history);
        }
        let targets: HashSet<_> = part.behaviour.transitions.iter().map(|it| &it.target).collect();
        for (position, child) in part.children.iter().enumerate() {
            let frame = flat.declare_child(child, &format!("{prefix}{path}."), &self.modes[id].frame);
            let path = format!("{path}.{}", child.name);
            let parent = Some((id, position));
            let inner = self.modes.len();
            self.modes.push(Mode::new(path, &child.part, frame, parent));
            self.modes[id].submodes.push(inner);
            let default = Point { submode: Some(position), name: None };
            let is_interrupted = exposure.is_interrupted || !self.modes[id].leaving(&default).is_empty();
            let is_resumed = has_history || targets.contains(&default);
            self.add_submodes(flat, prefix, inner, Exposure { is_interrupted, is_resumed });
        }
    }

    /// The mode and those around it, from the inside out.
    pub fn ancestry(&self, id: ModeId) -> impl Iterator<Item = ModeId> {
        std::iter::successors(Some(id), |&id| self.modes[id].parent.map(|(parent, _)| parent))
    }
}

impl<'a> Mode<'a> {
    fn new(path: String, part: &'a Part, frame: Frame, parent: Option<(ModeId, usize)>) -> Self {
        let mut leaving = HashMap::<_, Vec<_>>::new();
        for (position, transition) in part.behaviour.transitions.iter().enumerate() {
            leaving.entry(&transition.source).or_default().push(position);
        }
        Self { path, part, frame, parent, submodes: Vec::new(), history: None, leaving }
    }

    /// The positions of its transitions from this point.
    pub fn leaving(&self, point: &Point) -> &[usize] {
        self.leaving.get(point).map_or(&[], Vec::as_slice)
    }

    /// Its private analog variables.
    pub fn analog_locals(&self) -> impl Iterator<Item = VarId> {
        let variables = self.part.behaviour.variables.iter().zip(&self.frame.variables);
        variables.filter(|(variable, _)| variable.is_analog && variable.access == Access::Private).map(|(_, id)| *id)
    }
}
