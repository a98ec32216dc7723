//! Proofs by exact algebra, for multiple roots and overdetermined systems.
