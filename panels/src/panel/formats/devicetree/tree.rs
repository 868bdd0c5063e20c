//! Device-tree source as nodes and properties, after the Devicetree Specification, chapter 6.
//!
//! People paste parts of trees, with words around them and braces missing, so nothing here is an
//! error: what is not a node or a property is passed over. Only the values that are used are checked.

use std::collections::HashMap;
use std::ops::Range;

use crate::c::string_length;

pub type NodeId = usize;

/// Real trees are some ten deep.
pub const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub struct Node<'a> {
    pub name: &'a str,
    pub labels: Vec<&'a str>,
    pub parent: Option<NodeId>,
    /// Where its name is, up to its `{`.
    pub heading: Range<usize>,
    /// In the order given; a later one replaces an earlier one, or deletes it.
    properties: Vec<Property<'a>>,
    deleted: bool,
}

pub struct Property<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub span: Range<usize>,
    deletes: bool,
}

impl<'a> Node<'a> {
    pub fn property(&self, name: &str) -> Option<&Property<'a>> {
        let last =
            self.properties.iter().rfind(|property| property.name.eq_ignore_ascii_case(name));
        last.filter(|property| !property.deletes)
    }

    pub fn property_names(&self) -> impl Iterator<Item = &'a str> {
        self.properties.iter().map(|property| property.name)
    }
}

/// A parent comes before its children. The first node holds whatever is outside all braces.
pub struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
    /// Where reading stopped, if the nodes nest too deeply.
    pub too_deep: Option<Range<usize>>,
    children: HashMap<(NodeId, &'a str), NodeId>,
    labels: HashMap<&'a str, NodeId>,
}

const OUTSIDE: NodeId = 0;

impl<'a> Tree<'a> {
    pub fn parse(code: &'a str) -> Self {
        let nodes = vec![Node::default()];
        let mut tree =
            Self { nodes, too_deep: None, children: HashMap::new(), labels: HashMap::new() };
        let mut open = Vec::new();
        let mut start = 0;
        while let Some(end) = statement_end(code, start) {
            let current = open.last().copied().unwrap_or(OUTSIDE);
            let head = code[start..end].trim_end();
            let name = head.rsplit(|c: char| c.is_whitespace() || c == ':').next().unwrap_or(head);
            let name_end = start + head.len();
            // A patch marks its new lines.
            let name = name.trim_start_matches('+');
            let name_start = name_end - name.len();
            let before = &code[start..name_start];
            start = end + 1;
            match code.as_bytes()[end] {
                b'{' if open.len() == MAX_DEPTH => {
                    tree.too_deep = Some(name_start..end);
                    break;
                }
                b'{' => open.push(tree.open(current, name, before, name_start..start)),
                b'}' => drop(open.pop()),
                _ if before.contains("/delete-node/") => tree.delete(current, name),
                separator => {
                    let length = if separator == b'=' { value_length(&code[start..]) } else { 0 };
                    let value = code[start..start + length].trim();
                    start += length;
                    let span = name_start..if length == 0 { name_end } else { start };
                    let deletes = before.contains("/delete-property/");
                    if !name.is_empty() {
                        tree.nodes[current].properties.push(Property {
                            name,
                            value,
                            span,
                            deletes,
                        });
                    }
                }
            }
        }
        for id in 0..tree.nodes.len() {
            tree.nodes[id].deleted |= tree.nodes[id].parent.is_some_and(|p| tree.nodes[p].deleted);
        }
        tree
    }

    /// The nodes that were not deleted.
    pub fn live(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).filter(|&id| !self.nodes[id].deleted)
    }

    /// The node itself, its parent, and so on.
    pub fn lineage(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.nodes[id].parent).take(MAX_DEPTH)
    }

    /// The node that `&label` or `&{/path}` means.
    pub fn resolve(&self, reference: &str) -> Option<NodeId> {
        let target = reference.strip_prefix('&')?;
        let Some(path) = target.strip_prefix("{/") else { return self.labels.get(target).copied() };
        let mut names = path.trim_end_matches('}').split('/').filter(|name| !name.is_empty());
        let root = *self.children.get(&(OUTSIDE, "/"))?;
        names.try_fold(root, |parent, name| self.children.get(&(parent, name)).copied())
    }

    /// Opens a node, or again one that an earlier block began.
    fn open(&mut self, parent: NodeId, name: &'a str, before: &'a str, at: Range<usize>) -> NodeId {
        // Fragments that were pasted one after another are separate, even if their names are not.
        let merges = parent != OUTSIDE || name.starts_with(['/', '&']);
        let earlier = self.children.get(&(parent, name)).copied().filter(|_| merges);
        let id = self.resolve(name).or(earlier).unwrap_or_else(|| {
            self.nodes.push(Node { name, parent: Some(parent), heading: at, ..Node::default() });
            self.children.insert((parent, name), self.nodes.len() - 1);
            self.nodes.len() - 1
        });
        let labels = before.split_inclusive(':').filter_map(|text| text.strip_suffix(':'));
        for label in labels.filter_map(|text| text.split_whitespace().next_back()) {
            self.labels.insert(label, id);
            self.nodes[id].labels.push(label);
        }
        id
    }

    fn delete(&mut self, parent: NodeId, name: &str) {
        let id = self.resolve(name).or(self.children.get(&(parent, name)).copied());
        if let Some(node) = id.map(|id| &mut self.nodes[id]) {
            node.deleted = true;
            self.children.remove(&(node.parent.unwrap_or(OUTSIDE), node.name));
        }
    }
}

/// Where the next `{`, `}`, `=` or `;` is, outside strings and `&{/path}`.
fn statement_end(code: &str, mut at: usize) -> Option<usize> {
    loop {
        at += code[at..].find(['{', '}', '=', ';', '"', '&'])?;
        match code.as_bytes()[at] {
            b'"' | b'&' => at += unit_length(&code[at..]),
            _ => return Some(at),
        }
    }
}

/// The length of the string, the path or else the one byte that `text` starts with.
fn unit_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'"', ..] => string_length(text),
        [b'&', b'{', ..] => match text.find(|c: char| c == '}' || c.is_whitespace()) {
            Some(end) => end + usize::from(text[end..].starts_with('}')),
            None => text.len(),
        },
        _ => 1,
    }
}

/// The length of the value that `text` starts with. It ends even if its `;` was forgotten.
fn value_length(text: &str) -> usize {
    let (mut at, mut brackets, mut in_cells) = (0, 0usize, false);
    // Whether the last thing seen was a whole item, which only a comma can follow.
    let (mut after_item, mut wants_item) = (false, true);
    let mut end = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b';' | b'{' | b'}' => break,
            b'\n' if !in_cells && !wants_item => after_item = true,
            _ if byte.is_ascii_whitespace() => {}
            b',' => (after_item, wants_item) = (false, true),
            _ if after_item => break,
            b'(' => brackets += 1,
            b')' => brackets = brackets.saturating_sub(1),
            b'<' | b'[' if brackets == 0 => in_cells = true,
            b'>' | b']' | b'"' if brackets == 0 => (in_cells, after_item) = (false, true),
            _ => wants_item = false,
        }
        at += if byte.is_ascii() { unit_length(&text[at..]) } else { 1 };
        if !byte.is_ascii_whitespace() {
            end = at;
        }
    }
    end
}
