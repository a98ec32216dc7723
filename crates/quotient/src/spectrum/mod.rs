//! From multiplication matrices to estimates of the roots.

use std::time::Instant;

use allroots_control::{Control, Stop};
use allroots_linalg::{Balance, Matrix, add_scaled, eigen};
use allroots_number::{Complex, Random, Scalar, Zero};
use allroots_poly::Estimate;

use crate::Quotient;

/// What the caller knows or wants.
#[derive(Default, Clone, Copy, Debug)]
pub struct Hints {
    /// The exact number of distinct roots, if known.
    pub distinct: Option<usize>,
    /// Treat every eigenvalue as simple: the fastest path.
    pub simple: bool,
    /// No Newton step will follow: spend more for the smallest residuals.
    pub accurate: bool,
}

/// The roots of an algebra. The multiplicities add up to its degree unless something is not finite.
pub fn estimates<T: Scalar>(
    quotient: &Quotient<T>,
    _hints: Hints,
    mut random: Random,
    control: &Control,
) -> Result<Vec<Estimate>, Stop> {
    let (start, degree) = (Instant::now(), quotient.degree());
    let mut combination = Matrix::zeros(degree, degree);
    for matrix in &quotient.matrices {
        add_scaled(combination.data_mut(), T::from_f64(random.normal()), matrix.data());
    }
    let mut combination = combination.transpose();
    let balance = Balance::new(&combination, control)?;
    balance.apply(&mut combination);
    let Some(eigen) = eigen(combination, control)? else { return Ok(Vec::new()) };
    control.stage("eigenproblem", start, || format!("order {degree}"));
    let start = Instant::now();
    let root = |j| {
        let vector = eigen.vectors.col(j);
        let k = (0..degree).max_by(|&a, &b| vector[a].size().total_cmp(&vector[b].size()))?;
        let values: Vec<_> =
            vector.iter().zip(balance.scales()).map(|(x, &d)| x.times(d)).collect();
        let coordinate = |matrix: &Matrix<T>| {
            let terms = matrix.col(k).iter().zip(&values);
            terms.fold(Complex::<T::Real>::zero(), |sum, (a, &b)| sum + a.to_complex() * b)
                * values[k].recip()
        };
        Estimate::new(&quotient.matrices.iter().map(coordinate).collect::<Vec<_>>(), 1)
    };
    let roots: Vec<_> = (0..degree).filter_map(root).collect();
    control.stage("coordinates", start, || format!("{} roots", roots.len()));
    Ok(roots)
}
