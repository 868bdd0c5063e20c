//! Lists the files in `boards/`, so that a new built-in board needs no code.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=boards");
    let mut names = Vec::new();
    for entry in fs::read_dir("boards")? {
        let file = entry?.file_name();
        names.extend(file.to_string_lossy().strip_suffix(".toml").map(str::to_owned));
    }
    names.sort();
    let entries: String = names.iter().map(|name| format!("board!({name:?}),")).collect();
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&folder).join("boards.rs"), format!("&[{entries}]"))
}
