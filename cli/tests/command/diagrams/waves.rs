//! The pins of a simulation, as its VCD file has them.

use std::collections::HashMap;
use std::path::Path;

use dotclock_sim::vcd::{Change, Reader};

pub struct Waves(HashMap<String, Wave>);

#[derive(Clone, Default)]
pub struct Wave {
    pub bits: usize,
    /// From each time in picoseconds on, the value, or `None` while nothing drives the pin.
    pub steps: Vec<(u64, Option<u64>)>,
}

impl Waves {
    pub fn read(path: &Path) -> Self {
        let mut reader = Reader::open(path).unwrap();
        let mut steps: HashMap<usize, Vec<_>> = HashMap::new();
        while let Some(Change { time, signal, value, unknown, .. }) = reader.next_change().unwrap()
        {
            steps.entry(signal).or_default().push((time.0, (unknown == 0).then_some(value)));
        }
        let waves = reader.variables().iter().map(|variable| {
            let steps = steps.remove(&variable.signal).unwrap_or_default();
            (variable.name.clone(), Wave { bits: variable.width as usize, steps })
        });
        Self(waves.collect())
    }

    pub fn of(&self, pin: &str) -> &Wave {
        &self.0[pin]
    }

    /// When `pin` next takes a value other than 0, at `from` or later.
    pub fn rise(&self, pin: &str, from: u64) -> u64 {
        self.next(pin, from, |value| value.is_some_and(|value| value != 0))
    }

    pub fn fall(&self, pin: &str, from: u64) -> u64 {
        self.next(pin, from, |value| value == Some(0))
    }

    pub fn next(&self, pin: &str, from: u64, is_wanted: impl Fn(Option<u64>) -> bool) -> u64 {
        let mut edges = self.of(pin).steps.windows(2);
        let edge = edges.find(|it| it[1].0 >= from && !is_wanted(it[0].1) && is_wanted(it[1].1));
        edge.unwrap_or_else(|| panic!("{pin} has no such edge after {from} ps"))[1].0
    }
}
