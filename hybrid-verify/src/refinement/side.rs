//! The implementation or the specification, with its moves as polyhedra.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use hybrid_core::Rational;
use hybrid_core::expr::{Constraint, Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Origin, Sort, VarId};
use hybrid_lang::charon::open::{Control, Event, Move, Open};
use rustc_hash::FxHashMap;

use super::cases::cases;
use super::flows::Flow;
use super::space::{Block, Space};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row};

/// Two parts that are being compared.
pub struct Sides<'a> {
    pub implementation: Side<'a>,
    pub specification: Side<'a>,
    pub space: Rc<Space>,
}

pub struct Side<'a> {
    pub open: &'a Open,
    pub space: Rc<Space>,
    /// The variable in each of its slots. `time` has one only if either side reads it.
    pub variables: Vec<(usize, VarId)>,
    pub globals: Range<usize>,
    pub private: Range<usize>,
    by_control: RefCell<FxHashMap<Control, Rc<Moves>>>,
}

/// The jumps and flows of a side in one control state.
pub struct Moves {
    pub jumps: Vec<Jump>,
    pub flows: Vec<Flow>,
}

/// A convex part of a move.
pub struct Jump {
    pub event: Event,
    /// It treats whole numbers as reals.
    pub relation: Constraints,
    /// Parts of the relation in which the side chooses only whole numbers for its private whole variables.
    pub certain: Vec<Constraints>,
    pub reads_feedback: bool,
    pub target: Control,
    pub origin: Origin,
}

impl<'a> Sides<'a> {
    pub fn new(implementation: &'a Open, specification: &'a Open) -> Self {
        let time = (implementation.reads_time() || specification.reads_time()).then_some(VarId::TIME);
        let opens = [implementation, specification];
        let globals = opens.map(|open| time.into_iter().chain(open.globals()).collect::<Vec<_>>());
        let private = opens.map(|open| {
            open.network()
                .variable_ids()
                .skip(1)
                .filter(|id| !open.globals().any(|global| global == *id))
                .collect::<Vec<_>>()
        });
        let lists = [(implementation, &globals[0]), (implementation, &private[0]), (specification, &private[1])];
        let is_whole =
            lists.into_iter().flat_map(|(open, ids)| ids.iter().map(|&id| open.network()[id].sort != Sort::Real));
        let space = Rc::new(Space { is_whole: is_whole.collect() });
        let shared = globals[0].len();
        let side = |index: usize, first: usize| Side {
            open: opens[index],
            space: space.clone(),
            variables: (0..).zip(globals[index].clone()).chain((first..).zip(private[index].clone())).collect(),
            globals: 0..shared,
            private: first..first + private[index].len(),
            by_control: RefCell::default(),
        };
        Self {
            implementation: side(0, shared),
            specification: side(1, shared + private[0].len()),
            space: space.clone(),
        }
    }
}

impl Side<'_> {
    pub fn slots(&self) -> impl Iterator<Item = usize> + use<> {
        self.globals.clone().chain(self.private.clone())
    }

    fn slot(&self, variable: VarId) -> Option<usize> {
        self.variables.iter().find(|(_, id)| *id == variable).map(|(slot, _)| *slot)
    }

    /// A value is in the block before. A next value or a rate is in the block after.
    pub fn cases(&self, formula: &Formula, origin: &Origin, meter: &mut Meter<'_>) -> Fallible<Vec<Vec<Row>>> {
        let row = |Constraint { form, bound }: &Constraint| {
            let block = |symbol| if matches!(symbol, Symbol::Value(_)) { Block::Before } else { Block::After };
            let terms = form.terms().iter().map(|(symbol, factor)| {
                Some((self.space.column(block(*symbol), self.slot(symbol.variable())?), factor))
            });
            let terms: Vec<_> = terms.chain([Some((0, form.constant()))]).collect::<Option<_>>()?;
            Some(Row::new(self.space.width(), terms.into_iter(), *bound))
        };
        cases(self.open, formula, origin, self.space.width(), &row, meter)
    }

    /// The start, as moves from nowhere in which every variable is chosen.
    pub fn starts(&self, meter: &mut Meter<'_>) -> Fallible<Vec<Jump>> {
        let (target, condition) = self.open.start();
        let network = self.open.network();
        let relation = condition.substitute(&|symbol| Term::next(symbol.variable()));
        let chosen = network.variable_ids().collect();
        let event = Event::Environment;
        let origin = network[VarId::TIME].origin.clone();
        self.jumps(Move { event, relation, assigned: [].into(), chosen, reads_feedback: false, target, origin }, meter)
    }

    pub fn moves(&self, control: &Control, meter: &mut Meter<'_>) -> Fallible<Rc<Moves>> {
        if let Some(known) = self.by_control.borrow().get(control) {
            return Ok(known.clone());
        }
        let mut moves = Moves { jumps: Vec::new(), flows: Flow::all(self, control, meter)? };
        for step in self.open.moves(control) {
            moves.jumps.append(&mut self.jumps(step, meter)?);
        }
        Ok(self.by_control.borrow_mut().entry(control.clone()).or_insert(Rc::new(moves)).clone())
    }

    fn jumps(
        &self,
        Move { event, relation, assigned, chosen, reads_feedback, target, origin }: Move,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Jump>> {
        let bounds =
            chosen.iter().filter_map(|&id| Some((id, self.open.network()[id].sort.size()?))).flat_map(|(id, size)| {
                [(Relation::AtLeast, 0), (Relation::AtMost, size - 1)]
                    .map(|(relation, end)| Term::next(id).compare(relation, Rational::from(end).into()))
            });
        let kept = self.variables.iter().filter(|(_, id)| !assigned.contains(id) && !chosen.contains(id));
        let frame = self.space.unchanged(kept.map(|(slot, _)| *slot));
        let mut jumps = Vec::new();
        for rows in self.cases(&Formula::all(bounds.chain([relation])), &origin, meter)? {
            let relation = self.space.constraints(&rows).and(&frame);
            let mut certain: Vec<_> = Polyhedron::new(&relation, meter)?.into_iter().collect();
            for &(slot, id) in
                self.variables.iter().filter(|(slot, id)| self.private.contains(slot) && chosen.contains(id))
            {
                certain = self.whole_choices(certain, slot, id, meter)?;
            }
            let certain = certain.iter().map(Polyhedron::constraints).collect();
            jumps.push(Jump {
                event: event.clone(),
                relation,
                certain,
                reads_feedback,
                target: target.clone(),
                origin: origin.clone(),
            });
        }
        Ok(jumps)
    }

    /// Splits by the value that a whole variable gets. Of more than a few values, only a few are kept.
    fn whole_choices(
        &self,
        pieces: Vec<Polyhedron>,
        slot: usize,
        id: VarId,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Polyhedron>> {
        const MOST_VALUES: usize = 8;
        if !self.space.is_whole[slot] {
            return Ok(pieces);
        }
        let column = self.space.column(Block::After, slot);
        let mut split = Vec::new();
        for piece in pieces {
            let Some((first, _)) = self.space.pick(&piece, column, &Rational::ZERO, meter)? else { continue };
            let size = self.open.network()[id].sort.size();
            let count = size.unwrap_or(if piece.constrains(column) { MOST_VALUES } else { 1 });
            for value in (0..count).map(|offset| Rational::from(offset) + &first) {
                split.extend(piece.intersection(&self.space.fixed(column, &value), meter)?);
            }
            meter.admit(split.len() * piece.bytes())?;
        }
        Ok(split)
    }

    pub fn kind(&self, slot: usize) -> Option<Kind> {
        self.variables.iter().find(|(other, _)| *other == slot).map(|(_, id)| self.open.network()[*id].kind)
    }
}
