//! Python's constants, respelt as C so that the same reader serves. Offsets are kept.
//!
//! ```text
//! timings = {"width": 800}  # wide         timings = {.width = 800}        ;
//! timings["width"] = 1600 // 2             timings .width   = 1600 /  2;
//! ```

use super::branches::Branches;
use super::fault::Fault;
use super::macros::Macros;
use super::preprocess::{Line, Preprocessed};
use super::token::{push_spaces, split_name, string_length};

impl Preprocessed {
    /// Python source as C, and the blocks of it that may not run.
    pub(super) fn from_python(text: &str, macros: Macros) -> Result<(Self, Branches), Fault> {
        let text = respelt(text);
        let blocks = conditional_blocks(&text)?;
        let lines = vec![Line::Code(0..text.len())];
        Ok((Self { text, lines, ..Self::empty(macros) }, blocks))
    }
}

fn respelt(mut text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut depth = 0usize;
    while let Some(first) = text.chars().next() {
        let start = code.len();
        let length = match first {
            '#' => text.find('\n').unwrap_or(text.len()),
            '"' | '\'' if text.starts_with("\"\"\"") || text.starts_with("'''") => {
                text[3..].find(&text[..3]).map_or(text.len(), |end| end + 6)
            }
            '"' | '\'' => match quoted_key(text, ":") {
                Some((key, length)) if depth > 0 => {
                    code += &format!(".{key}=");
                    length
                }
                _ => {
                    code.push('$');
                    string_length(text)
                }
            },
            '[' if let Some((key, length)) = quoted_key(&text[1..], "]") => {
                code += &format!(".{key}");
                length + 1
            }
            '/' if text.starts_with("//") => {
                code.push('/');
                2
            }
            '\\' if text.starts_with("\\\n") => 2,
            _ => {
                depth += usize::from(matches!(first, '(' | '[' | '{'));
                depth = depth.saturating_sub(matches!(first, ')' | ']' | '}').into());
                code.push(if first == '\n' && depth == 0 { ';' } else { first });
                first.len_utf8()
            }
        };
        let gap = start + length - code.len();
        push_spaces(&mut code, gap);
        text = &text[length..];
    }
    code
}

/// The name in `"name":` or `"name"]`, and the length of all that.
fn quoted_key<'a>(text: &'a str, ending: &str) -> Option<(&'a str, usize)> {
    let (key, rest) = split_name(text.strip_prefix(['"', '\''])?);
    let rest = rest.strip_prefix(&text[..1])?.trim_start_matches(' ').strip_prefix(ending)?;
    Some((key, text.len() - rest.len()))
}

fn conditional_blocks(code: &str) -> Result<Branches, Fault> {
    let mut blocks = Branches::default();
    // The indent and the index of each block that is still open.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut end = 0;
    for line in code.split_inclusive(';') {
        let (start, statement) = (end, line.trim_start());
        let indent = line.len() - statement.len();
        end += line.len();
        if statement == ";" {
            continue;
        }
        let mut sibling = None;
        while let Some((_, index)) = open.pop_if(|(opened_at, _)| *opened_at >= indent) {
            blocks.0[index].body.end = start;
            sibling = Some(index);
        }
        let (keyword, _) = split_name(statement);
        if ["if", "elif", "else", "for", "while", "except", "case"].contains(&keyword) {
            let sibling = sibling.filter(|_| matches!(keyword, "elif" | "else"));
            let heading = start + indent..end - 1;
            open.push((indent, blocks.add(heading, start + indent..usize::MAX, sibling)?));
        }
    }
    Ok(blocks)
}
