//! Formulas and terms other than the bad set, read on a set of states. Their variables must be watched.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula, LinearFormula, NotExact, Symbol, Term};
use hybrid_core::model::LocationId;

use super::cases::Columns;
use super::{Mode, System};
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Polyhedron, Row};

impl System {
    /// The convex parts of the set in which the formula holds.
    pub fn parts_satisfying(
        &self,
        formula: &Formula,
        mode: &Mode,
        set: &Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Polyhedron>> {
        let linear = formula.at(&self.layout.locations(mode)).linearize(&|symbol| self.known_in(mode, symbol));
        self.parts(&linear.map_err(|cause| Stop::unsupported(None, cause))?, set, meter)
    }

    /// For each linear case of the term, its supremum on the set and whether that is attained. `None` if it has none.
    pub fn suprema(
        &self,
        term: &Term,
        mode: &Mode,
        set: &Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Vec<(Rational, bool)>>> {
        let locations: Vec<LocationId> = self.layout.locations(mode);
        let cases = term.at(&locations).linear_cases(&|symbol| self.known_in(mode, symbol));
        let mut suprema = Vec::new();
        for (condition, form) in cases.map_err(|cause| Stop::unsupported(None, cause))? {
            let columns = form.terms().iter().map(|(symbol, factor)| Ok((self.column_of(*symbol)?, factor)));
            let columns =
                columns.collect::<Result<Vec<_>, String>>().map_err(|cause| Stop::unsupported(None, cause))?;
            // Column 0 shows by how much the row is scaled, and is then cleared.
            let mut row = Row::new(set.width(), columns.iter().copied().chain([(0, &Rational::ONE)]), Bound::Zero)
                .opposite(Bound::Zero);
            let scale = Rational::from_parts(IBig::ONE, std::mem::take(&mut row.entries[0])).unwrap_or_default();
            for part in self.parts(&condition, set, meter)? {
                let Some((least, is_attained)) = part.infimum(&row.entries, meter)? else { return Ok(None) };
                suprema.push((least * &scale + form.constant(), is_attained));
            }
        }
        Ok(Some(suprema))
    }

    fn parts(&self, formula: &LinearFormula, set: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<Vec<Polyhedron>> {
        let mut cases = vec![Vec::new()];
        let columns = Columns { width: set.width(), of: &|symbol| self.column_of(symbol) };
        self.conjoin(&mut cases, formula, (&columns, None), meter)?;
        let parts =
            cases.iter().filter_map(|rows| set.intersection(&Constraints::new(set.width(), rows), meter).transpose());
        Ok(parts.collect::<Result<_, _>>()?)
    }

    /// The column of a value.
    pub(super) fn column_of(&self, symbol: Symbol) -> Result<usize, String> {
        let column = self.layout.column(symbol.variable()).filter(|_| matches!(symbol, Symbol::Value(_)));
        column.ok_or_else(|| NotExact::Unbound.to_string())
    }
}
