//! One axis from its rows, with the sums settling what "back porch" and "blanking" mean.
//!
//! ```text
//! total − active − front = 1056 − 800 − 210 = 46, from the start of sync to the picture
//! a "back porch" of 46 includes the sync pulse; one of 26, with a pulse of 20, does not
//! ```

use super::names::{Direction, Part, Quantity};
use super::rows::Merged;
use crate::input::{InputError, Source};
use crate::panel::{Axis, AxisLimits, Range};

pub struct Solved {
    pub limits: AxisLimits,
    pub active: Option<i64>,
    pub axis: Result<Axis, InputError>,
    pub notes: Vec<String>,
}

struct Solver<'a> {
    source: &'a Source,
    rows: &'a Merged<'a>,
    direction: Direction,
    /// `line` or `frame`.
    span: &'static str,
    limits: AxisLimits,
    notes: Vec<String>,
}

/// `size` is the picture's, for a table that has no row for it.
pub fn solve(source: &Source, rows: &Merged, direction: Direction, size: Option<i64>) -> Solved {
    let span = if direction == Direction::Horizontal { "line" } else { "frame" };
    let limits = AxisLimits::default();
    let mut solver = Solver { source, rows, direction, span, limits, notes: Vec::new() };
    let [total, sync, start, front] =
        [Part::Total, Part::Sync, Part::Start, Part::Front].map(|part| solver.range(part));
    solver.limits = AxisLimits { total, sync, start, front, ..limits };
    let active = solver.value(Part::Active).or(size);
    let axis = solver.axis(active);
    Solved { limits: solver.limits, active, axis, notes: solver.notes }
}

/// The value that a row settles.
pub fn typical<T: Copy + PartialEq>(range: Range<T>) -> Option<T> {
    range.typ.or(range.min.filter(|_| range.min == range.max))
}

impl Solver<'_> {
    fn name(&self, part: Part) -> String {
        Quantity::Count(self.direction, part).name()
    }

    fn range(&self, part: Part) -> Range<u32> {
        self.rows.get(Quantity::Count(self.direction, part)).map(|count| count as u32)
    }

    fn value(&self, part: Part) -> Option<i64> {
        typical(self.range(part)).map(i64::from)
    }

    /// An error at the row of `part`, or else at another of this axis.
    fn error(&self, part: Part, message: String) -> InputError {
        let mut parts = [part, Part::Total, Part::Active, Part::Sync].into_iter();
        let line = parts.find_map(|part| self.rows.line(Quantity::Count(self.direction, part)));
        let line = line.or(self.rows.cited.first().map(|row| row.line.trim()));
        self.source.error_at(line.unwrap_or_default(), message)
    }

    fn missing(&self, part: Part) -> InputError {
        let name = self.name(part);
        match self.range(part).is_stated() {
            true => self
                .error(part, format!("the {name} has limits, but no typical value"))
                .remedy("write the value to drive in its typ column"),
            false => {
                self.error(part, format!("the table gives no {name}")).remedy("add a row for it")
            }
        }
    }

    fn axis(&mut self, active: Option<i64>) -> Result<Axis, InputError> {
        let active = active.ok_or_else(|| self.missing(Part::Active))?;
        let [total, front, blanking] =
            [Part::Total, Part::Front, Part::Blanking].map(|p| self.value(p));
        let has = |part| self.range(part).is_stated();
        let has_parts = [Part::Sync, Part::Back, Part::Start, Part::Front].into_iter().any(has);
        let is_whole_blanking = match total {
            Some(total) => blanking == Some(total - active) && front != Some(0),
            None => !has_parts,
        };
        if !has_parts {
            return self.without_sync(active, total, blanking);
        }
        // The row that may or may not include the sync pulse.
        let porch = [Part::Back, Part::Blanking]
            .into_iter()
            .find(|&part| has(part) && !(part == Part::Blanking && is_whole_blanking));
        let by_sums = total.zip(front).map(|(total, front)| total - active - front);
        let (start, sync) =
            self.start_and_sync(porch, self.value(Part::Start).or(by_sums), active)?;
        let front = front.or(total.map(|total| total - active - start));
        let front = front.ok_or_else(|| self.missing(Part::Front))?;
        if total.is_some_and(|total| total != start + active + front) || front < 0 {
            return Err(self.does_not_add_up(active, start));
        }
        if let Some(other) = blanking.filter(|_| porch == Some(Part::Back) && !is_whole_blanking)
            && ![start, start + front].contains(&other)
        {
            let message =
                format!("the {} of {other} fits none of the other rows", self.name(Part::Blanking));
            return Err(self
                .error(Part::Blanking, message)
                .remedy("check it against the datasheet"));
        }
        for (part, value) in [(Part::Front, front), (Part::Sync, sync)] {
            if self.value(part).is_none()
                && self.notes.iter().all(|note| !note.contains(&self.name(part)))
            {
                self.notes.push(format!(
                    "worked out the {}, {value}, from the other rows",
                    self.name(part)
                ));
            }
        }
        Axis::checked(self.span, [active, front, sync, start - sync])
            .map_err(|error| self.place(error.into()))
    }

    fn place(&self, error: InputError) -> InputError {
        let line = self.rows.line(Quantity::Count(self.direction, Part::Active));
        self.source.error_at(line.unwrap_or_default(), error)
    }

    /// A table for DE mode gives only the period and the picture.
    fn without_sync(
        &mut self,
        active: i64,
        total: Option<i64>,
        blanking: Option<i64>,
    ) -> Result<Axis, InputError> {
        let front = total.map(|total| total - active).or(blanking);
        let front = front.ok_or_else(|| self.missing(Part::Total))?;
        if let Some(blanking) = blanking.filter(|&blanking| blanking != front) {
            let (span, total) = (self.span, active + front);
            let message = format!(
                "the {span} does not add up: active {active} + blanking {blanking} is not {total}"
            );
            return Err(self
                .error(Part::Total, message)
                .remedy("add the rows for the sync and the porches"));
        }
        self.limits.front = self.range(Part::Blanking);
        self.notes.push(format!(
            "the table gives the {} no sync pulse or porches, so it is for DE mode only",
            self.span
        ));
        Axis::checked(self.span, [active, front, 0, 0]).map_err(|error| self.place(error.into()))
    }

    /// The distance from the start of sync to the picture, and the pulse's width.
    fn start_and_sync(
        &mut self,
        porch: Option<Part>,
        start: Option<i64>,
        active: i64,
    ) -> Result<(i64, i64), InputError> {
        let sync = self.value(Part::Sync);
        let Some((part, porch)) = porch.and_then(|part| Some((part, self.value(part)?))) else {
            let start = start.ok_or_else(|| self.missing(porch.unwrap_or(Part::Back)))?;
            self.notes.push(match porch {
                Some(part) => format!(
                    "ignored the limits of the {}, which has no typical value",
                    self.name(part)
                ),
                None => format!("worked out the {} from the other rows", self.name(Part::Back)),
            });
            return Ok((start, sync.map_or_else(|| self.chosen_sync(start), Ok)?));
        };
        let (name, range) = (self.name(part), self.range(part));
        if start == Some(porch) && sync != Some(0) {
            self.notes
                .push(format!("the {name} of {porch} includes the sync pulse, as the sums show"));
            if !self.limits.start.is_stated() {
                self.limits.start = range;
            }
            return Ok((porch, sync.map_or_else(|| self.chosen_sync(porch), Ok)?));
        }
        if start.is_none() && part == Part::Blanking {
            let message =
                format!("with no total and front porch, nothing shows what the {name} includes");
            return Err(self
                .error(part, message)
                .remedy("add those rows, or call it the back porch"));
        }
        self.limits.back = range;
        match (start, sync) {
            (Some(start), Some(sync)) if start == porch + sync => Ok((start, sync)),
            (Some(start), None)
                if start > porch && self.limits.sync.allows((start - porch) as u32) =>
            {
                Ok((start, start - porch))
            }
            (Some(_), _) => Err(self.does_not_add_up(active, porch + sync.unwrap_or(0))),
            (None, None) => Err(self.missing(Part::Sync)),
            (None, Some(sync)) => {
                self.notes.push(format!(
                    "took the {name} of {porch} not to include the sync pulse; \
                     the table has no sums to check that by"
                ));
                Ok((porch + sync, sync))
            }
        }
    }

    /// Where only limits are given, the pulse's width does not move the picture, so any will do.
    fn chosen_sync(&mut self, start: i64) -> Result<i64, InputError> {
        let Range { min, max, .. } = self.limits.sync.map(i64::from);
        let least = min.or(max.map(|_| 1)).ok_or_else(|| self.missing(Part::Sync))?;
        let sync = max.map_or(least, |max| (least + max) / 2).min(start).max(least);
        let name = self.name(Part::Sync);
        self.notes.push(format!("the {name} has no typical value; took {sync}, within its limits"));
        Ok(sync)
    }

    fn does_not_add_up(&self, active: i64, start: i64) -> InputError {
        let parts = [Part::Sync, Part::Back, Part::Blanking, Part::Start, Part::Front];
        let stated = parts
            .into_iter()
            .filter_map(|part| Some(format!("{} {}", self.name(part), self.value(part)?)));
        let stated = stated.collect::<Vec<_>>().join(", ");
        let sum = start + active + self.value(Part::Front).unwrap_or(0);
        let message = match self.value(Part::Total).filter(|&total| total != sum) {
            Some(total) => format!("{stated} and active {active} make {sum}, not {total}"),
            None => format!("{stated} disagree"),
        };
        let error =
            self.error(Part::Total, format!("the {} does not add up: {message}", self.span));
        error.remedy("check these rows against the datasheet, and correct one")
    }
}
