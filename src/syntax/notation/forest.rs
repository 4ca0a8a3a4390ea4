//! The cheapest parse trees in a chart.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::earley::{Chart, Child, Link, NodeId};
use super::grammar::{Action, Grammar};
use super::{Notation, terminals};
use crate::spec::{Separator, id};
use crate::syntax::limits::{READINGS, deeper};

id!(TreeId);

type Children = SmallVec<[TreeId; 4]>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Tree {
    pub action: Action,
    pub start: u32,
    pub end: u32,
    pub children: Children,
}

/// Equal trees have equal ids, whichever goals they were found for.
#[derive(Default)]
pub struct Forest {
    trees: Vec<Tree>,
    pub roots: Vec<TreeId>,
    /// Whether there are more parses than `roots`.
    pub truncated: bool,
}

impl std::ops::Index<TreeId> for Forest {
    type Output = Tree;

    fn index(&self, id: TreeId) -> &Tree {
        &self.trees[id.index()]
    }
}

/// The cheapest readings of a node: each is one tree if the node is complete, or else the trees
/// of the symbols so far.
#[derive(Default)]
struct Readings {
    cost: i32,
    all: SmallVec<[Children; 1]>,
    truncated: bool,
}

impl Readings {
    fn one(children: Children) -> Rc<Self> {
        Rc::new(Readings { cost: 0, all: smallvec![children], truncated: false })
    }

    fn add(&mut self, cost: i32, reading: Children, truncated: bool) {
        if self.all.is_empty() || cost < self.cost {
            *self = Readings { cost, ..Readings::default() };
        }
        if cost == self.cost {
            let new = !self.all.contains(&reading);
            self.truncated |= truncated || new && self.all.len() == READINGS;
            if new && self.all.len() < READINGS {
                self.all.push(reading);
            }
        }
    }
}

struct Extraction<'a> {
    notation: &'a Notation<'a>,
    chart: &'a Chart,
    forest: Forest,
    ids: FxHashMap<Tree, TreeId>,
    partial: FxHashMap<NodeId, Rc<Readings>>,
    nothing: Rc<Readings>,
}

impl Forest {
    pub fn new(notation: &Notation, chart: &Chart) -> Forest {
        let mut extraction = Extraction {
            notation,
            chart,
            forest: Forest::default(),
            ids: FxHashMap::default(),
            partial: FxHashMap::default(),
            nothing: Readings::one(Children::new()),
        };
        let mut best = Readings::default();
        for &root in &chart.roots {
            let found = extraction.readings(root, true);
            found
                .all
                .iter()
                .for_each(|reading| best.add(found.cost, reading.clone(), found.truncated));
        }
        Forest {
            roots: best.all.iter().map(|reading| reading[0]).collect(),
            truncated: best.truncated,
            ..extraction.forest
        }
    }

    /// How many shorthands a tree has.
    pub fn shorthands(&self, tree: TreeId) -> usize {
        let inside = self[tree].children.iter().map(|&it| deeper(|| self.shorthands(it)));
        inside.sum::<usize>() + usize::from(matches!(self[tree].action, Action::Shorthand(_)))
    }

    /// The elements and ellipses of a list, in order.
    pub fn items(&self, list: TreeId) -> Vec<TreeId> {
        let mut items = Vec::new();
        let mut rest = Some(list);
        while let Some(list) = rest {
            let (earlier, last) = match (self[list].action, &self[list].children[..]) {
                (Action::Terminated, &[earlier]) => (Some(earlier), None),
                (_, &[earlier, last]) => (Some(earlier), Some(last)),
                (_, others) => (None, others.first().copied()),
            };
            items.extend(last);
            rest = earlier;
        }
        items.reverse();
        items
    }
}

impl Extraction<'_> {
    fn intern(&mut self, tree: Tree) -> TreeId {
        *self.ids.entry(tree).or_insert_with_key(|tree| {
            self.forest.trees.push(tree.clone());
            TreeId::new(self.forest.trees.len() - 1)
        })
    }

    fn readings(&mut self, node: NodeId, complete: bool) -> Rc<Readings> {
        if let Some(known) = self.partial.get(&node) {
            return known.clone();
        }
        // A node within itself, through empty lists, is given no reading.
        self.partial.insert(node, Rc::default());
        let mut readings = Readings::default();
        let mut next = self.chart.nodes[node.index()].last_link;
        while let Some(link) = next.map(|id| self.chart.links[id.index()]) {
            deeper(|| self.follow(node, link, complete, &mut readings));
            next = link.previous;
        }
        let readings = Rc::new(readings);
        self.partial.insert(node, readings.clone());
        readings
    }

    fn follow(&mut self, node: NodeId, link: Link, complete: bool, readings: &mut Readings) {
        let before = match link.before {
            Some(before) => self.readings(before, false),
            None => self.nothing.clone(),
        };
        let last = match link.child {
            Child::Nothing => self.nothing.clone(),
            Child::Goal(child) => self.readings(child, true),
            Child::Token(start, end) => Readings::one(smallvec![self.intern(Tree {
                action: Action::Leaf,
                start,
                end,
                children: Children::new()
            })]),
        };
        let Grammar { clauses, .. } = &self.notation.grammar;
        let clause = &clauses[link.clause.index()];
        let cost = before.cost + last.cost + if complete { clause.cost } else { 0 };
        let place = &self.chart.nodes[node.index()];
        for (before_reading, last_reading) in itertools::iproduct!(&before.all, &last.all) {
            if readings.truncated && readings.all.len() == READINGS && cost >= readings.cost {
                return;
            }
            let mut children: Children =
                before_reading.iter().chain(last_reading).copied().collect();
            let mut surcharge = 0;
            if complete && clause.action != Action::Pass {
                let tree =
                    Tree { action: clause.action, start: place.start, end: place.end, children };
                surcharge = 2 * i32::from(self.is_tuple_of_one(&tree));
                children = smallvec![self.intern(tree)];
            }
            readings.add(cost + surcharge, children, before.truncated || last.truncated);
        }
    }

    /// Beside a production `(e, ...)`, `(e)` still groups, and the tuple is written `(e,)`.
    fn is_tuple_of_one(&self, tree: &Tree) -> bool {
        let (Action::Node(id), &[list]) = (tree.action, &tree.children[..]) else { return false };
        let (form, list) = (&self.notation.spec[id].form, &self.forest[list]);
        matches!(form.slots[0].list, Some(Separator::Comma | Separator::Semicolon))
            && terminals(form).eq(["(", ")"])
            && list.action == Action::Items
            && matches!(list.children[..], [only] if self.forest[only].action != Action::Hole)
    }
}
