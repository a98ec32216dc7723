//! The truncated normal form method of Mourrain, Telen and Van Barel ("Truncated normal forms for
//! solving polynomial systems: generalized and efficient algorithms").
//!
//! `cokernel` builds the cokernel of the dense resultant map degree by degree, over any field of
//! `elimination`. A [`Plan`] holds the ranks, which floating point cannot decide.

mod cokernel;
mod elimination;
mod linear;
mod monomials;
mod pencil;
mod plan;
mod solver;

pub use plan::Plan;
pub use solver::Tnf;
