//! Refinement and proof of simple roots.

mod enclosure;

pub use enclosure::{Accuracy, Enclosure};
