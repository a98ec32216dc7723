//! The simple isolated roots beside curves and surfaces, by exact algebra.
//!
//! Let `g` be a square system of random combinations of the equations `f`, with Jacobian `J`. The
//! roots of `f` and `1 - z det J` are finitely many: they are the roots of `f` at which `J` is
//! regular, and those are simple and isolated. Counting them shows whether a method lost one, and
//! proving them is the only way to prove a root of an overdetermined system that has a curve too.

use std::time::Instant;

use allroots_certify::{Accuracy, Enclosure, Patience, Prover};
use allroots_control::{Control, Stop};
use allroots_exact::{Wanted, prove_roots};
use allroots_normal_form::NormalForm;
use allroots_number::{Ball, Exact};
use allroots_poly::{Estimate, Polynomial, System};
use allroots_track::squared;

use super::unproved::nearest;
use super::{COUNT_BUDGET, Search};
use crate::Method;

/// What the count gets beyond the effort so far, when it only checks that no root was lost.
const CHECK_BUDGET: f64 = 3e8;
/// The determinant is expanded over all subsets of the columns.
const MOST_UNKNOWNS: usize = 16;
/// The cost of one exact product of terms, in the units of a budget.
const TERM_COST: usize = 4000;

impl Search<'_> {
    /// Adds the simple isolated roots of a system with curves. Border bases may add any; for another
    /// method this is only a proof, of the roots that are near its estimates.
    pub(super) fn add_regular_roots(&mut self, method: Method) -> Result<(), Stop> {
        let finds = method == Method::Border;
        let is_needed = self.options.method == Method::Border
            || !self.system.is_square() && !self.unproved.is_empty();
        if !self.has_curves() || self.options.raw || self.reaches_bound() || !(is_needed || finds) {
            return Ok(());
        }
        let start = Instant::now();
        let budget = self.effort + if is_needed { COUNT_BUDGET } else { CHECK_BUDGET };
        let Some(roots) = self.regular_roots(budget).or_else(|stop| self.optional(Err(stop)))?
        else {
            return Ok(());
        };
        self.control
            .stage("simple part", start, || format!("{} roots from exact algebra", roots.len()));
        let reached: Vec<_> =
            self.unproved.iter().filter_map(|estimate| nearest(&roots, &estimate.point)).collect();
        for (index, root) in roots.into_iter().enumerate() {
            if finds || reached.contains(&index) {
                self.add_root(root, Some(method));
            }
        }
        Ok(())
    }

    /// Their enclosures, each of which holds no other root; none if all are known already.
    fn regular_roots(&mut self, budget: f64) -> Result<Option<Vec<Enclosure>>, Stop> {
        let (n, seed) = (self.system.variables(), self.options.seed);
        if n > MOST_UNKNOWNS {
            return Ok(None);
        }
        let (square, mut control) =
            (squared(self.system, &mut self.fork()), self.control.with_budget(budget as u64));
        control.observer = None;
        let extended = with_inverse_of(&jacobian_determinant(&square, &control)?, self.system);
        let Some(count) = allroots_border::count(&extended, seed, false, &control)?.roots else {
            return Ok(None);
        };
        if count <= self.roots.multiplicity() {
            return Ok(Some(Vec::new()));
        }
        // A root is known to be missing now, which is worth more work.
        let control = control.with_budget(COUNT_BUDGET as u64);
        let border = NormalForm::border(&extended, count, seed, &control)?;
        let finer = Accuracy {
            bits: 4 * self.accuracy.bits + 256,
            exponents: [&self.accuracy.exponents[..], &[0]].concat(),
        };
        let exact = prove_roots(
            &extended,
            &|field| border.modular(field, &control),
            Wanted::All,
            &finer,
            seed,
            &control,
        )?;

        // The Krawczyk test on `g` gives a disc that holds no other root, and decides if it is real.
        // It speaks of the same root if its margin covers the far smaller exact enclosure.
        let rounded = |disc: &Ball| disc.add(&Ball::ZERO, 2 * self.accuracy.bits).center;
        let estimate = |root: &Enclosure| Estimate {
            point: root.coordinates[..n].iter().map(rounded).collect(),
            multiplicity: 1,
        };
        let estimates: Vec<_> = exact.iter().map(estimate).collect();
        let (isolating, stop) =
            Prover::new(&square).prove(&estimates, &self.accuracy, Patience::Great, &control);
        let covers = |wide: &Enclosure, root: &Enclosure| {
            wide.with_margin().coordinates.iter().zip(&root.coordinates).all(|(a, b)| a.contains(b))
        };
        let same = isolating
            .into_iter()
            .zip(&exact)
            .filter_map(|(wide, root)| wide.filter(|wide| covers(wide, root)));
        stop.map_or(Ok(Some(same.collect())), Err)
    }
}

/// The determinant of the Jacobian of a square system, by Laplace's expansion along each row in turn.
fn jacobian_determinant(system: &System, control: &Control) -> Result<Polynomial, Stop> {
    let n = system.variables();
    let rows = system.equations().iter().map(|f| (0..n).map(|j| f.derivative(j)).collect());
    let rows: Vec<Vec<Polynomial>> = rows.collect();
    // For each set of columns, their minor in as many leading rows.
    let mut minors = vec![Polynomial::constant(n, Exact::ONE)];
    for columns in 1usize..1 << n {
        let row = &rows[columns.count_ones() as usize - 1];
        let mut minor = Polynomial::constant(n, Exact::ZERO);
        for j in (0..n).filter(|j| columns >> j & 1 == 1) {
            let rest = &minors[columns ^ 1 << j];
            control.spend((TERM_COST * row[j].terms().len() * rest.terms().len()) as u64)?;
            minor = &(&row[j] * rest) - &minor;
        }
        minors.push(minor);
    }
    Ok(minors.swap_remove((1 << n) - 1))
}

/// The system with one more unknown, which is the reciprocal of `factor`.
fn with_inverse_of(factor: &Polynomial, system: &System) -> System {
    let n = system.variables();
    let widen = |f: &Polynomial, power: u32| {
        let widened = |e: &[u32]| allroots_poly::Monomial::new([e, &[power]].concat());
        Polynomial::new(n + 1, f.terms().iter().map(|(m, c)| (widened(m.exponents()), c.clone())))
    };
    let inverse = &widen(factor, 1) - &Polynomial::constant(n + 1, Exact::ONE);
    System::new(n + 1, system.equations().iter().map(|f| widen(f, 0)).chain([inverse]).collect())
}
