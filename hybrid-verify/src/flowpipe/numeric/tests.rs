//! Compares the enclosures with exact rational arithmetic, and with series summed to 400 bits.

use dashu_int::IBig;
use hybrid_core::Rational;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Form, Interval, Region, Unary, exact, zonotope};

const BITS: usize = 400;

fn encloses(range: Interval, value: &Rational) -> bool {
    range.is_finite() && exact(range.low) <= *value && *value <= exact(range.high)
}

/// Every fourth term of the exponential series, from each of the first four, in fixed point.
fn series(x: &Rational) -> [Rational; 4] {
    let mut sums = [IBig::ZERO; 4];
    let mut term = IBig::ONE << BITS;
    for k in 0..400usize {
        sums[k % 4] += &term;
        term = term * x.numerator() / (IBig::from(x.denominator().clone()) * IBig::from(k + 1));
    }
    sums.map(|sum| Rational::from_parts(sum, IBig::ONE << BITS).unwrap())
}

fn reference(function: Unary, x: f64) -> Rational {
    let [a, b, c, d] = series(&exact(x));
    match function {
        Unary::Exp => a + b + c + d,
        Unary::Sin => b - d,
        Unary::Cos => a - c,
        _ => unreachable!("the others are checked through their inverses"),
    }
}

fn float() -> impl Strategy<Value = f64> {
    (-1.0..1.0f64, -60..60).prop_map(|(mantissa, exponent)| mantissa * super::power_of_two(exponent))
}

fn forms(count: usize) -> impl Strategy<Value = Vec<Form>> {
    let form = (-2.0..2.0f64, prop::collection::vec(-1.0..1.0f64, 5));
    prop::collection::vec(form.prop_map(|(center, weights)| Form { center, weights, radius: 0.0 }), count)
}

fn value(form: &Form, point: &[f64]) -> Rational {
    form.weights.iter().zip(point).map(|(&weight, &at)| exact(weight) * exact(at)).sum::<Rational>()
        + exact(form.center)
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn arithmetic_encloses_the_exact_result(a in float(), b in float(), divisor in 1..50usize) {
        let x = Interval::point(a);
        let y = Interval::point(b);
        let p = exact(a);
        let q = exact(b);
        prop_assert!(encloses(x + y, &(&p + &q)) && encloses(x - y, &(&p - &q)));
        prop_assert!(encloses(x * y, &(&p * &q)) && encloses(x.hull(y).square(), &(&p * &p)));
        prop_assert!(encloses(x.divided(divisor), &p.checked_div(&divisor.into()).unwrap()));
        let quotient = p.checked_div(&q).unwrap();
        prop_assert!(encloses(x * y.reciprocal(), &quotient) && encloses((&quotient).into(), &quotient));
    }

    #[test]
    fn functions_enclose_the_reference_tightly(x in -40.0..40.0f64, below in 0.0..4.0f64, above in 0.0..4.0f64) {
        for function in [Unary::Exp, Unary::Sin, Unary::Cos] {
            let range = function.of(Interval::point(x));
            let truth = reference(function, x);
            prop_assert!(encloses(range, &truth) && range.width() <= 1e-13 * range.magnitude().max(1.0));
            prop_assert!(encloses(function.of(Interval::new(x - below, x + above)), &truth));
        }
    }

    #[test]
    fn inverse_functions_enclose_the_reference_tightly(x in float()) {
        let (x, truth) = (Interval::point(x.abs()), exact(x.abs()));
        let logarithm = Unary::Ln.of(x);
        let root = Unary::Sqrt.of(x);
        prop_assert!(reference(Unary::Exp, logarithm.low) <= truth && truth <= reference(Unary::Exp, logarithm.high));
        prop_assert!(exact(root.low) * exact(root.low) <= truth && truth <= exact(root.high) * exact(root.high));
        prop_assert!(logarithm.width() < 1e-13 && root.width() < 1e-15 * root.high);
    }

    #[test]
    fn taylor_coefficients_sum_to_the_function(x in 1.0..5.0f64, step in -0.01..0.01f64) {
        for function in [Unary::Sin, Unary::Cos, Unary::Exp, Unary::Ln, Unary::Sqrt, Unary::Reciprocal] {
            let from = Interval::point(x);
            let step = Interval::point(step);
            let lagrange = function.coefficients(from.hull(from + step), 6)[6];
            let sum = function.coefficients(from, 5).into_iter().rev().fold(lagrange, |tail, it| it + step * tail);
            prop_assert!(sum.intersection(function.of(from + step)).is_some() && sum.width() < 1e-11);
        }
    }

    #[test]
    fn a_region_keeps_each_point_that_satisfies_it(mut forms in forms(5), point in prop::collection::vec(-1.0..1.0f64, 5)) {
        let objective = forms.swap_remove(0);
        forms.retain(|form| !value(form, &point).is_negative());
        let region = Region::new(Vec::new(), forms).unwrap();
        prop_assert!(region.domain.iter().zip(&point).all(|(range, &at)| range.contains(Interval::point(at))));
        prop_assert!(encloses(region.range(&objective), &value(&objective, &point)));
    }

    #[test]
    fn a_reduced_zonotope_reaches_as_far_in_every_direction(set in forms(3), direction in prop::collection::vec(-1.0..1.0f64, 3)) {
        let along = |set: &[Form]| Form::combine(direction.iter().map(|&it| Interval::point(it)).zip(set), Interval::ZERO);
        let corner: Vec<f64> = along(&set).weights.iter().map(|weight| weight.signum()).collect();
        let furthest = set.iter().zip(&direction).map(|(form, &factor)| value(form, &corner) * exact(factor)).sum();
        let mut reduced = set.clone();
        zonotope::reduce(&mut reduced, 1, 1);
        zonotope::absorb_radii(&mut reduced);
        prop_assert!(encloses(along(&set).range(), &furthest) && encloses(along(&reduced).range(), &furthest));
    }
}

#[test]
fn what_is_undefined_or_overflows_encloses_everything() {
    let huge = Interval::point(1e300);
    for range in [Unary::Ln.of(Interval::UNIT), Unary::Sqrt.of(Interval::UNIT), Interval::UNIT.reciprocal()] {
        assert_eq!(range, Interval::ENTIRE);
        assert_eq!(Unary::Sin.of(range) * Interval::ZERO, Interval::ENTIRE);
    }
    assert_eq!((huge * huge).high, f64::INFINITY);
    assert_eq!(huge * huge - huge * huge, Interval::ENTIRE);
    assert_eq!(Form { center: f64::NAN, ..Form::default() }.range(), Interval::ENTIRE);
}
