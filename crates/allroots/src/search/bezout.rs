//! Drives the Bezout matrix method.

use allroots_bezout::{Bezout, Eigenvalues};
use allroots_control::Stop;
use allroots_normal_form::{NormalForm, Precision};
use allroots_quotient::Hints;

use super::normal_form::PRECISIONS;
use super::unproved::merge_clusters;
use super::{COUNT_BUDGET, Search};
use crate::Method;

/// Without a count, an eigenvalue that is not proved may be a mere point of a curve, so a higher
/// precision is tried only if it takes no more than this: about ten seconds.
const PRECISION_BUDGET: f64 = 2e11;

impl Search<'_> {
    pub(super) fn by_bezout(&mut self) -> Result<(), Stop> {
        let (system, seed, control) = (self.system, self.options.seed, self.control);
        let Some(bezout) = self.optional(Bezout::new(system, &[], seed, control))? else {
            return Ok(());
        };
        self.count_within(COUNT_BUDGET)?;
        if self.is_done() {
            return Ok(());
        }
        let learnt = NormalForm::bezout(system, bezout, self.counted(), seed, control);
        match self.optional(learnt)? {
            // Exact algebra takes every eigenvalue for an isolated root, which only a count shows.
            Some((form, _)) if self.counted().is_some() => {
                self.climb(&form, &PRECISIONS, Method::Bezout)
            }
            Some((form, eigenvalues)) => self.sift_eigenvalues(&form, eigenvalues),
            None => Ok(()),
        }
    }

    /// The isolated roots among eigenvalues that may lie on curves.
    fn sift_eigenvalues(
        &mut self,
        form: &NormalForm,
        eigenvalues: Eigenvalues,
    ) -> Result<(), Stop> {
        let raw = self.options.raw;
        let hints = Hints { distinct: Some(eigenvalues.distinct), simple: false, accurate: raw };
        let mut before = 0;
        for precision in PRECISIONS {
            let found = self.roots.multiplicity();
            // Once more digits bring no more roots, the simple eigenvalues left are taken to be on curves.
            let is_settled = raw || found >= eigenvalues.simple || found > 0 && found == before;
            before = found;
            if precision != Precision::Double
                && (is_settled || form.cost(precision) > PRECISION_BUDGET)
            {
                break;
            }
            let random = self.fork();
            let Some(estimates) =
                self.optional(form.estimates(precision, hints, random, self.control))?
            else {
                break;
            };
            self.effort += form.cost(precision);
            self.method_finished = true;
            self.unproved = if raw {
                estimates
            } else {
                let (singles, clusters): (Vec<_>, _) =
                    estimates.into_iter().partition(|estimate| estimate.multiplicity == 1);
                merge_clusters([self.absorb(singles, Method::Bezout)?, clusters].concat())
            };
        }
        self.keep_isolated_estimates(Method::Bezout)
    }
}
