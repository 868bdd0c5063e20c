//! The PLL with simple feedback (Lattice FPGA-DS-02029, "sysCLOCK PLL Timing").
//!
//! Its ranges are the same on every iCE40 that has one, as in IceStorm's `icepll`.

use std::ops::RangeInclusive;

use dotclock::units::Hertz;

/// The range of the reference, and of the phase detector after it.
pub(crate) const INPUT: RangeInclusive<Hertz> = Hertz::from_mhz(10)..=Hertz::from_mhz(133);
const VCO: RangeInclusive<Hertz> = Hertz::from_mhz(533)..=Hertz::from_mhz(1066);
const OUTPUT: RangeInclusive<Hertz> = Hertz::from_mhz(16)..=Hertz::from_mhz(275);

/// The settings of a PLL, as the bitstream holds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pll {
    /// The frequency that it is fed.
    pub reference: Hertz,
    /// The reference is divided by one more than this.
    pub divr: u32,
    /// The feedback is divided by one more than this.
    pub divf: u32,
    /// The VCO is divided by two to this power.
    pub divq: u32,
}

impl Pll {
    /// Every setting that is within the data sheet.
    pub(crate) fn all(reference: Hertz) -> impl Iterator<Item = Self> {
        let with_divr =
            move |divr| (0..128).flat_map(move |divf| (1..=6).map(move |divq| (divr, divf, divq)));
        (0..16)
            .flat_map(with_divr)
            .map(move |(divr, divf, divq)| Self { reference, divr, divf, divq })
            .filter(|pll| pll.is_legal())
    }

    pub(crate) fn is_legal(self) -> bool {
        INPUT.contains(&self.reference)
            && INPUT.contains(&self.phase_detector())
            && VCO.contains(&self.scaled(0))
            && OUTPUT.contains(&self.output())
    }

    /// The frequency that it makes.
    pub fn output(self) -> Hertz {
        self.scaled(self.divq)
    }

    /// The faster this is, the less the output jitters.
    pub(crate) fn phase_detector(self) -> Hertz {
        Hertz(self.reference.0 / u64::from(self.divr + 1))
    }

    fn scaled(self, shift: u32) -> Hertz {
        let divisor = u64::from(self.divr + 1) << shift;
        Hertz((self.reference.0 * u64::from(self.divf + 1) + divisor / 2) / divisor)
    }

    /// The loop filter for this phase detector frequency, as IceStorm's `icepll` chooses it.
    pub fn filter_range(self) -> u32 {
        let steps = [17, 26, 44, 66, 101].map(Hertz::from_mhz);
        1 + steps.iter().filter(|&&step| self.phase_detector() >= step).count() as u32
    }
}
