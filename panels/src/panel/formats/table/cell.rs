//! What one cell holds: a number, a dash or a unit.

const DASHES: [char; 9] = ['-', '–', '—', '−', '‐', '－', '~', '/', '―'];

#[derive(Clone, Copy, PartialEq)]
pub enum Value<'a> {
    /// An empty cell, which is not there at all once the table is pasted as text.
    Empty,
    Dash,
    /// Its digits, and any unit that is joined to them.
    Number(&'a str, &'a str),
}

impl<'a> Value<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::Empty);
        }
        let is_word = |word: &&str| word.eq_ignore_ascii_case(text);
        if text.chars().all(|c| DASHES.contains(&c)) || ["n/a", "na", "tbd"].iter().any(is_word) {
            return Some(Self::Dash);
        }
        // Brackets mark a value as preliminary.
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
        let is_digits = |c: char| c.is_ascii_digit() || ".,+-−' ".contains(c);
        let (number, unit) = text.split_at(text.find(|c| !is_digits(c)).unwrap_or(text.len()));
        let is_number =
            number.trim_start_matches(['+', '-', '−']).starts_with(|c: char| c.is_ascii_digit());
        // `68th` is not 68 lines.
        let has_unit = unit.is_empty() || is_unit(unit) && (unit != "th" || number.ends_with(' '));
        (is_number && has_unit).then_some(Self::Number(number.trim(), unit))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Clocks,
    Lines,
    /// Of a size, in either direction.
    Pixels,
    Frequency(&'static str),
    Time(&'static str),
    Percent,
    /// One that no timing has.
    Other,
}

/// Lower case, and without the marks of a subscript such as `T_{CPH}`.
pub fn plain(text: &str) -> String {
    let text = text.to_lowercase().replace("<sub>", "").replace("</sub>", "").replace("<br>", " ");
    text.replace(['_', '{', '}', '$', '\\'], "")
}

impl Unit {
    pub fn of(text: &str) -> Option<Self> {
        Some(match plain(text).trim_matches(['(', ')', '[', ']', '.', ' ']) {
            "dclk" | "dclks" | "clk" | "clks" | "clock" | "clocks" | "pclk" | "dotclk" | "dck"
            | "clkin" | "tclk" | "tdclk" | "tpclk" | "tcph" | "tosc" | "tc" | "tck" | "ck"
            | "tcp" => Self::Clocks,
            "th" | "h" | "hs" | "hsd" | "hsync" | "line" | "lines" | "thp" => Self::Lines,
            "pixel" | "pixels" | "dot" | "dots" | "px" => Self::Pixels,
            "mhz" => Self::Frequency("MHz"),
            "khz" => Self::Frequency("kHz"),
            "hz" | "fps" => Self::Frequency("Hz"),
            "ps" => Self::Time("ps"),
            "ns" | "nsec" => Self::Time("ns"),
            "us" | "µs" | "μs" | "usec" => Self::Time("us"),
            "ms" | "msec" => Self::Time("ms"),
            "%" => Self::Percent,
            "v" | "mv" | "ma" | "ua" | "mw" | "w" | "mm" | "inch" | "deg" | "degree" | "°"
            | "°c" | "pf" => Self::Other,
            _ => return None,
        })
    }
}

pub fn is_unit(text: &str) -> bool {
    Unit::of(text).is_some()
}
