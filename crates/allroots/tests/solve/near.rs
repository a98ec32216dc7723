//! Overdetermined systems with measured coefficients.

use allroots::{Completeness, ErrorKind, Options};

use crate::support::{METHODS, solve};

/// The near-roots are these real points, to within `error`.
fn assert_near(system: &str, options: &Options, points: &[&[f64]], error: f64) {
    let solution = solve(system, options);
    assert_eq!(solution.roots().len(), points.len(), "{system}: {solution:?}");
    assert_eq!((solution.completeness(), solution.dimension()), (Completeness::Unknown, None));
    for (root, point) in solution.roots().iter().zip(points) {
        assert!(!root.is_proved() && root.is_real().is_none());
        for (z, x) in root.coordinates().iter().zip(*point) {
            assert!((z.to_f64().0 - x).abs() <= error && z.im() == "0", "{system}: {root:?}");
        }
    }
}

/// Squared distances to (1, 2) and (1, -2) from three points on a line.
const RANGES: &str = "x^2 + y^2 = 5.0001; (x - 3)^2 + y^2 = 7.9998; (x + 2)^2 + y^2 = 13.0005";

#[test]
fn near_roots_are_within_the_tolerance() {
    for method in METHODS {
        let options = Options::default().method(method);
        assert_near(RANGES, &options.clone().tolerance(1e-4), &[&[1.0, -2.0], &[1.0, 2.0]], 1e-3);
        assert_near(RANGES, &options.tolerance(1e-8), &[], 0.0);
    }
    let options = Options::default().tolerance(1e-3);
    assert_near("x*y; x + y = 1.0001; 2x - y = 2", &options, &[&[1.0, 0.0]], 1e-3);
    assert_near("1/x = 0.7071; x = sqrt(2)", &options, &[&[2f64.sqrt()]], 1e-4);
    assert_near("(x - 1)^2; (x - 1)^2*(x + 2)", &options, &[&[1.0]], 1e-6);
    // The units do not matter.
    assert_near("x = 1e-9; x = 2e-9", &options, &[], 0.0);
    assert_near("1e-20*x = 1e-11; x = 1.0001e9", &options, &[&[1e9]], 1e5);
}

#[test]
fn the_tolerance_bounds_the_worst_equation() {
    // At x = 1.01 each is off by 0.005 of its terms; the least-squares fit is off by 0.0075.
    let system = "x = 1; 2x = 2; 3x = 3; x = 1.02";
    assert_near(system, &Options::default().tolerance(0.0051), &[&[1.01]], 1e-3);
    assert_near(system, &Options::default().tolerance(0.0049), &[], 0.0);
}

#[test]
fn solve_points_to_a_tolerance_that_works() {
    let solution = solve(RANGES, &Options::default());
    assert_eq!(solution.dimension(), Some(-1));
    let flag = solution.warnings()[0].split_once("--tolerance ").unwrap().1;
    let tolerance = flag.split_once('`').unwrap().0.parse().unwrap();
    assert_eq!(solve(RANGES, &Options::default().tolerance(tolerance)).roots().len(), 2);
    for system in ["x = 0.5; x = 0.7", "10000x = 1; 10001x = 1", "x = 0.5; 2x^2 = 0.5"] {
        assert!(solve(system, &Options::default()).warnings().is_empty(), "{system}");
    }
}

#[test]
fn a_square_system_is_solved_exactly() {
    let solution = solve("x^2 = 0.25", &Options::default().tolerance(1e-3));
    assert_eq!((solution.completeness(), solution.warnings().len()), (Completeness::Proved, 1));
    for tolerance in [0.0, -1.0, 1.0, f64::NAN] {
        let refusal =
            allroots::solve(&"x".parse().unwrap(), &Options::default().tolerance(tolerance));
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Usage);
    }
}

#[test]
fn a_false_equation_of_decimals_has_no_near_root() {
    for options in [Options::default(), Options::default().tolerance(0.1)] {
        assert!(solve("1.5 = 2", &options).roots().is_empty());
    }
}

#[test]
fn digits_that_cannot_be_given_get_a_warning() {
    let options = Options::default().digits(40);
    for options in [options.clone().tolerance(1e-4), options.raw(true)] {
        let solution = solve(RANGES, &options);
        assert!(solution.warnings().iter().any(|warning| warning.contains("digits")));
    }
}
