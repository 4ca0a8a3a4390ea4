//! Narrows and completes partial values, so that they meet the `require` lines.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{Database, Outlook};
use super::facts::{Partial, PartialId};
use super::supports::Supports;
use crate::budget::{Cuts, Truth};
use crate::term::{Store, Term, with_stack};

/// A search that can ask the `require` lines about a partial value.
pub trait Requirements<'p> {
    fn database(&mut self) -> (&mut Database<'p>, &mut Store);
    /// Shows `is_enough` each solution. Returns whether one was, or some may have been missed.
    fn search(
        &mut self,
        id: PartialId,
        outlook: Outlook,
        is_enough: &mut dyn FnMut(&Database) -> bool,
    ) -> bool;
    /// Whether no filling of the holes in the value that was last searched keeps its assumptions.
    fn breaks_assumptions(&mut self) -> bool;
    /// Whether the lines and the assumptions hold in every completion.
    fn decide(&mut self, id: PartialId) -> (Truth, Cuts);
}

#[derive(Default)]
pub struct Completer {
    refined: FxHashMap<PartialId, Rc<[PartialId]>>,
    cuts: Cuts,
}

fn may_hold<'p>(lines: &mut impl Requirements<'p>, id: PartialId, outlook: Outlook) -> bool {
    lines.search(id, outlook, &mut |_| true)
}

/// The value of which nothing is known but its bounds, and which constants, such as `Object`, cannot be keys.
pub fn blank_value<'p>(
    lines: &mut impl Requirements<'p>,
    limit: u32,
    parts: Option<u32>,
) -> PartialId {
    let ((given, store), spare_parts) = (lines.database(), parts.unwrap_or(u32::MAX));
    let mut blank = given.partials.intern(Partial { limit, spare_parts, ..Partial::default() });
    for gap in given.gaps_at_constants(store) {
        let (given, store) = lines.database();
        let entries = given.extensions(store, blank, gap);
        let is_possible = |&id: &PartialId| {
            may_hold(lines, id, Outlook::Hopeful) || may_hold(lines, id, Outlook::Sketching)
        };
        if !entries.is_empty() && !entries.iter().any(is_possible) {
            blank = lines.database().0.closing(blank, gap);
        }
    }
    blank
}

/// The least values above `id` under which the lines have a solution.
fn supports<'p>(lines: &mut impl Requirements<'p>, id: PartialId) -> Vec<PartialId> {
    let mut supports = Supports::default();
    let is_cut_off = lines.search(id, Outlook::Extending, &mut |given| {
        supports.admit(given, (), |()| {});
        false
    });
    if is_cut_off { vec![id] } else { supports.iter().collect() }
}

impl Completer {
    /// For when the database is replaced.
    pub fn clear(&mut self) {
        self.refined.clear();
    }

    /// What the searches for completions have met.
    pub fn cuts(&self) -> Cuts {
        self.cuts
    }

    /// Values that cover its well-formed completions. They have no holes, and have the facts
    /// that their entries need to meet the requirements.
    pub fn refine<'p>(
        &mut self,
        lines: &mut impl Requirements<'p>,
        id: PartialId,
    ) -> Rc<[PartialId]> {
        if let Some(known) = self.refined.get(&id) {
            return known.clone();
        }
        let (is_hopeful, is_broken) =
            (may_hold(lines, id, Outlook::Hopeful), lines.breaks_assumptions());
        let (given, store) = lines.database();
        let narrower = match given.fill_hole(store, id) {
            _ if is_broken => Vec::new(),
            Some(filled) if is_hopeful || may_hold(lines, id, Outlook::Sketching) => filled,
            Some(_) => Vec::new(),
            None if is_hopeful => vec![id],
            None => supports(lines, id),
        };
        let mut refined = Vec::new();
        for own in narrower {
            match own == id {
                true => refined.push(id),
                false => refined.extend(with_stack(|| self.refine(lines, own)).iter()),
            }
        }
        let refined: Rc<[PartialId]> = refined.into_iter().unique().collect();
        self.refined.insert(id, refined.clone());
        refined
    }

    /// One of the smallest completions of a refined value that meet the requirements.
    pub fn complete<'p>(
        &mut self,
        lines: &mut impl Requirements<'p>,
        id: PartialId,
    ) -> Option<Term> {
        let &Partial { size, limit, .. } = lines.database().0.partials.get(id);
        (size..=limit).find_map(|limit| {
            let limited = lines.database().0.partials.changed(id, |it| it.limit = limit);
            self.complete_within(lines, limited, &mut FxHashSet::default())
        })
    }

    fn complete_within<'p>(
        &mut self,
        lines: &mut impl Requirements<'p>,
        id: PartialId,
        tried: &mut FxHashSet<PartialId>,
    ) -> Option<Term> {
        if !tried.insert(id) || lines.database().0.halt.load(Ordering::Relaxed) {
            return None;
        }
        let ((truth, cuts), (given, store)) = (lines.decide(id), lines.database());
        let narrower = match (truth, cuts.gap()) {
            (Truth::Yes, _) => match given.least_completion(store, id) {
                Ok(whole) => return Some(whole),
                Err(gap) => given.extensions(store, id, gap),
            },
            (Truth::No { certain: true }, _) => return None,
            (_, Some(gap)) if !cuts.any(Cuts::WHOLE) => {
                match (self.refine(lines, id), lines.database()) {
                    (refined, (given, store)) if *refined == [id] => given.split(store, id, gap),
                    (refined, _) => refined.to_vec(),
                }
            }
            _ => {
                self.cuts |= if cuts.any(Cuts::WHOLE) { Cuts::WHOLE } else { cuts };
                return None;
            }
        };
        narrower.into_iter().find_map(|own| {
            let refined = self.refine(lines, own);
            refined.iter().find_map(|&it| with_stack(|| self.complete_within(lines, it, tried)))
        })
    }
}
