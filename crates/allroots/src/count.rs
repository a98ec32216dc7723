//! How many roots there are, without finding any.

use allroots_number::{Random, UBig};
use allroots_polytope::{affine_subdivision, best_partition, bezout_bound};

use crate::run::run;
use crate::solve::prepare;
use crate::{Error, Options, System};

/// The operations for each root bound: a few milliseconds, and this share of what the count took.
const BOUND_BUDGET: (f64, f64) = (5e7, 0.1);

/// The size of a solution set, modulo two random primes, and bounds for its isolated roots.
///
/// The bounds are proved. They are decimal strings, since they may not fit in any integer type,
/// and exist only if there are as many independent equations as unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    dimension: i64,
    roots: Option<usize>,
    distinct: Option<usize>,
    primes: [u32; 2],
    bezout: Option<String>,
    multihomogeneous: Option<String>,
    mixed_volume: Option<String>,
    warnings: Vec<String>,
}

impl Count {
    /// The dimension of the solution set: -1 if it is empty, 0 if it is finite.
    pub fn dimension(&self) -> i64 {
        self.dimension
    }

    /// The number of roots with multiplicity, if it is finite.
    pub fn roots(&self) -> Option<usize> {
        self.roots
    }

    /// The number of different roots, if it is finite. It may be `None` also if there are more than
    /// about 30,000 and some are multiple.
    pub fn distinct(&self) -> Option<usize> {
        self.distinct
    }

    /// The two primes, which agree on all of the above.
    pub fn primes(&self) -> [u32; 2] {
        self.primes
    }

    /// The product of the degrees.
    pub fn bezout_bound(&self) -> Option<&str> {
        self.bezout.as_deref()
    }

    /// The least multihomogeneous Bezout bound that a short search finds.
    pub fn multihomogeneous_bound(&self) -> Option<&str> {
        self.multihomogeneous.as_deref()
    }

    /// The mixed volume, with the origin added to the supports if a root may have a zero
    /// coordinate; `None` also if it would take much longer than the count.
    pub fn mixed_volume_bound(&self) -> Option<&str> {
        self.mixed_volume.as_deref()
    }

    /// Remarks on the input.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Counts the roots. Of the options, only the seed, the threads and the limits matter.
pub fn count(system: &System, options: &Options) -> Result<Count, Error> {
    run(options, |control| {
        let problem = prepare(system, control)?;
        let scaled = &problem.system;
        let counted =
            allroots_border::count(scaled, options.seed, true, control).map_err(Error::stopped)?;
        let allowance = || {
            control
                .with_budget((BOUND_BUDGET.0 + BOUND_BUDGET.1 * counted.operations as f64) as u64)
        };
        let bounded = scaled.is_square() && !problem.is_contradictory();
        let bound = |find: &dyn Fn() -> Option<UBig>| {
            bounded.then(find).flatten().map(|bound| bound.to_string())
        };
        let volume = || {
            Some(
                affine_subdivision(scaled, Random::new(options.seed), &allowance())
                    .ok()?
                    .volume
                    .into(),
            )
        };
        Ok(Count {
            dimension: counted.dimension,
            roots: counted.roots,
            distinct: counted.distinct,
            primes: counted.primes,
            bezout: bound(&|| Some(bezout_bound(scaled))),
            multihomogeneous: bound(&|| Some(best_partition(scaled, &allowance()).bound)),
            mixed_volume: bound(&volume),
            warnings: system.0.warnings.clone(),
        })
    })
}
