//! Every isolated root of a system.

use allroots_control::Control;
use allroots_poly::Scaling;

use crate::filter::Filter;
use crate::presolve::Problem;
use crate::run::run;
use crate::search::Search;
use crate::{Error, Options, Solution, System, listing};

/// Finds and proves every isolated root.
///
/// A limit on time or memory is no error here: the solution holds what was found by then, and is
/// marked [incomplete](crate::Completeness::Incomplete).
pub fn solve(system: &System, options: &Options) -> Result<Solution, Error> {
    let options = &*options.with_implied_method()?;
    let filter = Filter::new(options, system.variables())?;
    run(options, |control| {
        let problem = prepare(system, control)?;
        let mut search = Search::new(&problem, options, control);
        let outcome = search.find_all();
        Ok(listing::list(system, &problem, search.finish(outcome), &filter, options, control).0)
    })
}

/// The problem to search. If a limit is reached on the way, the search meets it again at once.
pub(crate) fn prepare(system: &System, control: &Control) -> Result<Problem, Error> {
    let written = &system.0.system;
    let problem = Problem::new(written, control).unwrap_or_else(|_| {
        let equations = written.equations().iter().filter(|f| !f.is_zero()).cloned().collect();
        let scaling = Scaling { variables: vec![0; written.variables()], equations: Vec::new() };
        Problem {
            system: allroots_poly::System::new(written.variables(), equations),
            scaling,
            groups: Vec::new(),
        }
    });
    if system.variables().is_empty() && !problem.is_contradictory() {
        return Err(Error::usage("the equations hold, and have no unknown to solve for"));
    }
    Ok(Problem { groups: system.0.groups.clone(), ..problem })
}
