//! The examples of Bliss and Verschelde, with their misprints corrected.

use allroots_number::Complex64;

use crate::{branch, expand, in_t, is_close, ramifications, real, value};

#[test]
fn the_pade_approximant_outlasts_the_series() {
    let answer = expand("(1-t)*(x^2-1) + t*(3x^2 - 3/2)", &in_t(4).pade(1, 1));
    let known = real(0, &[1.0, -3.0 / 4.0, 39.0 / 32.0, -267.0 / 128.0]);
    let x = &branch(&answer, 1, &[known]).series()[0];
    let pade = x.pade().unwrap();
    let parts = [pade.numerator(), pade.denominator()]
        .map(|p| p.iter().map(|c| c.re()).collect::<Vec<_>>());
    assert_eq!(parts, [["1", "0.875"], ["1", "1.625"]]);
    assert!(is_close(value(&pade.poles()[0]), (-8.0 / 13.0).into()));
    assert!((pade.radius().unwrap() - 8.0 / 13.0).abs() < 1e-6);
    let exact = (2.0f64 / 5.0).sqrt();
    assert!((pade.evaluate((2.0, 0.0)).0 - exact).abs() < 0.02);
    assert_eq!(x.evaluate((2.0, 0.0)), (1.0 - 1.5 + 4.875 - 16.6875, 0.0));
}

#[test]
fn example_one_has_a_polynomial_solution() {
    let answer = expand("2t^2 + t*x1 - x2 + 1; x1^3 - 4t^2 + t*x2 + 2t - 1", &in_t(6));
    assert_eq!(ramifications(&answer), [1, 1, 1]);
    let known =
        [real(0, &[1.0, -1.0, 0.0, 0.0, 0.0, 0.0]), real(0, &[1.0, 1.0, 1.0, 0.0, 0.0, 0.0])];
    branch(&answer, 1, &known);
}

#[test]
fn vivianis_curve_crosses_itself() {
    let answer = expand("(x1+2)^2 + x2^2 + x3^2 = 4; (x1+1)^2 + x2^2 = 1; x3 = 2t", &in_t(15));
    assert_eq!(ramifications(&answer), [1, 1]);
    let odd = [2.0, -1.0, -0.25, -0.125, -5.0 / 64.0, -7.0 / 128.0, -21.0 / 512.0, -33.0 / 1024.0];
    let x2: Vec<f64> = odd.iter().flat_map(|&c| [c, 0.0]).take(15).collect();
    let known = [real(2, &[-2.0, 0.0, 0.0]), real(1, &x2), real(1, &[2.0, 0.0])];
    assert_eq!(branch(&answer, 1, &known).vanishing_order(), 18);
}

#[test]
fn vivianis_curve_turns() {
    let answer = expand("t^2 + x2^2 + x3^2 = 4; (t-1)^2 + x2^2 = 1", &in_t(3));
    assert_eq!(ramifications(&answer), [2, 2]);
    let root = 2f64.sqrt();
    branch(&answer, 2, &[real(1, &[root, 0.0, -root / 4.0]), real(0, &[2.0, 0.0, -0.5])]);

    let answer = expand("4t^4 + x2^2 + x3^2 = 4; (2t^2-1)^2 + x2^2 = 1", &in_t(3));
    assert_eq!(ramifications(&answer), [1; 4]);
    branch(&answer, 1, &[real(1, &[2.0, 0.0, -1.0]), real(0, &[2.0, 0.0, -1.0])]);
}

#[test]
fn the_circles_of_apollonius_are_followed_from_their_double_root() {
    let equations = "variables t, x1, x2, r
        x1^2 + 3x2^2 - r^2 - 2r - 1
        x1^2 + 3x2^2 - r^2 - 4x1 - 2r + 3
        3t^2 + x1^2 - 6t*x2 + 3x2^2 - r^2 + 6t - 2x1 - 6x2 + 2r + 3";
    let answer = expand(equations, &in_t(5).follow_to("0.13"));
    assert_eq!(ramifications(&answer), [1, 1]);
    for root in [3f64.sqrt(), -3f64.sqrt()] {
        // x2 = 1 + t + u and r = 1 + root u, where u = (6 t + 3 t^2) / (a - 6 t).
        let a = 4.0 * root - 6.0;
        let u2 = 3.0 / a + 36.0 / (a * a);
        let u = [0.0, 6.0 / a, u2, u2 * 6.0 / a, u2 * 36.0 / (a * a)];
        let (mut x2, mut r) = (u, u.map(|c| root * c));
        (x2[0], x2[1], r[0]) = (1.0, 1.0 + u[1], 1.0);
        // In doubles, the small branch cancels too much for its later terms.
        let terms = if root > 0.0 { 5 } else { 3 };
        let known = [real(0, &[1.0, 0.0, 0.0]), real(0, &x2[..terms]), real(0, &r[..terms])];
        let [Some(end)] = branch(&answer, 1, &known).ends() else { panic!("{answer:?}") };
        let u = (6.0 * 0.13 + 3.0 * 0.13 * 0.13) / (a - 6.0 * 0.13);
        assert!(end.is_proved() && end.is_real() == Some(true));
        for (found, known) in end.coordinates().iter().zip([1.0, 1.13 + u, 1.0 + root * u]) {
            assert!(is_close(value(found), known.into()), "{found:?} is not {known}");
        }
    }
}

#[test]
fn twelve_branches_of_lines_touch_four_spheres() {
    let sphere = |[a, b, c]: [i32; 3]| {
        format!(
            "(x0 - ({b})*x5 + ({c})*x4)^2 + (x1 - ({c})*x3 + ({a})*x5)^2 \
             + (x2 - ({a})*x4 + ({b})*x3)^2 = 2(1+t)^2;"
        )
    };
    let spheres = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]].map(sphere).concat();
    let answer = expand(&(spheres + "x0*x3 + x1*x4 + x2*x5; x3^2 + x4^2 + x5^2 = 1"), &in_t(5));
    assert_eq!(ramifications(&answer), [2; 12]);
    let known = [
        real(2, &[4.0, 0.0, 10.0, 0.0, 64.0]),
        real(1, &[-2.0, 0.0, 3.5, 0.0, 23.0625]),
        real(0, &[0.0; 5]),
        real(0, &[1.0, 0.0, -2.0, 0.0, -11.0]),
        real(1, &[2.0, 0.0, 4.5, 0.0, 30.9375]),
        real(0, &[0.0; 5]),
    ];
    branch(&answer, 2, &known);
}

#[test]
fn one_component_of_the_tangents_has_nine_equations() {
    let equations =
        "x0; x3; x4^2 + x2*x5 + x5^2; x1*x4 + x2*x5; x1*x2 - x2*x4 + x1*x5; x1^2 + x2^2 - 1;
        2t^4 + 4t^2 + x2*x5; x2^2*x4 - x2*x4*x5 + x1*x5^2 - x4; x2^3 - x2 - x5";
    let answer = expand(equations, &in_t(11));
    assert_eq!(ramifications(&answer), [1; 8]);
    let known = [
        real(0, &[0.0; 11]),
        real(1, &[2.0, 0.0, 4.5, 0.0, 30.9375]),
        real(0, &[1.0, 0.0, -2.0, 0.0, -11.0, 0.0, -94.0, 0.0, -986.5, 0.0, -11503.0]),
        real(0, &[0.0; 11]),
        real(1, &[2.0, 0.0, -3.5, 0.0, -23.0625]),
        real(2, &[-4.0, 0.0, -10.0, 0.0, -64.0, 0.0, -614.0, 0.0, -6818.0, 0.0, -82283.0]),
    ];
    branch(&answer, 1, &known);
}

#[test]
fn the_curves_of_cyclic_8_roots_have_poles() {
    let names = ["t", "x1", "x2", "x3", "x4", "x5", "x6", "x7"];
    let product = |first: usize, length| {
        (0..length).map(|k| names[(first + k) % 8]).collect::<Vec<_>>().join("*")
    };
    let sum =
        |length| (0..8).map(|first| product(first, length)).collect::<Vec<_>>().join(" + ") + ";";
    let answer = expand(&((1..8).map(sum).collect::<String>() + &product(0, 8) + " - 1"), &in_t(5));
    let valuations = |branch: &&allroots::Branch| {
        branch.series().iter().map(|x| x.valuation()).eq([-1, 0, 1, 0, 0, -1, 0])
    };
    assert_eq!(answer.branches().iter().filter(valuations).count(), 8);

    let series = |valuation, sign: f64, parts: [(f64, f64); 5]| {
        (valuation, parts.map(|(re, im)| Complex64::new(re, im) * sign).to_vec())
    };
    let z1 = [(0.0, -1.0), (-1.0, -1.0), (0.0, 0.0), (-2.0, 2.0), (0.0, -4.0)];
    let z2 = [(-0.5, -0.5), (0.5, 0.0), (-1.25, 1.25), (0.0, -4.25), (7.125, 7.125)];
    let z4 = [(1.0, 1.0), (-1.0, 0.0), (-1.0, 1.0), (0.0, -2.0), (-1.0, -1.0)];
    let known = [
        series(-1, 1.0, z1),
        series(0, 1.0, z2),
        real(1, &[-1.0, 0.0, 0.0, 0.0, 0.0]),
        series(0, 1.0, z4),
        series(0, -1.0, z2),
        series(-1, -1.0, z1),
        series(0, -1.0, z4),
    ];
    branch(&answer, 1, &known);
}
