//! Trees to membership, quantifiers and connectives.

use super::Walk;
use super::draft::Key;
use crate::spec::{Item, MetaId, MetaKind, Pattern, Premise, SortId, Visit};
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::{Action, Shorthand};
use crate::syntax::notation::words::WordKind;
use crate::syntax::problem::{Fallible, excerpt};

impl Walk<'_, '_> {
    pub(super) fn shorthand_premise(&mut self, form: Shorthand, tree: TreeId) -> Fallible<Premise> {
        Ok(match (form, self.children(tree)) {
            (Shorthand::HasEntry(sort) | Shorthand::LacksEntry(sort), &[key, value, map]) => {
                self.note_spelling(value, map);
                self.style.entries.extend((!self.style.entries.contains(&sort)).then_some(sort));
                let (keys, values) = self.map_sorts(sort);
                let (key, value) = (self.term_in(key, keys)?, self.term_in(value, values)?);
                let has = Premise::Equal(
                    Pattern::Lookup(Box::new(self.term_in(map, sort)?), Box::new(key)),
                    value,
                );
                if form == Shorthand::HasEntry(sort) { has } else { has.negated() }
            }
            (Shorthand::Member | Shorthand::NotMember, &[element, list]) => {
                self.membership(form, element, list)?
            }
            (Shorthand::ForEach | Shorthand::Exists, &[word, list, body]) => {
                self.note_spelling(word, list);
                let own =
                    self.notation().vocabulary.word(self.text(word).text).and_then(|it| it.sort());
                let (among, elements) = self.among(list, own)?;
                let covers =
                    |sort| self.notation().lattice.has_only(&among, &self.reader.draft.scope, sort);
                let is_covered = own.is_some_and(covers);
                if form == Shorthand::Exists && self.forest[body].action == Action::Fresh {
                    self.part(body)?;
                }
                let (key, body) = self.binding((word, elements, is_covered), body)?;
                match (form, among) {
                    (Shorthand::Exists, among) => Premise::Exists { key, among, body },
                    (_, Pattern::Domain(map)) => Premise::ForDomain { key, map: *map, body },
                    (_, among) => Premise::ForEach { key, among, body },
                }
            }
            (Shorthand::ExistsInRange, &[word, from, to, body]) => {
                let span = self.text(tree).span();
                let counter = self.reader.draft.intern(
                    Key::Place(span, usize::MAX),
                    "i",
                    MetaKind::Index,
                    span,
                );
                let (from, to, element) =
                    (self.arithmetic(from)?, self.arithmetic(to)?, Pattern::Meta(counter));
                let among = Pattern::List(vec![Item::Range { counter, from, to, element }]);
                Premise::Exists {
                    key: self.counter(word)?,
                    among,
                    body: Box::new(self.part(body)?),
                }
            }
            (Shorthand::And | Shorthand::Or | Shorthand::Implies, &[left, right]) => {
                let (left, right) = (self.part(left)?, Box::new(self.part(right)?));
                self.style.implies |= form == Shorthand::Implies;
                match form {
                    Shorthand::And => Premise::And(Box::new(left), right),
                    Shorthand::Or => Premise::Or(Box::new(left), right),
                    _ => Premise::Or(Box::new(left.negated()), right),
                }
            }
            _ => unreachable!("{form:?} is no premise"),
        })
    }

    /// A premise inside a connective.
    fn part(&mut self, tree: TreeId) -> Fallible<Premise> {
        let premise = self.premise(tree)?;
        if matches!(premise.innermost(), Premise::Fresh(_)) {
            let problem = self
                .text(tree)
                .problem("`fresh` cannot stand in `and`, `or`, `implies` or `exists`");
            return Err(problem.hint("it speaks of the whole rule, so give it a line of its own"));
        }
        Ok(premise)
    }

    fn membership(&mut self, form: Shorthand, element: TreeId, list: TreeId) -> Fallible<Premise> {
        self.note_spelling(element, list);
        let is_open = self.forest[element].action == Action::Hole;
        let own = if is_open {
            None
        } else {
            self.term(element, None).ok().and_then(|it| self.sort_of(&it))
        };
        let (among, elements) = self.among(list, own)?;
        let term = self.term(element, elements)?;
        if let Some(sort) = elements
            .filter(|&it| !self.notation().lattice.may_be(&term, &self.reader.draft.scope, it))
        {
            return Err(self.never_of_sort(element, sort));
        }
        Ok(match (form, among) {
            (Shorthand::Member, Pattern::Domain(map)) => Premise::InDomain { key: term, map: *map },
            (Shorthand::Member, among) => Premise::Member { element: term, among },
            (_, Pattern::Domain(map)) => Premise::NotInDomain { key: term, map: *map },
            // `_ ∉ F` can only mean that no term is in it.
            (_, among) if term.has_wildcard() => Premise::Member { element: term, among }.negated(),
            (_, among) => Premise::NotMember { element: term, among },
        })
    }

    /// The metavariable that `word` binds, which must cover the `elements`, and the premise under it.
    pub(super) fn binding(
        &mut self,
        (word, elements, is_covered): (TreeId, Option<SortId>, bool),
        body: TreeId,
    ) -> Fallible<(MetaId, Box<Premise>)> {
        let (notation, text) = (self.notation(), self.text(word));
        let found = match notation.vocabulary.word(text.text).map(|word| word.kind) {
            Some(WordKind::Metavariable(found)) if is_covered => found,
            _ => {
                let problem = text.problem(format!(
                    "wrong sort: `{}` cannot stand for every key or element here",
                    excerpt(text.text)
                ));
                return Err(problem.hint(match elements {
                    Some(sort) => {
                        format!("write a metavariable of sort `{}`", notation.spec[sort].name())
                    }
                    None => "write a metavariable of a sort that has them all".to_owned(),
                }));
            }
        };
        let key = self.metavariable(text, &found)?;
        self.bound.push(text.text);
        let body = self.premise(body);
        self.bound.pop();
        Ok((self.binder(&key, word)?, Box::new(body?)))
    }
}
