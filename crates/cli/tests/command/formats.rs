//! The table, CSV and PHCpack's list.

use super::*;

#[test]
fn the_table_has_a_summary_columns_and_remarks() {
    let table = run("solve --digits 4", "(x - 1)^2 * (x^2 + 2x + 3); y = x/8").ends(0).out;
    let expected = "\
3 roots (4 with multiplicity), 1 of them real. Each is proved, and there are no others.

#   x            y
1   1            0.125            (multiplicity 2)
2  -1 - 1.414i  -0.125 - 0.1768i
3  -1 + 1.414i  -0.125 + 0.1768i

Evidence: ";
    assert!(table.starts_with(expected), "{table}");
    run("solve --raw --real", "x = 1/4").prints(" 0.25  (estimate, residual 0, undecided)");
}

#[test]
fn digits_are_rounded_exactly_at_any_size() {
    run("solve", "x^2 = 2").prints(" 1.41421356237310\n");
    run("solve --digits 3", "x^2 = 2e-1000").prints(" 1.41e-500\n");
    run("solve --digits 3", "x = 123456").prints(" 1.23e5\n");
    run("solve --digits 1000", "3x = 2").prints(&format!(" 0.{}7\n", "6".repeat(999)));
    // Wider than any width that a format string accepts.
    run("solve --digits 70000", "3x^2 - 4x + 1").prints(&format!(" 0.{}\n", "3".repeat(70000)));
}

#[test]
fn a_zero_claims_no_place_that_its_radius_leaves_open() {
    run("solve", "x^2 = 2e2000; y = x^2 - 2e2000 + 7").prints(" 0e");
    run("solve", "x^2 = 2e80; y = x^2 - 2e80").prints(" 0\n");
}

#[test]
fn roots_that_differ_look_different() {
    run("solve", "(x - 3) * (x - 3 - 1e-20)").prints(" 3\n").prints(" 3.00000000000000000001\n");
    run("solve --digits 2", "(x - 1/3) * (x - 10/3)").prints(" 0.33\n").prints(" 3.3\n");
    run("solve", "(x - 2)^2 + 1e-40").prints(" 2 - 1e-20i\n").prints(" 2 + 1e-20i\n");
}

#[test]
fn many_unknowns_get_a_line_each() {
    let equations: Vec<_> = (1..=20).map(|k| format!("3*x{k} = {k}")).collect();
    let table = run("solve", &equations.join(";")).prints("\nroot 1\n  x1  =  0.333333333333333\n");
    assert!(table.out.lines().all(|line| line.len() < 100 && !line.ends_with(' ')));
}

#[test]
fn csv_quotes_names_and_leaves_unknown_cells_empty() {
    let csv = run("solve --format csv", "a[1,2] = 1/2; θ = -I").ends(0);
    let (header, row) = csv.out.split_once('\n').unwrap();
    let names = r#""a[1,2]_re","a[1,2]_im",θ_re,θ_im,"a[1,2]_radius",θ_radius"#;
    assert_eq!(header, format!("{names},multiplicity,distinct,real,residual"));
    assert!(row.starts_with("0.5,0,0,-1,") && row.contains(",1,1,false,"), "{row}");
    assert_eq!(csv.err, "");
    run("solve --format csv --raw", "x = 2").prints("\n2,0,,1,,,");
}

#[test]
fn a_phc_list_has_the_layout_of_phcpack() {
    run("solve --format phc", "(x + 1/8)^2; y = 1024*I").ends(0).prints(&format!(
        "THE SOLUTIONS :\n1 2\n{}\nsolution 1 :\n\
         t :  1.00000000000000E+00   0.00000000000000E+00\nm : 2\nthe solution for t :\n \
         x : -1.25000000000000E-01   0.00000000000000E+00\n \
         y :  0.00000000000000E+00   1.02400000000000E+03\n== err :  ",
        "=".repeat(75)
    ));
}

#[test]
fn what_a_format_cannot_say_goes_to_standard_error() {
    for format in ["csv", "phc"] {
        let solve =
            |flags: &str, system| run(&format!("solve --quiet --format {format} {flags}"), system);
        solve("", "x*y = 1").ends(0).says("infinitely many");
        solve("--timeout 0.01", ENDLESS).ends(3).says("time limit");
        solve("--raw --real", "x = 1").ends(0).says("estimate").says("undecided");
    }
}
