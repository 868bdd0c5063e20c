//! Device trees: Linux's `panel-timing` and `display-timings` bindings, and `zephyr,panel-timing`.

mod cells;
mod tree;
mod write;

use std::collections::HashMap;

use self::tree::{MAX_DEPTH, Node, NodeId, Property, Tree};
use super::common::{Placed, axes, clock, edge, level, not_progressive};
use super::format::{Format, Recognised};
use super::remark;
use crate::c::{Macros, Preprocessed, UnknownNames};
use crate::input::{InputError, Source, nearest};
use crate::panel::choice::Choice;
use crate::panel::partial::PartialPanel;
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

const ZEPHYR_MACROS: &[(&str, &str)] =
    &[("DT_FREQ_K(n)", "((n) * 1000)"), ("DT_FREQ_M(n)", "((n) * 1000000)")];

/// Nodes in which an overlay lists the names of properties, not their values.
const INDEXES: [&str; 4] = ["__overrides__", "__symbols__", "__fixups__", "__local_fixups__"];

pub const FORMAT: Format =
    Format::new("From a device tree", read)
        .written_as("dts", "A Linux device tree", |panel| Ok(panel.to_dts().into()));

fn read(source: &Source, choice: &mut Choice) -> Recognised {
    let macros = choice.macros(ZEPHYR_MACROS);
    // Only undecided conditions have a limit, and there are none where unknown names are 0.
    let preprocessed = Preprocessed::new(source.text(), macros, UnknownNames::AreZero).ok()?;
    let code = preprocessed.code();
    let tree = Tree::parse(&code);
    let reader = Reader { source, tree: &tree, macros: &preprocessed.macros };
    let timings = reader.timing_nodes();
    if let Some(place) = tree.too_deep.clone() {
        let error = source.error(place, format!("nodes nest deeper than the limit of {MAX_DEPTH}"));
        return Some(Err(error.remedy("look for missing closing braces")));
    }
    (!timings.is_empty()).then(|| {
        let mut partial = reader.pick(&timings, choice)?;
        let mut hidden = preprocessed.hidden.iter().map(|line| &preprocessed.text[line.clone()]);
        if hidden.any(|line| line.contains("-porch") || line.contains(CLOCK)) {
            partial.notes.push(
                "an #if hides other timing values; --define or a #define can choose them".into(),
            );
        }
        Ok(partial)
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

    fn pick(&self, timings: &[NodeId], choice: &mut Choice) -> Result<PartialPanel, InputError> {
        let names = self.names(timings);
        let is_labelled =
            |&id: &NodeId| self.node(id).labels.iter().any(|l| Some(*l) == choice.asked());
        if !names.iter().any(|name| Some(name.as_str()) == choice.asked())
            && let Some(index) = timings.iter().position(is_labelled)
        {
            choice.ask_for(index);
        }
        let (default, doubt) = self.default(timings);
        let mut partial = self.panel(timings[choice.pick(names, default)?])?;
        partial.notes.extend(doubt);
        Ok(partial)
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
        cells.map_err(|fault| fault.at(property.span.clone()).into_error(self.source))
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
        let (value, limits) = self.value(property)?;
        let value = clock(self.source, self.text(&property.span), Hertz(value.into()))?;
        Ok((value, limits.map(|hertz| Hertz(hertz.into()))))
    }

    fn flag(&self, node: &Node, name: &str) -> Result<Option<Placed<'_, i64>>, InputError> {
        let read = |found: &Property| Ok((self.value(found)?.0.into(), self.text(&found.span)));
        node.property(name).map(read).transpose()
    }

    fn panel(&self, id: NodeId) -> Result<PartialPanel, InputError> {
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
        let mut partial = PartialPanel::new(name, clock.map(|(clock, _)| clock), h, v);
        let place = |found: Option<&Property>| found.map_or("", |found| self.text(&found.span));
        let places = COUNTS.map(|axis| axis.map(|name| place(self.required(id, name).ok())));
        partial.cite_raster(self.source, place(node.property(CLOCK)), places);
        let limits = &mut partial.panel.limits;
        (limits.clock, limits.h, limits.v) = (clock_limits, h_limits, v_limits);

        let [hs, vs, de, pixel_clock, sync_clock] = LEVELS.map(|name| self.flag(node, name));
        partial.set_hsync(self.source, hs?.and_then(|flag| level(flag, Level::High)));
        partial.set_vsync(self.source, vs?.and_then(|flag| level(flag, Level::High)));
        partial.set_de(self.source, de?.and_then(|flag| level(flag, Level::High)));
        // The binding names the edge on which the data change; the panel samples on the other.
        let [pixel_clock, sync_clock] =
            [pixel_clock?, sync_clock?].map(|flag| edge(flag?, Edge::Falling));
        partial.set_edge(self.source, pixel_clock);
        if sync_clock.is_some_and(|(edge, _)| Some(edge) != partial.sample_edge) {
            partial.notes.push("ignored syncclk-active: the syncs change with the data".to_owned());
        }
        partial.notes.extend(self.doubts(id));
        let first_line = self.text(&(node.heading.end..self.source.text().len())).lines().nth(1);
        remark::apply(first_line.unwrap_or_default(), &mut partial);
        Ok(partial)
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
