//! Making two terms equal by giving values to unknowns. Where it succeeds they are equal; where it
//! fails they may be all the same.

use super::{Next, Search, Task};
use crate::prove::case::names::only_entry;
use crate::prove::case::split::Split;
use crate::prove::term::{Atom, Head, Relation, Term, VarId, substitute};
use crate::spec::{Comparison, ProductionId};

impl<'a, 't> Search<'a, 't> {
    pub(super) fn equate(
        &mut self,
        task: &Task,
        left: &Term,
        right: &Term,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        if self.must_wait([left, right]) && left != right {
            // Nothing else has filled it in.
            let parts =
                left.children_of(&Head::Substitute).zip(right.children_of(&Head::Substitute));
            return parts.is_some_and(|(own, other)| {
                self.reduce(task, &[(&own[0], &other[0]), (&own[1], &other[1])], Vec::new(), next)
            }) || self.guess_member(task, [left, right], next)
                || self.guess_member(task, [right, left], next)
                || self.guess(task, next);
        }
        let sides = || [left.clone(), right.clone()];
        if self.reduce(task, &[(left, right)], Vec::new(), next) {
            true
        } else if !self.is_closed(&task.atom) {
            false
        } else if self.context.is_numeral(left) && self.context.is_numeral(right) {
            self.reduce(
                task,
                &[],
                vec![Atom::compare(Comparison::Equal, left.clone(), right.clone())],
                next,
            )
        } else {
            let both_ways = vec![
                Relation::Subset.of(sides()),
                Relation::Subset.of([right.clone(), left.clone()]),
            ];
            self.context.map_sort(left).is_some()
                && self.context.map_sort(left) == self.context.map_sort(right)
                && self.reduce(task, &[], both_ways, next)
        }
    }

    /// A member of an unknown family can be anything, if all the others are the same.
    fn guess_member(
        &mut self,
        task: &Task,
        [member, value]: [&Term; 2],
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let Some([family, position]) = member.children_of(&Head::At) else { return false };
        match value.children_of(&Head::At) {
            Some([own, other]) if own == family => {
                self.reduce(task, &[(position, other)], Vec::new(), next)
            }
            _ => {
                self.is_unknown(family)
                    && self.reduce(
                        task,
                        &[(&Head::At.of([family.clone(), Term::Here]), value)],
                        Vec::new(),
                        next,
                    )
            }
        }
    }

    pub(super) fn unify_atoms(&mut self, asked: &Atom, known: &Atom) -> bool {
        let bodies = match (&asked.relation, &known.relation) {
            (Relation::ForRange(asked), Relation::ForRange(known)) => {
                Some([asked, known].map(|it| it.at(&Term::Here)))
            }
            (asked, known) if asked == known => None,
            _ => return false,
        };
        asked.terms.iter().zip(&known.terms).all(|(own, other)| self.unify(own, other))
            && bodies.is_none_or(|[asked, known]| {
                let is_plain = |it: &crate::prove::term::Block| {
                    it.locals.is_empty() && it.atoms.iter().all(|it| it.block().is_none())
                };
                is_plain(&asked)
                    && is_plain(&known)
                    && asked.atoms.len() == known.atoms.len()
                    && asked
                        .atoms
                        .iter()
                        .zip(&known.atoms)
                        .all(|(own, other)| self.unify_atoms(own, other))
            })
    }

    pub(super) fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.context.simplify(left), self.context.simplify(right));
        if left == right {
            return true;
        }
        let unknown = |term: &Term| match term {
            Term::Var(id) => Some(*id),
            _ => term.whole_family(),
        };
        let [own, other] =
            [&left, &right].map(|it| unknown(it).filter(|&id| id >= self.first_unknown));
        match (own, other) {
            (Some(own), Some(other)) => return self.join([(own, &left), (other, &right)]),
            (Some(id), None) => return self.assign(id, &right),
            (None, Some(id)) => return self.assign(id, &left),
            (None, None) => {}
        }
        let is_positional = left.is_positional() || right.is_positional();
        if !is_positional && self.must_wait([&left, &right]) {
            self.postponed.push(Relation::Equal.of([left, right]));
            return true;
        }
        crate::term::with_stack(|| match (left.head(), right.head()) {
            (Some(Head::Node(id)), Some(Head::Node(other))) => {
                id == other && self.unify_nodes(*id, left.children(), right.children())
            }
            (Some(Head::Update | Head::UpdateEach), Some(Head::Update | Head::UpdateEach)) => {
                self.unify_updates(&left, &right)
            }
            (Some(Head::Substitute), Some(Head::Substitute)) => {
                self.unify_substitutions(&left, &right)
            }
            _ if left.is_list() && right.is_list() => self.unify_lists(&left, &right),
            (Some(Head::At), Some(Head::At)) if left.root() == right.root() => {
                self.unify(&left.children()[1], &right.children()[1])
            }
            (Some(Head::Choose), Some(Head::Choose)) => self.unify_children(&left, &right),
            _ => {
                if !is_positional {
                    self.wish_to_compare(&left, &right);
                }
                false
            }
        })
    }

    pub(super) fn unify_children(&mut self, left: &Term, right: &Term) -> bool {
        left.children().len() == right.children().len()
            && left
                .children()
                .iter()
                .zip(right.children())
                .all(|(own, other)| self.unify(own, other))
    }

    pub(super) fn wish_to_compare(&mut self, left: &Term, right: &Term) {
        let context = &*self.context;
        let are_atoms = context.is_name(left) && context.is_name(right)
            || context.is_numeral(left) && context.is_numeral(right);
        if context.differ(left, right) {
            return;
        }
        match (left, right) {
            _ if are_atoms && !self.has_unknowns(left) && !self.has_unknowns(right) => {
                self.wish(Split::Truth(Relation::Equal.of([left.clone(), right.clone()])));
            }
            (Term::Var(id), other @ Term::App(..)) | (other @ Term::App(..), Term::Var(id))
                if *id < self.first_unknown && context.tag_of(other).is_some() =>
            {
                self.wish(Split::Form(*id));
            }
            _ => {}
        }
    }

    fn set(&mut self, id: VarId, value: Term) {
        self.context.set(id, Some(value));
        self.trail.push(id);
    }

    fn assign(&mut self, id: VarId, value: &Term) -> bool {
        let variable = &self.context.variables[id.0 as usize];
        let class = variable.class;
        if value.mentions(&Term::Var(id)) || value.is_positional() && !variable.is_family {
            return false;
        }
        if self.context.fits(value, class) {
            self.set(id, value.clone());
            return true;
        }
        if let Term::Var(own) = value
            && self.context.may_fit(value, class)
        {
            self.wish(Split::Form(*own));
        }
        false
    }

    fn join(&mut self, mut sides: [(VarId, &Term); 2]) -> bool {
        sides.sort_by_key(|it| (it.1.is_positional(), it.0));
        let [own, other] = sides.map(|it| self.context.variables[it.0.0 as usize].clone());
        let Some(class) = self.context.theory.grammar.signature.meet(own.class, other.class) else {
            return false;
        };
        if class != own.class {
            let narrower =
                self.context.declare(crate::prove::term::Variable { class, ..own.clone() });
            self.set(
                sides[0].0,
                if own.is_family { Head::At.of([narrower, Term::Here]) } else { narrower },
            );
        }
        self.set(sides[1].0, sides[0].1.clone());
        true
    }

    fn unify_nodes(&mut self, id: ProductionId, own: &[Term], other: &[Term]) -> bool {
        let bindings = &self.context.theory.grammar.signature.production(id).bindings;
        for at in bindings.iter().map(|it| it.binder) {
            let is_open =
                [own, other].iter().any(|it| self.has_unknowns(&self.context.simplify(&it[at])));
            if is_open && !self.unify(&own[at], &other[at]) {
                return false;
            }
        }
        let binders =
            |search: &Self, slot: usize| [own, other].map(|it| search.context.simplify(&it[slot]));
        (0..own.len()).filter(|&at| bindings.iter().all(|it| it.binder != at)).all(|at| {
            let pairs: Vec<[Term; 2]> = bindings
                .iter()
                .filter(|it| it.scope == at)
                .map(|it| binders(self, it.binder))
                .collect();
            match &pairs[..] {
                _ if pairs.iter().all(|[left, right]| left == right) => {
                    self.unify(&own[at], &other[at])
                }
                [[left, right]]
                    if self.context.is_name(left)
                        && self.context.class_of(left) == self.context.class_of(right) =>
                {
                    let mut sides = [
                        (left, self.context.simplify(&own[at])),
                        (right, self.context.simplify(&other[at])),
                    ];
                    sides.sort_by_key(|it| {
                        (!self.has_unknowns(&it.1), it.1.head() != Some(&Head::Substitute))
                    });
                    let [(name, scope), (old, known)] = sides;
                    self.context.is_fresh(name, &Head::Bind.of([old.clone(), known.clone()]))
                        && self.unify(&scope, &substitute(known, old.clone(), name.clone()))
                }
                _ => false,
            }
        })
    }

    /// Entries with different keys can change places.
    fn unify_updates(&mut self, left: &Term, right: &Term) -> bool {
        let Some(entry) = left.entry() else { return false };
        let later: Vec<_> =
            right.entries().take_while(|it| self.context.differ(it.key, entry.key)).collect();
        let Some(partner) = right.entries().nth(later.len()) else { return false };
        let rest = later.iter().rev().fold(partner.base.clone(), |base, it| it.over(base));
        let lengths = match (entry.length, partner.length) {
            (Some(own), Some(other)) => self.unify(own, other),
            (own, other) => own == other,
        };
        lengths
            && self.unify(entry.key, partner.key)
            && self.unify(entry.value, partner.value)
            && self.unify(entry.base, &rest)
    }

    fn unify_substitutions(&mut self, left: &Term, right: &Term) -> bool {
        let key = |term: &Term| only_entry(&term.children()[1]).map(|it| it.key.clone());
        if key(left) == key(right) {
            return self.unify_children(left, right);
        }
        [(left, right), (right, left)].into_iter().any(|(own, other)| {
            let commuted = self.context.commuted(own).filter(|it| key(it) == key(other));
            commuted.is_some_and(|own| self.unify_children(&own, other))
        })
    }
}
