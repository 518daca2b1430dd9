//! Brings expressions into linear form, given the values of some symbols.
//!
//! With `heater` known, `der(x) == heater * x0` may be linear though the text is not. `if`, `abs`, `min` and
//! `max` become cases.

use super::evaluate::{divide, is_modest, modest};
use super::{Bound, Formula, Function, LinearForm, LinearFormula, NotExact, Relation, Symbol, Term};
use crate::Rational;

const MAX_CASES: usize = 4096;
const MAX_CONSTRAINTS: usize = 1 << 16;
/// For all the parts of one conjunction or disjunction that are more than one constraint.
const MAX_JOINT_CONSTRAINTS: usize = 1 << 20;

/// The values of the symbols that are to be treated as constants.
pub type Known<'a> = &'a dyn Fn(Symbol) -> Option<Rational>;

/// Forms under conditions that exclude each other and together cover everything.
type Cases = Vec<(LinearFormula, LinearForm)>;

impl Formula {
    /// The equivalent combination of linear constraints over the symbols that are not known.
    ///
    /// A part that is not linear does no harm if a known part decides the connective around it.
    pub fn linearize(&self, known: Known<'_>) -> Result<LinearFormula, NotExact> {
        self.linearize_as(true, known)
    }

    /// Negations go down to the comparisons first, since negating a list of cases would multiply them.
    fn linearize_as(&self, truth: bool, known: Known<'_>) -> Result<LinearFormula, NotExact> {
        match self {
            Self::Constant(value) => Ok(LinearFormula::constant(*value == truth)),
            Self::Compare(sides) => {
                let left = sides.left.linear_cases(known)?;
                let right = sides.right.linear_cases(known)?;
                let differences = combine(&left, &right, |left, right| Ok(left.plus(&right.negated())))?;
                let test = |form| if truth { compare(form, sides.relation) } else { !compare(form, sides.relation) };
                Ok(LinearFormula::any(
                    differences.into_iter().map(|(when, form)| LinearFormula::all([when, test(form)])),
                ))
            }
            Self::At(component, location) => Ok(LinearFormula::At(*component, *location, truth)),
            Self::Not(inner) => inner.linearize_as(!truth, known),
            Self::All(parts) | Self::Any(parts) => {
                let is_conjunction = matches!(self, Self::All(_)) == truth;
                let mut linear = Vec::with_capacity(parts.len());
                let mut constraints = 0;
                for part in parts.iter() {
                    match part.linearize_as(truth, known) {
                        Ok(part) if part.as_constant() == Some(!is_conjunction) => return Ok(part),
                        Ok(part @ (LinearFormula::All(_) | LinearFormula::Any(_))) => {
                            constraints += size(&part);
                            linear.push(Ok(part));
                        }
                        part => linear.push(part),
                    }
                    if constraints > MAX_JOINT_CONSTRAINTS {
                        return Err(NotExact::TooManyCases);
                    }
                }
                let linear = linear.into_iter().collect::<Result<Vec<_>, _>>()?;
                Ok(if is_conjunction { LinearFormula::all(linear) } else { LinearFormula::any(linear) })
            }
        }
    }
}

fn compare(difference: LinearForm, relation: Relation) -> LinearFormula {
    match relation {
        Relation::Less => LinearFormula::bounded(difference.negated(), Bound::Positive),
        Relation::AtMost => LinearFormula::bounded(difference.negated(), Bound::NonNegative),
        Relation::Equal => LinearFormula::bounded(difference, Bound::Zero),
        Relation::AtLeast => LinearFormula::bounded(difference, Bound::NonNegative),
        Relation::Greater => LinearFormula::bounded(difference, Bound::Positive),
    }
}

impl Term {
    /// The term as one linear form, if it is one.
    pub fn as_linear(&self) -> Option<LinearForm> {
        let mut cases = self.linear_cases(&|_| None).ok()?;
        cases.pop().filter(|_| cases.is_empty()).map(|(_, form)| form)
    }

    /// The term as linear forms, each with the condition under which it applies. The conditions exclude each
    /// other and together cover everything.
    pub fn linear_cases(&self, known: Known<'_>) -> Result<Vec<(LinearFormula, LinearForm)>, NotExact> {
        match self {
            Self::Number(value) => Ok(always((**value).clone().into())),
            Self::Symbol(symbol) => Ok(always(known(*symbol).map_or_else(|| (*symbol).into(), Into::into))),
            Self::Negation(inner) => {
                Ok(inner.linear_cases(known)?.into_iter().map(|(when, form)| (when, form.negated())).collect())
            }
            Self::Sum(terms) => sum(terms, known),
            Self::Product(pair) => combine(&pair[0].linear_cases(known)?, &pair[1].linear_cases(known)?, multiply),
            Self::Quotient(pair) => combine(&pair[0].linear_cases(known)?, &pair[1].linear_cases(known)?, |a, b| {
                scale(a, &divide(&Rational::ONE, b.as_constant().ok_or(NotExact::Nonlinear)?)?)
            }),
            Self::Call(function, arguments) => call(*function, arguments, known),
            Self::If(parts) => branch(parts.0.linearize(known)?, &parts.1, &parts.2, known),
        }
    }
}

fn always(form: LinearForm) -> Cases {
    vec![(LinearFormula::constant(true), form)]
}

/// Adds up the terms without cases in one pass, so that a long sum does not cost the square of its length.
fn sum(terms: &[Term], known: Known<'_>) -> Result<Cases, NotExact> {
    let mut plain = Vec::new();
    let mut constant = Rational::ZERO;
    let mut split = Vec::new();
    for term in terms {
        match term.linear_cases(known)? {
            cases if cases.len() == 1 => {
                plain.extend_from_slice(cases[0].1.terms());
                constant += cases[0].1.constant();
            }
            cases => split.push(cases),
        }
    }
    let plain = always(LinearForm::new(plain, constant));
    split.iter().try_fold(plain, |total, cases| combine(&total, cases, |a, b| Ok(a.plus(b))))
}

fn multiply(a: &LinearForm, b: &LinearForm) -> Result<LinearForm, NotExact> {
    match (a.as_constant(), b.as_constant()) {
        (Some(a), Some(b)) => Ok(modest(a * b)?.into()),
        (Some(factor), _) => scale(b, factor),
        (_, Some(factor)) => scale(a, factor),
        _ => Err(NotExact::Nonlinear),
    }
}

fn scale(form: &LinearForm, factor: &Rational) -> Result<LinearForm, NotExact> {
    let scaled = form.scaled(factor);
    let is_modest = scaled.terms().iter().map(|term| &term.1).chain([scaled.constant()]).all(is_modest);
    if is_modest { Ok(scaled) } else { Err(NotExact::TooLarge) }
}

fn call(function: Function, arguments: &[Term], known: Known<'_>) -> Result<Cases, NotExact> {
    match (function, arguments) {
        (Function::Abs, [a]) => {
            let cases = a.linear_cases(known)?.into_iter();
            greatest(cases.map(|(when, form)| (when, vec![form.negated(), form])).collect())
        }
        (Function::Min | Function::Max, [_, _]) => extreme(function, arguments, known),
        (Function::Pow | Function::Remainder, [a, b]) => {
            combine(&a.linear_cases(known)?, &b.linear_cases(known)?, |a, b| match (a.as_constant(), b.as_constant()) {
                (Some(a), Some(b)) => Ok(function.apply(&[a.clone(), b.clone()])?.into()),
                _ => Err(NotExact::Call(function)),
            })
        }
        _ => Err(NotExact::Call(function)),
    }
}

/// The cases of `min` or `max`. Nested calls are merged, so there is one case for each operand, not for each order.
fn extreme(function: Function, arguments: &[Term], known: Known<'_>) -> Result<Cases, NotExact> {
    let oriented = |form: LinearForm| if function == Function::Max { form } else { form.negated() };
    let mut contests = vec![(LinearFormula::constant(true), Vec::new())];
    let mut pending: Vec<&Term> = arguments.iter().collect();
    while let Some(operand) = pending.pop() {
        if let Term::Call(inner, operands) = operand
            && *inner == function
        {
            pending.extend(operands.iter());
            continue;
        }
        let cases = operand.linear_cases(known)?;
        admit(&contests, &cases)?;
        let pairs = contests.iter().flat_map(|contest| cases.iter().map(move |case| (contest, case)));
        let entered = pairs.map(|((so_far, forms), (when, form))| {
            (LinearFormula::all([so_far.clone(), when.clone()]), [&forms[..], &[oriented(form.clone())]].concat())
        });
        contests = entered.collect();
    }
    Ok(greatest(contests)?.into_iter().map(|(when, form)| (when, oriented(form))).collect())
}

/// Under each condition, the greatest of its forms. Of equal ones the last wins.
fn greatest(contests: Vec<(LinearFormula, Vec<LinearForm>)>) -> Result<Cases, NotExact> {
    if contests.iter().map(|(when, forms)| forms.len() * (forms.len() + size(when))).sum::<usize>() > MAX_CONSTRAINTS {
        return Err(NotExact::TooManyCases);
    }
    let mut cases = Vec::new();
    for (when, forms) in &contests {
        for (winner, form) in forms.iter().enumerate() {
            let beats = forms.iter().enumerate().map(|(other, theirs)| {
                let bound = if other > winner { Bound::Positive } else { Bound::NonNegative };
                LinearFormula::bounded(form.plus(&theirs.negated()), bound)
            });
            let wins = LinearFormula::all([when.clone()].into_iter().chain(beats));
            cases.extend((wins.as_constant() != Some(false)).then(|| (wins, form.clone())));
        }
    }
    Ok(cases)
}

/// Refuses to pair the cases if there would be too many, or their conditions would be too long.
fn admit<A, B>(left: &[(LinearFormula, A)], right: &[(LinearFormula, B)]) -> Result<(), NotExact> {
    let of_left = left.iter().map(|case| size(&case.0));
    let of_right = right.iter().map(|case| size(&case.0));
    let constraints = of_left.sum::<usize>() * right.len() + of_right.sum::<usize>() * left.len();
    if left.len() * right.len() > MAX_CASES || constraints > MAX_CONSTRAINTS {
        Err(NotExact::TooManyCases)
    } else {
        Ok(())
    }
}

fn size(formula: &LinearFormula) -> usize {
    match formula {
        LinearFormula::All(parts) | LinearFormula::Any(parts) => parts.iter().map(size).sum(),
        LinearFormula::Constraint(_) | LinearFormula::At(..) => 1,
    }
}

fn branch(condition: LinearFormula, then: &Term, otherwise: &Term, known: Known<'_>) -> Result<Cases, NotExact> {
    let mut cases = Vec::new();
    for (condition, term) in [(condition.clone(), then), (!condition, otherwise)] {
        if condition.as_constant() != Some(false) {
            let guard = [(condition, LinearForm::default())];
            cases.extend(combine(&guard, &term.linear_cases(known)?, |_, form| Ok(form.clone()))?);
        }
    }
    Ok(cases)
}

fn combine(
    left: &[(LinearFormula, LinearForm)],
    right: &[(LinearFormula, LinearForm)],
    operation: impl Fn(&LinearForm, &LinearForm) -> Result<LinearForm, NotExact>,
) -> Result<Cases, NotExact> {
    admit(left, right)?;
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| Ok((LinearFormula::all([a.0.clone(), b.0.clone()]), operation(&a.1, &b.1)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::Valuation;
    use crate::ids::{ComponentId, LocationId, VarId};

    struct Point([i32; 2]);

    impl Valuation for Point {
        fn number(&self, symbol: Symbol) -> Option<Rational> {
            Some(self.0[symbol.variable().index()].into())
        }
        fn location(&self, _: ComponentId) -> Option<LocationId> {
            None
        }
    }

    fn holds(formula: &LinearFormula, point: &Point) -> bool {
        match formula {
            LinearFormula::Constraint(constraint) => constraint.to_formula().evaluate(point).unwrap(),
            LinearFormula::All(parts) => parts.iter().all(|part| holds(part, point)),
            LinearFormula::Any(parts) => parts.iter().any(|part| holds(part, point)),
            LinearFormula::At(..) => unreachable!(),
        }
    }

    fn number(value: i32) -> Term {
        Rational::from(value).into()
    }

    fn variables() -> [Term; 2] {
        [0, 1].map(|index| Term::value(VarId::new(index)))
    }

    #[test]
    fn cases_agree_with_integer_arithmetic() {
        let [x, y] = variables();
        let distance = Term::Call(Function::Abs, [x.clone() - y.clone()].into());
        let smaller = Term::Call(Function::Min, [x.clone(), number(1)].into());
        let larger = Term::Call(Function::Max, [x, y * number(2)].into());
        let linear = (!(distance + smaller).equals(larger)).linearize(&|_| None).unwrap();
        for (x, y) in (-4..=4).flat_map(|x: i32| (-4..=4).map(move |y| (x, y))) {
            assert_eq!(holds(&linear, &Point([x, y])), (x - y).abs() + x.min(1) != x.max(2 * y), "{x}, {y}");
        }
    }

    #[test]
    fn nested_extremes_have_one_case_for_each_operand() {
        let [x, y] = variables();
        let operands = (0..12).map(|slope| x.clone() * number(slope) - y.clone() * number(slope * slope));
        let least = operands.reduce(|all, next| Term::Call(Function::Min, [next, all].into())).unwrap();
        let cases = least.linear_cases(&|_| None).unwrap();
        assert_eq!(cases.len(), 12);
        for (x, y) in (-9..=9).flat_map(|x: i32| (-2..=2).map(move |y| (x, y))) {
            let point = Point([x, y]);
            let applying = cases.iter().filter(|(when, _)| holds(when, &point));
            let values: Vec<_> = applying.map(|(_, form)| form.to_term().evaluate(&point).unwrap()).collect();
            assert_eq!(values, [(0..12).map(|slope| x * slope - y * slope * slope).min().unwrap().into()]);
        }
    }

    #[test]
    fn cases_and_digits_are_limited() {
        let linearize = |formula: Formula| formula.linearize(&|_| None).map(drop);
        let [x, _] = variables();
        let distances = |count| {
            let each = (0..count).map(|center| Term::Call(Function::Abs, [x.clone() - number(center)].into()));
            Term::Sum(each.collect()).equals(number(1))
        };
        assert_eq!(linearize(distances(12)), Ok(()));
        assert_eq!(linearize(distances(13)), Err(NotExact::TooManyCases));
        let wide = Formula::any(vec![Formula::At(ComponentId::new(0), LocationId::new(0)); 1024]);
        assert_eq!(linearize(Formula::all(vec![wide.clone(); 1024])), Ok(()));
        assert_eq!(linearize(Formula::all(vec![wide; 1025])), Err(NotExact::TooManyCases));
        let huge = Term::from("1e4000".parse::<Rational>().unwrap());
        let scaled = (0..20).fold(x, |term, _| term * huge.clone());
        assert_eq!(linearize(scaled.equals(number(1))), Err(NotExact::TooLarge));
    }

    #[test]
    fn a_product_is_linear_once_a_factor_is_known() {
        let [x, y] = variables();
        let formula = (x * y).equals(number(6));
        assert_eq!(formula.linearize(&|_| None), Err(NotExact::Nonlinear));
        let linear = formula.linearize(&|symbol| (symbol.variable().index() == 0).then(|| 2.into())).unwrap();
        assert!(holds(&linear, &Point([0, 3])) && !holds(&linear, &Point([0, 2])));
    }

    #[test]
    fn a_false_guard_hides_a_division_by_zero() {
        let [n, _] = variables();
        let formula = Formula::all([!n.clone().equals(number(0)), (number(1) / n).equals(number(1))]);
        assert_eq!(formula.linearize(&|_| Some(0.into())), Ok(LinearFormula::constant(false)));
    }
}
