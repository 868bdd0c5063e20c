//! Reads a rust-hdl block and all that is in it into a circuit, with nothing trimmed yet.

mod expression;
mod logic;
mod primitives;
mod tree;
mod versions;

use std::collections::HashMap;
use std::rc::Rc;

use rust_hdl::core::type_descriptor::{TypeDescriptor, TypeKind};
use rust_hdl::prelude::{AtomKind, Probe, Verilog};

use crate::expr::{Expr, MAX_WIDTH, bit_length, ones};
use crate::model::{Block, BlockId, Circuit, Direction, Driver, Signal, SignalId, States, TOP};
use crate::{Notes, Unsupported};
pub use primitives::pin_buffer_verilog;
use tree::{Field, Scope};

/// What a block does that cannot be read, as the rest of a sentence.
type Reason = String;

/// What a name stands for in a block's logic.
#[derive(Clone)]
struct Symbol {
    /// The fields of its value, the lowest first.
    parts: Vec<Expr>,
    /// This block's logic may assign it.
    is_assignable: bool,
}

/// The names that a block's logic can use, as rust-hdl spells them: `child$interface$signal`.
type Symbols = HashMap<String, Symbol>;

#[derive(Default)]
struct Reader {
    circuit: Circuit,
    places: u32,
}

pub(crate) fn read(
    visit: impl FnOnce(&mut dyn Probe),
    notes: &Notes,
) -> Result<Circuit, Unsupported> {
    let top = Scope::of(visit).ok_or_else(|| Unsupported::new("top", "is not a block"))?;
    let mut reader = Reader::default();
    reader.block(&top, None, notes)?;
    let mut circuit = reader.circuit;
    for signal in circuit.signals.iter_mut().filter(|signal| signal.block == TOP) {
        signal.is_fixed |= signal.port.is_some();
        if matches!(signal.port, Some(Direction::In | Direction::InOut)) {
            signal.driver = Driver::Outside;
        }
    }
    Ok(circuit)
}

impl Reader {
    /// Returns the symbols of the block's ports, as its parent sees them.
    fn block(
        &mut self,
        scope: &Scope,
        parent: Option<BlockId>,
        notes: &Notes,
    ) -> Result<Symbols, Unsupported> {
        let id = BlockId(self.circuit.blocks.len());
        let path = match parent {
            Some(parent) => format!("{}.{}", self.circuit.block(parent).path, scope.name),
            None => scope.name.clone(),
        };
        let children: Vec<_> = scope.children.iter().map(|child| child.name.as_str()).collect();
        self.circuit.blocks.push(Block {
            name: scope.name.replace('$', "_"),
            path: path.clone(),
            parent,
            module: notes.module,
            summary: if notes.note.is_empty() || notes.module.is_some() {
                notes.summary
            } else {
                notes.note
            },
            is_synchroniser: children == ["dff0", "dff1"] && scope.has_field("sig_in"),
        });
        let unsupported = |reason| Unsupported::new(&path, reason);

        let (mut symbols, mut ports) = (Symbols::new(), Symbols::new());
        for field in &scope.fields {
            let parts = self.declare(id, field, notes).map_err(unsupported)?;
            let name = field.path.join("$");
            if field.kind.is_parameter() {
                let is_assignable = field.kind != AtomKind::OutputParameter;
                let symbol = Symbol { parts: parts.clone(), is_assignable };
                ports.insert(format!("{}${name}", scope.name), symbol);
            }
            let is_assignable =
                matches!(field.kind, AtomKind::OutputParameter | AtomKind::LocalSignal);
            symbols.insert(name, Symbol { parts, is_assignable });
            declare_states(&field.descriptor, &mut symbols);
            declare_states(&field.descriptor, &mut ports);
        }
        for child in &scope.children {
            symbols.extend(self.block(child, Some(id), notes.field(&child.name))?);
        }
        match &scope.logic {
            Verilog::Combinatorial(statements) => self.logic(statements, &symbols),
            Verilog::Custom(text) => self.primitive(id, text, &symbols, notes),
            Verilog::Wrapper(wrapper) => self.vendor_cell(id, wrapper),
            Verilog::Blackbox(_) => Err("is a black box".into()),
            Verilog::Empty => Ok(()),
        }
        .map_err(unsupported)?;
        Ok(ports)
    }

    /// Makes a signal for each part of `field`, unless it is a constant.
    fn declare(
        &mut self,
        block: BlockId,
        field: &Field,
        notes: &Notes,
    ) -> Result<Vec<Expr>, Reason> {
        let port = match field.kind {
            AtomKind::Constant => return constant(field, notes),
            AtomKind::InputParameter => Some(Direction::In),
            AtomKind::OutputParameter => Some(Direction::Out),
            AtomKind::InOutParameter => Some(Direction::InOut),
            _ => None,
        };
        let notes = field.path.iter().fold(notes, |notes, name| notes.field(name));
        let name = field.path.join("_").replace('$', "_");
        // A port may be declared narrower than its type.
        let mut room = field.width as u32;
        let mut parts = Vec::new();
        for leaf in leaves(&name, &field.descriptor, notes)? {
            let width = leaf.width.min(room);
            room -= width;
            parts.push(self.add(Signal {
                block,
                name: leaf.name,
                note: leaf.note,
                bits: ones(width),
                states: leaf.states,
                port,
                is_fixed: false,
                held_clocks: leaf.held_clocks,
                driver: Driver::Logic(Vec::new()),
            }));
        }
        Ok(parts)
    }

    fn add(&mut self, signal: Signal) -> Expr {
        self.circuit.signals.push(signal);
        self.circuit.whole(SignalId(self.circuit.signals.len() - 1))
    }

    fn next_place(&mut self) -> u32 {
        self.places += 1;
        self.places
    }
}

/// A value that is not a struct.
struct Leaf {
    name: String,
    note: &'static str,
    held_clocks: Option<u32>,
    width: u32,
    states: Option<Rc<States>>,
}

/// The leaves of a value of some type, the lowest first.
fn leaves(name: &str, descriptor: &TypeDescriptor, notes: &Notes) -> Result<Vec<Leaf>, Reason> {
    let leaf = |width, states| {
        let (note, held_clocks) = (notes.note, notes.held_clocks);
        Ok(vec![Leaf { name: name.to_owned(), note, held_clocks, width, states }])
    };
    match &descriptor.kind {
        TypeKind::Bits(width) if *width <= MAX_WIDTH as usize => leaf(*width as u32, None),
        TypeKind::Bits(_) => Err(format!("has the signal `{name}`, of more than {MAX_WIDTH} bits")),
        TypeKind::Signed(_) => Err(format!("has the signed signal `{name}`")),
        TypeKind::Enum(variants) => {
            let short = |variant: &String| variant.rsplit(':').next().unwrap_or(variant).to_owned();
            let names = variants.iter().map(short).collect();
            let states = States { type_name: descriptor.name.clone(), names };
            leaf(bit_length(variants.len() as u128 - 1), Some(Rc::new(states)))
        }
        TypeKind::Composite(fields) => {
            let mut all = Vec::new();
            for field in fields {
                let name = format!("{name}_{}", field.fieldname);
                all.extend(leaves(&name, &field.kind, notes.field(&field.fieldname))?);
            }
            for leaf in &mut all {
                leaf.held_clocks = leaf.held_clocks.or(notes.held_clocks);
                if leaf.note.is_empty() {
                    leaf.note = notes.note;
                }
            }
            Ok(all)
        }
    }
}

/// Adds the variants of each enum in a type.
fn declare_states(descriptor: &TypeDescriptor, symbols: &mut Symbols) {
    match &descriptor.kind {
        TypeKind::Enum(variants) => {
            for (value, variant) in (0..).zip(variants) {
                let symbol =
                    Symbol { parts: vec![expression::integer(value)], is_assignable: false };
                symbols.insert(variant.replace("::", "$"), symbol);
            }
        }
        TypeKind::Composite(fields) => {
            fields.iter().for_each(|field| declare_states(&field.kind, symbols));
        }
        TypeKind::Bits(_) | TypeKind::Signed(_) => {}
    }
}

/// The value of a constant. That of a struct too wide for one expression comes field by field.
fn constant(field: &Field, notes: &Notes) -> Result<Vec<Expr>, Reason> {
    if field.width as u32 <= MAX_WIDTH {
        return Ok(vec![expression::literal(&field.value)?]);
    }
    let (text, mut low) = (format!("{:x}", field.value), 0);
    let mut parts = Vec::new();
    for Leaf { width, .. } in leaves("", &field.descriptor, notes)? {
        parts.push(Expr::constant(expression::literal_bits(&text, low, width)?, width));
        low += width;
    }
    Ok(parts)
}
