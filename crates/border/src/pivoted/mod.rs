//! The method over any field, with a free choice of leaders among the monomials of highest degree.
//!
//! At each degree the basis spans the polynomials up to that degree, modulo all that follows from
//! the equations without passing it. That space does not depend on the leaders. So a run modulo a
//! prime gives the size of every layer after every elimination, and a floating run has only to
//! choose well-conditioned leaders.

mod algebra;
mod basis;
mod field;
mod floating;
mod growth;
mod modular;

pub use floating::floating_quotient;
pub use modular::Plan;
