//! Stretches of a file that may or may not take effect: the arms of an `#if`, an `if` or a `switch`.
//!
//! Seen from one place in the file, another place is certain, in doubt, or ruled out:
//!
//! ```text
//! A            certain, seen from anywhere
//! #if X
//!   B          seen from C: certain. From A: in doubt. From D: ruled out
//!   C
//! #else
//!   D
//! #endif
//! ```

use std::ops::Range;

use super::fault::Fault;

const MAX_DEPTH: usize = 64;
const MAX_BRANCHES: usize = 20_000;

pub struct Branch {
    /// Its condition, as bytes of the file.
    pub heading: Range<usize>,
    pub body: Range<usize>,
    /// The index of the first of its alternatives.
    pub first_arm: usize,
    parent: Option<usize>,
    /// Whether it is taken, where constants decide that: `if (LANDSCAPE)`.
    is_taken: Option<bool>,
    /// The same for it and the arms before it together.
    is_any_taken: Option<bool>,
}

/// In the order of their starts.
#[derive(Default)]
pub struct Branches(pub Vec<Branch>);

impl Branches {
    /// Adds a branch, as an alternative to the one at index `sibling`, and gives its index.
    pub fn add(
        &mut self,
        heading: Range<usize>,
        body: Range<usize>,
        sibling: Option<usize>,
    ) -> Result<usize, Fault> {
        let index = self.0.len();
        if index == MAX_BRANCHES || self.around(body.start).count() == MAX_DEPTH {
            let message =
                format!("conditions pass the limit of {MAX_BRANCHES}, or of {MAX_DEPTH} deep");
            return Err(Fault::new(message, "cut the file to the part with the timing").at(heading));
        }
        let first_arm = sibling.map_or(index, |sibling| self.0[sibling].first_arm);
        let parent = self.indexes_around(body.start).next();
        self.0.push(Branch {
            heading,
            body,
            first_arm,
            parent,
            is_taken: None,
            is_any_taken: None,
        });
        Ok(index)
    }

    /// Records whether the condition of the branch at `index` holds. `previous` is the arm before it.
    pub fn decide(&mut self, index: usize, holds: Option<bool>, previous: Option<usize>) {
        let earlier = previous.map_or(Some(false), |previous| self.0[previous].is_any_taken);
        let branch = &mut self.0[index];
        (branch.is_taken, branch.is_any_taken) = match (earlier, holds) {
            (Some(true), _) | (_, Some(false)) => (Some(false), earlier),
            (Some(false), _) => (holds, holds),
            (None, _) => (None, holds),
        };
    }

    fn indexes_around(&self, at: usize) -> impl Iterator<Item = usize> {
        let latest = self.0.partition_point(|branch| branch.body.start <= at).checked_sub(1);
        let lineage = std::iter::successors(latest, |&index| self.0[index].parent);
        lineage.filter(move |&index| self.0[index].body.contains(&at))
    }

    /// The branches that hold `at`, the innermost first.
    pub fn around(&self, at: usize) -> impl Iterator<Item = &Branch> {
        self.indexes_around(at).map(|index| &self.0[index])
    }

    fn only_around(&self, at: usize, from: usize) -> impl Iterator<Item = &Branch> {
        self.around(at).filter(move |branch| !branch.body.contains(&from))
    }

    /// Whether `at` and `from` are in different arms of one condition, or `at` in one never taken.
    pub fn rules_out(&self, at: usize, from: usize) -> bool {
        self.only_around(at, from).any(|branch| {
            branch.is_taken == Some(false)
                || self.around(from).any(|other| other.first_arm == branch.first_arm)
        })
    }

    /// The heading of the outermost condition that `at` depends on and `from` does not.
    pub fn doubt(&self, at: usize, from: usize) -> Option<Range<usize>> {
        let in_doubt = self.only_around(at, from).filter(|branch| branch.is_taken != Some(true));
        in_doubt.last().map(|branch| self.0[branch.first_arm].heading.clone())
    }

    /// The heading of a branch that starts inside `span`.
    pub fn starting_in(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let next = self.0.get(self.0.partition_point(|branch| branch.body.start <= span.start))?;
        span.contains(&next.heading.start).then(|| next.heading.clone())
    }
}
