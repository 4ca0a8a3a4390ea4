//! Trees to premises.

use super::Walk;
use super::draft::Key;
use crate::spec::{Item, MetaId, MetaKind, Pattern, Premise, SortId, SortKind, Visit};
use crate::syntax::notation::explain::{ARITHMETIC_HINT, SET_HINT};
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::{Action, Shorthand};
use crate::syntax::problem::{Fallible, Problem, excerpt};

impl Walk<'_, '_> {
    pub(super) fn premise(&mut self, tree: TreeId) -> Fallible<Premise> {
        self.descend(tree, |walk| walk.premise_by_action(tree))
    }

    fn premise_by_action(&mut self, tree: TreeId) -> Fallible<Premise> {
        Ok(match (self.forest[tree].action, self.children(tree)) {
            (Action::Judgment(id), _) => {
                Premise::Judgment(id, self.arguments(tree, &self.notation().spec[id].form.slots)?)
            }
            (Action::Equal, _) => {
                self.sides(tree).map(|(left, right)| Premise::Equal(left, right))?
            }
            (Action::NotEqual, _) => {
                let (left, right) = self.sides(tree)?;
                if [&left, &right].iter().any(|side| side.has_call() && side.has_wildcard()) {
                    let problem =
                        self.text(tree).problem("`_` and a call cannot stand on one side of `!=`");
                    return Err(problem.hint("write `not ... = ...`"));
                }
                Premise::NotEqual(left, right)
            }
            (Action::Distinct, &[list]) => self.distinct(tree, list)?,
            (Action::Is, _) => self.sort_test(tree).map(|(term, sort)| Premise::Is(term, sort))?,
            (Action::IsNot, _) => {
                self.sort_test(tree).map(|(term, sort)| Premise::IsNot(term, sort))?
            }
            (Action::InDomain, _) => {
                self.key_and_map(tree).map(|(key, map)| Premise::InDomain { key, map })?
            }
            (Action::NotInDomain, _) => {
                self.key_and_map(tree).map(|(key, map)| Premise::NotInDomain { key, map })?
            }
            (Action::SameDomain, _) => {
                self.domains(tree).map(|(left, right, _)| Premise::SameDomain(left, right))?
            }
            (Action::DomainSubset, _) => {
                let (map, larger, keys) = self.domains(tree)?;
                let (span, name) = (self.text(tree).span(), self.notation().spec[keys].name());
                let key = self.reader.draft.intern(
                    Key::Place(span, keys.index()),
                    name,
                    MetaKind::Single(keys),
                    span,
                );
                Premise::ForDomain {
                    key,
                    map,
                    body: Box::new(Premise::InDomain { key: Pattern::Meta(key), map: larger }),
                }
            }
            (Action::Subset, &[first, second]) => {
                let (left, right) = self.sides(tree)?;
                if self.notation().lattice.is_set(&left, &self.reader.draft.scope) {
                    return self.inclusion(left, right, [first, second]);
                }
                self.key_sort(&left, first).and(self.key_sort(&right, second))?;
                Premise::Subset(left, right)
            }
            (Action::Fresh, &[name]) => self.fresh(name)?,
            (Action::InRange, &[index, from, to]) => Premise::InRange {
                index: self.counter(index)?,
                from: self.arithmetic(from)?,
                to: self.arithmetic(to)?,
            },
            (Action::ForRange, &[counter, from, to, body]) => Premise::ForRange {
                counter: self.counter(counter)?,
                from: self.arithmetic(from)?,
                to: self.arithmetic(to)?,
                body: Box::new(self.premise(body)?),
            },
            (Action::ForDomain, &[key, map, body]) => self.for_domain(key, map, body)?,
            (Action::Not, &[inside]) => Premise::Not(Box::new(self.premise(inside)?)),
            (Action::Where, &[formula]) => Premise::Where(self.formula(formula)?),
            (Action::Shorthand(form), _) => self.shorthand_premise(form, tree)?,
            (action, _) => unreachable!("{action:?} is no premise"),
        })
    }

    pub(super) fn sort_of(&self, pattern: &Pattern) -> Option<SortId> {
        self.notation().lattice.sort_of(pattern, &self.reader.draft.scope)
    }

    fn inclusion(
        &mut self,
        part: Pattern,
        whole: Pattern,
        [first, second]: [TreeId; 2],
    ) -> Fallible<Premise> {
        self.note_spelling(first, second);
        if self.notation().lattice.is_set(&whole, &self.reader.draft.scope) {
            return Ok(Premise::Included(part, whole));
        }
        let text = self.text(second);
        Err(text
            .problem(format!("wrong sort: `{}` is not a set", excerpt(text.text)))
            .hint(SET_HINT))
    }

    /// Two terms whose sorts overlap.
    fn sides(&mut self, tree: TreeId) -> Fallible<(Pattern, Pattern)> {
        let (left, right) = self.pair(tree, None)?;
        self.check_comparable(tree, &left, &right)?;
        Ok((left, right))
    }

    /// The two children. Without a `sort`, `_`, `?` and `∅` take that of the other.
    pub(super) fn pair(
        &mut self,
        tree: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<(Pattern, Pattern)> {
        let (left, right) = (self.children(tree)[0], self.children(tree)[1]);
        let openness = |tree: TreeId| match self.forest[tree].action {
            Action::Hole => 3,
            Action::Shorthand(Shorthand::Empty) => 2,
            Action::Shorthand(Shorthand::Set | Shorthand::Combine(_)) => 1,
            _ => 0,
        };
        let (swapped, is_open) =
            (openness(left) > openness(right), openness(left).max(openness(right)) > 0);
        let (first, second) = if swapped { (right, left) } else { (left, right) };
        let one = self.term(first, sort)?;
        let sort = sort.or_else(|| self.sort_of(&one).filter(|_| is_open));
        let other = match self.notation().lattice.is_set(&one, &self.reader.draft.scope) {
            true => self.set_or_term(second, sort)?,
            false => self.term(second, sort)?,
        };
        Ok(if swapped { (other, one) } else { (one, other) })
    }

    pub(super) fn check_comparable(
        &self,
        tree: TreeId,
        one: &Pattern,
        other: &Pattern,
    ) -> Fallible<()> {
        let lattice = &self.notation().lattice;
        if lattice.comparable(one, other, &self.reader.draft.scope) {
            return Ok(());
        }
        let (scope, spec) = (&self.reader.draft.scope, self.notation().spec);
        if [one, other].iter().any(|side| lattice.is_set(side, scope)) {
            let [one, other] =
                [one, other].map(|side| match (lattice.is_set(side, scope), self.sort_of(side)) {
                    (true, _) => lattice
                        .elements_of(side, scope)
                        .map_or("a set".to_owned(), |it| format!("a set of `{}`", spec[it].name())),
                    (_, Some(sort)) if lattice.map_of(side, scope).is_some() => {
                        format!("a map of sort `{}`", spec[sort].name())
                    }
                    (_, sort) => {
                        format!("a term of sort `{}`", sort.map_or("?", |it| spec[it].name()))
                    }
                });
            return Err(self
                .text(tree)
                .problem(format!("wrong sort: {one} stands beside {other}"))
                .hint(SET_HINT));
        }
        let sorts = [one, other].map(|side| self.sort_of(side));
        let [one, other] =
            sorts.map(|sort| sort.map_or("?", |sort| self.notation().spec[sort].name()));
        let problem = self.text(tree).problem(format!(
            "wrong sort: these terms, of sorts `{one}` and `{other}`, can never be equal"
        ));
        Err(problem.hint(match sorts.into_iter().flatten().any(|sort| lattice.is_numeral(sort)) {
            true => ARITHMETIC_HINT,
            false => "compare terms of sorts that overlap",
        }))
    }

    fn distinct(&mut self, tree: TreeId, list: TreeId) -> Fallible<Premise> {
        let items = self.items(list, |walk, element| walk.term(element, None))?;
        if let [Item::One(_)] = items[..] {
            let problem = self.text(tree).problem("`distinct` of one term always holds");
            return Err(problem.hint("list the terms, as in `distinct(x_1, ..., x_n)`"));
        }
        for pair in items.windows(2) {
            self.check_comparable(tree, pair[0].element(), pair[1].element())?;
        }
        Ok(Premise::Distinct(Pattern::List(items)))
    }

    fn sort_test(&mut self, tree: TreeId) -> Fallible<(Pattern, SortId)> {
        let (notation, name) = (self.notation(), self.text(self.children(tree)[1]));
        let roots = &notation.vocabulary.roots;
        let Some(&sort) = roots.get(name.text) else {
            let problem = name.problem(format!("unknown sort `{}`", excerpt(name.text)));
            return Err(problem
                .suggest(name.text, roots.keys().copied())
                .or_hint("a sort is named by one of its roots"));
        };
        let term = self.term(self.children(tree)[0], None)?;
        if notation.lattice.may_be(&term, &self.reader.draft.scope, sort) {
            return Ok((term, sort));
        }
        Err(self.never_of_sort(self.children(tree)[0], sort))
    }

    pub(super) fn never_of_sort(&self, tree: TreeId, sort: SortId) -> Problem {
        let (text, sort) = (self.text(tree), self.notation().spec[sort].name());
        let problem =
            text.problem(format!("wrong sort: `{}` is never of sort `{sort}`", excerpt(text.text)));
        problem.hint(format!("write a term whose sort overlaps `{sort}`"))
    }

    fn key_sort(&self, map: &Pattern, tree: TreeId) -> Fallible<SortId> {
        let sorts = self.notation().lattice.map_of(map, &self.reader.draft.scope);
        sorts.map(|(key, _)| key).ok_or_else(|| {
            let text = self.text(tree);
            text.problem(format!("wrong sort: `{}` is not a map", excerpt(text.text))).hint(
                match self.notation().lattice.is_set(map, &self.reader.draft.scope) {
                    true => "it is a set, which has no keys and values; use it by itself",
                    false => "a sort of maps is declared as `map G : x -> T`",
                },
            )
        })
    }

    pub(super) fn map_and_key_sort(&mut self, tree: TreeId) -> Fallible<(Pattern, SortId)> {
        let map = self.term(tree, None)?;
        let keys = self.key_sort(&map, tree)?;
        Ok((map, keys))
    }

    fn key_and_map(&mut self, tree: TreeId) -> Fallible<(Pattern, Pattern)> {
        let sides = self.children(tree);
        let (map, keys) = self.map_and_key_sort(sides[1])?;
        let key = self.term(sides[0], Some(keys))?;
        match self.notation().lattice.may_be(&key, &self.reader.draft.scope, keys) {
            true => Ok((key, map)),
            false => Err(self.never_of_sort(sides[0], keys)),
        }
    }

    /// Two maps, and the key sort of the first.
    fn domains(&mut self, tree: TreeId) -> Fallible<(Pattern, Pattern, SortId)> {
        let sides = self.children(tree);
        let ((left, keys), (right, others)) =
            (self.map_and_key_sort(sides[0])?, self.map_and_key_sort(sides[1])?);
        self.check_comparable(tree, &Pattern::Wildcard(keys), &Pattern::Wildcard(others))?;
        Ok((left, right, keys))
    }

    fn fresh(&mut self, tree: TreeId) -> Fallible<Premise> {
        let name = self.term(tree, None)?;
        let is_name = self
            .sort_of(&name)
            .is_some_and(|sort| matches!(self.notation().spec[sort].kind, SortKind::Name { .. }));
        if is_name && matches!(name, Pattern::Meta(_) | Pattern::Element(..)) {
            return Ok(Premise::Fresh(name));
        }
        Err(self
            .text(tree)
            .problem("only a metavariable of a `name` sort can be fresh")
            .hint("for other keys, write `not in dom(...)`"))
    }

    pub(super) fn binder(&self, pattern: &Pattern, tree: TreeId) -> Fallible<MetaId> {
        self.reader
            .draft
            .single(pattern)
            .ok_or_else(|| self.text(tree).problem("expected a metavariable before `in`"))
    }

    pub(super) fn counter(&mut self, tree: TreeId) -> Fallible<MetaId> {
        let variable = self.variable(self.text(tree))?;
        self.binder(&variable, tree)
    }

    fn for_domain(&mut self, word: TreeId, map: TreeId, body: TreeId) -> Fallible<Premise> {
        let (notation, (map, keys)) = (self.notation(), self.map_and_key_sort(map)?);
        let own = notation.vocabulary.word(self.text(word).text).and_then(|it| it.sort());
        let is_covered = own.is_some_and(|own| notation.lattice.is_subsort(keys, own));
        let (key, body) = self.binding((word, Some(keys), is_covered), body)?;
        Ok(Premise::ForDomain { key, map, body })
    }
}
