//! A YAML file as a tree that remembers each node's line. Tags are kept, and never followed.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser};

use crate::input::{InputError, Source};

const MAX_DEPTH: usize = 64;

/// An alias is the index of its anchor's node, so aliases cannot multiply the tree's size.
pub type NodeId = usize;

#[derive(Default)]
pub struct Node {
    pub line: usize,
    pub tag: Option<String>,
    pub scalar: Option<String>,
    pub is_mapping: bool,
    /// A sequence's items, or a mapping's keys and values in turn.
    children: Vec<NodeId>,
}

pub struct Tree {
    pub nodes: Vec<Node>,
}

impl Tree {
    pub fn parse(source: &Source) -> Result<Self, InputError> {
        let mut nodes: Vec<Node> = Vec::new();
        let mut open: Vec<NodeId> = Vec::new();
        let mut anchors = HashMap::new();
        for event in Parser::new_from_str(source.text()) {
            let (event, span) = event.map_err(|error| {
                let last_line = source.text().trim_end().lines().count();
                let message = format!("not valid YAML: {}", error.info());
                let error = source.error_on_line(error.marker().line().min(last_line), message);
                error.remedy("indent with spaces, and leave out any text around the configuration")
            })?;
            let (line, id, parent) = (span.start.line(), nodes.len(), open.last().copied());
            let is_mapping = matches!(event, Event::MappingStart(..));
            let (scalar, anchor, tag) = match event {
                Event::Scalar(text, _, anchor, tag) => (Some(text.into_owned()), anchor, tag),
                Event::MappingStart(anchor, tag) | Event::SequenceStart(anchor, tag) => {
                    open.push(id);
                    (None, anchor, tag)
                }
                Event::MappingEnd | Event::SequenceEnd => {
                    open.pop();
                    continue;
                }
                Event::Alias(anchor) => {
                    if let Some((parent, &target)) = parent.zip(anchors.get(&anchor)) {
                        nodes[parent].children.push(target);
                    }
                    continue;
                }
                _ => continue,
            };
            if open.len() > MAX_DEPTH {
                let message = format!("this nests deeper than the limit of {MAX_DEPTH}");
                return Err(source.error_on_line(line, message).remedy("check its brackets"));
            }
            let tag = tag.map(|tag| tag.suffix.clone());
            nodes.push(Node { line, tag, scalar, is_mapping, children: Vec::new() });
            anchors.insert(anchor, id);
            if let Some(parent) = parent {
                nodes[parent].children.push(id);
            }
        }
        Ok(Self { nodes })
    }

    /// Each value that the mapping itself gives `key`.
    pub fn own(&self, mapping: NodeId, key: &str) -> impl Iterator<Item = NodeId> {
        let node = &self.nodes[mapping];
        let pairs = node.children.chunks_exact(2).filter(move |_| node.is_mapping);
        pairs.filter(move |pair| self.nodes[pair[0]].scalar.as_deref() == Some(key)).map(|p| p[1])
    }

    /// The mapping, and then those that `<<` merges into it.
    pub fn with_merged(&self, mapping: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![mapping]);
        while let Some(id) = pending.pop().filter(|_| found.len() < MAX_DEPTH) {
            found.push(id);
            match &self.nodes[id] {
                Node { is_mapping: true, .. } => pending.extend(self.own(id, "<<")),
                sequence => pending.extend(sequence.children.iter().take(MAX_DEPTH).rev()),
            }
        }
        found
    }

    pub fn get(&self, mapping: NodeId, key: &str) -> Option<NodeId> {
        self.with_merged(mapping).into_iter().find_map(|id| self.own(id, key).last())
    }

    pub fn text(&self, mapping: NodeId, key: &str) -> Option<&str> {
        self.nodes[self.get(mapping, key)?].scalar.as_deref()
    }
}
