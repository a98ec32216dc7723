//! The account of one computation's work.

use allroots_control::{Control, Stop};

/// The cost of a step of scalar bookkeeping, in vectorised multiply-adds.
pub const SCALAR: usize = 10;
/// The cost of finding a monomial in a hash table.
pub const LOOKUP: usize = 100;

/// Spends a control's budget, and remembers how much.
pub struct Meter<'a> {
    pub control: &'a Control,
    pub operations: u64,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, operations: 0 }
    }

    pub fn spend(&mut self, operations: usize) -> Result<(), Stop> {
        self.operations = self.operations.saturating_add(operations as u64);
        self.control.spend(operations as u64)
    }

    /// Fails if so many 32-bit words would pass the memory limit.
    pub fn reserve_words(&self, purpose: &'static str, words: usize) -> Result<(), Stop> {
        self.control.reserve(purpose, 4.0 * words as f64)
    }
}
