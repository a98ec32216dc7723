//! The result that every normal-form method ends in.

use allroots_linalg::Matrix;
use allroots_poly::Monomial;

/// A finite-dimensional algebra `R/I`, over floats, exact numbers or residues (`u32`).
///
/// The basis need not contain 1, nor the divisors of its members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotient<T> {
    /// Monomials whose classes form a basis; none if there is no root.
    pub basis: Vec<Monomial>,
    /// For each variable `x`, the matrix whose column `j` holds the coordinates of `x * basis[j]`.
    pub matrices: Vec<Matrix<T>>,
    /// The coordinates of 1.
    pub one: Vec<T>,
}

impl<T> Quotient<T> {
    /// The zero algebra, of a system without roots.
    pub fn zero(variables: usize) -> Self {
        let matrices = (0..variables).map(|_| Matrix::from_vec(0, 0, Vec::new())).collect();
        Self { basis: Vec::new(), matrices, one: Vec::new() }
    }

    /// The dimension: the number of roots, counted with multiplicity.
    pub fn degree(&self) -> usize {
        self.basis.len()
    }
}
