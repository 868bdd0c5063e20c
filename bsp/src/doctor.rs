//! Which of the tools are installed.

use std::path::PathBuf;

use crate::Programmer;
use crate::ice40::{toolchain, verify};
use crate::tool::Tool;

/// One of the programs that dotclock runs, as found on this system.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolStatus {
    /// Its usual name.
    pub name: &'static str,
    /// The command or option that runs it.
    pub used_by: &'static str,
    /// Whether no bitstream can be built without it.
    pub is_required: bool,
    /// Where it is, if it was found.
    pub path: Option<PathBuf>,
    /// What it gives as its version. Some have no way to tell.
    pub version: Option<String>,
    /// What to do, if it is missing or does not run.
    pub remedy: Option<String>,
}

impl ToolStatus {
    /// Looks for every tool, and asks each for its version. No board is touched.
    pub fn all() -> Vec<Self> {
        let build =
            toolchain::TOOLS.map(|tool| Self { is_required: true, ..Self::of(tool, "build") });
        let verify = verify::TOOLS.map(|tool| Self::of(tool, "build --verify"));
        let programmers = Programmer::ALL.iter().filter_map(|programmer| programmer.tool());
        let flash = programmers.map(|tool| Self::of(tool, "flash"));
        build.into_iter().chain(verify).chain(flash).collect()
    }

    fn of(tool: Tool, used_by: &'static str) -> Self {
        let program = tool.find().ok();
        let (version, remedy) = match program.as_ref().map(|program| program.version()) {
            Some(Ok(version)) => (version, None),
            Some(Err(reason)) => {
                (None, Some(format!("it does not run ({reason}): {}", tool.remedy())))
            }
            None => (None, Some(tool.remedy())),
        };
        let path = program.map(|program| program.path);
        Self { name: tool.name, used_by, is_required: false, path, version, remedy }
    }
}
