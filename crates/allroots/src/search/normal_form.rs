//! Drives the normal-form methods: doubles, then more precision, then exact arithmetic.

use std::sync::Arc;

use allroots_certify::RootSet;
use allroots_control::Stop;
use allroots_exact::Wanted;
use allroots_normal_form::{NormalForm, Precision, VariantPencil};
use allroots_quotient::Hints;

use super::unproved::merge_clusters;
use super::{COUNT_BUDGET, Search};
use crate::Method;

/// Beside a curve no count says whether more precision is needed, so a run in double-double is
/// added whenever it takes no more than this: about a second.
const PENCIL_BUDGET: f64 = 1e10;

impl<'a> Search<'a> {
    pub(super) fn by_tnf(&mut self) -> Result<(), Stop> {
        if !self.options.variant.admits_standard() {
            return self.by_tnf_variant();
        }
        let Some(generic) = self.optional(NormalForm::generic_tnf(self.system, self.control))?
        else {
            return Ok(());
        };
        if let Some(generic) = &generic {
            self.run_in_floats(generic, Precision::Double, Method::Tnf)?;
            if self.is_done() {
                return Ok(());
            }
        }
        self.count_within(COUNT_BUDGET)?;
        if self.has_curves() {
            return self.by_pencil();
        } else if self.is_done() {
            return Ok(());
        }
        // The count confirms the guess if it is Bezout's, and the run in doubles need not be repeated.
        let confirmed =
            generic.filter(|_| self.counted() == self.bound.as_ref().map(|bound| bound.roots));
        if let Some(generic) = confirmed.filter(|_| !self.unproved.is_empty()) {
            return self.climb(&generic, &[Precision::DoubleDouble, Precision::Big], Method::Tnf);
        }
        self.by_tnf_with_ranks()
    }

    pub(super) fn by_tnf_with_ranks(&mut self) -> Result<(), Stop> {
        let request = self.options.tnf_request(self.problem);
        match self.optional(NormalForm::tnf_variant(self.system, &request, self.control))? {
            Some(tnf) => self.climb(&tnf, &PRECISIONS, Method::Tnf),
            None => Ok(()),
        }
    }

    pub(super) fn by_border(&mut self) -> Result<(), Stop> {
        self.count_within(f64::INFINITY)?;
        if self.has_curves() {
            self.method_finished = true;
            self.warnings.push(
                "beside infinitely many solutions, border bases find only simple roots".into(),
            );
            return self.add_regular_roots(Method::Border);
        }
        match self.border()? {
            Some(border) => self.climb(&border, &PRECISIONS, Method::Border),
            None => Ok(()),
        }
    }

    /// The border basis, if the count is finite and roots are missing.
    pub(super) fn border(&mut self) -> Result<Option<Arc<NormalForm<'a>>>, Stop> {
        let Some(degree) = self.counted().filter(|_| !self.is_done()) else { return Ok(None) };
        if self.border.is_none() {
            let border = NormalForm::border(self.system, degree, self.options.seed, self.control);
            self.border = self.optional(border)?.map(Arc::new);
        }
        Ok(self.border.clone())
    }

    /// Raises the precision until no root is missing.
    ///
    /// Exact arithmetic costs little if the roots have small height, which cannot be foreseen. So
    /// before each higher precision it gets as many operations as that would take.
    pub(super) fn climb(
        &mut self,
        form: &NormalForm,
        precisions: &[Precision],
        method: Method,
    ) -> Result<(), Stop> {
        if self.options.raw {
            return self.run_in_floats(form, Precision::Double, method);
        }
        for &precision in precisions.iter().filter(|_| self.system.is_square()) {
            if precision != Precision::Double {
                self.add_multiple_roots(form, method)?;
                self.run_exactly(form, form.cost(precision), method)?;
            }
            if self.is_done() {
                return Ok(());
            }
            self.run_in_floats(form, precision, method)?;
        }
        self.run_exactly(form, f64::INFINITY, method)
    }

    pub(super) fn run_in_floats(
        &mut self,
        form: &NormalForm,
        precision: Precision,
        method: Method,
    ) -> Result<(), Stop> {
        let multiple =
            || self.roots.enclosures().iter().map(|root| root.multiplicity - 1).sum::<usize>();
        let distinct = self
            .counted()
            .filter(|_| self.multiple_roots_done)
            .map(|roots| roots.saturating_sub(multiple()));
        // The first run takes the quickest route, since most roots are simple.
        let simple =
            !self.options.raw && (precision == Precision::Double || distinct == self.counted());
        let (hints, random) = (Hints { distinct, simple, accurate: self.options.raw }, self.fork());
        let Some(estimates) =
            self.optional(form.estimates(precision, hints, random, self.control))?
        else {
            return Ok(());
        };
        self.effort += form.cost(precision);
        self.method_finished = true;
        if self.options.raw {
            self.trust_estimates = !estimates.is_empty();
            self.credit(self.trust_estimates.then_some(method));
            self.unproved = estimates;
            return Ok(());
        }
        let (singles, mut clusters): (Vec<_>, Vec<_>) =
            estimates.into_iter().partition(|estimate| estimate.multiplicity == 1);
        clusters.extend(self.absorb(singles, method)?);
        self.unproved = clusters;
        Ok(())
    }

    /// Proves the multiple roots of a square system, once.
    pub(super) fn add_multiple_roots(
        &mut self,
        form: &NormalForm,
        method: Method,
    ) -> Result<(), Stop> {
        if !self.is_done() && !std::mem::replace(&mut self.multiple_roots_done, true) {
            for root in
                self.prove_exactly(form, Wanted::Multiple, f64::INFINITY)?.unwrap_or_default()
            {
                self.add_root(root, Some(method));
            }
        }
        Ok(())
    }

    /// Runs the method modulo as many primes as give all roots exactly, within `budget`.
    pub(super) fn run_exactly(
        &mut self,
        form: &NormalForm,
        budget: f64,
        method: Method,
    ) -> Result<(), Stop> {
        if !self.is_done()
            && let Some(roots) = self.prove_exactly(form, Wanted::All, budget)?
            && roots.iter().map(|root| root.multiplicity).sum::<usize>() > self.roots.multiplicity()
        {
            // These are apart from each other, but one of them may meet the enclosure of another root.
            self.roots = RootSet::default();
            for root in roots {
                self.add_root(root, Some(method));
            }
            self.method_finished = true;
        }
        Ok(())
    }

    /// The isolated roots beside curves.
    pub(super) fn by_pencil(&mut self) -> Result<(), Stop> {
        let request = self.options.tnf_request(self.problem);
        self.unproved.clear();
        let Some(pencil) =
            self.optional(VariantPencil::new(self.system, &request, self.control))?
        else {
            return Ok(());
        };
        let finer = self.control.with_budget(PENCIL_BUDGET as u64);
        let runs = [(Precision::Double, self.control), (Precision::DoubleDouble, &finer)];
        for (precision, control) in runs.into_iter().take(if self.options.raw { 1 } else { 2 }) {
            let random = self.fork();
            if let Some(estimates) = self.optional(pencil.estimates(precision, random, control))? {
                self.method_finished = true;
                let rest =
                    if self.options.raw { estimates } else { self.absorb(estimates, Method::Tnf)? };
                self.unproved = merge_clusters(rest);
            }
        }
        self.keep_isolated_estimates(Method::Tnf)
    }
}

pub(super) const PRECISIONS: [Precision; 3] =
    [Precision::Double, Precision::DoubleDouble, Precision::Big];
