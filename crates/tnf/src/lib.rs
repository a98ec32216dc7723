//! The truncated normal form method.
