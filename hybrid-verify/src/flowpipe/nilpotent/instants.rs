//! Cuts the time from 0 on into instants and intervals, on each of which some polynomials keep their signs.

use hybrid_core::Rational;

use super::polynomial::Polynomial;
use crate::flowpipe::system::Signs;
use crate::limits::{Fallible, Meter};

/// A root is looked for among the fractions that this many halvings of its interval single out.
const HALVINGS: usize = 96;

pub enum Instant {
    Start,
    /// Stands for the open interval between two roots.
    Between(Rational),
    /// The only root between these bounds, neither of which is a root.
    Root(Rational, Rational),
}

pub struct Timeline {
    /// Has the roots of all the polynomials, each once.
    roots: Polynomial,
    pub instants: Vec<Instant>,
}

impl Timeline {
    pub fn new(polynomials: &[Polynomial], meter: &mut Meter<'_>) -> Fallible<Self> {
        let mut roots = Polynomial::new(vec![Rational::ONE]);
        for polynomial in polynomials.iter().filter(|polynomial| polynomial.degree() > 0) {
            meter.charge((roots.cost() + polynomial.cost()) * (roots.degree() + polynomial.degree()))?;
            let simple = polynomial.square_free();
            roots = roots.times(&simple.divided(&roots.gcd(&simple)).0);
        }
        let mut chain = vec![roots.clone(), roots.derivative()];
        while let [.., before, last] = &chain[..]
            && !last.is_zero()
        {
            meter.charge(4 * before.cost())?;
            chain.push(before.divided(last).1.negated().normalized());
        }
        // By Sturm's theorem, this falls by one at each root.
        let changes = |time: &Rational| {
            let signs: Vec<Signs> =
                chain.iter().map(|term| term.sign_at(time)).filter(|&sign| sign != Signs::ZERO).collect();
            signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
        };
        let mut isolated = Vec::new();
        let mut pending = vec![(Rational::ZERO, roots.root_bound())];
        while let Some((low, high)) = pending.pop() {
            meter.charge(2 * chain.iter().map(Polynomial::cost).sum::<usize>())?;
            match changes(&low) - changes(&high) {
                0 => {}
                1 if low.is_positive() => isolated.push((low, high)),
                _ => {
                    let mut cut = middle(&low, &high);
                    while roots.at(&cut).is_zero() {
                        cut = middle(&low, &cut);
                    }
                    pending.extend([(cut.clone(), high), (low, cut)]);
                }
            }
        }
        let first = isolated.first().map_or(Rational::ONE, |(low, _)| low.clone());
        let later =
            isolated.into_iter().flat_map(|(low, high)| [Instant::Root(low, high.clone()), Instant::Between(high)]);
        Ok(Self { roots, instants: [Instant::Start, Instant::Between(first)].into_iter().chain(later).collect() })
    }

    /// The instant as a fraction, if it is one with a modest denominator.
    pub fn time(&self, instant: &Instant) -> Option<Rational> {
        let (mut low, mut high) = match instant {
            Instant::Start => return Some(Rational::ZERO),
            Instant::Between(time) => return Some(time.clone()),
            Instant::Root(low, high) => (low.clone(), high.clone()),
        };
        let before = self.roots.sign_at(&low);
        for _ in 0..HALVINGS {
            let cut = middle(&low, &high);
            let end = if self.roots.sign_at(&cut) == before { &mut low } else { &mut high };
            *end = cut;
        }
        simplest(&low, &high).filter(|time| self.roots.at(time).is_zero())
    }
}

impl Instant {
    /// The sign of one of the timeline's polynomials.
    pub fn sign(&self, polynomial: &Polynomial) -> Signs {
        match self {
            Self::Start => polynomial.sign_at(&Rational::ZERO),
            Self::Between(time) => polynomial.sign_at(time),
            Self::Root(low, high) => {
                let simple = polynomial.square_free();
                if simple.sign_at(low) == simple.sign_at(high) { polynomial.sign_at(high) } else { Signs::ZERO }
            }
        }
    }
}

fn middle(low: &Rational, high: &Rational) -> Rational {
    (low + high).checked_div(&2.into()).unwrap_or(Rational::ZERO)
}

/// The fraction with the least denominator in a closed interval of positive numbers.
fn simplest(low: &Rational, high: &Rational) -> Option<Rational> {
    if low.ceil() <= *high {
        return Some(low.ceil());
    }
    let inverse = |value: &Rational| Rational::ONE.checked_div(value);
    let whole = low.floor();
    Some(inverse(&simplest(&inverse(&(high - &whole))?, &inverse(&(low - &whole))?)?)? + whole)
}
