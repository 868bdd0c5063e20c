//! The figures are those of Samsung's K6R4016V1D-10.

use dotclock::memory::Sram;
use dotclock_sim::ram::Ram;

use crate::{Socket, assert_limit, drive};

fn selected() -> Socket {
    let mut socket = Socket::new(Ram::sram(Sram::ten_nanosecond(18)));
    socket.after(0, |pins| pins.ram_cs_n = 0).after(50_000, |_| ());
    socket
}

fn write(socket: &mut Socket, address: u32, word: u32) {
    socket.after(0, |pins| pins.ram_a = address).after(0, drive(word));
    socket.after(5_000, |pins| pins.ram_we_n = 0).after(10_000, |pins| pins.ram_we_n = 1);
    socket.after(5_000, |pins| pins.ram_d_drive = 0);
}

#[test]
fn it_starts_black_and_keeps_what_is_written() {
    let mut socket = selected();
    write(&mut socket, 0x3FFFF, 0xBEEF);
    write(&mut socket, 0x1FFFF, 0x1234);
    for (address, word) in [(0x3FFFF, 0xBEEF), (0x1FFFF, 0x1234), (7, 0)] {
        socket.after(20_000, |pins| (pins.ram_a, pins.ram_oe_n) = (address, 0));
        assert_eq!(socket.data_in(20_000), word);
    }
    socket.assert_passes();
}

#[test]
fn data_is_valid_only_inside_its_window() {
    let mut socket = selected();
    write(&mut socket, 1, 0x1111);
    write(&mut socket, 2, 0x2222);
    // Each access time is followed by 5.5 ns of pads and board.
    let arrives = |socket: &mut Socket, wait: u64, word| {
        assert_ne!(socket.data_in(wait + 5_499), word);
        assert_eq!(socket.data_in(wait + 5_500), word);
    };
    arrives(socket.after(20_000, |pins| pins.ram_oe_n = 0), 5_000, 0x2222);

    socket.after(20_000, |pins| pins.ram_a = 1);
    assert_eq!(socket.data_in(3_000), 0x2222);
    assert_ne!(socket.data_in(3_001), 0x2222);
    arrives(&mut socket, 10_000, 0x1111);

    assert_ne!(socket.after(20_000, |pins| pins.ram_cs_n = 1).data_in(1), 0x1111);
    arrives(socket.after(20_000, |pins| pins.ram_cs_n = 0), 10_000, 0x1111);
    assert_ne!(socket.after(20_000, |pins| pins.ram_oe_n = 1).data_in(1), 0x1111);
}

#[test]
fn cycle() {
    assert_limit("tRC", 10_000, 9_999, |time| {
        let mut socket = selected();
        socket
            .after(0, |pins| (pins.ram_a, pins.ram_oe_n) = (1, 0))
            .after(time, |pins| pins.ram_a = 2);
        socket
    });
}

#[test]
fn write_pulse() {
    assert_limit("tWP", 7_000, 6_999, |time| {
        let mut socket = selected();
        socket.after(0, drive(1)).after(0, |pins| pins.ram_we_n = 0);
        socket.after(time, |pins| pins.ram_we_n = 1);
        socket
    });
}

#[test]
fn address_setup() {
    assert_limit("tAS", 0, 1, |late| {
        let mut socket = selected();
        socket.after(0, drive(1)).after(0, |pins| pins.ram_we_n = 0);
        socket.after(late, |pins| pins.ram_a = 0);
        socket.after(0, |pins| pins.ram_a = 1).after(20_000, |pins| pins.ram_we_n = 1);
        socket
    });
}

#[test]
fn address_to_write_end() {
    let mut part = Sram::ten_nanosecond(18);
    part.write_pulse.0 = 6_000;
    assert_limit("tAW", 7_000, 6_999, |time| {
        let mut socket = Socket::new(Ram::sram(part));
        socket.after(0, drive(1)).after(0, |pins| pins.ram_we_n = 0);
        socket.after(50_000, |pins| pins.ram_cs_n = 0).after(time, |pins| pins.ram_cs_n = 1);
        socket
    });
}

#[test]
fn data_setup() {
    assert_limit("tDW", 5_000, 4_999, |time| {
        let mut socket = selected();
        socket.after(0, |pins| pins.ram_we_n = 0).after(10_000, drive(1));
        socket.after(time, |pins| (pins.ram_we_n, pins.ram_d) = (1, 2));
        socket
    });
}

#[test]
fn bus_release() {
    assert_limit("tOHZ", 5_000, 4_999, |time| {
        let mut socket = selected();
        socket.after(0, |pins| pins.ram_oe_n = 0).after(20_000, |pins| pins.ram_oe_n = 1);
        socket.after(time, drive(1));
        socket
    });
}

#[test]
fn one_driven_bit_is_contention() {
    assert_limit("contention", 0, 0x8000, |bits| {
        let mut socket = selected();
        socket.after(0, drive(1));
        socket.after(10_000, |pins| (pins.ram_oe_n, pins.ram_d_drive) = (0, bits as u32));
        socket
    });
}

#[test]
fn a_failure_names_its_first_place() {
    let mut socket = selected();
    for address in [0xABC, 0xDEF] {
        socket
            .after(0, |pins| (pins.ram_a, pins.ram_d_drive, pins.ram_we_n) = (address, 0x7FFF, 0));
        socket.after(10_000, |pins| pins.ram_we_n = 1);
    }
    assert_eq!(socket.assert_breaks("undriven"), "60 ns: address 00ABC");
}
