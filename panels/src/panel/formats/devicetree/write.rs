//! A panel as a device tree, after Linux's `panel-dpi` binding.

use super::{CLOCK, COUNTS, LEVELS};
use crate::panel::formats::common::plain_name;
use crate::panel::formats::remark;
use crate::panel::{Edge, Level, Panel, Range, Timing};

/// One cell, or three where there is a limit. A triple cannot leave a side open, so it then goes
/// from 0, or to `most`.
fn cells(value: u64, min: Option<u64>, max: Option<u64>, most: u64) -> String {
    match (min, max) {
        (None, None) => value.to_string(),
        _ => format!("{} {value} {}", min.unwrap_or(0).min(most), max.unwrap_or(most).min(most)),
    }
}

impl Panel {
    /// The timing as a whole device tree that `dtc` accepts, with limits as `<min typ max>`.
    pub fn to_dts(&self) -> String {
        let (timing, limits) = (&self.timing, &self.limits);
        let (min, max) = (limits.clock.min.map(|c| c.0), limits.clock.max.map(|c| c.0));
        let mut properties = vec![(CLOCK, cells(timing.clock.0, min, max, Timing::CLOCKS.end().0))];
        for (names, axis, limits) in
            [(COUNTS[0], timing.h, limits.h), (COUNTS[1], timing.v, limits.v)]
        {
            let axis = remark::without_overlap(axis);
            let values = [axis.active, axis.front, axis.sync, axis.back.unsigned_abs()];
            let ranges = [Range::default(), limits.front, limits.sync, limits.back];
            for ((name, value), range) in names.into_iter().zip(values).zip(ranges) {
                let (min, max) = (range.min.map(u64::from), range.max.map(u64::from));
                properties.push((name, cells(value.into(), min, max, Timing::MAX_TOTAL.into())));
            }
        }
        let levels = [timing.hsync_active, timing.vsync_active, timing.de_active];
        let flags = levels.map(|level| level == Level::High).into_iter();
        let flags = flags.chain([timing.sample_edge == Edge::Falling]);
        properties.extend(LEVELS.into_iter().zip(flags.map(|flag| u8::from(flag).to_string())));

        let line = |(name, cells): &(&str, String)| format!("\t\t\t{name} = <{cells}>;\n");
        format!(
            "/dts-v1/;\n\n/ {{\n\tpanel {{\n\t\tcompatible = \"panel-dpi\";\n\t\tlabel = \"{}\";\n\n\
             \t\tpanel-timing {{\n\t\t\t/* {} */\n{}\t\t}};\n\t}};\n}};\n",
            plain_name(&self.name),
            remark::write(self, &[]),
            properties.iter().map(line).collect::<String>(),
        )
    }
}
