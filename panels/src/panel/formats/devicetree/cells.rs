//! The numbers between `<` and `>`, each a C integer, a macro or an expression in brackets.

use crate::c::{Budget, Fault, Macros, Number, Parser, tokens};

/// The cells of a property's value, such as `<1 (2 * 3)>, <0x10>`.
pub fn read(value: &str, macros: &Macros) -> Result<Vec<u32>, Fault> {
    if let Some(cell) = mistaken_for_text(value) {
        return Ok(vec![cell]);
    }
    let expanded = macros.expand(tokens(value), usize::MAX, &Budget::default())?;
    let names = |name: &str| Err(Fault::unknown_name(name));
    let mut parser = Parser::new(&expanded, &names);
    let mut cells = Vec::new();
    loop {
        parser.expect("<")?;
        while !parser.take(">") {
            cells.push(cell(parser.operand()?)?);
        }
        if parser.is_finished() {
            return Ok(cells);
        }
        parser.expect(",")?;
    }
}

fn cell(number: Number) -> Result<u32, Fault> {
    let remedy = "write a whole number from 0 to 4294967295";
    match number {
        Number::Integer(integer) => {
            integer.try_into().map_err(|_| Fault::new(format!("{integer} is out of range"), remedy))
        }
        Number::Float(float) => Err(Fault::new(format!("{float:?} is not an integer"), remedy)),
    }
}

/// A decompiler has to guess at types, and prints 7680000, which is 00 75 30 00, as `"\0u0"`.
fn mistaken_for_text(value: &str) -> Option<u32> {
    let text =
        value.strip_prefix(r#""\0"#).or(value.strip_prefix(r#""", ""#))?.strip_suffix('"')?;
    let mut written = text.bytes();
    let mut next_byte = || match written.next()? {
        b'\\' => match written.next()? {
            quoted @ (b'\\' | b'"') => Some(quoted),
            letter => (7..).zip(*b"abtnvfr").find_map(|(byte, l)| (l == letter).then_some(byte)),
        },
        byte => Some(byte),
    };
    let bytes = [0, next_byte()?, next_byte()?, 0];
    written.next().is_none().then_some(u32::from_be_bytes(bytes))
}
