//! No file of any crate imports itself by way of others, and no dependency goes unused.

mod dependencies;
mod imports;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use imports::{Crate, Module};

type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Circles of imports, as the shortest way round from a module. There is at least one for each tangle.
fn circles(graph: &Graph) -> Vec<String> {
    let through = |start: &Module| {
        let (mut ways, mut seen) = (VecDeque::from([vec![start.clone()]]), BTreeSet::new());
        while let Some(way) = ways.pop_front() {
            for next in graph.get(way.last()?).into_iter().flatten().filter(|&it| seen.insert(it)) {
                if next == start {
                    return Some(way);
                }
                ways.push_back([&way[..], std::slice::from_ref(next)].concat());
            }
        }
        None
    };
    let from_its_first =
        graph.keys().filter_map(through).filter(|way| way.iter().min() == way.first());
    from_its_first
        .map(|way| way.iter().map(|it| it.join("::")).collect::<Vec<_>>().join(" -> "))
        .collect()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn no_crate_has_an_import_circle() {
    let folders = std::fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path());
    let crates = folders.chain([root().to_owned()]).filter(|path| path.join("Cargo.toml").exists());
    let found: Vec<_> = crates
        .map(|path| (circles(&Crate::read(&path.join("src")).imports()), path))
        .filter(|(circles, _)| !circles.is_empty())
        .collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_gatewares_folders_depend_on_each_other_in_one_direction() {
    let mut folders = Graph::new();
    for (module, imports) in Crate::read(&root().join("src")).imports() {
        let Some(folder) = module.first() else { continue };
        let others = imports.iter().filter_map(|import| import.first()).filter(|it| *it != folder);
        folders.entry(vec![folder.clone()]).or_default().extend(others.map(|it| vec![it.clone()]));
    }
    assert!(folders[&vec!["design".to_owned()]].contains(&vec!["store".to_owned()]));
    assert_eq!(circles(&folders), [""; 0]);
}

#[test]
fn a_circle_is_found_through_groups_renames_and_re_exports() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("b")).unwrap();
    for (name, text) in [
        ("lib.rs", "mod a; mod b; mod c; pub use a::A as Renamed;"),
        ("a.rs", "use crate::{b::{B, Other}, c};\npub struct A;"),
        ("b/mod.rs", "mod inner; pub use inner::B;"),
        ("b/inner.rs", "pub struct B(crate::Renamed);"),
        ("c.rs", "// Not code: crate::a::A\npub struct C;"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(circles(&Crate::read(folder.path()).imports()), ["a -> b::inner"]);
}
