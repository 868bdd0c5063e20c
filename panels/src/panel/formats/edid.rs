//! The detailed timings of a VESA E-EDID and of its CTA-861 extensions, as a hex dump.
//!
//! A binary EDID has become such a dump by the time it is a [`Source`].

use super::common::{Written, level, not_progressive, plain_name, raster};
use super::format::{Format, Recognised};
use super::remark;
use crate::input::{EDID_HEADER, InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Axis, Level, Panel};

const BLOCK_BYTES: usize = 128;
const DESCRIPTOR_BYTES: usize = 18;
const CLOCK_STEP_HZ: i64 = 10_000;
const MAX_TIMINGS: usize = 256;

// Offsets in the base block.
const REVISION: usize = 19;
const INPUT: usize = 20;
const FIRST_DESCRIPTOR: usize = 54;
const EXTENSION_COUNT: usize = 126;

// The tags of an extension, and of the descriptors that are not timings.
const CTA_EXTENSION: u8 = 0x02;
const NAME: u8 = 0xFC;
const TEXT: u8 = 0xFE;
const UNUSED: u8 = 0x10;

// A detailed timing's last byte.
const INTERLACED: u8 = 0x80;
const SEPARATE_SYNCS: u8 = 0x18;
const VSYNC_HIGH: u8 = 0x04;
const HSYNC_HIGH: u8 = 0x02;

/// The input byte of a digital display with 6 and with 8 bits a colour.
const INPUTS: [(u8, u32); 2] = [(0x90, 18), (0xA0, 24)];

/// A byte, and its digits in the file.
type Byte<'a> = (u8, &'a str);

/// A line's bytes, after any label or address and before any text.
fn bytes_of(line: &str) -> Vec<Byte<'_>> {
    /// What follows on such a line of `xxd` or `hexdump` is its text, which may look like hex.
    const DUMP_WIDTH: usize = 16;
    let words = line.split(|c: char| c.is_whitespace() || ",{}".contains(c));
    let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let label = words.iter().take(8).rposition(|word| word.ends_with([':', '=']));
    let has_address = label.is_some() || words.len() > 1 && words[0].len() > words[1].len().max(4);
    let is_dump =
        has_address && words[0].trim_end_matches(':').bytes().all(|b| b.is_ascii_hexdigit());
    words.drain(..label.map_or(is_dump.into(), |label| label + 1));
    let is_hex =
        |word: &&str| word.len().is_multiple_of(2) && word.bytes().all(|b| b.is_ascii_hexdigit());
    let digits =
        words.into_iter().map(|word| word.trim_start_matches("0x").trim_start_matches("0X"));
    let pairs = digits
        .take_while(is_hex)
        .flat_map(|word| (0..word.len()).step_by(2).map(|at| &word[at..at + 2]));
    let bytes = pairs.filter_map(|pair| Some((u8::from_str_radix(pair, 16).ok()?, pair)));
    bytes.take(if is_dump { DUMP_WIDTH } else { usize::MAX }).collect()
}

fn values(bytes: &[Byte]) -> Vec<u8> {
    bytes.iter().map(|(value, _)| *value).collect()
}

/// The bytes from each header on. `xrandr --verbose` prints one EDID for each display.
fn dumps(text: &str) -> Vec<Vec<Byte<'_>>> {
    let mut dumps: Vec<Vec<Byte>> = Vec::new();
    let mut is_open = false;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let bytes = bytes_of(line);
        if values(&bytes).starts_with(&EDID_HEADER) {
            dumps.push(Vec::new());
            is_open = true;
        }
        is_open &= !bytes.is_empty();
        if let Some(dump) = dumps.last_mut().filter(|_| is_open) {
            dump.extend(bytes);
        }
    }
    dumps
}

pub const FORMAT: Format = Format::new("From an EDID", read).written_as(
    "edid",
    "An EDID in hex; `xxd -r -p` makes the binary",
    write,
);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let dumps = dumps(source.text());
    (!dumps.is_empty()).then(|| {
        let mut timings = Vec::new();
        for dump in dumps.iter().take(MAX_TIMINGS) {
            check_block(source, &dump[..BLOCK_BYTES.min(dump.len())])?;
            timings.extend(detailed_timings(dump).take(MAX_TIMINGS).map(|timing| (dump, timing)));
        }
        if timings.is_empty() {
            let error = source.error_at(dumps[0][0].1, "this EDID has no detailed timing");
            return Err(error.remedy("take the timing from the panel's datasheet"));
        }
        let names = timings.iter().map(|(dump, at)| {
            let [[width, ..], [height, ..]] = counts(&values(&dump[*at..at + DESCRIPTOR_BYTES]));
            format!("{width}x{height}")
        });
        let (dump, at) = timings[choice.pick(names, 0)?];
        check_block(source, &dump[at / BLOCK_BYTES * BLOCK_BYTES..][..BLOCK_BYTES])?;
        panel(source, dump, at)
    })
}

fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum: u8, byte| sum.wrapping_sub(*byte))
}

fn check_block(source: &Source, block: &[Byte]) -> Result<(), InputError> {
    let (last, place) = block[block.len() - 1];
    if block.len() < BLOCK_BYTES {
        let message = format!("this EDID ends after {} of its {BLOCK_BYTES} bytes", block.len());
        return Err(source
            .error_at(place, message)
            .remedy("paste all of it, with no line left out"));
    }
    match checksum(&values(&block[..BLOCK_BYTES - 1])) {
        right if right == last => Ok(()),
        right => {
            Err(source.error_at(place, "this EDID's checksum is wrong, so a value may be").remedy(
                format!("read it again; if you changed it on purpose, make this byte {right:02x}"),
            ))
        }
    }
}

/// The offset of each detailed timing. The first is the preferred one.
fn detailed_timings(dump: &[Byte]) -> impl Iterator<Item = usize> {
    let blocks = dump.chunks_exact(BLOCK_BYTES).take(1 + usize::from(dump[EXTENSION_COUNT].0));
    let descriptors = blocks.enumerate().flat_map(|(index, block)| {
        let first = match (index, block[0].0, block[2].0) {
            (0, ..) => FIRST_DESCRIPTOR,
            (_, CTA_EXTENSION, first @ 4..) => first.into(),
            _ => BLOCK_BYTES,
        };
        let offsets = (first..BLOCK_BYTES - DESCRIPTOR_BYTES).step_by(DESCRIPTOR_BYTES);
        offsets.map(move |offset| index * BLOCK_BYTES + offset)
    });
    descriptors.filter(|&at| dump[at].0 != 0 || dump[at + 1].0 != 0)
}

/// Active, front, sync and back of the line and of the frame.
fn counts(timing: &[u8]) -> [[i64; 4]; 2] {
    let bits =
        |at: usize, lowest: u32, count: u32| i64::from(timing[at]) >> lowest & ((1 << count) - 1);
    let axis = |at, front, sync| {
        let blanking = bits(at + 1, 0, 8) | bits(at + 2, 0, 4) << 8;
        [bits(at, 0, 8) | bits(at + 2, 4, 4) << 8, front, sync, blanking - front - sync]
    };
    [
        axis(2, bits(8, 0, 8) | bits(11, 6, 2) << 8, bits(9, 0, 8) | bits(11, 4, 2) << 8),
        axis(5, bits(10, 4, 4) | bits(11, 2, 2) << 4, bits(10, 0, 4) | bits(11, 0, 2) << 4),
    ]
}

fn panel(source: &Source, dump: &[Byte], at: usize) -> Result<PartialPanel, InputError> {
    let (timing, place) =
        (values(&dump[at..at + DESCRIPTOR_BYTES]), |offset: usize| dump[at + offset].1);
    let flags = timing[17];
    if flags & INTERLACED != 0 {
        return Err(not_progressive(source, place(17), "interlaced"));
    }
    let base = values(&dump[FIRST_DESCRIPTOR..EXTENSION_COUNT]);
    let texts = |tag| {
        let tagged =
            base.chunks(DESCRIPTOR_BYTES).filter(move |found| found[..4] == [0, 0, 0, tag]);
        tagged.map(|found| String::from_utf8_lossy(&found[5..]).trim().to_owned())
    };
    let hertz = i64::from(u16::from_le_bytes([timing[0], timing[1]])) * CLOCK_STEP_HZ;
    let (counts, offsets) = (counts(&timing), [[2, 8, 9, 3], [5, 10, 10, 6]]);
    let parts = [0, 1].map(|a| [0, 1, 2, 3].map(|part| (counts[a][part], place(offsets[a][part]))));
    let name = texts(NAME).find(|name| !name.is_empty()).unwrap_or(source.stem().to_owned());
    let mut partial = raster(source, &name, Ok((hertz, place(0))), parts)?;
    if flags & SEPARATE_SYNCS == SEPARATE_SYNCS {
        partial.set_hsync(source, level(((flags & HSYNC_HIGH).into(), place(17)), Level::High));
        partial.set_vsync(source, level(((flags & VSYNC_HIGH).into(), place(17)), Level::High));
    }
    let depth = INPUTS.iter().find(|(input, _)| dump[INPUT].0 & 0xF0 == *input);
    if let Some(&(_, bits)) = depth.filter(|_| dump[REVISION].0 >= 4) {
        partial.bits = Some(bits);
        partial.cite(source, "colour bits", dump[INPUT].1);
    }
    if timing[15..17] != [0, 0] {
        partial.notes.push("took the EDID's borders as part of the porches, as Linux does".into());
    }
    if at == FIRST_DESCRIPTOR {
        texts(TEXT).for_each(|text| apply_extras(&text, hertz, &mut partial));
    }
    Ok(partial)
}

/// What an EDID has no field for goes into its free text, 13 characters at a time.
///
/// `dc:hf-1083` is DE high, sampled on the falling edge, and a clock 1083 Hz below the stated one.
/// `dc:o3,0` is a sync pulse that runs 3 clocks and 0 lines into the picture.
fn extras(panel: &Panel, stated_hertz: i64) -> [Option<String>; 2] {
    let timing = &panel.timing;
    let (de, edge) = (&timing.de_active.name()[..1], &timing.sample_edge.name()[..1]);
    let [h, v] = [timing.h, timing.v].map(|axis| (-axis.back).max(0));
    [
        Some(format!("dc:{de}{edge}{:+}", timing.clock.0 as i64 - stated_hertz)),
        (h + v > 0).then(|| format!("dc:o{h},{v}")),
    ]
}

fn apply_extras(text: &str, stated_hertz: i64, partial: &mut PartialPanel) {
    let Some(extras) = text.strip_prefix("dc:") else { return };
    if let Some((h, v)) = extras.strip_prefix('o').and_then(|counts| counts.split_once(',')) {
        remark::apply_setting("h_overlap", h, partial);
        remark::apply_setting("v_overlap", v, partial);
    } else if let Some((letters, offset)) = extras.split_at_checked(2)
        && let Ok(offset) = offset.parse::<i16>()
    {
        let de = if letters.starts_with('l') { "low" } else { "high" };
        let edge = if letters.ends_with('f') { "falling" } else { "rising" };
        let hertz = (stated_hertz + i64::from(offset)).to_string();
        for (key, value) in [("de_active", de), ("sample_edge", edge), ("clock_hz", &hertz)] {
            remark::apply_setting(key, value, partial);
        }
    }
}

fn detailed_timing(panel: &Panel, clock_steps: i64) -> Result<Vec<u8>, InputError> {
    let timing = &panel.timing;
    let [h, v] = [timing.h, timing.v].map(remark::without_overlap);
    for (what, value, most) in [
        ("a clock, in steps of 10 kHz,", clock_steps as u32, 0xFFFF),
        ("a horizontal front porch", h.front, 1023),
        ("a horizontal sync", h.sync, 1023),
        ("a vertical front porch", v.front, 63),
        ("a vertical sync", v.sync, 63),
    ] {
        if value > most {
            let message = format!("an EDID holds {what} of at most {most}, and this is {value}");
            return Err(
                InputError::new(message).remedy("change it in a panel file, if the panel allows")
            );
        }
    }
    let sizes = |axis: Axis| {
        let blanking = axis.total() - axis.active;
        [axis.active, blanking, axis.active >> 8 << 4 | blanking >> 8]
    };
    let high_bits = h.front >> 8 << 6 | h.sync >> 8 << 4 | v.front >> 4 << 2 | v.sync >> 4;
    let porches = [h.front, h.sync, v.front << 4 | v.sync & 0xF, high_bits];
    let mut bytes = (clock_steps as u16).to_le_bytes().to_vec();
    bytes.extend([&sizes(h)[..], &sizes(v), &porches, &[0; 5]].concat().iter().map(|&n| n as u8));
    let if_high = |level, bit| if level == Level::High { bit } else { 0 };
    let syncs = if_high(timing.hsync_active, HSYNC_HIGH) | if_high(timing.vsync_active, VSYNC_HIGH);
    bytes.push(SEPARATE_SYNCS | syncs);
    Ok(bytes)
}

fn text_descriptor(tag: u8, text: &str) -> Vec<u8> {
    let padded = text.bytes().chain(*b"\n").chain(std::iter::repeat(b' '));
    [0, 0, 0, tag, 0].into_iter().chain(padded).take(DESCRIPTOR_BYTES).collect()
}

/// An EDID 1.4 in hex, which `xxd -r -p` turns into the binary.
fn write(panel: &Panel) -> Result<Written, InputError> {
    /// `LNX`, the maker's code of the EDIDs that Linux made up.
    const MAKER: [u8; 2] = [0x31, 0xD8];
    /// Gamma 2.2; sRGB, with the first timing as the native one; sRGB's chromaticities.
    const COLOUR: [u8; 12] =
        [120, 0x06, 0xEE, 0x91, 0xA3, 0x54, 0x4C, 0x99, 0x26, 0x0F, 0x50, 0x54];
    /// 2006, when this revision was published, counted from 1990.
    const YEAR: u8 = 16;
    let clock_steps = (panel.timing.clock.0 as i64 + CLOCK_STEP_HZ / 2) / CLOCK_STEP_HZ;
    let (input, _) = INPUTS[usize::from(panel.bits == 24)];
    let mut bytes =
        [&EDID_HEADER[..], &MAKER, &[0; 7], &[YEAR, 1, 4, input, 0, 0], &COLOUR].concat();
    // No established timings, and no standard ones.
    bytes.extend([0; 3].iter().chain(&[1; 16]));
    bytes.extend(detailed_timing(panel, clock_steps)?);
    bytes.extend(text_descriptor(NAME, &plain_name(&panel.name)));
    for text in extras(panel, clock_steps * CLOCK_STEP_HZ) {
        let unused = || [&[0, 0, 0, UNUSED][..], &[0; DESCRIPTOR_BYTES - 4]].concat();
        bytes.extend(text.map_or_else(unused, |text| text_descriptor(TEXT, &text)));
    }
    bytes.push(0);
    bytes.push(checksum(&bytes));
    Ok(crate::input::hex_dump(&bytes).into())
}
