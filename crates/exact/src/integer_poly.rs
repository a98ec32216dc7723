//! Polynomials in one variable over the Gaussian integers.

use allroots_control::{Control, Stop};
use allroots_number::dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use allroots_number::{Ball, BigComplex, Dyadic, IBig};

/// What a product of two integers costs beside its products of words.
const ALLOCATION_COST: f64 = 100.0;
/// A product of two long integers of `n` words costs about this times `n^1.5` products of words.
const LONG_PRODUCT_COST: f64 = 10.0;

/// The real and the imaginary parts of the coefficients, the constant term first.
#[derive(Clone, Debug, Default)]
pub struct IntegerPoly {
    re: Vec<IBig>,
    im: Vec<IBig>,
}

fn words(a: &[IBig]) -> usize {
    a.iter().map(|x| x.as_sign_words().1.len()).max().unwrap_or(0)
}

/// Whether one product of long integers (Kronecker's substitution) beats the schoolbook.
fn packing_pays(a: &[IBig], b: &[IBig]) -> bool {
    let terms = a.len().min(b.len()) as f64;
    terms > 1.0 && {
        let (first, second) = (words(a) as f64, words(b) as f64);
        let packed = LONG_PRODUCT_COST * (first + second).powf(1.5) * terms.sqrt();
        packed + 10.0 * ALLOCATION_COST < terms * (first * second + ALLOCATION_COST)
    }
}

/// The value at `2^width`.
fn pack(a: &[IBig], width: usize) -> IBig {
    if let [x] = a {
        return x.clone();
    }
    let (low, high) = a.split_at(a.len() / 2);
    (pack(high, width) << (width * low.len())) + pack(low, width)
}

/// Adds to `sums` the coefficients, each below `2^(width - 2)` in size, that `value` packs.
fn unpack_onto(sums: &mut [IBig], value: IBig, width: usize) {
    if let [sum] = sums {
        return *sum += value;
    }
    let (low, high) = sums.split_at_mut(sums.len() / 2);
    let shift = width * low.len();
    let nearest = ((&value >> (shift - 1)) + IBig::ONE) >> 1;
    unpack_onto(low, value - (&nearest << shift), width);
    unpack_onto(high, nearest, width);
}

/// `sum += a * b`, or `sum -= a * b`.
fn add_real_product(sum: &mut Vec<IBig>, a: &[IBig], b: &[IBig], negate: bool) {
    if a.is_empty() || b.is_empty() {
        return;
    }
    let length = a.len() + b.len() - 1;
    sum.resize(sum.len().max(length), IBig::ZERO);
    let signed = |x: IBig| if negate { -x } else { x };
    if packing_pays(a, b) {
        let width = 64 * (words(a) + words(b)) + length.ilog2() as usize + 3;
        return unpack_onto(&mut sum[..length], signed(pack(a, width) * pack(b, width)), width);
    }
    for (j, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
        sum[j..].iter_mut().zip(b).for_each(|(target, y)| *target += signed(x * y));
    }
}

impl IntegerPoly {
    /// The polynomial with these parts.
    pub fn new(re: &[IBig], im: &[IBig]) -> Self {
        let trimmed =
            |a: &[IBig]| a[..a.iter().rposition(|x| !x.is_zero()).map_or(0, |j| j + 1)].to_vec();
        Self { re: trimmed(re), im: trimmed(im) }
    }

    /// A real constant.
    pub fn constant(value: impl Into<IBig>) -> Self {
        Self::new(&[value.into()], &[])
    }

    /// An upper bound for the number of coefficients, exact for the result of [`Self::new`].
    pub fn terms(&self) -> usize {
        self.re.len().max(self.im.len())
    }

    /// The length in words of the longest coefficient.
    pub fn words(&self) -> usize {
        words(&self.re).max(words(&self.im))
    }

    /// Whether every coefficient is zero.
    pub fn is_zero(&self) -> bool {
        self.re.iter().chain(&self.im).all(IBig::is_zero)
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.im.iter().all(IBig::is_zero)
    }

    /// The parts of one coefficient.
    pub fn coefficient(&self, j: usize) -> [IBig; 2] {
        [&self.re, &self.im].map(|part| part.get(j).cloned().unwrap_or_default())
    }

    /// The leading coefficient, if it is real and the degree is positive.
    pub fn real_leading(&self) -> Option<&IBig> {
        self.re.last().filter(|x| !x.is_zero() && self.re.len() > self.im.len().max(1))
    }

    /// About how many bits the coefficients gain in each step of a division by this polynomial
    /// without fractions: those of its leading coefficient and of its largest root.
    pub fn division_growth(&self) -> usize {
        let bits =
            |j| self.coefficient(j).iter().map(|x| x.unsigned_abs().bit_len()).max().unwrap_or(0);
        let degree = self.terms() - 1;
        let root = |j| bits(j).saturating_sub(bits(degree)) / (degree - j);
        bits(degree) + (0..degree).map(root).max().unwrap_or(0)
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        let part = |a: &[IBig]| a.iter().enumerate().skip(1).map(|(j, x)| x * j).collect();
        Self { re: part(&self.re), im: part(&self.im) }
    }

    /// `self += a * b`.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        add_real_product(&mut self.re, &a.re, &b.re, false);
        add_real_product(&mut self.re, &a.im, &b.im, true);
        add_real_product(&mut self.im, &a.re, &b.im, false);
        add_real_product(&mut self.im, &a.im, &b.re, false);
    }

    /// The product with an integer.
    pub fn times(&self, factor: &IBig) -> Self {
        let part = |a: &[IBig]| a.iter().map(|x| x * factor).collect();
        Self { re: part(&self.re), im: part(&self.im) }
    }

    /// The remainder by `divisor`, if that has a [real leading coefficient](Self::real_leading)
    /// and the quotient has integer coefficients.
    pub fn remainder(mut self, divisor: &Self, control: &Control) -> Result<Option<Self>, Stop> {
        let Some(leading) = divisor.real_leading() else { return Ok(None) };
        let degree = divisor.re.len() - 1;
        let cost = 10 * degree * (self.words() + 4) * (divisor.words() + 4);
        let subtract = |target: &mut Vec<IBig>, start: usize, factor: &IBig, part: &[IBig]| {
            if !factor.is_zero() && !part.is_empty() {
                target.resize(target.len().max(start + part.len()), IBig::ZERO);
                target[start..].iter_mut().zip(part).for_each(|(x, y)| *x -= factor * y);
            }
        };
        for top in (degree..self.terms()).rev() {
            control.spend(cost as u64)?;
            let [(re, re_rest), (im, im_rest)] = self.coefficient(top).map(|x| x.div_rem(leading));
            if !re_rest.is_zero() || !im_rest.is_zero() {
                return Ok(None);
            }
            subtract(&mut self.re, top - degree, &re, &divisor.re[..degree]);
            subtract(&mut self.im, top - degree, &re, &divisor.im);
            subtract(&mut self.im, top - degree, &im, &divisor.re[..degree]);
            subtract(&mut self.re, top - degree, &-im, &divisor.im);
            self.re.truncate(top);
            self.im.truncate(top);
        }
        Ok(Some(self))
    }

    /// The coefficients as exact discs.
    pub fn to_balls(&self) -> Vec<Ball> {
        let ball = |j| {
            let [re, im] = self.coefficient(j).map(|x| Dyadic::new(x, 0));
            Ball::point(BigComplex { re, im })
        };
        (0..self.terms()).map(ball).collect()
    }
}

#[cfg(test)]
mod tests {
    use allroots_number::{Exact, Random};

    use super::*;

    fn random_poly(random: &mut Random, terms: usize, imaginary: usize) -> IntegerPoly {
        let mut part = |terms| {
            let extremes = [IBig::from(u64::MAX), -IBig::from(u64::MAX), IBig::ZERO, IBig::NEG_ONE];
            Vec::from_iter((0..terms).map(|_| extremes[random.below(4) as usize].clone()))
        };
        IntegerPoly::new(&[part(terms - 1), vec![IBig::from(6)]].concat(), &part(imaginary))
    }

    #[test]
    fn products_match_exact_arithmetic_and_divide_again() {
        let (mut random, control) = (Random::new(2), Control::default());
        let exact = |a: &IntegerPoly, j| {
            let [re, im] = a.coefficient(j);
            Exact { re: re.into(), im: im.into() }
        };
        for (m, n) in [(2, 3), (7, 12), (21, 40), (33, 27)] {
            let (a, b) = (random_poly(&mut random, m, m - 1), random_poly(&mut random, n, n));
            assert_eq!(packing_pays(&a.re, &b.re), m > 20);
            let mut product = IntegerPoly::default();
            product.add_product(&a, &b);
            for j in 0..m + n {
                let mut expected = Exact::ZERO;
                (0..=j).for_each(|i| expected += &(&exact(&a, i) * &exact(&b, j - i)));
                assert_eq!(exact(&product, j), expected);
            }
            assert!(product.clone().remainder(&a, &control).unwrap().unwrap().is_zero());
            product.add_product(&IntegerPoly::constant(1), &IntegerPoly::constant(1));
            assert!(!product.remainder(&a, &control).unwrap().unwrap().is_zero());
        }
    }
}
