//! Device trees: Linux's `panel-timing` and `display-timings` bindings, and `zephyr,panel-timing`.

mod cells;
mod preprocess;
mod tree;
mod write;

use std::collections::HashMap;

use self::preprocess::{Macros, preprocess};
use self::tree::{MAX_DEPTH, Node, NodeId, Property, Tree};
use super::{axes, clock, not_progressive, remark};
use crate::input::{InputError, Source, nearest};
use crate::panel::draft::{Choice, Draft};
use crate::panel::{AxisLimits, Edge, Level, Range};
use crate::units::Hertz;

/// For the line and for the frame: active, front, sync, back.
const COUNTS: [[&str; 4]; 2] = [
    ["hactive", "hfront-porch", "hsync-len", "hback-porch"],
    ["vactive", "vfront-porch", "vsync-len", "vback-porch"],
];
const CLOCK: &str = "clock-frequency";
const LEVELS: [&str; 5] =
    ["hsync-active", "vsync-active", "de-active", "pixelclk-active", "syncclk-active"];
const REFUSED: [&str; 3] = ["interlaced", "doublescan", "doubleclk"];

/// Nodes in which an overlay lists the names of properties, not their values.
const INDEXES: [&str; 4] = ["__overrides__", "__symbols__", "__fixups__", "__local_fixups__"];

pub fn read(source: &Source, choice: &mut Choice) -> Option<Result<Draft, InputError>> {
    let preprocessed = preprocess(source.text());
    let tree = Tree::parse(&preprocessed.code);
    let reader = Reader { source, tree: &tree, macros: &preprocessed.macros };
    let timings = reader.timing_nodes();
    if let Some(place) = tree.too_deep.clone() {
        let error = source.error(place, format!("nodes nest deeper than the limit of {MAX_DEPTH}"));
        return Some(Err(error.remedy("look for missing closing braces")));
    }
    (!timings.is_empty()).then(|| {
        let mut draft = reader.pick(&timings, choice)?;
        if preprocessed.hid_timing {
            draft.notes.push("an #if hides other timing values; a #define can choose them".into());
        }
        Ok(draft)
    })
}

struct Reader<'a> {
    source: &'a Source,
    tree: &'a Tree<'a>,
    macros: &'a Macros,
}

impl Reader<'_> {
    fn node(&self, id: NodeId) -> &Node<'_> {
        &self.tree.nodes[id]
    }

    fn parent(&self, id: NodeId) -> &Node<'_> {
        self.node(self.node(id).parent.unwrap_or(id))
    }

    /// The nodes that hold a timing; failing those, any with part of one, for the sake of the error.
    fn timing_nodes(&self) -> Vec<NodeId> {
        let counts = |id: NodeId| {
            let given =
                COUNTS.as_flattened().iter().filter_map(|name| self.node(id).property(name));
            // Without brackets it is a line of config.txt, or of a program.
            given.filter(|given| given.value.starts_with('<')).count()
        };
        let is_index = |id| self.tree.lineage(id).any(|id| INDEXES.contains(&self.node(id).name));
        let with = |least| self.tree.live().filter(move |&id| counts(id) >= least && !is_index(id));
        let whole: Vec<_> = with(4).collect();
        if whole.is_empty() { with(1).collect() } else { whole }
    }

    fn pick(&self, timings: &[NodeId], choice: &mut Choice) -> Result<Draft, InputError> {
        let names = self.names(timings);
        let is_labelled =
            |&id: &NodeId| self.node(id).labels.iter().any(|l| Some(*l) == choice.asked());
        if !names.iter().any(|name| Some(name.as_str()) == choice.asked())
            && let Some(index) = timings.iter().position(is_labelled)
        {
            choice.ask_for(index);
        }
        let (default, doubt) = self.default(timings);
        let mut draft = self.draft(timings[choice.pick(names, default)?])?;
        draft.notes.extend(doubt);
        Ok(draft)
    }

    /// Each node's name; with its display's before it, where two are the same.
    fn names(&self, timings: &[NodeId]) -> Vec<String> {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for &id in timings {
            *uses.entry(self.node(id).name).or_default() += 1;
        }
        let name = |&id: &NodeId| {
            let own = self.node(id).name;
            let above = self.tree.lineage(id).skip(1).map(|id| self.node(id).name);
            let display = above.into_iter().find(|&name| name != "display-timings");
            match display.filter(|name| (1..100).contains(&name.len()) && uses[own] > 1) {
                Some(display) => format!("{display}/{own}"),
                None if own.is_empty() => self.source.stem().to_owned(),
                None => own.to_owned(),
            }
        };
        timings.iter().map(name).collect()
    }

    /// The native mode of the first display that is not disabled, and any doubt about it.
    fn default(&self, timings: &[NodeId]) -> (usize, Option<String>) {
        let mut disabled = Vec::with_capacity(self.tree.nodes.len());
        for node in &self.tree.nodes {
            let own = node.property("status").is_some_and(|status| status.value == "\"disabled\"");
            disabled.push(own || node.parent.is_some_and(|parent| disabled[parent]));
        }
        let first = timings.iter().position(|&id| !disabled[id]).unwrap_or(0);
        let is_sibling = |id: NodeId| self.node(id).parent == self.node(timings[first]).parent;
        let sibling = |test: &dyn Fn(&Node) -> bool| {
            timings.iter().position(|&id| is_sibling(id) && test(self.node(id)))
        };

        let native = self.parent(timings[first]).property("native-mode");
        let Some(native) = native.filter(|native| !native.value.is_empty()) else {
            // barebox marks the mode itself.
            return (
                sibling(&|node| node.property("native-mode").is_some()).unwrap_or(first),
                None,
            );
        };
        let reference = native.value.trim_matches(['<', '>']).trim();
        let number = cells::read(native.value, self.macros).ok();
        let has_number = |node: &Node| {
            let phandle = node.property("phandle").or(node.property("linux,phandle"));
            number.is_some()
                && phandle.and_then(|p| cells::read(p.value, self.macros).ok()) == number
        };
        let found = (self.tree.resolve(reference))
            .and_then(|target| timings.iter().position(|&id| id == target))
            // The binding's own example names a node that has no label.
            .or_else(|| sibling(&|node| Some(node.name) == reference.strip_prefix('&')))
            .or_else(|| sibling(&has_number));
        let doubt = format!("native-mode names {reference}, which is not a timing in this file");
        (found.unwrap_or(first), found.is_none().then_some(doubt))
    }

    /// The file's own text at a place in the preprocessed code.
    fn text(&self, span: &std::ops::Range<usize>) -> &str {
        self.source.text().get(span.clone()).unwrap_or_default()
    }

    fn cells(&self, property: &Property) -> Result<Vec<u32>, InputError> {
        let cells = cells::read(property.value, self.macros);
        cells.map_err(|error| self.source.error(property.span.clone(), error))
    }

    /// A property's typical value, and its limits if it has three cells.
    fn value(&self, property: &Property) -> Result<(u32, Range<u32>), InputError> {
        match self.cells(property)?[..] {
            [only] => Ok((only, Range { typ: Some(only), ..Range::default() })),
            // A limit of 0 stands for one that is not known.
            [min, typ, max] if min <= max || max == 0 => {
                let limit = |value| Some(value).filter(|&value| value > 0);
                Ok((typ, Range { min: limit(min), typ: Some(typ), max: limit(max) }))
            }
            [min, _, max] => {
                let message = format!("the minimum, {min}, is above the maximum, {max}");
                Err(self
                    .source
                    .error(property.span.clone(), message)
                    .remedy("write `<min typ max>`"))
            }
            ref cells => {
                let message = format!("`{}` has {} cells, not 1 or 3", property.name, cells.len());
                let error = self.source.error(property.span.clone(), message);
                Err(error.remedy("write `<value>` or `<min typ max>`"))
            }
        }
    }

    /// One of [`COUNTS`]. Zephyr keeps the size in the parent node.
    fn required(&self, id: NodeId, name: &str) -> Result<&Property<'_>, InputError> {
        let node = self.node(id);
        let in_parent = match name {
            "hactive" => self.parent(id).property("width"),
            "vactive" => self.parent(id).property("height"),
            _ => None,
        };
        node.property(name).or(in_parent).ok_or_else(|| {
            let strangers = node.property_names().filter(|name| !is_known(name)).take(100);
            let near = nearest(name, strangers).first().and_then(|near| node.property(near));
            let place = near.map_or(&node.heading, |near| &near.span).clone();
            let error = self.source.error(place, format!("this timing has no `{name}`"));
            error.remedy(match near {
                Some(near) => format!("write `{name}` for `{}`", near.name),
                None if node.name == "display-timings" && name.ends_with("active") => {
                    "Zephyr has the size as `width` and `height` in the parent node: include it"
                        .into()
                }
                None => format!("add `{name} = <…>;`, or put the file that has it before this one"),
            })
        })
    }

    fn axis(&self, id: NodeId, names: [&str; 4]) -> Result<([i64; 4], AxisLimits), InputError> {
        let [active, front, sync, back] = names.map(|name| self.value(self.required(id, name)?));
        let [active, front, sync, back] = [active?, front?, sync?, back?];
        let limits =
            AxisLimits { front: front.1, sync: sync.1, back: back.1, ..AxisLimits::default() };
        Ok(([active, front, sync, back].map(|(value, _)| value.into()), limits))
    }

    fn clock(&self, node: &Node) -> Result<(Hertz, Range<Hertz>), InputError> {
        let property = node.property(CLOCK).ok_or_else(|| {
            self.source.error(node.heading.clone(), format!("this timing has no `{CLOCK}`"))
        })?;
        let (value, Range { min, typ, max }) = self.value(property)?;
        let [min, typ, max] = [min, typ, max].map(|hertz| hertz.map(|hertz| Hertz(hertz.into())));
        let value = clock(self.source, self.text(&property.span), Hertz(value.into()))?;
        Ok((value, Range { min, typ, max }))
    }

    fn flag(&self, node: &Node, name: &str) -> Result<Option<bool>, InputError> {
        node.property(name).map(|property| Ok(self.value(property)?.0 != 0)).transpose()
    }

    fn draft(&self, id: NodeId) -> Result<Draft, InputError> {
        let node = self.node(id);
        if let Some((scan, flag)) = REFUSED.iter().find_map(|n| Some((n, node.property(n)?))) {
            return Err(not_progressive(self.source, self.text(&flag.span), scan));
        }
        let ((h, h_limits), (v, v_limits)) = (self.axis(id, COUNTS[0])?, self.axis(id, COUNTS[1])?);
        let places = [self.required(id, "hactive")?, self.required(id, "vactive")?];
        let (h, v) = axes(self.source, places.map(|place| self.text(&place.span)), [h, v])?;

        let name = match node.name {
            "" | "panel-timing" | "display-timings" => (self.parent(id).property("label"))
                .map_or(self.source.stem(), |label| label.value.trim_matches('"')),
            name => name,
        };
        let clock = self.clock(node);
        let clock_limits = clock.as_ref().map(|(_, limits)| *limits).unwrap_or_default();
        let mut draft = Draft::new(name, clock.map(|(clock, _)| clock), h, v);
        let limits = &mut draft.panel.limits;
        (limits.clock, limits.h, limits.v) = (clock_limits, h_limits, v_limits);

        let [hs, vs, de, pixel_clock, sync_clock] = LEVELS.map(|name| self.flag(node, name));
        let level =
            |high: Option<bool>| high.map(|high| if high { Level::High } else { Level::Low });
        (draft.hsync_active, draft.vsync_active, draft.de_active) =
            (level(hs?), level(vs?), level(de?));
        // The binding names the edge on which the data change; the panel samples on the other.
        let (pixel_clock, sync_clock) = (pixel_clock?, sync_clock?);
        draft.sample_edge =
            pixel_clock.map(|rises| if rises { Edge::Falling } else { Edge::Rising });
        if sync_clock.is_some() && sync_clock != pixel_clock {
            draft.notes.push("ignored syncclk-active: the syncs change with the data".to_owned());
        }
        draft.notes.extend(self.doubts(id));
        let first_line = self.text(&(node.heading.end..self.source.text().len())).lines().nth(1);
        remark::apply(first_line.unwrap_or_default(), &mut draft);
        Ok(draft)
    }

    /// Properties that may have been meant to count, and do not.
    fn doubts(&self, id: NodeId) -> Vec<String> {
        let strangers = self.node(id).property_names().filter(|name| !is_known(name)).take(20);
        let misspelt = strangers.filter_map(|name| {
            let near = *nearest(name, LEVELS).first()?;
            Some(format!("ignored `{name}`, as Linux does; did you mean `{near}`?"))
        });
        let mut doubts: Vec<_> = misspelt.collect();

        let display =
            self.tree.lineage(id).skip(1).find(|&id| self.node(id).name != "display-timings");
        let beside = |id| Some(id) == display || self.node(id).parent == display;
        for name in ["invert-pxl-clk", "fsl,pcr"] {
            if self.tree.live().any(|id| beside(id) && self.node(id).property(name).is_some()) {
                doubts.push(format!(
                    "ignored the display controller's `{name}`, which also sets the clock's edge; \
                     --sample-edge overrides"
                ));
            }
        }
        doubts
    }
}

fn is_known(name: &str) -> bool {
    let mut known = COUNTS.as_flattened().iter().chain(&LEVELS).chain([&CLOCK]);
    known.any(|known| known.eq_ignore_ascii_case(name))
}
