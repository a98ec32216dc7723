//! Denominators and square roots.

use allroots::{Completeness, ErrorKind, Options, System, Verdict};

use crate::support::{METHODS, assert_solves, known, number, solve};

#[test]
fn no_root_makes_a_denominator_vanish() {
    assert_solves("(x^2 - 1)/(x - 1) - y; (y - 2)(y - 3)", &known(&[("2,3", 1)]), 15);
    assert_solves("x^2*(x - 2)/x", &known(&[("2", 1)]), 15);
    assert_solves("x + 1/x - 2; y^2 - 4/x^3", &known(&[("1,2", 2), ("1,-2", 2)]), 30);
    assert_solves("1/(1 + 1/x + 1/y) = 6/11; x*y = 6", &known(&[("2,3", 1), ("3,2", 1)]), 15);
    assert_solves("1/x", &[], 15);
    // The line x = 1 solves only the numerators.
    let solution = solve("(x - 1)(x - 2)/(x - 1); (x - 1)*y", &Options::default());
    assert_eq!((solution.dimension(), solution.roots().len()), (Some(0), 1));
    assert_eq!(solve("x/y - 1", &Options::default()).dimension(), Some(1));
}

#[test]
fn roots_that_only_hidden_unknowns_tell_apart_get_more_digits() {
    let roots = known(&[("1 + 1e-60", 1), ("1 - 1e-60", 1)]);
    assert_solves("1/(x - 1)^2 = 1e120", &roots, 15);
    // The disc around zero is measured against the visible coordinates only.
    assert_solves("1/(x - 1) = 1e50; y*(x + 3)", &known(&[("1 + 1e-50,0", 1)]), 15);
}

#[test]
fn a_complex_denominator_leaves_a_real_root_real() {
    assert_solves("(x^2 - 4)/(x + I)", &known(&[("2", 1), ("-2", 1)]), 15);
}

#[test]
fn square_roots_are_positive() {
    let system = "(sqrt(2)*x - sqrt(8))*(x + 4 - sqrt(3)*sqrt(27)); y - x";
    assert_solves(system, &known(&[("2,2", 1), ("5,5", 1)]), 15);
    assert_solves("(sqrt(2)*x - sqrt(8))^2; y - x", &known(&[("2,2", 2)]), 15);
    assert_solves("sqrt(2)*x + sqrt(3)*y = sqrt(8) + sqrt(3); x - 2y", &known(&[("2,1", 1)]), 15);
    for method in METHODS {
        let options = Options::default().method(method).digits(40);
        let solution = solve("x = sqrt(2) + sqrt(1/3); y^2 = 1/(x - sqrt(2))^2", &options);
        assert_eq!((solution.expected(), solution.roots().len()), (Some(2), 2), "{method}");
        for root in solution.roots() {
            let [x, y] = [0, 1].map(|j| number(root.coordinates()[j].re()));
            let sum = number("1.991563831562720813310837504711655534217273");
            assert!((&x - &sum).norm_sqr() < number("1e-78").re && root.is_real() == Some(true));
            assert!((&(&y * &y) - &number("3")).norm_sqr() < number("1e-78").re);
        }
        let solution = solve("x = sqrt(-3)", &options);
        assert!(solution.roots()[0].coordinates()[0].im().starts_with("1.7320508075688772935"));
    }
}

#[test]
fn every_command_speaks_of_the_system_as_written() {
    let system: System = "(x^2 - sqrt(2))*(x - 1)^2*x/x; y - sqrt(3)".parse().unwrap();
    let options = Options::default();
    let count = allroots::count(&system, &options).unwrap();
    assert_eq!((count.dimension(), count.roots(), count.distinct()), (0, Some(4), Some(3)));
    let circle =
        allroots::count(&"x^2 + y^2 = 1; y = sqrt(3)*x".parse().unwrap(), &options).unwrap();
    assert_eq!((circle.roots(), circle.bezout_bound()), (Some(2), Some("2")));
    assert_eq!(allroots::quotient(&system, &options).unwrap_err().kind(), ErrorKind::Usage);
    let again: System = system.to_string().parse().unwrap();
    assert_eq!(allroots::solve(&again, &options).unwrap().expected(), Some(4));

    let system: System = "(x - 1)*(x^2 - sqrt(2)*x)/x".parse().unwrap();
    let checked = allroots::certify(&system, b"x\n1.41421\n0\n-1.41421\n1\n", &options).unwrap();
    let (root, wrong) = (|k| Verdict::Root(Some(k)), Verdict::NotARoot);
    assert_eq!(checked.verdicts(), [root(1), wrong, wrong, root(0)]);
    assert_eq!(
        (checked.missing(), checked.solution().completeness()),
        (Some(0), Completeness::Probable)
    );
    assert_eq!(allroots::certify(&system, b"x\n1\n", &options).unwrap().missing(), Some(1));
}
