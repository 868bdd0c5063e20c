//! The delays of a routed design, from the SDF (IEEE 1497) that nextpnr writes with one entry a
//! line. A pin is named `cell/PORT`, and all times are picoseconds at the slow corner.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

#[derive(Default)]
pub(crate) struct Sdf {
    /// For each pin: the pins that lead to it, and the delay from each.
    arcs: HashMap<String, Vec<(String, f64)>>,
    /// By the data pin and its clock pin.
    setups: BTreeMap<(String, String), Setup>,
}

#[derive(Clone, Copy)]
struct Setup {
    on_falling_edge: bool,
    picoseconds: f64,
}

/// A pin of a register, and the pin that clocks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Clocked<'a> {
    pub pin: &'a str,
    pub clock: &'a str,
}

/// The slowest way from a register's output to another's input.
#[derive(Debug, PartialEq)]
pub(crate) struct Route<'a> {
    pub from: Clocked<'a>,
    pub to: Clocked<'a>,
    pub ends_on_falling_edge: bool,
    /// With the clock-to-output time and the setup time.
    pub picoseconds: f64,
}

/// The registers that reach a pin, and the greatest delay from the clock of each.
type Sources<'a> = Rc<BTreeMap<Clocked<'a>, f64>>;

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
                // There is a line for rising data and one for falling.
                ["(SETUPHOLD", _, data, edge, clock, setup, _hold] => {
                    let first = Setup { on_falling_edge: edge == "(negedge", picoseconds: 0.0 };
                    let worst = sdf.setups.entry((pin(data), pin(clock))).or_insert(first);
                    worst.picoseconds = worst.picoseconds.max(slowest(&[setup]));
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

    /// Every way from a register to a register.
    pub fn routes(&self) -> Vec<Route<'_>> {
        let (mut known, mut routes) = (HashMap::new(), Vec::new());
        for ((pin, clock), setup) in &self.setups {
            routes.extend(self.sources(pin, &mut known).iter().map(|(&from, delay)| Route {
                from,
                to: Clocked { pin, clock },
                ends_on_falling_edge: setup.on_falling_edge,
                picoseconds: delay + setup.picoseconds,
            }));
        }
        routes
    }

    fn sources<'a>(
        &'a self,
        pin: &'a str,
        known: &mut HashMap<&'a str, Sources<'a>>,
    ) -> Sources<'a> {
        if let Some(sources) = known.get(pin) {
            return Rc::clone(sources);
        }
        // A loop of logic ends here.
        known.insert(pin, Sources::default());
        let mut sources = BTreeMap::new();
        let mut add = |register, delay: f64| {
            let worst = sources.entry(register).or_insert(delay);
            *worst = delay.max(*worst);
        };
        for (from, delay) in self.arcs.get(pin).into_iter().flatten() {
            if from.ends_with("CLK") {
                add(Clocked { pin, clock: from }, *delay);
            } else {
                self.sources(from, known).iter().for_each(|(&it, before)| add(it, before + delay));
            }
        }
        known.insert(pin, Rc::new(sources));
        Rc::clone(&known[pin])
    }
}

/// The greatest figure in words such as `(1:2:3)`.
fn slowest(triples: &[&str]) -> f64 {
    let figures = triples.iter().flat_map(|triple| triple.split(['(', ':', ')']));
    figures.flat_map(str::parse).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_takes_the_slower_of_two_ways_and_includes_both_registers() {
        let sdf = Sdf::parse(
            r"(INTERCONNECT a\$1/O lut/I0 (1:2:10) (1:2:10))
              (INTERCONNECT a\$1/O lut/I1 (20:20:20) (30:30:30))
              (INTERCONNECT lut/O b/I3 (100:100:100) (100:100:100))
              (INSTANCE a\$1)
              (IOPATH CLK O (5000:5000:5000) (5000:5000:5000))
              (INSTANCE lut)
              (IOPATH I0 O (4:4:4) (4:4:4))
              (IOPATH I1 O (2:2:2) (2:2:2))
              (INSTANCE b)
              (SETUPHOLD (posedge I3) (negedge CLK) (700:700:700) (9000:9000:9000))
              (SETUPHOLD (negedge I3) (negedge CLK) (600:600:600) (0:0:0))",
        );
        let only = Route {
            from: Clocked { pin: "a$1/O", clock: "a$1/CLK" },
            to: Clocked { pin: "b/I3", clock: "b/CLK" },
            ends_on_falling_edge: true,
            picoseconds: 5000.0 + 30.0 + 2.0 + 100.0 + 700.0,
        };
        assert_eq!(sdf.routes(), [only]);
    }
}
