//! The lemmas that most type systems need, guessed from the shapes of the rules. Many are false;
//! only those that are proved are used.

use itertools::Itertools;

use crate::prove::lemma::Lemma;
use crate::prove::outline::Support;
use crate::prove::term::{
    Atom, Block, Head, Predicate, Relation, SlotId, Term, Variable, substitute, update,
};
use crate::prove::theory::{Theory, for_range};
use crate::spec::{Item, JudgmentId, Pattern, Premise, Rule, SortId, SortKind, Spec, Visit};
use crate::term::Class;

/// One entry of a substitution that some rule writes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Replacement {
    names: SortId,
    /// Of what replaces them, if the rule says so with a metavariable.
    by: Option<SortId>,
    is_range: bool,
}

/// A lemma in the making.
struct Draft<'a, 't> {
    theory: &'a Theory<'t>,
    judgment: JudgmentId,
    premises: Block,
    /// The arguments of the judgment in its first premise.
    arguments: Vec<Term>,
}

pub fn conjectures(theory: &Theory) -> Vec<Lemma> {
    let spec = theory.grammar.spec;
    let substitutions = substitutions(theory);
    let mut lemmas = Vec::new();
    for id in (0..theory.written_judgments)
        .map(JudgmentId::new)
        .filter(|&id| theory.is_inductive(Predicate::Judgment(id)))
    {
        let draft = || Draft::new(theory, id);
        if spec.evaluation() == Some(id) {
            let evaluations = |lemma: &Rule| {
                lemma
                    .premises
                    .iter()
                    .filter(|it| matches!(it.premise, Premise::Judgment(own, _) if own == id))
                    .count()
            };
            lemmas.extend(
                spec.lemmas
                    .iter()
                    .any(|it| evaluations(it) > 1)
                    .then(|| draft().determinism(&spec[id].result_slots)),
            );
            continue;
        }
        if let Some(last) =
            spec[id].form.slots.len().checked_sub(1).filter(|_| is_side_condition(spec, id))
        {
            lemmas.push(Lemma { inductions: vec![vec![0, 1]], ..draft().determinism(&[last]) });
        }
        for map in (0..spec[id].form.slots.len()).filter(|&at| draft().map_sorts(at).is_some()) {
            lemmas.push(draft().weakening(map));
            for entries in &substitutions {
                let general =
                    entries.iter().map(|&it| Replacement { by: None, ..it }).collect_vec();
                lemmas.extend(
                    [&general, entries]
                        .into_iter()
                        .dedup()
                        .filter_map(|it| draft().substitution(map, it)),
                );
            }
        }
        for entries in &substitutions {
            if let [only @ Replacement { is_range: false, .. }] = entries[..] {
                lemmas.extend(draft().substitution_throughout(only));
            }
        }
    }
    lemmas.into_iter().unique_by(|it| (it.premises.clone(), it.conclusion.clone())).collect()
}

/// Whether an evaluation rule asks for it. The typing of the same form often does too.
fn is_side_condition(spec: &Spec, id: JudgmentId) -> bool {
    let rules = spec.rules.iter().filter(|it| it.head().map(|head| head.0) == spec.evaluation());
    rules.flat_map(Rule::uses).any(|(_, used)| used.judgment == id)
}

/// The shapes of the substitutions in the rules and lemmas.
fn substitutions(theory: &Theory) -> Vec<Vec<Replacement>> {
    let (spec, mut found) = (theory.grammar.spec, Vec::new());
    for rule in spec.rules.iter().chain(&spec.lemmas) {
        let sort = |pattern: &Pattern| match pattern {
            Pattern::Meta(id) | Pattern::Element(id, _) => rule.scope[*id].kind.sort(),
            Pattern::Name(sort, _) => Some(*sort),
            _ => None,
        };
        let entry = |item: &Item<crate::spec::Entry>| {
            let (names, by) = (sort(&item.element().key)?, sort(&item.element().value));
            Some(Replacement { names, by, is_range: matches!(item, Item::Range { .. }) })
        };
        for line in rule.premises.iter().chain([&rule.conclusion]) {
            line.premise.visit(&mut |pattern| {
                if let Pattern::Substitute(_, items) = pattern {
                    found.extend(items.iter().map(entry).collect::<Option<Vec<_>>>());
                }
            });
        }
    }
    found.into_iter().unique().collect()
}

impl<'a, 't> Draft<'a, 't> {
    fn new(theory: &'a Theory<'t>, judgment: JudgmentId) -> Self {
        let mut draft =
            Draft { theory, judgment, premises: Block::default(), arguments: Vec::new() };
        // The place of the first premise.
        draft.premises.atoms.push(Relation::Equal.of([]));
        draft.arguments =
            theory.grammar.spec[judgment].form.slots.iter().map(|slot| draft.slot(slot)).collect();
        draft
    }

    fn slot(&mut self, slot: &crate::spec::Slot) -> Term {
        let signature = &self.theory.grammar.signature;
        let class = if slot.list.is_some() {
            signature.list_class(slot.sort)
        } else {
            signature.class(slot.sort)
        };
        self.variable(class, false)
    }

    fn variable(&mut self, class: Class, is_family: bool) -> Term {
        let slot = SlotId(SlotId::COUNTER.0 + 1 + self.premises.locals.len() as u32);
        self.premises.locals.push((
            slot,
            Variable { class, is_family, name: self.theory.grammar.root_of(class).into() },
        ));
        if is_family { Head::At.of([Term::Slot(slot), Term::Here]) } else { Term::Slot(slot) }
    }

    fn of_sort(&mut self, sort: SortId, is_family: bool) -> Term {
        self.variable(self.theory.grammar.signature.class(sort), is_family)
    }

    fn sort(&self, at: usize) -> SortId {
        self.theory.grammar.spec[self.judgment].form.slots[at].sort
    }

    /// The sorts of the keys and values, if the slot is a map.
    fn map_sorts(&self, at: usize) -> Option<(SortId, SortId)> {
        let spec = self.theory.grammar.spec;
        match spec[self.sort(at)].kind {
            SortKind::Map { key, value } if spec[self.judgment].form.slots[at].list.is_none() => {
                Some((key, value))
            }
            _ => None,
        }
    }

    fn judgment(&self, changes: impl IntoIterator<Item = (usize, Term)>) -> Atom {
        let mut arguments = self.arguments.clone();
        changes.into_iter().for_each(|(at, term)| arguments[at] = term);
        Relation::Holds(Predicate::Judgment(self.judgment)).of(arguments)
    }

    fn finish(
        mut self,
        (name, support): (&str, Support),
        first: Atom,
        conclusion: Vec<Atom>,
        assumed: Option<usize>,
    ) -> Lemma {
        self.premises.atoms[0] = first;
        Lemma {
            name: name.into(),
            support,
            premises: self.premises,
            conclusion: Block::of(conclusion),
            assumed,
            is_inversion: false,
            inductions: vec![vec![0]],
        }
    }

    /// The judgment survives a larger map.
    fn weakening(mut self, map: usize) -> Lemma {
        let larger = self.of_sort(self.sort(map), false);
        self.premises
            .atoms
            .push(Relation::Subset.of([self.arguments[map].clone(), larger.clone()]));
        let (first, conclusion) = (self.judgment([]), self.judgment([(map, larger)]));
        let support = Support::Weakening { judgment: self.judgment, map };
        self.finish(("weakening", support), first, vec![conclusion], Some(0))
    }

    /// Closed terms of the types that the context gives some names can replace those names.
    fn substitution(mut self, map: usize, entries: &[Replacement]) -> Option<Lemma> {
        let (signature, (keys, values)) = (&self.theory.grammar.signature, self.map_sorts(map)?);
        let includes =
            |outer, inner| signature.includes(signature.class(outer), signature.class(inner));
        let subject = self.theory.modes.subject(self.judgment)?;
        let kind = (0..self.arguments.len())
            .rfind(|&at| at != subject && includes(self.sort(at), values))?;
        let (mut context, mut substitution) =
            (self.arguments[map].clone(), Head::Empty(None).of([]));
        for entry in entries {
            let by = entry.by.unwrap_or(self.sort(subject));
            (entry.names == keys
                && includes(self.sort(subject), keys)
                && includes(self.sort(subject), by))
            .then_some(())?;
            let [name, term, its_kind] =
                [keys, by, values].map(|sort| self.of_sort(sort, entry.is_range));
            let empty = Head::Empty(Some(self.sort(map))).of([]);
            let mut premises = vec![self.judgment([
                (map, empty),
                (subject, term.clone()),
                (kind, its_kind.clone()),
            ])];
            premises.extend(
                signature
                    .sort(by)
                    .refined
                    .then(|| Relation::Holds(Predicate::Sort(by)).of([term.clone()])),
            );
            let length = entry.is_range.then(|| self.variable(Class::NATURAL, false));
            if let Some(length) = &length {
                let each = |atom: &Atom| {
                    for_range(length.clone(), &Term::Here, &Block::of([atom.clone()]))
                };
                premises = premises.iter().map(each).collect();
                premises
                    .push(Relation::Distinct.of([Head::Each.of([length.clone(), name.clone()])]));
            }
            self.premises.atoms.extend(premises);
            context = update(context, name.clone(), its_kind, length.clone());
            substitution = update(substitution, name, term, length);
        }
        let replaced = Head::Substitute.of([self.arguments[subject].clone(), substitution]);
        let (first, conclusion) =
            (self.judgment([(map, context)]), self.judgment([(subject, replaced)]));
        let support = Support::Substitution { judgment: self.judgment, map, kind };
        Some(self.finish(("substitution", support), first, vec![conclusion], None))
    }

    /// A name that no context has for a key, as a type variable, can be replaced in every argument.
    fn substitution_throughout(mut self, entry: Replacement) -> Option<Lemma> {
        let signature = &self.theory.grammar.signature;
        let subject = self.theory.modes.subject(self.judgment)?;
        let is_key = (0..self.arguments.len())
            .any(|at| self.map_sorts(at).is_some_and(|it| it.0 == entry.names));
        let by = entry.by.filter(|&by| !is_key && !signature.sort(by).refined)?;
        signature
            .can_mention(signature.class(self.sort(subject)), signature.class(entry.names))
            .then_some(())?;
        let (name, term) = (self.of_sort(entry.names, false), self.of_sort(by, false));
        let replaced =
            self.arguments.iter().map(|it| substitute(it.clone(), name.clone(), term.clone()));
        let (first, conclusion) =
            (self.judgment([]), self.judgment(replaced.enumerate().collect_vec()));
        let support = Support::TypeSubstitution(self.judgment);
        Some(self.finish(("type-substitution", support), first, vec![conclusion], None))
    }

    /// The other arguments determine these.
    fn determinism(mut self, outputs: &[usize]) -> Lemma {
        let judgment = &self.theory.grammar.spec[self.judgment];
        let others =
            outputs.iter().map(|&at| (at, self.slot(&judgment.form.slots[at]))).collect_vec();
        let equal = others
            .iter()
            .map(|(at, other)| Relation::Equal.of([self.arguments[*at].clone(), other.clone()]))
            .collect();
        let (first, second) = (self.judgment([]), self.judgment(others));
        self.premises.atoms.push(second);
        let support = Support::Determinism(self.judgment);
        self.finish(("determinism", support), first, equal, None)
    }
}
