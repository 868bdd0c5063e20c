//! A trace listed command by command.

use std::fmt::Write;

use super::explain::{counted, explain};
use crate::ssd1963::commands::{MOST_PARAMETERS, Payload, command, op, parameter_count};
use crate::ssd1963::{Model, Written};
use crate::trace::{Cycle, Item, Place, Trace, Words};

/// A command, and all that has followed it so far.
struct Open {
    place: Place,
    parameters: Vec<u32>,
    writes: u64,
    pixels: u64,
    reads: u64,
    reply: Vec<Option<u32>>,
}

struct Listing<'a> {
    trace: &'a Trace,
    model: Model,
    open: Option<Open>,
    /// Delays and frames that came since the open command, and are listed after it.
    waits: Vec<(Place, &'a Item)>,
    text: String,
}

/// Lists each command of a trace with its meaning, in words and units.
pub fn decode(trace: &Trace) -> String {
    let header = trace.header();
    let text = format!(
        "{}: {}-bit bus, {} crystal\n",
        dotclock::input::printable(&header.name),
        header.bus.bits(),
        header.reference
    );
    let model = Model::without_memory(header.bus);
    let mut listing = Listing { trace, model, open: None, waits: Vec::new(), text };
    for step in trace.steps() {
        if matches!(step.item, Item::Delay(_) | Item::Frame) {
            listing.waits.push((step.place, &step.item));
        }
        step.item.cycles().for_each(|cycle| listing.follow(step.place, cycle));
    }
    listing.close();
    listing.text
}

impl Listing<'_> {
    fn follow(&mut self, place: Place, cycle: Cycle) {
        if matches!(cycle, Cycle::Reset | Cycle::Command(_)) {
            self.close();
        }
        if cycle == Cycle::Reset {
            self.model.reset();
            return self.line(Some(place), "RESET#: all settings go back to their reset values");
        }
        let (parameters, reply) = (Vec::new(), Vec::new());
        let open = Open { place, parameters, writes: 0, pixels: 0, reads: 0, reply };
        let open = self.open.get_or_insert(open);
        if cycle == Cycle::Read {
            open.reads += 1;
            if open.reply.len() < MOST_PARAMETERS {
                open.reply.push(self.model.read());
            }
        } else if let (Some(written), Cycle::Write(word)) = (self.model.follow(cycle), cycle) {
            open.writes += 1;
            match written {
                Written::Parameter if self.model.opcode() == op::PLL => {
                    open.parameters = vec![word]
                }
                Written::Parameter => open.parameters.push(word),
                Written::Ignored | Written::PartOfPixel | Written::ReservedFormat => {}
                _ => open.pixels += 1,
            }
        }
    }

    fn close(&mut self) {
        if let Some(open) = self.open.take() {
            let reference = self.trace.header().reference;
            let explained = explain(self.model.opcode(), &self.model.registers, reference);
            self.line(Some(open.place), &explained.title());
            for line in explained.lines(&open.parameters).into_iter().chain(self.remarks(&open)) {
                self.line(None, &format!(" {line}"));
            }
        }
        for (place, item) in std::mem::take(&mut self.waits) {
            self.line(Some(place), &item.to_string());
        }
    }

    fn remarks(&self, open: &Open) -> Vec<String> {
        let opcode = self.model.opcode();
        let payload = command(opcode).map(|command| command.payload);
        let window = self.model.window();
        let (columns, rows) = (window.columns, window.rows);
        let area =
            format!("{}x{} at ({}, {})", columns.length(), rows.length(), columns.low, rows.low);
        let (takes, mut remarks) = (parameter_count(opcode) as u64, Vec::new());
        if payload == Some(Payload::PixelsIn) {
            let (pixels, writes) = (counted(open.pixels, "pixel"), counted(open.writes, "write"));
            remarks.push(format!("  {pixels} in {writes}, to the window of {area}"));
        } else if open.writes < takes {
            remarks.push(format!("  only {} of {}", open.writes, counted(takes, "parameter")));
        } else if open.writes > takes && opcode != op::PLL {
            remarks.push(format!("  {} ignored", counted(open.writes - takes, "write")));
        }
        if open.reads > 0 {
            let reads = counted(open.reads, "read");
            remarks.push(match open.reply.iter().copied().collect::<Option<Vec<_>>>() {
                _ if payload == Some(Payload::PixelsOut) => {
                    format!("  {reads}, from the window of {area}")
                }
                Some(reply) if open.reads > reply.len() as u64 => {
                    format!("  {reads}, answered{} and then 00", Words(&reply))
                }
                Some(reply) => format!("  {reads}, answered{}", Words(&reply)),
                None => format!("  {reads}"),
            });
        }
        remarks
    }

    fn line(&mut self, place: Option<Place>, text: &str) {
        let in_time = matches!(self.trace.steps()[0].place, Place::Time(_));
        let width = if in_time { 17 } else { 10 };
        let place = place.map(|place| place.to_string()).unwrap_or_default();
        writeln!(self.text, "{place:<width$} {text}").expect("a string takes any text");
    }
}
