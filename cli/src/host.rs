//! The options that say what the simulated host sends, and how fast.

use std::path::{Path, PathBuf};

use dotclock::design::Spec;
use dotclock::input::OverwriteGuard;
use dotclock::units::Picoseconds;
use dotclock_bsp::DesignKind;
use dotclock_sim::i80::{Handshake, WriteCycle};
use dotclock_sim::trace::Trace;

use crate::options::{DesignArgs, LoadedPanel, PanelArgs};
use crate::output;

const STANDARD_INPUT: &str = "-";

/// The simulated host.
#[derive(clap::Args)]
pub struct HostArgs {
    /// Replay this bus trace, VCD of the bus or SSD1963 driver's C source on the controller. `-` is
    /// standard input [default: PANEL if that is a trace, or else a test card]
    #[arg(long, value_name = "FILE", help_heading = "Controller")]
    trace: Option<PathBuf>,

    /// Time that the simulated host takes for a write [default: 100ns for a trace, and for the
    /// test card the shortest that the store takes in any window]
    #[arg(long, value_name = "TIME", help_heading = "Controller")]
    write_cycle: Option<Picoseconds>,

    /// Time that the simulated host leaves between 2E or 3E and its first read [default: 1us]
    #[arg(
        long,
        value_name = "TIME",
        help_heading = "Controller",
        conflicts_with = "wait_for_ready"
    )]
    pub read_gap: Option<Picoseconds>,

    /// The simulated host waits for i80_ready before every write and read [default: only on stream]
    #[arg(long, help_heading = "Controller")]
    wait_for_ready: bool,
}

impl HostArgs {
    pub fn write_cycle(&self, spec: &Spec) -> Option<WriteCycle> {
        self.write_cycle.map(|period| WriteCycle::at_clock(period, spec.system_clock))
    }

    pub fn handshake(&self) -> Option<Handshake> {
        self.wait_for_ready.then_some(Handshake::Always)
    }

    /// Names the trace, if there is one, as an input.
    pub fn declare(&self, guard: &mut OverwriteGuard) {
        if let Some(trace) = &self.trace {
            guard.reads("--trace", trace);
        }
    }

    /// Whether the trace's lines come through a pipe, to be acted on as they arrive.
    pub fn is_live(&self) -> bool {
        self.reads_standard_input() && !Trace::is_capture_file(STANDARD_INPUT)
    }

    fn reads_standard_input(&self) -> bool {
        self.trace.as_deref() == Some(Path::new(STANDARD_INPUT))
    }

    /// Loads PANEL and the whole of `--trace`, which takes the place of a trace given as PANEL. If
    /// the caller `can_stream`, a live trace is left for it to read.
    pub fn load(
        &self,
        panel: &PanelArgs,
        design: &DesignArgs,
        can_stream: bool,
    ) -> miette::Result<LoadedPanel> {
        self.check_suits(panel, design)?;
        let opened = panel.open()?;
        // `--select` is PANEL's, unless only the driver's source has anything to choose from.
        let without_select = PanelArgs { select: None, ..panel.clone() };
        let is_panels = panel.select.is_none() || without_select.has_several_timings(&opened);
        let overrides = if is_panels { &without_select } else { panel }.overrides();
        let path = self.trace.as_ref().filter(|_| !(can_stream && self.is_live()));
        let trace = path.map(|it| Trace::open_with(it, &panel.bus_map, &overrides)).transpose()?;
        let is_drivers = !is_panels && trace.as_ref().is_some_and(Trace::is_from_driver);
        let mut loaded = if is_drivers { &without_select } else { panel }.finish(opened)?;

        trace.iter().flat_map(Trace::notes).for_each(output::note);
        panel.warn_of_reader_options(loaded.trace.as_ref(), trace.as_ref());
        loaded.trace = trace.or(loaded.trace);
        if let (Some(trace), Some(bus)) = (&mut loaded.trace, design.bus()) {
            trace.assume_bus(bus);
        }
        Ok(loaded)
    }

    fn check_suits(&self, panel: &PanelArgs, design: &DesignArgs) -> miette::Result<()> {
        if self.reads_standard_input() && panel.panel == Path::new(STANDARD_INPUT) {
            miette::bail!(
                help = "put one in a file",
                "PANEL and --trace cannot both be standard input"
            );
        }
        match (&self.trace, design.design) {
            (Some(_), Some(other)) if other != DesignKind::Controller => {
                miette::bail!(
                    help = "leave out --design",
                    "the {other} design has no bus for a trace"
                )
            }
            _ => Ok(()),
        }
    }
}
