//! Warns of options that were given where they have no effect.

use std::sync::Mutex;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use dotclock::design::Design;
use dotclock_bsp::{DesignKind, Plan};

use crate::output;

/// The arguments on the command line that have not been warned of yet, such as `--bus` or `PANEL`.
static GIVEN: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Notes which arguments the user gave to the subcommand. Defaults do not count.
pub fn record(program: &Command, matches: &ArgMatches) {
    let Some((name, matches)) = matches.subcommand() else { return };
    let given = program
        .find_subcommand(name)
        .into_iter()
        .flat_map(Command::get_arguments)
        .filter(|arg| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine))
        .map(|arg| match arg.get_long() {
            Some(long) => format!("--{long}"),
            None => arg.get_id().as_str().to_uppercase(),
        });
    if let Ok(mut list) = GIVEN.lock() {
        list.extend(given);
    }
}

/// Warns of each of `options` that was given. `place` ends the sentence "--x has no effect".
pub fn warn(options: &[&str], place: &str) {
    warn_where(|option| options.contains(&option), place);
}

/// The same for every argument that is not one of `used`.
pub fn warn_of_all_but(used: &[&str], place: &str) {
    warn_where(|option| !used.contains(&option), place);
}

fn warn_where(is_ignored: impl Fn(&str) -> bool, place: &str) {
    if let Ok(mut given) = GIVEN.lock() {
        for option in given.extract_if(.., |option| is_ignored(option)) {
            output::warning(format_args!("{option} has no effect {place}"));
        }
    }
}

/// Warns of the simulated host's options that mean nothing to the design of `plan`.
pub fn warn_of_host_options(plan: &Plan) {
    if plan.design() != DesignKind::Controller {
        warn(&["--write-cycle", "--wait-for-ready"], "without --design controller");
    }
    if !matches!(plan.spec().design, Design::Controller(it) if it.storage().has_memory()) {
        let on_memory = ["--read-gap", "--power-up", "--noise-seed"];
        warn(&on_memory, "without a controller that has a frame memory");
    }
}
