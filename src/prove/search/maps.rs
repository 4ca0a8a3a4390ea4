//! Goals about maps. What holds of all keys is proved of an arbitrary one, in a case of its own.

use super::{Next, Search, Task};
use crate::prove::case::Origin;
use crate::prove::case::split::Split;
use crate::prove::term::{Atom, Block, Head, Predicate, Relation, SlotId, Term, Variable, update};

impl<'a, 't> Search<'a, 't> {
    pub(super) fn look_up(
        &mut self,
        task: &Task,
        [map, key, value]: [&Term; 3],
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let has =
            |map: &Term, value: &Term| Relation::Has.of([map.clone(), key.clone(), value.clone()]);
        let is_key_known = !self.has_unknowns(key);
        if self.is_unknown(map) {
            return self.attempt(|search| {
                let Some(class) = search.context.class_of(map) else { return false };
                let larger = update(search.context.any_of(class), key.clone(), value.clone(), None);
                let sort = search
                    .context
                    .map_sort(map)
                    .map(|it| search.context.theory.grammar.value_sort(it));
                let test = sort.map(|it| Relation::Holds(Predicate::Sort(it)).of([value.clone()]));
                search.has_room_for(&larger)
                    && search.reduce(task, &[(map, &larger)], Vec::from_iter(test), next)
            });
        }
        if let Some(entry) = map.entry() {
            if let Some(own) = self.context.value_of(entry, key) {
                return self.reduce(task, &[(value, &own)], Vec::new(), next);
            }
            if self.context.differ(entry.key, key) {
                return self.reduce(task, &[], vec![has(entry.base, value)], next);
            }
            if is_key_known
                && !self.has_unknowns(entry.key)
                && entry.length.is_none_or(|it| !self.has_unknowns(it))
            {
                let latest = update(
                    Head::Empty(None).of([]),
                    entry.key.clone(),
                    entry.key.clone(),
                    entry.length.cloned(),
                );
                self.wish(Split::Entry([latest, key.clone()]));
            } else if entry.length.is_none() {
                let elsewhere = vec![
                    has(entry.base, value),
                    Relation::Differ.of([key.clone(), entry.key.clone()]),
                ];
                return self.reduce(
                    task,
                    &[(key, entry.key), (value, entry.value)],
                    Vec::new(),
                    next,
                ) || self.reduce(task, &[], elsewhere, next);
            }
        }
        if let Some([base, substitution]) = map.children_of(&Head::Substitute)
            && let Some([keys, values]) = self.context.entry_classes(base)
        {
            let signature = &self.context.theory.grammar.signature;
            let keeps_keys = substitution.entries().all(|it| {
                self.context
                    .class_of(it.key)
                    .is_some_and(|names| !signature.can_mention(keys, names))
            });
            return keeps_keys
                && self.attempt(|search| {
                    let before = search.context.any_of(values);
                    let after = Head::Substitute.of([before.clone(), substitution.clone()]);
                    search.reduce(
                        task,
                        &[],
                        vec![has(base, &before), Relation::Equal.of([after, value.clone()])],
                        next,
                    )
                });
        }
        if let (Term::Var(_), true) = (map, is_key_known) {
            let is_about_it = |it: &[Term]| it[0] == *map && it[1] == *key;
            let entry = self
                .context
                .known(Relation::Has)
                .find(|it| is_about_it(it))
                .map(|it| it[2].clone());
            match entry {
                Some(own) => return self.reduce(task, &[(value, &own)], Vec::new(), next),
                None if self.context.known(Relation::Lacks).any(is_about_it) => return false,
                None => self.wish(Split::Key([map.clone(), key.clone()])),
            }
        }
        self.by_assumption(task, next)
    }

    /// Whether the latest entry is of the map's sorts, but for a value of a `within` sort.
    fn has_room_for(&self, map: &Term) -> bool {
        let (Some(entry), Some([keys, values]), Some(sort)) =
            (map.entry(), self.context.entry_classes(map), self.context.map_sort(map))
        else {
            return false;
        };
        let signature = &self.context.theory.grammar.signature;
        let (_, key, _) = signature.info(signature.class(sort)).maps[0];
        self.context.fits(entry.key, keys)
            && self.context.fits(entry.value, values)
            && !signature.sort(key).refined
    }

    /// `dom(left) = dom(right)` or `left subset right`, with unknowns.
    pub(super) fn guess_map(
        &mut self,
        task: &Task,
        left: &Term,
        right: &Term,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let is_subset = task.atom.relation == Relation::Subset;
        match (self.is_unknown(left), self.is_unknown(right)) {
            (true, false) if !is_subset => self.guess_by_domain(task, left, right, next),
            (false, true) if !is_subset => self.guess_by_domain(task, right, left, next),
            _ => {
                self.reduce(task, &[(left, right)], Vec::new(), next)
                    || self.by_assumption(task, next)
                    || self.guess(task, next)
            }
        }
    }

    fn guess_by_domain(
        &mut self,
        task: &Task,
        unknown: &Term,
        known: &Term,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let same_domain =
            |left: &Term, right: &Term| Relation::SameDomain.of([left.clone(), right.clone()]);
        let partners =
            self.context.known(Relation::SameDomain).filter(|it| it.contains(known)).flatten();
        let empty = matches!(known.head(), Some(Head::Empty(_)))
            .then(|| Head::Empty(self.context.map_sort(unknown)).of([]));
        let partners: Vec<Term> = partners.chain([known]).cloned().chain(empty).collect();
        if itertools::Itertools::unique(partners.iter())
            .any(|it| self.reduce(task, &[(unknown, it)], Vec::new(), next))
        {
            return true;
        }
        let (Some(entry), Some(class), Some([_, values]), Some([_, old_values])) = (
            known.entry(),
            self.context.class_of(unknown),
            self.context.entry_classes(unknown),
            self.context.entry_classes(known),
        ) else {
            return false;
        };
        let replaces = entry.length.is_none()
            && self.attempt(|search| {
                let old = Relation::Has.of([
                    entry.base.clone(),
                    entry.key.clone(),
                    search.context.any_of(old_values),
                ]);
                search.reduce(task, &[], vec![old, same_domain(unknown, entry.base)], next)
            });
        replaces
            || self.attempt(|search| {
                let base = search.context.any_of(class);
                let variable = Variable {
                    class: values,
                    is_family: entry.length.is_some(),
                    name: search.context.theory.grammar.root_of(values).into(),
                };
                let value = search.context.declare(variable);
                let value =
                    if entry.length.is_some() { Head::At.of([value, Term::Here]) } else { value };
                let larger = update(base.clone(), entry.key.clone(), value, entry.length.cloned());
                search.has_room_for(&larger)
                    && search.reduce(
                        task,
                        &[(unknown, &larger)],
                        vec![same_domain(&base, entry.base)],
                        next,
                    )
            })
    }

    /// For an atom without unknowns.
    pub(super) fn map_relation_holds(&mut self, atom: &Atom) -> bool {
        match (&atom.relation, &atom.terms[..]) {
            (Relation::Subset, [part, whole]) => {
                self.is_plainly_subset(part, whole) || self.includes(part, whole, true)
            }
            (Relation::SameDomain, [left, right]) => {
                self.is_plainly_alike(left, right)
                    || self.includes(left, right, false) && self.includes(right, left, false)
            }
            (Relation::Lacks, [map, key]) => {
                let lacks = self.context.is_fresh(key, map)
                    || self.context.map_sort(map).is_some()
                        && self.proves_in_new_case(|case| {
                            case.assume_key(map, key, Origin::default()).map(|()| Vec::new())
                        });
                if !lacks
                    && !self.context.known(Relation::Has).any(|it| it[0] == *map && it[1] == *key)
                {
                    self.wish(Split::Key([map.clone(), key.clone()]));
                }
                lacks
            }
            (Relation::ForKeys(body), [map]) => self.proves_in_new_case(|case| {
                let key = case.declare(body.locals[0].1.clone());
                case.assume_key(map, &key, Origin::default()).map(|()| vec![body.at(&key)])
            }),
            _ => false,
        }
    }

    fn is_plainly_subset(&self, part: &Term, whole: &Term) -> bool {
        let (mut reached, mut at) = (vec![part], 0);
        while let Some(&map) = reached.get(at) {
            at += 1;
            for larger in
                self.context.known(Relation::Subset).filter(|it| it[0] == *map).map(|it| &it[1])
            {
                reached.extend((!reached.contains(&larger)).then_some(larger));
            }
        }
        let have_same_entry =
            |(own, other): (crate::prove::term::Entry, crate::prove::term::Entry)| {
                (own.key, own.value, own.length) == (other.key, other.value, other.length)
                    && self.is_plainly_subset(own.base, other.base)
            };
        reached.contains(&whole)
            || matches!(part.head(), Some(Head::Empty(_)))
            || part.entry().zip(whole.entry()).is_some_and(have_same_entry)
    }

    fn is_plainly_alike(&self, left: &Term, right: &Term) -> bool {
        left == right
            || self
                .context
                .known(Relation::SameDomain)
                .any(|it| it.contains(left) && it.contains(right))
            || left.entry().zip(right.entry()).is_some_and(|(own, other)| {
                (own.key, own.length) == (other.key, other.length)
                    && self.is_plainly_alike(own.base, other.base)
            })
    }

    /// Whether `whole` has each key of `part`, and if asked, with the same value.
    fn includes(&mut self, part: &Term, whole: &Term, with_values: bool) -> bool {
        let (Some([keys, values]), Some([_, others])) =
            (self.context.entry_classes(part), self.context.entry_classes(whole))
        else {
            return false;
        };
        self.proves_in_new_case(|case| {
            let (key, value) = (case.any_of(keys), case.any_of(values));
            case.assume(
                &Relation::Has.of([part.clone(), key.clone(), value.clone()]),
                Origin::default(),
            )?;
            let any = (SlotId(0), Variable { class: others, is_family: false, name: "_".into() });
            let goal = Relation::Has.of([
                whole.clone(),
                key,
                if with_values { value } else { Term::Slot(any.0) },
            ]);
            Ok(vec![Block { locals: vec![any], atoms: vec![goal] }])
        })
    }
}
