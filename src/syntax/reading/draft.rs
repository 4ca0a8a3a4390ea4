//! The metavariables of a rule while it is read.
//!
//! Whether `e_1` is a term of its own or a member of a family shows only when the whole rule has
//! been read. Until `settle`, everything with a subscript is an `Element`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{
    Arith, Item, Meta, MetaId, MetaKind, Part, Pattern, Premise, Rewrite, Scope, SortId, Span,
    Visit,
};
use crate::syntax::input::Fragment;
use crate::syntax::problem::{Fallible, Problem, excerpt};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Single(String),
    /// With the number of its subscripts.
    Family(String, usize),
    Index(String),
    Indexes(String),
    /// One term, unless the family turns out to be one.
    Member(MetaId, Arith),
    /// A counter or `?`, which is known by its place. The number tells those of one place apart.
    Place(Span, usize),
}

#[derive(Default)]
pub struct Draft {
    pub scope: Scope,
    ids: FxHashMap<Key, MetaId>,
}

/// How the variables of a draft are used.
#[derive(Default)]
struct Usage {
    mentions: FxHashMap<MetaId, usize>,
    subscripts: Vec<(MetaId, Arith)>,
    /// What the ends of `i in 1..n` and of loops mention.
    bounding: FxHashSet<MetaId>,
    /// What stands before `in`.
    binders: FxHashSet<MetaId>,
}

impl Draft {
    pub(super) fn intern(&mut self, key: Key, name: &str, kind: MetaKind, span: Span) -> MetaId {
        let id = *self.ids.entry(key).or_insert_with(|| self.scope.add(name, kind, span));
        let meta = &mut self.scope.metas[id.index()];
        if meta.span.file == span.file && span.start < meta.span.start {
            (meta.name, meta.span) = (name.to_owned(), span);
        }
        id
    }

    pub(super) fn element(
        &mut self,
        stem: &str,
        sort: SortId,
        subscript: Arith,
        word: Fragment,
    ) -> Pattern {
        let key = Key::Family(stem.to_owned(), subscript.components().len());
        let family = self.intern(key, stem, MetaKind::Family(sort), word.span());
        self.intern(
            Key::Member(family, subscript.clone()),
            word.text,
            MetaKind::Single(sort),
            word.span(),
        );
        Pattern::Element(family, subscript)
    }

    /// `k_i`, which is the index variable `single` unless ranges nest.
    pub(super) fn index_element(
        &mut self,
        stem: &str,
        subscript: Arith,
        single: MetaId,
        span: Span,
    ) -> Pattern {
        let family = self.intern(Key::Indexes(stem.to_owned()), stem, MetaKind::Indexes, span);
        self.ids.insert(Key::Member(family, subscript.clone()), single);
        Pattern::Element(family, subscript)
    }

    pub fn family(&mut self, stem: &str, sort: SortId, span: Span) -> MetaId {
        self.intern(Key::Family(stem.to_owned(), 1), stem, MetaKind::Family(sort), span)
    }

    /// The metavariable that a pattern is, if it is one or may yet become one.
    pub(super) fn single(&self, pattern: &Pattern) -> Option<MetaId> {
        match pattern {
            Pattern::Meta(id) => Some(*id),
            Pattern::Element(family, subscript) => {
                self.ids.get(&Key::Member(*family, subscript.clone())).copied()
            }
            _ => None,
        }
    }

    /// Decides the families, and gives `body` a scope of the metavariables that it uses, in the
    /// order in which they are first written.
    pub(crate) fn settle(mut self, body: &mut impl Rewrite) -> Fallible<Scope> {
        if !has_nesting(body) {
            let is_index = |family: MetaId| self.scope[family].kind == MetaKind::Indexes;
            self.make_single(body, is_index);
            let mut ids = self.ids.clone().into_iter().collect_vec();
            for (key, _) in &mut ids {
                if let Key::Member(_, subscript) = key {
                    self.make_single(subscript, is_index);
                }
            }
            self.ids = ids.into_iter().collect();
        }
        let usage = Usage::of(body);
        let families = usage.families();
        self.check_binders(&usage, &families)?;
        self.check_indexes(&usage)?;
        self.make_single(body, |family| !families.contains(&family));
        if self.scope.style.implies {
            quantify_implications(body);
        }
        Ok(self.scope.used_by(body, |id| self.scope[id].span.start))
    }

    fn make_single(&self, body: &mut impl Rewrite, is_no_family: impl Fn(MetaId) -> bool) {
        body.rewrite(&mut |part| {
            if let Part::Pattern(pattern) = part
                && let Pattern::Element(family, _) = *pattern
                && let Some(single) = self.single(pattern).filter(|_| is_no_family(family))
            {
                *pattern = Pattern::Meta(single);
            }
        });
    }

    fn check_binders(&self, usage: &Usage, families: &FxHashSet<MetaId>) -> Fallible<()> {
        let in_family = |(key, id): (&Key, &MetaId)| match key {
            Key::Member(family, _) if families.contains(family) && usage.binders.contains(id) => {
                Some(*id)
            }
            _ => None,
        };
        let Some(binder) = self.ids.iter().filter_map(in_family).min() else { return Ok(()) };
        let Meta { name, span, .. } = &self.scope[binder];
        let problem = Problem::new(
            *span,
            format!("`{name}` is a member of a family, so it cannot stand alone here"),
        );
        Err(problem.hint("use a metavariable without a subscript"))
    }

    /// A word of arithmetic that nothing gives a value to is a slip, not a variable.
    fn check_indexes(&self, usage: &Usage) -> Fallible<()> {
        let mut anchored = usage.binders.clone();
        for key in self.ids.keys() {
            if let Key::Member(family, subscript) = key
                && self.scope[*family].kind != MetaKind::Indexes
            {
                anchored.extend(subscript.metas());
                subscript.visit(&mut |part| anchored.extend(self.single(part)));
            }
        }
        anchored.extend(usage.subscripts.iter().flat_map(|it| it.1.metas()));
        let is_loose = |id: &MetaId| {
            !anchored.contains(id)
                && usage
                    .mentions
                    .get(id)
                    .is_some_and(|&mentions| mentions == 1 || !usage.bounding.contains(id))
        };
        let written =
            self.ids.iter().filter(|(key, _)| matches!(key, Key::Index(_))).map(|(_, &id)| id);
        let Some(loose) = written.filter(is_loose).min() else { return Ok(()) };
        let Meta { name, span, .. } = &self.scope[loose];
        let message = format!("`{}` is neither a numeral nor an index of this rule", excerpt(name));
        Err(Problem::new(*span, message).hint("use a metavariable of a `nat` or `int` sort, or a letter that is a subscript in this rule; to join another premise to a `where`, put that in parentheses"))
    }
}

/// Whether a subscript has two parts, or a range holds another.
fn has_nesting(body: &mut impl Rewrite) -> bool {
    let mut found = false;
    body.rewrite(&mut |part| match part {
        Part::Arith(Arith::Pair(..)) => found = true,
        Part::Pattern(Pattern::List(items) | Pattern::Set(items)) => {
            found |= items.iter().any(holds_range)
        }
        Part::Pattern(Pattern::Map(_, items) | Pattern::Update(_, items)) => {
            found |= items.iter().any(holds_range)
        }
        Part::Premise(Premise::ForRange { body, .. }) => found |= counts(&mut **body),
        _ => {}
    });
    found
}

fn holds_range<T: Rewrite + Clone>(item: &Item<T>) -> bool {
    item.is_range() && counts(&mut item.element().clone())
}

fn counts(part: &mut impl Rewrite) -> bool {
    let mut found = false;
    part.rewrite(&mut |part| found |= matches!(part, Part::Counter(..)));
    found
}

/// A metavariable that only the two sides of an `implies` share is universal. In `not P or Q` it would
/// be existential, so that becomes `not (P and not Q)`.
fn quantify_implications(body: &mut impl Rewrite) {
    let everywhere = Usage::of(body).mentions;
    body.rewrite(&mut |part| {
        let Part::Premise(premise @ Premise::Or(..)) = part else { return };
        let own = Usage::of(&mut premise.clone()).mentions;
        if let Premise::Or(left, right) = premise
            && let Premise::Not(given) = &**left
            && given
                .metas()
                .iter()
                .any(|id| right.occurrences(*id) > 0 && own[id] == everywhere[id])
        {
            *premise = Premise::And(given.clone(), Box::new(right.clone().negated())).negated();
        }
    });
}

impl Usage {
    fn of(body: &mut impl Rewrite) -> Usage {
        let mut usage = Usage::default();
        body.rewrite(&mut |part| match part {
            Part::Meta(id) => *usage.mentions.entry(*id).or_default() += 1,
            Part::Pattern(Pattern::Element(family, subscript)) => {
                usage.subscripts.push((*family, subscript.clone()))
            }
            Part::Premise(
                Premise::InRange { index, from, to }
                | Premise::ForRange { counter: index, from, to, .. },
            ) => {
                usage.binders.insert(*index);
                usage.bounding.extend(from.metas().into_iter().chain(to.metas()));
            }
            Part::Premise(premise) => usage.binders.extend(premise.bound()),
            _ => {}
        });
        usage
    }

    /// A letter that is nothing but the subscript of terms outside any range, as in
    /// `if e_c then e_t else e_f`, only tells those terms apart.
    fn families(&self) -> FxHashSet<MetaId> {
        let letter = |subscript: &Arith| match subscript {
            Arith::Term(term) => {
                if let Pattern::Meta(id) = **term {
                    Some(id)
                } else {
                    None
                }
            }
            _ => None,
        };
        let lettered = self
            .subscripts
            .iter()
            .filter_map(|(family, subscript)| Some((*family, letter(subscript)?)))
            .collect_vec();
        let as_subscript = lettered.iter().map(|&(_, letter)| letter).counts();
        let computed = self.subscripts.iter().filter(|(_, subscript)| {
            !matches!(subscript, Arith::Constant(_)) && letter(subscript).is_none()
        });
        let varying = as_subscript.iter().filter(|&(letter, &count)| self.mentions[letter] > count);
        // A family makes its letters variables, and a variable makes families.
        let mut pending = computed
            .map(|&(family, _)| family)
            .chain(varying.map(|(&letter, _)| letter))
            .collect_vec();
        let neighbours = lettered
            .iter()
            .flat_map(|&(family, letter)| [(family, letter), (letter, family)])
            .into_group_map();
        let mut reached = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(neighbours.get(&id).into_iter().flatten());
            }
        }
        reached
    }
}
