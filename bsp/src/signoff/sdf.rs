//! The delays of a routed design, from the SDF (IEEE 1497) that nextpnr writes with one entry a
//! line. A pin is named `cell/PORT`, and all times are picoseconds at the slow corner.

use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Sdf {
    /// For each pin: the pins that lead to it, and the delay from each.
    arcs: HashMap<String, Vec<(String, f64)>>,
}

impl Sdf {
    pub fn parse(text: &str) -> Self {
        let mut sdf = Self::default();
        let mut cell = String::new();
        for line in text.lines() {
            let line = line.replace('\\', "");
            let pin = |port: &str| format!("{cell}/{}", port.trim_end_matches(')'));
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["(INSTANCE", name] => cell = name.strip_suffix(')').unwrap_or(name).to_owned(),
                ["(INTERCONNECT", from, to, ref delays @ ..] => {
                    sdf.arcs.entry(to.into()).or_default().push((from.into(), slowest(delays)));
                }
                ["(IOPATH", from, to, ref delays @ ..] => {
                    sdf.arcs.entry(pin(to)).or_default().push((pin(from), slowest(delays)));
                }
                _ => {}
            }
        }
        sdf
    }

    /// The longest delay to `pin` from a pin whose port is called `start`.
    pub fn delay_from(&self, start: &str, pin: &str) -> Option<f64> {
        /// More arcs than any path has that meets timing.
        const MAX_ARCS: usize = 64;
        self.delay_within(MAX_ARCS, start, pin)
    }

    fn delay_within(&self, arcs: usize, start: &str, pin: &str) -> Option<f64> {
        if pin.rsplit('/').next() == Some(start) {
            return Some(0.0);
        }
        let left = arcs.checked_sub(1)?;
        let through =
            |(from, delay): &(String, f64)| Some(self.delay_within(left, start, from)? + delay);
        self.arcs.get(pin)?.iter().filter_map(through).reduce(f64::max)
    }
}

/// The greatest figure in words such as `(1:2:3)`.
fn slowest(triples: &[&str]) -> f64 {
    let figures = triples.iter().flat_map(|triple| triple.split(['(', ':', ')']));
    figures.flat_map(str::parse).fold(0.0, f64::max)
}
