//! Halves the box, level by level, until no cell is in doubt.

use std::time::Instant;

use allroots_control::Control;
use rayon::prelude::*;

use crate::cell::{Cell, Finding, SAME_ZERO};
use crate::merge::{Zero, clusters, distinct};
use crate::{Failure, Function, Problem};

/// The smallest cells are about `1e-7` of the box. Doubles place a double zero little better.
const MOST_LEVELS: usize = 24;
/// More cells than this on one level mean a curve of zeros, or functions that are not smooth.
const MOST_CELLS: usize = 50_000;
/// One of the smallest cells holds a zero if the functions are below this share of their size on
/// the box. At a pole or a jump they are not.
const VANISHING: f64 = 1e-3;

/// The common zeros of as many functions as the box has sides, in lexicographic order. The sides
/// must be finite and not empty, and from one to [`MOST_UNKNOWNS`](crate::MOST_UNKNOWNS).
pub fn real_zeros(
    functions: &[Function],
    sides: &[(f64, f64)],
    seed: u64,
    control: &Control,
) -> Result<Vec<Vec<f64>>, Failure> {
    let (start, problem) = (Instant::now(), Problem { functions, sides, seed });
    let mut quiet = control.clone();
    quiet.observer = None;
    let (mut cells, mut zeros, mut smallest) = (vec![Cell::whole(sides)], Vec::new(), Vec::new());
    let (mut scales, mut examined) = (None, 0);
    for level in 0..=MOST_LEVELS {
        if cells.len() > MOST_CELLS {
            return Err(Failure::Unresolved(cells[cells.len() / 2].center()));
        }
        let findings: Vec<_> =
            cells.par_iter_mut().map(|cell| cell.examine(&problem, &quiet)).collect();
        examined += cells.len() as u64;
        control.progress("cells", examined, 0);
        for (cell, finding) in std::mem::take(&mut cells).into_iter().zip(findings) {
            match finding? {
                Finding::Zeros(points) => {
                    let reach =
                        Vec::from_iter((0..sides.len()).map(|j| SAME_ZERO * cell.radius(j)));
                    zeros.extend(
                        points.into_iter().map(|point| Zero { point, reach: reach.clone() }),
                    );
                }
                Finding::Doubt(sizes) => {
                    let scales = scales.get_or_insert_with(|| sizes.clone());
                    if level < MOST_LEVELS {
                        cells.extend(cell.halves());
                    } else if sizes
                        .iter()
                        .zip(scales)
                        .all(|(size, scale)| *size <= VANISHING * *scale)
                    {
                        smallest.push(cell);
                    }
                }
            }
        }
    }
    zeros.extend(clusters(smallest));
    let zeros = distinct(zeros);
    control.stage("zeros", start, || format!("{} from {examined} cells", zeros.len()));
    Ok(zeros)
}
