//! Bounds on the input, far above real use, that keep reading quick and its memory small.

use crate::diagnostic::{Diagnostic, Result};

/// The size of the largest input. A caller need read no more than one byte beyond it.
pub const MAX_INPUT_BYTES: usize = 64 << 20;

pub(crate) fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_INPUT_BYTES {
        return Ok(());
    }
    Err(Diagnostic::new(format!("the input is larger than {} MiB", MAX_INPUT_BYTES >> 20))
        .with_help("check that this is the right file"))
}
