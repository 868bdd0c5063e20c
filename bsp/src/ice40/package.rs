//! The packages, and where their balls lie on the die.

use dotclock::input::{ValueError, choose};

use super::device::{Device, Pad};
use super::families::devices;

/// The HX4K and the LP4K are the 8k die with pinouts of their own, which IceStorm names so.
const PINOUT_OF_4K: &str = ":4k";

/// A ball of a package or, for a flat pack, a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ball {
    pub name: &'static str,
    pub pad: Pad,
}

/// A device in a package.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Package {
    pub device: &'static Device,
    /// IceStorm's name for the pinout.
    pinout: &'static str,
    entries: &'static str,
}

impl Device {
    pub fn named(name: &str) -> Result<&'static Self, ValueError> {
        choose("device", name, devices().map(|device| (device.name, device)))
    }

    fn packages(&'static self) -> impl Iterator<Item = Package> + Clone {
        let is_4k = matches!(self.name, "hx4k" | "lp4k");
        self.die.packages.split('[').filter_map(move |section| {
            let (pinout, entries) = section.split_once(']')?;
            let is_its_own = pinout.ends_with(PINOUT_OF_4K) == is_4k;
            is_its_own.then_some(Package { device: self, pinout, entries })
        })
    }
}

impl Package {
    /// Without a device it is an HX8K or, if `name` ends in `:4k`, an HX4K.
    pub fn named(name: &str, device: Option<&'static Device>) -> Result<Self, ValueError> {
        let Some(device) = device else {
            let devices = devices().filter(|device| matches!(device.name, "hx4k" | "hx8k"));
            let packages: Vec<_> = devices.flat_map(Device::packages).collect();
            let kind = "package of the HX4K or HX8K, which a file without `device` has";
            return choose(kind, name, packages.into_iter().map(|it| (it.pinout, it)));
        };
        let packages = device.packages().map(|package| (package.name(), package));
        choose(&format!("package of the {}", device.marking), name, packages)
    }

    /// What nextpnr calls it, given the device.
    pub fn name(self) -> &'static str {
        self.pinout.trim_end_matches(PINOUT_OF_4K)
    }

    /// The part as it is sold, such as HX8K-CB132.
    pub fn part(self) -> String {
        format!("{}-{}", self.device.marking, self.name().to_uppercase())
    }

    /// The balls that are I/O.
    pub fn balls(self) -> impl Iterator<Item = Ball> {
        self.entries.split_whitespace().filter_map(|entry| {
            let (name, place) = entry.split_once('=')?;
            let mut numbers = place.split(',').flat_map(str::parse);
            let pad = Pad { x: numbers.next()?, y: numbers.next()?, index: numbers.next()? };
            Some(Ball { name, pad })
        })
    }

    /// The PLLs that work in it, each by the pad whose input it takes over.
    pub fn plls(self) -> impl Iterator<Item = Pad> {
        let sites = self.device.die.plls.iter();
        sites.filter(move |site| !site.absent_in.contains(&self.pinout)).map(|site| site.pad)
    }

    pub fn is_open_drain(self, ball: Ball) -> bool {
        self.device.die.open_drain.contains(&ball.pad)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ice40::delays::icestorm_file;

    #[test]
    fn every_die_and_package_is_icestorms() {
        for device in devices() {
            let die = device.die;
            let database = icestorm_file(&format!("chipdb-{}.txt", die.name));
            let database = &database[..database.find("\n.net 0\n").unwrap()];
            let sections: Vec<_> = database.split("\n.").collect();
            let headed =
                |start: &'static str| sections.iter().filter(move |s| s.starts_with(start));
            assert_eq!(8 * headed("logic_tile ").count() as u32, die.logic_cells);
            assert_eq!(headed("ramb_tile ").count() as u32, die.ram_blocks);

            let pinouts = headed("pins ").count();
            assert_eq!(die.packages.matches('[').count(), pinouts);
            assert_ne!(device.packages().count(), 0);
            for package in device.packages() {
                let heading = format!("pins {}\n", package.pinout);
                let theirs = sections.iter().find_map(|it| it.strip_prefix(&heading)).unwrap();
                let line = |Ball { name, pad }| format!("{name} {} {} {}", pad.x, pad.y, pad.index);
                let ours: Vec<_> = package.balls().map(line).collect();
                assert_eq!(ours, theirs.trim().lines().collect::<Vec<_>>(), "{}", package.part());

                let plls = headed("extra_cell ").filter(|cell| cell.contains("\nPLLOUT_A "));
                let works = |cell: &&&str| {
                    let locked = cell.lines().find(|line| line.starts_with("LOCKED "));
                    !locked.unwrap_or_default().split(' ').any(|name| name == package.pinout)
                };
                let theirs = plls
                    .filter(works)
                    .flat_map(|cell| cell.lines().find_map(|line| line.strip_prefix("PLLOUT_A ")));
                let ours = package.plls().map(|pad| format!("{} {} {}", pad.x, pad.y, pad.index));
                assert!(ours.eq(theirs), "the PLLs of the {}", package.part());
            }
        }
    }

    #[test]
    fn the_open_drain_pins_are_rgb0_to_rgb2() {
        for device in ["up5k", "u4k"] {
            let package = Package::named("sg48", Device::named(device).ok()).unwrap();
            let balls = package.balls().filter(|&ball| package.is_open_drain(ball));
            assert!(balls.map(|ball| ball.name).eq(["39", "40", "41"]));
        }
    }
}
