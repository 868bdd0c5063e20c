//! What a row is about, by the names and symbols that datasheets use.

use super::cell::{Unit, plain};

/// Longer labels are sentences.
const MAX_WORDS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    Horizontal,
    Vertical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Active,
    Total,
    Sync,
    /// With or without the sync pulse: only the sums can tell.
    Back,
    /// The same, or else all that is not picture.
    Blanking,
    /// From the start of the sync pulse to the picture.
    Start,
    Front,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    Data,
    Hs,
    Vs,
    De,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Count(Direction, Part),
    Clock,
    ClockPeriod,
    Duty,
    LineTime,
    Refresh,
    VsToHs,
    VsToHsEnd,
    Setup(Signal),
    Hold(Signal),
}

use Direction::{Horizontal, Vertical};

/// What follows the `th` or `tv`, or the `h` or `v`, of a symbol.
const SYMBOL_ENDINGS: [(&str, Part); 7] = [
    ("d da disp act adr", Part::Active),
    ("t total", Part::Total),
    ("pw w wh sw spw sa", Part::Sync),
    ("b bp bpd", Part::Back),
    ("c blank", Part::Blanking),
    ("e", Part::Start),
    ("f fp fpd", Part::Front),
];

/// Rows of a module's other interfaces and of its backlight.
const FOREIGN: &str = "note notes spi serial i2c sda scl sck sclk sdi sdo cs chip write read \
    reset system pwm led backlight dimming adj touch source gate lvds mipi power defect";

const CLOCK_WORDS: &str = "clock clk dclk pclk clkin dotclk pxlclk dck nclk fclk fdclk fosc fcph fck \
    tclk tosc tcph";

/// A row's name and symbol, as words.
pub struct Label(Vec<String>);

/// `text` without the conditions and footnotes in `@ 60 Hz`, `(VDD = 3.3 V)` and `(Note 2)`.
fn without_asides(text: &str) -> String {
    let text = text.split('@').next().unwrap_or_default();
    let without_aside = |piece: &str| match piece.split_once('(') {
        Some((before, aside)) if aside.contains('=') || plain(aside).starts_with("note") => {
            before.to_owned()
        }
        _ => piece.to_owned(),
    };
    text.split_inclusive(')').map(without_aside).collect()
}

impl Label {
    pub fn new(text: &str) -> Self {
        let text = &without_asides(text);
        // Source code is not a table.
        let text = if text.contains(['=', '#', ';']) { String::new() } else { plain(text) };
        let text = text.replace("set-up", "setup").replace("set up", "setup");
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self(words.map(str::to_owned).collect())
    }

    /// Whether it has one of the words in `list`.
    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| list.split_whitespace().any(|listed| listed == word))
    }

    /// The television standard that the row is for, if it says.
    pub fn standard(&self) -> Option<&'static str> {
        [("ntsc", "NTSC"), ("pal", "PAL")].into_iter().find(|(word, _)| self.has(word)).map(|s| s.1)
    }

    /// Whether it only names a standard, and so goes on from the row above.
    pub fn continues(&self) -> bool {
        self.0.len() <= 2 && self.0.first().is_some_and(|first| first == "ntsc" || first == "pal")
    }

    /// The direction of the rows below, if this is a title such as "Horizontal timing".
    pub fn as_title(&self) -> Option<Direction> {
        self.direction().filter(|_| self.0.len() <= 4)
    }

    pub fn direction(&self) -> Option<Direction> {
        let named = self.0.iter().find_map(|word| match word.as_str() {
            "horizontal" | "hs" | "hsync" | "hsd" | "h" | "hor" => Some(Horizontal),
            "vertical" | "vs" | "vsync" | "vsd" | "v" | "ver" | "frame" | "field" => Some(Vertical),
            _ => None,
        });
        named.or(self.symbol().map(|(direction, _)| direction))
    }

    fn symbol(&self) -> Option<(Direction, Part)> {
        self.0.iter().rev().find_map(|word| {
            let letters = word.strip_prefix('t').unwrap_or(word);
            let horizontal = letters.strip_prefix('h').map(|ending| (Horizontal, ending));
            let (direction, ending) =
                horizontal.or(letters.strip_prefix('v').map(|e| (Vertical, e)))?;
            let is_it = |endings: &str| endings.split(' ').any(|known| known == ending);
            match word.as_str() {
                "th" | "tv" => Some((direction, Part::Total)),
                // These are English, or the names of signals.
                "the" | "he" | "hd" | "vd" => None,
                _ => SYMBOL_ENDINGS
                    .iter()
                    .find(|(e, _)| is_it(e))
                    .map(|(_, part)| (direction, *part)),
            }
        })
    }

    fn part(&self) -> Option<Part> {
        let is_de = self.has("de den enable");
        let is_from_sync = self.has("hs hsync vs vsync hsd vsd");
        Some(match () {
            () if self.has("front frontporch") && self.has("back") => return None,
            () if self.has("front frontporch") => Part::Front,
            () if self.has("back backporch") => Part::Back,
            () if self.has("blank blanking") => Part::Blanking,
            () if self.has("non invalid rising falling rise fall phase") => return None,
            () if self.has("first 1st start") && self.has("data line display") => Part::Start,
            () if is_de && is_from_sync && !self.has("mode") => Part::Start,
            () if self.has("total") => Part::Total,
            () if self
                .has("display active valid address addressable resolution visible effective") =>
            {
                Part::Active
            }
            () if is_de && self.has("width high") && !self.has("mode") => Part::Active,
            () if self.has("width pulse") => Part::Sync,
            () if self.has("period cycle") => Part::Total,
            () if let Some((_, part)) = self.symbol() => part,
            () if self.has("sync synchronization synchronisation") && !self.has("mode") => {
                Part::Sync
            }
            () if self.has("line field frame") => Part::Total,
            () => return None,
        })
    }

    fn signal(&self) -> Option<Signal> {
        self.0.iter().find_map(|word| match word.as_str() {
            "hs" | "hsync" | "hsd" | "horizontal" => Some(Signal::Hs),
            "vs" | "vsync" | "vsd" | "vertical" => Some(Signal::Vs),
            "de" | "den" | "enable" => Some(Signal::De),
            "data" if !self.has("enable") => Some(Signal::Data),
            _ => None,
        })
    }

    /// `group` is the direction of the rows above, for a row that shows none itself.
    pub fn quantity(&self, unit: Option<Unit>, group: Option<Direction>) -> Option<Quantity> {
        if self.0.len() > MAX_WORDS || self.has(FOREIGN) || unit == Some(Unit::Other) {
            return None;
        }
        let direction = self.direction();
        let is_clock = self.has(CLOCK_WORDS) && direction.is_none();
        match unit {
            Some(Unit::Time(_)) | None if self.has("setup") => self.signal().map(Quantity::Setup),
            Some(Unit::Time(_)) | None if self.has("hold") => self.signal().map(Quantity::Hold),
            _ if self.has("setup hold") => None,
            Some(Unit::Percent) => {
                (self.has("duty") && direction.is_none()).then_some(Quantity::Duty)
            }
            Some(Unit::Frequency("Hz")) if direction == Some(Vertical) || self.has("refresh") => {
                Some(Quantity::Refresh)
            }
            Some(Unit::Frequency(unit)) => {
                let is_bare = self.0.len() <= 2 && self.has("frequency") && direction.is_none();
                (is_clock || is_bare && unit == "MHz").then_some(Quantity::Clock)
            }
            None if is_clock && self.has("frequency") => Some(Quantity::Clock),
            Some(Unit::Time(_)) if self.has("high low rise rising fall falling width delay") => {
                None
            }
            Some(Unit::Time(_)) if is_clock => {
                self.has("period cycle time").then_some(Quantity::ClockPeriod)
            }
            Some(Unit::Time(_)) => (direction == Some(Horizontal)
                && self.part() == Some(Part::Total))
            .then_some(Quantity::LineTime),
            Some(Unit::Clocks) if self.has("vs vsync") && self.has("hs hsync") => match () {
                () if self.has("even") || !self.has("falling") => None,
                () if self.has("rising") => Some(Quantity::VsToHsEnd),
                () => Some(Quantity::VsToHs),
            },
            _ => self.count(unit, direction, group),
        }
    }

    fn count(
        &self,
        unit: Option<Unit>,
        named: Option<Direction>,
        group: Option<Direction>,
    ) -> Option<Quantity> {
        let by_unit = match unit {
            Some(Unit::Clocks) => Some(Horizontal),
            Some(Unit::Lines) => Some(Vertical),
            _ => None,
        };
        // A frame's part that is given in clocks is not a count of lines.
        if named.zip(by_unit).is_some_and(|(named, by_unit)| named != by_unit) {
            return None;
        }
        // Neither a row about the clock, nor one like "HSYNC to CLKIN", is part of the raster.
        if self.has(CLOCK_WORDS) && (named.is_none() || self.has("to")) {
            return None;
        }
        Some(Quantity::Count(named.or(by_unit).or(group)?, self.part()?))
    }
}

impl Quantity {
    /// What messages call it.
    pub fn name(self) -> String {
        let signal = |signal| ["data", "HS", "VS", "DE"][signal as usize];
        match self {
            Self::Count(direction, part) => {
                let parts = [
                    "active",
                    "total",
                    "sync",
                    "back porch",
                    "blanking",
                    "sync to picture",
                    "front porch",
                ];
                format!("{} {}", ["H", "V"][direction as usize], parts[part as usize])
            }
            Self::Clock => "pixel clock".to_owned(),
            Self::ClockPeriod => "clock period".to_owned(),
            Self::Duty => "clock duty".to_owned(),
            Self::LineTime => "line time".to_owned(),
            Self::Refresh => "refresh rate".to_owned(),
            Self::VsToHs => "VS to HS".to_owned(),
            Self::VsToHsEnd => "VS to end of HS".to_owned(),
            Self::Setup(of) => format!("{} setup", signal(of)),
            Self::Hold(of) => format!("{} hold", signal(of)),
        }
    }
}
