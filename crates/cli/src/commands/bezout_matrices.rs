//! `allroots quotient --bezout-matrices`.

use std::io::{self, Write};

use allroots::BezoutMatrices;

use crate::arguments::ReportFormat;
use crate::destination::Out;
use crate::failure::{Failure, Status};
use crate::render::{HOW_TO_GET_ALL, TERMINAL_LINES, json, matrix};
use crate::session::Session;

pub fn run(session: &Session, further: &[String], format: ReportFormat) -> Result<Status, Failure> {
    let further: Vec<&str> = further.iter().map(String::as_str).collect();
    let bezout =
        session.run(|system, options| allroots::bezout_matrices(system, &further, &options))?;
    session.answer(bezout.warnings(), &|out| match format {
        ReportFormat::Table => {
            write_table(out, &bezout, session.destination.terminal_width().is_some())
        }
        ReportFormat::Json => write_json(out, &bezout, session.system.variables()),
    })?;
    Ok(Status::Answer)
}

fn write_json(out: &mut Out, bezout: &BezoutMatrices, variables: &[String]) -> io::Result<()> {
    let (rows, columns, multipliers) = (bezout.rows(), bezout.columns(), bezout.multipliers());
    json::answer(out, |answer| {
        answer.field("variables", variables)?;
        answer.field("rows", &rows[..])?;
        answer.field("columns", &columns[..])?;
        answer.object("bezout_matrices", |matrices| {
            let mut distinct =
                multipliers.iter().enumerate().filter(|&(k, g)| !multipliers[..k].contains(g));
            distinct.try_for_each(|(k, g)| {
                matrix::field(matrices, g, (rows.len(), columns.len()), &|i, j| {
                    bezout.entry(k, i, j)
                })
            })
        })?;
        answer.field("warnings", bezout.warnings())
    })
}

fn write_table(out: &mut Out, bezout: &BezoutMatrices, is_terminal: bool) -> io::Result<()> {
    let (rows, columns) = (bezout.rows(), bezout.columns());
    if rows.is_empty() {
        return writeln!(out, "The Bezout matrices are zero.");
    }
    writeln!(out, "The Bezout matrices are {} by {}.", rows.len(), columns.len())?;
    writeln!(out, "The monomials above the columns are in a second copy of the unknowns.")?;
    if is_terminal && rows.len() * bezout.multipliers().len() > TERMINAL_LINES {
        return writeln!(out, "\nThe matrices are not shown. {HOW_TO_GET_ALL}");
    }
    bezout.multipliers().iter().enumerate().try_for_each(|(k, g)| {
        writeln!(out, "\nB({g}):")?;
        matrix::table(out, &rows, &columns, &|i, j| bezout.entry(k, i, j))
    })
}
