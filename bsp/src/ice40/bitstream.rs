//! Checks that a file is a whole iCE40 bitstream.
//!
//! The format is that of Project IceStorm's "Bitstream File Format": an optional comment, a sync
//! word, and then commands up to a wake-up. A command's high nibble is its opcode, and its low
//! nibble is the length of its big-endian argument.

use std::ops::Range;

use crc::{CRC_16_IBM_3740, Crc};

use super::families::devices;

const SYNC_WORD: [u8; 4] = [0x7E, 0xAA, 0x99, 0x7E];
/// How far into an image the sync word is looked for.
const MAX_COMMENT_BYTES: usize = 4096;
/// CRC-16-CCITT, starting from 0xFFFF. Data followed by its own CRC gives 0.
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
const BANKS: usize = 4;

/// A file with several images starts with one header for power-on and four for warm boots.
const BOOT_HEADERS: usize = 5;
const BOOT_HEADER_BYTES: usize = 32;

mod opcode {
    pub const ACTION: u8 = 0;
    pub const BANK: u8 = 1;
    pub const CHECK_CRC: u8 = 2;
    pub const BOOT_ADDRESS: u8 = 4;
    pub const OSCILLATOR: u8 = 5;
    pub const WIDTH: u8 = 6;
    pub const HEIGHT: u8 = 7;
    pub const OFFSET: u8 = 8;
    pub const BOOT_FLAGS: u8 = 9;
}

/// The arguments of [`opcode::ACTION`].
mod action {
    pub const WRITE_CONFIGURATION: usize = 1;
    pub const WRITE_BLOCK_RAM: usize = 3;
    pub const RESET_CRC: usize = 5;
    pub const WAKE_UP: usize = 6;
    pub const REBOOT: usize = 8;
}

/// One whole configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Image {
    /// IceStorm's name for the die that it is for.
    pub die: &'static str,
    /// Where it is in the file, from its sync word to its wake-up command.
    pub bytes: Range<usize>,
}

/// Why a file cannot configure an FPGA.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Defect {
    #[error("it has no sync word")]
    NoSyncWord,
    #[error("it is cut short, and ends after {0} bytes")]
    CutShort(usize),
    #[error("byte {0} is not a command of the iCE40")]
    UnknownCommand(usize),
    #[error("its CRC is wrong")]
    WrongCrc,
    #[error("no CRC covers its data")]
    NoCrc,
    #[error("it does not configure the whole of any iCE40")]
    UnknownDie,
}

/// The images in `file`: one, unless it is a multi-boot file such as `icemulti` writes.
pub(crate) fn images(file: &[u8]) -> Result<Vec<Image>, Defect> {
    if let Ending::WakeUp(image) = read_from(file, 0)? {
        return Ok(vec![image]);
    }
    let image_of = |header| match read_from(file, header * BOOT_HEADER_BYTES)? {
        Ending::Reboot { address } => match read_from(file, address) {
            Ok(Ending::WakeUp(image)) => Ok(image),
            Ok(Ending::Reboot { .. }) => Err(Defect::UnknownDie),
            Err(Defect::NoSyncWord) => Err(Defect::CutShort(file.len())),
            Err(defect) => Err(defect),
        },
        Ending::WakeUp(image) => Ok(image),
    };
    (0..BOOT_HEADERS).map(image_of).collect()
}

/// The last command of a sequence.
enum Ending {
    WakeUp(Image),
    Reboot { address: usize },
}

/// Follows the commands after the first sync word from `start` on.
fn read_from(file: &[u8], start: usize) -> Result<Ending, Defect> {
    let mut words = file.get(start..).unwrap_or_default().windows(4).take(MAX_COMMENT_BYTES);
    let sync = start + words.position(|word| word == SYNC_WORD).ok_or(Defect::NoSyncWord)?;
    let mut cursor = Cursor { file, at: sync + SYNC_WORD.len() };
    let (mut bank, mut width, mut height, mut offset, mut address) = (0, 0, 0, 0, 0);
    let mut bank_sizes = [(0, 0); BANKS];
    // Where the CRC starts, and where the first data is that no CRC has covered yet.
    let (mut crc_start, mut unchecked) = (cursor.at, None);
    loop {
        let command_at = cursor.at;
        let unknown = Defect::UnknownCommand(command_at);
        let command = cursor.take(1)?[0];
        let argument = cursor.take(usize::from(command & 0x0F))?;
        let argument = argument.iter().fold(0_u32, |value, &byte| value << 8 | u32::from(byte));
        match (command >> 4, argument as usize) {
            (opcode::ACTION, kind @ (action::WRITE_CONFIGURATION | action::WRITE_BLOCK_RAM)) => {
                cursor.take(width * height / 8)?;
                if cursor.take(2)? != [0, 0] {
                    return Err(Defect::UnknownCommand(cursor.at - 2));
                }
                if kind == action::WRITE_CONFIGURATION {
                    bank_sizes[bank] = bank_sizes[bank].max((width, offset + height));
                }
                unchecked.get_or_insert(command_at);
            }
            (opcode::ACTION, action::RESET_CRC) => crc_start = cursor.at,
            (opcode::ACTION, action::REBOOT) => return Ok(Ending::Reboot { address }),
            (opcode::ACTION, action::WAKE_UP) if unchecked.is_some() => return Err(Defect::NoCrc),
            (opcode::ACTION, action::WAKE_UP) => {
                let die = die(bank_sizes).ok_or(Defect::UnknownDie)?;
                return Ok(Ending::WakeUp(Image { die, bytes: sync..cursor.at }));
            }
            (opcode::CHECK_CRC, _) if CRC.checksum(&file[crc_start..cursor.at]) != 0 => {
                return Err(Defect::WrongCrc);
            }
            (opcode::CHECK_CRC, _) => unchecked = unchecked.filter(|&data| data < crc_start),
            (opcode::BANK, number @ ..BANKS) => bank = number,
            (opcode::WIDTH, last_column @ ..=0xFFFF) => width = last_column + 1,
            (opcode::HEIGHT, rows @ ..=0xFFFF) => height = rows,
            (opcode::OFFSET, row @ ..=0xFFFF) => offset = row,
            // The top byte is the flash's read command.
            (opcode::BOOT_ADDRESS, word) => address = word & 0xFF_FFFF,
            (opcode::OSCILLATOR, 0..=2) | (opcode::BOOT_FLAGS, _) => {}
            _ => return Err(unknown),
        }
    }
}

fn die(bank_sizes: [(usize, usize); BANKS]) -> Option<&'static str> {
    let is_whole = bank_sizes.iter().all(|&(width, _)| width == bank_sizes[0].0);
    let mut dies = devices().map(|device| device.die);
    dies.find(|die| is_whole && die.bank_bits == bank_sizes[0]).map(|die| die.name)
}

struct Cursor<'a> {
    file: &'a [u8],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], Defect> {
        let bytes = self.file[self.at..].get(..count).ok_or(Defect::CutShort(self.file.len()))?;
        self.at += count;
        Ok(bytes)
    }
}
