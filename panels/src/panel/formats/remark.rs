//! A comment that carries what a foreign format cannot say, so that what is written reads back.

use crate::panel::partial::PartialPanel;
use crate::panel::timing::checked_bits;
use crate::panel::{Axis, Panel, Timing};
use crate::units::Hertz;

pub const MARK: &str = "dotclock:";

/// What a format cannot say, besides the colour bits and a sync pulse that runs into the picture.
#[derive(Clone, Copy, PartialEq)]
pub enum Lacks {
    /// The clock, or its digits below a kilohertz.
    ExactClock,
    SyncLevels,
    DeLevel,
    Edge,
    /// That there is no sync pulse. The axes are then written by [`with_pulse`].
    AbsentSync,
}

/// The axis as other programs can take it: a sync pulse that runs into the picture ends there.
pub fn without_overlap(axis: Axis) -> Axis {
    Axis { sync: axis.sync.min(axis.start()), back: axis.back.max(0), ..axis }
}

/// The same for a controller that counts the pulse from 1: where there is none, a porch gives one.
pub fn with_pulse(axis: Axis) -> Axis {
    match without_overlap(axis) {
        axis @ Axis { sync: 1.., .. } => axis,
        axis @ Axis { back: 1.., .. } => Axis { sync: 1, back: axis.back - 1, ..axis },
        axis => Axis { sync: 1, front: axis.front.saturating_sub(1), ..axis },
    }
}

/// The comment's text.
pub fn write(panel: &Panel, lacks: &[Lacks]) -> String {
    let Timing { clock, hsync_active, vsync_active, de_active, sample_edge, .. } = panel.timing;
    let mut remark = format!("{MARK} bits={}", panel.bits);
    for lack in lacks {
        remark += &match lack {
            Lacks::ExactClock => format!(" clock_hz={}", clock.0),
            Lacks::SyncLevels => {
                format!(" hsync_active={hsync_active} vsync_active={vsync_active}")
            }
            Lacks::DeLevel => format!(" de_active={de_active}"),
            Lacks::Edge => format!(" sample_edge={sample_edge}"),
            Lacks::AbsentSync => String::new(),
        };
    }
    for (name, axis) in [("h", panel.timing.h), ("v", panel.timing.v)] {
        if lacks.contains(&Lacks::AbsentSync) && without_overlap(axis).sync == 0 {
            remark +=
                &format!(" {name}_sync_from={}", if axis.back > 0 { "back" } else { "front" });
        }
        if axis.back < 0 {
            remark += &format!(" {name}_overlap={}", -axis.back);
        }
    }
    remark
}

/// Takes up the settings in `line`, if it has the comment.
pub fn apply(line: &str, partial: &mut PartialPanel) {
    let Some((_, settings)) = line.split_once(MARK) else { return };
    for (key, value) in settings.split_whitespace().filter_map(|word| word.split_once('=')) {
        if apply_setting(key, value, partial).is_none() && partial.notes.len() < 10 {
            partial.notes.push(format!("ignored `{key}={value}` in the `{MARK}` comment"));
        }
    }
}

/// Gives `None` for a setting that is not understood, or no longer fits the timing under it.
pub fn apply_setting(key: &str, value: &str, partial: &mut PartialPanel) -> Option<()> {
    let timing = &mut partial.panel.timing;
    let axis = if key.starts_with('h') { &mut timing.h } else { &mut timing.v };
    match key {
        "bits" => partial.bits = Some(checked_bits(value.parse().ok()?).ok()?),
        "hsync_active" => partial.hsync_active = Some(value.parse().ok()?),
        "vsync_active" => partial.vsync_active = Some(value.parse().ok()?),
        "de_active" => partial.de_active = Some(value.parse().ok()?),
        "sample_edge" => partial.sample_edge = Some(value.parse().ok()?),
        "clock_hz" => {
            /// Half of EDID's step, which is the coarsest.
            const MAX_ROUNDING_HZ: u64 = 5_000;
            let exact = Timing::checked_clock(Hertz(value.parse().ok()?)).ok()?;
            if partial.clock.as_ref().is_ok_and(|near| near.0.abs_diff(exact.0) > MAX_ROUNDING_HZ) {
                return None;
            }
            (partial.clock, partial.panel.limits.clock.typ) = (Ok(exact), Some(exact));
        }
        "h_overlap" | "v_overlap" => {
            let fits = |by: &u16| axis.back == 0 && axis.sync + u32::from(*by) < axis.total();
            let by = value.parse().ok().filter(fits)?;
            (axis.sync, axis.back) = (axis.sync + u32::from(by), -i32::from(by));
        }
        "h_sync_from" | "v_sync_from" if axis.sync == 1 => match value {
            "back" => (axis.sync, axis.back) = (0, axis.back + 1),
            "front" if axis.back >= 0 => (axis.sync, axis.front) = (0, axis.front + 1),
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}
