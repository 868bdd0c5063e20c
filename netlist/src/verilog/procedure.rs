//! Writes the statements of an `always` block.

use super::expression::Writer;
use super::text::Text;
use crate::expr::Expr;
use crate::statement::{Action, Branch, Statement};

/// `=` or `<=`.
pub(super) type Assignment = &'static str;

/// A branch with one arm, as an `if` whose first body is not empty.
struct If<'s> {
    condition: Expr,
    then: &'s [Statement],
    otherwise: &'s [Statement],
}

impl<'s> If<'s> {
    fn of(statements: &'s [Statement]) -> Option<Self> {
        let [Statement { action: Action::Branch(branch), .. }] = statements else { return None };
        let [(value, then)] = &branch.arms[..] else { return None };
        let condition = branch.condition(*value);
        let own = match then.is_empty() {
            true => Self { condition: condition.not(), then: &branch.otherwise, otherwise: &[] },
            false => Self { condition, then, otherwise: &branch.otherwise },
        };
        Some(match Self::of(own.then) {
            Some(inner) if own.otherwise.is_empty() && inner.otherwise.is_empty() => {
                Self { condition: own.condition.and(inner.condition), ..inner }
            }
            _ => own,
        })
    }
}

impl Writer<'_> {
    /// `head`, and `statements` on its line or else between `begin` and `end`.
    pub fn headed(
        &mut self,
        text: &mut Text,
        head: &str,
        statements: &[Statement],
        sign: Assignment,
    ) {
        match self.one_line(statements, sign) {
            Some(line) => text.line(&format!("{head} {line}")),
            None => {
                text.line(&format!("{head} begin"));
                text.indented(|text| self.statements(text, statements, sign));
                text.line("end");
            }
        }
    }

    fn one_line(&mut self, statements: &[Statement], sign: Assignment) -> Option<String> {
        match statements {
            [] => Some(";".to_owned()),
            [Statement { action: Action::Assign(id, value), .. }] => {
                let value = self.value(value, self.circuit.signal(*id).states.as_deref());
                Some(format!("{} {sign} {value};", self.name(*id)))
            }
            _ => None,
        }
    }

    fn statements(&mut self, text: &mut Text, statements: &[Statement], sign: Assignment) {
        for statement in statements.chunks(1) {
            match (If::of(statement), &statement[0].action) {
                (Some(first), _) => self.chain(text, first, sign),
                (None, Action::Branch(branch)) => self.case(text, branch, sign),
                (None, Action::Assign(..)) => {
                    text.line(&self.one_line(statement, sign).unwrap_or_default())
                }
            }
        }
    }

    /// An `if` and its `else if`s. Either every body has `begin` and `end`, or none has.
    fn chain(&mut self, text: &mut Text, first: If, sign: Assignment) {
        let (mut links, mut next) = (Vec::new(), Some(first));
        while let Some(If { condition, then, otherwise }) = next {
            let keyword = if links.is_empty() { "if" } else { "else if" };
            links.push((format!("{keyword} ({})", self.value(&condition, None)), then));
            next = If::of(otherwise);
            if next.is_none() && !otherwise.is_empty() {
                links.push(("else".to_owned(), otherwise));
            }
        }
        if links.iter().all(|(_, body)| self.one_line(body, sign).is_some()) {
            return links.iter().for_each(|(head, body)| self.headed(text, head, body, sign));
        }
        for (index, (head, body)) in links.iter().enumerate() {
            text.line(&format!("{}{head} begin", if index == 0 { "" } else { "end " }));
            text.indented(|text| self.statements(text, body, sign));
        }
        text.line("end");
    }

    /// Arms that do the same share a line, and those that do what the default does are left out.
    fn case(&mut self, text: &mut Text, branch: &Branch, sign: Assignment) {
        let mut written = |body: &[Statement]| {
            let mut text = Text::default();
            self.statements(&mut text, body, sign);
            text
        };
        let default = written(&branch.otherwise);
        let mut arms: Vec<(Vec<u128>, &[Statement], Text)> = Vec::new();
        for (value, body) in &branch.arms {
            let own = written(body);
            match arms.iter_mut().find(|(.., other)| *other == own) {
                Some((values, ..)) => values.push(*value),
                None if own == default => {}
                None => arms.push((vec![*value], body, own)),
            }
        }
        let (width, states) = (branch.subject.width(), self.states_of(&branch.subject));
        text.line(&format!("case ({})", self.value(&branch.subject, None)));
        text.indented(|text| {
            for (values, body, _) in arms {
                let mut label = |value: &u128| match width {
                    8 => format!("8'h{value:02x}"),
                    _ => self.constant(*value, width, states),
                };
                let labels: Vec<_> = values.iter().map(&mut label).collect();
                self.headed(text, &format!("{}:", labels.join(", ")), body, sign);
            }
            self.headed(text, "default:", &branch.otherwise, sign);
        });
        text.line("endcase");
    }
}
