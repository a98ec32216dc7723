//! Eigenvalues and eigenvectors of general matrices.

mod balance;
mod schur;

use allroots_control::{Control, Stop};
use allroots_dense as dense;
use allroots_number::{Complex, Complex64, Scalar};

pub use self::balance::Balance;
use self::balance::normalize;
use self::schur::Schur;
use crate::Matrix;
use crate::product::same_type;

/// An eigendecomposition.
pub struct Eigen<R> {
    /// The eigenvalues.
    pub values: Vec<Complex<R>>,
    /// A right eigenvector for each, in the columns.
    pub vectors: Matrix<Complex<R>>,
}

/// The eigenvalues and right eigenvectors of a square matrix, which is balanced first.
///
/// `None` means that an entry is not finite or that the iteration did not converge.
pub fn eigen<T: Scalar>(
    mut matrix: Matrix<T>,
    control: &Control,
) -> Result<Option<Eigen<T::Real>>, Stop> {
    let n = matrix.rows();
    let balance = Balance::new(&matrix, control)?;
    balance.apply(&mut matrix);
    let Some(exponent) = normalize(&mut matrix) else { return Ok(None) };
    let (values, mut vectors): (Vec<Complex<T::Real>>, _);
    if let Some(data) = same_type::<T, f64>(matrix.data()) {
        let mut parts = Matrix::zeros(n, n);
        let Some(found) = dense::eigen_real(n, data, parts.data_mut(), None) else {
            return Ok(None);
        };
        vectors = Matrix::zeros(n, n);
        let mut j = 0;
        while j < n {
            let pair = found[j].im != 0.0;
            for i in 0..n {
                let z = Complex64::new(parts[(i, j)], if pair { parts[(i, j + 1)] } else { 0.0 });
                vectors[(i, j + usize::from(pair))] = Complex::from_complex64(z.conj());
                vectors[(i, j)] = Complex::from_complex64(z);
            }
            j += 1 + usize::from(pair);
        }
        values = found.into_iter().map(Complex::from_complex64).collect();
    } else if let Some(data) = same_type::<T, Complex64>(matrix.data()) {
        let mut right = Matrix::zeros(n, n);
        let Some(found) = dense::eigen_complex(n, data, right.data_mut(), None) else {
            return Ok(None);
        };
        values = found.into_iter().map(Complex::from_complex64).collect();
        vectors = right.map(|&z| Complex::from_complex64(z));
    } else {
        let Some(schur) = Schur::new(matrix.map(|x| x.to_complex()), control)? else {
            return Ok(None);
        };
        values = (0..n).map(|k| schur.triangle[(k, k)]).collect();
        vectors = schur.vectors();
    }
    for j in 0..n {
        vectors.col_mut(j).iter_mut().zip(balance.scales()).for_each(|(x, &d)| *x = x.times(d));
    }
    Ok(Some(Eigen { values: values.into_iter().map(|z| z.ldexp(exponent)).collect(), vectors }))
}
