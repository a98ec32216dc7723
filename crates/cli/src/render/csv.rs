//! Roots as comma-separated values. What JSON gives as null is an empty cell.

use std::io::{self, Write};

use allroots::{Root, Solution};

use crate::destination::Out;

pub fn write(out: &mut Out, solution: &Solution) -> io::Result<()> {
    let names = solution.variables();
    let parts = names.iter().flat_map(|name| [format!("{name}_re"), format!("{name}_im")]);
    for title in parts.chain(names.iter().map(|name| format!("{name}_radius"))) {
        cell(out, &quoted(title))?;
    }
    let chart = if solution.is_projective() { ",chart" } else { "" };
    let at_infinity = if solution.is_homogenized() { ",at_infinity" } else { "" };
    writeln!(out, "multiplicity,distinct,real,residual{chart}{at_infinity}")?;
    solution.roots().iter().try_for_each(|root| row(out, root, solution))
}

/// A name begins with a letter or `_`, so no spreadsheet takes it for a formula.
fn quoted(names: String) -> String {
    if names.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return names;
    }
    format!("\"{}\"", names.replace('"', "\"\""))
}

fn flag(value: Option<bool>) -> &'static str {
    value.map_or("", |value| if value { "true" } else { "false" })
}

fn cell(out: &mut Out, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())?;
    out.write_all(b",")
}

fn row(out: &mut Out, root: &Root, solution: &Solution) -> io::Result<()> {
    for z in root.coordinates() {
        cell(out, z.re())?;
        cell(out, z.im())?;
    }
    for z in root.coordinates() {
        cell(out, z.radius().unwrap_or(""))?;
    }
    write!(out, "{},", root.multiplicity())?;
    if let Some(distinct) = root.distinct() {
        write!(out, "{distinct}")?;
    }
    out.write_all(b",")?;
    cell(out, flag(root.is_real()))?;
    if root.residual().is_finite() {
        write!(out, "{:.1e}", root.residual())?;
    }
    if solution.is_projective() {
        let names: Vec<&str> = root.chart().iter().map(|&j| &*solution.variables()[j]).collect();
        write!(out, ",{}", quoted(names.join(" ")))?;
    }
    if solution.is_homogenized() {
        write!(out, ",{}", flag(root.is_at_infinity()))?;
    }
    out.write_all(b"\n")
}
