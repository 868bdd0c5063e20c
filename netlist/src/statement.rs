//! The statements that give a signal its value, in the shape that they have in the source.

use std::collections::BTreeMap;

use crate::expr::{Expr, Known, SignalId, gather, ones};

/// Statements run in order, and the last assignment wins. Every expression sees settled values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    /// Counts up through the source. Each signal has its own copy of an `if` that assigns several,
    /// and the copies have the same place.
    pub place: u32,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Assign(SignalId, Expr),
    Branch(Branch),
}

/// A `match`, or an `if`, which is a match on one bit with an arm for 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Branch {
    pub subject: Expr,
    pub arms: Vec<(u128, Vec<Statement>)>,
    pub otherwise: Vec<Statement>,
}

impl Branch {
    pub fn bodies(&self) -> impl Iterator<Item = &Vec<Statement>> {
        self.arms.iter().map(|(_, body)| body).chain([&self.otherwise])
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        self.arms.iter_mut().map(|(_, body)| body).chain([&mut self.otherwise])
    }

    fn values(&self) -> impl Iterator<Item = u128> {
        self.arms.iter().map(|(value, _)| *value)
    }

    /// Whether it holds for the subject's value `value`.
    pub fn condition(&self, value: u128) -> Expr {
        self.subject.clone().equals(Expr::constant(value, self.subject.width()))
    }

    /// Drops the subject's constant bits, and the arms that they rule out. If the other arms cover
    /// every value, the last becomes the default.
    fn fold(&mut self) {
        let known = self.subject.known();
        let varying = ones(self.subject.width()) & !known.mask();
        self.arms.retain(|(value, _)| known.allows(*value) && *value <= ones(self.subject.width()));
        self.arms.iter_mut().for_each(|(value, _)| *value = gather(*value, varying));
        self.subject = self.subject.select(varying);
        if self.arms.len() as u128 > ones(self.subject.width())
            && let Some((_, last)) = self.arms.pop()
        {
            self.otherwise = last;
        }
    }
}

/// Whether every path through `statements` assigns.
pub(crate) fn always_assign(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match &statement.action {
        Action::Assign(..) => true,
        Action::Branch(branch) => branch.bodies().all(|body| always_assign(body)),
    })
}

/// Calls `visit` with each statement, those inside branches too.
pub(crate) fn walk<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        if let Action::Branch(branch) = &statement.action {
            branch.bodies().for_each(|body| walk(body, visit));
        }
    }
}

/// The values that `statements` assign, and the subjects of their branches.
pub(crate) fn expressions(statements: &[Statement]) -> Vec<&Expr> {
    let mut all = Vec::new();
    walk(statements, &mut |statement| all.push(statement.expression()));
    all
}

impl Statement {
    /// The value assigned, or the subject of the branch.
    pub fn expression(&self) -> &Expr {
        match &self.action {
            Action::Assign(_, value) => value,
            Action::Branch(branch) => &branch.subject,
        }
    }
}

/// Applies `edit` to each statement of one signal, and drops what then has no effect.
pub(crate) fn rewrite(statements: &mut Vec<Statement>, edit: &impl Fn(&mut Action)) {
    for mut statement in std::mem::take(statements) {
        edit(&mut statement.action);
        let mut replacement = None;
        if let Action::Branch(branch) = &mut statement.action {
            branch.fold();
            branch.bodies_mut().for_each(|body| rewrite(body, edit));
            if branch.arms.iter().all(|(_, body)| body.is_empty() && branch.otherwise.is_empty()) {
                replacement = Some(std::mem::take(&mut branch.otherwise));
            }
        }
        let replacement = replacement.unwrap_or_else(|| vec![statement]);
        if always_assign(&replacement) {
            statements.clear();
        }
        statements.extend(replacement);
    }
}

/// Drops each assignment of `held` that only repeats what a register would keep anyway.
pub(crate) fn drop_holds(statements: &mut Vec<Statement>, held: &Expr) {
    while let Some(first) = statements.first_mut() {
        let has_effect = match &mut first.action {
            Action::Assign(_, value) => value != held,
            Action::Branch(branch) => {
                branch.bodies_mut().for_each(|body| drop_holds(body, held));
                branch.bodies().any(|body| !body.is_empty())
            }
        };
        if has_effect {
            return;
        }
        statements.remove(0);
    }
}

/// One signal's statements as one expression. It is `before` where they assign nothing.
pub(crate) fn as_expression(statements: &[Statement], before: &Expr) -> Expr {
    statements.iter().fold(before.clone(), |before, statement| match &statement.action {
        Action::Assign(_, value) => value.clone(),
        Action::Branch(branch) => {
            let otherwise = as_expression(&branch.otherwise, &before);
            branch.arms.iter().rfold(otherwise, |otherwise, (value, body)| {
                Expr::mux(branch.condition(*value), as_expression(body, &before), otherwise)
            })
        }
    })
}

/// What is known of one signal after its statements, given what is known of every signal.
pub(crate) fn known_after(statements: &[Statement], before: Known, signals: &[Known]) -> Known {
    statements.iter().fold(before, |before, statement| match &statement.action {
        Action::Assign(_, value) => value.known_given(signals),
        Action::Branch(branch) => {
            let subject = branch.subject.known_given(signals);
            let taken = branch.arms.iter().filter(|(value, _)| subject.allows(*value));
            let is_decided = subject.value(branch.subject.width()).is_some();
            let otherwise =
                (!is_decided || taken.clone().next().is_none()).then_some(&branch.otherwise);
            let bodies = taken.map(|(_, body)| body).chain(otherwise);
            let results = bodies.map(|body| known_after(body, before, signals));
            results.reduce(Known::or_else).unwrap_or(before)
        }
    })
}

/// Puts the statements of several signals together again, with each shared branch once.
pub(crate) fn merge<'a>(lists: impl IntoIterator<Item = &'a [Statement]>) -> Vec<Statement> {
    merge_all(lists.into_iter().flatten().collect())
}

fn merge_all(statements: Vec<&Statement>) -> Vec<Statement> {
    let mut places: BTreeMap<u32, Vec<&Statement>> = BTreeMap::new();
    for statement in statements {
        places.entry(statement.place).or_default().push(statement);
    }
    let mut merged = Vec::new();
    for (place, copies) in places {
        let mut branches = Vec::new();
        for copy in copies {
            match &copy.action {
                Action::Assign(..) => merged.push(copy.clone()),
                Action::Branch(branch) => branches.push(branch),
            }
        }
        for alike in branches.chunk_by(|a, b| a.subject == b.subject && a.values().eq(b.values())) {
            let arm = |index: usize| {
                merge_all(alike.iter().flat_map(|branch| &branch.arms[index].1).collect())
            };
            let branch = Branch {
                subject: alike[0].subject.clone(),
                arms: alike[0]
                    .values()
                    .enumerate()
                    .map(|(index, value)| (value, arm(index)))
                    .collect(),
                otherwise: merge_all(alike.iter().flat_map(|branch| &branch.otherwise).collect()),
            };
            merged.push(Statement { place, action: Action::Branch(branch) });
        }
    }
    merged
}
