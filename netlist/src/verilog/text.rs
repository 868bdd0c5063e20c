//! Lines of Verilog, indented and wrapped.

const COLUMNS: usize = 120;
const INDENT: &str = "    ";
/// Comments after code start here, if the code leaves room.
const COMMENT_COLUMN: usize = 44;

#[derive(Default, PartialEq)]
pub(super) struct Text {
    pub lines: String,
    pub depth: usize,
}

impl Text {
    pub fn at_depth(depth: usize) -> Self {
        Self { lines: String::new(), depth }
    }

    fn room(&self) -> usize {
        COLUMNS.saturating_sub(self.depth * INDENT.len())
    }

    fn fits(&self, code: &str) -> bool {
        code.len() <= self.room()
    }

    fn put(&mut self, line: &str) {
        self.lines.extend([&INDENT.repeat(self.depth), line.trim_end(), "\n"]);
    }

    /// Code that is too long goes on in further lines, indented.
    pub fn line(&mut self, code: &str) {
        let (depth, mut rest) = (self.depth, code);
        while let Some(at) = break_point(rest, self.room()) {
            self.put(&rest[..at]);
            (rest, self.depth) = (&rest[at + 1..], depth + 1);
        }
        self.put(rest);
        self.depth = depth;
    }

    /// As many of `items` on each line as fit.
    pub fn list(&mut self, items: impl Iterator<Item = String>) {
        let mut lines: Vec<String> = Vec::new();
        for item in items {
            match lines.last_mut() {
                // This leaves room to comment the line out.
                Some(line) if line.len() + item.len() + "//  ".len() <= self.room() => {
                    line.extend([" ", &item])
                }
                _ => lines.push(item),
            }
        }
        lines.iter().for_each(|line| self.line(line));
    }

    pub fn comment(&mut self, words: &str) {
        let mut line = String::from("//");
        for word in plain(words).split_whitespace() {
            if line.len() + 1 + word.len() > self.room() {
                self.put(&std::mem::replace(&mut line, "//".to_owned()));
            }
            line.extend([" ", word]);
        }
        if !words.is_empty() {
            self.put(&line);
        }
    }

    /// The note goes after the code if it fits there, and otherwise above it.
    pub fn noted(&mut self, code: &str, note: &str) {
        let width = COMMENT_COLUMN - INDENT.len();
        let joined =
            [format!("{code:width$} // {}", plain(note)), format!("{code} // {}", plain(note))];
        match joined.iter().find(|line| !note.is_empty() && self.fits(line)) {
            Some(line) => self.put(line),
            None => {
                self.comment(note);
                self.line(code);
            }
        }
    }

    /// An empty line, unless there is one already.
    pub fn gap(&mut self) {
        if !self.lines.is_empty() && !self.lines.ends_with("\n\n") {
            self.lines.push('\n');
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.lines += &other.lines;
    }

    pub fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }
}

/// Without Markdown's backticks, and in ASCII, which is all that some tools read.
fn plain(words: &str) -> String {
    let words = words.replace('`', "").replace('µ', "u").replace('×', "x");
    words.chars().map(|letter| if letter.is_ascii() { letter } else { '-' }).collect()
}

/// Where to break `code` if it is longer than `room`: after an operator or a comma that is late in
/// the line and in few brackets.
fn break_point(code: &str, room: usize) -> Option<usize> {
    if code.len() <= room {
        return None;
    }
    let (mut depth, mut best) = (0, None);
    for (at, pair) in (1..=room).zip(code.as_bytes().windows(2)) {
        depth += i32::from(b"({".contains(&pair[0])) - i32::from(b")}".contains(&pair[0]));
        let binding = [&b",;:"[..], b"?|", b"&)"]
            .iter()
            .position(|ends| ends.contains(&pair[0]))
            .unwrap_or(3);
        if pair[1] == b' ' {
            best = best.max(Some((at >= room / 3, -depth, usize::MAX - binding, at)));
        }
    }
    best.map(|(.., at)| at)
}
