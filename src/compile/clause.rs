//! Rules to clauses, and the clauses of a judgment to an indexed relation.

use super::Lowering;
use crate::analysis::{
    Modes, Use, as_meta, generalises, instantiates, introduced_binder, is_part_of, premise_order,
    rules_of,
};
use crate::program::{Clause, Goal, Guess, Relation};
use crate::shortcuts::is_generic;
use crate::spec::{JudgmentId, Line, MetaId, Pattern, Premise, Rule, RuleId, Spec, Visit};
use crate::term::{Class, Flags, Store, Tag, Term};

impl Lowering<'_> {
    pub fn clause(mut self, id: RuleId, rule: &Rule, head: Use) -> Clause {
        let evaluation = self.spec.evaluation() == Some(head.0);
        let (is_function, mut goals) = (self.spec[head.0].is_function, Vec::new());
        self.postpone_binders(rule);
        self.line = rule.premises.len() + 1;
        let closed = self.closed_by_premises(rule, head);
        let terms = self.head(head, closed, &mut goals);
        // The premises usually give the arguments of a call in the conclusion.
        let calls: Vec<Goal> = goals.extract_if(.., |goal| matches!(goal, Goal::Call(_))).collect();
        self.match_postponed(rule, head, &terms, &mut goals);
        let keeps_apart = goals.iter().any(|goal| matches!(goal, Goal::Apart(..))) && !evaluation;
        let given = self.modes.given_slots(self.spec, head.0);
        for (at, &term) in terms.iter().enumerate() {
            let is_input = self.staged || given.contains(&at);
            if is_input { &mut self.head.0 } else { &mut self.head.1 }.push(term);
        }
        let inverts = goals.iter().any(|goal| matches!(goal, Goal::Substitute(it) if it.inverse));
        let snapshots: Vec<Option<u32>> = (rule.premises.iter())
            .map(|line| self.snapshot(head, &terms, &line.premise, &mut goals))
            .collect();
        let mut lines = vec![(0, goals.len())];
        let conclusion = evaluation.then_some(&rule.conclusion.premise);
        let mut order = premise_order(self.spec, &rule.premises, conclusion);
        order.sort_by_key(|&at| {
            evaluation || !is_about_updated_map(&rule.premises[at].premise, head.1)
        });
        let given = given.iter().flat_map(|&at| head.1[at].metas());
        let mut met: Vec<MetaId> = if evaluation || is_function {
            given.collect()
        } else {
            rule.conclusion.premise.metas()
        };
        // Side conditions may choose a name wherever they stand.
        let premises = rule.premises.iter().map(|line| &line.premise);
        met.extend(
            premises.filter(|it| !matches!(it, Premise::Judgment(..))).flat_map(Visit::metas),
        );
        for at in order {
            if let Premise::Judgment(id, arguments) = &rule.premises[at].premise {
                let built =
                    self.modes.given_slots(self.spec, *id).into_iter().map(|at| &arguments[at]);
                self.name_new_binders(built, &met, &mut goals);
                met.extend(arguments.metas());
            }
            self.postpone_freed(rule, &rule.premises[at].premise);
            self.on_line(at + 1, &rule.premises[at].premise, &mut goals);
            if let (Some(Goal::Call(call)), Some(cell)) = (goals.last_mut(), snapshots[at]) {
                (call.snapshot, call.may_grow) = (Some(cell), false);
            }
            self.match_freed(&mut goals);
            lines.push((at + 1, goals.len()));
        }
        self.line = rule.premises.len() + 1;
        if !calls.is_empty() || closed.is_some() {
            goals.extend(calls);
            if let Some(at) = closed {
                self.is_output = true;
                let built =
                    self.slot(self.spec[head.0].form.slots[at].sort, &head.1[at], &mut goals);
                self.is_output = false;
                goals.push(Goal::Unify(terms[at], built));
            }
            lines.push((self.line, goals.len()));
        }
        let results = self.spec[head.0].result_slots.iter().map(|&at| &head.1[at]);
        let results = results.chain(head.1.last().filter(|_| is_function));
        self.name_new_binders(results, &met, &mut goals);
        if let Some(Goal::Call(call)) = goals.last_mut() {
            call.last = true;
        }
        goals.push(match self.staged {
            true => {
                self.is_output = true;
                Goal::Conclude(self.part(head.0, &self.spec[head.0].result_slots, head.1))
            }
            false => Goal::Used(id),
        });
        let finite = self.modes.subject(head.0).is_some_and(|at| {
            !self.store.signature.sort(self.spec[head.0].form.slots[at].sort).cyclic
        });
        let descends = |used: Use| finite && self.modes.descends(head, used);
        Clause {
            rule: id,
            opens_binders: terms.iter().any(|&term| self.store.has(term, Flags::BINDER)),
            frees_binder: goals.iter().any(|it| matches!(it, Goal::Binder(it) if it.is_opened)),
            keeps_apart,
            introduces: introduced_binder(self.spec, self.modes, rule),
            lines,
            identity: is_identity(self.spec, rule, head),
            generic: !evaluation && is_generic(self.analysed(), rule, head),
            structural: !evaluation
                && (self.modes.recursive_uses(rule).into_iter().all(descends)
                    || finite && instantiates(self.spec, &self.store.signature, self.modes, rule)),
            guess: match snapshots.iter().any(Option::is_some) {
                _ if inverts => Guess::Subject,
                true if terms.iter().any(|term| term.is_node()) => Guess::Introduction,
                true => Guess::Elimination,
                false => Guess::None,
            },
            head: terms,
            body: self.finish(goals),
        }
    }

    /// The slot in which a list of binders, named by the premises, closes over a given term, as in
    /// `gen(G, T) = forall (a_1, ..., a_n) T`. It is built last, for those names are not the asker's.
    fn closed_by_premises(&self, rule: &Rule, (id, head): Use) -> Option<usize> {
        let given = self.modes.given_slots(self.spec, id);
        let known: Vec<MetaId> = given.iter().flat_map(|&at| head[at].metas()).collect();
        let is_known = |part: &Pattern| part.metas().iter().any(|it| known.contains(it));
        let closes = |pattern: &Pattern| {
            let Pattern::Node(id, children) = pattern else { return false };
            self.spec[*id].bindings.iter().any(|it| {
                let binder = &children[it.binder];
                matches!(binder, Pattern::List(_))
                    && !is_known(binder)
                    && is_known(&children[it.scope])
            })
        };
        let lists_set =
            |line: &Line| line.premise.contains_pattern(|it| matches!(it, Pattern::Set(_)));
        let is_named = self.spec[id].is_function || rule.premises.iter().any(lists_set);
        let mut outputs = (0..head.len()).filter(|at| !given.contains(at));
        outputs.find(|&at| is_named && !self.staged && head[at].contains_pattern(closes))
    }

    /// In a staged clause, the configuration slots alone. The `open` slot is left unknown.
    fn head(
        &mut self,
        (id, arguments): Use,
        open: Option<usize>,
        goals: &mut Vec<Goal>,
    ) -> Vec<Term> {
        let judgment = &self.spec[id];
        let slots = match self.staged {
            true => judgment.configuration_slots(),
            false => (0..arguments.len()).collect(),
        };
        let terms = slots.into_iter().map(|at| {
            if open == Some(at) {
                let slot = crate::term::SlotInfo::new(self.spec, &judgment.form.slots[at]);
                return self.temporary(self.store.signature.slot_class(slot));
            }
            self.matching = self.modes.inputs(id).contains(&at);
            self.is_output = !self.modes.given_slots(self.spec, id).contains(&at);
            self.slot(judgment.form.slots[at].sort, &arguments[at], goals)
        });
        let terms = terms.collect();
        (self.matching, self.is_output) = (false, false);
        terms
    }

    /// A premise about the conclusion's own subject, at a type that is built or taken apart (as in
    /// `and-intro` and `and-elim`), would call ever new goals. It reads a more general subgoal instead.
    fn snapshot(
        &mut self,
        (id, head): Use,
        terms: &[Term],
        premise: &Premise,
        goals: &mut Vec<Goal>,
    ) -> Option<u32> {
        let Premise::Judgment(callee, arguments) = premise else { return None };
        let subject = self
            .modes
            .subject(id)
            .filter(|_| self.spec.evaluation() != Some(id) && !self.spec[id].is_function)?;
        let builds = |at: usize| [&head[at], &arguments[at]].iter().any(|it| as_meta(it).is_none());
        if *callee != id || as_meta(&head[subject]).is_none() {
            return None;
        }
        let changed: Vec<usize> = (0..head.len()).filter(|&at| head[at] != arguments[at]).collect();
        let is_output = |at: &usize| *at > subject && !self.modes.inputs(id).contains(at);
        // Induction on a map makes nothing up.
        let descends =
            |&at: &usize| matches!(&head[at], Pattern::Update(base, _) if **base == arguments[at]);
        if changed.iter().any(descends)
            || !changed.iter().all(is_output)
            || !changed.iter().any(|&at| builds(at))
        {
            return None;
        }
        let mut general = terms.to_vec();
        for at in changed {
            general[at] = match &arguments[at] {
                Pattern::Meta(part) if is_part_of(&arguments[at], &head[at]) => Self::cell(*part),
                _ => {
                    let slot = crate::term::SlotInfo::new(self.spec, &self.spec[id].form.slots[at]);
                    self.temporary(self.store.signature.slot_class(slot))
                }
            };
        }
        let into = self.temporary(Class::ANY).position();
        goals.push(Goal::Snapshot { relation: self.relation(id), arguments: general, into });
        Some(into)
    }
}

impl Relation {
    pub(super) fn new(
        spec: &Spec,
        store: &Store,
        modes: &Modes,
        id: JudgmentId,
        mut clauses: Vec<Clause>,
    ) -> Relation {
        // Base cases come first, so that a loop finds their answers waiting.
        let loops = |clause: &Clause| !clause.structural && spec.evaluation() != Some(id);
        clauses.sort_by_key(|clause| {
            (clause.guess == Guess::Subject, clause.generic, clause.guess, loops(clause))
        });
        let keeps_arguments = |(rule, head): (&Rule, &[Pattern])| {
            let mut arguments = modes.recursive_uses(rule).into_iter().flat_map(|used| used.1);
            let computes = |it: &Pattern| {
                matches!(it, Pattern::Substitute(..) | Pattern::Update(..) | Pattern::Combine(..))
            };
            let mut plain = arguments.all(|argument| as_meta(argument).is_some());
            head.visit(&mut |pattern| plain &= !computes(pattern));
            plain
        };
        let evaluation = spec.evaluation() == Some(id);
        let mut relation = Relation {
            judgment: id,
            inputs: modes.inputs(id).to_vec(),
            other_subjects: modes
                .subjects(id)
                .iter()
                .skip(1)
                .copied()
                .filter(|_| !evaluation)
                .collect(),
            runs_backwards: !evaluation && rules_of(spec, id).all(keeps_arguments),
            recursive: modes.mutually_recursive(id, id),
            guesses: clauses.iter().any(Clause::guesses),
            evaluation,
            is_function: spec[id].is_function,
            generalises: generalises(spec, &store.signature, modes, id),
            needs_whole_arguments: rules_of(spec, id)
                .any(|(rule, _)| rule.written_premises().len() < rule.premises.len()),
            clauses,
            ..Relation::default()
        };
        relation.index(store, modes.subject(id));
        relation
    }

    /// Indexes by `preferred`, or else by the argument that most clauses take apart.
    pub(super) fn index(&mut self, store: &Store, preferred: Option<usize>) {
        let arity = self.clauses.first().map_or(0, |clause| clause.head.len());
        let nodes = |&at: &usize| self.clauses.iter().filter(|it| it.head[at].is_node()).count();
        self.indexed = preferred.or((0..arity).rev().max_by_key(nodes));
        let signature = &store.signature;
        let can_match = |clause: &Clause, tag: Tag| match self.indexed.map(|at| clause.head[at]) {
            Some(_) if tag == Tag::OTHER || signature.is_equational(tag) => true,
            Some(head) if head.is_node() => {
                let numerals = store.is_numeral(head) && matches!(tag, Tag::NATURAL | Tag::INTEGER);
                numerals || store.tag(head) == tag || signature.is_equational(store.tag(head))
            }
            Some(head) => {
                let class = clause.body.classes[head.position() as usize];
                let may_be_natural = tag == Tag::INTEGER && signature.admits(class, Tag::NATURAL);
                may_be_natural || signature.admits(class, tag)
            }
            None => true,
        };
        let tags = (0..signature.tag_count() as u32).map(Tag).chain([Tag::OTHER]);
        let bucket = |tag| {
            let positions = 0..self.clauses.len() as u32;
            positions.filter(|&at| can_match(&self.clauses[at as usize], tag)).collect()
        };
        self.buckets = tags.map(bucket).collect();
    }
}

fn is_identity(spec: &Spec, rule: &Rule, (id, head): Use) -> bool {
    let patterns = |slots: Vec<usize>| slots.into_iter().map(|at| &head[at]);
    rule.premises.is_empty()
        && !head.has_wildcard()
        && patterns(spec[id].configuration_slots()).eq(patterns(spec[id].result_slots.clone()))
}

/// With `M[x := v]` in the conclusion, `x not in dom(M)` saves guessing what `M` had at `x`.
fn is_about_updated_map(premise: &Premise, head: &[Pattern]) -> bool {
    let Premise::NotInDomain { map, .. } = premise else { return false };
    head.iter().any(|argument| matches!(argument, Pattern::Update(base, _) if **base == *map))
}
