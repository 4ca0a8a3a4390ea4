//! Trees to patterns.

use itertools::Itertools;

use super::Walk;
use super::draft::Key;
use crate::spec::{
    Entry, Item, MetaKind, Pattern, ProductionId, Slot, SortId, SortKind, SubstitutionStyle,
};
use crate::syntax::input::Fragment;
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::{Action, Shorthand};
use crate::syntax::notation::words::{Metavariable, Subscript, WordKind};
use crate::syntax::notation::{Dialect, Mode};
use crate::syntax::problem::{Fallible, Problem, excerpt};

/// An enclosing `rec`.
pub(super) struct Recursion<'w> {
    variable: &'w str,
    /// The sorts of the slots in which the variable stands.
    uses: Vec<SortId>,
}

impl<'w> Walk<'w, '_> {
    /// One pattern for each child of a production, judgment or configuration.
    pub(super) fn arguments<'s>(
        &mut self,
        tree: TreeId,
        slots: impl IntoIterator<Item = &'s Slot>,
    ) -> Fallible<Vec<Pattern>> {
        let children = self.children(tree);
        let argument = |(&child, slot): (&TreeId, &Slot)| match slot.list {
            None => self.term_in(child, slot.sort),
            Some(_) if self.is_lone_wildcard(child) => Ok(Pattern::AnyList(slot.sort)),
            Some(_) => Ok(Pattern::List(
                self.items(child, |walk, element| walk.term_in(element, slot.sort))?,
            )),
        };
        children.iter().zip(slots).map(argument).collect()
    }

    fn is_lone_wildcard(&self, list: TreeId) -> bool {
        let is_wildcard =
            |only: TreeId| self.forest[only].action == Action::Hole && self.text(only).text == "_";
        self.forest[list].action == Action::Items
            && matches!(self.children(list), &[only] if is_wildcard(only))
    }

    /// A term that must be of the sort.
    pub(super) fn term_in(&mut self, tree: TreeId, sort: SortId) -> Fallible<Pattern> {
        let pattern = self.term(tree, Some(sort))?;
        let lattice = &self.notation().lattice;
        if self.reader.mode == Mode::Shape
            || !lattice.is_restricted(sort)
            || lattice.fits(&pattern, &self.reader.draft.scope, sort)
        {
            return Ok(pattern);
        }
        let name = self.notation().spec[sort].name();
        let text = self.text(tree);
        let problem = text
            .problem(format!("wrong sort: `{}` need not be of sort `{name}`", excerpt(text.text)));
        if let Some(element) = lattice
            .element_sort(sort)
            .filter(|_| lattice.is_set(&pattern, &self.reader.draft.scope))
        {
            return Err(problem.hint(format!(
                "its elements must be of sort `{}`",
                self.notation().spec[element].name()
            )));
        }
        Err(problem.hint(format!(
            "it must fit one of the productions of `{name}`, whatever its metavariables stand for"
        )))
    }

    /// `sort` is what `_` and `?` stand for.
    pub(super) fn term(&mut self, tree: TreeId, sort: Option<SortId>) -> Fallible<Pattern> {
        self.descend(tree, |walk| match (walk.forest[tree].action, walk.children(tree)) {
            (Action::Atom, _) => walk.atom(walk.text(tree), sort),
            (Action::Hole, _) => walk.hole(walk.text(tree), sort),
            (Action::Numeral, _) => Ok(Pattern::Numeral(walk.numeral(tree)?)),
            (Action::Group, &[inside]) => walk.term(inside, sort),
            (Action::Node(id), _) => walk.node(tree, id),
            (Action::Map(map), &[]) => Ok(Pattern::Map(map, Vec::new())),
            (Action::Map(map), &[entries]) => walk.map(tree, map, entries),
            (Action::Rec, &[variable, body]) => walk.recursion(variable, body, sort),
            (Action::Shorthand(Shorthand::Empty), _) => Ok(walk.empty(sort)),
            (Action::Shorthand(Shorthand::Set), &[items]) => walk.set_literal(tree, items, sort),
            _ if matches!(walk.reader.mode, Mode::Concrete | Mode::Shape) => {
                let problem = walk
                    .text(tree)
                    .problem("substitutions, look-ups, updates, calls and operators stand only in rules and queries");
                Err(problem.hint("write the term that results"))
            }
            (Action::Update(map), &[base, entries]) => {
                Ok(Pattern::Update(Box::new(walk.term_in(base, map)?), walk.entries(entries, map)?))
            }
            (Action::Lookup(map), &[base, key]) => {
                let key_sort = walk.map_sorts(map).0;
                Ok(Pattern::Lookup(
                    Box::new(walk.term_in(base, map)?),
                    Box::new(walk.term_in(key, key_sort)?),
                ))
            }
            (Action::Substitute, &[base, entries]) => {
                walk.check_postfix(tree, base)?;
                Ok(Pattern::Substitute(Box::new(walk.term(base, sort)?), walk.items(entries, Self::replacement)?))
            }
            (Action::Shorthand(form @ (Shorthand::Substitute | Shorthand::Assign)), &[entries, base]) => {
                walk.prefix_substitution(form, entries, base, sort)
            }
            (Action::Shorthand(Shorthand::Call(id)), _) => {
                Ok(Pattern::Call(id, walk.arguments(tree, &walk.notation().spec[id].form.slots)?))
            }
            (Action::Shorthand(form), _) => walk.collection(form, tree, sort),
            (action, _) => unreachable!("{action:?} is no term"),
        })
    }

    /// In `[v/x]e1 [v/x]e2`, the spaces tell which term the second belongs to.
    fn check_postfix(&self, tree: TreeId, base: TreeId) -> Fallible<()> {
        let offset = |part: Fragment| (part.span().end - self.line.span().start) as usize;
        let after = |tree| self.line.text.get(offset(self.text(tree))..).unwrap_or_default();
        let leans_right = after(base).starts_with(char::is_whitespace)
            && after(tree).starts_with(|c: char| c.is_alphabetic() || c == '(');
        match self.dialect == Dialect::WithShorthands && leans_right {
            true => Err(self
                .text(tree)
                .problem("this substitution stands apart from its term")
                .hint("add parentheses")),
            false => Ok(()),
        }
    }

    fn prefix_substitution(
        &mut self,
        form: Shorthand,
        entries: TreeId,
        base: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<Pattern> {
        if let Action::Node(id) = self.forest[base].action
            && self.notation().spec[id].form.slot_at(0).is_some()
        {
            return Err(self
                .text(base)
                .problem("a substitution binds tighter than this form")
                .hint("add parentheses"));
        }
        let is_arrow = form == Shorthand::Assign;
        self.style.substitution =
            if is_arrow { SubstitutionStyle::Arrow } else { SubstitutionStyle::Prefix };
        self.style.ascii |= is_arrow && self.text(entries).text.is_ascii();
        let entries = self.items(entries, |walk, entry| {
            let sides = walk.children(entry);
            walk.replacing(sides[usize::from(!is_arrow)], sides[usize::from(is_arrow)])
        })?;
        Ok(Pattern::Substitute(Box::new(self.term(base, sort)?), entries))
    }

    fn node(&mut self, tree: TreeId, id: ProductionId) -> Fallible<Pattern> {
        let production = &self.notation().spec[id];
        let outer = self.guarded;
        if production.cyclic {
            self.guarded = self.recursions.len();
        }
        let children = self.arguments(tree, &production.form.slots)?;
        self.guarded = outer;
        Ok(Pattern::Node(id, children))
    }

    pub(super) fn map_sorts(&self, map: SortId) -> (SortId, SortId) {
        match self.notation().spec[map].kind {
            SortKind::Map { key, value } => (key, value),
            _ => unreachable!("map clauses are made for map sorts"),
        }
    }

    pub(super) fn entries(&mut self, list: TreeId, map: SortId) -> Fallible<Vec<Item<Entry>>> {
        let (key_sort, value_sort) = self.map_sorts(map);
        self.items(list, |walk, entry| {
            let sides = walk.children(entry);
            Ok(Entry {
                key: walk.term_in(sides[0], key_sort)?,
                value: walk.term_in(sides[1], value_sort)?,
            })
        })
    }

    fn map(&mut self, tree: TreeId, map: SortId, list: TreeId) -> Fallible<Pattern> {
        let entries = self.entries(list, map)?;
        if self.reader.mode == Mode::Concrete
            && let Some(key) = entries.iter().map(|entry| &entry.element().key).duplicates().next()
        {
            let key = self.notation().spec.show_pattern(&self.reader.draft.scope, key);
            return Err(self
                .text(tree)
                .problem(format!("this map has the key `{}` twice", excerpt(&key)))
                .hint("keep one of the entries"));
        }
        Ok(Pattern::Map(map, entries))
    }

    fn replacement(&mut self, entry: TreeId) -> Fallible<Entry> {
        self.replacing(self.children(entry)[1], self.children(entry)[0])
    }

    fn replacing(&mut self, name: TreeId, by: TreeId) -> Fallible<Entry> {
        let (spec, lattice) = (self.notation().spec, &self.notation().lattice);
        let key = self.term(name, None)?;
        let names = lattice.sort_of(&key, &self.reader.draft.scope);
        let Some(names) = names.filter(|&sort| matches!(spec[sort].kind, SortKind::Name { .. }))
        else {
            return Err(self
                .text(name)
                .problem("only a name can be replaced")
                .hint("write a metavariable or constant of a `name` sort"));
        };
        let holders = || lattice.sorts().filter(|&sort| lattice.is_subsort(names, sort));
        let value = self.term(by, holders().find(|&sort| sort != names).or(Some(names)))?;
        if holders().any(|sort| lattice.fits(&value, &self.reader.draft.scope, sort)) {
            return Ok(Entry { key, value });
        }
        let (text, name) = (self.text(by), spec[names].name());
        let problem = text.problem(format!(
            "wrong sort: `{}` cannot replace a name of sort `{name}`",
            excerpt(text.text)
        ));
        Err(problem.hint(format!(
            "its sort must have `{name}` by itself as a production, or be part of one that does"
        )))
    }

    fn recursion(
        &mut self,
        variable: TreeId,
        body: TreeId,
        sort: Option<SortId>,
    ) -> Fallible<Pattern> {
        let variable = self.text(variable);
        self.recursions.push(Recursion { variable: variable.text, uses: Vec::new() });
        let body = self.term(body, sort)?;
        let uses = self.recursions.pop().map_or(Vec::new(), |recursion| recursion.uses);
        let misfit = uses
            .into_iter()
            .unique()
            .find(|&slot| !self.notation().lattice.fits(&body, &self.reader.draft.scope, slot));
        match misfit {
            None => Ok(Pattern::Rec(Box::new(body))),
            Some(slot) => Err(variable.problem(format!(
                "wrong sort: `{}` stands where sort `{}` is expected",
                variable.text,
                self.notation().spec[slot].name()
            ))),
        }
    }

    pub(super) fn hole(&mut self, text: Fragment, sort: Option<SortId>) -> Fallible<Pattern> {
        let Some(sort) = sort else {
            return Err(text
                .problem(format!("the sort of `{}` cannot be told here", text.text))
                .hint("write a metavariable"));
        };
        if text.text == "_" {
            return Ok(Pattern::Wildcard(sort));
        }
        let key = Key::Place(text.span(), sort.index());
        Ok(Pattern::Meta(self.reader.draft.intern(key, "?", MetaKind::Single(sort), text.span())))
    }

    fn atom(&mut self, text: Fragment, slot: Option<SortId>) -> Fallible<Pattern> {
        let notation = self.notation();
        let admits_rec = slot.is_none_or(|slot| notation.grammar.cyclic[slot.index()]);
        if let Some(at) =
            self.recursions.iter().rposition(|outer| admits_rec && outer.variable == text.text)
        {
            if at >= self.guarded {
                let problem = text.problem(format!(
                    "the cycle through `{}` passes no `@cyclic` production",
                    text.text
                ));
                return Err(problem
                    .hint("a `rec` variable must stand inside a production marked `@cyclic`"));
            }
            self.recursions[at].uses.extend(slot);
            return Ok(Pattern::Back((self.recursions.len() - 1 - at) as u32));
        }
        // The parser let the word in by its sort, unless it took it for a `rec` variable.
        let placed = |sort| {
            slot.is_none_or(|slot| {
                !admits_rec
                    || notation.lattice.overlap(sort, slot)
                    || notation.lattice.may_stand_in(sort, slot)
            })
        };
        match notation
            .vocabulary
            .word(text.text)
            .filter(|word| word.sort().is_some_and(placed))
            .map(|word| word.kind)
        {
            Some(WordKind::Constant(sort)) => Ok(Pattern::Name(sort, text.text.to_owned())),
            Some(WordKind::Metavariable(found))
                if matches!(self.reader.mode, Mode::Rule | Mode::Shape)
                    || self.bound.contains(&text.text) =>
            {
                self.metavariable(text, &found)
            }
            Some(WordKind::Metavariable(found)) => self.concrete_word(text, &found),
            _ => Err(notation.unknown_word(text, self.reader.mode)),
        }
    }

    fn concrete_word(&mut self, text: Fragment, found: &Metavariable) -> Fallible<Pattern> {
        let spec = self.notation().spec;
        let is_given = spec.given.as_ref().is_some_and(|given| given.name == text.text);
        match found.as_name() {
            _ if is_given && self.reader.mode == Mode::Query => self.metavariable(text, found),
            Some(name) if matches!(spec[found.sort].kind, SortKind::Name { .. }) => {
                Ok(Pattern::Name(found.sort, name))
            }
            _ => Err(not_concrete(text, self.reader.mode)),
        }
    }

    pub(super) fn metavariable(
        &mut self,
        text: Fragment,
        found: &Metavariable,
    ) -> Fallible<Pattern> {
        let stem = found.stem();
        let key = match &found.subscript {
            Subscript::None => Key::Single(stem),
            Subscript::Label(label) => Key::Single(format!("{stem}_{label}")),
            variable => {
                let subscript = self.subscript(text, variable)?;
                return Ok(self.reader.draft.element(&stem, found.sort, subscript, text));
            }
        };
        Ok(Pattern::Meta(self.reader.draft.intern(
            key,
            text.text,
            MetaKind::Single(found.sort),
            text.span(),
        )))
    }
}

fn not_concrete(word: Fragment, mode: Mode) -> Problem {
    let problem = word.problem(format!(
        "`{}` is a metavariable, but this term must be concrete",
        excerpt(word.text)
    ));
    problem.hint(if mode == Mode::Query {
        "write a term, or `?` for one to be found"
    } else {
        "write a term in its place"
    })
}
