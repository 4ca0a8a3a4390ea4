//! Binders in unification: giving a rule names for those that it opens, and making two meet.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Frame;
use super::theories::Theories;
use crate::term::{Class, Flags, Origin, Term, Terms, with_stack};

pub enum Alignment {
    Aligned(Term, Term),
    Impossible,
    /// Both have unknown names, which may have to differ.
    UnknownNames([Term; 2]),
    /// A name would have to be renamed in a part that is unknown.
    UnknownScope([Term; 2]),
}

type BinderNames = Vec<(usize, Terms)>;

/// Whether the pattern's binders can simply be the term's. If those are unknown too, they could
/// differ, which matters unless the pattern leaves the body open.
pub(super) fn can_take_binders(
    host: &impl Theories,
    pattern: Term,
    term: Term,
    frame: Frame,
) -> bool {
    let unbound = |at: usize| {
        let child = Some(host.store().child(pattern, at)).filter(|child| child.is_parameter())?;
        Some(host.follow(frame.variable(child.position()))).filter(|it| it.is_variable())
    };
    let bindings = host.store().scopes(pattern);
    let each_can = bindings.iter().all(|binding| {
        let is_known = host.follow(host.store().child(term, binding.binder)).is_node();
        unbound(binding.binder).is_some()
            && (is_known
                || unbound(binding.scope).is_some_and(|body| !host.bindings().cell(body).exposed))
    });
    each_can
        && (bindings.len() < 2
            || bindings.iter().map(|it| it.binder).dedup().map(unbound).all_unique())
}

/// The term with binder names that a rule may take for its own: they differ, and none is free
/// in it or around it.
pub(super) fn open(host: &mut impl Theories, term: Term) -> Term {
    let (frame, arguments) = &host.bindings().surroundings;
    // The goal that set them may have been undone since.
    let is_live =
        |term: &Term| !term.is_variable() || (term.cell() as usize) < host.bindings().cells.len();
    let around = || {
        let terms = frame.variables().chain(arguments.iter().copied()).chain([term]);
        terms.filter(is_live).map(|it| host.follow(it))
    };
    let around: SmallVec<[Term; 24]> = around().filter(|value| value.is_node()).collect();
    let mut taken = around.iter().fold(0, |bits, &value| bits | host.store().name_bits(value));
    let are_apart = binder_slots(host, term).into_iter().all(|slot| {
        known_binders(host, term, slot).into_iter().all(|name| {
            let bit = host.store().name_bits(host.follow(name));
            taken ^= bit;
            taken & bit == bit
        })
    });
    if are_apart || host.store().signature.literal_names {
        return term;
    }
    match host.ground(term) {
        Ok(term) => host.store_mut().rename_apart(term, |store, name| {
            around.iter().any(|&value| store.occurs_free(name, value))
        }),
        Err(_) => term,
    }
}

fn binder_slots(host: &impl Theories, term: Term) -> SmallVec<[usize; 2]> {
    host.store().scopes(term).iter().map(|binding| binding.binder).dedup().collect()
}

/// What a binder slot holds so far. For a pattern, the names in its known parts.
fn known_binders(host: &mut impl Theories, term: Term, slot: usize) -> Terms {
    let mut content = host.follow(host.store().child(term, slot));
    if host.store().is_pattern_slot(term, slot) {
        let (store, bindings) = host.parts();
        content = bindings.extract(store, content, None).unwrap_or(content);
    }
    host.store().binders_in(host.store().scopes(term), slot, content)
}

/// An unknown on which the names that a node binds depend.
pub fn unknown_binder(host: &impl Theories, term: Term) -> Option<Term> {
    let (store, signature) = (host.store(), &host.store().signature);
    store.scopes(term).iter().find_map(|binding| {
        let unknowns = host.bindings().variables_in(store, &[store.child(term, binding.binder)]);
        let matters = |&it: &Term| {
            binding
                .names
                .is_none_or(|sort| signature.can_mention(host.class_of(it), signature.class(sort)))
        };
        unknowns.into_iter().find(matters)
    })
}

/// Renames the binders of one of two nodes of a production, so that their children can meet.
pub fn align_binders(host: &mut impl Theories, left: Term, right: Term) -> Alignment {
    let (left_names, right_names) = match (binder_names(host, left), binder_names(host, right)) {
        (Some(left_names), Some(right_names)) => (left_names, right_names),
        (Some(_), None) => return align_with_unknown(host, left, right),
        (None, Some(_)) => return align_with_unknown(host, right, left),
        (None, None) if is_open_beside(host, left, right) || is_open_beside(host, right, left) => {
            return Alignment::Aligned(left, right);
        }
        (None, None) if has_named_pattern(host, left) && has_named_pattern(host, right) => {
            return Alignment::UnknownNames(
                [left, right].map(|it| unknown_binder(host, it).unwrap_or(Term::NONE)),
            );
        }
        (None, None) => {
            let pairs = host.store().scopes(left).iter().map(|binding| {
                [left, right].map(|side| host.follow(host.store().child(side, binding.binder)))
            });
            let differ = |[left, right]: &[Term; 2]| {
                left != right && left.is_variable() && right.is_variable()
            };
            return { pairs }
                .find(differ)
                .map_or(Alignment::Aligned(left, right), Alignment::UnknownNames);
        }
    };
    if left_names == right_names {
        return Alignment::Aligned(left, right);
    }
    match (host.ground(left), host.ground(right)) {
        (_, Ok(right)) => align_to(host, right, &left_names, left),
        (Ok(left), _) => align_to(host, left, &right_names, right),
        (Err(first), Err(second)) => Alignment::UnknownScope([first, second]),
    }
}

fn has_named_pattern(host: &mut impl Theories, node: Term) -> bool {
    let slots = binder_slots(host, node).into_iter();
    { slots }.any(|slot| {
        host.store().is_pattern_slot(node, slot) && !known_binders(host, node, slot).is_empty()
    })
}

/// What `asked` has where the pattern `own` first has the name, if that is a name or may become one.
fn counterpart(host: &impl Theories, name: Term, own: Term, asked: Term) -> Option<Term> {
    let (store, own, asked) = (host.store(), host.follow(own), host.follow(asked));
    if own == name {
        return (asked.is_variable() || store.as_name(asked).is_some()).then_some(asked);
    }
    let is_alike = own.is_node() && store.head_of(own) == store.head_of(asked);
    let mut pairs = is_alike.then(|| store.children(own).iter().zip(store.children(asked)))?;
    pairs.find_map(|(&own, &asked)| with_stack(|| counterpart(host, name, own, asked)))
}

/// Whether the node's scopes are unknowns of its own, so that it can take the other's binders.
fn is_open_beside(host: &impl Theories, node: Term, other: Term) -> bool {
    let shared = host.bindings().variables_in(host.store(), &[other]);
    let slots = host.store().scopes(node).iter().flat_map(|it| [it.binder, it.scope]).unique();
    let mut parts = slots.map(|at| host.follow(host.store().child(node, at)));
    parts.clone().all_unique() && parts.all(|it| it.is_variable() && !shared.contains(&it))
}

/// `other` has some binders that are unknown. It may repeat one, or have others that are known.
fn align_with_unknown(host: &mut impl Theories, known: Term, other: Term) -> Alignment {
    let known = open(host, known);
    let Some(own) = binder_names(host, known) else { return Alignment::Impossible };
    let mut asked = BinderNames::new();
    for (slot, names) in &own {
        let binders = match host.store().is_pattern_slot(known, *slot) {
            false => {
                known_binders(host, other, *slot).into_iter().map(|it| host.follow(it)).collect()
            }
            // A pattern says itself which names are equal, so each unknown one may be any.
            true => {
                let [own, asked] = [known, other].map(|it| host.store().child(it, *slot));
                let wanted = |&name: &Term| {
                    let known = counterpart(host, name, own, asked).filter(|it| it.is_node());
                    known.unwrap_or_else(|| host.bindings_mut().variable(Class::ANY))
                };
                names.iter().map(wanted).collect()
            }
        };
        asked.push((*slot, binders));
    }
    let fixed: Terms = asked.iter().flat_map(|it| it.1.clone()).filter(|it| it.is_node()).collect();
    let (mut wanted, mut chosen) = (own.clone(), Vec::<(Term, Terms)>::new());
    for ((_, names), (_, asked)) in wanted.iter_mut().zip(&asked) {
        let is_whole_list = |it: &Term| {
            it.is_variable() && host.store().signature.info(host.class_of(*it)).element.is_some()
        };
        let width = if asked.iter().any(is_whole_list) { names.len() } else { 1 };
        if names.len() != width * asked.len() {
            return Alignment::Impossible;
        }
        for (names, &asked) in names.chunks_mut(width.max(1)).zip(asked) {
            match chosen.iter().find(|it| it.0 == asked) {
                Some((_, earlier)) if earlier.len() != width => return Alignment::Impossible,
                Some((_, earlier)) => names.copy_from_slice(earlier),
                None if asked.is_node() => names[0] = asked,
                None => {
                    for name in names.iter_mut().filter(|name| fixed.contains(name)) {
                        let Some(old) = host.store().as_name(*name) else { continue };
                        *name =
                            host.store_mut().unused_name(old.sort(), Origin::Fresh, |store, it| {
                                let is_used = own.iter().any(|slot| slot.1.contains(&it))
                                    || chosen.iter().any(|earlier| earlier.1.contains(&it));
                                is_used || fixed.contains(&it) || store.occurs_free(it, known)
                            });
                    }
                    chosen.push((asked, Terms::from_slice(names)));
                }
            }
        }
    }
    if wanted == own {
        return Alignment::Aligned(known, other);
    }
    match host.ground(known) {
        Ok(known) => align_to(host, known, &wanted, other),
        Err(unknown) => Alignment::UnknownScope([unknown, Term::NONE]),
    }
}

/// For each binder slot its names, if all are known.
fn binder_names(host: &mut impl Theories, term: Term) -> Option<BinderNames> {
    let slots = binder_slots(host, term);
    let mut names = |slot: usize| {
        if host.store().is_pattern_slot(term, slot) {
            return unknown_binder(host, term)
                .is_none()
                .then(|| (slot, known_binders(host, term, slot)));
        }
        let binders = host.ground(host.store().child(term, slot)).ok()?;
        Some((slot, host.store().binders_in(&[], slot, binders)))
    };
    slots.into_iter().map(&mut names).collect()
}

fn align_to(
    host: &mut impl Theories,
    ground: Term,
    names: &[(usize, Terms)],
    other: Term,
) -> Alignment {
    let own = host.store().binders_by_slot(ground);
    let is_possible = own.iter().map(|it| it.1.len()).eq(names.iter().map(|it| it.1.len()))
        && !host.store().has(ground, Flags::SKOLEM)
        && host.store_mut().can_rebind(ground, names);
    match is_possible {
        true => Alignment::Aligned(host.store_mut().rebind(ground, names), other),
        false => Alignment::Impossible,
    }
}
