//! Curves are made from random parametrisations, which must come back.

use allroots_number::{Exact, Random, Scalar};
use allroots_poly::{Monomial, Polynomial};

use crate::{Known, branch, expand, in_t};

const TERMS: usize = 8;
const NAMES: [&str; 3] = ["x", "y", "(t - a)"];

/// `s^valuation` times a polynomial.
#[derive(Clone)]
struct Laurent {
    valuation: i64,
    coefficients: Vec<Exact>,
}

impl Laurent {
    /// Its last two powers are both present, so that its conjugates all differ.
    fn random(random: &mut Random) -> Self {
        let length = random.between(2, 6);
        let (valuation, is_complex) = (random.between(-3, 4), random.below(3) == 0);
        let coefficient = |k: i64| {
            if k > 0 && k < length - 2 && random.below(2) == 0 {
                return Exact::ZERO;
            }
            let re = Exact::ratio(
                random.between(1, 5) * [1, -1][random.below(2) as usize],
                1 + random.below(3),
            );
            &re + &(&Exact::I * &Exact::from(i64::from(is_complex) * random.between(-2, 2)))
        };
        Self { valuation, coefficients: (0..length).map(coefficient).collect() }
    }

    fn known(&self) -> Known {
        let mut coefficients: Vec<_> = self.coefficients.iter().map(Scalar::from_exact).collect();
        coefficients.resize(TERMS, 0.0.into());
        (self.valuation, coefficients)
    }

    /// `s^3 (unknown - self)`, in `x`, `y` and `s`.
    fn equation(&self, unknown: usize) -> Polynomial {
        let terms = (self.valuation + 3..).zip(&self.coefficients);
        let terms = terms.map(|(power, c)| (Monomial::new([0, 0, power as u32]), -c));
        let leading = Monomial::new([0, 0, 3]).times_variable(unknown);
        Polynomial::new(3, terms.chain([(leading, Exact::ONE)]))
    }
}

/// The product of the `e` conjugates of `g`, in `t = s^e`, from their power sums by Newton's identities.
fn norm(g: &Polynomial, e: u32) -> Polynomial {
    let trace = |k: u32| {
        let power = g.pow(k);
        let terms = power.terms().iter().filter_map(|(monomial, c)| {
            let &[x, y, s] = monomial.exponents() else { unreachable!() };
            (s % e == 0).then(|| (Monomial::new([x, y, s / e]), c * &Exact::from(i64::from(e))))
        });
        Polynomial::new(3, terms)
    };
    let sums: Vec<_> = (1..=e).map(trace).collect();
    let mut symmetric = vec![Polynomial::constant(3, Exact::ONE)];
    for k in 1..=e as usize {
        let term = |i: usize| {
            (&symmetric[k - 1 - i] * &sums[i]).times(&Exact::ratio([1, -1][i % 2], k as u64))
        };
        let next = (1..k).fold(term(0), |sum, i| &sum + &term(i));
        symmetric.push(next);
    }
    symmetric.pop().unwrap()
}

fn text(equations: &[Polynomial], at: &str) -> String {
    let names = NAMES.map(|name| name.replace('a', &format!("({at})")));
    equations.iter().map(|f| f.to_text(&names) + ";").collect()
}

fn center(random: &mut Random) -> &'static str {
    ["0", "0", "-3/2", "1 + I/2"][random.below(4) as usize]
}

#[test]
fn plane_curves_come_back() {
    let mut random = Random::new(1);
    for case in 0..30 {
        let (e, first) = (random.between(1, 4) as usize, Laurent::random(&mut random));
        // The second branch is unrelated, or parts from the first only in its last term.
        let mut second = (random.between(1, 3) as usize, Laurent::random(&mut random));
        if case % 2 == 0 {
            second = (e, first.clone());
            *second.1.coefficients.last_mut().unwrap() = Exact::from(7);
        }
        let multiplicity = if case % 5 == 0 { 2 } else { 1 };
        let repeated = norm(&first.equation(0), e as u32).pow(multiplicity);
        let product = &repeated * &norm(&second.1.equation(0), second.0 as u32);
        let at = center(&mut random);
        let answer = expand(&text(&[product], at), &in_t(TERMS).at(at));
        assert_eq!(answer.branches().len(), 2, "case {case}");
        assert_eq!(branch(&answer, e, &[first.known()]).multiplicity(), multiplicity as usize);
        assert_eq!(branch(&answer, second.0, &[second.1.known()]).multiplicity(), 1);
    }
}

#[test]
fn space_curves_come_back() {
    let mut random = Random::new(2);
    for case in 0..20 {
        let e = random.between(1, 3) as u32;
        let [x, y] = [(); 2].map(|()| Laurent::random(&mut random));
        let (f, g) = (x.equation(0), y.equation(1));
        let combined = |weight: i64| norm(&(&f + &g.times(&Exact::from(weight))), e);
        // Mixing the unknowns hides their valuations from the polytopes. Two equations pair every
        // conjugate of one combination with every conjugate of the other; a third leaves the curve.
        let mut equations = vec![combined(101), combined(-103)];
        if case % 2 == 0 {
            equations.push(norm(&f, e));
        }
        let at = center(&mut random);
        let answer = expand(&text(&equations, at), &in_t(TERMS).at(at));
        assert_eq!(
            answer.branches().len(),
            if case % 2 == 0 { 1 } else { e as usize },
            "case {case}"
        );
        branch(&answer, e as usize, &[x.known(), y.known()]);
    }
}
