//! Sets of parameter values, and how they are written.

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Formula, Symbol};
use hybrid_core::model::{Network, Sort, VarId, Variable};
use indexmap::IndexSet;

use crate::exact::system::{Mode, System};
use crate::limits::{Interrupt, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row, Union};

/// Has one dimension for each parameter.
pub struct Space<'a> {
    pub network: &'a Network,
    pub parameters: Vec<VarId>,
}

impl Space<'_> {
    /// The parameter values that occur in a set of states.
    pub fn project(
        &self,
        system: &System,
        mode: &Mode,
        set: Polyhedron,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Polyhedron>, Interrupt> {
        let mut targets = vec![0; system.layout.width()];
        let mut rows = Vec::new();
        for (target, &parameter) in (1..).zip(&self.parameters) {
            system.layout.column(parameter).into_iter().for_each(|column| targets[column] = target);
            let value = system.layout.value_in(mode, parameter);
            rows.extend(value.map(|value| Row::against(self.width(), target, &value, Bound::Zero)));
        }
        let others: Vec<usize> = (1..targets.len()).filter(|&column| targets[column] == 0).collect();
        let shadow = set.freed(&others, meter)?.constraints().to_rows();
        rows.extend(shadow.iter().map(|row| row.moved(self.width(), |column| targets[column])));
        self.polyhedron(rows, meter)
    }

    /// The same set with its bounds tightened onto the whole numbers.
    pub fn without_fractions(&self, values: &Union, meter: &mut Meter<'_>) -> Result<Union, Interrupt> {
        values.iter().filter_map(|part| self.polyhedron(part.constraints().to_rows(), meter).transpose()).collect()
    }

    pub fn formula(&self, values: &Union) -> Formula {
        let atom = |row: &Row| row.to_constraint(|column| Symbol::Value(self.parameters[column - 1])).to_formula();
        Formula::any(values.iter().map(|part| Formula::all(part.constraints().to_rows().iter().map(atom))))
    }

    /// A short expression that holds on `safe` and nowhere on `others`. Values in neither do not occur in the model.
    pub fn describe(&self, safe: &Union, others: &[Polyhedron], meter: &mut Meter<'_>) -> Result<String, Interrupt> {
        let mut cases: Vec<Polyhedron> = Vec::new();
        let mut uncovered = safe.clone();
        let sides = others.iter().flat_map(|other| other.constraints().to_rows()).flat_map(|row| row.negations());
        let sides = Constraints::new(self.width(), &sides.map(|row| self.tightest(row)).collect::<IndexSet<_>>());
        while let Some(part) = uncovered.first() {
            // Drop rows from the back, so that the other sets' constraints are kept in preference to this part's.
            let mut rows = part.entailed(&sides, meter)?.to_rows();
            rows.extend(part.constraints().to_rows().iter().flat_map(Row::halves));
            for index in (0..rows.len()).rev() {
                let row = rows.remove(index);
                let wider = Constraints::new(self.width(), &rows);
                if others.iter().find_map(|set| set.intersection(&wider, meter).transpose()).transpose()?.is_some() {
                    rows.push(row);
                }
            }
            let case = Constraints::new(self.width(), &rows);
            cases.extend(Polyhedron::new(&case, meter)?);
            uncovered.subtract(&case, meter)?;
        }
        let mut texts: Vec<String> = cases.iter().map(|case| self.conjunction(&case.constraints().to_rows())).collect();
        texts.sort();
        Ok(if texts.is_empty() { "false".into() } else { texts.join(" || ") })
    }

    fn width(&self) -> usize {
        self.parameters.len() + 1
    }

    fn variable(&self, column: usize) -> &Variable {
        &self.network[self.parameters[column - 1]]
    }

    fn polyhedron(&self, rows: Vec<Row>, meter: &mut Meter<'_>) -> Result<Option<Polyhedron>, Interrupt> {
        let rows: Vec<Row> = rows.into_iter().map(|row| self.tightest(row)).collect();
        Polyhedron::new(&Constraints::new(self.width(), &rows), meter)
    }

    fn tightest(&self, row: Row) -> Row {
        if row.columns().all(|column| self.variable(column).sort != Sort::Real) { row.tightened() } else { row }
    }

    fn conjunction(&self, rows: &[Row]) -> String {
        let mut rows: Vec<&Row> = rows.iter().collect();
        rows.sort_by_key(|row| {
            (row.columns().collect::<Vec<_>>(), row.columns().next().map(|column| row.entries[column] < IBig::ZERO))
        });
        let texts: Vec<String> = rows.iter().map(|row| self.comparison(row)).collect();
        if texts.is_empty() { "true".into() } else { texts.join(" && ") }
    }

    fn comparison(&self, row: &Row) -> String {
        let sum = |sign: i32| {
            let factors =
                row.columns().map(|column| (column, &row.entries[column] * sign)).filter(|term| term.1 > IBig::ZERO);
            let name = |column: usize| &self.variable(column).name;
            let terms = factors.map(|(column, factor)| {
                if factor.is_one() { name(column).clone() } else { format!("{factor} * {}", name(column)) }
            });
            terms.collect::<Vec<_>>().join(" + ")
        };
        let relation = row.bound.relation().symbol();
        let mirrored = relation.replace('>', "<");
        let constant = &row.entries[0];
        if let [column] = row.columns().collect::<Vec<_>>()[..] {
            return self.limit(row, column, if row.entries[column] > IBig::ZERO { relation } else { &mirrored });
        }
        match (sum(1), sum(-1)) {
            (greater, lesser) if lesser.is_empty() => format!("{greater} {relation} {}", -constant),
            (greater, lesser) if greater.is_empty() => format!("{lesser} {mirrored} {constant}"),
            (greater, lesser) if constant.is_zero() => format!("{greater} {relation} {lesser}"),
            (greater, lesser) if *constant < IBig::ZERO => format!("{greater} {relation} {lesser} + {}", -constant),
            (greater, lesser) => format!("{greater} + {constant} {relation} {lesser}"),
        }
    }

    /// A row on one parameter.
    fn limit(&self, row: &Row, column: usize, relation: &str) -> String {
        let Variable { name, sort, .. } = self.variable(column);
        if let Some(size) = sort.size() {
            let admits = |value: &usize| {
                row.bound.accepts(&Rational::from_whole(&row.entries[0] + &row.entries[column] * *value))
            };
            let values: Vec<_> =
                (0..size).filter(admits).map(|value| format!("{name} == {}", sort.show(&value.into()))).collect();
            return if let [only] = &values[..] { only.clone() } else { format!("({})", values.join(" || ")) };
        }
        let limit = Rational::from_parts(-&row.entries[0], row.entries[column].clone()).unwrap_or_default();
        match limit.is_integer() {
            true => format!("{name} {relation} {limit}"),
            false => format!("{name} {relation} {}/{}", limit.numerator(), limit.denominator()),
        }
    }
}
