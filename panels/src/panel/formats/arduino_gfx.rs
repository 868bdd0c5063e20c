//! Arduino_GFX's constructors, whose arguments go by position.
//!
//! | Class | Holds |
//! |---|---|
//! | `Arduino_ESP32RGBPanel` | 20 pins, then the timing. The size is in `Arduino_RGB_Display` |
//! | `Arduino_RPi_DPI_RGBPanel`, in older releases | the size and the timing |
//! | `Arduino_ST7701_RGBPanel`, in older releases | the size and the porches |
//!
//! A polarity of 0 sets ESP-IDF's `idle_low`, so it makes the sync active high.

use super::common::{Placed, each_count, edge, level, raster};
use super::firmware::{Candidate, Defaults, Library};
use super::format::{Format, Recognised};
use crate::c::{Call, Expression, Program};
use crate::input::{InputError, Source};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
use crate::panel::{Edge, Level};

/// Where a constructor has each argument, from 0.
struct Signature {
    class: &'static str,
    /// With fewer arguments it holds no timing.
    least_arguments: usize,
    /// Active, front, sync and back. `None` is a size that the display's constructor has.
    counts: [[Option<usize>; 4]; 2],
    /// Where these are `None`, the class sets polarities of 1 and leaves the other flags at 0.
    hsync_polarity: Option<usize>,
    vsync_polarity: Option<usize>,
    pclk_active_neg: Option<usize>,
    de_idle_high: Option<usize>,
    prefer_speed: Option<usize>,
}

const SIGNATURES: [Signature; 3] = [
    Signature {
        class: "Arduino_ESP32RGBPanel",
        // In older releases it has 23 pins and one flag.
        least_arguments: 25,
        counts: [[None, Some(21), Some(22), Some(23)], [None, Some(25), Some(26), Some(27)]],
        hsync_polarity: Some(20),
        vsync_polarity: Some(24),
        pclk_active_neg: Some(28),
        prefer_speed: Some(29),
        de_idle_high: Some(31),
    },
    Signature {
        class: "Arduino_RPi_DPI_RGBPanel",
        least_arguments: 1,
        counts: [[Some(1), Some(3), Some(4), Some(5)], [Some(6), Some(8), Some(9), Some(10)]],
        hsync_polarity: Some(2),
        vsync_polarity: Some(7),
        pclk_active_neg: Some(11),
        prefer_speed: Some(12),
        de_idle_high: None,
    },
    Signature {
        class: "Arduino_ST7701_RGBPanel",
        least_arguments: 1,
        counts: [[Some(4), Some(9), Some(10), Some(11)], [Some(5), Some(12), Some(13), Some(14)]],
        hsync_polarity: None,
        vsync_polarity: None,
        pclk_active_neg: None,
        prefer_speed: None,
        de_idle_high: None,
    },
];

const DISPLAY: &str = "Arduino_RGB_Display";

pub const FORMAT: Format = Format::new("From an Arduino_GFX sketch", read);

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let constants = &[("GFX_NOT_DEFINED", "(-1)")];
    Library { words: &["RGBPanel"], constants, find }.read_c(source, choice)
}

fn find<'a>(program: &'a Program<'a>) -> Vec<Candidate<'a>> {
    let candidate = |call: &'a Call<'a>| {
        let signature = SIGNATURES.iter().find(|signature| signature.class == call.name)?;
        let constructor = Constructor::new(program, call);
        let has_timing = constructor.arguments.len() >= signature.least_arguments;
        let read = Box::new(move || constructor.panel(signature));
        has_timing.then_some(Candidate { name: "", at: call.at, read })
    };
    program.calls().iter().filter_map(candidate).take(Program::MAX_TIMINGS).collect()
}

struct Constructor<'a> {
    program: &'a Program<'a>,
    call: &'a Call<'a>,
    arguments: Vec<Expression>,
}

impl<'a> Constructor<'a> {
    fn new(program: &'a Program<'a>, call: &'a Call<'a>) -> Self {
        Self { program, call, arguments: program.arguments(call) }
    }

    fn error(&self, message: String, remedy: &str) -> InputError {
        let span = self.call.at..self.call.at + self.call.name.len();
        self.program.source.error(span, message).remedy(remedy)
    }

    fn optional(&self, position: Option<usize>) -> Result<Option<Placed<'a, i64>>, InputError> {
        let Some(argument) = position.and_then(|position| self.arguments.get(position)) else {
            return Ok(None);
        };
        let up_to_it = self.call.open..argument.end;
        let unbroken = self.program.check_unbroken("the order of the arguments", &up_to_it);
        unbroken.map_err(|fault| fault.into_error(self.program.source))?;
        self.program.read(argument).map(Some)
    }

    fn required(&self, position: usize) -> Result<Placed<'a, i64>, InputError> {
        self.optional(Some(position))?.ok_or_else(|| {
            let message = format!("this has only {} arguments", self.arguments.len());
            self.error(message, "give all of them, up to the last porch")
        })
    }

    /// A flag is 0 or 1. Anything else means that the arguments have slipped.
    fn flag(&self, position: Option<usize>) -> Result<Option<Placed<'a, i64>>, InputError> {
        match self.optional(position)? {
            Some((value, place)) if !(0..=1).contains(&value) => {
                let error = self.program.source.error_at(place, format!("{value} is not 0 or 1"));
                Err(error.remedy("a flag belongs here: count the arguments before it"))
            }
            flag => Ok(flag),
        }
    }

    /// The display that is made of this panel: the next one that can exist beside it.
    fn display(&self) -> Result<Self, InputError> {
        let (program, at) = (self.program, self.call.at);
        let is_its = |call: &&Call| call.name == DISPLAY && !program.rules_out(call.at, at);
        let displays = || program.calls().iter().filter(is_its);
        let display = displays().find(|call| call.at > at).or_else(|| displays().next_back());
        let display = display.ok_or_else(|| {
            let remedy = format!("add the `{DISPLAY}(width, height, …)` that uses it");
            self.error("this panel has no size".to_owned(), &remedy)
        })?;
        let certain = program.check_certain("the size", display.at, at);
        certain.map_err(|fault| fault.into_error(program.source))?;
        Ok(Self::new(program, display))
    }

    fn panel(&self, signature: &Signature) -> Result<PartialPanel, InputError> {
        let source = self.program.source;
        let mut size_position = 0..;
        let parts = each_count(signature.counts, |position| match position {
            Some(position) => self.required(position),
            None => self.display()?.required(size_position.next().unwrap_or_default()),
        })?;
        let hertz = self.optional(signature.prefer_speed).and_then(|speed| {
            speed.filter(|(hertz, _)| *hertz != -1).ok_or_else(|| {
                let remedy =
                    "unless `begin()` gives one, it takes 12 MHz, or 6 MHz with quad PSRAM";
                self.error("this leaves the pixel clock to the library".to_owned(), remedy)
            })
        });
        let mut partial = raster(source, source.stem(), hertz, parts)?;
        let mut defaults = Defaults::default();
        let hs = defaults.or(self.flag(signature.hsync_polarity)?, "hsync_polarity", 1);
        let vs = defaults.or(self.flag(signature.vsync_polarity)?, "vsync_polarity", 1);
        let de = defaults.or(self.flag(signature.de_idle_high)?, "de_idle_high", 0);
        let clock = defaults.or(self.flag(signature.pclk_active_neg)?, "pclk_active_neg", 0);
        partial.set_hsync(source, level(hs, Level::Low));
        partial.set_vsync(source, level(vs, Level::Low));
        partial.set_de(source, level(de, Level::Low));
        partial.set_edge(source, edge(clock, Edge::Rising));
        partial.notes.extend(defaults.note("Arduino_GFX"));
        Ok(partial)
    }
}
