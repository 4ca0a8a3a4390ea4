//! A judgment follows from an assumption, a lemma or a rule, which are tried in that order.

use super::{Next, Search, Source, Task};
use crate::prove::case::names::only_entry;
use crate::prove::lemma::{Lemma, Usable};
use crate::prove::term::{Head, Instance, Predicate, Relation, Term};

impl<'a, 't> Search<'a, 't> {
    pub(super) fn by_assumption(&mut self, task: &Task, next: Next<'_, 'a, 't>) -> bool {
        // The latest assumptions are about the latest store, which is the one that goals ask about.
        (0..self.context.facts.len()).rev().any(|at| {
            let fact = &self.context.facts[at];
            let is_alike = match (&fact.atom.relation, &task.atom.relation) {
                (Relation::ForRange(_), Relation::ForRange(_)) => true,
                (own, asked) => own == asked,
            };
            let may_serve = match task.source {
                Source::Anything | Source::Assumption => true,
                Source::Below(premises) => fact.origin.below & premises != 0,
                Source::Premise(premise) => fact.origin.is & premise != 0,
            };
            if !is_alike || !may_serve {
                return false;
            }
            let fact = fact.atom.clone();
            self.attempt(|search| {
                let wishes = std::mem::take(&mut search.wishes);
                let unifies = search.unify_atoms(&task.atom, &fact);
                search.wishes = wishes;
                unifies && search.go_on(task, Vec::new(), next)
            })
        })
    }

    pub(super) fn derive(
        &mut self,
        task: &Task,
        predicate: Predicate,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let (terms, signature) = (&task.atom.terms, &self.context.theory.grammar.signature);
        if let Predicate::Sort(sort) = predicate
            && !signature.sort(sort).refined
        {
            return self.attempt(|search| {
                let any = search.context.any_of(signature.class(sort));
                search.reduce(task, &[(&any, &terms[0])], Vec::new(), next)
            });
        }
        if self.by_assumption(task, next) {
            return true;
        }
        if task.source != Source::Anything || task.depth == 0 {
            return false;
        }
        self.is_direct = false;
        let prover = self.prover;
        prover.lemmas().iter().any(|&usable| self.by_lemma(task, usable, next))
            || self
                .context
                .candidates(predicate, terms)
                .into_iter()
                .filter(|it| it.gap.is_none())
                .any(|clause| {
                    self.attempt(|search| {
                        let body = clause.as_goal.as_ref().unwrap_or(&clause.body);
                        let instance = search.context.instantiate(&body.locals);
                        instance
                            .terms(&clause.head)
                            .iter()
                            .zip(terms)
                            .all(|(own, term)| search.unify(own, term))
                            && {
                                let naming = if search.context.theory.literal_names {
                                    Vec::new()
                                } else {
                                    clause.naming_conditions()
                                };
                                let premises = instance.atoms(body.atoms.iter().chain(&naming));
                                search.go_on(
                                    task,
                                    premises.into_iter().map(|it| task.premise(it)).collect(),
                                    next,
                                )
                            }
                    })
                })
    }

    pub(super) fn by_lemma(
        &mut self,
        task: &Task,
        usable: Usable<'t>,
        next: Next<'_, 'a, 't>,
    ) -> bool {
        let Some(conclusion) =
            usable.lemma.backward_conclusion().filter(|it| it.relation == task.atom.relation)
        else {
            return false;
        };
        let Relation::Holds(predicate) = conclusion.relation else { return false };
        let subject = self.context.theory.subject(predicate);
        let is_renamed = subject.is_some_and(|at| self.is_known_renamed(&task.atom.terms[at]));
        let apply = |search: &mut Self, next: Next<'_, 'a, 't>, waits: bool| {
            search.attempt(|search| {
                let instance = search.context.instantiate(&usable.lemma.premises.locals);
                let own = instance.terms(&conclusion.terms);
                // A lemma about substitution is for goals that have one, and the goal says which.
                let substitution = subject.and_then(|at| {
                    Some((own[at].children_of(&Head::Substitute)?, &task.atom.terms[at]))
                });
                let has_subject = substitution.is_none_or(|(own, asked)| {
                    match asked.children_of(&Head::Substitute) {
                        Some(asked) => {
                            waits || own.iter().zip(asked).all(|(a, b)| search.unify(a, b))
                        }
                        // The substitution may have been idle.
                        None => !usable.smaller.is_empty() && asked.root().is_some(),
                    }
                });
                has_subject
                    && own.iter().zip(&task.atom.terms).all(|(own, term)| search.unify(own, term))
                    && {
                        let premises = search.premises_of(task, usable, &instance);
                        search.go_on(task, premises, next)
                    }
            })
        };
        apply(self, next, false) || is_renamed && apply(self, next, true)
    }

    /// Whether it is `t[u/x]`, and a fact speaks of `t[y/x]`: then it is also `t[y/x][u/y]`.
    fn is_known_renamed(&self, term: &Term) -> bool {
        let Some([base, _]) = term.children_of(&Head::Substitute) else { return false };
        let mut is_renaming = |it: &Term| {
            it.children_of(&Head::Substitute).is_some_and(|parts| {
                parts[0] == *base
                    && only_entry(&parts[1]).is_some_and(|it| self.context.is_name(it.value))
            })
        };
        self.context.facts.iter().any(|fact| fact.atom.any(&mut is_renaming))
    }

    pub(super) fn premises_of(
        &mut self,
        task: &Task,
        usable: Usable,
        instance: &Instance,
    ) -> Vec<Task> {
        let Lemma { premises, assumed, .. } = usable.lemma;
        self.used.push(usable.id);
        let tasks = instance.atoms(&premises.atoms).into_iter().enumerate().map(|(at, atom)| {
            let source = match (usable.smaller.iter().position(|&it| it == at), usable.kept) {
                (Some(_), None) => Source::Below(u8::MAX),
                (Some(own), Some(kept)) if own == kept => Source::Premise(1 << own),
                (Some(own), Some(_)) => Source::Below(1 << own),
                _ if *assumed == Some(at) => Source::Assumption,
                _ => Source::Anything,
            };
            Task { source, ..task.premise(atom) }
        });
        let mut tasks: Vec<Task> = tasks.collect();
        tasks.sort_by_key(|task| task.source == Source::Anything);
        tasks
    }
}
