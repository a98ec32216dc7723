//! Evaluation of a polynomial in one variable on a disc.

use allroots_control::{Control, Stop};
use allroots_number::Ball;

/// A disc that holds every value on `x`. The constant term comes first.
pub fn evaluate(
    coefficients: &[Ball],
    x: &Ball,
    bits: usize,
    control: &Control,
) -> Result<Ball, Stop> {
    let cost = 40 * (bits / 64 + 12) * (x.center.bits() / 64 + 12);
    control.spend((coefficients.len() * cost) as u64)?;
    Ok(coefficients.iter().rev().fold(Ball::ZERO, |sum, a| sum.mul(x, bits).add(a, bits)))
}
