//! `dotclock boards`.

use dotclock_bsp::Board;
use serde_json::json;

use crate::report::{ListingArgs, columns};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock boards                                List them all
  dotclock boards sdram                          Those with SDRAM
  dotclock boards --file alchitry-cu > my.toml   Start a board file of your own")]
pub struct Args {
    /// List only the boards whose line holds this word
    word: Option<String>,

    /// Print the board file of a built-in board
    #[arg(long, value_name = "NAME", conflicts_with_all = ["word", "json"])]
    file: Option<String>,

    #[command(flatten)]
    listing: ListingArgs,
}

pub fn run(args: Args) -> miette::Result<Status> {
    if let Some(name) = args.file {
        output::print(Board::source(name)?.text());
        return Ok(Status::Passed);
    }
    let word = args.word.unwrap_or_default().to_lowercase();
    let mut boards = Board::built_in();
    boards.retain(|board| row(board).join(" ").to_lowercase().contains(&word));
    if args.listing.json {
        output::json(&boards.iter().map(to_json).collect());
    } else if boards.is_empty() {
        output::note("no built-in board matches; `dotclock boards` lists them all");
    } else {
        let header = ["board", "FPGA", "oscillator", "free pins", "frame store", ""];
        output::print(columns(header, boards.iter().map(row)).trim_fmt());
    }
    Ok(Status::Passed)
}

fn row(board: &Board) -> [String; 6] {
    [
        board.name().to_owned(),
        board.fpga(),
        board.oscillator().to_string(),
        board.header_pins().len().to_string(),
        board.ram().unwrap_or_else(|| "none: stream".to_owned()),
        board.description().to_owned(),
    ]
}

fn to_json(board: &Board) -> serde_json::Value {
    json!({
        "name": board.name(),
        "description": board.description(),
        "fpga": board.fpga(),
        "oscillator_hz": board.oscillator().0,
        "free_pins": board.header_pins().len(),
        "store": board.storage().kind().name(),
        "ram": board.ram(),
    })
}
