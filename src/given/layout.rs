//! Whether the `given` parameter can be made entry by entry, and what its parts are then.

use itertools::{Either, Itertools};
use rustc_hash::FxHashSet;

use super::reads::{ListUse, Reads, list_use};
use crate::analysis::{as_lookup, is_wildcard};
use crate::spec::{
    Line, Pattern, Premise, ProductionId, Rule, Scope, SortId, SortKind, Spec, Visit,
};
use crate::term::{Head, Name, Signature, SlotInfo, Store, Tag, Term, with_stack};

/// The parts of a parameter that can be made entry by entry.
pub struct Layout {
    pub sort: SortId,
    pub key: SortId,
    pub value: SortId,
    /// The list slots of entries in which order and repetition cannot matter.
    pub sets: FxHashSet<(ProductionId, usize)>,
    /// The name sorts that the parameter and the programs have in common.
    pub shared: Vec<SortId>,
    /// Those that it has only in and beside its code.
    pub private: Vec<SortId>,
    /// The names that it may use without introducing them.
    pub constants: Vec<Term>,
}

impl Layout {
    pub fn is_set(&self, production: ProductionId, slot: usize) -> bool {
        self.sets.contains(&(production, slot))
    }

    /// The sorts of the names that a program can leave to its typing to choose.
    pub fn labels(&self, signature: &Signature) -> Vec<SortId> {
        let is_label =
            |id: &SortId| !signature.sort(*id).bindable && !signature.sort(*id).is_variable;
        self.shared.iter().copied().filter(is_label).collect()
    }
}

/// Some premises over one scope, and the rule or lemma that they make up, if any.
type Block<'a> = (&'a Scope, Vec<&'a Line>, Option<&'a Rule>);

/// `None` unless the parameter is a map from names to plain syntax that the rules only look into.
pub fn layout_of(spec: &Spec, store: &mut Store, constants: &[Name]) -> Option<Layout> {
    let (given, signature) = (spec.given.as_ref()?, store.signature.clone());
    let SortKind::Map { key, value } = spec[given.sort].kind else { return None };
    let inside = reachable(&signature, &[key, value], |_, _| true);
    let is_plain = |&id: &SortId| {
        let (sort, class) = (signature.sort(id), signature.class(id));
        let info = signature.info(class);
        let is_narrow = |&id: &ProductionId| {
            spec[id].form.slots.len() <= Reads::MOST_SLOTS
                && spec[id].bindings.iter().all(|it| it.names.is_none())
        };
        !sort.refined
            && !sort.cyclic
            && !signature.admits(class, Tag::NATURAL)
            && !info.has_collections()
            && info.productions.iter().all(is_narrow)
    };
    let has_names_for_keys = signature.of_sort(key).productions.is_empty();
    if !has_names_for_keys || signature.has_equations || !inside.iter().all(is_plain) {
        return None;
    }
    let mut sets: FxHashSet<(ProductionId, usize)> = FxHashSet::default();
    for &id in &signature.of_sort(value).productions {
        let production = signature.production(id);
        let lists = production.slots.iter().enumerate().filter(|(_, slot)| slot.list);
        sets.extend(lists.filter(|_| production.bindings.is_empty()).map(|(at, _)| (id, at)));
    }
    for block in blocks(spec) {
        keep_sets((spec, &signature), &block, &mut sets)?;
    }
    let names = spec.sort_ids();
    let names = names.filter(|&id| matches!(spec[id].kind, SortKind::Name { .. }));
    let is_inside =
        |&id: &SortId| signature.can_mention(signature.class(given.sort), signature.class(id));
    let (shared, private) = names
        .filter(is_inside)
        .partition::<Vec<_>, _>(|&id| is_shared(&signature, [key, value], id));
    // A program leaves its shared names open, and a set must know its elements.
    let holds_shared = |id: SortId| {
        matches!(spec[id].kind, SortKind::Set { .. })
            && shared
                .iter()
                .any(|&it| signature.can_mention(signature.class(id), signature.class(it)))
    };
    if spec.sort_ids().any(holds_shared) {
        return None;
    }
    Some(Layout {
        sort: given.sort,
        key,
        value,
        sets,
        shared,
        private,
        constants: constants.iter().map(|&name| store.name(name)).collect(),
    })
}

fn blocks(spec: &Spec) -> impl Iterator<Item = Block<'_>> {
    let rules = spec
        .rules
        .iter()
        .chain(&spec.lemmas)
        .map(|rule| (&rule.scope, rule.lines().collect(), Some(rule)));
    let predicate = (spec.soundness.iter()).map(|it| (&it.scope, it.lines().collect(), None));
    let requirements =
        spec.given.iter().map(|it| (&it.scope, it.requirements.iter().collect(), None));
    rules.chain(predicate).chain(requirements)
}

/// Takes out of `sets` the lists that the block reads in order. `None` if it uses the parameter whole.
fn keep_sets(
    (spec, signature): (&Spec, &Signature),
    (scope, lines, rule): &Block,
    sets: &mut FxHashSet<(ProductionId, usize)>,
) -> Option<()> {
    let is_given = |it: &Pattern| matches!(it, Pattern::Meta(id) if scope[*id].is_given());
    for line in lines {
        let (mut uses, mut lookups) = (0, 0);
        line.premise.visit(&mut |pattern| {
            uses += usize::from(is_given(pattern));
            lookups += usize::from(matches!(pattern, Pattern::Lookup(map, _) if is_given(map)));
        });
        let domains = line.premise.nested().filter(|premise| {
            matches!(premise, Premise::InDomain { map, .. } | Premise::NotInDomain { map, .. }
                | Premise::ForDomain { map, .. } if is_given(map))
        });
        (uses == lookups + domains.count()).then_some(())?;
        let premise = line.premise.innermost();
        if let Some((map, _, Pattern::Node(id, slots))) = as_lookup(premise)
            && is_given(map)
        {
            lookups -= 1;
            for (at, slot) in slots.iter().enumerate().filter(|(_, slot)| !is_wildcard(slot)) {
                let list = (slot, spec[*id].form.slots[at].sort);
                let used = rule.map(|rule| list_use((spec, signature), rule, premise, list));
                if let None | Some(ListUse::Whole) = used {
                    sets.remove(&(*id, at));
                }
            }
        }
        if lookups > 0 {
            sets.clear();
        }
    }
    Some(())
}

/// The sorts inside terms of the `roots`, through the slots that `enters` accepts.
fn reachable(
    signature: &Signature,
    roots: &[SortId],
    enters: impl Fn(ProductionId, usize) -> bool,
) -> Vec<SortId> {
    let (mut reached, mut next) = (roots.to_vec(), 0);
    while let Some(&sort) = reached.get(next) {
        next += 1;
        for &id in &signature.of_sort(sort).productions {
            for (at, slot) in signature.production(id).slots.iter().enumerate() {
                if enters(id, at) && !reached.contains(&slot.sort) {
                    reached.push(slot.sort);
                }
            }
        }
    }
    reached
}

/// Whether a program could refer to a name of this sort in the parameter.
fn is_shared(signature: &Signature, roots: [SortId; 2], names: SortId) -> bool {
    let is_public = |id: ProductionId, at: usize| {
        let binds = signature.production(id).bindings.iter().any(|it| it.binder == at);
        !binds && !is_private(signature, &signature.production(id).slots, at, names)
    };
    let has_them = |&id: &SortId| signature.admits(signature.class(id), signature.sort_tag(names));
    reachable(signature, &roots, is_public).iter().any(has_them)
}

/// Whether names of a sort belong to the node alone where they stand in slot `at`: variables in the
/// code that it carries, and in the lists beside that code, such as a method's parameters.
fn is_private(signature: &Signature, slots: &[SlotInfo], at: usize, names: SortId) -> bool {
    let is_code = |slot: &SlotInfo| {
        let admits = signature.admits(signature.class(slot.sort), signature.sort_tag(names));
        signature.sort(names).is_variable && !slot.list && !slot.label && admits
    };
    slots.iter().any(is_code) && (slots[at].list || is_code(&slots[at]))
}

/// The names in a value: the public ones, and those that occur only in the code that it carries and
/// in the lists beside that code, as a method's parameters do.
pub fn public_and_private_names(store: &Store, value: Term) -> (Vec<Name>, Vec<Name>) {
    let mut free = Vec::new();
    store.free_names(value, &mut free);
    let names = free.into_iter().filter_map(|term| Some((term, store.as_name(term)?)));
    let (public, mut private): (Vec<Name>, Vec<Name>) =
        names.partition_map(|(term, name)| match is_public(store, term, value) {
            true => Either::Left(name),
            false => Either::Right(name),
        });
    // A binder that keeps its spelling can meet a name of the program.
    if store.signature.literal_names && value.is_node() {
        let mut tokens = Vec::new();
        store.tokens(value, &mut tokens);
        for token in tokens {
            if let Head::Name(name) = token.head
                && !public.contains(&name)
                && !private.contains(&name)
            {
                private.push(name);
            }
        }
    }
    (public, private)
}

fn is_public(store: &Store, name: Term, term: Term) -> bool {
    if term == name || !store.occurs_free(name, term) {
        return term == name;
    }
    let signature = &store.signature;
    let slots = match store.head(term) {
        Head::Node(id) => &signature.production(id).slots[..],
        _ => &[],
    };
    store.children(term).iter().enumerate().any(|(at, &child)| {
        let is_private =
            store.as_name(name).is_some_and(|it| is_private(signature, slots, at, it.sort()));
        !is_private && with_stack(|| is_public(store, name, child))
    })
}
