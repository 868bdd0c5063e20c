//! Reads which file of a crate names which other, from the text of its paths.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A file's path from the crate's root, such as `["store", "fifo"]`.
pub type Module = Vec<String>;

/// A path as a file writes it, and the name that a `use` of it would bring in.
struct Mention {
    path: Vec<String>,
    name: String,
}

pub struct Crate(BTreeMap<Module, Vec<Mention>>);

impl Crate {
    pub fn read(src: &Path) -> Self {
        let mut files = Self(BTreeMap::new());
        files.add_folder(src, &[]);
        files
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[stem.to_owned()]].concat();
            if path.is_dir() {
                self.add_folder(&path, &child);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let is_folders_own = ["mod", "lib", "main"].contains(&stem);
                let module = if is_folders_own { module.to_vec() } else { child };
                self.0.insert(module, mentions(&std::fs::read_to_string(path).unwrap()));
            }
        }
    }

    /// What each file imports. A file may use what its own folder's `mod.rs` defines, as the two
    /// are one unit.
    pub fn imports(&self) -> BTreeMap<Module, BTreeSet<Module>> {
        let of = |(module, mentions): (&Module, &Vec<Mention>)| {
            let homes = mentions.iter().filter_map(|mention| self.home(module, &mention.path));
            (module.clone(), homes.filter(|home| !module.starts_with(home)).collect())
        };
        self.0.iter().map(of).collect()
    }

    /// The file that defines what `path` names in `from`, unless that is in another crate.
    fn home(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for (index, segment) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(segment)].concat();
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if index == 0 => return None,
                _ => {
                    // `super` in an inline module means the file itself, so it is not followed.
                    let names_it = |it: &&Mention| it.name == *segment && it.path[0] != "super";
                    let re_export = self.0.get(&module)?.iter().find(names_it);
                    return match re_export.filter(|_| module != *from) {
                        Some(mention) => self.home(&module, &mention.path),
                        None => Some(module),
                    };
                }
            }
        }
        Some(module)
    }
}

/// Every path in a file, outside its comments and its tests, with the groups of `use` written out.
fn mentions(text: &str) -> Vec<Mention> {
    let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let mut code = lines.collect::<Vec<_>>().join(" ").replace("::", " \0 ");
    for mark in "{}()[]<>,;:&!?.|=*$".chars() {
        code = code.replace(mark, &format!(" {mark} "));
    }
    let words: Vec<_> = code.split_whitespace().collect();
    let (mut rest, mut found) = (&words[..], Vec::new());
    while let Some(&first) = rest.first() {
        let start = found.len();
        rest = read_path(if first == "use" { &rest[1..] } else { rest }, &[], &mut found);
        if first != "use" {
            found[start..].iter_mut().for_each(|mention| mention.name.clear());
        }
    }
    found.retain(|mention| mention.path.len() > 1);
    found
}

/// Reads one path or tree of paths below `prefix`, and returns the words after it.
fn read_path<'a>(words: &'a [&str], prefix: &[String], found: &mut Vec<Mention>) -> &'a [&'a str] {
    let Some((&first, rest)) = words.split_first() else { return words };
    let path = [prefix, &[first.to_owned()]].concat();
    let (name, rest) = match rest {
        ["\0", "{", group @ ..] => {
            let mut rest = group;
            while rest[0] != "}" {
                rest = if rest[0] == "," { &rest[1..] } else { read_path(rest, &path, found) };
            }
            return &rest[1..];
        }
        ["\0", rest @ ..] => return read_path(rest, &path, found),
        ["as", name, rest @ ..] if !prefix.is_empty() => (*name, rest),
        _ => (first, rest),
    };
    found.push(Mention { path, name: name.to_owned() });
    rest
}
