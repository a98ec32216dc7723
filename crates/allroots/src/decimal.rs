//! Binary numbers as decimal text, rounded exactly.

use allroots_number::dashu_int::ops::UnsignedAbs;
use allroots_number::{Dyadic, IBig, Magnitude, UBig};

/// The step `10^exponent`, to whose multiples numbers are rounded.
pub(crate) struct Step {
    exponent: i64,
    /// `10^|exponent|`.
    power: Dyadic,
}

impl Step {
    pub fn new(exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let fives = match 5u128.checked_pow(size as u32) {
            Some(small) => UBig::from(small),
            None => UBig::from(5u8).pow(size as usize),
        };
        Self { exponent, power: Dyadic::new(fives.into(), size as i64) }
    }

    /// A step that is at most `size`, and not much less than a tenth of it.
    pub fn at_most(size: Magnitude) -> Self {
        /// Far more than the error of the logarithm, for any exponent that fits in memory.
        const LOGARITHM_SLACK: f64 = 1e-3;
        Self::new((size.log2() * std::f64::consts::LOG10_2 - LOGARITHM_SLACK).floor() as i64)
    }

    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// An upper bound for `size` over the step.
    pub fn count_in(&self, size: Magnitude) -> Magnitude {
        if self.exponent <= 0 { size * self.power.abs_up() } else { size / self.power.abs_down() }
    }

    /// Twice the number of steps in `|x|`, rounded down.
    fn halves(&self, x: &Dyadic) -> UBig {
        let ((mantissa, exponent), (fives, twos)) = (x.parts(), self.power.parts());
        let shifted = |n: UBig, by: i64| if by >= 0 { n << by as usize } else { n >> -by as usize };
        if self.exponent > 0 {
            return shifted(mantissa.unsigned_abs(), exponent - twos + 1) / fives.unsigned_abs();
        }
        let by = exponent + twos + 1;
        match shifted_product(mantissa, fives, -by) {
            Some(small) => small.into(),
            None => shifted((mantissa * fives).unsigned_abs(), by),
        }
    }

    /// Writes the multiple of the step that is nearest to `x`.
    pub fn push_rounded(&self, x: &Dyadic, text: &mut String) {
        let steps = if x.is_zero() { UBig::ZERO } else { (self.halves(x) + 1u8) >> 1 };
        if x.is_negative() && !steps.is_zero() {
            text.push('-');
        }
        match u128::try_from(&steps) {
            Ok(small) => push_decimal(itoa::Buffer::new().format(small), self.exponent, text),
            Err(_) => push_decimal(&steps.to_string(), self.exponent, text),
        }
    }
}

/// `|a b| / 2^shift`, rounded down, if that can be done without allocating, as it usually can.
fn shifted_product(a: &IBig, b: &IBig, shift: i64) -> Option<u128> {
    let words = |x: &IBig| {
        let x = u128::try_from(x.unsigned_abs()).ok().filter(|x| x >> 127 == 0)?;
        Some((x >> 64, x & u128::from(u64::MAX)))
    };
    let ((a_high, a_low), (b_high, b_low)) = (words(a)?, words(b)?);
    let middle = a_high * b_low + a_low * b_high;
    let (low, carry) = (a_low * b_low).overflowing_add(middle << 64);
    let high = a_high * b_high + (middle >> 64) + u128::from(carry);
    match shift {
        1..128 if high >> shift == 0 => Some(high << (128 - shift) | low >> shift),
        128..256 => Some(high >> (shift - 128)),
        _ => None,
    }
}

/// Writes `digits * 10^exponent` without an exponent if that stays short, and without trailing zeros.
fn push_decimal(digits: &str, exponent: i64, text: &mut String) {
    const ZEROS: &str = "000000000000000000000";
    let (significant, point) = (digits.trim_end_matches('0'), digits.len() as i64 + exponent);
    match point {
        _ if significant.is_empty() => text.push('0'),
        -4..=0 => text.extend(["0.", &ZEROS[..-point as usize], significant]),
        1..=21 => match significant.split_at_checked(point as usize) {
            Some((whole, fraction)) if !fraction.is_empty() => text.extend([whole, ".", fraction]),
            _ => text.extend([significant, &ZEROS[significant.len()..point as usize]]),
        },
        _ => push_scientific(digits, exponent, text),
    }
}

/// Writes `digits * 10^exponent`, which is not zero, as `d.ddde-n`.
pub(crate) fn push_scientific(digits: &str, exponent: i64, text: &mut String) {
    let ((first, rest), mut buffer) =
        (digits.trim_end_matches('0').split_at(1), itoa::Buffer::new());
    let exponent = buffer.format(digits.len() as i64 - 1 + exponent);
    text.extend([first, if rest.is_empty() { "" } else { "." }, rest, "e", exponent]);
}

#[cfg(test)]
mod tests {
    use allroots_number::Random;

    use super::*;

    #[test]
    fn decimals_are_short() {
        let cases = [("1200", -3), ("5", -5), ("5", -6), ("12", 2), ("100", 20), ("000", 0)];
        let texts = cases.map(|(digits, exponent)| {
            let mut text = String::new();
            push_decimal(digits, exponent, &mut text);
            text
        });
        assert_eq!(texts, ["1.2", "0.00005", "5e-6", "1200", "1e22", "0"]);
    }

    #[test]
    fn the_short_product_agrees_with_big_integers() {
        let (mut random, mut short) = (Random::new(1), 0);
        for _ in 0..3000 {
            let mut draw = || {
                ((IBig::from(random.bits() as i64) << 64) + random.bits())
                    >> random.below(8).pow(2) as usize
            };
            let (a, b, shift) = (draw(), draw(), random.between(0, 260));
            if let Some(product) = shifted_product(&a, &b, shift) {
                assert_eq!(UBig::from(product), (a * b).unsigned_abs() >> shift as usize);
                short += 1;
            }
        }
        assert!(short > 1000);
    }
}
