//! A comment that carries what a foreign format cannot say, so that what is written reads back.

use super::checked_bits;
use crate::panel::draft::Draft;
use crate::panel::{Axis, Panel};

const MARK: &str = "dotclock:";

/// The axis as other programs can take it: a sync pulse that runs into the picture ends there.
pub fn without_overlap(axis: Axis) -> Axis {
    Axis { sync: axis.sync.min(axis.start()), back: axis.back.max(0), ..axis }
}

/// The comment's text, with `settings` that only some formats lack.
pub fn write(panel: &Panel, settings: &str) -> String {
    let mut remark = format!("{MARK} bits={}{settings}", panel.bits);
    for (name, axis) in [("h", panel.timing.h), ("v", panel.timing.v)] {
        if axis.back < 0 {
            remark += &format!(" {name}_overlap={}", -axis.back);
        }
    }
    remark
}

/// Takes up the settings in `line`, if it has the comment.
pub fn apply(line: &str, draft: &mut Draft) {
    let Some((_, settings)) = line.split_once(MARK) else { return };
    for (key, value) in settings.split_whitespace().filter_map(|word| word.split_once('=')) {
        let timing = &mut draft.panel.timing;
        let understood = match key {
            "bits" => {
                draft.bits = value.parse().ok().and_then(|bits| checked_bits(bits).ok());
                draft.bits.is_some()
            }
            "de_active" => value.parse().map(|level| draft.de_active = Some(level)).is_ok(),
            "sample_edge" => value.parse().map(|edge| draft.sample_edge = Some(edge)).is_ok(),
            "h_overlap" => overlap(&mut timing.h, value),
            "v_overlap" => overlap(&mut timing.v, value),
            _ => false,
        };
        if !understood && draft.notes.len() < 10 {
            draft.notes.push(format!("ignored `{key}={value}` in the `{MARK}` comment"));
        }
    }
}

fn overlap(axis: &mut Axis, value: &str) -> bool {
    let fits = |by: &u16| axis.back == 0 && axis.sync + u32::from(*by) < axis.total();
    let Some(by) = value.parse().ok().filter(fits) else { return false };
    axis.sync += u32::from(by);
    axis.back = -i32::from(by);
    true
}
