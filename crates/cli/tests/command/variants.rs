//! The variants of truncated normal forms.

use super::*;

/// Three roots, and others at infinity.
const SPARSE: &str = "x^2*y^2 - x; x*y - 2y";

#[test]
fn each_flag_runs_its_construction_and_gives_the_same_roots() {
    let expected = real_parts(&run("solve --format json", FOUR_ROOTS).json());
    for (flag, stage) in [
        ("--tnf-matrix sparse", "a sparse map"),
        ("--tnf-cokernel full", "whole"),
        ("--tnf-cokernel sketch", "a sketch"),
        ("--tnf-cokernel by-degree --tnf-basis svd", "degrees in turn"),
        ("--tnf-basis svd", "svd, monomial"),
        ("--tnf-family chebyshev", "qr, chebyshev"),
        ("--tnf-family legendre --tnf-matrix groups", "qr, legendre"),
    ] {
        let flags = format!("solve --verbose --format json {flag}");
        let answer = run(&flags, FOUR_ROOTS).ends(0).says(stage).json();
        assert_eq!((real_parts(&answer), &answer["methods"][0]), (expected.clone(), &"tnf".into()));
        assert_eq!(run(&flags, SPARSE).ends(0).json()["roots"].as_array().unwrap().len(), 3);
    }
    run("solve --verbose --tnf-matrix groups", "x*y + x - 3; x*y - 2y + 5")
        .says("multihomogeneous");
    run("solve --method border --tnf-basis svd", FOUR_ROOTS).ends(2).says("use the method tnf");
}

#[test]
fn the_exact_quotient_does_not_depend_on_the_map() {
    let expected = run("quotient --method tnf", SPARSE).ends(0).out;
    for flag in ["--tnf-matrix sparse", "--tnf-matrix groups", "--tnf-cokernel sketch"] {
        assert_eq!(run(&format!("quotient {flag}"), SPARSE).ends(0).out, expected);
    }
}

#[test]
fn an_orthonormal_basis_gives_distances_in_the_unknowns_as_written() {
    // The ideal is orthogonal to (1, 100), the values of 1 and x at the root.
    let flags = "quotient --tnf-basis svd --reduce x --reduce 3x-300";
    let answer = run(&format!("{flags} --format json"), "x = 100").ends(0).json();
    let distance = |k: usize| answer["normal_forms"][k]["distance"].as_f64().unwrap();
    assert!((distance(0) - 100.0 / 10001f64.sqrt()).abs() < 1e-14 && distance(1) < 1e-12);
    run(flags, "x = 100").prints("distance to the ideal");
}

#[test]
fn a_normal_form_in_a_family_has_the_values_of_the_polynomial() {
    for flags in ["--tnf-family chebyshev", "--tnf-family legendre --tnf-basis svd"] {
        let cubic = "8x^3 - 5x + 1/2";
        let answer = run(&format!("quotient --format json --reduce x^5 {flags}"), cubic).json();
        let form = answer["normal_forms"][0]["normal_form"].as_str().unwrap();
        let roots = run("solve --format json", &format!("{cubic}; y = {form}")).ends(0).json();
        assert_eq!(real_parts(&roots).len(), 3);
        assert!(real_parts(&roots).iter().all(|root| (root[0].powi(5) - root[1]).abs() < 1e-13));
    }
}
