//! `count` and `quotient`.

use serde_json::json;

use super::*;

#[test]
fn count_gives_sizes_and_bounds() {
    let system = "(x - 1)^2 * (x - 2); x*y = 1";
    let count = run("count --format json", system).ends(0).json();
    let sizes = ["schema", "variables", "dimension", "roots", "distinct"].map(|key| &count[key]);
    assert_eq!(json!(sizes), json!([1, ["x", "y"], 0, 3, 2]));
    assert_eq!(
        count["bounds"],
        json!({"bezout": "6", "multihomogeneous": "3", "mixed_volume": "3"})
    );
    assert!(count["primes"][1].as_u64().unwrap() > 1 << 30);
    run("count", system).prints("2 roots (3 with multiplicity)");
    run("count", "x = 1; x = 2").ends(0).prints("No roots");
    let curve = run("count --format json", "x*y = 1").ends(0).json();
    assert_eq!(json!([curve["dimension"], curve["roots"]]), json!([1, null]));
}

#[test]
fn the_exact_quotient_of_one_equation_is_its_companion_matrix() {
    let flags = "quotient --reduce -x^2 --reduce 7";
    let quotient = run(&format!("{flags} --format json"), "2x^2 = 3x + I").ends(0).json();
    assert_eq!(json!([quotient["exact"], quotient["basis"]]), json!([true, ["1", "x"]]));
    let rows = json!([[["0", "0"], ["0", "1/2"]], [["1", "0"], ["3/2", "0"]]]);
    assert_eq!(quotient["matrices"]["x"], rows);
    assert_eq!(quotient["normal_forms"][1], json!({"polynomial": "7", "normal_form": "7"}));
    run(flags, "x^2 = 3x + 1").prints("normal form of -x^2:\n  -3*x - 1\n");
    run("quotient", "2x^2 = 3x + I").prints("     1      x\n  1  0  1/2*I\n  x  1    3/2\n");
    run("quotient", "x = 1; x = 2").ends(0).prints("no roots");
}

#[test]
fn the_trace_of_a_numerical_matrix_is_the_sum_of_the_roots() {
    for method in ["tnf", "border"] {
        let flags = format!("quotient --raw --format json --method {method}");
        let quotient = run(&flags, "x^2 - 3x + 1; y^2 = x").ends(0).json();
        assert_eq!(json!([quotient["exact"], quotient["method"]]), json!([false, method]));
        let trace: f64 = (0..4).map(|k| number(&quotient["matrices"]["x"][k][k][0])).sum();
        assert!((trace - 6.0).abs() < 1e-10, "{trace}");
    }
}

#[test]
fn a_quotient_needs_finitely_many_roots_and_known_names() {
    run("quotient", "x*y = 1").ends(2).says("dimension 1");
    run("quotient --reduce x+z", "x^2 = 2").ends(2).says("--reduce:1:3");
}

#[test]
fn a_polynomial_is_read_before_the_quotient_is_built() {
    run("quotient --timeout 5 --reduce a+z", ENDLESS).ends(2).says("--reduce:1:3");
    run("quotient --bezout-matrices --reduce x+z", "x^2 = 2").ends(2).says("--reduce:1:3");
}

#[test]
fn a_count_names_the_memory_limit_that_was_given() {
    run("count --max-memory 100", FOUR_ROOTS).ends(3).says("limit is 100 bytes");
}
