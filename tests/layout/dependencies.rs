//! The dependencies that the compiler cannot judge. `.ci/run` has it check the rest.

use std::fs;
use std::path::{Path, PathBuf};

use crate::root;

/// The keys of a manifest's table.
fn keys(manifest: &str, table: &str) -> Vec<String> {
    let lines = manifest.lines().skip_while(|line| *line != format!("[{table}]")).skip(1);
    let entries = lines.take_while(|line| !line.starts_with('['));
    let entries = entries.filter(|line| line.starts_with(char::is_alphabetic));
    entries.flat_map(|line| line.split([' ', '.']).next()).map(str::to_owned).collect()
}

fn manifest(folder: &Path) -> String {
    fs::read_to_string(folder.join("Cargo.toml")).unwrap()
}

fn crates() -> Vec<PathBuf> {
    let workspace = manifest(root());
    let members = workspace.lines().find(|line| line.starts_with("members")).unwrap();
    members.split('"').skip(1).step_by(2).chain(["."]).map(|name| root().join(name)).collect()
}

/// All the Rust at or below `path`.
fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => {
            fs::read_to_string(path).unwrap()
        }
        Err(_) => String::new(),
    }
}

#[test]
fn every_dev_dependency_is_named_in_its_crate() {
    let mut checked = 0;
    for folder in crates() {
        let code = ["src", "tests", "examples"].map(|part| code(&folder.join(part))).concat();
        for name in keys(&manifest(&folder), "dev-dependencies") {
            let path = format!("{}::", name.replace('-', "_"));
            assert!(code.contains(&path), "{} does not use {name}", folder.display());
            checked += 1;
        }
    }
    assert_ne!(checked, 0);
}

#[test]
fn every_dependency_of_the_workspace_is_taken_by_a_crate() {
    let manifests: String = crates().iter().map(|folder| manifest(folder)).collect();
    let mut names = keys(&manifest(root()), "workspace.dependencies");
    assert!(names.iter().any(|name| name == "rust-hdl"));
    names.retain(|name| !manifests.contains(&format!("\n{name}.workspace = true")));
    assert_eq!(names, [""; 0]);
}
