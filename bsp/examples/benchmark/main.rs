//! dotclock beside its peers: logic cells, clock rates and simulation times.
//!
//! `cargo run --release --example benchmark` runs every section; name some to run only those.

mod designs;
#[cfg(test)]
mod guard;
mod litex;
mod place;
mod rates;
mod sign_off;
mod simulation;
mod synthesis;

use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A section's name, what it measures, and the function that prints it.
type Section = (&'static str, &'static str, fn() -> Result<()>);

const SECTIONS: &[Section] = &[
    ("timing", "the timing core for 800x600, with x and y", synthesis::timing),
    ("library", "the timing core's worst case over the panel library", synthesis::library),
    ("raster", "the programmable raster, without its setting registers", synthesis::raster),
    ("controller", "the whole controller: 800x600, SDRAM, 16-bit bus", synthesis::controller),
    (
        "boards",
        "the controller's sign-off on every board, at the worst of five seeds",
        sign_off::boards,
    ),
    ("margins", "setup / hold margin of the panel's worst pin, in ns", sign_off::margins),
    ("rates", "the shortest loss-free write cycle", rates::rates),
    ("overhead", "what the checks add to a simulation", simulation::overhead),
    ("icarus", "Icarus Verilog on rust-hdl's Verilog and on the exported one", simulation::icarus),
    ("engines", "seconds to the first checked frame on each engine", simulation::engines),
    ("scaling", "time and memory at 10 and 100 frames", simulation::scaling),
];

fn main() -> ExitCode {
    let asked: Vec<String> = std::env::args().skip(1).collect();
    if !asked.iter().all(|word| SECTIONS.iter().any(|(name, ..)| name == word)) {
        eprintln!("usage: benchmark [SECTION]...");
        SECTIONS.iter().for_each(|(name, what, _)| eprintln!("  {name:12}{what}"));
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for (name, what, run) in SECTIONS {
        if asked.is_empty() || asked.iter().any(|word| word == name) {
            println!("\n## {name}: {what}\n");
            if let Err(error) = run() {
                eprintln!("error: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

/// Prints a table as Markdown, so that it can go into the docs as it is.
fn print_table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
    let mut table = comfy_table::Table::new();
    table.load_preset(comfy_table::presets::ASCII_MARKDOWN).set_header(header).add_rows(rows);
    println!("{table}");
}
