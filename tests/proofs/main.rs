//! Proofs on the exported Verilog. Each holds by induction, reaches its cover statements, and fails
//! when a bug is seeded in the design. `docs/sign-off.md` has what they assume.

mod prover;

use dotclock::design::{BusWidth, Controller, Depth, Design, Spec, Storage, Store};
use dotclock::memory::{HyperRam, Sdram};
use dotclock::panel::Panel;
use dotclock::units::Picoseconds;
use prover::Proof;

/// The controller for the 800x600 panel.
fn controller(store: impl Into<Storage>, depth: Depth) -> Spec {
    let panel = Panel::builtin("hda1040s-g").unwrap();
    let mut controller = Controller::with_storage(&panel, BusWidth::Sixteen, store.into());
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
    let proof = Proof::new("raster.sv", &with_sram(), "top_raster");
    let proof = proof.starting_anywhere().holding_still("*_compare_*");
    proof.holds_by_induction(2);
    proof.is_covered(24);
    // A sync pulse that overruns the line is no longer cut off.
    let bug = ("!h_state_sync_closes && !h_state_second", "!h_state_sync_closes");
    proof.edited("top_raster", bug.0, bug.1).fails_within(12);
}

#[test]
fn the_line_buffer_shows_each_row_as_it_was_given_or_says_that_it_was_late() {
    let buffer = |width: u32| {
        let mut spec = controller(Store::Stream, Depth::Sixteen);
        spec.panel.timing.h.active = width;
        Proof::new("line_buffer.sv", &spec, "top_line_buffer")
            .define("WIDTH", width)
            .holding_still("mirror")
            .holding_still("last_column")
            .with_free_clocks()
    };
    let peek = "wire [9:0] peek_address;
                wire [15:0] peek_lower = memory_words[{1'b0, peek_address}];
                wire [15:0] peek_upper = memory_words[{1'b1, peek_address}];";
    buffer(800).peeking(peek).holds_by_induction(3);
    buffer(3).is_covered(34);
    // A row is shown although its source is still writing it.
    buffer(3).edited("top_line_buffer", "&& !busy ", "").fails_within(12);
}

#[test]
fn the_write_queue_keeps_every_word_in_order_or_says_that_it_lost_one() {
    // It starts as a reset leaves it.
    let queue = Proof::new("queue.sv", &with_sdram(Sdram::mt48lc16m16a2()), "top_fifo").edited(
        "top_fifo",
        "read_at_n = 10'd0",
        "read_at_n = 10'd1023",
    );
    let proof = queue.clone().define("WORDS_AT_START", 0);
    let peek = "wire [9:0] peek_address; wire [38:0] peek = memory_words[peek_address];";
    proof.clone().peeking(peek).holds_by_induction(4);
    proof.is_covered(8);
    // Filling it from empty would take too many steps.
    let filling = queue
        .edited("top_fifo", "[9:0] write_at = 10'd0", "[9:0] write_at = 10'd980")
        .edited("top_fifo", "flags_pushed = 1'b0", "flags_pushed = 1'b1");
    filling.define("WORDS_AT_START", 980).define("FILLING", 1).is_covered(48);
    // After a pop the old head comes again.
    proof.edited("top_fifo", "[pop ? read_next_q : ~read_at_n]", "[~read_at_n]").fails_within(8);
}

#[test]
fn the_i80_bus_is_never_driven_from_both_ends() {
    let peek = r"(* hierconn *) wire [15:0] \core.bus.data_buffer_drive ;
                 wire controller_drives = |\core.bus.data_buffer_drive ;";
    let proof = Proof::new("i80_bus.sv", &with_sram(), "top").peeking(peek).with_free_clocks();
    proof.holds_by_induction(6);
    proof.is_covered(46);
    // The controller answers a read that is meant for another chip.
    let bug = ("read_at_rise = !cs_n_at_rise &&", "read_at_rise =");
    proof.edited("top_bus_slave", bug.0, bug.1).fails_within(46);
}

#[test]
fn the_frame_store_keeps_to_the_word_port() {
    let proof = Proof::new("word_port.sv", &with_sram(), "top_frame_store");
    proof.holds_by_induction(2);
    proof.is_covered(16);
    // A request is replaced before the RAM has taken it.
    proof.edited("top_frame_store", "if (memory_advance) begin", "begin").fails_within(16);
}

#[test]
fn the_sram_bus_is_never_driven_from_both_ends() {
    let proof = Proof::new("sram_bus.sv", &with_sram(), "top_sram_driver");
    proof.holds_by_induction(10);
    proof.is_covered(20);
    // A write does not wait for the bus to be turned round.
    let bug = ("memory_request_write && control_writing;", "memory_request_write;");
    proof.edited("top_sram_driver", bug.0, bug.1).fails_within(20);
}

#[test]
fn the_sdram_bus_is_never_driven_from_both_ends() {
    let driver = |part| Proof::new("sdram_bus.sv", &with_sdram(part), "top_sdram_driver");
    driver(Sdram::mt48lc16m16a2()).holds_by_induction(6);

    // A part that starts in few enough clocks for a search from power-up.
    let mut quick = Sdram::mt48lc16m16a2();
    (quick.power_up, quick.refresh_cycle) = (Picoseconds(0), Picoseconds(0));
    quick.refresh_interval = Picoseconds::from_ns(600);
    driver(quick).is_covered(130);
    // A write may follow a read at once.
    let bug = ("(sequencer_reads || sequencer_write_wait[0])", "1'b0");
    driver(quick).edited("top_sdram_driver", bug.0, bug.1).fails_within(130);
}

#[test]
fn the_sdram_sequencer_leaves_any_illegal_state() {
    let (spec, module) = (with_sdram(Sdram::mt48lc16m16a2()), "top_sdram_driver");
    let proof = Proof::new("sdram_recovery.sv", &spec, module).starting_anywhere();
    proof.holds_by_induction(18);
    proof.is_covered(18);
    // A wait never runs out.
    let bug = ("{1'b0, sequencer_odd_activate_wait[3:1]}", "sequencer_odd_activate_wait");
    proof.clone().edited(module, bug.0, bug.1).fails_within(18);
    // A host that never stops reading holds refresh off.
    let bug = ("(sequencer_timer_ticker_due || !memory_hurried)", "!memory_hurried");
    proof.edited(module, bug.0, bug.1).fails_within(18);
}

const HYPERRAM_DRIVER: &str = "top_hyperram_driver";

/// The prover cannot drive a bidirectional pin, so the latency that RWDS asks for is made free here.
fn hyperram_driver(properties: &'static str) -> Proof {
    let spec = controller(Storage::HyperRam(HyperRam::dual_die()), Depth::Sixteen);
    let proof = Proof::new(properties, &spec, HYPERRAM_DRIVER);
    proof.edited(HYPERRAM_DRIVER, "doubled <= 1'b1;", "doubled <= $anyseq;")
}

#[test]
fn the_hyperram_bus_is_never_driven_from_both_ends_nor_selected_for_too_long() {
    let (proof, module) = (hyperram_driver("hyperram_bus.sv"), HYPERRAM_DRIVER);
    proof.holds_by_induction(6);

    // A search from power-up could not outlast the chip's pause.
    let awake = proof.edited(module, "wake_progress_awake = 1'b0", "wake_progress_awake = 1'b1");
    awake.is_covered(52);
    // DQ is driven during a read's words too.
    let bug = ("drives_data <= sequencer_control_writing;", "drives_data <= 1'b1;");
    awake.edited(module, bug.0, bug.1).fails_within(32);
}

#[test]
fn the_hyperram_driver_leaves_any_illegal_state() {
    let proof = hyperram_driver("hyperram_recovery.sv").starting_anywhere();
    proof.holds_by_induction(30);
    proof.is_covered(21);
    // A burst goes on although nothing follows.
    proof.edited(HYPERRAM_DRIVER, " && !sequencer_control_follows", " && 1'b0").fails_within(30);
}

#[test]
fn a_row_gets_the_ram_before_it_can_be_late_whatever_the_host_does() {
    let (spec, module) = (with_sdram(Sdram::mt48lc16m16a2()), "top_frame_store");
    let proof = Proof::new("row_deadline.sv", &spec, module);
    proof.holds_by_induction(4);
    proof.is_covered(12);
    // The host keeps the RAM although the row is urgent.
    proof.edited(module, "host_first = !scan_now_urgent &&", "host_first =").fails_within(14);
}

#[test]
fn the_sram_driver_leaves_any_illegal_state() {
    let proof = Proof::new("sram_recovery.sv", &with_sram(), "top_sram_driver").starting_anywhere();
    proof.holds_by_induction(10);
    proof.is_covered(10);
    // The driver stays in its second clock if that took no request.
    let bug = ("<= !control_second;", "<= !control_second || !control_advance;");
    proof.edited("top_sram_driver", bug.0, bug.1).fails_within(10);
}

#[test]
fn the_frame_store_leaves_any_illegal_state_and_a_reset_empties_it() {
    let proof =
        Proof::new("frame_recovery.sv", &with_sram(), "top_frame_store").starting_anywhere();
    proof.holds_by_induction(3);
    proof.is_covered(3);
    // A reset leaves a row in hand.
    proof.edited("top_frame_store", "if (!started) scan_now_busy <= 1'b0;", "").fails_within(3);
}

#[test]
fn the_stream_store_leaves_any_illegal_state_and_a_reset_empties_it() {
    let spec = controller(Store::Stream, Depth::Sixteen);
    let proof = Proof::new("stream_recovery.sv", &spec, "top_stream_store").starting_anywhere();
    proof.holds_by_induction(3);
    proof.is_covered(3);
    // A reset leaves pixels in the queue.
    proof.edited("top_fifo", "if (!started)", "if (0)").fails_within(3);
}
