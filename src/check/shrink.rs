//! Makes a counterexample smaller, for as long as it fails in the same way.

use itertools::Itertools;

use super::checker::{Checker, Finding};
use super::subject::Subject;
use super::tally::Placed;
use crate::enumerate::Candidate;
use crate::prepare::Prepared;
use crate::spec::SortId;
use crate::term::{Head, SlotInfo, Store, Tag, Term, Terms, Token, with_stack};

/// How many smaller terms are checked before the best so far is reported.
const MOST_TRIES: usize = 20_000;
/// A counterexample above this size is worth changes in several places at once.
const SMALL: u32 = 15;

pub struct Sample {
    pub tokens: Vec<Token>,
    pub ascending: Vec<(Head, Head)>,
}

/// It ends early once the checker has spent `most_steps`.
pub fn shrink(
    prepared: &Prepared,
    checker: &mut Checker,
    subject: Subject,
    mut sample: Sample,
    mut best: Placed,
    most_steps: u64,
) -> (Sample, Placed) {
    let slots: Vec<SlotInfo> = subject.slots(prepared).collect();
    let (blame, mut tries) = (best.finding.failure.blame, 0..MOST_TRIES);
    let mut store = prepared.program.store.clone();
    'improve: loop {
        let roots = store.assemble(&sample.tokens);
        let mut shrinker = Shrinker::new(&mut store, &roots);
        let mut variants = shrinker.variants_of_children(&roots, &slots);
        let uniform =
            if best.size > SMALL { shrinker.uniform_variants(&roots) } else { Vec::new() };
        for roots in uniform {
            let solver = &mut checker.solver;
            let is_allowed = roots.iter().zip(&slots).all(|(&root, &slot)| {
                let root = solver.store.import(&store, root);
                solver.is_allowed_in(root, slot)
            });
            // A smaller type often needs another term of that type too.
            if is_allowed {
                variants
                    .extend(Shrinker::new(&mut store, &roots).variants_of_children(&roots, &slots));
                variants.push(roots);
            }
        }
        let mut size = |roots: &Terms| -> u32 {
            roots.iter().zip(&slots).map(|(&it, &slot)| store.slot_size(slot, it)).sum()
        };
        let mut variants: Vec<(u32, Terms)> =
            variants.drain(..).map(|roots| (size(&roots), roots)).collect();
        variants.retain(|(size, _)| *size < best.size);
        variants.sort_by_key(|(size, _)| *size);
        let variants = variants.into_iter().unique();
        for ((size, roots), _) in variants.zip(&mut tries) {
            let mut tokens = Vec::new();
            roots.iter().for_each(|&root| store.tokens(root, &mut tokens));
            let candidate =
                Candidate { tokens: &tokens, ascending: &sample.ascending, certain: false };
            // Otherwise a configuration that an earlier try reached would not be reported again.
            checker.forget();
            let finding = checker.check(subject, &candidate, &|it| it == blame).findings.pop();
            if checker.solver.halted() || checker.spent() > most_steps {
                return (sample, best);
            }
            let is_as_certain = |it: &Finding| it.failure.certain || !best.finding.failure.certain;
            if let Some(finding) = finding.filter(is_as_certain) {
                (sample.tokens, best.size, best.finding) = (tokens, size, finding);
                continue 'improve;
            }
        }
        return (sample, best);
    }
}

/// Keys stay, since they must differ.
fn replace(store: &mut Store, term: Term, (old, new): (Term, Term), count: &mut u32) -> Term {
    if term == old {
        *count += 1;
        return new;
    }
    let (is_map, mut positions) = (matches!(store.head(term), Head::Map(_)), 0..);
    store.map_children(term, |store, child| match positions.next() {
        Some(at) if is_map && at % 2 == 0 => child,
        _ => replace(store, child, (old, new), count),
    })
}

struct Shrinker<'a> {
    store: &'a mut Store,
    /// What a subterm may be replaced by: the sample's own subterms, and the smallest of each sort.
    stock: Vec<Term>,
}

impl<'a> Shrinker<'a> {
    fn new(store: &'a mut Store, roots: &[Term]) -> Self {
        let (mut stock, mut next) = (roots.to_vec(), 0);
        while let Some(&term) = stock.get(next) {
            // The inside of a `rec` is no term by itself.
            let children = if store.head(term) == Head::Rec { &[] } else { store.children(term) };
            stock
                .extend(children.iter().filter(|child| !stock.contains(child)).collect::<Vec<_>>());
            next += 1;
        }
        let signature = store.signature.clone();
        let productions = signature.info(crate::term::Class::ANY).productions.iter();
        let constants = productions.filter(|&&id| signature.production(id).slots.is_empty());
        stock.extend(constants.map(|&id| store.leaf(Head::Node(id))));
        stock.push(store.leaf(Head::Symbol { index: u32::from(u16::MAX), natural: true }));
        Shrinker { store, stock }
    }

    /// The terms, with a part that recurs made smaller everywhere, as a type may have to stay the same in
    /// several places. Not all of them are in the grammar.
    fn uniform_variants(&mut self, roots: &[Term]) -> Vec<Terms> {
        let (store, mut variants) = (&mut *self.store, Vec::new());
        for &old in &self.stock {
            let Head::Node(own) = store.head(old) else { continue };
            let is_simpler = |new: &Term| match store.head(*new) {
                Head::Node(id) if store.signature.share_a_sort(own, id) => {
                    store.children(old).contains(new)
                        || store.arity(*new) == 0 && store.arity(old) > 0
                }
                _ => false,
            };
            for new in self.stock.iter().copied().filter(is_simpler).unique().collect::<Terms>() {
                let mut count = 0;
                let changed =
                    roots.iter().map(|&it| replace(store, it, (old, new), &mut count)).collect();
                variants.extend((count > 1).then_some(changed));
            }
        }
        variants
    }

    /// The terms, with one of them changed in one place.
    fn variants_of_children(&mut self, children: &[Term], slots: &[SlotInfo]) -> Vec<Terms> {
        let mut variants = Vec::new();
        for (at, (&child, &slot)) in
            children.iter().zip(slots).enumerate().filter(|(_, (_, slot))| !slot.label)
        {
            for smaller in with_stack(|| self.variants(child, slot)) {
                let mut changed = Terms::from_slice(children);
                changed[at] = smaller;
                variants.push(changed);
            }
        }
        variants
    }

    fn variants(&mut self, term: Term, slot: SlotInfo) -> Vec<Term> {
        let signature = self.store.signature.clone();
        let (head, children) = (self.store.head(term), self.store.copy_children(term));
        let plain = |sort: SortId| SlotInfo { sort, list: false, label: false };
        // A change deep inside could take a term out of a `within` sort.
        if signature.sort(slot.sort).refined && !slot.list {
            return Vec::new();
        }
        let (slots, stride): (Vec<SlotInfo>, _) = match head {
            Head::Node(id) => {
                let slots = signature.production(id).slots.iter().enumerate();
                let fixed = |(at, &slot): (usize, &SlotInfo)| SlotInfo {
                    label: slot.label || self.store.is_binder_slot(term, at),
                    ..slot
                };
                (slots.map(fixed).collect(), None)
            }
            Head::List => (vec![plain(slot.sort); children.len()], Some(1)),
            Head::Set => (Vec::new(), Some(1)),
            Head::Map(sort) => {
                let (_, key, value) = signature.of_sort(sort).maps[0];
                (
                    [SlotInfo { label: true, ..plain(key) }, plain(value)]
                        .repeat(children.len() / 2),
                    Some(2),
                )
            }
            _ => (Vec::new(), None),
        };
        let mut changed = self.variants_of_children(&children, &slots);
        if let Some(stride) = stride {
            let without = |at: usize| [&children[..at], &children[at + stride..]].concat().into();
            changed.extend((0..children.len()).step_by(stride).map(without));
        }
        let mut variants: Vec<Term> =
            changed.iter().map(|children| self.store.make(head, children)).collect();
        let store = &self.store;
        let fits = |other: &&Term| {
            store.tag(**other) != Tag::LIST
                && store.weight(**other) < store.weight(term)
                && store.admits(signature.slot_class(slot), **other)
        };
        variants.extend(self.stock.iter().filter(fits));
        variants
    }
}
