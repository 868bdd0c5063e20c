//! Which of a capture's signals is on which of the panel's pins.

use std::collections::BTreeMap;
use std::str::FromStr;

use dotclock::input::{InputError, ValueError, nearest, printable};

use super::names::{Role, meaning, split_index};
use crate::vcd::Variable;

const NAMES_LISTED: usize = 24;

/// Names the signal on a pin, as `hs=D1`, `r=top.red`, `r7=D4`, `de=!blank` or `enable=none`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    role: Role,
    bit: Option<u32>,
    signal: String,
}

impl FromStr for Assignment {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let parse = |pin: &str, signal: &str| {
            let (name, bit) = split_index(pin.trim());
            let own = Role::ALL.into_iter().find(|role| role.key().eq_ignore_ascii_case(name));
            let role = own.or_else(|| Some(meaning(name)?.role))?;
            let signal = Some(signal.trim().to_owned()).filter(|signal| !signal.is_empty())?;
            (bit.is_none() || role.is_colour()).then_some(Self { role, bit, signal })
        };
        let sides = text.split_once('=');
        sides.and_then(|(pin, signal)| parse(pin, signal)).ok_or_else(|| {
            let pins = Role::ALL.map(Role::key).join(", ");
            ValueError::new(
                format!("`{}` is not PIN=SIGNAL", printable(text)),
                format!("write it as hs=D1 or r7=D4; the pins are {pins}"),
            )
        })
    }
}

/// One bit of one signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tap {
    pub signal: usize,
    pub bit: u32,
    pub inverted: bool,
}

/// A role's signal: what it is called, and its bits by index.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bus {
    pub name: String,
    pub taps: BTreeMap<u32, Tap>,
}

impl Bus {
    fn add(&mut self, variable: &Variable, first_index: u32) {
        for bit in 0..variable.width.min(u64::BITS) {
            let tap = Tap { signal: variable.signal, bit, inverted: false };
            self.taps.insert(first_index.saturating_add(bit), tap);
        }
    }

    /// From its highest index to its lowest, with any gaps.
    pub fn span(&self) -> u32 {
        let ends = self.taps.first_key_value().zip(self.taps.last_key_value());
        ends.map_or(0, |((low, _), (high, _))| (high - low).saturating_add(1))
    }
}

pub(super) struct Map {
    pub buses: BTreeMap<Role, Bus>,
    /// Choices that could as well have gone another way.
    pub guesses: Vec<String>,
}

impl Map {
    pub fn new(variables: &[Variable], assignments: &[Assignment]) -> Result<Self, InputError> {
        let mut map = Self { buses: BTreeMap::new(), guesses: Vec::new() };
        for Assignment { role, bit, signal } in assignments {
            let bus = map.buses.entry(*role).or_default();
            if signal == "none" {
                continue;
            }
            let found = named(variables, signal)?;
            if found.taps.len() > 1 && (bit.is_some() || !role.is_colour()) {
                return Err(InputError::new(format!(
                    "`{signal}` has several bits, and the pin has one"
                ))
                .remedy(format!("choose one, as in `{signal}[0]`")));
            }
            match (bit, found.taps.values().next()) {
                (Some(bit), Some(&tap)) => {
                    bus.taps.insert(*bit, tap);
                    bus.name = format!("{} {}", bus.name, found.name).trim().to_owned();
                }
                _ => *bus = found,
            }
        }
        map.find_the_rest(variables);
        map.buses.retain(|_, bus| !bus.taps.is_empty());
        Ok(map)
    }

    fn find_the_rest(&mut self, variables: &[Variable]) {
        let taken: Vec<_> =
            self.buses.values().flat_map(|bus| bus.taps.values().copied()).collect();
        let has_colour =
            |map: &Self, roles: &[Role]| roles.iter().any(|r| map.buses.contains_key(r));
        let mut candidates: BTreeMap<_, Bus> = BTreeMap::new();
        for variable in variables.iter().filter(|v| taken.iter().all(|tap| tap.signal != v.signal))
        {
            let (base, index) = split_index(&variable.name);
            // In `rgb565` and `clk25` the number is no index.
            let index = index.filter(|_| variable.width == 1);
            let Some(meaning) = meaning(base) else { continue };
            let numbered = base != variable.name && !meaning.role.is_colour();
            if meaning.role.is_colour() || variable.width == 1 {
                let depth = variable.scope.matches('.').count();
                let name =
                    if meaning.role.is_colour() && index.is_some() { base } else { &variable.name };
                let path = Variable { name: name.to_owned(), ..variable.clone() }.path();
                let key = (meaning.role, meaning.doubt + u32::from(numbered), depth, path.clone());
                let bus = candidates.entry(key).or_insert(Bus { name: path, ..Bus::default() });
                bus.add(variable, index.unwrap_or(variable.first_bit));
            }
        }

        for role in Role::ALL {
            let covered = match role {
                Role::Rgb => has_colour(self, &[Role::Red, Role::Green, Role::Blue]),
                _ => role.is_colour() && has_colour(self, &[Role::Rgb]),
            };
            if covered || self.buses.contains_key(&role) {
                continue;
            }
            let mut ranked = candidates.iter().filter(|((known, ..), _)| *known == role);
            let Some(((_, doubt, depth, _), best)) = ranked.next() else { continue };
            let mut rivals = ranked.filter(|((_, a, b, _), _)| (a, b) == (doubt, depth));
            if let Some((_, rival)) = rivals.find(|(_, rival)| rival.taps != best.taps) {
                let (pin, best, rival) =
                    (role.key(), printable(&best.name), printable(&rival.name));
                self.guesses.push(format!(
                    "took {best} for {pin}; if it is {rival}, use --map {pin}={rival}"
                ));
            }
            self.buses.insert(role, best.clone());
        }
    }

    /// The error for a pin that cannot be done without.
    pub fn lacks(role: Role, capture: &str, variables: &[Variable]) -> InputError {
        let pin = role.key();
        InputError::new(format!(
            "{capture} has no signal that is named like {}",
            pin.to_uppercase()
        ))
        .remedy(format!("name it with --map {pin}=SIGNAL. {}", listing(variables)))
    }
}

/// A variable by its name or the end of its path, one bit of it, or the bits that share a name.
pub(crate) fn named(variables: &[Variable], wanted: &str) -> Result<Bus, InputError> {
    let (wanted, inverted) = wanted.strip_prefix('!').map_or((wanted, false), |name| (name, true));
    let is = |variable: &Variable, name: &str, wanted: &str| {
        let path = format!(".{}.{name}", variable.scope).to_lowercase();
        path.ends_with(&format!(".{}", wanted.to_lowercase()))
    };
    let outermost = |wanted: &str| {
        let matching = variables.iter().filter(|variable| is(variable, &variable.name, wanted));
        matching.min_by_key(|v| (v.scope.matches('.').count(), !wanted.ends_with(&v.name)))
    };

    let mut bus = Bus { name: wanted.to_owned(), ..Bus::default() };
    if let Some(variable) = outermost(wanted) {
        bus.add(variable, variable.first_bit);
    } else if let (base, Some(index)) = split_index(wanted)
        && let Some(variable) = outermost(base)
    {
        bus.add(variable, variable.first_bit);
        bus.taps.retain(|bit, _| *bit == index);
    } else {
        for variable in variables.iter().rev().filter(|variable| variable.width == 1) {
            if let (base, Some(index)) = split_index(&variable.name)
                && is(variable, base, wanted)
            {
                bus.add(variable, index);
            }
        }
    }
    if bus.taps.is_empty() {
        let names = variables.iter().map(|variable| variable.name.as_str());
        let remedy = match nearest(wanted, names).first() {
            Some(name) => format!("did you mean `{}`?", printable(name)),
            None => listing(variables),
        };
        let problem = format!("the capture has no signal `{}`", printable(wanted));
        return Err(InputError::new(problem).remedy(remedy));
    }
    bus.taps.values_mut().for_each(|tap| tap.inverted = inverted);
    Ok(bus)
}

pub(crate) fn listing(variables: &[Variable]) -> String {
    let names: Vec<_> = variables.iter().take(NAMES_LISTED).map(|v| printable(&v.name)).collect();
    match variables.len() - names.len() {
        0 => format!("The capture has: {}", names.join(", ")),
        more => format!("The capture has: {}, and {more} more", names.join(", ")),
    }
}
