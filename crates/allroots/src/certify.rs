//! Proofs for roots that another solver found.

use allroots_certify::residuals;
use allroots_formats::{decode, read_roots};
use allroots_number::{Ball, Exact};
use allroots_poly::Estimate;

use crate::filter::Filter;
use crate::run::run;
use crate::search::Search;
use crate::solve::prepare;
use crate::{Completeness, Error, Options, Solution, System, listing};

/// A point without a proved root nearby is called no root if its backward error, in the scaled
/// system, is above this.
const NON_ROOT_RESIDUAL: f64 = 1e-6;

/// What became of one given point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is near a proved root, which has this index in [`Solution::roots`] unless it is filtered out.
    Root(Option<usize>),
    /// It is near the same root as the earlier point with this index.
    Duplicate(usize),
    /// No proved root is near it, and it does not satisfy the equations.
    NotARoot,
    /// It nearly satisfies the equations, but no isolated root could be proved there.
    Unproved,
}

/// The roots near a list of points, and a verdict on each point.
#[derive(Clone, Debug, PartialEq)]
pub struct Certification {
    solution: Solution,
    verdicts: Vec<Verdict>,
    missing: Option<usize>,
    cut_short: bool,
}

impl Certification {
    /// The proved roots, each once, and whether they are all.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// One verdict for each point, in the order given.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// How many isolated roots, with multiplicity, no point is near, if that is established.
    pub fn missing(&self) -> Option<usize> {
        self.missing
    }

    /// Whether a limit ended the run early, so that more might have been proved or counted.
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }
}

/// Refines and proves the points in `roots`: the contents of a JSON answer, a CSV table or a
/// PHCpack solution list. No other root is looked for, so the method in the options is not used.
pub fn certify(system: &System, roots: &[u8], options: &Options) -> Result<Certification, Error> {
    let filter = Filter::new(options, system.variables())?;
    let given = decode(roots)
        .and_then(|text| read_roots(&text, system.variables()))
        .map_err(Error::input)?;
    let options = &options.clone().raw(false);
    run(options, |control| {
        let problem = prepare(system, control)?;
        let points: Vec<_> = given.iter().map(|point| estimate(point, &problem.scaling)).collect();
        let (mut search, mut reached) =
            (Search::new(&problem, options, control), vec![None; points.len()]);
        let outcome = search.prove_given(&points, &mut reached);
        let stopped = outcome.is_err();
        let findings = search.finish(outcome);
        let missing =
            findings.conclusion.expected.map(|roots| roots - findings.roots.multiplicity());
        let (solution, places) =
            listing::list(system, &problem, findings, &filter, options, control);
        // Without a count, only a limit makes a list incomplete.
        let cut_short =
            solution.completeness() == Completeness::Incomplete && (stopped || missing.is_none());

        let errors = residuals(
            &problem.system,
            &points.iter().map(|point| &point.point[..]).collect::<Vec<_>>(),
        );
        let mut first_point = vec![None; places.len()];
        let verdict = |(k, (root, error)): (usize, (Option<usize>, f64))| match root {
            Some(root) => match *first_point[root].get_or_insert(k) {
                first if first == k => Verdict::Root(places[root]),
                first => Verdict::Duplicate(first),
            },
            None if error > NON_ROOT_RESIDUAL => Verdict::NotARoot,
            None => Verdict::Unproved,
        };
        let verdicts = reached.into_iter().zip(errors).enumerate().map(verdict).collect();
        Ok(Certification { solution, verdicts, missing, cut_short })
    })
}

/// A point in scaled variables, with all the digits that were given.
fn estimate(point: &[Exact], scaling: &allroots_poly::Scaling) -> Estimate {
    let rounded: Vec<_> =
        point.iter().map(|x| Ball::from_exact(x, 32 * x.words()).center).collect();
    Estimate { point: scaling.to_scaled(&rounded), multiplicity: 1 }
}
