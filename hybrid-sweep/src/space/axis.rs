//! One thing that a sweep varies.

use std::ops::RangeInclusive;

use hybrid_core::Rational;

use super::MAX_POINTS;
use crate::error::{Result, SweepError};

/// A uniform axis has this many steps, so that a drawn value is a short exact decimal.
const UNIFORM_STEPS: u64 = 1_000_000_000;

/// A name, and the values that it takes in a sweep.
///
/// A number is an integer, a [`Rational`], or an `f64`, which means its shortest decimal form. So steps of `0.1` do
/// not drift. A mistake in an axis is an error of the sweep that has it.
#[derive(Clone, Debug)]
pub struct Axis {
    name: String,
    scale: Result<Scale, String>,
}

impl Axis {
    /// These values, in ascending order.
    pub fn values<T: TryInto<Rational>>(name: &str, values: impl IntoIterator<Item = T>) -> Self {
        Self { name: name.into(), scale: values.into_iter().map(exact).collect::<Result<_, _>>().and_then(Scale::list) }
    }

    /// The start of the range, and each further step that is not beyond its end.
    pub fn steps<T: TryInto<Rational>>(name: &str, range: RangeInclusive<T>, step: impl TryInto<Rational>) -> Self {
        Self { name: name.into(), scale: ends(range).and_then(|(low, high)| Scale::steps(low, &high, exact(step)?)) }
    }

    /// The range, cut into this many closed cells of equal width. A check of a cell covers every value in it.
    pub fn cells<T: TryInto<Rational>>(name: &str, range: RangeInclusive<T>, count: u64) -> Self {
        Self { name: name.into(), scale: ends(range).and_then(|ends| Scale::divided(Shape::Cells, ends, count)) }
    }

    /// Any value in the range, to a billionth of its width. Only a [sample](crate::Sweep::sample) can have such an axis.
    pub fn uniform<T: TryInto<Rational>>(name: &str, range: RangeInclusive<T>) -> Self {
        let scale = ends(range).and_then(|ends| Scale::divided(Shape::Uniform, ends, UNIFORM_STEPS));
        Self { name: name.into(), scale }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub fn has_cells(&self) -> bool {
        self.scale.as_ref().is_ok_and(Scale::has_cells)
    }

    pub(super) fn checked(self) -> Result<(String, Scale)> {
        match self.scale {
            Ok(scale) => Ok((self.name, scale)),
            Err(mistake) => Err(SweepError::new(format!("the axis `{}` {mistake}", self.name))),
        }
    }
}

fn exact(number: impl TryInto<Rational>) -> Result<Rational, String> {
    number.try_into().map_err(|_| "has a number that is not finite".into())
}

fn ends<T: TryInto<Rational>>(range: RangeInclusive<T>) -> Result<(Rational, Rational), String> {
    let (low, high) = range.into_inner();
    let low = exact(low)?;
    let high = exact(high)?;
    if low <= high { Ok((low, high)) } else { Err(format!("ends at {high}, which is below its start {low}")) }
}

/// The positions of an axis, in ascending order. There is at least one.
#[derive(Clone, Debug)]
pub enum Scale {
    List(Vec<Rational>),
    Even { shape: Shape, low: Rational, step: Rational, len: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Steps,
    Cells,
    Uniform,
}

impl Scale {
    fn list(mut values: Vec<Rational>) -> Result<Self, String> {
        values.sort();
        match values.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(format!("has the value {} twice", pair[0])),
            None if values.is_empty() => Err("has no values".into()),
            None => Ok(Self::List(values)),
        }
    }

    fn steps(low: Rational, high: &Rational, step: Rational) -> Result<Self, String> {
        let steps = (high - &low).checked_div(&step).filter(|_| step.is_positive()).ok_or("needs a step above 0")?;
        let steps = steps.floor().to_i64().map(i64::unsigned_abs).filter(|&steps| steps < MAX_POINTS);
        let len = 1 + steps.ok_or_else(|| format!("has more than {MAX_POINTS} values"))?;
        Ok(Self::Even { shape: Shape::Steps, low, step, len })
    }

    fn divided(shape: Shape, (low, high): (Rational, Rational), parts: u64) -> Result<Self, String> {
        let step = (high - &low).checked_div(&parts.into()).filter(|_| parts <= MAX_POINTS);
        let step = step.ok_or_else(|| format!("needs from 1 to {MAX_POINTS} cells"))?;
        if step.is_zero() {
            return Err(format!("starts and ends at {low}, so it has no width"));
        }
        Ok(Self::Even { shape, low, step, len: parts + u64::from(shape == Shape::Uniform) })
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::List(values) => values.len() as u64,
            Self::Even { len, .. } => *len,
        }
    }

    pub fn has_cells(&self) -> bool {
        matches!(self, Self::Even { shape: Shape::Cells, .. })
    }

    pub fn is_uniform(&self) -> bool {
        matches!(self, Self::Even { shape: Shape::Uniform, .. })
    }

    /// The value at a position, or the lower end of the cell there.
    pub fn value(&self, position: u64) -> Rational {
        match self {
            Self::List(values) => values[position as usize].clone(),
            Self::Even { low, step, .. } => Rational::from(position) * step + low,
        }
    }

    /// The cell at a position, or else the one value there.
    pub fn range(&self, position: u64) -> RangeInclusive<Rational> {
        self.value(position)..=self.value(position + u64::from(self.has_cells()))
    }

    /// As a results file has it.
    pub fn describe(&self) -> String {
        match self {
            Self::List(values) => values.iter().map(|value| format!("{value:#}")).collect::<Vec<_>>().join(","),
            Self::Even { shape, low, step, len } => {
                let range = format!("{low:#}..{:#}", self.range(len - 1).end());
                match shape {
                    Shape::Steps => format!("{range}:step={step:#}"),
                    Shape::Cells => format!("{range}:cells={len}"),
                    Shape::Uniform => range,
                }
            }
        }
    }
}
