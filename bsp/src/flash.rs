//! Sending a bitstream to a board.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::plan::by_name;
use crate::tool::{Program, Tool, shell_line};
use crate::{Board, Error};

/// The first thing in a bitstream after its comment (Lattice FPGA-TN-02001).
const SYNC_WORD: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];
/// The size of the largest flash that a bitstream is padded to.
const MAX_BITSTREAM_BYTES: u64 = 16 << 20;
/// Where the boards' makers say that their USB serial ports appear.
const DEFAULT_PORT: &str = "/dev/ttyACM0";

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
    /// The bitstream as it is, down a serial port, as myStorm's boards take it.
    Serial,
}

by_name!(Programmer, "programmer");

impl Programmer {
    /// Every programmer.
    pub const ALL: &[Self] =
        &[Self::Iceprog, Self::OpenFpgaLoader, Self::Iceprogduino, Self::Serial];

    /// What the command line and board files call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Serial => "serial",
            _ => self.tool().name,
        }
    }

    fn tool(self) -> Tool {
        match self {
            Self::Iceprog => Tool::ICEPROG,
            Self::OpenFpgaLoader => Tool {
                name: "openFPGALoader",
                install: "install it (`apt install openfpgaloader`, or the OSS CAD Suite)",
            },
            Self::Iceprogduino => Tool {
                name: "iceprogduino",
                install: "build it from github.com/OLIMEX/iCE40HX1K-EVB",
            },
            Self::Serial => Tool { name: "stty", install: "install coreutils" },
        }
    }
}

/// A programmer, chosen for a board.
#[derive(Clone, Debug)]
pub struct Flasher {
    programmer: Programmer,
    port: PathBuf,
}

impl Flasher {
    /// Takes `programmer`, or else the first of the board's that is installed, or else its first.
    /// `port` is for those that use a serial port, and is `/dev/ttyACM0` if not given.
    pub fn new(board: &Board, programmer: Option<Programmer>, port: Option<PathBuf>) -> Self {
        let known = match board.programmers() {
            [] => &[Programmer::Iceprog, Programmer::OpenFpgaLoader],
            known => known,
        };
        let installed = || known.iter().copied().find(|known| known.tool().find().is_ok());
        Self {
            programmer: programmer.or_else(installed).unwrap_or(known[0]),
            port: port.unwrap_or(DEFAULT_PORT.into()),
        }
    }

    /// Fails if the programmer is not installed, which is worth knowing before a build.
    pub fn require_installed(&self) -> Result<(), Error> {
        self.programmer.tool().find().map(drop)
    }

    /// What [`Self::flash`] would do, as a line for a shell. It checks the file and runs nothing.
    pub fn command(&self, bitstream: &Path) -> Result<String, Error> {
        read_bitstream(bitstream)?;
        let line = |program: &str, arguments: &[OsString]| {
            let arguments: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).collect();
            shell_line([program].into_iter().chain(arguments.iter().map(AsRef::as_ref)))
        };
        let command = line(self.programmer.tool().name, &self.arguments(bitstream));
        Ok(match self.programmer {
            Programmer::Serial => {
                let copy = line("cat", &[as_operand(bitstream)]);
                let port = shell_line([self.port.to_string_lossy().as_ref()]);
                format!("{command} && {copy} > {port}")
            }
            _ => command,
        })
    }

    /// Programs the board. What the programmer prints goes to standard error.
    pub fn flash(&self, bitstream: &Path) -> Result<(), Error> {
        let bytes = read_bitstream(bitstream)?;
        let Program { name, path } = self.programmer.tool().find()?;
        let status = Command::new(&path)
            .args(self.arguments(bitstream))
            .stdin(Stdio::null())
            .stdout(io::stderr())
            .status()
            .map_err(Error::file("run", path))?;
        if !status.success() {
            return Err(Error::ToolFailed {
                program: name.to_owned(),
                reason: status.to_string(),
                remedy: "check the cable, the board's power, and that you may open the device"
                    .to_owned(),
            });
        }
        if self.programmer == Programmer::Serial {
            // `stty` has shown that it is a terminal, so no file can be overwritten.
            let port = File::options().write(true).open(&self.port);
            port.and_then(|mut port| port.write_all(&bytes))
                .map_err(Error::file("send the bitstream to", &self.port))?;
        }
        Ok(())
    }

    fn arguments(&self, bitstream: &Path) -> Vec<OsString> {
        let (file, port) = (as_operand(bitstream), as_operand(&self.port));
        match self.programmer {
            Programmer::Iceprog => vec![file],
            Programmer::OpenFpgaLoader => {
                vec!["-b".into(), "ice40_generic".into(), "-f".into(), file]
            }
            Programmer::Iceprogduino => {
                vec![[OsString::from("-I"), port].into_iter().collect(), file]
            }
            Programmer::Serial => {
                let device = if cfg!(target_os = "linux") { "-F" } else { "-f" };
                vec![device.into(), port, "raw".into(), "-echo".into()]
            }
        }
    }
}

/// `path`, written so that no program takes it for an option.
fn as_operand(path: &Path) -> OsString {
    match path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        true => Path::new(".").join(path).into(),
        false => path.into(),
    }
}

pub(crate) fn read_bitstream(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BITSTREAM_BYTES + 1).read_to_end(&mut bytes))
        .map_err(Error::file("read", path))?;
    let has_sync_word = bytes.windows(SYNC_WORD.len()).take(4096).any(|word| word == SYNC_WORD);
    match has_sync_word && bytes.len() as u64 <= MAX_BITSTREAM_BYTES {
        true => Ok(bytes),
        false => Err(Error::NotABitstream { path: path.to_owned() }),
    }
}
