//! The options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use dotclock::design::{BusWidth, ColourPins, Depth, Pattern, PixelPort};
use dotclock::input::OverwriteGuard;
use dotclock::panel::{Edge, Loaded, Mode, Origin, Overrides, Panel, Provenance};
use dotclock::units::Hertz;
use dotclock_bsp::{Board, DesignKind, Options, Plan, StoreKind};
use dotclock_sim::engine::EngineChoice;
use dotclock_sim::trace::{Probe, Trace};

use crate::{ignored, output};

/// Where files go if `-o` is not given.
pub const DEFAULT_FOLDER: &str = "dotclock-build";

/// Parses one of `names`, which `--help` and the completions then list.
pub fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr + Clone + Send + Sync + 'static,
    T::Err: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    PossibleValuesParser::new(names).try_map(|name| name.to_lowercase().parse::<T>())
}

/// PANEL, and what the user may say about it.
#[derive(Clone, clap::Args)]
pub struct PanelArgs {
    /// A built-in name (see `dotclock panels`), or a file: panel TOML, a datasheet's timing table,
    /// firmware source, ESPHome YAML, EDID, device tree, Modeline, config.txt, fb.modes or bus
    /// trace. `-` is standard input
    #[arg(value_name = "PANEL")]
    pub panel: PathBuf,

    /// Which of the file's timings to take: a name, or a number from 1
    #[arg(long, value_name = "NAME", help_heading = "Panel")]
    pub select: Option<String>,

    /// Give a macro, a constant or an ESPHome substitution that the file lacks. Without a value it is 1
    #[arg(short = 'D', long, value_name = "NAME=VALUE", help_heading = "Panel")]
    #[arg(value_parser = Overrides::parse_define)]
    pub define: Vec<(String, String)>,

    /// Take this macro as not defined, to decide an #ifdef
    #[arg(short = 'U', long, value_name = "NAME", help_heading = "Panel")]
    pub undefine: Vec<String>,

    /// The pixel clock, such as 9MHz. The panel's limits still apply
    #[arg(long, value_name = "FREQUENCY", help_heading = "Panel")]
    pub clock: Option<Hertz>,

    /// How the panel finds the picture: it follows DE, or counts from the syncs
    #[arg(long, help_heading = "Panel", ignore_case = true)]
    #[arg(value_parser = one_of::<Mode>(["de", "sync"]))]
    pub mode: Option<Mode>,

    /// The edge of DCLK on which the panel samples
    #[arg(long, value_name = "EDGE", help_heading = "Panel", ignore_case = true)]
    #[arg(value_parser = one_of::<Edge>(["rising", "falling"]))]
    pub sample_edge: Option<Edge>,

    /// The panel's colour pins, where its file does not say
    #[arg(long, help_heading = "Panel", value_parser = one_of::<u32>(["18", "24"]))]
    pub bits: Option<u32>,

    /// Mirror the picture left to right, with the panel's scan pin
    #[arg(long, help_heading = "Panel")]
    pub flip_lr: bool,

    /// Mirror the picture top to bottom, with the panel's scan pin
    #[arg(long, help_heading = "Panel")]
    pub flip_ud: bool,

    /// In a capture of the host's bus, name the signal on a line: cs, dc, wr, rd, reset, d, or a
    /// bit such as d7. `!SIGNAL` inverts it
    #[arg(long, value_name = "LINE=SIGNAL", value_delimiter = ',', help_heading = "Controller")]
    pub bus_map: Vec<Probe>,
}

/// PANEL, found but not yet made into a panel.
pub enum Opened {
    /// A built-in name, or a file in one of the timing formats.
    Timing(Origin),
    /// A bus trace, or a capture of the bus.
    Trace(Box<Trace>),
}

/// What PANEL turned out to be.
pub struct LoadedPanel {
    /// The panel, changed as the options ask.
    pub panel: Panel,
    /// The bus trace, if it was one.
    pub trace: Option<Trace>,
    /// The line of the file that each value came from.
    pub provenance: Vec<Provenance>,
    /// What was assumed or passed over, as it was said on stderr.
    pub notes: Vec<String>,
}

impl LoadedPanel {
    /// The bus of the trace, if PANEL was one.
    pub fn trace_bus(&self) -> Option<BusWidth> {
        self.trace.as_ref().map(Trace::bus)
    }
}

impl PanelArgs {
    /// Finds or reads PANEL, and says on stderr what was assumed.
    pub fn load(&self) -> miette::Result<LoadedPanel> {
        let loaded = self.finish(self.open()?)?;
        self.warn_of_reader_options(loaded.trace.as_ref(), None);
        Ok(loaded)
    }

    /// A guard for the outputs, which knows PANEL as an input.
    pub fn guard(&self) -> OverwriteGuard {
        let mut guard = OverwriteGuard::default();
        if !self.is_built_in() || Trace::is_capture_file(&self.panel) {
            guard.reads("PANEL", &self.panel);
        }
        guard
    }

    /// The first half of [`Self::load`], for a command with a use for a trace that sets no timing.
    pub fn open(&self) -> miette::Result<Opened> {
        if Trace::is_capture_file(&self.panel) {
            return Ok(Opened::Trace(Box::new(Trace::open(&self.panel, &self.bus_map)?)));
        }
        let origin = Origin::find(&self.panel)?;
        match &origin {
            Origin::File(source) => {
                let trace = Trace::if_recognised(source, &self.bus_map, &self.overrides());
                if let Some(trace) = trace.transpose()? {
                    trace.notes().iter().for_each(output::note);
                    return Ok(Opened::Trace(Box::new(trace)));
                }
            }
            Origin::Builtin(name) if self.panel.is_file() => {
                output::note(format_args!("took the built-in {name}; write ./{name} for the file"));
            }
            _ => {}
        }
        Ok(Opened::Timing(origin))
    }

    /// The second half.
    pub fn finish(&self, opened: Opened) -> miette::Result<LoadedPanel> {
        match opened {
            Opened::Timing(origin) => {
                let Loaded { panel, provenance, notes, .. } = origin.load(&self.overrides())?;
                notes.iter().for_each(output::note);
                Ok(LoadedPanel { panel, trace: None, provenance, notes })
            }
            Opened::Trace(trace) if self.select.is_some() && !trace.is_from_driver() => {
                miette::bail!(help = "leave out --select", "a trace has only one timing");
            }
            Opened::Trace(trace) => {
                let mut panel = trace.panel(self.clock)?;
                self.overrides().apply(&mut panel)?;
                let notes = trace.notes().to_vec();
                Ok(LoadedPanel { panel, trace: Some(*trace), provenance: Vec::new(), notes })
            }
        }
    }

    /// Whether `--select` may be needed for `opened`. A file that cannot be read as it is may need it.
    pub fn has_several_timings(&self, opened: &Opened) -> bool {
        match opened {
            Opened::Timing(origin) => {
                !origin.load(&self.overrides()).is_ok_and(|loaded| loaded.timings.len() == 1)
            }
            Opened::Trace(trace) => trace.is_from_driver(),
        }
    }

    pub fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        let defined = self.define.iter().map(|(name, text)| (name.clone(), Some(text.clone())));
        let undefined = self.undefine.iter().map(|name| (name.clone(), None));
        overrides.defines = defined.chain(undefined).collect();
        overrides.select = self.select.clone();
        overrides.clock = self.clock;
        overrides.mode = self.mode;
        overrides.sample_edge = self.sample_edge;
        overrides.bits = self.bits;
        overrides.flip_lr = self.flip_lr;
        overrides.flip_ud = self.flip_ud;
        overrides
    }

    /// Warns of the options for a kind of file that was not given. `own` is PANEL, if that is a
    /// trace, and `other` is `--trace`.
    pub fn warn_of_reader_options(&self, own: Option<&Trace>, other: Option<&Trace>) {
        let traces = || own.into_iter().chain(other);
        if !traces().any(Trace::was_captured) {
            ignored::warn(&["--bus-map"], "without a capture of the bus");
        }
        // The reader of a timing file names each macro that it does not use.
        if (own.is_some() || self.is_built_in()) && !traces().any(Trace::is_from_driver) {
            ignored::warn(&["--define", "--undefine"], "without a source file");
        }
    }

    fn is_built_in(&self) -> bool {
        // A file comes before a model's name.
        Panel::builtin(&self.panel.to_string_lossy()).is_ok()
            && matches!(Origin::find(&self.panel), Ok(Origin::Builtin(_)))
    }
}

/// Parses `--engine`.
pub fn engine() -> impl TypedValueParser<Value = EngineChoice> {
    one_of(EngineChoice::ALL.iter().map(|choice| choice.name()))
}

/// Which gateware to make, and for which board.
#[derive(clap::Args)]
pub struct DesignArgs {
    /// The raster alone, test patterns, the line buffer for a pixel source of your own, or an
    /// SSD1963-compatible controller [default: pattern, or controller with a trace]
    #[arg(long, help_heading = "Design", ignore_case = true)]
    #[arg(value_parser = one_of::<DesignKind>(["timing", "pattern", "scanout", "controller"]))]
    pub design: Option<DesignKind>,

    /// A built-in board (see `dotclock boards`), or a board file
    #[arg(long, value_name = "NAME|FILE", help_heading = "Design")]
    pub board: Option<PathBuf>,

    /// timing: add a reset input
    #[arg(long, help_heading = "Design")]
    pub reset: bool,

    /// pattern: the one shown first [default: card]
    #[arg(long, help_heading = "Design", ignore_case = true)]
    #[arg(value_parser = one_of::<Pattern>(Pattern::ALL.iter().map(|pattern| pattern.name())))]
    pub pattern: Option<Pattern>,

    /// Drive only these bits of red, green and blue, with dithering [default: all of the panel's,
    /// or the most that fit the board]
    #[arg(long, alias = "color-pins", value_name = "BITS", help_heading = "Design")]
    #[arg(value_parser = one_of::<ColourPins>(ColourPins::ALL.iter().map(|pins| pins.name())))]
    pub colour_pins: Option<ColourPins>,

    /// scanout: the clock of your pixel source [default: the slowest 100 MHz / n that will do]
    #[arg(long, value_name = "FREQUENCY", help_heading = "Design")]
    pub source_clock: Option<Hertz>,

    /// Width of the host's data bus [default: the trace's, or 16]
    #[arg(long, value_name = "BITS", help_heading = "Controller")]
    #[arg(value_parser = one_of::<u32>(["8", "16", "24"]))]
    pub bus: Option<u32>,

    /// Where the frame is kept [default: the board's, or sram]
    #[arg(long, help_heading = "Controller", ignore_case = true)]
    #[arg(value_parser = one_of::<StoreKind>(StoreKind::ALL.iter().map(|kind| kind.name())))]
    pub store: Option<StoreKind>,

    /// Bits a stored pixel [default: the deepest that fits and keeps up with the bus]
    #[arg(long, value_name = "BITS", help_heading = "Controller")]
    #[arg(value_parser = one_of::<u32>(["16", "24"]))]
    pub depth: Option<u32>,

    /// Keep the panel's timing on the pins, whatever the host programs
    #[arg(long, help_heading = "Controller")]
    pub lock_timing: bool,

    /// `on` lights the backlight for drivers that never send command BE [default: host]
    #[arg(long, help_heading = "Controller", ignore_case = true)]
    #[arg(value_parser = one_of::<String>(["host", "on"]))]
    pub backlight: Option<String>,

    /// `on` ignores pulses of up to 4 ns on the strobes; `off` takes shorter strobes [default: on]
    #[arg(long, help_heading = "Controller", ignore_case = true)]
    #[arg(value_parser = one_of::<String>(["on", "off"]))]
    pub strobe_filter: Option<String>,

    /// Run the RAM and the bus slower, such as at 64MHz, for wider margins [default: 100MHz for
    /// sram, 80MHz for sdram]
    #[arg(long, value_name = "FREQUENCY", help_heading = "Controller")]
    pub ram_clock: Option<Hertz>,
}

impl DesignArgs {
    /// Every option of this group.
    pub const OPTIONS: &[&str] = &[
        "--design",
        "--board",
        "--reset",
        "--pattern",
        "--colour-pins",
        "--source-clock",
        "--bus",
        "--store",
        "--depth",
        "--lock-timing",
        "--backlight",
        "--strobe-filter",
        "--ram-clock",
    ];

    /// Names the board file, if there is one, as an input.
    pub fn declare(&self, guard: &mut OverwriteGuard) {
        let is_built_in = |name: &PathBuf| {
            Board::built_in()
                .iter()
                .any(|board| name.as_os_str().eq_ignore_ascii_case(board.name()))
        };
        if let Some(file) = self.board.as_ref().filter(|name| !is_built_in(name)) {
            guard.reads("--board", file);
        }
    }

    /// A guard for the outputs, which knows PANEL and the board file as inputs. It has already
    /// been asked about standard output.
    pub fn guard(&self, panel: &PanelArgs) -> miette::Result<OverwriteGuard> {
        let mut guard = panel.guard();
        self.declare(&mut guard);
        guard.writes_standard_output()?;
        Ok(guard)
    }

    /// Finds or reads the board, if one is given.
    pub fn board(&self) -> miette::Result<Option<Board>> {
        Ok(self.board.as_ref().map(Board::load).transpose()?)
    }

    /// The bus that `--bus` asks for.
    pub fn bus(&self) -> Option<BusWidth> {
        self.bus.map(|bits| match bits {
            8 => BusWidth::Eight,
            16 => BusWidth::Sixteen,
            _ => BusWidth::TwentyFour,
        })
    }

    /// Plans the design for `panel`, and says on stderr what that came to. `trace_bus` is the bus
    /// of the trace, if there is one.
    pub fn plan(&self, panel: &Panel, trace_bus: Option<BusWidth>) -> miette::Result<Plan> {
        let implied = trace_bus.map_or(DesignKind::Pattern, |_| DesignKind::Controller);
        let plan = self.plan_quietly(panel, self.design.unwrap_or(implied), trace_bus)?;
        plan.summary().iter().for_each(output::note);
        Ok(plan)
    }

    /// Plans `design`, and prints only the warnings.
    pub fn plan_quietly(
        &self,
        panel: &Panel,
        design: DesignKind,
        trace_bus: Option<BusWidth>,
    ) -> miette::Result<Plan> {
        let mut options = Options::new(design);
        options.pattern = self.pattern.unwrap_or_default();
        options.colour_pins = self.colour_pins;
        options.reset = self.reset;
        options.pixel_port = PixelPort::Video;
        options.source_clock = self.source_clock;
        options.bus = self.bus().or(trace_bus.filter(|_| design == DesignKind::Controller));
        options.store = self.store;
        options.depth =
            self.depth.map(|bits| if bits == 16 { Depth::Sixteen } else { Depth::TwentyFour });
        options.lock_timing = self.lock_timing;
        options.backlight_on = self.backlight.as_deref() == Some("on");
        options.no_strobe_filter = self.strobe_filter.as_deref() == Some("off");
        options.ram_clock = self.ram_clock;
        let plan = Plan::new(panel.clone(), &options, self.board()?.as_ref())?;
        plan.notes().iter().for_each(output::warning);
        // The plan's notes cover these two only where they differ from their defaults.
        if design != DesignKind::Pattern && options.pattern == Pattern::default() {
            ignored::warn(&["--pattern"], "without --design pattern");
        }
        if design != DesignKind::Controller && !options.backlight_on {
            ignored::warn(&["--backlight"], "without --design controller");
        }
        if design != DesignKind::Controller && !options.no_strobe_filter {
            ignored::warn(&["--strobe-filter"], "without --design controller");
        }
        Ok(plan)
    }
}

/// Warns of the options that mean nothing to the gateware of `plan`, or to its simulated host.
pub fn warn_of_other_designs_options(plan: &Plan) {
    ignored::warn_of_host_options(plan);
    if plan.design() == DesignKind::Timing {
        let place = "on the timing design, which has no colour or scan pins";
        ignored::warn(&["--bits", "--colour-pins", "--flip-lr", "--flip-ud"], place);
    }
}
