//! Proofs on the exported Verilog. Each holds by induction, reaches its cover statements, and fails
//! when a bug is seeded in the design. `docs/sign-off.md` has what they assume.

mod prover;

use dotclock::design::{BusWidth, Controller, Depth, Design, Spec, Store};
use dotclock::memory::Sdram;
use dotclock::panel::Panel;
use dotclock::units::Picoseconds;
use prover::Proof;

/// The controller for the 800x600 panel.
fn controller(store: Store, depth: Depth) -> Spec {
    let panel = Panel::builtin("hda1040s-g").unwrap();
    let mut controller = Controller::new(&panel, BusWidth::Sixteen, store);
    controller.depth = depth;
    Spec::new(panel, Design::Controller(controller))
}

fn with_sdram(part: Sdram) -> Spec {
    controller(Store::Sdram(part), Depth::Sixteen)
}

fn with_sram() -> Spec {
    controller(Store::sram_for(&Panel::builtin("hda1040s-g").unwrap()), Depth::Sixteen)
}

#[test]
fn the_raster_keeps_its_periods_and_windows_and_recovers_from_any_state() {
    let proof = Proof::new("raster.sv", &with_sram(), "$raster").starting_anywhere();
    proof.holds_by_induction(2);
    proof.is_covered(24);
    // A sync pulse that overruns the line is no longer cut off.
    proof.edited("$raster$h", "cut = programmable &&", "cut = 0 &&").fails_within(12);
}

#[test]
fn the_line_buffer_shows_each_row_as_it_was_given_or_says_that_it_was_late() {
    let buffer = |width: u32| {
        let mut panel = Panel::builtin("hda1040s-g").unwrap();
        panel.timing.h.active = width;
        Proof::new("line_buffer.sv", &Spec::new(panel, Design::Scanout), "scanout$buffer")
            .define("WIDTH", width)
            .with_free_clocks()
    };
    let peek = "wire [11:0] peek_address;
                wire [23:0] peek_lower = mem[peek_address], peek_upper = mem[peek_address | 1024];";
    buffer(800).peeking("scanout$buffer$memory", peek).holds_by_induction(3);
    buffer(3).is_covered(34);
    // A row is shown although its source is still writing it.
    buffer(3).edited("scanout$buffer", "&& ~busy ", "").fails_within(12);
}

#[test]
fn the_write_queue_keeps_every_word_in_order_or_says_that_it_lost_one() {
    let proof = Proof::new("queue.sv", &with_sdram(Sdram::mt48lc16m16a2()), "$queue");
    let memory = proof.text_of("$queue$memory");
    let top = |after: &str| memory.split(after).nth(1)?.split(':').next()?.parse::<u32>().ok();
    let (bits, depth) = (top("reg[").unwrap() + 1, top(" mem[").unwrap() + 1);
    let proof = proof.define("BITS", bits);

    let peek = format!("wire [11:0] peek_address; wire [{bits} - 1:0] peek = mem[peek_address];");
    proof.clone().define("DEPTH", depth).peeking("$queue$memory", &peek).holds_by_induction(4);
    // The same logic with 64 words can be filled from power-up.
    let mask = format!("mask = 12'h{:x};", depth - 1);
    let small = proof.edited("$queue", &mask, "mask = 63;").define("DEPTH", 64);
    small.is_covered(8);
    small.clone().define("FILLING", 1).is_covered(64);
    // After a pop the old head comes again.
    small.edited("$queue", "memory$read_address = read_next$q;", "").fails_within(8);
}

#[test]
fn the_i80_bus_is_never_driven_from_both_ends() {
    let proof = Proof::new("i80_bus.sv", &with_sram(), "dotclock").with_free_clocks();
    proof.holds_by_induction(6);
    proof.is_covered(46);
    // The controller answers a read that is meant for another chip.
    proof.edited("$core$bus", "~cs_n$rise && ~rd_n$rise", "~rd_n$rise").fails_within(46);
}

#[test]
fn the_frame_store_keeps_to_the_word_port() {
    let proof = Proof::new("word_port.sv", &with_sram(), "$store$frame").with_open_inputs();
    proof.holds_by_induction(2);
    proof.is_covered(16);
    // A request is replaced before the RAM has taken it.
    proof.edited("$frame$words", "if (takes) begin", "if (1) begin").fails_within(16);
}

#[test]
fn the_sram_bus_is_never_driven_from_both_ends() {
    let proof = Proof::new("sram_bus.sv", &with_sram(), "$driver");
    proof.holds_by_induction(10);
    proof.is_covered(20);
    // The driver forgets that it has turned from writing to reading.
    let bug = ("control$d[(64'h2)+:(1)] = 1'b0;", "control$d[(64'h1)+:(1)] = 1'b1;");
    proof.edited("$driver", bug.0, bug.1).fails_within(20);
}

#[test]
fn the_sdram_bus_is_never_driven_from_both_ends() {
    let driver = |part| Proof::new("sdram_bus.sv", &with_sdram(part), "$driver");
    peeking_into_pauses(driver(Sdram::mt48lc16m16a2())).holds_by_induction(6);

    // A part that starts in few enough clocks for a search from power-up.
    let mut quick = Sdram::mt48lc16m16a2();
    (quick.power_up, quick.refresh_cycle) = (Picoseconds(0), Picoseconds(0));
    quick.refresh_interval = Picoseconds::from_ns(600);
    driver(quick).is_covered(100);
    // A write may follow a read at once.
    driver(quick).edited("$tiles", "&& last_was_read$q", "&& 1'b0").fails_within(100);
}

/// Shows where in each of the SDRAM sequencer's pauses there is a token.
fn peeking_into_pauses(proof: Proof) -> Proof {
    let pauses = [
        "$before_precharge_all",
        "$after_precharge_all",
        "$after_refresh",
        "$after_load_mode",
        "$after_activate",
        "$after_activate_other",
        "$after_precharge_previous",
    ];
    let pending = "wire [15:0] pending = delayed$q & (tap - 1);";
    pauses.into_iter().fold(proof, |proof, pause| proof.peeking(pause, pending))
}

#[test]
fn the_sdram_sequencer_leaves_any_illegal_state() {
    let proof = Proof::new("sdram_recovery.sv", &with_sdram(Sdram::mt48lc16m16a2()), "$sequencer");
    let proof = peeking_into_pauses(proof).starting_anywhere();
    proof.holds_by_induction(27);
    proof.is_covered(27);
    // A lost token is not replaced.
    proof.clone().edited("$sequencer", "~has_token", "1'b0").fails_within(27);
    // A token too many outlives a refresh.
    proof.edited("$after_activate", "if (flush)", "if (0)").fails_within(4);
}

#[test]
fn the_sram_driver_leaves_any_illegal_state() {
    let proof = Proof::new("sram_recovery.sv", &with_sram(), "$driver").starting_anywhere();
    proof.holds_by_induction(10);
    proof.is_covered(10);
    // The driver stays in its second clock if that took no request.
    let bug = ("= ~control$q[(64'h0)+:(1)];", "= ~control$q[0] || ~control$q[1];");
    proof.edited("$driver", bug.0, bug.1).fails_within(10);
}

#[test]
fn the_frame_store_leaves_any_illegal_state_and_a_reset_empties_it() {
    let proof = Proof::new("frame_recovery.sv", &with_sram(), "$store$frame");
    let proof = proof.starting_anywhere().with_open_inputs();
    proof.holds_by_induction(3);
    proof.is_covered(3);
    // A reset leaves a row in hand.
    proof.edited("$frame$scan", "if (~started)", "if (0)").fails_within(3);
}

#[test]
fn the_stream_store_leaves_any_illegal_state_and_a_reset_empties_it() {
    let proof =
        Proof::new("stream_recovery.sv", &controller(Store::Stream, Depth::Sixteen), "$store");
    let proof = proof.starting_anywhere().with_open_inputs();
    proof.holds_by_induction(3);
    proof.is_covered(3);
    // A reset leaves pixels in the queue.
    proof.edited("$store$queue", "if (~started)", "if (0)").fails_within(3);
}
