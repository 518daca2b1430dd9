//! Finds a trace of the implementation that the specification lacks.
//!
//! The losses of the game only suggest the moves. The evidence is that the implementation takes each of them with
//! exact values, and that in the end no state of the specification fits all that has been seen.

use hybrid_core::Rational;
use hybrid_lang::charon::open::{Control, Event};

use super::flows::Flow;
use super::game::{Act, Challenge, Game, Loss, Phase};
use super::space::{Block, Growing};
use super::trace::{RefinementStep, RefinementTrace};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Polyhedron};

/// How many moves of one play may fail to lead to an earlier loss, and so bring it no nearer to its end.
const MOST_SETBACKS: usize = 6;
/// How many different starts are tried.
const MOST_STARTS: usize = 8;

/// States of the specification. Each set also fixes the values of the implementation.
type Belief = Vec<(Control, Polyhedron)>;

struct Play<'a> {
    game: &'a Game<'a>,
    position: (Control, Phase),
    /// For each slot. Those of the specification's private variables mean nothing.
    values: Vec<Rational>,
    belief: Belief,
    steps: Vec<RefinementStep>,
}

pub fn find(game: &Game<'_>, meter: &mut Meter<'_>) -> Fallible<Option<RefinementTrace>> {
    let space = &game.sides.space;
    let starts = game.losses.iter().filter(|loss| game.nodes[loss.node].position.phase == Phase::Unstarted);
    for loss in starts.take(MOST_STARTS) {
        let values = vec![Rational::ZERO; space.is_whole.len()];
        let belief = vec![(Vec::new(), Polyhedron::universe(space.width()))];
        let mut play = Play { game, position: (Vec::new(), Phase::Unstarted), values, belief, steps: Vec::new() };
        let mut rank = play.attempt(loss, &loss.moves, meter)?.then_some(usize::MAX);
        let mut setbacks = 0;
        while let Some(last) = rank.filter(|_| setbacks <= MOST_SETBACKS) {
            if play.belief.is_empty() {
                return Ok(Some(RefinementTrace::new(play.steps)));
            }
            rank = play.advance(meter)?;
            setbacks += usize::from(rank >= Some(last));
        }
    }
    Ok(None)
}

impl Play<'_> {
    /// Plays against the state of the specification that holds out longest, and gives the position of that loss.
    fn advance(&mut self, meter: &mut Meter<'_>) -> Fallible<Option<usize>> {
        let game = self.game;
        for (rank, loss) in game.losses.iter().enumerate().rev() {
            let at = &game.nodes[loss.node].position;
            let is_here = (&at.implementation, at.phase) == (&self.position.0, self.position.1);
            let states = self.belief.iter().filter(|(control, _)| is_here && *control == at.specification);
            for states in states.map(|(_, states)| states.constraints()).collect::<Vec<_>>() {
                if let Some(moves) = loss.moves.intersection(&states, meter)?
                    && self.attempt(loss, &moves, meter)?
                {
                    return Ok(Some(rank));
                }
            }
        }
        Ok(None)
    }

    /// Takes one of the moves, unless none with whole values is found.
    fn attempt(&mut self, loss: &Loss, moves: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<bool> {
        let side = &self.game.sides.implementation;
        let game = self.game;
        let Some(Challenge { act, target, .. }) =
            game.nodes[loss.node].challenges.as_ref().map(|all| &all[loss.challenge])
        else {
            return Ok(false);
        };
        let space = &side.space;
        let mut slots = side.slots().collect::<Vec<_>>();
        let mut values = self.values.clone();
        slots.sort_by_key(|&slot| !space.is_whole[slot]);
        let Some((duration, mut moves)) = space.pick(moves, space.duration(), &Rational::ONE, meter)? else {
            return Ok(false);
        };
        let mut seen = space.fixed(space.duration(), &duration);
        for slot in slots {
            let column = space.column(Block::After, slot);
            let Some(picked) = space.pick(&moves, column, &values[slot], meter)? else { return Ok(false) };
            (values[slot], moves) = picked;
            seen.append(&space.fixed(column, &values[slot]));
        }
        self.belief = self.follow(&self.belief, act, &seen, meter)?;
        if matches!(act, Act::Start | Act::Jump(Event::Environment, _)) {
            let seen = space.unchanged(side.slots());
            self.belief = self.follow(&self.belief, &Act::Pause, &seen, meter)?;
        }
        self.steps.extend(RefinementStep::new(side, act, self.position.1 == Phase::Flowing, duration, &values));
        (self.values, self.position) = (values, target.clone());
        Ok(true)
    }

    /// The states in which the specification can be after it has shown the same.
    fn follow(&self, belief: &Belief, act: &Act, seen: &Constraints, meter: &mut Meter<'_>) -> Fallible<Belief> {
        let space = &self.game.sides.space;
        let mut unions = Vec::<(Control, Growing)>::new();
        for (control, states) in belief {
            for (answer, target) in self.answers(control, states, act, meter)? {
                let Some(both) = states.intersection(&answer.and(seen), meter)? else { continue };
                let Some(ends) = Polyhedron::new(&space.projected(both, Block::After, meter)?, meter)? else {
                    continue;
                };
                let position = unions.iter().position(|(known, _)| *known == target).unwrap_or(unions.len());
                unions.extend((position == unions.len()).then(|| (target, Growing::default())));
                unions[position].1.add(ends, meter)?;
            }
        }
        Ok(unions
            .into_iter()
            .flat_map(|(control, union)| union.pieces.into_iter().map(move |set| (control.clone(), set)))
            .collect())
    }

    fn answers(
        &self,
        control: &Control,
        states: &Polyhedron,
        act: &Act,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<(Constraints, Control)>> {
        let side = &self.game.sides.specification;
        let (entry, exit) = match act {
            Act::Start => {
                return Ok(side.starts(meter)?.into_iter().map(|jump| (jump.relation, jump.target)).collect());
            }
            Act::Delay => {
                let delay = Flow::around(&side.moves(control, meter)?.flows, side, states, meter)?;
                return Ok(delay.map(|delay| (delay, control.clone())).into_iter().collect());
            }
            Act::Jump(Event::Environment, _) => {
                let moves = side.moves(control, meter)?;
                let jumps = moves
                    .jumps
                    .iter()
                    .filter(|jump| jump.event == Event::Environment)
                    .map(|jump| jump.relation.clone());
                return Ok(jumps
                    .chain([side.space.unchanged(side.slots())])
                    .map(|relation| (relation, control.clone()))
                    .collect());
            }
            Act::Jump(Event::Step { entry, exit }, _) => (entry.as_ref(), exit.as_ref()),
            Act::Jump(Event::FirstSteps, _) | Act::Pause => (None, None),
        };
        let sequences = side.possible_sequences(control, &states.constraints(), entry, meter)?.into_iter();
        Ok(sequences
            .filter(|path| path.exit.as_ref() == exit)
            .map(|path| (path.relation.constraints(), path.target))
            .collect())
    }
}
