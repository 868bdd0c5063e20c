//! The designs' I/O cells as `SB_IO` (Lattice's iCE Technology Library).

use dotclock::cells::{Cell, CellKind, Cells};

use crate::Signal;

/// Makes each I/O cell of a design from the iCE40's own, so that its registers lie at the pads.
#[derive(Clone, Debug, Default)]
pub struct Ice40Cells {
    /// `None` stands for every signal.
    only: Option<Vec<Signal>>,
}

impl Ice40Cells {
    /// An `SB_IO` for every pin of the design.
    pub fn new() -> Self {
        Self::default()
    }

    /// An `SB_IO` for these signals only. Any other input is at rest, and output goes nowhere.
    pub fn only(signals: impl IntoIterator<Item = Signal>) -> Self {
        Self { only: Some(signals.into_iter().collect()) }
    }
}

impl Cells for Ice40Cells {
    fn verilog(&self, cell: &Cell) -> Option<String> {
        let body: String = Signal::bits(cell.port, cell.width)
            .map(|signal| {
                let index = if cell.width > 1 { format!("[{}]", signal.bit()) } else { "".into() };
                match &self.only {
                    Some(only) if !only.contains(&signal) => without_pad(cell.kind, signal, &index),
                    _ => with_pad(cell.kind, signal, &index),
                }
            })
            .collect();
        Some(body).filter(|body| !body.is_empty())
    }
}

fn with_pad(kind: CellKind, signal: Signal, index: &str) -> String {
    let data: &[(&str, &str)] = match kind {
        CellKind::Output { .. } => &[("D_OUT_0", "d")],
        CellKind::DdrOutput => &[("D_OUT_0", "rise"), ("D_OUT_1", "fall")],
        CellKind::DdrInput => &[("D_IN_0", "rise"), ("D_IN_1", "fall")],
        CellKind::Bidirectional { .. } => {
            &[("OUTPUT_ENABLE", "drive"), ("D_OUT_0", "d"), ("D_IN_0", "rise"), ("D_IN_1", "fall")]
        }
    };
    let mut io = SbIo::registered(kind, &format!("pin{index}"), "clock");
    io.pull_up = signal.is_pulled_up();
    for (port, net) in data {
        io = io.connect(port, &format!("{net}{index}"));
    }
    io.instance(&format!("io{}", signal.bit()))
}

fn without_pad(kind: CellKind, signal: Signal, index: &str) -> String {
    if !reads(kind) {
        return format!("assign pin{index} = 1'b0;\n");
    }
    let rest = u8::from(signal.is_pulled_up());
    format!("assign rise{index} = 1'b{rest};\nassign fall{index} = 1'b{rest};\n")
}

/// Whether a cell uses its pad's input path.
pub(crate) fn reads(kind: CellKind) -> bool {
    matches!(kind, CellKind::DdrInput | CellKind::Bidirectional { .. })
}

/// Whether a cell uses its pad's output path.
pub(crate) fn drives(kind: CellKind) -> bool {
    !matches!(kind, CellKind::DdrInput)
}

/// `SB_IO`'s `PIN_TYPE`: two bits for the enable, two for the output and two for the input.
pub(crate) fn pin_type(kind: CellKind) -> u32 {
    match kind {
        CellKind::Output { inverted: false } => 0b01_01_01,
        CellKind::Output { inverted: true } => 0b01_11_01,
        CellKind::DdrOutput => 0b01_00_01,
        CellKind::DdrInput => 0b00_00_00,
        CellKind::Bidirectional { registered_drive: false } => 0b10_01_00,
        CellKind::Bidirectional { registered_drive: true } => 0b11_01_00,
    }
}

/// One `SB_IO`, to be written as Verilog.
pub(crate) struct SbIo {
    pin_type: u32,
    pull_up: bool,
    connections: Vec<(&'static str, String)>,
}

impl SbIo {
    pub fn registered(kind: CellKind, pin: &str, clock: &str) -> Self {
        let mut io = Self { pin_type: pin_type(kind), pull_up: false, connections: Vec::new() }
            .connect("PACKAGE_PIN", pin)
            .connect("CLOCK_ENABLE", "1'b1");
        // An unused clock stays open, which leaves it to the other pad of the tile.
        for (used, port) in [(reads(kind), "INPUT_CLK"), (drives(kind), "OUTPUT_CLK")] {
            if used {
                io = io.connect(port, clock);
            }
        }
        io
    }

    pub fn pulled_up_input(pin: &str) -> Self {
        Self { pin_type: 1, pull_up: true, connections: Vec::new() }.connect("PACKAGE_PIN", pin)
    }

    pub fn connect(mut self, port: &'static str, net: &str) -> Self {
        self.connections.push((port, net.to_owned()));
        self
    }

    pub fn instance(&self, name: &str) -> String {
        let connections: Vec<_> =
            self.connections.iter().map(|(port, net)| format!(".{port}({net})")).collect();
        format!(
            "SB_IO #(.PIN_TYPE(6'b{:06b}), .PULLUP(1'b{})) {name} ({});\n",
            self.pin_type,
            u8::from(self.pull_up),
            connections.join(", ")
        )
    }
}
