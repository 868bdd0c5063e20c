//! The `dotclock` command.

fn main() {}
