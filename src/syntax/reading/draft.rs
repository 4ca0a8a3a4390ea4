//! The metavariables of a rule while it is read.
//!
//! Whether `e_1` is a term of its own or a member of a family shows only when the whole rule has
//! been read. Until `settle`, everything with a subscript is an `Element`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{
    Arith, Meta, MetaId, MetaKind, Part, Pattern, Premise, Rewrite, Scope, SortId, Span, Visit,
};
use crate::syntax::input::Fragment;
use crate::syntax::problem::{Fallible, Problem, excerpt};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Single(String),
    Family(String),
    Index(String),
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
        let family = self.family(stem, sort, word.span());
        self.intern(
            Key::Member(family, subscript.clone()),
            word.text,
            MetaKind::Single(sort),
            word.span(),
        );
        Pattern::Element(family, subscript)
    }

    pub fn family(&mut self, stem: &str, sort: SortId, span: Span) -> MetaId {
        self.intern(Key::Family(stem.to_owned()), stem, MetaKind::Family(sort), span)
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
    pub(crate) fn settle(self, body: &mut impl Rewrite) -> Fallible<Scope> {
        let usage = Usage::of(body);
        let families = usage.families();
        self.check_binders(&usage, &families)?;
        self.check_indexes(&usage)?;
        body.rewrite(&mut |part| {
            if let Part::Pattern(pattern) = part
                && matches!(pattern, Pattern::Element(family, _) if !families.contains(family))
                && let Some(single) = self.single(pattern)
            {
                *pattern = Pattern::Meta(single);
            }
        });
        let mut used = Vec::new();
        body.rename(|id| {
            used.push(id);
            id
        });
        let mut scope = Scope::default();
        let mut renamed = vec![MetaId::default(); self.scope.metas.len()];
        for id in used.into_iter().sorted_by_key(|&id| (self.scope[id].span.start, id)).dedup() {
            let Meta { name, kind, span } = &self.scope[id];
            renamed[id.index()] = scope.add(name, *kind, *span);
        }
        body.rename(|id| renamed[id.index()]);
        Ok(scope)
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
            if let Key::Member(_, subscript) = key {
                anchored.extend(subscript.metas());
            }
        }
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
        Err(Problem::new(*span, message).hint("use a metavariable of a `nat` or `int` sort, or a letter that is a subscript in this rule"))
    }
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
            Part::Premise(Premise::ForDomain { key, .. }) => usage.binders.extend([*key]),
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
