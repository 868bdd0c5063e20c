//! The `[h]` and `[v]` tables. Datasheets give different rows; any that settle the raster will do,
//! and those beyond must agree.

use serde::Deserialize;
use toml::Spanned;

use super::{Field, stated};
use crate::input::{InputError, Source};
use crate::panel::{Axis, AxisLimits, Range};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AxisTable {
    active: Field<i32>,
    total: Field<i32>,
    sync: Field<i32>,
    back: Field<i32>,
    start: Field<i32>,
    front: Field<i32>,
}

fn value(field: &Field<i32>) -> Option<i64> {
    field.as_ref()?.get_ref().value().map(i64::from)
}

impl AxisTable {
    pub fn limits(&self, source: &Source) -> Result<AxisLimits, InputError> {
        for row in [&self.total, &self.sync, &self.start, &self.front].into_iter().flatten() {
            if row.get_ref().values().any(|value| value < 0) {
                let error = source.error(row.span(), "only `back` can be negative");
                return Err(error.remedy("write 0 or more"));
            }
        }
        let counts = |field| {
            let Range { min, typ, max } = stated(field);
            let count = |value: Option<i32>| value?.try_into().ok();
            Range { min: count(min), typ: count(typ), max: count(max) }
        };
        Ok(AxisLimits {
            total: counts(&self.total),
            sync: counts(&self.sync),
            back: counts(&self.back),
            start: counts(&self.start),
            front: counts(&self.front),
        })
    }
}

/// The axis to drive. `span` is `line` or `frame`.
pub fn solve(source: &Source, span: &str, table: &Spanned<AxisTable>) -> Result<Axis, InputError> {
    let rows = table.get_ref();
    let place = |field: &Field<i32>| field.as_ref().map_or(table.span(), Spanned::span);
    let missing = |field: &Field<i32>, key: &str, remedy: &str| match field {
        Some(row) => source
            .error(row.span(), format!("`{key}` has limits, but no value to drive"))
            .remedy("add `typ = …` from the datasheet, or your own choice as `use = …`"),
        None => source
            .error(table.span(), format!("the key `{key}` is missing"))
            .remedy(format!("add `{key} = …`: {remedy}")),
    };
    let [active, total, sync, back, start, front] =
        [&rows.active, &rows.total, &rows.sync, &rows.back, &rows.start, &rows.front].map(value);

    let active = active.ok_or_else(|| missing(&rows.active, "active", "the picture's size"))?;
    let from_total = total.zip(front).map(|(total, front)| total - active - front);
    let sync = sync
        .or(start.or(from_total).zip(back).map(|(start, back)| start - back))
        .ok_or_else(|| missing(&rows.sync, "sync", "the sync pulse's width, or 0 for none"))?;
    let back = back.or(start.or(from_total).map(|start| start - sync)).ok_or_else(|| {
        missing(&rows.back, "back", "the back porch; call it `start` if it includes the sync pulse")
    })?;
    let front = front
        .or(total.map(|total| total - active - sync - back))
        .ok_or_else(|| missing(&rows.front, "front", "the front porch; or give the `total`"))?;

    if let Some(start) = start.filter(|&start| start != sync + back) {
        let message = format!("sync {sync} + back {back} is {}, not {start}", sync + back);
        let remedy = format!("write `start = {}` or `back = {}`", sync + back, start - sync);
        return Err(source.error(place(&rows.start), message).remedy(remedy));
    }
    let sum = sync + back + active + front;
    if let Some(total) = total.filter(|&total| total != sum || front < 0) {
        let front = front.max(0);
        let sum = sync + back + active + front;
        let message = format!(
            "the {span} does not add up: sync {sync} + back {back} + active {active} + \
             front {front} is {sum}, not {total}"
        );
        let remedy = match front + total - sum {
            _ if total == sum - sync && start.is_none() => {
                format!(
                    "this back porch includes the sync pulse: write `start = {back}` for `back`"
                )
            }
            front @ 0.. => format!("write `total = {sum}` or `front = {front}`"),
            _ => format!("write `total = {sum}`, or shorten the other rows"),
        };
        return Err(source.error(place(&rows.total), message).remedy(remedy));
    }
    Axis::checked(span, [active, front, sync, back]).map_err(|e| source.error(table.span(), e))
}
