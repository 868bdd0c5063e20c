//! Other people's programs.

mod find;
mod run;

pub(crate) use find::{CAD_SUITE, Program, Source, Tool};
pub(crate) use run::{Log, WorkFolder, shell_line};
