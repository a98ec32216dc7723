//! Quotient algebras, and root estimates from their multiplication matrices.

mod algebra;

pub use algebra::Quotient;
