//! Quotient algebras, and root estimates from their multiplication matrices.

mod algebra;
mod spectrum;

pub use algebra::Quotient;
pub use spectrum::{Hints, estimates};
