//! `dotclock show`.

use std::path::PathBuf;

use dotclock::design::{BusWidth, Design, Spec};
use dotclock::input::save;
use dotclock_bsp::DesignKind;
use dotclock_sim::diagnosis;
use dotclock_sim::trace::Trace;

use crate::options::{DesignArgs, LoadedPanel, Opened, PanelArgs, ReportArgs};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock show hda1040s-g --svg timing.svg
  dotclock show config.txt --format dts
  dotclock show board.dts --select timing1 --format toml > my-panel.toml
  dotclock show mi0560ft --format ssd1963 --bus 8
  dotclock show hda570c-g --board alchitry-cu --bus 8
  dotclock show driver.i80
  dotclock show bus.vcd --format trace > driver.i80
  cvt 800 480 | dotclock show -")]
pub struct Args {
    /// What to print
    #[arg(long, default_value = "text", ignore_case = true, conflicts_with = "json")]
    format: Format,

    /// Also write the timing diagram to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    panel: PanelArgs,

    #[command(flatten)]
    design: DesignArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The line and the frame drawn to scale, and the limits; exits 1 if one is broken
    Text,
    /// One object, for scripts
    Json,
    /// A panel file
    Toml,
    /// A Linux device tree
    Dts,
    /// An X11 Modeline
    Modeline,
    /// An SSD1963's init sequence as a bus trace, with each byte explained
    Ssd1963,
    /// A capture of the bus as a bus trace; for a timing, the same as ssd1963
    Trace,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let format = if args.report.json { Format::Json } else { args.format };
    let opened = args.panel.open()?;
    if let (Opened::Trace(trace), Format::Text) = (&opened, format) {
        output::print(diagnosis::decode(trace) + "\n");
        // The commands are worth reading even if they make no raster.
        if let (Err(error), None) = (trace.panel(args.panel.clock), &args.svg) {
            let remedy = miette::Diagnostic::help(&error).map(|help| format!("; {help}"));
            output::warning(format_args!(
                "no timing to show: {error}{}",
                remedy.unwrap_or_default()
            ));
            return Ok(Status::Passed);
        }
    }
    if let (Opened::Trace(trace), Format::Trace) = (&opened, format) {
        output::print(trace);
        return Ok(Status::Passed);
    }
    let loaded = args.panel.finish(opened)?;
    let host_rates = host_rates(&args.design, &loaded)?;
    let panel = &loaded.panel;
    if let Some(path) = &args.svg {
        save(path, panel.to_svg())?;
    }
    match format {
        Format::Text => output::print(format_args!("{}\n{host_rates}", panel.to_text())),
        Format::Json => output::json(&panel.to_json()),
        Format::Toml => output::print(panel.to_toml()),
        Format::Dts => output::print(panel.to_dts()),
        Format::Modeline => output::print(panel.to_modeline()),
        Format::Ssd1963 | Format::Trace => {
            let bus = args.design.bus().or(loaded.trace_bus()).unwrap_or(BusWidth::Sixteen);
            output::print(Trace::init(panel, bus)?);
        }
    }
    let broken = panel.broken_limits();
    broken.iter().chain(&panel.clock_warning()).for_each(output::warning);
    // A conversion has done its job whatever the limits say.
    Ok(Status::of(broken.is_empty() || format != Format::Text))
}

/// What the panel asks of a host that streams and, if the options name a design, what that comes to.
fn host_rates(design: &DesignArgs, loaded: &LoadedPanel) -> miette::Result<String> {
    let raster = Spec::new(loaded.panel.clone(), Design::Timing { reset: false });
    let mut lines = vec![format!(
        "To stream it, a host must write {:.1} million pixels a second during the picture's lines.",
        raster.needed_pixel_rate().0 as f64 / 1e6
    )];
    if design.board.is_some() || design.store.is_some() || design.design.is_some() {
        let kind = design.design.unwrap_or(DesignKind::Controller);
        lines.extend(design.plan_quietly(&loaded.panel, kind, loaded.trace_bus())?.summary());
    }
    Ok(lines.join("\n"))
}
