//! Unification: sorted, over regular trees, and up to renaming of bound names.

use super::align::{Alignment, align_binders, can_take_binders, open};
use super::theories::{Constraint, Theories};
use super::{Bindings, Frame};
use crate::spec::Comparison;
use crate::term::{Class, Flags, Head, SHALLOW, Store, Tag, Term, with_stack, with_stack_if};

/// Below this depth pairs are not remembered: most unifications end sooner than a cycle shows.
const REMEMBER_DEPTH: u32 = 4;

/// On failure some bindings may remain, for the caller to undo.
#[inline(never)]
pub fn unify(host: &mut impl Theories, left: Term, right: Term) -> bool {
    host.bindings_mut().assumed_equal.clear();
    unify_at(host, left, right, 0)
}

/// Unifies a pattern with a term, building only the parts that meet a variable.
#[inline(always)]
pub fn matches(host: &mut impl Theories, pattern: Term, term: Term, frame: Frame) -> bool {
    if pattern.is_parameter() {
        let (variable, term) = (frame.variable(pattern.position()), host.follow(term));
        let cell = *host.bindings().cell(variable);
        // Most are a rule's metavariable at its first occurrence, which nothing else can mention yet.
        let is_new = cell.value == Term::NONE && !cell.exposed;
        let fits = is_new
            && match term.is_node() {
                true => host.store().admits(cell.class, term),
                false => term < variable && host.class_of(term) == cell.class,
            };
        if fits {
            host.bindings_mut().assign(variable, term);
        }
        return fits || unify(host, variable, term);
    }
    matches_node(host, pattern, host.follow(term), frame)
}

fn matches_node(host: &mut impl Theories, pattern: Term, mut term: Term, frame: Frame) -> bool {
    let (store, head) = (host.store(), host.store().head(pattern));
    let plain = matches!(head, Head::Node(_) | Head::List | Head::Tuple)
        && store.has(pattern, Flags::PARAMETER)
        && term.is_node()
        && !store.has(term, Flags::REC | Flags::EQUATIONAL)
        && !store.has(pattern, Flags::EQUATIONAL);
    if plain && (head, store.arity(pattern)) != (store.head(term), store.arity(term)) {
        let is_skolem = matches!(store.head(term), Head::Skolem { .. });
        host.bindings_mut().has_met_skolem |= is_skolem;
        return false;
    }
    if !plain || !can_take_binders(host, pattern, term, frame) {
        let (store, bindings) = host.parts();
        let built = bindings.build(store, pattern, frame);
        return unify(host, built, term);
    }
    if !host.store().scopes(term).is_empty() {
        // The skolem may stand for a term that has the bound name.
        let has_skolem = host.store().has(term, Flags::SKOLEM);
        host.bindings_mut().has_met_skolem |= has_skolem;
        term = open(host, term);
    }
    with_stack_if(host.store().weight(pattern) > SHALLOW, || {
        (0..host.store().arity(pattern)).all(|at| {
            matches(host, host.store().child(pattern, at), host.store().child(term, at), frame)
        })
    })
}

#[inline]
pub fn unify_at(host: &mut impl Theories, left: Term, right: Term, depth: u32) -> bool {
    let (left, right) = (host.follow(left), host.follow(right));
    match (left.is_variable(), right.is_variable()) {
        _ if left == right => true,
        (true, true) => join(host.parts(), left, right),
        (true, false) => bind(host, left, right),
        (false, true) => bind(host, right, left),
        (false, false) => unify_nodes(host, left, right, depth),
    }
}

fn join((store, bindings): (&mut Store, &mut Bindings), left: Term, right: Term) -> bool {
    let both = [left.min(right), left.max(right)];
    let [older, younger] = both.map(|it| bindings.class_of(it));
    let Some(class) = store.signature.meet(older, younger) else { return false };
    let kept = both.into_iter().find(|&it| bindings.class_of(it) == class);
    let kept = kept.unwrap_or_else(|| bindings.variable(class));
    for variable in both.into_iter().filter(|&variable| variable != kept) {
        bindings.cells[kept.cell() as usize].exposed |= bindings.cell(variable).exposed;
        bindings.assign(variable, kept);
    }
    true
}

#[inline]
fn bind(host: &mut impl Theories, variable: Term, node: Term) -> bool {
    let cell = *host.bindings().cell(variable);
    let fits = host.store().admits(cell.class, node) || fits_after_all(host, cell.class, node);
    if !fits && host.store().is_equational(node) {
        return bind_equal_term(host, variable, node);
    }
    if !fits {
        return false;
    } else if cell.exposed && occurs(host, variable, node) {
        // With `Lazy(Lazy(T)) = Lazy(T)`, a term can equal one that it is a part of.
        let may_collapse = host.store().has(node, Flags::EQUATIONAL);
        if may_collapse {
            host.post(Constraint::Modulo, variable, node);
        }
        return may_collapse;
    }
    host.bindings_mut().assign(variable, node);
    true
}

/// Binds the variable to a term of its class that the equations make of the node.
fn bind_equal_term(host: &mut impl Theories, variable: Term, node: Term) -> bool {
    let Ok(forms) = host.forms(node) else {
        host.post(Constraint::Modulo, variable, node);
        return true;
    };
    let class = host.class_of(variable);
    let form = forms.into_iter().find(|&it| host.store().admits(class, it));
    form.inspect(|&form| host.bindings_mut().assign(variable, form)).is_some()
}

/// Whether a node is in a class that its tag does not show it to be in.
pub fn fits_after_all(host: &mut impl Theories, class: Class, node: Term) -> bool {
    if let Head::Skolem { class: own, .. } = host.store().head(node) {
        let signature = &host.store().signature;
        let (fits, may_fit) =
            (signature.includes(class, own), signature.meet(class, own).is_some());
        host.bindings_mut().has_met_skolem |= may_fit && !fits;
        return fits;
    }
    let store = host.store_mut();
    let may_be_natural =
        store.tag(node) == Tag::INTEGER && store.signature.admits(class, Tag::NATURAL);
    let zero = store.small(0);
    may_be_natural && host.compares(Comparison::AtLeast, node, zero)
}

/// Whether binding would close a cycle that passes through no `@cyclic` production.
fn occurs(host: &mut impl Theories, variable: Term, term: Term) -> bool {
    let term = host.follow(term);
    if !term.is_node() || !host.store().has(term, Flags::VARIABLE) {
        return term == variable;
    }
    let (store, mut children) = (host.store(), 0..host.store().arity(term));
    !matches!(store.head(term), Head::Node(id) if store.signature.production(id).cyclic)
        && (!host.spend()
            || with_stack(|| {
                children.any(|at| occurs(host, variable, host.store().child(term, at)))
            }))
}

fn unify_nodes(host: &mut impl Theories, mut left: Term, mut right: Term, depth: u32) -> bool {
    let flags = host.store().flags(left) | host.store().flags(right);
    if flags.any(Flags::SKOLEM) {
        let heads = [left, right].map(|it| host.store().head(it));
        let clash = matches!(heads, [Head::Node(left), Head::Node(right)] if left != right);
        host.bindings_mut().has_met_skolem |= !clash;
    }
    if !flags.any(Flags::LOOSE) {
        return false;
    }
    if host.store().signature.has_cyclic && depth >= REMEMBER_DEPTH {
        if host.bindings().assumed_equal.contains(&(left, right)) {
            return true;
        }
        host.bindings_mut().assumed_equal.push((left, right));
    }
    if flags.any(Flags::REC) {
        (left, right) = (host.store_mut().unfold(left), host.store_mut().unfold(right));
    }
    if flags.any(Flags::EQUATIONAL)
        && (host.store().is_equational(left) || host.store().is_equational(right))
    {
        host.post(Constraint::Modulo, left, right);
        return true;
    }
    unify_roots(host, left, right, depth)
}

/// Unifies two nodes without applying an equation at their roots.
pub fn unify_literally(host: &mut impl Theories, left: Term, right: Term) -> bool {
    host.bindings_mut().assumed_equal.clear();
    unify_roots(host, left, right, 0)
}

fn unify_roots(host: &mut impl Theories, mut left: Term, mut right: Term, depth: u32) -> bool {
    if host.store().is_numeral(left) && host.store().is_numeral(right) {
        return host.compares(Comparison::Equal, left, right);
    }
    let (head, arity) = (host.store().head(left), host.store().arity(left));
    if head == Head::Set {
        return host.store().is_set(right)
            && is_included(host, left, right)
            && is_included(host, right, left);
    }
    if (head, arity) != (host.store().head(right), host.store().arity(right)) {
        return false;
    }
    if let Head::Map(_) = head {
        return unify_maps(host, left, right, depth);
    }
    if !host.store().scopes(left).is_empty() {
        match align_binders(host, left, right) {
            Alignment::Aligned(new_left, new_right) => (left, right) = (new_left, new_right),
            Alignment::Impossible => return false,
            Alignment::UnknownNames(_) => {
                host.post(Constraint::Modulo, left, right);
                return unify_outside_binders(host, left, right);
            }
            Alignment::UnknownScope(_) => {
                host.post(Constraint::Renamed, left, right);
                return unify_outside_binders(host, left, right);
            }
        }
    }
    with_stack_if(depth > SHALLOW, || {
        (0..arity).all(|at| {
            unify_at(host, host.store().child(left, at), host.store().child(right, at), depth + 1)
        })
    })
}

fn unify_maps(host: &mut impl Theories, left: Term, right: Term, depth: u32) -> bool {
    (0..host.store().arity(left)).step_by(2).all(|at| {
        let key = host.store().child(left, at);
        let other = match host.store().child(right, at) == key {
            true => Some(host.store().child(right, at + 1)),
            false => value_at(host, right, key),
        };
        let own = host.store().child(left, at + 1);
        other.is_some_and(|other| with_stack(|| unify_at(host, own, other, depth + 1)))
    })
}

/// The children that no renaming of the binders can change need not wait for one.
fn unify_outside_binders(host: &mut impl Theories, left: Term, right: Term) -> bool {
    (0..host.store().arity(left)).all(|at| {
        host.store().scopes(left).iter().any(|it| it.binder == at || it.scope == at)
            || unify(host, host.store().child(left, at), host.store().child(right, at))
    })
}

/// The value at a ground key.
pub fn value_at(host: &mut impl Theories, map: Term, key: Term) -> Option<Term> {
    let children = host.store().children(map);
    if let Some(entry) = children.chunks(2).find(|entry| entry[0] == key) {
        return Some(entry[1]);
    }
    let entries = host.store().entries(map);
    entries.into_iter().find(|entry| host.same(entry.0, key)).map(|entry| entry.1)
}

/// Whether a set has the ground term.
pub fn has_element(host: &mut impl Theories, set: Term, element: Term) -> bool {
    let elements = host.store().copy_children(set);
    elements.contains(&element)
        || elements.into_iter().any(|own| with_stack(|| host.same(own, element)))
}

pub fn is_included(host: &mut impl Theories, part: Term, whole: Term) -> bool {
    host.store().copy_children(part).into_iter().all(|element| has_element(host, whole, element))
}
