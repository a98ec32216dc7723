//! Projective roots and near-roots, as they are written.

use serde_json::json;

use crate::{Run, command, finish};

fn run(words: &str) -> Run {
    finish(&mut command(words))
}

#[test]
fn projective_roots_name_their_chart() {
    let flags = "solve --projective -e y=x^2 x=2";
    let answer = run(&format!("{flags} --format json")).ends(0).json();
    assert_eq!(answer["variables"], json!(["h", "x", "y"]));
    let roots = &answer["roots"];
    assert_eq!((&roots[0]["chart"], &roots[0]["at_infinity"]), (&json!(["y"]), &json!(true)));
    assert_eq!((&roots[1]["x"][2], &roots[1]["at_infinity"]), (&json!(["1", "0"]), &json!(false)));
    run(flags).ends(0).prints("1 at infinity").prints("(at infinity)");
    run(&format!("{flags} --format csv"))
        .ends(0)
        .prints("residual,chart,at_infinity\n")
        .prints(",y,true\n");

    let answer =
        run("solve --projective --groups x,y;u,v -e x-2y u-3v --format json").ends(0).json();
    assert_eq!(answer["roots"][0]["chart"], json!(["x", "u"]));
    assert!(answer["roots"][0].get("at_infinity").is_none());
    run("quotient --projective -e x-y").ends(2).says("affine");
}

#[test]
fn groups_alone_leave_the_space_affine() {
    let answer = run("solve --groups x;y -e x*y=1 x=2 --format json").ends(0).json();
    assert_eq!(answer["variables"], json!(["x", "y"]));
    assert!(answer["roots"][0].get("chart").is_none());
    run("solve --groups x -e x*y=1 x=2").ends(2).says("`y` is missing");
}

#[test]
fn measured_coefficients_lead_to_the_tolerance() {
    run("solve -e x=1.0001 x^2=1").ends(0).prints("No roots").says("--tolerance 1e-4");
    run("solve -e x=1.0001 x^2=1 --tolerance 1e-4")
        .ends(0)
        .prints("1 near-root")
        .prints("residual");
}
