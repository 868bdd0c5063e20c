//! Frequencies and times as text.

use dotclock_panels::units::{Hertz, Picoseconds};
use proptest::prelude::*;

#[test]
fn a_frequency_is_read_however_it_is_spelt() {
    for text in [
        "25.175 MHz",
        "25,175 MHz",
        "25.175Mhz",
        " 25.175\u{a0}mhz ",
        "25.175M",
        "25175 kHz",
        "25 175 KHZ",
        "25,175.0 kHz",
        "25.175,0 kHz",
        "25,175,000 Hz",
        "25.175.000 Hz",
        "25_175_000 Hz",
        "25175000",
        "0,025175 GHz",
        "25.1749999 MHz",
    ] {
        assert_eq!(text.parse(), Ok(Hertz(25_175_000)), "{text}");
    }
}

#[test]
fn a_time_is_read_however_it_is_spelt() {
    for text in ["22.91 µs", "22.91 μs", "22,91us", "22910 NS", "0.02291 ms", "22.91 usec"] {
        assert_eq!(text.parse(), Ok(Picoseconds(22_910_000)), "{text}");
    }
}

#[test]
fn a_comma_that_could_mean_two_things_gets_both_readings() {
    let error = "25,175 kHz".parse::<Hertz>().unwrap_err().to_string();
    assert!(error.contains("\"25.175 kHz\" or \"25175 kHz\""), "{error}");
    assert!("7,812 ns".parse::<Picoseconds>().unwrap_err().to_string().contains("ambiguous"));
    assert_eq!("0,812 ns".parse(), Ok(Picoseconds(812)));
}

#[test]
fn what_is_no_frequency_is_refused_with_the_cause() {
    for (text, cause) in [
        ("9", "no unit"),
        ("9 ns", "not a unit of frequency"),
        ("-9 MHz", "not a frequency"),
        ("1.2.3 MHz", "not a frequency"),
        ("MHz", "not a frequency"),
        ("", "not a frequency"),
        ("99999999999999999999 MHz", "too large"),
    ] {
        let error = text.parse::<Hertz>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn quantities_are_written_as_datasheets_do() {
    assert_eq!(Hertz(40_000_000).to_string(), "40 MHz");
    assert_eq!(Hertz(100).to_string(), "100 Hz");
    assert_eq!(format!("{:>11.2}", Hertz(25_188_917)), "  25.19 MHz");
    assert_eq!(Picoseconds(39_700).to_string(), "39.7 ns");
    assert_eq!(Picoseconds(0).to_string(), "0 ps");
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn what_is_written_reads_back_exactly(value: u64, shift in 0..64) {
        let (frequency, time) = (Hertz(value >> shift), Picoseconds(value >> shift));
        prop_assert_eq!(frequency.to_string().parse(), Ok(frequency));
        prop_assert_eq!(time.to_string().parse(), Ok(time));
    }

    #[test]
    fn whatever_is_accepted_has_a_digit(text in "[0-9., _’µkMHzs-]{0,12}") {
        if text.parse::<Hertz>().is_ok() || text.parse::<Picoseconds>().is_ok() {
            prop_assert!(text.contains(|c: char| c.is_ascii_digit()));
        }
    }
}
