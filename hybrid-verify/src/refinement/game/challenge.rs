//! What the implementation can do in a position, and how the specification may answer.

use std::rc::Rc;

use hybrid_core::model::Origin;
use hybrid_lang::charon::open::{Control, Event};

use super::Game;
use crate::limits::{Fallible, Meter};
use crate::polyhedra::Constraints;
use crate::refinement::side::Jump;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    pub implementation: Control,
    pub specification: Control,
    pub phase: Phase,
}

impl Position {
    pub const BEFORE_THE_START: Self =
        Self { implementation: Vec::new(), specification: Vec::new(), phase: Phase::Unstarted };
}

/// One flow must be answered by one flow, however it bends. So the specification takes no step within it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    Unstarted,
    Stepping,
    AboutToFlow,
    Flowing,
}

#[derive(Clone)]
pub enum Act {
    Start,
    Jump(Event, Origin),
    /// A flow begins or ends. Nothing is seen, but the specification may take hidden steps.
    Pause,
    Delay,
}

pub struct Challenge {
    pub act: Act,
    pub relation: Constraints,
    /// The implementation's control and the phase afterwards.
    pub target: (Control, Phase),
    /// Each with the node that it leads to.
    pub answers: Vec<(Constraints, usize)>,
}

type Answers = Vec<(Constraints, Control)>;

impl Game<'_> {
    pub(super) fn challenges(&mut self, position: &Position, meter: &mut Meter<'_>) -> Fallible<Vec<Challenge>> {
        let ours = &self.sides.implementation;
        let theirs = &self.sides.specification;
        let mut all = Vec::new();
        if position.phase == Phase::Unstarted {
            let answers = certain(theirs.starts(meter)?.iter());
            let each = ours.starts(meter)?.into_iter();
            return Ok(each
                .map(|jump| self.challenge(Act::Start, jump.relation, (jump.target, Phase::Stepping), &answers))
                .collect());
        }
        let moves = ours.moves(&position.implementation, meter)?;
        let here = |phase| (position.implementation.clone(), phase);
        if position.phase == Phase::Stepping {
            for Jump { event, relation, target, origin, .. } in &moves.jumps {
                let act = Act::Jump(event.clone(), origin.clone());
                let answers = self.answers(&position.specification, event, meter)?;
                all.push(self.challenge(act, relation.clone(), (target.clone(), Phase::Stepping), &answers));
            }
        } else {
            let other = theirs.moves(&position.specification, meter)?;
            let delays = other.flows.iter().filter(|flow| flow.follows_curves(theirs)).flat_map(|flow| &flow.delays);
            let answers = delays.map(|delay| (delay.clone(), position.specification.clone())).collect();
            for delay in moves.flows.iter().flat_map(|flow| &flow.delays) {
                all.push(self.challenge(Act::Delay, delay.clone(), here(Phase::Flowing), &answers));
            }
        }
        if position.phase != Phase::AboutToFlow && !moves.flows.is_empty() {
            let phase = if position.phase == Phase::Stepping { Phase::AboutToFlow } else { Phase::Stepping };
            let answers = self.answers(&position.specification, &Event::Step { entry: None, exit: None }, meter)?;
            all.push(self.challenge(Act::Pause, ours.space.unchanged(ours.slots()), here(phase), &answers));
        }
        Ok(all)
    }

    fn challenge(&mut self, act: Act, relation: Constraints, target: (Control, Phase), answers: &Answers) -> Challenge {
        let position = |theirs: &Control| Position {
            implementation: target.0.clone(),
            specification: theirs.clone(),
            phase: target.1,
        };
        let answers = answers.iter().map(|(answer, control)| (answer.clone(), self.node(position(control)))).collect();
        Challenge { act, relation, target, answers }
    }

    fn answers(&mut self, control: &Control, event: &Event, meter: &mut Meter<'_>) -> Fallible<Answers> {
        let side = &self.sides.specification;
        let Event::Step { entry, exit } = event else {
            return Ok(certain(side.moves(control, meter)?.jumps.iter().filter(|jump| jump.event == *event)));
        };
        let key = (control.clone(), entry.clone());
        let sequences = match self.sequences.get(&key) {
            Some(known) => Rc::clone(known),
            None => side.certain_sequences(control, entry.as_ref(), meter)?.into(),
        };
        let fitting = self.sequences.entry(key).or_insert(sequences).iter().filter(|path| path.exit == *exit);
        Ok(fitting.map(|path| (path.relation.constraints(), path.target.clone())).collect())
    }
}

fn certain<'a>(jumps: impl Iterator<Item = &'a Jump>) -> Answers {
    jumps.flat_map(|jump| jump.certain.iter().map(|part| (part.clone(), jump.target.clone()))).collect()
}
