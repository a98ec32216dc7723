//! Points, limits and requests that make no sense.

use std::time::Duration;

use allroots::{Completeness, ErrorKind, Options, SeriesOptions};

use crate::{branch, complete, expand, in_t, real};

#[test]
fn a_point_keeps_the_branches_through_it() {
    let curve = "(x^2 - t^2 - t^3) (x^2 - 2 - t) (t*x - 1)";
    let through = |x: &str| {
        let answer = expand(curve, &in_t(2).point("x", x));
        (answer.branches().len(), answer.warnings().len())
    };
    assert_eq!(["0", "1.41421", "1"].map(through), [(2, 0), (1, 1), (0, 0)]);
}

#[test]
fn a_regular_point_needs_no_other_root() {
    let equations: String = (0..40).map(|j| format!("x{j}^2 + t*x{} = 1;", (j + 1) % 40)).collect();
    let point = (0..40).fold(in_t(3), |options, j| options.point(format!("x{j}"), "1"));
    branch(&expand(&equations, &point), 1, &vec![real(0, &[1.0, -0.5, 0.125]); 40]);
}

#[test]
fn what_is_not_a_curve_is_refused() {
    let cases = [
        ("x*y = t", in_t(3), "not a curve"),
        ("x; t = 1", in_t(3), "not a curve"),
        ("t^2 = 1", in_t(3), "not a curve"),
        ("x^2 = a", in_t(3), "`t` is not in the equations"),
        ("variables x, t\nx^2 = 2", in_t(3), "`t` is not in the equations"),
        ("x = t", in_t(0), "number of terms"),
        ("x = t", in_t(3).at("x"), "not an exact number"),
        ("x = t", in_t(3).point("y", "1"), "the unknowns are x"),
        ("x = t", in_t(3).point("t", "1"), "the series are at t = 0"),
        ("x = t", in_t(3).follow_to("0"), "must differ"),
        ("x = t", in_t(3).pade(usize::MAX, 1), "at most 100"),
    ];
    for (equations, series, message) in cases {
        let error = allroots::series(&equations.parse().unwrap(), &series, &Options::default())
            .unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_limit_leaves_the_answer_incomplete() {
    let system = "x^3 = t^2 + t*x + t^4".parse().unwrap();
    for options in
        [Options::default().timeout(Duration::ZERO), Options::default().max_memory(1 << 20)]
    {
        let answer =
            allroots::series(&system, &SeriesOptions::new("t").terms(100_000), &options).unwrap();
        assert_eq!(answer.completeness(), Completeness::Incomplete);
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let curve = "((x^2 - 2)^2 - t^3) (t*x^2 - 1); y^2 = x + t";
    let [one, three] =
        [1, 3].map(|threads| complete(curve, &in_t(6), &Options::default().threads(threads)));
    assert_eq!(one, three);
}

#[test]
fn square_roots_are_positive_and_denominators_are_not_zero() {
    let answer = expand("x^2 = sqrt(2) t^2", &in_t(1).follow_to("1"));
    assert_eq!((answer.branches().len(), answer.expected()), (2, Some(2)));
    let found = branch(&answer, 1, &[real(1, &[2f64.powf(0.25)])]);
    assert!(found.series().len() == 1 && found.ends()[0].as_ref().unwrap().is_proved());

    let answer = expand("(x^2 - t^2) / (x - t) = 1/t", &in_t(3).follow_to("2"));
    assert_eq!(answer.branches().len(), 1);
    let end = &branch(&answer, 1, &[real(-1, &[1.0, 0.0, -1.0])]).ends()[0];
    assert_eq!(end.as_ref().unwrap().coordinates()[0].to_f64(), (-1.5, 0.0));
}
