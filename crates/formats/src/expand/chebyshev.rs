//! Chebyshev polynomials of the first kind.

use allroots_number::Exact;
use allroots_poly::Monomial;

use super::{Expander, Terms, constant};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::MAX_DEGREE;

impl Expander<'_> {
    /// `T(degree, argument)`, by `T(k + 1, x) = 2 x T(k, x) - T(k - 1, x)`.
    #[inline(never)]
    pub(super) fn chebyshev(&mut self, degree: Terms, argument: Terms, at: usize) -> Result<Terms> {
        let degree = constant(&degree)
            .filter(|value| value.is_real() && value.re.denominator().is_one())
            .and_then(|value| u32::try_from(value.re.numerator()).ok())
            .filter(|&degree| degree <= MAX_DEGREE);
        let Some(degree) = degree.map(|degree| degree as usize) else {
            let message = format!("in `T(n, x)`, n must be a whole number from 0 to {MAX_DEGREE}");
            return Err(Diagnostic::at(at, message).with_help("write the degree first: `T(3, x)`"));
        };
        let one = Monomial::one(self.unknowns);
        let twice = self.multiply(&argument, &[(one.clone(), 2.into())], at)?;
        let known = self.chebyshev.remove(&argument);
        let mut family = known.unwrap_or_else(|| vec![vec![(one, Exact::ONE)], argument.clone()]);
        for k in family.len()..=degree {
            self.budget.spend(self.term_work() * (1 + family[k - 2].len() as u64), at)?;
            let mut terms = self.multiply(&twice, &family[k - 1], at)?;
            terms.extend(family[k - 2].iter().map(|(monomial, c)| (monomial.clone(), -c)));
            family.push(self.collect(terms, at)?);
        }
        let terms = family[degree].clone();
        self.chebyshev.insert(argument, family);
        self.pay_for_copy(&terms, at).map(|()| terms)
    }
}
