//! What the source says about a design and rust-hdl does not keep: its comments, and which blocks
//! deserve a Verilog module.

/// The notes on a struct, or on a field and its type.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Notes {
    /// The first paragraph of the type's doc comment.
    pub summary: &'static str,
    /// The first sentence of the field's doc comment.
    pub note: &'static str,
    /// The block becomes a Verilog module of this name, after the top's.
    pub module: Option<&'static str>,
    /// Another clock may read the register without a synchroniser: after a change, at least this
    /// many of the reader's clocks pass before the value is used.
    pub held_clocks: Option<u32>,
    /// The notes on each field, by name.
    pub fields: Vec<(&'static str, Notes)>,
}

impl Notes {
    /// The notes on a field. An element of an array, which rust-hdl calls `name$0`, has the array's.
    pub(crate) fn field(&self, name: &str) -> &Self {
        static NONE: Notes =
            Notes { summary: "", note: "", module: None, held_clocks: None, fields: Vec::new() };
        let name = name.split('$').next().unwrap_or(name);
        self.fields.iter().find(|(field, _)| *field == name).map_or(&NONE, |(_, notes)| notes)
    }
}

/// A block, interface or struct that has [`Notes`]. Derive it.
pub trait Described {
    /// Its notes, and those of its fields' types.
    fn notes() -> Notes;
}

/// Lets the derive ask any type for notes: method lookup tries `Some_` before `None_`.
#[doc(hidden)]
pub mod lookup {
    use std::marker::PhantomData;

    use super::{Described, Notes};

    pub struct Of<T>(pub PhantomData<T>);

    pub trait Some_ {
        fn notes(&self) -> Option<Notes>;
    }

    impl<T: Described> Some_ for Of<T> {
        fn notes(&self) -> Option<Notes> {
            Some(T::notes())
        }
    }

    pub trait None_ {
        fn notes(&self) -> Option<Notes> {
            None
        }
    }

    impl<T> None_ for &Of<T> {}

    pub fn first<const N: usize>(found: [Option<Notes>; N]) -> Notes {
        found.into_iter().flatten().next().unwrap_or_default()
    }
}
