//! What the proved roots, the bounds and the count together establish.

use std::time::Instant;

use allroots_certify::has_at_most_roots;
use allroots_control::Stop;
use allroots_polytope::affine_subdivision;

use super::{COUNT_BUDGET, Findings, Search};
use crate::solution::Conclusion;
use crate::{Completeness, Method};

pub(super) const BEZOUT: &str = "Bezout bound";

/// Work that only sharpens a complete answer gets this many operations, about half a millisecond,
/// and this share of the effort so far.
const POLISH: (f64, f64) = (5e6, 0.05);
/// Exact elimination gets this many times as much, since for many systems it alone can prove the count.
const ELIMINATION_FACTOR: f64 = 4.0;

impl Search<'_> {
    /// Draws the conclusion of a search that ended with `outcome`.
    pub fn finish(mut self, outcome: Result<(), Stop>) -> Findings {
        let mut eliminated = false;
        let stop = outcome.and_then(|()| self.gather_evidence(&mut eliminated)).err();
        if self.counted().is_some_and(|roots| roots < self.roots.multiplicity()) {
            self.warnings.push(
                "the count modulo primes is less than the roots that are proved, and is ignored"
                    .into(),
            );
            self.count = None;
        }
        let conclusion = self.conclude(stop, eliminated);
        if !self.trust_estimates || conclusion.completeness.holds() {
            self.unproved.clear();
        }
        let Self { roots, unproved: estimates, methods, warnings, .. } = self;
        Findings { roots, estimates, conclusion, methods, warnings }
    }

    /// Looks for the dimension, and for a proof of a count, as far as that is cheap.
    fn gather_evidence(&mut self, eliminated: &mut bool) -> Result<(), Stop> {
        if self.problem.is_contradictory() || self.reaches_bezout_bound() {
            return Ok(());
        }
        if let Some(&method) =
            self.methods.last().or([self.options.method].first()).filter(|&&m| m != Method::Auto)
        {
            self.keep_isolated_estimates(method)?;
        }
        let (found, budget) = (self.roots.multiplicity(), POLISH.0 + POLISH.1 * self.effort);
        // Without a root, the dimension is the whole answer.
        let is_empty = found == 0
            && self.unproved.is_empty()
            && (self.refusal.is_none() || self.method_finished);
        self.count_within(if is_empty { COUNT_BUDGET } else { budget })?;
        if self.counted() != Some(found) || self.reaches_bound() && found > 0 {
            return Ok(());
        }
        let start = Instant::now();
        let allowance = |factor: f64| self.control.with_budget((factor * budget) as u64);
        let (for_cells, for_elimination) = (allowance(1.0), allowance(ELIMINATION_FACTOR));
        if self.system.is_square() && found > 0 {
            let random = self.fork();
            if let Some(cells) =
                self.optional(affine_subdivision(self.system, random, &for_cells))?
            {
                self.offer_bound(cells.volume.into(), "mixed volume");
            }
        }
        if !self.reaches_bound() || found == 0 {
            *eliminated = self.optional(has_at_most_roots(self.system, found, &for_elimination))?
                == Some(true);
        }
        let proved = *eliminated || self.reaches_bound();
        self.control.stage("bounds", start, || {
            format!("the count is {}proved", if proved { "" } else { "not " })
        });
        Ok(())
    }

    /// By the refined Bezout theorem, the degrees of all components add up to at most this bound.
    /// So reaching it, unlike the others, leaves no room for a curve.
    fn reaches_bezout_bound(&self) -> bool {
        self.reaches_bound() && self.bound.as_ref().is_some_and(|bound| bound.name == BEZOUT)
    }

    fn conclude(&self, stop: Option<Stop>, eliminated: bool) -> Conclusion {
        let found = self.roots.multiplicity();
        let enclosed = match found {
            1 => "1 enclosed root".into(),
            _ if found == self.roots.enclosures().len() => format!("{found} enclosed roots"),
            _ => format!("{found} enclosed roots, with multiplicity,"),
        };
        let verb = |stem: &str| if found == 1 { format!("{stem}es") } else { stem.into() };
        let counted = self.count.as_ref().map(|count| {
            (
                count.dimension,
                format!("a count modulo the primes {} and {}", count.primes[0], count.primes[1]),
            )
        });
        let dimension = counted.as_ref().map(|&(dimension, _)| dimension);
        let with_dimension = |evidence: String| match &counted {
            Some((_, count)) => format!("{evidence}; the dimension rests on {count}"),
            None => evidence,
        };
        let proved = |dimension, evidence| Conclusion {
            dimension,
            completeness: Completeness::Proved,
            evidence,
            expected: Some(found),
        };

        if self.problem.is_contradictory() {
            return proved(Some(-1), "an equation says that a constant is zero".into());
        } else if eliminated && found == 0 {
            return proved(Some(-1), "exact elimination gives 1 = 0".into());
        } else if eliminated {
            return proved(
                Some(0),
                format!("{enclosed} {} the bound from exact elimination", verb("reach")),
            );
        } else if self.problem.is_underdetermined() {
            return proved(dimension, with_dimension("there are too few independent equations, or an unknown is in none, so no root is isolated".into()));
        } else if let Some(bound) = self.bound.as_ref().filter(|_| self.reaches_bound()) {
            let evidence = format!("{enclosed} {} the {}", verb("reach"), bound.name);
            return if self.reaches_bezout_bound() {
                proved(Some(0), evidence)
            } else {
                proved(dimension, with_dimension(evidence))
            };
        }

        let expected = self.counted();
        let cut_short = stop.or_else(|| {
            self.refusal.clone().filter(|_| expected.is_some() || !self.method_finished)
        });
        let (completeness, evidence) = match (expected, &counted, cut_short) {
            (Some(roots), Some((_, count)), _) if roots == found => {
                (Completeness::Probable, format!("{enclosed} {} {count}", verb("match")))
            }
            (_, _, Some(stop)) => (Completeness::Incomplete, with_dimension(stop.to_string())),
            (Some(roots), Some((_, count)), _) => {
                let estimated: usize =
                    self.unproved.iter().map(|estimate| estimate.multiplicity).sum();
                let is_short = !self.trust_estimates || found + estimated < roots;
                let completeness =
                    if is_short { Completeness::Incomplete } else { Completeness::Unknown };
                (
                    completeness,
                    format!("{count} gives {roots} roots, of which {found} are enclosed"),
                )
            }
            _ if self.options.raw => {
                (Completeness::Unknown, with_dimension("raw output is not proved".into()))
            }
            (_, Some(_), _) => (
                Completeness::Unknown,
                with_dimension(
                    "the isolated roots beside infinitely many solutions have no count".into(),
                ),
            ),
            _ => (
                Completeness::Unknown,
                "no root bound is reached, and a count would take too long".into(),
            ),
        };
        Conclusion { dimension, completeness, evidence, expected }
    }
}
