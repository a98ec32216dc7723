//! Readers for polynomial systems and lists of roots.

mod decode;
mod diagnostic;
mod limits;
mod read;

pub use decode::decode;
pub use diagnostic::Diagnostic;
pub use limits::MAX_INPUT_BYTES;
pub use read::{Format, Input, ReadOptions, read_constant, read_equations, read_system};
