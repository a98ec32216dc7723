//! The complex Schur form.

use allroots_control::{Control, Stop};
use allroots_number::lanes::vectorize;
use allroots_number::{Complex, Real, Scalar, Zero};

use super::balance::modulus;
use crate::{Matrix, add_scaled, operation_cost};

/// `A = Q T Qᴴ` with a triangular `T` and a unitary `Q`.
pub struct Schur<R> {
    /// `T`.
    pub triangle: Matrix<Complex<R>>,
    /// `Q`.
    pub basis: Matrix<Complex<R>>,
}

/// A square root, with either sign.
fn square_root<R: Real>(z: Complex<R>) -> Complex<R> {
    let size = modulus(z);
    if size.is_zero() {
        return z;
    }
    let length = z.times(size.recip()).abs_sqr().sqrt() * size;
    let larger = (length + z.re.abs()).shifted(-1).sqrt();
    let smaller = (z.im / larger).shifted(-1);
    if z.re < R::zero() { Complex::new(smaller, larger) } else { Complex::new(larger, smaller) }
}

impl<R: Real> Schur<R> {
    /// The Schur form, unless the iteration fails.
    pub fn new(matrix: Matrix<Complex<R>>, control: &Control) -> Result<Option<Self>, Stop> {
        let n = matrix.rows();
        let mut schur = Self { triangle: matrix, basis: Matrix::identity(n) };
        for j in 0..n {
            control.spend(10 * (n * n) as u64 * operation_cost::<Complex<R>>())?;
            for i in (j + 2..n).rev() {
                schur.rotate(i - 1, schur.triangle[(i - 1, j)], schur.triangle[(i, j)], j, n);
                schur.triangle[(i, j)] = Complex::zero();
            }
        }
        let (mut end, mut sweeps) = (n, 0);
        while end > 1 {
            let h = &mut schur.triangle;
            let negligible = |&k: &usize| {
                let near = modulus(h[(k, k)]) + modulus(h[(k - 1, k - 1)]);
                modulus(h[(k, k - 1)]) <= near * R::from_double(R::EPSILON)
            };
            let start = (1..end).rev().find(negligible).unwrap_or(0);
            if start > 0 {
                h[(start, start - 1)] = Complex::zero();
            }
            if start + 1 == end {
                (end, sweeps) = (start, 0);
                continue;
            }
            sweeps += 1;
            if sweeps > 30 + 4 * R::BITS {
                return Ok(None);
            }
            control.spend(8 * (n * (end - start)) as u64 * operation_cost::<Complex<R>>())?;
            let (k, last) = (end - 2, h[(end - 1, end - 1)]);
            let (half, coupling) = ((h[(k, k)] - last).ldexp(-1), h[(k, k + 1)] * h[(k + 1, k)]);
            let root = square_root(half * half + coupling);
            let far =
                if modulus(half + root) > modulus(half - root) { half + root } else { half - root };
            let shift = if sweeps % 10 == 0 || far.is_zero() {
                last + h[(k + 1, k)].times(R::from_double(0.75))
            } else {
                last - coupling * far.recip()
            };
            let (x, y) = (h[(start, start)] - shift, h[(start + 1, start)]);
            schur.rotate(start, x, y, start, end.min(start + 3));
            for k in start + 1..end - 1 {
                let (x, y) = (schur.triangle[(k, k - 1)], schur.triangle[(k + 1, k - 1)]);
                schur.rotate(k, x, y, k - 1, end.min(k + 3));
                schur.triangle[(k + 1, k - 1)] = Complex::zero();
            }
        }
        Ok(Some(schur))
    }

    /// The similarity in the plane of `k` and `k + 1` that turns `(x, y)` onto the first axis.
    fn rotate(&mut self, k: usize, x: Complex<R>, y: Complex<R>, first_col: usize, rows: usize) {
        if y.is_zero() {
            return;
        }
        let scale = (modulus(x) + modulus(y)).recip();
        let (x, y) = (x.times(scale), y.times(scale));
        let scale = (x.abs_sqr() + y.abs_sqr()).sqrt().recip();
        let (c, s, n) = (x.times(scale), y.times(scale), self.basis.rows());
        vectorize(
            #[inline(always)]
            || {
                for j in first_col..n {
                    let pair = &mut self.triangle.col_mut(j)[k..k + 2];
                    let (a, b) = (pair[0], pair[1]);
                    (pair[0], pair[1]) = (c.conjugate() * a + s.conjugate() * b, c * b - s * a);
                }
                for (matrix, rows) in [(&mut self.triangle, rows), (&mut self.basis, n)] {
                    let [left, right] = matrix.two_cols_mut(k, k + 1);
                    for (a, b) in left[..rows].iter_mut().zip(right) {
                        (*a, *b) = (*a * c + *b * s, *b * c.conjugate() - *a * s.conjugate());
                    }
                }
            },
        );
    }

    /// The right eigenvectors.
    pub fn vectors(&self) -> Matrix<Complex<R>> {
        let (t, n) = (&self.triangle, self.triangle.rows());
        let mut vectors = Matrix::<Complex<R>>::identity(n);
        for j in 0..n {
            let x = vectors.col_mut(j);
            let epsilon = R::from_double(R::EPSILON);
            let least = (modulus(t[(j, j)]) + epsilon) * epsilon;
            for k in (0..=j).rev() {
                if k < j {
                    let gap = t[(j, j)] - t[(k, k)];
                    x[k] *=
                        if modulus(gap) < least { Complex::from_real(least) } else { gap }.recip();
                }
                if x[k].size() > 1e50 {
                    let scale = modulus(x[k]).recip();
                    x.iter_mut().for_each(|x| *x = x.times(scale));
                }
                let factor = x[k];
                add_scaled(&mut x[..k], factor, &t.col(k)[..k]);
            }
        }
        &self.basis * &vectors
    }
}
