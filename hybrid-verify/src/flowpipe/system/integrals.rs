//! First integrals: quantities such as an energy, which a flow conserves.
//!
//! They are sought among the polynomials of low degree in the states and their sines and cosines, by undetermined
//! coefficients (Sogokon and others 2021). The arithmetic is exact, so each one found has a derivative of zero.

use std::collections::{BTreeMap, BTreeSet};

use hybrid_core::Rational;
use hybrid_core::expr::{Function as Builtin, LinearForm, NoValues, Term};
use indexmap::IndexSet;

use super::Mode;
use crate::flowpipe::function::{Function, slot};

const MOST_MOVING_STATES: usize = 6;
const MOST_CANDIDATES: usize = 200;
const MOST_MONOMIALS: usize = 200;

/// The positions of its factors among the generators, in order.
type Monomial = Vec<usize>;
type Polynomial = BTreeMap<Monomial, Rational>;

/// Terms as polynomials. Whatever is no sum or product counts as a variable of its own, a generator.
#[derive(Default)]
struct Ring {
    generators: IndexSet<Term>,
}

impl Mode {
    pub fn integrals(&self) -> &[Function] {
        self.integrals.get_or_init(|| self.find_integrals().unwrap_or_default())
    }

    /// In a mode without jumps, the linear ones that no variable with a constant rate has a part in. Such a variable
    /// may be capped, which would break the relation.
    pub fn linear_integrals(&self) -> impl Iterator<Item = &Function> {
        let is_timer = |slot: usize| self.rates[slot].as_constant().is_some();
        let all = if self.jumps.is_empty() { self.integrals() } else { &[] };
        all.iter().filter(move |integral| integral.as_linear().is_some() && !integral.slots().into_iter().any(is_timer))
    }

    fn find_integrals(&self) -> Option<Vec<Function>> {
        let moving: Vec<usize> = (0..self.states.len()).filter(|&state| !self.is_still(state)).collect();
        (moving.len() <= MOST_MOVING_STATES).then_some(())?;
        let mut ring = Ring::default();
        let mut derivatives: BTreeMap<usize, Polynomial> = BTreeMap::new();
        for &state in &moving {
            derivatives.insert(ring.generator(Term::Symbol(slot(state))), ring.polynomial(&self.rate_terms[state])?);
        }
        let states: Vec<usize> = derivatives.keys().copied().collect();
        let is_still = |term: &Term| term.variables().iter().all(|slot| self.is_still(slot.index()));
        let mut coefficients = BTreeSet::from([Monomial::new()]);
        for monomial in derivatives.values().flat_map(BTreeMap::keys) {
            coefficients
                .insert(monomial.iter().copied().filter(|&factor| is_still(&ring.generators[factor])).collect());
        }
        let waves = ring.add_waves(&mut derivatives, &is_still)?;

        let shapes = monomials(&states, if states.len() <= 2 { 4 } else { 2 }).into_iter().chain(waves);
        let candidates: Vec<Monomial> =
            shapes.flat_map(|shape| coefficients.iter().map(move |factor| times(&shape, factor))).collect();
        (candidates.len() <= MOST_CANDIDATES).then_some(())?;
        let rates = candidates
            .iter()
            .map(|candidate| derivative(&Polynomial::from([(candidate.clone(), Rational::ONE)]), &derivatives));
        let integral = |combination: LinearForm| {
            let terms = combination
                .terms()
                .iter()
                .map(|(symbol, factor)| ring.term(&candidates[symbol.variable().index()]) * Term::from(factor.clone()));
            Function::new(&Term::Sum(terms.collect()))
        };
        let integrals = dependencies(rates.collect::<Option<_>>()?).into_iter().map(integral);
        // An angle may mention an input under a factor of zero.
        Some(integrals.filter(|integral| integral.slots().iter().all(|&slot| slot < self.states.len())).collect())
    }
}

impl Ring {
    fn generator(&mut self, term: Term) -> usize {
        self.generators.insert_full(term).0
    }

    /// `None` if it is too long.
    fn polynomial(&mut self, term: &Term) -> Option<Polynomial> {
        let constant = |value: Rational| Polynomial::from([(Monomial::new(), value)]);
        match (term, term.evaluate(&NoValues)) {
            (_, Ok(value)) => Some(constant(value)),
            (Term::Negation(inner), _) => product(&self.polynomial(inner)?, &constant(-Rational::ONE)),
            (Term::Sum(terms), _) => {
                terms.iter().try_fold(Polynomial::new(), |all, next| sum(all, self.polynomial(next)?))
            }
            (Term::Product(pair), _) => product(&self.polynomial(&pair[0])?, &self.polynomial(&pair[1])?),
            (Term::Quotient(pair), _) if pair[0] != Rational::ONE.into() => {
                self.polynomial(&(pair[0].clone() * (Term::from(Rational::ONE) / pair[1].clone())))
            }
            (Term::Call(Builtin::Pow, pair), _) if matches!(whole(&pair[1]), Some(0..=8)) => {
                let base = self.polynomial(&pair[0])?;
                (0..whole(&pair[1])?).try_fold(constant(Rational::ONE), |power, _| product(&power, &base))
            }
            _ => Some(Polynomial::from([(vec![self.generator(term.clone())], Rational::ONE)])),
        }
    }

    /// Gives the derivatives of the sine and the cosine of each angle that occurs, and returns them as monomials. A
    /// generator that stays has the derivative zero.
    fn add_waves(
        &mut self,
        derivatives: &mut BTreeMap<usize, Polynomial>,
        is_still: &dyn Fn(&Term) -> bool,
    ) -> Option<Vec<Monomial>> {
        let mut waves = BTreeSet::new();
        for generator in self.generators.clone().iter().filter(|generator| !is_still(generator)) {
            let Term::Call(Builtin::Sin | Builtin::Cos, angle) = generator else { continue };
            let polynomial = self.polynomial(&angle[0])?;
            self.add_still(derivatives, is_still);
            let Some(speed) = derivative(&polynomial, derivatives) else { continue };
            let [sine, cosine] =
                [Builtin::Sin, Builtin::Cos].map(|wave| self.generator(Term::Call(wave, angle.clone())));
            derivatives.insert(sine, product(&speed, &Polynomial::from([(vec![cosine], Rational::ONE)]))?);
            derivatives.insert(cosine, product(&speed, &Polynomial::from([(vec![sine], -Rational::ONE)]))?);
            waves.extend([vec![sine], vec![cosine]]);
        }
        self.add_still(derivatives, is_still);
        Some(waves.into_iter().collect())
    }

    fn add_still(&self, derivatives: &mut BTreeMap<usize, Polynomial>, is_still: &dyn Fn(&Term) -> bool) {
        let still = self.generators.iter().enumerate().filter(|(_, generator)| is_still(generator));
        derivatives.extend(still.map(|(position, _)| (position, Polynomial::new())));
    }

    /// With equal factors as a power, which an interval encloses better.
    fn term(&self, monomial: &Monomial) -> Term {
        let power = |factors: &[usize]| {
            let base = self.generators[factors[0]].clone();
            if factors.len() == 1 {
                base
            } else {
                Term::Call(Builtin::Pow, [base, Rational::from(factors.len()).into()].into())
            }
        };
        monomial.chunk_by(|a, b| a == b).map(power).reduce(|a, b| a * b).unwrap_or(Rational::ONE.into())
    }
}

fn whole(term: &Term) -> Option<i64> {
    term.evaluate(&NoValues).ok()?.to_i64()
}

/// All of a degree from 1 to this one, the lower ones first.
fn monomials(generators: &[usize], degree: usize) -> Vec<Monomial> {
    let mut all = IndexSet::from([Monomial::new()]);
    for _ in 0..degree {
        let longer: Vec<Monomial> =
            all.iter().flat_map(|known| generators.iter().map(|&next| times(known, &[next]))).collect();
        all.extend(longer);
    }
    all.into_iter().skip(1).collect()
}

fn times(a: &[usize], b: &[usize]) -> Monomial {
    let mut factors = [a, b].concat();
    factors.sort_unstable();
    factors
}

fn sum(mut all: Polynomial, terms: impl IntoIterator<Item = (Monomial, Rational)>) -> Option<Polynomial> {
    terms.into_iter().for_each(|(monomial, factor)| *all.entry(monomial).or_default() += &factor);
    all.retain(|_, factor| !factor.is_zero());
    (all.len() <= MOST_MONOMIALS).then_some(all)
}

fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    sum(Polynomial::new(), a.iter().flat_map(|(m, x)| b.iter().map(move |(n, y)| (times(m, n), x * y))))
}

/// By the product rule. `None` if a factor's derivative is not known.
fn derivative(polynomial: &Polynomial, derivatives: &BTreeMap<usize, Polynomial>) -> Option<Polynomial> {
    let mut total = Polynomial::new();
    for (monomial, factor) in polynomial {
        for position in 0..monomial.len() {
            let mut others = monomial.clone();
            let own = derivatives.get(&others.remove(position))?;
            total = sum(total, product(own, &Polynomial::from([(others, factor.clone())]))?)?;
        }
    }
    Some(total)
}

/// A basis of the combinations of the polynomials that are zero, as forms over their positions, by Gaussian elimination.
fn dependencies(polynomials: Vec<Polynomial>) -> Vec<LinearForm> {
    let mut pivots: BTreeMap<Monomial, (Polynomial, LinearForm)> = BTreeMap::new();
    let mut found = Vec::new();
    'next: for (position, mut rest) in polynomials.into_iter().enumerate() {
        let mut combination = LinearForm::from(slot(position));
        while let Some((leading, factor)) = rest.last_key_value() {
            let Some((pivot, known)) = pivots.get(leading) else {
                pivots.insert(leading.clone(), (rest, combination));
                continue 'next;
            };
            let Some(scale) = (-factor).checked_div(&pivot[leading]) else { continue 'next };
            let Some(reduced) = sum(rest, pivot.iter().map(|(monomial, own)| (monomial.clone(), own * &scale))) else {
                continue 'next;
            };
            rest = reduced;
            combination = combination.plus(&known.scaled(&scale));
        }
        found.push(combination);
    }
    found
}
