//! Eigendecompositions, judged by their residuals.

use allroots_control::Control;
use allroots_linalg::{Matrix, eigen};
use allroots_number::{Complex64, DoubleDouble, Random, Real, Scalar};

fn check<T: Scalar>(n: usize) {
    let mut random = Random::new(1);
    let a = Matrix::from_fn(n, n, |_, _| T::from_complex64(random.unit_complex()));
    let found = eigen(a.clone(), &Control::default()).unwrap().unwrap();
    let image = &a.map(|x| x.to_complex()) * &found.vectors;
    let error =
        Matrix::from_fn(n, n, |i, j| image[(i, j)] - found.vectors[(i, j)] * found.values[j]);
    assert!(error.max_size() < 500.0 * T::Real::EPSILON * found.vectors.max_size());
}

#[test]
fn random_matrices_have_small_residuals() {
    check::<f64>(20);
    check::<Complex64>(20);
    check::<DoubleDouble>(20);
}
