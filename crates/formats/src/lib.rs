//! Readers for polynomial systems and lists of roots.
