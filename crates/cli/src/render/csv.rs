//! Roots as comma-separated values. What JSON gives as null is an empty cell.

use std::io::{self, Write};

use allroots::{Root, Solution};

use crate::destination::Out;

pub fn write(out: &mut Out, solution: &Solution) -> io::Result<()> {
    let names = solution.variables();
    let parts = names.iter().flat_map(|name| [format!("{name}_re"), format!("{name}_im")]);
    for title in parts.chain(names.iter().map(|name| format!("{name}_radius"))) {
        // A name begins with a letter or `_`, so no spreadsheet takes it for a formula.
        if title.chars().all(|c| c.is_alphanumeric() || c == '_') {
            cell(out, &title)?;
        } else {
            cell(out, &format!("\"{}\"", title.replace('"', "\"\"")))?;
        }
    }
    writeln!(out, "multiplicity,distinct,real,residual")?;
    solution.roots().iter().try_for_each(|root| row(out, root))
}

fn cell(out: &mut Out, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())?;
    out.write_all(b",")
}

fn row(out: &mut Out, root: &Root) -> io::Result<()> {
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
    cell(out, root.is_real().map_or("", |real| if real { "true" } else { "false" }))?;
    if root.residual().is_finite() {
        write!(out, "{:.1e}", root.residual())?;
    }
    out.write_all(b"\n")
}
