//! Trees to sets, and to the operators on sets and maps.

use super::Walk;
use super::draft::Key;
use crate::spec::{Combination, Item, MetaKind, Pattern, SortId, SortKind, Visit};
use crate::syntax::notation::Mode;
use crate::syntax::notation::explain::SET_HINT;
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::{Action, Shorthand};
use crate::syntax::problem::{Fallible, excerpt};

impl Walk<'_, '_> {
    /// `∅`: a map if the sort has one and no sets.
    pub(super) fn empty(&self, sort: Option<SortId>) -> Pattern {
        let (spec, lattice) = (self.notation().spec, &self.notation().lattice);
        let sorts = sort
            .filter(|&it| lattice.element_sort(it).is_none())
            .into_iter()
            .flat_map(|it| lattice.widened(it));
        let mut maps = sorts.filter(|&it| matches!(spec[it].kind, SortKind::Map { .. }));
        maps.next().map_or(Pattern::Set(Vec::new()), |map| Pattern::Map(map, Vec::new()))
    }

    pub(super) fn set_literal(
        &mut self,
        tree: TreeId,
        list: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<Pattern> {
        if self.reader.mode == Mode::Shape {
            let problem =
                self.text(tree).problem("the only set that can be written here is the empty one");
            return Err(problem.hint("write a metavariable of a `set` sort"));
        }
        let element = sort.and_then(|it| self.notation().lattice.element_sort(it));
        let items = self.items(list, |walk, item| walk.term(item, element))?;
        for pair in items.windows(2).filter(|_| element.is_none()) {
            self.check_comparable(tree, pair[0].element(), pair[1].element())?;
        }
        Ok(Pattern::Set(items))
    }

    pub(super) fn collection(
        &mut self,
        form: Shorthand,
        tree: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<Pattern> {
        Ok(match (form, self.children(tree)) {
            (Shorthand::Domain, &[map]) => Pattern::Domain(Box::new(self.map_and_key_sort(map)?.0)),
            (Shorthand::FreeNames(id), &[list]) => {
                Pattern::FreeNames(id, Box::new(self.term_or_list(list, None)?))
            }
            (Shorthand::Extend(map), &[base, entries]) => {
                self.style.extended.extend((!self.style.extended.contains(&map)).then_some(map));
                Pattern::Update(Box::new(self.term_in(base, map)?), self.entries(entries, map)?)
            }
            (Shorthand::Combine(combination), &[left, right]) => {
                self.note_spelling(left, right);
                let (left, right) = match combination {
                    Combination::Difference => self.difference(tree, left, right, sort)?,
                    _ => self.operands(tree, sort)?,
                };
                Pattern::Combine(combination, Box::new(left), Box::new(right))
            }
            _ => unreachable!("{form:?} is no term"),
        })
    }

    /// Notes whether the sign between two trees is in ASCII.
    pub(super) fn note_spelling(&mut self, left: TreeId, right: TreeId) {
        let between =
            self.line.text.get(self.forest[left].end as usize..self.forest[right].start as usize);
        self.style.ascii |= between.is_some_and(|it| it.is_ascii() && it.trim() != ",");
    }

    /// One term, or a `List` if there are several or a range.
    pub(super) fn term_or_list(&mut self, list: TreeId, sort: Option<SortId>) -> Fallible<Pattern> {
        let mut items = self.items(list, |walk, item| walk.term(item, sort))?;
        Ok(match (items.pop(), items.is_empty()) {
            (Some(Item::One(only)), true) => only,
            (last, _) => Pattern::List(items.into_iter().chain(last).collect()),
        })
    }

    /// Two sets or two maps. One that has no sort by itself takes that of the slot, or of the other.
    fn operands(&mut self, tree: TreeId, sort: Option<SortId>) -> Fallible<(Pattern, Pattern)> {
        let (left, right) = self.pair(tree, sort)?;
        let (lattice, scope) = (&self.notation().lattice, &self.reader.draft.scope);
        let is_union =
            self.forest[tree].action == Action::Shorthand(Shorthand::Combine(Combination::Union));
        // The elements of a union need only have some sort in common, as `x` and `a` may.
        let holds_both =
            |it| lattice.has_only(&left, scope, it) && lattice.has_only(&right, scope, it);
        if !is_union || !lattice.sorts().any(holds_both) {
            self.check_comparable(tree, &left, &right)?;
        }
        Ok((left, right))
    }

    /// What is taken away is a set, or else one element.
    fn difference(
        &mut self,
        tree: TreeId,
        left: TreeId,
        right: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<(Pattern, Pattern)> {
        let (lattice, whole) = (&self.notation().lattice, self.set_or_term(left, sort)?);
        let scope = &self.reader.draft.scope;
        let keys = lattice
            .map_of(&whole, scope)
            .map(|it| it.0)
            .or_else(|| lattice.elements_of(&whole, scope));
        let part = match self.forest[right].action {
            Action::Hole if lattice.is_set(&whole, scope) => {
                self.set_or_term(right, sort.or(self.sort_of(&whole)))?
            }
            Action::Shorthand(Shorthand::Set | Shorthand::Empty) => {
                self.term(right, self.set_sort(keys))?
            }
            _ => self.term(right, keys)?,
        };
        let scope = &self.reader.draft.scope;
        let is_one = !lattice.is_set(&part, scope)
            || keys.is_some_and(|it| lattice.fits(&part, scope, it) && !part.has_wildcard());
        if is_one && keys.is_some_and(|it| !lattice.may_be(&part, scope, it)) {
            return Err(self
                .never_of_sort(right, keys.unwrap_or_default())
                .hint(format!("after `∖` stands a set, or one element; {SET_HINT}")));
        }
        let part = if is_one { Pattern::Set(vec![Item::One(part)]) } else { part };
        self.check_elements(tree, keys, &part)?;
        Ok((whole, part))
    }

    /// A declared sort of sets with these elements.
    fn set_sort(&self, elements: Option<SortId>) -> Option<SortId> {
        let spec = self.notation().spec;
        spec.sort_ids().find(
            |&it| matches!(spec[it].kind, SortKind::Set { element } if Some(element) == elements),
        )
    }

    /// Where no sort is known, a `?` beside a set is some set.
    pub(super) fn set_or_term(&mut self, tree: TreeId, sort: Option<SortId>) -> Fallible<Pattern> {
        let text = self.text(tree);
        if sort.is_some() || self.forest[tree].action != Action::Hole || text.text == "_" {
            return self.term(tree, sort);
        }
        let key = Key::Place(text.span(), usize::MAX);
        Ok(Pattern::Meta(self.reader.draft.intern(key, "?", MetaKind::Set, text.span())))
    }

    /// A set or a list, and the sort of its elements.
    pub(super) fn among(
        &mut self,
        list: TreeId,
        element: Option<SortId>,
    ) -> Fallible<(Pattern, Option<SortId>)> {
        let among = match self.forest.items(list)[..] {
            [only] => self.set_or_term(only, self.set_sort(element))?,
            _ => self.term_or_list(list, element)?,
        };
        let (lattice, scope) = (&self.notation().lattice, &self.reader.draft.scope);
        if !matches!(among, Pattern::List(_)) && !lattice.is_set(&among, scope) {
            let text = self.text(list);
            return Err(text
                .problem(format!("wrong sort: `{}` is not a set", excerpt(text.text)))
                .hint(SET_HINT));
        }
        let elements = lattice.elements_of(&among, scope);
        Ok((among, elements))
    }

    fn check_elements(&self, tree: TreeId, sort: Option<SortId>, set: &Pattern) -> Fallible<()> {
        let elements = self.notation().lattice.elements_of(set, &self.reader.draft.scope);
        match sort.zip(elements).map(|(one, other)| [one, other].map(Pattern::Wildcard)) {
            Some([one, other]) => self.check_comparable(tree, &one, &other),
            None => Ok(()),
        }
    }
}
