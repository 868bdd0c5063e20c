//! The figures are those of Micron's MT48LC16M16A2-75.

use dotclock::memory::Sdram;
use dotclock_sim::ram::Ram;

use crate::{Socket, assert_limit, drive};

// RAS#, CAS# and WE#.
const LOAD_MODE: u32 = 0b000;
const REFRESH: u32 = 0b001;
const PRECHARGE: u32 = 0b010;
const ACTIVE: u32 = 0b011;
const WRITE: u32 = 0b100;
const READ: u32 = 0b101;
const NOP: u32 = 0b111;

const A10: u32 = 1 << 10;
const PERIOD: u64 = 12_500;
/// Longer than any wait between two commands.
const LONG: u64 = 8 * PERIOD;
const REFRESH_INTERVAL: u64 = 7_812_500;

impl Socket {
    /// A command whose rising edge comes `gap` after the last. The clock then stays high.
    fn issue(&mut self, gap: u64, command: u32, bank: u32, address: u32) -> &mut Self {
        self.after(gap / 2, |pins| {
            (pins.ram_clk, pins.ram_cs_n, pins.ram_ba, pins.ram_a) = (0, 0, bank, address);
            (pins.ram_ras_n, pins.ram_cas_n) = (command >> 2, command >> 1 & 1);
            pins.ram_we_n = command & 1;
            (pins.ram_d, pins.ram_d_drive) =
                (0xC000 | address, u32::from(command == WRITE) * 0xFFFF);
        });
        self.after(gap - gap / 2, |pins| pins.ram_clk = 1)
    }

    /// The same with a running clock; its last period takes up what is left over.
    fn then(&mut self, gap: u64, command: u32, bank: u32, address: u32) -> &mut Self {
        for _ in 1..gap / PERIOD {
            self.issue(PERIOD, NOP, 0, 0);
        }
        self.issue(PERIOD + gap % PERIOD, command, bank, address)
    }
}

/// The first rising edge has just passed.
fn powered(ram: Ram) -> Socket {
    let mut socket = Socket::new(ram);
    socket.after(0, |pins| (pins.ram_cke, pins.ram_dqm) = (1, 3)).issue(PERIOD, NOP, 0, 0);
    socket
}

fn paused_with(part: Sdram) -> Socket {
    let mut socket = powered(Ram::sdram(part));
    socket.issue(200_000_000, NOP, 0, 0);
    socket
}

fn paused() -> Socket {
    paused_with(Sdram::mt48lc16m16a2())
}

fn start(mut socket: Socket, refreshes: u64, mode: u64) -> Socket {
    socket.then(LONG, PRECHARGE, 0, A10);
    for _ in 0..refreshes {
        socket.then(LONG, REFRESH, 0, 0);
    }
    socket.after(1_000, |pins| pins.ram_dqm = 0).then(LONG - 1_000, LOAD_MODE, 0, mode as u32);
    socket
}

fn started() -> Socket {
    start(paused(), 8, 0x20)
}

/// A started chip, with one limit of its data sheet changed to let another be reached alone.
fn started_with(change: fn(&mut Sdram)) -> Socket {
    let mut part = Sdram::mt48lc16m16a2();
    change(&mut part);
    start(paused_with(part), 8, 0x20)
}

fn play(mut socket: Socket, script: &[(u64, u32, u32, u32)]) -> Socket {
    for &(gap, command, bank, address) in script {
        socket.then(gap, command, bank, address);
    }
    socket
}

fn run(script: &[(u64, u32, u32, u32)]) -> Socket {
    play(started(), script)
}

#[test]
fn it_starts_black_and_keeps_banks_rows_and_columns_apart() {
    let mut socket = started();
    socket.then(LONG, ACTIVE, 3, 0x1FFF).then(LONG, WRITE, 3, A10 | 0x1FF);
    for (bank, row, column, word) in [
        (3, 0x1FFF, 0x1FF, 0xC5FF),
        (1, 0x1FFF, 0x1FF, 0),
        (3, 0xFFF, 0x1FF, 0),
        (3, 0x1FFF, 0xFF, 0),
    ] {
        socket.then(LONG, ACTIVE, bank, row).then(LONG, READ, bank, A10 | column);
        assert_eq!(socket.then(PERIOD, NOP, 0, 0).data_in(PERIOD), word);
    }
    socket.assert_passes();
}

#[test]
fn data_is_valid_only_inside_its_window() {
    let mut socket = run(&[(LONG, ACTIVE, 0, 0), (LONG, WRITE, 0, 5), (PERIOD, READ, 0, 5)]);
    assert_ne!(socket.data_in(PERIOD), 0xC005);
    socket.then(PERIOD, NOP, 0, 0);
    // tAC, then 5.5 ns of pads and board.
    assert_ne!(socket.data_in(11_499), 0xC005);
    assert_eq!(socket.data_in(11_500), 0xC005);
    socket.then(PERIOD, NOP, 0, 0);
    assert_eq!(socket.data_in(2_700), 0xC005);
    assert_ne!(socket.data_in(2_701), 0xC005);
}

#[test]
fn dqm_masks_a_byte_and_must_equal_the_address_pins_that_an_adapter_ties_it_to() {
    let mut socket = run(&[(LONG, ACTIVE, 0, 0)]);
    socket.after(1_000, |pins| pins.ram_dqm = 0b10).then(LONG, WRITE, 0, 0x1005);
    socket.after(1_000, |pins| pins.ram_dqm = 0).then(LONG, READ, 0, 5).then(PERIOD, NOP, 0, 0);
    assert_eq!(socket.data_in(PERIOD), 0x0005);
    socket.assert_passes();
    socket.then(LONG, READ, 0, 0x0800).assert_breaks("DQM");
}

#[test]
fn clock_period_setup_and_hold() {
    let clock = |low: u64, high: u64, change: u64| {
        let mut socket = started();
        socket.after(high, |pins| (pins.ram_clk, pins.ram_cs_n) = (0, 1));
        socket.after(change, |pins| pins.ram_a = 1).after(low - change, |pins| pins.ram_clk = 1);
        socket
    };
    assert_limit("tCK", 5_000, 4_999, |low| clock(low, 5_000, 0));
    assert_limit("tIS", 1_500, 1_499, |setup| clock(6_000, 6_000, 6_000 - setup));
    assert_limit("tIH", 800, 799, |hold| clock(10_000, hold, 0));
}

#[test]
fn waits_between_commands() {
    let open = (LONG, ACTIVE, 0, 0);
    assert_limit("tRCD", 20_000, 19_999, |gap| run(&[open, (gap, READ, 0, 0)]));
    assert_limit("tRAS", 44_000, 43_999, |gap| run(&[open, (gap, PRECHARGE, 0, 0)]));
    assert_limit("tRRD", 15_000, 14_999, |gap| run(&[open, (gap, ACTIVE, 1, 0)]));
    assert_limit("tRFC", 66_000, 65_999, |gap| run(&[(LONG, REFRESH, 0, 0), (gap, ACTIVE, 0, 0)]));
    assert_limit("tMRD", 2, 1, |clocks| run(&[(clocks * PERIOD, ACTIVE, 0, 0)]));
    for next in [ACTIVE, REFRESH] {
        assert_limit("tRP", 20_000, 19_999, |gap| {
            run(&[open, (LONG, PRECHARGE, 0, 0), (gap, next, 0, 0)])
        });
    }
    assert_limit("tRC)", 22_000, 21_999, |gap| {
        run(&[open, (44_000, PRECHARGE, 0, 0), (gap, ACTIVE, 0, 0)])
    });
}

#[test]
fn write_recovery_is_a_time_and_two_clocks() {
    let script = |gap| [(LONG, ACTIVE, 0, 0), (LONG, WRITE, 0, 0), (gap, PRECHARGE, 0, A10)];
    assert_limit("tWR", 25_000, 20_000, |gap| run(&script(gap)));
    assert_limit("tWR", 37_500, 37_499, |gap| {
        let mut socket = play(started_with(|part| part.write_recovery.0 = 37_500), &script(0)[..2]);
        socket.then(25_000, NOP, 0, 0).issue(gap - 25_000, PRECHARGE, 0, 0);
        socket
    });
}

#[test]
fn auto_precharge_begins_where_a_precharge_could() {
    let open = (LONG, ACTIVE, 0, 0);
    for (access, begins) in [(READ, PERIOD), (WRITE, 2 * PERIOD)] {
        assert_limit("tRP", 20_000, 19_999, |gap| {
            run(&[open, (LONG, access, 0, A10), (begins + gap, ACTIVE, 0, 0)])
        });
    }
    assert_limit("tRAS", 3, 2, |clocks| run(&[open, (clocks * PERIOD, READ, 0, A10)]));
    assert_limit("wrong state", 2, 1, |clocks| {
        run(&[open, (LONG, WRITE, 0, A10), (clocks * PERIOD, PRECHARGE, 0, 0)])
    });
}

#[test]
fn a_row_may_stay_open_for_100_us() {
    let slow = || started_with(|part| part.refresh_interval.0 = 15_625_000);
    for last in [PRECHARGE, NOP] {
        assert_limit("longest open", 100_000_000, 100_000_001, |gap| {
            play(slow(), &[(LONG, ACTIVE, 0, 0), (gap, last, 0, 0)])
        });
    }
}

#[test]
fn a_command_needs_its_bank_in_the_right_state() {
    for (command, bank, address) in [(READ, 1, 0), (WRITE, 1, 0), (ACTIVE, 0, 1), (REFRESH, 0, 0)] {
        run(&[(LONG, ACTIVE, 0, 0), (LONG, command, bank, address)]).assert_breaks("wrong state");
    }
    let place = run(&[(LONG, READ, 2, 0x12), (LONG, READ, 3, 0)]).assert_breaks("wrong state");
    assert_eq!(place, "201.1125 µs: READ, bank 2, address 0012");
}

#[test]
fn the_bus_turns_round_after_a_read() {
    let read = [(LONG, ACTIVE, 0, 0), (LONG, READ, 0, 0)];
    for clocks in [1, 2] {
        play(run(&read), &[(clocks * PERIOD, WRITE, 0, 0)]).assert_breaks("contention");
    }
    play(run(&read), &[(3 * PERIOD, WRITE, 0, 0)]).assert_passes();
    assert_limit("tHZ", 6_000, 5_999, |wait| {
        let mut socket = play(run(&read), &[(2 * PERIOD, NOP, 0, 0)]);
        socket.after(wait, drive(1));
        socket
    });
    paused().after(1_000, drive(1)).assert_breaks("contention");
}

#[test]
fn a_write_needs_every_bit_driven() {
    let mut socket = run(&[(LONG, ACTIVE, 0, 0), (LONG, WRITE, 0, 0)]);
    socket.after(PERIOD / 2, |pins| (pins.ram_clk, pins.ram_d_drive) = (0, 0xFFFE));
    socket.after(PERIOD / 2, |pins| pins.ram_clk = 1).assert_breaks("undriven");
}

#[test]
fn start_up_has_one_order() {
    assert_limit("pause", 200_000_000, 199_999_999, |gap| {
        play(powered(Ram::sdram(Sdram::mt48lc16m16a2())), &[(gap, PRECHARGE, 0, A10)])
    });
    assert_limit("start-up", 8, 7, |refreshes| start(paused(), refreshes, 0x20));
    for mode in [0x21, 0x30] {
        assert!(start(paused(), 8, mode).assert_breaks("start-up").contains("CAS latency 2"));
    }
    assert_limit("start-up", A10.into(), 0, |all| {
        play(paused(), &[(LONG, PRECHARGE, 0, all as u32)])
    });
    play(paused(), &[(LONG, PRECHARGE, 0, A10), (LONG, ACTIVE, 0, 0)]).assert_breaks("start-up");
    for (cke, dqm) in [(0, 3), (1, 1)] {
        let mut socket = paused();
        socket.after(1_000, |pins| (pins.ram_cke, pins.ram_dqm) = (cke, dqm));
        socket.then(LONG, PRECHARGE, 0, A10).assert_breaks("start-up");
    }
    started().after(1_000, |pins| pins.ram_cke = 0).then(LONG, NOP, 0, 0).assert_breaks("CKE");
}

#[test]
fn refresh_may_fall_eight_intervals_behind() {
    for last in [REFRESH, NOP] {
        assert_limit("refresh delay", 0, 1, |late| {
            run(&[(9 * REFRESH_INTERVAL + late, last, 0, 0)])
        });
    }
    // Lateness adds up.
    assert_limit("refresh delay", 8, 9, |count| {
        run(&vec![(2 * REFRESH_INTERVAL, REFRESH, 0, 0); count as usize])
    });
}

#[test]
fn every_row_is_refreshed_within_64_ms() {
    assert_limit("tREF", 0, 1, |late| {
        let mut socket = run(&[(REFRESH_INTERVAL, REFRESH, 0, 0)]);
        for row in 1..8192 {
            socket.issue(REFRESH_INTERVAL + if row == 5000 { late } else { 0 }, REFRESH, 0, 0);
        }
        socket
    });
}
