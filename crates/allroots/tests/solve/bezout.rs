//! What only the Bezout matrix method does.

use allroots::{Completeness, Method, Options};

use crate::support::{family, solve};

#[test]
fn cardinals_experiment_has_101_isolated_roots_beside_its_line() {
    let system = "x^3*y*z^3 + 2*x*y^3*z^3 + 3*x^3*y^2*z - 4*x^2*y^2*z - 3*x^2*z^3 + x^3*y - x^3*z \
        - 3*x*z^3 - 3*x*z^2 + 3*x^2;\
        3*x^2*y^3 - 3*x*y^3*z - 2*x*y^2*z^2 - 2*x*y^3 + 2*x*z^3 - 4*y^3 + 2*x^2*z - 4*y*z;\
        2*x^3*y^3*z^2 + x^2*y^3*z^3 - 3*x^3*y^3*z + 2*x^2*y^3*z^2 - 3*x^3*y*z^3 + 2*x^3*z^3 \
        - x^2*z^3 - 4*x^3 + 3*y*z";
    for raw in [false, true] {
        let solution = solve(system, &Options::default().method(Method::Bezout).raw(raw));
        let roots = solution.roots();
        assert_eq!((roots.len(), solution.dimension()), (101, Some(1)));
        for root in roots {
            let (re, im) = root.coordinates()[0].to_f64();
            assert!(re.hypot(im) > 1e-3, "the line is x = y = 0");
            assert!(raw || root.coordinates()[0].radius().is_some());
        }
        assert!(raw || roots.iter().filter(|root| root.is_real() == Some(true)).count() == 5);
    }
}

#[test]
fn a_grid_too_large_is_refused_with_its_size() {
    let options = Options::default().method(Method::Bezout).max_memory(1 << 30);
    let solution = solve(&family("dense-3-20"), &options);
    assert_eq!(solution.completeness(), Completeness::Incomplete);
    assert!(solution.evidence().contains("the grid of the Bezout matrices would need"));
    assert!(allroots::quotient(&family("dense-3-20").parse().unwrap(), &options).is_err());
}

#[test]
fn the_matrices_are_those_of_the_equations_as_written() {
    let system = "1024*(x^2 - 3*x + 2)".parse().unwrap();
    let bezout = allroots::bezout_matrices(&system, &["x^3"], &Options::default()).unwrap();
    assert_eq!(bezout.multipliers(), ["1", "x", "x^3"]);
    assert_eq!(bezout.rows(), ["1", "x", "x^2"]);
    assert_eq!(bezout.entry(0, 0, 0), ("-3072".into(), "0".into()));
    assert_eq!(bezout.entry(2, 2, 2), ("-1024".into(), "0".into()));
    assert!(
        allroots::bezout_matrices(&"x; x - 1".parse().unwrap(), &[], &Options::default()).is_err()
    );
}
