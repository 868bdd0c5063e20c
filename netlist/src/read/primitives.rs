//! The blocks that rust-hdl gives as Verilog text. Each is known by its text, without white space.

use rust_hdl::prelude::Wrapper;

use super::expression::{Names, literal_bits, parse_literal};
use super::{Reader, Reason, Symbols};
use crate::Notes;
use crate::expr::{Expr, ones};
use crate::model::{
    BlockId, Direction, Driver, Memory, Register, Signal, SignalId, TriState, VendorCell, WritePort,
};
use crate::statement::{Action, Branch, Statement};

const REGISTER: [&str; 2] = ["initialbeginq=", ";endalways@(posedgeclock)beginq<=d;end"];
const ROM: &str = "always@*case(address)";
const SYNC_ROM: &str = "always@(posedgeclock)begindata<=mem[address];end";
const RAM: &str = "always@(posedgeread_clock)beginread_data<=mem[read_address];end\
    always@(posedgewrite_clock)beginif(write_enable)beginmem[write_address]<=write_data;endend";

/// The text of a tri-state buffer with an enable for each of `width` pins, which rust-hdl lacks.
///
/// A block that gives this as its `Verilog::Custom` has the ports `pin`, `level`, `drive` and
/// `sensed`.
pub fn pin_buffer_verilog(width: u32) -> String {
    let buffer = |bit| format!("assign pin[{bit}] = drive[{bit}] ? level[{bit}] : 1'bz;\n");
    (0..width).map(buffer).collect::<String>() + "always @(*) sensed = pin;"
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn number(text: &str) -> Result<u128, Reason> {
    Ok(parse_literal(text)?.known().ones)
}

impl Reader {
    pub(super) fn primitive(
        &mut self,
        block: BlockId,
        text: &str,
        symbols: &Symbols,
        notes: &Notes,
    ) -> Result<(), Reason> {
        let names = Names { symbols, loops: Vec::new() };
        let (attributes, text) = match text.split_once("*)") {
            Some((attributes, rest)) if attributes.starts_with("(*") => {
                (format!("{attributes}*)"), rest)
            }
            _ => (String::new(), text),
        };
        let text = squeezed(text);
        if let Some(initial) =
            text.strip_prefix(REGISTER[0]).and_then(|rest| rest.strip_suffix(REGISTER[1]))
        {
            self.register(block, initial, &names, notes)
        } else if let Some(table) =
            text.strip_prefix(ROM).and_then(|rest| rest.strip_suffix("endcase"))
        {
            self.rom(table, &names)
        } else if let Some(declaration) = text.strip_suffix(SYNC_ROM) {
            self.memory(block, memory(declaration, attributes, "", &names)?, "data", &names)
        } else if let Some(declaration) = text.strip_suffix(RAM) {
            let mut memory = memory(declaration, attributes, "read_", &names)?;
            memory.write = Some(WritePort {
                clock: names.value("write_clock")?,
                enable: names.value("write_enable")?,
                address: names.value("write_address")?.resize(memory.read_address.width()),
                data: names.value("write_data")?,
            });
            self.memory(block, memory, "read_data", &names)
        } else if names
            .value("pin")
            .is_ok_and(|pin| text == squeezed(&pin_buffer_verilog(pin.width())))
        {
            self.pin_buffer(&names)
        } else {
            Err("is written in Verilog, and is not a DFF, RAM, ROM or SyncROM".into())
        }
    }

    /// The signals that make up a port.
    fn ids(&self, name: &str, names: &Names) -> Result<Vec<SignalId>, Reason> {
        Ok(names
            .symbol(name)?
            .parts
            .iter()
            .filter_map(|part| self.circuit.as_signal(part))
            .collect())
    }

    fn drive(&mut self, name: &str, value: &Expr, names: &Names) -> Result<(), Reason> {
        for (id, statements) in self.assign(&names.symbol(name)?.parts, value) {
            self.circuit.signals[id.0].driver = Driver::Logic(statements);
        }
        Ok(())
    }

    /// A `DFF` is no block of its own here: its `q` becomes a register of its parent, by its name.
    fn register(
        &mut self,
        block: BlockId,
        initial: &str,
        names: &Names,
        notes: &Notes,
    ) -> Result<(), Reason> {
        let (clock, mut low) = (names.value("clock")?, 0);
        let own = self.circuit.block(block);
        let (name, parent) =
            (own.name.clone(), own.parent.ok_or("is a register with no block around it")?);
        for (q, d) in self.ids("q", names)?.into_iter().zip(self.ids("d", names)?) {
            let action = Action::Assign(q, self.circuit.whole(d));
            let next = vec![Statement { place: self.next_place(), action }];
            let signal = &mut self.circuit.signals[q.0];
            let initial = literal_bits(initial, low, signal.width())?;
            low += signal.width();
            let field = signal.name.strip_prefix("q_").map(|field| notes.field(field));
            signal.note =
                field.map(|field| field.note).filter(|note| !note.is_empty()).unwrap_or(notes.note);
            signal.held_clocks = field.and_then(|field| field.held_clocks).or(notes.held_clocks);
            signal.name = format!("{name}{}", &signal.name[1..]);
            (signal.block, signal.port) = (parent, None);
            signal.driver = Driver::Register(Register { clock: clock.clone(), initial, next });
        }
        Ok(())
    }

    /// `table` is entries such as `8'h2a:data=3'b1;`, and last `default:data=3'b0;`.
    fn rom(&mut self, table: &str, names: &Names) -> Result<(), Reason> {
        let (subject, place) = (names.value("address")?, self.next_place());
        let empty = Branch { subject, arms: Vec::new(), otherwise: Vec::new() };
        let mut branches: Vec<_> =
            self.ids("data", names)?.into_iter().map(|id| (id, empty.clone())).collect();
        for entry in table.split_terminator(';') {
            let (address, word) =
                entry.split_once(":data=").ok_or("is a ROM with a strange entry")?;
            let mut bodies = self.assign(&names.symbol("data")?.parts, &parse_literal(word)?);
            for (id, branch) in &mut branches {
                let body = bodies.remove(id).unwrap_or_default();
                match address {
                    "default" => branch.otherwise = body,
                    _ => branch.arms.push((number(address)?, body)),
                }
            }
        }
        for (id, branch) in branches {
            let statement = Statement { place, action: Action::Branch(branch) };
            self.circuit.signals[id.0].driver = Driver::Logic(vec![statement]);
        }
        Ok(())
    }

    fn memory(
        &mut self,
        block: BlockId,
        memory: Memory,
        output: &str,
        names: &Names,
    ) -> Result<(), Reason> {
        let word = self.add(Signal {
            block,
            name: "read".into(),
            note: "The word last read.",
            bits: ones(names.value(output)?.width()),
            states: None,
            port: None,
            is_fixed: false,
            held_clocks: None,
            driver: Driver::Memory(Box::new(memory)),
        });
        self.drive(output, &word, names)
    }

    fn pin_buffer(&mut self, names: &Names) -> Result<(), Reason> {
        let pin = names.value("pin")?;
        let (&[level], &[drive]) = (&self.ids("level", names)?[..], &self.ids("drive", names)?[..])
        else {
            return Err("is a pin buffer whose `level` and `drive` are not plain bits".into());
        };
        for id in [level, drive] {
            self.circuit.signals[id.0].is_fixed = true;
        }
        self.circuit.tri_states.push(TriState { pin: pin.clone(), level, drive });
        self.drive("sensed", &pin, names)
    }

    pub(super) fn vendor_cell(&mut self, block: BlockId, wrapper: &Wrapper) -> Result<(), Reason> {
        if self.circuit.blocks.len() > block.0 + 1 {
            return Err("wraps Verilog, and has blocks of its own too".into());
        }
        let mut ports = Vec::new();
        for (id, direction) in self.circuit.ports(block).collect::<Vec<_>>() {
            ports.push((self.circuit.signal(id).name.clone(), direction, self.circuit.whole(id)));
            if direction == Direction::Out {
                let signal = &mut self.circuit.signals[id.0];
                (signal.driver, signal.is_fixed) = (Driver::Outside, true);
            }
        }
        // The body calls its ports what rust-hdl does, which these names are only if they are plain.
        if let Some((name, ..)) = ports
            .iter()
            .find(|(name, ..)| wrapper.code.contains(&name.replace('_', "$")) && name.contains('_'))
        {
            return Err(format!("wraps Verilog, and its port `{name}` is in an interface"));
        }
        let (body, declarations) = (wrapper.code.clone(), wrapper.cores.clone());
        self.circuit.cells.push(VendorCell { block, body, declarations, ports });
        Ok(())
    }
}

/// `declaration` is `reg[7:0]mem[255:0];`, and perhaps `initialbeginmem[8'h0]=8'h1;end`.
fn memory(
    declaration: &str,
    attributes: String,
    port: &str,
    names: &Names,
) -> Result<Memory, Reason> {
    let strange = "is a memory with a strange declaration";
    let mut entries = declaration.split("mem[").skip(1);
    let last: u32 =
        entries.next().and_then(|rest| rest.split(':').next()?.parse().ok()).ok_or(strange)?;
    let mut contents = Vec::new();
    for entry in entries {
        let (address, word) =
            entry.split(';').next().and_then(|entry| entry.split_once("]=")).ok_or(strange)?;
        contents.push((number(address)? as usize, number(word)?));
    }
    Ok(Memory {
        attributes,
        contents,
        read_clock: names.value(&format!("{port}clock"))?,
        read_address: names.value(&format!("{port}address"))?.resize(last.count_ones()),
        write: None,
    })
}
