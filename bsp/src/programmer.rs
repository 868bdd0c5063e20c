//! The programmers: how each is called, and how it tells that it has worked.
//!
//! Their exit status is not enough. openFPGALoader (`src/ice40.cpp`) exits with 0 whatever became
//! of the write, the read-back and CDONE, and iceprog (`iceprog.c`) only prints CDONE.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use crate::names::by_name;
use crate::tool::{CAD_SUITE, Source, Tool};

/// A way to program a board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Programmer {
    /// IceStorm's `iceprog`, through an FTDI chip, to the flash.
    Iceprog,
    /// `openFPGALoader`, wired as for `iceprog`.
    OpenFpgaLoader,
    /// Olimex's `iceprogduino`, through an Arduino on a serial port, to the flash.
    Iceprogduino,
    /// The bitstream down a serial port, as myStorm's boards take it.
    Serial,
    /// MuseLab's `icesprog`, through the iCELink of an iCESugar, to the flash.
    Icesprog,
    /// `dfu-util`, through the RP2040 of a pico-ice, to the flash.
    DfuUtil,
    /// TinyFPGA's `tinyprog`, through the board's bootloader, to the flash.
    Tinyprog,
}

by_name!(Programmer, "programmer");

/// What went wrong, by a programmer's own account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    FlashDiffers,
    NotVerified,
    CdoneLow,
    CdoneNotShown,
}

impl Programmer {
    /// Every programmer.
    pub const ALL: &[Self] = &[
        Self::Iceprog,
        Self::OpenFpgaLoader,
        Self::Iceprogduino,
        Self::Serial,
        Self::Icesprog,
        Self::DfuUtil,
        Self::Tinyprog,
    ];

    /// What the command line and board files call it.
    pub fn name(self) -> &'static str {
        self.tool().map_or("serial", |tool| tool.name)
    }

    /// Whether it reaches the board through a serial port.
    pub fn uses_port(self) -> bool {
        matches!(self, Self::Iceprogduino | Self::Serial)
    }

    /// The program to run. [`Self::Serial`] needs none.
    pub(crate) fn tool(self) -> Option<Tool> {
        let packaged = |name, apt, brew| Tool::new(name, Source::packaged(apt, brew, CAD_SUITE));
        let unpackaged = |name, advice| Tool::new(name, Source::unpackaged(advice));
        let with_version = |tool| Tool { version_option: Some("-V"), ..tool };
        Some(match self {
            Self::Iceprog => packaged("iceprog", "fpga-icestorm", "icestorm"),
            Self::OpenFpgaLoader => {
                with_version(packaged("openFPGALoader", "openfpgaloader", "openfpgaloader"))
            }
            Self::Iceprogduino => {
                unpackaged("iceprogduino", "build it from github.com/OLIMEX/iCE40HX1K-EVB")
            }
            Self::Icesprog => {
                unpackaged("icesprog", "take it from `tools/` in github.com/wuxx/icesugar")
            }
            Self::DfuUtil => with_version(packaged("dfu-util", "dfu-util", "dfu-util")),
            Self::Tinyprog => unpackaged("tinyprog", "run `pip install tinyprog`"),
            Self::Serial => return None,
        })
    }

    pub(crate) fn arguments(self, file: OsString, port: OsString) -> Vec<OsString> {
        let options: &[&str] = match self {
            // iceprog reads the flash back unless it is told not to.
            Self::Iceprog | Self::Serial => &[],
            Self::OpenFpgaLoader => &["-b", "ice40_generic", "--verify", "-f"],
            Self::Iceprogduino => return vec![["-I".into(), port].into_iter().collect(), file],
            Self::Icesprog => &["-w"],
            // The pico-ice's USB id, and the interface that its firmware gives the flash.
            Self::DfuUtil => &["-d", "1209:b1c0", "-a", "0", "-R", "-D"],
            Self::Tinyprog => &["-p"],
        };
        options.iter().map(OsString::from).chain([file]).collect()
    }

    /// For a programmer that verifies nothing itself: how it reads the flash's start into `file`.
    pub(crate) fn read_back_arguments(self, bytes: usize, file: &Path) -> Option<[OsString; 4]> {
        (self == Self::Icesprog)
            .then(|| ["-r".into(), "-l".into(), bytes.to_string().into(), file.into()])
    }

    /// How long it may show no progress. openFPGALoader waits 12 s for CDONE in silence, and
    /// iceprogduino can only retry while the whole flash is being erased.
    pub(crate) fn timeout(self) -> Duration {
        Duration::from_secs(if self.uses_port() { 30 } else { 60 })
    }

    /// Judges all that it printed, on both of its outputs.
    pub(crate) fn judge(self, printed: &str) -> Result<(), Failure> {
        let after = |mark| printed.split_once(mark).map(|(_, rest)| rest);
        let differs = ["Found difference", "Verification failed"];
        if differs.iter().any(|words| printed.contains(words)) {
            return Err(Failure::FlashDiffers);
        }
        match self {
            Self::Iceprog => {
                cdone(after("VERIFY OK").ok_or(Failure::NotVerified)?, "cdone", "high")
            }
            Self::OpenFpgaLoader => {
                let rest = after("Verifying write").filter(|rest| !rest.contains("Failed to read"));
                cdone(rest.ok_or(Failure::NotVerified)?, "CDONE", "done")
            }
            // The Arduino acknowledges a page only once it has read it back, and the program gets
            // to its last line only when every page is acknowledged.
            Self::Iceprogduino if printed.contains("Bye.") => Ok(()),
            Self::Tinyprog if printed.contains("Success!") => Ok(()),
            // It is judged by what it reads back.
            Self::Icesprog => Ok(()),
            // The pico-ice answers the end of the download with an error if CDONE stays low.
            Self::DfuUtil => {
                match after("Download done.").and_then(|rest| rest.rsplit_once("status(")) {
                    Some((_, status)) if status.starts_with("0)") => Ok(()),
                    Some(_) => Err(Failure::CdoneLow),
                    None => Err(Failure::CdoneNotShown),
                }
            }
            Self::Iceprogduino | Self::Serial | Self::Tinyprog => Err(Failure::NotVerified),
        }
    }
}

/// Whether the word after the last `mark` is `high`, in any letter case.
fn cdone(printed: &str, mark: &str, high: &str) -> Result<(), Failure> {
    let (_, rest) = printed.rsplit_once(mark).ok_or(Failure::CdoneNotShown)?;
    match rest.trim_start_matches(':').split_whitespace().next() {
        Some(word) if word.eq_ignore_ascii_case(high) => Ok(()),
        Some(_) => Err(Failure::CdoneLow),
        None => Err(Failure::CdoneNotShown),
    }
}

impl Failure {
    pub fn reason(self) -> &'static str {
        match self {
            Self::FlashDiffers => "what it read back from the flash differs from the file",
            Self::NotVerified => "it did not report that it had verified the flash",
            Self::CdoneLow => "the flash is written, but the FPGA did not start: CDONE stayed low",
            Self::CdoneNotShown => "it did not report whether the FPGA started (CDONE)",
        }
    }

    pub fn remedy(self) -> &'static str {
        match self {
            Self::FlashDiffers => "check the cable, and that the flash is not write-protected",
            Self::CdoneLow => {
                "check the board's power and boot jumpers, and that CDONE is wired to the programmer"
            }
            Self::NotVerified | Self::CdoneNotShown => {
                "read its output above, and try again or use another --programmer"
            }
        }
    }
}
