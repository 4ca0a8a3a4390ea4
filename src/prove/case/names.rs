//! Freshness, and the substitutions that it lets a proof carry out.

use super::{Absurd, Consistent, Context};
use crate::prove::term::{Entry, Head, Relation, Term, substitute};
use crate::spec::ProductionId;

/// Whether a fact about `known` is about `asked` too.
fn covers(known: &Term, asked: &Term) -> bool {
    known == asked || known.whole_family().is_some_and(|family| asked.root() == Some(family))
}

/// The name in a binder slot or, of a list, each name.
pub fn names_in(binder: &Term) -> &Term {
    binder.children_of(&Head::Each).map_or(binder, |parts| &parts[1])
}

/// Whether the binder slot holds this very name.
fn binds(binder: &Term, name: &Term) -> bool {
    match binder.children_of(&Head::Each) {
        Some(parts) => parts[1].whole_family().is_some_and(|family| name.root() == Some(family)),
        None => binder == name && !name.is_positional(),
    }
}

/// The entry, if the substitution has just one and that is no range.
pub fn only_entry(substitution: &Term) -> Option<Entry<'_>> {
    substitution.entry().filter(|it| it.length.is_none() && it.base.entry().is_none())
}

impl Context<'_> {
    /// Each child but the binders, under `Head::Bind` for those that bind in it.
    fn scoped_children(&self, id: ProductionId, children: &[Term]) -> Vec<Term> {
        let bindings = &self.theory.grammar.signature.production(id).bindings;
        let scoped =
            (0..children.len()).filter(|&at| bindings.iter().all(|it| it.binder != at)).map(|at| {
                let own = bindings.iter().filter(|it| it.scope == at);
                own.fold(children[at].clone(), |inner, it| {
                    Head::Bind.of([children[it.binder].clone(), inner])
                })
            });
        scoped.collect()
    }

    pub fn is_fresh(&self, name: &Term, term: &Term) -> bool {
        self.is_fresh_if(name, term, &|_| false)
    }

    /// The same, where the variables that are `yet_to_choose` will have only new names in them.
    pub fn is_fresh_if(
        &self,
        name: &Term,
        term: &Term,
        yet_to_choose: &dyn Fn(&Term) -> bool,
    ) -> bool {
        let is_fresh = |term: &Term| self.is_fresh_if(name, term, yet_to_choose);
        let is_known = || {
            self.apart.iter().any(|(own, other)| {
                covers(own, name) && covers(other, term) || covers(own, term) && covers(other, name)
            })
        };
        if !self.is_name(name) {
            return false;
        }
        match (term.head(), term.children()) {
            (Some(Head::Constant(..)), _) if name.root().is_none() => name != term,
            (None | Some(Head::At | Head::Constant(..)), _) => {
                let is_other = term.root() != name.root() && *term != Term::Here;
                let can_mention =
                    |(own, names)| self.theory.grammar.signature.can_mention(own, names);
                !self.class_of(term).zip(self.class_of(name)).is_none_or(can_mention)
                    || is_other && (yet_to_choose(name) || yet_to_choose(term))
                    || is_known()
                    || self.is_fresh_for_related_map(name, term)
            }
            (Some(Head::Node(id)), children) => {
                self.scoped_children(*id, children).iter().all(is_fresh)
            }
            (Some(Head::Bind), [binder, scope]) => {
                binds(binder, name) || is_fresh(scope) || is_known()
            }
            (Some(Head::Substitute), [base, substitution]) => {
                let is_key = |entry: Entry| match entry.length {
                    None => entry.key == name && !name.is_positional(),
                    Some(_) => {
                        entry.key.whole_family().is_some() && entry.key.root() == name.root()
                    }
                };
                let is_replaced = substitution.entries().any(is_key) && !self.may_label(name, base);
                (is_replaced || is_fresh(base))
                    && substitution.entries().all(|it| is_fresh(it.value))
                    || is_known()
            }
            (Some(Head::Choose), [_, _, branches @ ..]) => branches.iter().all(is_fresh),
            (_, children) => children.iter().all(is_fresh) || is_known(),
        }
    }

    /// A map mentions no more than one that includes it, and has no other keys than one with its domain.
    fn is_fresh_for_related_map(&self, name: &Term, map: &Term) -> bool {
        let (Some([_, values]), Some(names)) = (self.entry_classes(map), self.class_of(name))
        else {
            return false;
        };
        let only_keys = !self.theory.grammar.signature.can_mention(values, names);
        let (mut related, mut next) = (vec![map], 0);
        while let Some(&map) = related.get(next) {
            next += 1;
            let larger = self.known(Relation::Subset).filter(|it| it[0] == *map).map(|it| &it[1]);
            let alike = self
                .known(Relation::SameDomain)
                .filter(|it| only_keys && it.contains(map))
                .flatten();
            for other in larger.chain(alike) {
                related.extend((!related.contains(&other)).then_some(other));
            }
        }
        let is_absent = |map: &Term| {
            only_keys && self.known(Relation::Lacks).any(|it| it[0] == *map && it[1] == *name)
        };
        related.into_iter().any(|map| {
            is_absent(map) || self.apart.iter().any(|it| covers(&it.0, name) && it.1 == *map)
        })
    }

    /// Whether the name can stand in the term where a substitution leaves it, as the `x` of `x := e`.
    fn may_label(&self, name: &Term, term: &Term) -> bool {
        let Some(names) = self.class_of(name) else { return true };
        let grammar = &self.theory.grammar;
        match (self.class_of(term), term.head()) {
            (Some(class), _) => grammar.has_labels(class, names),
            (None, Some(Head::Substitute)) => {
                let [base, substitution] = term.children() else { return true };
                self.may_label(name, base)
                    || substitution.entries().any(|it| self.may_label(name, it.value))
            }
            (None, Some(Head::Node(id))) => {
                grammar.has_labels(grammar.signature.class(grammar.spec[*id].sort), names)
            }
            _ => true,
        }
    }

    /// Whether the two are surely different.
    pub fn differ(&self, left: &Term, right: &Term) -> bool {
        self.clash(left, right)
            || self.is_name(right) && self.is_fresh(left, right)
            || self
                .known(Relation::Differ)
                .any(|it| it[0] == *left && it[1] == *right || it[0] == *right && it[1] == *left)
    }

    /// Assumes that the name is not free in the term.
    pub fn separate(&mut self, name: &Term, term: &Term) -> Consistent {
        if name == term && !name.is_positional() {
            return Err(Absurd);
        }
        let can_mention = |(own, names)| self.theory.grammar.signature.can_mention(own, names);
        let parts = match (term.head(), term.children()) {
            _ if !self.is_name(name)
                || !self.class_of(term).zip(self.class_of(name)).is_none_or(can_mention) =>
            {
                return Ok(());
            }
            (Some(Head::Node(id)), children) => self.scoped_children(*id, children),
            (Some(Head::Bind), [binder, _]) if binds(binder, name) => return Ok(()),
            (Some(Head::Bind), [binder, scope]) if self.is_fresh(name, binder) => {
                vec![scope.clone()]
            }
            (Some(Head::List | Head::Append | Head::Empty(_) | Head::Numeral(_)), children) => {
                children.to_vec()
            }
            // An empty range says nothing of what all its elements share.
            (Some(Head::Each), [_, element]) => members(element),
            (Some(Head::Update), [_, key, value]) => {
                self.remember_apart(name, term);
                vec![key.clone(), value.clone()]
            }
            _ => {
                self.remember_apart(name, term);
                return Ok(());
            }
        };
        parts.iter().try_for_each(|part| self.separate(name, part))
    }

    fn remember_apart(&mut self, name: &Term, term: &Term) {
        if !self.apart.iter().any(|it| it.0 == *name && it.1 == *term) {
            self.apart.push((name.clone(), term.clone()));
            self.is_stale = true;
        }
    }

    /// `term[substitution]`, both simplified, carried as far into the term as is known to be right.
    pub fn substitute(&self, term: &Term, substitution: &Term) -> Term {
        let is_idle = |entry: Entry| self.is_fresh(entry.key, term);
        if substitution.entries().all(is_idle)
            || only_entry(substitution).is_some_and(|it| it.key == it.value)
        {
            return term.clone();
        }
        let inside =
            |child: &Term| crate::term::with_stack(|| self.substitute(child, substitution));
        let done = match (term.head(), term.children()) {
            _ if self.is_name(term) => self.replacement(term, substitution),
            (Some(Head::Node(id)), children) => {
                self.substitute_in_node(*id, children, substitution)
            }
            (Some(Head::List | Head::Append), _) => {
                Some(term.map_children(|_, child| inside(child)))
            }
            (Some(Head::Each), [length, element]) if !substitution.is_positional() => {
                Some(Head::Each.of([length.clone(), inside(element)]))
            }
            (Some(Head::Update), [base, key, value])
                if substitution.entries().all(|it| self.is_fresh(it.key, key)) =>
            {
                Some(Head::Update.of([inside(base), key.clone(), inside(value)]))
            }
            (Some(Head::UpdateEach), [base, key, value, length])
                if !substitution.is_positional()
                    && substitution.entries().all(|it| self.is_fresh(it.key, key)) =>
            {
                Some(Head::UpdateEach.of([
                    inside(base),
                    key.clone(),
                    inside(value),
                    length.clone(),
                ]))
            }
            // `t[x/y][v/x]` is `t[v/y]`, if `t` had no `x` of its own.
            (Some(Head::Substitute), [base, first]) => {
                only_entry(first).zip(only_entry(substitution)).and_then(|(first, second)| {
                    let is_renaming = first.value == second.key
                        && self.is_fresh(
                            second.key,
                            &Head::Bind.of([first.key.clone(), base.clone()]),
                        )
                        && self.class_of(first.key) == self.class_of(second.key)
                        && !self.may_label(first.key, base);
                    is_renaming.then(|| {
                        self.simplify(&substitute(
                            base.clone(),
                            first.key.clone(),
                            second.value.clone(),
                        ))
                    })
                })
            }
            _ => None,
        };
        done.unwrap_or_else(|| Head::Substitute.of([term.clone(), substitution.clone()]))
    }

    fn replacement(&self, name: &Term, substitution: &Term) -> Option<Term> {
        match substitution.entries().find(|entry| !self.is_fresh(entry.key, name)) {
            Some(entry) => self.value_of(entry, name),
            None => Some(name.clone()),
        }
    }

    /// The entry's value at this key, if the key is surely the entry's.
    pub fn value_of(&self, entry: Entry, key: &Term) -> Option<Term> {
        let Some(length) = entry.length else {
            return (entry.key == key).then(|| entry.value.clone());
        };
        let [_, position] = key.children_of(&Head::At)? else { return None };
        let keys = Head::Each.of([length.clone(), entry.key.clone()]);
        let is_its_own =
            entry.key.whole_family() == key.root() && self.knows(&Relation::Distinct.of([keys]));
        is_its_own.then(|| self.simplify(&entry.value.at(position)))
    }

    fn substitute_in_node(
        &self,
        id: ProductionId,
        children: &[Term],
        substitution: &Term,
    ) -> Option<Term> {
        let grammar = &self.theory.grammar;
        let bindings = &grammar.signature.production(id).bindings;
        let child = |(at, child): (usize, &Term)| {
            let binders =
                || bindings.iter().filter(|it| it.scope == at).map(|it| &children[it.binder]);
            let is_shadowed = only_entry(substitution)
                .is_some_and(|it| binders().any(|binder| binds(binder, it.key)));
            let is_kept = |entry: Entry| {
                self.is_fresh(entry.key, child)
                    || self
                        .class_of(entry.key)
                        .is_some_and(|names| !self.may_fit(entry.value, names))
            };
            let renames = |entry: Entry| {
                self.class_of(entry.key).is_some_and(|names| self.fits(entry.value, names))
            };
            if bindings.iter().any(|it| it.binder == at) || is_shadowed {
                Some(child.clone())
            } else if !binders().all(|binder| self.is_fresh(names_in(binder), substitution)) {
                None
            } else if grammar.is_label(id, at) && !substitution.entries().all(renames) {
                substitution.entries().all(is_kept).then(|| child.clone())
            } else {
                Some(crate::term::with_stack(|| self.substitute(child, substitution)))
            }
        };
        Some(Term::App(
            Head::Node(id),
            children.iter().enumerate().map(child).collect::<Option<_>>()?,
        ))
    }

    /// `t[u/y][v/x]` as `t[v/x][u[v/x]/y]`, if that is the same.
    pub fn commuted(&self, term: &Term) -> Option<Term> {
        let [inner, outer] = term.children_of(&Head::Substitute)? else { return None };
        let [base, inner] = inner.children_of(&Head::Substitute)? else { return None };
        let first = only_entry(inner)?;
        let is_same = self.is_fresh(first.key, outer)
            && !self.may_label(first.key, base)
            && outer.entries().all(|it| !self.may_label(it.key, base));
        is_same.then(|| {
            substitute(
                self.substitute(base, outer),
                first.key.clone(),
                self.substitute(first.value, outer),
            )
        })
    }
}

/// The members of families that stand free in an element of a range.
fn members(element: &Term) -> Vec<Term> {
    match element.head() {
        Some(Head::At) if element.whole_family().is_some() => vec![element.clone()],
        _ => Vec::new(),
    }
}
