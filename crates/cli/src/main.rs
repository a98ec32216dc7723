//! The `allroots` command: a thin shell over the `allroots` crate.
//!
//! `arguments` declares the command line, each file in `commands` is one command, and `render`
//! holds what their answers share. A `session` ties a run to its input, terminal and destination.

mod arguments;
mod commands;
mod destination;
mod failure;
mod heap;
mod interrupt;
mod progress;
mod render;
mod session;
mod source;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::{Failure, Status};

/// Finds every isolated root of a polynomial system, with its multiplicity and a proved enclosure
#[derive(Parser)]
#[command(name = "allroots", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  allroots solve -e 'x^2 + y^2 = 4' 'x*y = 1'
  allroots solve system.txt --real --digits 50
  allroots solve system.txt --format json -o roots.json

Exit status: 0 an answer; 1 the output could not be written; 2 bad input or usage;
3 a partial answer, or a refusal at a limit.";

fn main() -> ExitCode {
    heap::tune();
    let status = run().unwrap_or_else(|failure| {
        terminal::say(format_args!("error: {}", failure.message));
        failure.status
    });
    ExitCode::from(status as u8)
}

fn run() -> Result<Status, Failure> {
    match CommandLine::try_parse_from(arguments::mark_equations(std::env::args_os())?) {
        Ok(line) => line.command.run(),
        Err(complaint) if complaint.use_stderr() => complaint.exit(),
        Err(help) => destination::outcome("standard output", help.print()).map(|()| Status::Answer),
    }
}
