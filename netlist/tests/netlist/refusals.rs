//! What the netlist cannot hold is an error that names the block.

use dotclock_netlist::{Described, Netlist};
use rust_hdl::prelude::*;

/// Declares a block with the ports `clock`, `a` and `y`, inside a top that calls it `inner`.
macro_rules! netlist_of {
    ($($field:ident: $type:ty),*; $($logic:tt)*) => {{
        #[derive(LogicBlock, Default)]
        struct Inner {
            clock: Signal<In, Clock>,
            a: Signal<In, Bit>,
            y: Signal<Out, Bit>,
            $($field: $type),*
        }

        impl Logic for Inner {
            $($logic)*
        }

        let mut top = Top::<Inner>::default();
        top.connect_all();
        Netlist::new(&top)
    }};
}

#[derive(LogicBlock, Default, Described)]
struct Top<B: Block> {
    clock: Signal<In, Clock>,
    a: Signal<In, Bit>,
    y: Signal<Out, Bit>,
    inner: B,
}

impl<B: Block> Logic for Top<B> {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        use rust_hdl::core::ast::{VerilogExpression::Signal, VerilogStatement::Assignment};
        let joins = [("inner$clock", "clock"), ("inner$a", "a"), ("y", "inner$y")];
        Verilog::Combinatorial(
            joins.map(|(to, from)| Assignment(Signal(to.into()), Signal(from.into()))).into(),
        )
    }
}

#[test]
fn verilog_text_is_refused() {
    let netlist = netlist_of! { ;
        fn update(&mut self) {}

        fn hdl(&self) -> Verilog {
            Verilog::Custom("always @(*) y = ~a;".into())
        }
    };
    let expected = "block `top.inner` is written in Verilog, and is not a DFF, RAM, ROM or SyncROM";
    assert_eq!(netlist.unwrap_err().to_string(), expected);
}

#[test]
fn a_signed_signal_is_refused() {
    let netlist = netlist_of! { level: Signal<Local, Signed<4>>;
        fn update(&mut self) {}
    };
    assert_eq!(netlist.unwrap_err().to_string(), "block `top.inner` has the signed signal `level`");
}

#[test]
fn a_latch_is_refused() {
    let netlist = netlist_of! { ;
        #[hdl_gen]
        fn update(&mut self) {
            if self.a.val() {
                self.y.next = true;
            }
        }
    };
    let error = netlist.unwrap_err();
    assert!(error.block == "top.inner" && error.reason.contains("latch"), "{error}");
}

#[test]
fn a_loop_of_logic_is_refused() {
    let netlist = netlist_of! { ;
        #[hdl_gen]
        fn update(&mut self) {
            self.y.next = self.y.val() ^ self.a.val();
        }
    };
    let error = netlist.unwrap_err();
    assert!(error.block == "top.inner" && error.reason.contains("depends on itself"), "{error}");
}

#[test]
fn a_clock_made_in_logic_can_be_written_but_not_compiled() {
    let netlist = netlist_of! { half: DFF<Clock>, level: DFF<Bit>;
        #[hdl_gen]
        fn update(&mut self) {
            self.half.clock.next = self.clock.val();
            self.half.d.next = !self.half.q.val();
            self.level.clock.next = self.half.q.val();
            self.level.d.next = self.a.val();
            self.y.next = self.level.q.val();
        }
    };
    let netlist = netlist.unwrap();
    assert!(netlist.verilog("top").contains("always @(posedge inner_half)"));
    let error = netlist.compile(&["clock", "a"], &["y"]).err().unwrap();
    assert!(error.block == "top.inner" && error.reason.contains("not an input"), "{error}");
}
