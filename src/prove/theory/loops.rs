//! Two ways to say the `for`s of a clause with fewer families. Each gives an equivalent clause.

use std::sync::Arc;

use itertools::Itertools;

use super::clause::Clause;
use super::grammar::Grammar;
use crate::prove::term::{Atom, Block, Head, Relation, SlotId, Term, Variable};
use crate::spec::{Item, Pattern, SortId, SortKind, Visit};

fn is_loop_over(atom: &Atom, length: &Term) -> bool {
    matches!(atom.relation, Relation::ForRange(_)) && atom.terms[0] == *length
}

fn mentions(atoms: &[Atom], slot: SlotId) -> bool {
    atoms.iter().any(|atom| atom.any(&mut |it| *it == Term::Slot(slot)))
}

/// The head and what is said of the binders, as atoms.
fn outside(clause: &Clause) -> Vec<Atom> {
    let names = clause.binders.iter().map(|it| it.name.clone());
    let terms = Relation::Equal.of(clause.head.iter().cloned().chain(names).collect_vec());
    clause.binders.iter().flat_map(|it| it.apart.clone()).chain([terms]).collect()
}

/// The bodies of some loops over one range as one, with the counter of the first. The member of
/// each of the families is a local, under the family's own slot.
fn merged(loops: &[Atom], families: &[(SlotId, Variable)]) -> Option<Block> {
    let counter = loops.first()?.block()?.locals[0].clone();
    let mut body = Block { locals: vec![counter.clone()], atoms: Vec::new() };
    for own in loops.iter().filter_map(Atom::block).map(|it| it.at(&Term::Slot(counter.0))) {
        body.locals.extend(own.locals);
        body.atoms.extend(own.atoms);
    }
    for (slot, variable) in families {
        let member = Head::At.of([Term::Slot(*slot), Term::Slot(counter.0)]);
        let mut single = |term: &Term| term.replace(&member, &Term::Slot(*slot));
        body.atoms = body.atoms.iter().map(|atom| atom.map_terms(&mut single)).collect();
        body.locals.push((*slot, Variable { is_family: false, ..variable.clone() }));
        let mut is_other =
            |it: &Term| it.children_of(&Head::At).is_some_and(|it| it[0] == Term::Slot(*slot));
        (!body.atoms.iter().any(|atom| atom.any(&mut is_other))).then_some(())?;
    }
    Some(body)
}

/// A family that only loops mention, as the `T'_i` of `v_i : T'_i` and `T'_i <: T_i`, can be chosen
/// one position at a time.
pub fn with_members_chosen_inside(clause: &Clause) -> Option<Block> {
    let mut body = clause.body.clone();
    for length in clause.body.locals.iter().map(|it| Term::Slot(it.0)) {
        let (loops, mut others): (Vec<Atom>, Vec<Atom>) =
            body.atoms.iter().cloned().partition(|it| is_loop_over(it, &length));
        let (private, locals): (Vec<_>, Vec<_>) =
            body.locals.iter().cloned().partition(|(slot, it)| {
                it.is_family
                    && mentions(&loops, *slot)
                    && !mentions(&others, *slot)
                    && !mentions(&outside(clause), *slot)
            });
        let (loops, kept): (Vec<Atom>, Vec<Atom>) = loops
            .into_iter()
            .partition(|atom| private.iter().any(|it| mentions(std::slice::from_ref(atom), it.0)));
        if let Some(inner) = merged(&loops, &private) {
            others.extend(kept);
            others.push(Relation::ForRange(Arc::new(inner)).of([length]));
            body = Block { locals, atoms: others };
        }
    }
    (body != clause.body).then_some(body)
}

/// Where `{x_1: v_1, ..., x_n: v_n}` and `{x_1: T_1, ..., x_n: T_n}` are all that a rule makes of
/// its positions, they are any two maps with one domain, and its loops run over their keys.
pub fn read_ranges_as_maps(grammar: &Grammar, clause: &mut Clause) {
    let mut maps = Vec::new();
    for atom in clause.body.atoms.iter().chain(&outside(clause)) {
        atom.any(&mut |term| {
            maps.extend(ranged_map(term).map(|_| term.clone()));
            false
        });
    }
    let maps = maps.into_iter().unique().collect_vec();
    if let Some(read) = as_maps(grammar, clause, &maps) {
        *clause = read;
    }
}

/// The sort, and the families of the keys and the values.
fn ranged_map(term: &Term) -> Option<(SortId, [SlotId; 2])> {
    let [base, key, value, Term::Slot(_)] = term.children_of(&Head::UpdateEach)? else {
        return None;
    };
    let family = |member: &Term| match member.children_of(&Head::At)? {
        [Term::Slot(slot), Term::Here] => Some(*slot),
        _ => None,
    };
    let Head::Empty(Some(sort)) = base.head()? else { return None };
    Some((*sort, [family(key)?, family(value)?]))
}

/// Whether an evaluation rule takes such maps apart by position. Their typing must then do so too.
fn is_evaluated_by_position(grammar: &Grammar, sort: SortId) -> bool {
    let (spec, mut found) = (grammar.spec, false);
    let heads = spec.rules.iter().filter_map(|rule| rule.head());
    for (_, arguments) in heads.filter(|it| Some(it.0) == spec.evaluation()) {
        arguments.visit(&mut |pattern| {
            found |= matches!(pattern, Pattern::Map(own, items) if *own == sort
                && items.iter().any(|it| matches!(it, Item::Range { .. })));
        });
    }
    found
}

fn as_maps(grammar: &Grammar, clause: &Clause, maps: &[Term]) -> Option<Clause> {
    let [_, keys, _, length @ Term::Slot(count)] = maps.first()?.children() else { return None };
    let (_, [key, _]) = ranged_map(&maps[0])?;
    let key_class = clause.body.locals.iter().find(|it| it.0 == key)?.1.class;
    let distinct = Relation::Distinct.of([Head::Each.of([length.clone(), keys.clone()])]);
    let mut read = clause.clone();
    read.body.atoms.retain(|it| *it != distinct);
    let counter = SlotId(clause.body.last_slot() + 1);
    let (mut entries, mut wholes) = (Vec::new(), Vec::new());
    for (map, slot) in maps.iter().zip((counter.0 + 1..).map(SlotId)) {
        let (sort, [own, value]) = ranged_map(map)?;
        let SortKind::Map { key: key_sort, .. } = grammar.spec[sort].kind else { return None };
        let is_any = own == key
            && map.children()[3] == *length
            && grammar.signature.class(key_sort) == key_class
            && !grammar.signature.sort(key_sort).refined;
        (is_any && !is_evaluated_by_position(grammar, sort)).then_some(())?;
        let (class, name) = (grammar.signature.class(sort), grammar.spec[sort].name().into());
        read.body.locals.push((slot, Variable { class, is_family: false, name }));
        let mut whole = |term: &Term| term.replace(map, &Term::Slot(slot));
        read.head = read.head.iter().map(&mut whole).collect();
        read.body.atoms = read.body.atoms.iter().map(|it| it.map_terms(&mut whole)).collect();
        let [key, value] =
            [key, value].map(|it| Head::At.of([Term::Slot(it), Term::Slot(counter)]));
        entries.push(Relation::Has.of([Term::Slot(slot), key, value]));
        wholes.push(Term::Slot(slot));
    }
    let position = clause.body.locals.iter().find(|it| it.0 == *count)?.1.clone();
    let entries = Block { locals: vec![(counter, position)], atoms: entries };
    let (mut loops, mut others): (Vec<Atom>, Vec<Atom>) =
        read.body.atoms.drain(..).partition(|it| is_loop_over(it, length));
    loops.insert(0, Relation::ForRange(Arc::new(entries)).of([length.clone()]));
    let (families, locals): (Vec<_>, Vec<_>) =
        read.body.locals.drain(..).partition(|(slot, it)| it.is_family && mentions(&loops, *slot));
    let mut body = merged(&loops, &families)?;
    let around = [others.clone(), outside(&read)].concat();
    let is_positional = families.iter().any(|it| mentions(&around, it.0))
        || mentions(&around, *count)
        || [counter, *count].into_iter().any(|it| mentions(&body.atoms, it));
    body.locals.remove(0);
    body.locals.sort_by_key(|it| it.0 != key);
    others.extend(
        wholes[1..].iter().map(|it| Relation::SameDomain.of([wholes[0].clone(), it.clone()])),
    );
    others.push(Relation::ForKeys(Arc::new(body)).of([wholes[0].clone()]));
    read.body = Block { locals, atoms: others };
    (!is_positional).then_some(read)
}
