//! `dotclock panels`.

use comfy_table::CellAlignment;
use dotclock::panel::Panel;

use crate::report::{ListingArgs, columns};
use crate::{Status, output};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dotclock panels
  dotclock panels 800x480
  dotclock panels innolux")]
pub struct Args {
    /// Only those with all of these in their name, maker or size
    #[arg(value_name = "WORD")]
    words: Vec<String>,

    #[command(flatten)]
    listing: ListingArgs,
}

pub fn run(args: Args) -> miette::Result<Status> {
    let query = args.words.join(" ");
    let panels = Panel::search(&query);
    if args.listing.json {
        let panels: Vec<_> = panels.iter().map(Panel::to_json).collect();
        output::json(&serde_json::json!({ "panels": panels }));
    } else if !panels.is_empty() {
        output::print(table(&panels));
    }
    if panels.is_empty() {
        let near = Panel::names_near(&query);
        let advice = match Panel::corrected_query(&query) {
            Some(query) => format!("did you mean `dotclock panels {query}`?"),
            None if near.is_empty() => "any command also takes a file with the timing".to_owned(),
            None => format!("the nearest are {}", near.join("  ")),
        };
        output::note(format_args!("no built-in panel matches; {advice}"));
    }
    Ok(Status::Passed)
}

fn table(panels: &[Panel]) -> String {
    let mut table = columns(["name", "size", "MHz", "Hz", "bits", ""], panels.iter().map(row));
    for numbers in table.column_iter_mut().skip(1).take(4) {
        numbers.set_cell_alignment(CellAlignment::Right);
    }
    table.trim_fmt()
}

fn row(panel: &Panel) -> [String; 6] {
    let timing = &panel.timing;
    [
        panel.name.clone(),
        format!("{}x{}", timing.h.active, timing.v.active),
        format!("{:.3}", timing.clock.0 as f64 / 1e6),
        format!("{:.1}", timing.refresh_hz()),
        panel.bits.to_string(),
        panel.description.clone(),
    ]
}
