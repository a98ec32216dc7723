//! Roots that share one local structure, described over the ring `K = Q(i)[T]/q`.

use allroots_number::IBig;
use allroots_number::dashu_int::ops::Gcd;
use allroots_poly::Monomial;

use crate::decompose::Shape;
use crate::integer_poly::IntegerPoly;
use crate::reconstruct::Fractions;

/// A claim that each root `z` of `modulus` gives a root `center(z) / denominator(z)` of a system.
pub struct Family {
    /// The polynomial `q`.
    pub modulus: IntegerPoly,
    /// The denominator of the centre and of the table.
    pub denominator: IntegerPoly,
    /// A numerator for each coordinate.
    pub center: Vec<IntegerPoly>,
    /// Monomials in `y = x - center`, in increasing order.
    pub basis: Vec<Monomial>,
    /// For each monomial of the border in turn, the numerators of its coordinates in the basis.
    pub table: Vec<IntegerPoly>,
}

/// The real parts and the imaginary parts, of which real input has none.
fn parts(group: &Fractions, real: bool) -> (&[IBig], &[IBig]) {
    group.numerators.split_at(group.numerators.len() / if real { 1 } else { 2 })
}

/// Cuts the parts into polynomials of `terms` terms, from place `start` on.
fn polynomials((re, im): (&[IBig], &[IBig]), start: usize, terms: usize) -> Vec<IntegerPoly> {
    let at = |j: usize| IntegerPoly::new(&re[j..j + terms], im.get(j..j + terms).unwrap_or(&[]));
    (start..re.len()).step_by(terms).map(at).collect()
}

impl Family {
    /// The family with this shape and its two groups of numbers.
    pub fn new(shape: Shape, points: &Fractions, table: &Fractions, real: bool) -> Self {
        let (terms, (re, im)) = (shape.points, parts(points, real));
        let modulus = IntegerPoly::new(&re[..=terms], im.get(..=terms).unwrap_or(&[]));
        let common = (&points.denominator).gcd(&table.denominator);
        let [for_points, for_table] = [table, points].map(|x| IBig::from(&x.denominator / &common));
        let scaled =
            |list: Vec<IntegerPoly>, factor| list.iter().map(|a| a.times(factor)).collect();
        Self {
            denominator: modulus.derivative().times(&for_points),
            center: scaled(polynomials((re, im), terms + 1, terms), &for_points),
            table: scaled(polynomials(parts(table, real), 0, terms), &for_table),
            basis: shape.basis,
            modulus,
        }
    }

    /// An algebra over `Q(i)` itself, centred at the origin.
    pub fn rational(variables: usize, basis: Vec<Monomial>, table: &Fractions, real: bool) -> Self {
        Self {
            modulus: IntegerPoly::new(&[IBig::ZERO, IBig::ONE], &[]),
            denominator: IntegerPoly::constant(table.denominator.clone()),
            center: vec![IntegerPoly::default(); variables],
            table: polynomials(parts(table, real), 0, 1),
            basis,
        }
    }

    /// The number of roots that the modulus has.
    pub fn points(&self) -> usize {
        self.modulus.terms().saturating_sub(1)
    }
}
