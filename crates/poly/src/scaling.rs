//! Exact rescaling of variables and equations by powers of two.

use allroots_number::BigComplex;

use crate::{Monomial, Polynomial, System};

/// The substitution `x_j = 2^e_j y_j`, and a power of two for each equation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scaling {
    /// The exponents `e_j`.
    pub variables: Vec<i64>,
    /// The exponent by which each equation is multiplied.
    pub equations: Vec<i64>,
}

/// Pulls towards no scaling the directions that the coefficients leave free.
const REGULARIZATION: f64 = 1e-6;
/// Gauss-Seidel sweeps over the least-squares problem end below this change, in binades.
const SETTLED: f64 = 1e-3;
const MOST_SWEEPS: usize = 2000;

impl Scaling {
    /// The scaling that brings the coefficients of each equation closest together.
    ///
    /// It minimises the squared logarithms of the coefficients, as in Morgan's SCLGEN, and then
    /// brings the largest coefficient of each equation near one.
    pub fn balancing(system: &System) -> Self {
        let n = system.variables();
        let (mut normal, mut right) = (vec![0.0; n * n], vec![0.0; n]);
        for equation in system.equations() {
            // The equation's own factor is eliminated by centring its terms on their mean.
            let count = equation.terms().len().max(1) as f64;
            let (mut sums, mut log_sum) = (vec![0.0; n], 0.0);
            for (monomial, coefficient) in equation.terms() {
                let log = coefficient.log2_magnitude();
                log_sum += log;
                let used = || monomial.exponents().iter().enumerate().filter(|&(_, &e)| e > 0);
                for (i, &a) in used() {
                    sums[i] += f64::from(a);
                    right[i] -= f64::from(a) * log;
                    used().for_each(|(j, &b)| normal[i * n + j] += f64::from(a) * f64::from(b));
                }
            }
            for i in (0..n).filter(|&i| sums[i] > 0.0) {
                right[i] += sums[i] * log_sum / count;
                (0..n).for_each(|j| normal[i * n + j] -= sums[i] * sums[j] / count);
            }
        }
        let mut logs = vec![0.0; n];
        for _ in 0..MOST_SWEEPS {
            let mut change = 0f64;
            for i in 0..n {
                let row: f64 = normal[i * n..][..n].iter().zip(&logs).map(|(a, x)| a * x).sum();
                let step = (right[i] - row) / (normal[i * n + i] + REGULARIZATION);
                logs[i] += step;
                change = change.max(step.abs());
            }
            if change < SETTLED {
                break;
            }
        }
        Self::with_variables(system, logs.iter().map(|log| log.round() as i64).collect())
    }

    /// The given scaling of the variables, with the largest coefficient of each equation near one.
    pub fn with_variables(system: &System, variables: Vec<i64>) -> Self {
        let mut scaling = Self { variables, equations: Vec::new() };
        let largest = |equation: &Polynomial| {
            let terms = equation.terms().iter();
            terms.map(|(m, c)| c.log2_magnitude().round() as i64 + scaling.of_monomial(m)).max()
        };
        scaling.equations = system.equations().iter().map(|f| -largest(f).unwrap_or(0)).collect();
        scaling
    }

    /// The exponent that a monomial gains.
    pub fn of_monomial(&self, monomial: &Monomial) -> i64 {
        monomial.exponents().iter().zip(&self.variables).map(|(&a, e)| i64::from(a) * e).sum()
    }

    /// The system in the scaled variables.
    pub fn apply(&self, system: &System) -> System {
        let scale = |(equation, shift): (&Polynomial, &i64)| {
            let terms = equation.terms().iter();
            let terms = terms.map(|(m, c)| (m.clone(), c.ldexp(shift + self.of_monomial(m))));
            Polynomial::new(system.variables(), terms)
        };
        let equations = system.equations().iter().zip(&self.equations).map(scale).collect();
        System::new(system.variables(), equations)
    }

    /// A point of the scaled system, in the original variables.
    pub fn to_original(&self, point: &[BigComplex]) -> Vec<BigComplex> {
        point.iter().zip(&self.variables).map(|(z, &e)| z.ldexp(e)).collect()
    }

    /// A point of the original system, in the scaled variables.
    pub fn to_scaled(&self, point: &[BigComplex]) -> Vec<BigComplex> {
        point.iter().zip(&self.variables).map(|(z, &e)| z.ldexp(-e)).collect()
    }
}
