//! Trees to premises.

use super::Walk;
use super::draft::Key;
use crate::spec::{Item, MetaId, MetaKind, Pattern, Premise, SortId, SortKind};
use crate::syntax::notation::Mode;
use crate::syntax::notation::explain::ARITHMETIC_HINT;
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::Action;
use crate::syntax::notation::words::WordKind;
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
                self.sides(tree).map(|(left, right)| Premise::NotEqual(left, right))?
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
            (action, _) => unreachable!("{action:?} is no premise"),
        })
    }

    fn sort_of(&self, pattern: &Pattern) -> Option<SortId> {
        self.notation().lattice.sort_of(pattern, &self.reader.draft.scope)
    }

    /// Two terms whose sorts overlap. `_` and `?` take the sort of the other.
    fn sides(&mut self, tree: TreeId) -> Fallible<(Pattern, Pattern)> {
        let (left, right) = (self.children(tree)[0], self.children(tree)[1]);
        let swapped = self.forest[left].action == Action::Hole;
        let (first, second) = if swapped { (right, left) } else { (left, right) };
        let one = self.term(first, None)?;
        let is_hole = self.forest[second].action == Action::Hole;
        let other = self.term(second, self.sort_of(&one).filter(|_| is_hole))?;
        self.check_comparable(tree, &one, &other)?;
        Ok(if swapped { (other, one) } else { (one, other) })
    }

    fn check_comparable(&self, tree: TreeId, one: &Pattern, other: &Pattern) -> Fallible<()> {
        let lattice = &self.notation().lattice;
        if lattice.comparable(one, other, &self.reader.draft.scope) {
            return Ok(());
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

    fn never_of_sort(&self, tree: TreeId, sort: SortId) -> Problem {
        let (text, sort) = (self.text(tree), self.notation().spec[sort].name());
        let problem =
            text.problem(format!("wrong sort: `{}` is never of sort `{sort}`", excerpt(text.text)));
        problem.hint(format!("write a term whose sort overlaps `{sort}`"))
    }

    fn key_sort(&self, map: &Pattern, tree: TreeId) -> Fallible<SortId> {
        let sorts = self.notation().lattice.map_of(map, &self.reader.draft.scope);
        sorts.map(|(key, _)| key).ok_or_else(|| {
            let text = self.text(tree);
            text.problem(format!("wrong sort: `{}` is not a map", excerpt(text.text)))
                .hint("a sort of maps is declared as `map G : x -> T`")
        })
    }

    fn map_and_key_sort(&mut self, tree: TreeId) -> Fallible<(Pattern, SortId)> {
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

    fn binder(&self, pattern: &Pattern, tree: TreeId) -> Fallible<MetaId> {
        self.reader
            .draft
            .single(pattern)
            .ok_or_else(|| self.text(tree).problem("expected a metavariable before `in`"))
    }

    fn counter(&mut self, tree: TreeId) -> Fallible<MetaId> {
        let variable = self.variable(self.text(tree))?;
        self.binder(&variable, tree)
    }

    fn for_domain(&mut self, word: TreeId, map: TreeId, body: TreeId) -> Fallible<Premise> {
        let (notation, text) = (self.notation(), self.text(word));
        let (map, keys) = self.map_and_key_sort(map)?;
        let found = match notation.vocabulary.word(text.text).map(|word| word.kind) {
            Some(WordKind::Metavariable(found))
                if notation.lattice.is_subsort(keys, found.sort) =>
            {
                found
            }
            _ => {
                let name = notation.spec[keys].name();
                let problem = text.problem(format!(
                    "wrong sort: `{}` cannot stand for every key of this map",
                    excerpt(text.text)
                ));
                return Err(problem.hint(format!("write a metavariable of sort `{name}`")));
            }
        };
        if self.reader.mode != Mode::Rule {
            return Err(text
                .problem("a query cannot loop over a domain")
                .hint("ask for one key at a time"));
        }
        let key = self.metavariable(text, &found)?;
        Ok(Premise::ForDomain {
            key: self.binder(&key, word)?,
            map,
            body: Box::new(self.premise(body)?),
        })
    }
}
