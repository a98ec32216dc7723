//! One coordinate of a root, in decimal.

use allroots_number::dashu_int::ops::UnsignedAbs;
use allroots_number::{Ball, BigComplex, Complex64, Dyadic, IBig, Magnitude, UBig};

/// One coordinate of a root: a centre and, if the root is proved, a radius.
///
/// The numbers are decimal strings, since they may need more digits or range than a double has.
#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    re: String,
    im: String,
    radius: Option<String>,
    rounded: Complex64,
    rounded_radius: Option<f64>,
}

/// The relative step to which an estimate is printed: finer than a double.
const ESTIMATE_BITS: i64 = 56;

impl Coordinate {
    /// A decimal disc that holds `disc`, and lies within 3 of its radii of its centre.
    ///
    /// For the radius `r`, each part is rounded to a step of at most `r`, or to zero if it is below
    /// `r / 2`. That moves the centre by at most `r / √2`, so the printed radius is `1.71 r`.
    pub(crate) fn proved(disc: &Ball) -> Self {
        let Ball { center, radius } = disc;
        let rounded = center.to_complex64();
        let moved = BigComplex::from_complex64(rounded)
            .map_or(Magnitude::INFINITY, |z| z.distance(center).1);
        let rounded_radius = Some((*radius + moved).to_f64());
        if radius.is_zero() {
            let exactly = |x: &Dyadic| Step::new(x.parts().1.min(0)).round(x);
            let (re, im) = (exactly(&center.re), exactly(&center.im));
            return Self { re, im, radius: Some("0".into()), rounded, rounded_radius };
        }
        let step = Step::at_most(*radius);
        let part =
            |x: &Dyadic| if x.abs_up() <= radius.ldexp(-1) { "0".into() } else { step.round(x) };
        let tenths = (step.count_in(*radius) * Magnitude::from_f64(17.1)).to_f64().ceil();
        let radius = Some(scientific(&(tenths as u64).to_string(), step.exponent - 1));
        Self { re: part(&center.re), im: part(&center.im), radius, rounded, rounded_radius }
    }

    pub(crate) fn estimated(z: &BigComplex) -> Self {
        let step = Step::at_most(if z.is_zero() {
            Magnitude::ONE
        } else {
            z.abs_up().ldexp(-ESTIMATE_BITS)
        });
        let (re, im) = (step.round(&z.re), step.round(&z.im));
        Self { re, im, radius: None, rounded: z.to_complex64(), rounded_radius: None }
    }

    /// The real part of the centre, such as `-0.25` or `1.5e-30`.
    pub fn re(&self) -> &str {
        &self.re
    }

    /// The imaginary part of the centre.
    pub fn im(&self) -> &str {
        &self.im
    }

    /// The proved radius around the centre as it is printed; `None` for an estimate.
    pub fn radius(&self) -> Option<&str> {
        self.radius.as_deref()
    }

    /// The real and imaginary part as doubles, which are zero or infinite beyond their range.
    pub fn to_f64(&self) -> (f64, f64) {
        (self.rounded.re, self.rounded.im)
    }

    /// A radius around [`Self::to_f64`] that is proved to hold the root; `None` for an estimate.
    pub fn radius_f64(&self) -> Option<f64> {
        self.rounded_radius
    }
}

/// The step `10^exponent`, to whose multiples numbers are rounded.
struct Step {
    exponent: i64,
    /// `10^|exponent|`.
    power: Dyadic,
}

impl Step {
    fn new(exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let fives = match 5u128.checked_pow(size as u32) {
            Some(small) => UBig::from(small),
            None => UBig::from(5u8).pow(size as usize),
        };
        Self { exponent, power: Dyadic::new(fives.into(), size as i64) }
    }

    /// A step that is at most `size`, and not much less than a tenth of it.
    fn at_most(size: Magnitude) -> Self {
        /// Far more than the error of the logarithm, for any exponent that fits in memory.
        const LOGARITHM_SLACK: f64 = 1e-3;
        Self::new((size.log2() * std::f64::consts::LOG10_2 - LOGARITHM_SLACK).floor() as i64)
    }

    /// An upper bound for `size` over the step.
    fn count_in(&self, size: Magnitude) -> Magnitude {
        if self.exponent <= 0 { size * self.power.abs_up() } else { size / self.power.abs_down() }
    }

    /// The multiple of the step that is nearest to `x`.
    fn round(&self, x: &Dyadic) -> String {
        if x.is_zero() {
            return "0".into();
        }
        let ((mantissa, exponent), (fives, twos)) = (x.parts(), self.power.parts());
        let shifted = |n: IBig, by: i64| {
            if by >= 0 { n.unsigned_abs() << by as usize } else { n.unsigned_abs() >> -by as usize }
        };
        // Twice the number of steps, rounded down.
        let halves = if self.exponent <= 0 {
            shifted(mantissa * fives, exponent + twos + 1)
        } else {
            shifted(mantissa.clone(), exponent - twos + 1) / fives.unsigned_abs()
        };
        let steps = (halves + 1u8) >> 1;
        let digits =
            u128::try_from(&steps).map_or_else(|_| steps.to_string(), |small| small.to_string());
        let mut text = decimal(&digits, self.exponent);
        if x.is_negative() && text != "0" {
            text.insert(0, '-');
        }
        text
    }
}

/// `digits * 10^exponent` without an exponent if that stays short, and without trailing zeros.
fn decimal(digits: &str, exponent: i64) -> String {
    let (significant, point) = (digits.trim_end_matches('0'), digits.len() as i64 + exponent);
    match point {
        _ if significant.is_empty() => "0".into(),
        -4..=0 => ["0.", &"0000"[..-point as usize], significant].concat(),
        1..=21 => match significant.split_at_checked(point as usize) {
            Some((whole, fraction)) if !fraction.is_empty() => [whole, ".", fraction].concat(),
            _ => format!("{significant:0<width$}", width = point as usize),
        },
        _ => scientific(digits, exponent),
    }
}

/// `digits * 10^exponent`, which is not zero, as `d.ddde-n`.
fn scientific(digits: &str, exponent: i64) -> String {
    let (first, rest) = digits.trim_end_matches('0').split_at(1);
    let exponent = (digits.len() as i64 - 1 + exponent).to_string();
    [first, if rest.is_empty() { "" } else { "." }, rest, "e", &exponent].concat()
}

#[cfg(test)]
mod tests {
    use allroots_certify::Enclosure;
    use allroots_formats::read_constant;
    use allroots_number::{Exact, Random};

    use super::*;

    #[test]
    fn the_printed_disc_holds_the_proved_one_and_stays_within_its_margin() {
        let mut random = Random::new(1);
        for case in 0..3000 {
            let size = random.between(-80, 80) * [1, 30][case % 2];
            let mut part = |skew: i64| {
                let x = Exact::ratio(random.bits() as i64, random.bits() | 1);
                Dyadic::from_rational(&x.re, 150).0.ldexp(size - random.between(0, skew))
            };
            let center = BigComplex { re: part(3), im: part(140) };
            let radius = Magnitude::from_f64(random.uniform() * f64::from(case % 7 != 0));
            let disc = Ball { center, radius: radius.ldexp(size - random.between(-3, 130)) };

            let printed = Coordinate::proved(&disc);
            let read = |text: &str| read_constant(text).unwrap().re;
            let center = Exact { re: read(printed.re()), im: read(printed.im()) };
            let moved = (&center - &disc.center.to_exact()).norm_sqr();
            let exact = |x: Magnitude| x.to_dyadic().unwrap().to_rational();
            let (inner, outer) =
                (exact(disc.radius), exact(disc.radius.ldexp(Enclosure::MARGIN_BITS)));
            let radius = read(printed.radius().unwrap());
            assert!(inner <= radius && moved <= (&radius - inner).sqr(), "{printed:?}");
            assert!(radius <= outer && moved <= (outer - radius).sqr(), "{printed:?}");
        }
    }

    #[test]
    fn decimals_are_short() {
        let texts = [("1200", -3), ("5", -5), ("5", -6), ("12", 2), ("100", 20), ("000", 0)];
        let texts = texts.map(|(digits, exponent)| decimal(digits, exponent));
        assert_eq!(texts, ["1.2", "0.00005", "5e-6", "1200", "1e22", "0"]);
    }
}
