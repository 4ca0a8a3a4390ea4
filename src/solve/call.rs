//! Judgment premises: a call waits for its inputs, then applies its one rule or reads a subgoal.

use itertools::Itertools;

use super::agenda::Task;
use super::run::Step;
use super::{Effort, Flow, Mode, NEXT, Solver, Then};
use crate::bindings::{Frame, Theories};
use crate::given::Outlook;
use crate::program::{Call, Clause, Goal, Reading, Relation, RelationId};
use crate::term::{Class, Flags, Head, Term, Terms};

impl<'p> Solver<'p> {
    pub(super) fn call(&mut self, task: Task<'p>, call: &'p Call, then: Then<'_, 'p>) -> Flow {
        let relation = &self.program[call.relation];
        let arguments = self.build_all(&call.arguments, task.frame);
        if relation.preorder.is_some() {
            return self.call_with(task, call, &arguments, then);
        }
        // A premise that chose a lazy argument for itself would make up entries to choose from.
        let is_sure = self.effort.outlook == Outlook::Sure;
        // A coinductive call that waited for it would outlive the ancestors that can close it.
        let lazy = call.lazy.iter().filter(|_| is_sure && relation.reading == Reading::Inductive);
        let mut awaited = relation.inputs.iter().chain(lazy);
        if let Some(&at) = awaited.find(|&&at| arguments[at].is_variable()) {
            if let Some(axiom) = self.only_axiom(relation, &arguments) {
                return self.apply(axiom, &arguments, then);
            }

            return self.wait(task, [arguments[at], Term::NONE], then);
        }
        if let Some(unknown) = self.ungeneralised(call, task.frame).and_then(|it| it.first()) {
            return self.wait(task, [unknown, Term::NONE], then);
        }
        // A traced call is always a subgoal, which would have to guess the scheme.
        if self.tracer.is_some()
            && self.program.generalises
            && let Some(unknown) = self.awaited_scheme(&arguments)
        {
            return self.wait(task, [unknown, Term::NONE], then);
        }
        if self.program.computes
            && let Some(unknown) = self.lacking(relation, &arguments)
        {
            return self.wait(task, [unknown, Term::NONE], then);
        }
        // With nothing known, it would list the whole relation only to rule nothing out.
        if self.effort.mode == Mode::Optimistic
            && is_sure
            && self.question.subgoal.is_none()
            && let [first, .., last] = arguments[..]
            && arguments.iter().all(|argument| argument.is_variable())
        {
            return self.wait(task, [first, last], then);
        }
        self.call_with(task, call, &arguments, then)
    }

    /// The one rule that the sort of an unknown subject leaves, if it holds of every such subject and has
    /// no premise: `T > T`, where the other rule is for `forall a. s` and the unknown is a monotype.
    fn only_axiom(&self, relation: &'p Relation, arguments: &[Term]) -> Option<&'p Clause> {
        let [at] = relation.inputs[..] else { return None };
        let applies = self.program.generalises
            && self.tracer.is_none()
            && relation.reading == Reading::Inductive;
        let (class, signature) =
            (applies.then(|| self.class_of(arguments[at]))?, &self.store.signature);
        let own_class = |clause: &Clause| clause.body.classes[clause.head[at].position() as usize];
        let fits = |clause: &&Clause| match clause.head[at].is_node() {
            true => self.store.admits(class, clause.head[at]) || signature.has_equations,
            false => signature.meet(class, own_class(clause)).is_some(),
        };
        let only = relation.clauses.iter().filter(fits).exactly_one().ok()?;
        let is_axiom = matches!(only.body.goals[..], [Goal::Used(_)]) && !only.head[at].is_node();
        (is_axiom && signature.includes(own_class(only), class)).then_some(only)
    }

    /// An unknown in the inputs that a subgoal would have to guess, although it may yet be bound.
    fn lacking(&mut self, relation: &Relation, arguments: &[Term]) -> Option<Term> {
        let inputs: Terms = relation.inputs.iter().map(|&at| arguments[at]).collect();
        if relation.needs_whole_arguments {
            return self.variables_in(&inputs).first().copied();
        }
        let is_computing = |at: usize| match self.agenda[at].goal {
            Goal::Call(call) => self.program[call.relation].is_function,
            goal => matches!(goal, Goal::FreeNames(_)),
        };
        if self.effort.mode != Mode::Exact || !self.waiting().any(is_computing) {
            return None;
        }
        let results: Terms = self.waiting().filter_map(|at| self.result_of(at)).collect();
        self.variables_in(&inputs).into_iter().find(|it| results.contains(it))
    }

    /// Calls, whether or not the inputs are known.
    pub(super) fn call_with(
        &mut self,
        task: Task<'p>,
        call: &'p Call,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        let relation = &self.program[self.callee(call)];
        if let Some(tracer) = self.tracer.clone() {
            return tracer.call(self, (call, task.frame), arguments, then);
        }
        if let Some(flow) = self.call_hypotheses(call.relation, arguments, then) {
            return flow;
        }
        if relation.reading != Reading::Inductive {
            return match self.effort.mode {
                Mode::Exact => self.call_coinductive(call.relation, arguments, then),
                Mode::Optimistic | Mode::Unfolding => self.wait(task, [Term::NONE; 2], then),
            };
        }
        if relation.preorder.is_some() {
            return self.relate(call.relation, arguments, then);
        } else if self.has_countermodel(call.relation, arguments) {
            return NEXT;
        }
        match *self.narrowed(relation, self.own_bucket(relation, arguments), arguments) {
            [] => return NEXT,
            [only]
                if self.is_worth_inlining(
                    relation,
                    &relation.clauses[only as usize],
                    arguments,
                ) =>
            {
                return self.apply_own(relation, &relation.clauses[only as usize], arguments, then);
            }
            _ if self.is_unfolding() => return self.park(task, then),
            // A subgoal would have to list all types of the subject, where constraints can stand for them.
            ref several if relation.subsumption.is_some() => {
                let mut clauses = several.iter().map(|&at| &relation.clauses[at as usize]);
                if clauses.clone().all(|it| self.is_worth_inlining(relation, it, arguments)) {
                    return clauses.try_for_each(|clause| {
                        self.attempt(|solver| solver.apply_own(relation, clause, arguments, then))
                    });
                }
            }

            _ => {}
        }
        if call.may_grow
            && self.effort.height.is_none()
            && (self.call_exceeds_bound(arguments)
                || self.subject_exceeds_bound()
                || self.renames_subject(relation, arguments))
        {
            return NEXT;
        }
        self.read_subgoal(task.frame, call, arguments, then)
    }

    fn callee(&self, call: &Call) -> RelationId {
        call.principal.filter(|_| self.effort.outlook.extends()).unwrap_or(call.relation)
    }

    /// Calls through a subgoal, even where the rule could be applied in place.
    pub fn read_subgoal(
        &mut self,
        frame: Frame,
        call: &Call,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        match call.snapshot.filter(|_| self.effort.height.is_none()) {
            _ if self.program[call.relation].preorder.is_some() => {
                self.relate(call.relation, arguments, then)
            }

            Some(cell) => {
                let key = self.follow(frame.variable(cell));
                self.call_through(call.relation, key, arguments, call.last, then)
            }
            None => {
                let effort = Effort { room: self.room_in_context(call, arguments), ..self.effort };
                self.call_tabled((self.callee(call), effort), arguments, call.last, then)
            }
        }
    }

    /// A rule that descends into its subject ends by itself. One that the question calls directly
    /// is not called again, and without a subgoal its first solution comes sooner.
    fn is_worth_inlining(&self, relation: &Relation, clause: &Clause, arguments: &[Term]) -> bool {
        let has_subject = relation.indexed.is_some_and(|at| arguments[at].is_node());
        clause.structural
            && !(clause.frees_binder && self.is_unfolding())
            && match relation.recursive {
                true => has_subject,
                false => self.question.subgoal.is_none() || relation.is_function,
            }
    }

    /// The clauses whose conclusions may match.
    #[inline]
    pub fn bucket(&self, relation: &'p Relation, arguments: &[Term]) -> &'p [u32] {
        match relation.indexed.map(|at| self.follow(arguments[at])) {
            Some(subject) if subject.is_node() => {
                &relation.buckets[self.store.tag(subject).0 as usize]
            }
            _ => relation.every_clause(),
        }
    }

    /// The same without subsumption along a preorder, which `apply_own` adds to each.
    #[inline]
    pub(super) fn own_bucket(&self, relation: &'p Relation, arguments: &[Term]) -> &'p [u32] {
        let bucket = self.bucket(relation, arguments);
        &bucket[..bucket.len().saturating_sub(usize::from(relation.subsumption.is_some()))]
    }

    #[inline]
    pub(super) fn apply_own(
        &mut self,
        relation: &'p Relation,
        clause: &'p Clause,
        arguments: &[Term],
        then: Then<'_, 'p>,
    ) -> Flow {
        match &relation.subsumption {
            Some(subsumption) => self.apply_and_subsume((clause, subsumption), arguments, then),
            None => self.apply(clause, arguments, then),
        }
    }

    #[inline]
    pub fn apply(&mut self, clause: &'p Clause, arguments: &[Term], then: Then<'_, 'p>) -> Flow {
        match self.enter(clause, arguments) {
            Some(frame) => self.run(&clause.body.goals, frame, then),
            None => NEXT,
        }
    }

    /// A frame in which the clause's conclusion matches.
    #[inline]
    pub fn enter(&mut self, clause: &Clause, arguments: &[Term]) -> Option<Frame> {
        // An inner binder must not take the name of one that an unknown around it may yet mention.
        let unshadowed: Terms;
        let arguments = if clause.keeps_apart {
            let apart = |&term: &Term| match self.ground(term) {
                Ok(term) => self.store.without_shadowing(term),
                Err(_) => term,
            };
            unshadowed = arguments.iter().map(apart).collect();
            &unshadowed
        } else {
            arguments
        };
        let frame = self.frame(&clause.body.classes);
        self.bindings.surround(frame, if clause.opens_binders { arguments } else { &[] });
        let mut pairs = clause.head.iter().zip(arguments);
        (self.budget.spend(1) && pairs.all(|(&pattern, &term)| self.matches(pattern, term, frame)))
            .then_some(frame)
    }

    /// The arguments, less the entries of a context that the subject cannot mention.
    fn pruned(&mut self, relation: RelationId, arguments: &[Term]) -> Terms {
        let (relation, mut arguments) = (&self.program[relation], Terms::from_slice(arguments));
        let Some(at) = relation.indexed.filter(|_| !relation.prunable.is_empty()) else {
            return arguments;
        };
        arguments[at] = self.resolve(arguments[at]);
        let subject = arguments[at];
        for &context in &relation.prunable {
            let map = self.follow(arguments[context]);
            let Some(head @ Head::Map(_)) = self.store.head_of(map) else { continue };
            let store = &self.store;
            let is_unused =
                |key: Term| store.as_name(key).is_some() && !store.occurs_free(key, subject);
            let entries = store.children(map).chunks(2);
            if !entries.clone().any(|entry| is_unused(entry[0])) {
                continue;
            }
            let could_hide_a_name = |&variable: &Term| {
                let info = store.signature.info(self.class_of(variable));
                let is_atom = info.productions.is_empty()
                    && info.element.is_none()
                    && !info.has_collections();
                !is_atom
                    || entries.clone().any(|entry| {
                        store.signature.admits(self.class_of(variable), store.tag(entry[0]))
                    })
            };
            let is_open = store.has(subject, Flags::VARIABLE)
                && self.variables_in(&[subject]).iter().any(could_hide_a_name);
            if !is_open && !store.has(subject, Flags::SKOLEM) {
                let kept: Terms =
                    entries.filter(|entry| !is_unused(entry[0])).flatten().copied().collect();
                arguments[context] = self.store.make(head, &kept);
            }
        }
        arguments
    }

    /// The subgoal's key for a call, and the variable that each of its parameters stands for.
    fn key(&mut self, relation: RelationId, arguments: &[Term]) -> (Term, Terms) {
        let guesses = self.program[relation].guesses;
        let arguments = &self.pruned(relation, arguments)[..];
        let (mut variables, mut copy) = (Terms::new(), Terms::new());
        let is_apart = |solver: &Self, term: Term| guesses && solver.follow(term).is_variable();
        for &argument in arguments {
            copy.push(match is_apart(self, argument) {
                true => Term::NONE,
                false => self.copy_out(argument, &mut variables),
            });
        }
        // An unknown output that the inputs also mention would be split by each rule that builds it.
        for (slot, &argument) in copy.iter_mut().zip(arguments).filter(|it| *it.0 == Term::NONE) {
            let variable = self.follow(argument);
            *slot = Term::parameter(variables.len() as u32, self.class_of(variable));
            variables.push(variable);
        }
        (self.store.tuple(&copy), variables)
    }

    pub(super) fn call_tabled(
        &mut self,
        (relation, effort): (RelationId, Effort),
        arguments: &[Term],
        last: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (key, variables) = self.key(relation, arguments);
        if let Some(outlook) = self.effort.outlook.without_extension()
            && variables.is_empty()
            && self.holds_with(outlook, relation, key)
        {
            return then(self);
        }
        let classes = self.bindings.classes_of(&variables);
        match self.with_effort(effort, |solver| solver.subgoal(relation, key, &classes)) {
            Some(subgoal) => {
                self.each_answer(subgoal, &variables, (!last).then_some(arguments), then)
            }
            None => NEXT,
        }
    }

    /// A ground goal that the facts so far derive needs no others, so none is sought.
    fn holds_with(&mut self, outlook: Outlook, relation: RelationId, key: Term) -> bool {
        let effort = Effort { outlook, ..self.effort };
        let (subgoal, _) =
            self.watching(|solver| solver.with_effort(effort, |it| it.subgoal(relation, key, &[])));
        subgoal.is_some_and(|subgoal| self.tabling.has_answer(subgoal))
    }

    /// Leaves in `into` the key, and a parameter for each of its classes.
    pub(super) fn snapshot(
        &mut self,
        relation: RelationId,
        arguments: &[Term],
        into: Term,
        frame: Frame,
    ) -> Step {
        let arguments = self.build_all(arguments, frame);
        let (key, variables) = self.key(relation, &arguments);
        let classes = variables.iter().map(|&variable| Term::parameter(0, self.class_of(variable)));
        let parts: Terms = std::iter::once(key).chain(classes).collect();
        let snapshot = self.store.make(Head::Tuple, &parts);
        self.bindings.assign(into, snapshot);
        Step::Holds
    }

    /// Calls through the subgoal of a snapshot, which is at least as general as the arguments.
    fn call_through(
        &mut self,
        relation: RelationId,
        snapshot: Term,
        arguments: &[Term],
        last: bool,
        then: Then<'_, 'p>,
    ) -> Flow {
        let key = self.store.child(snapshot, 0);
        let classes: smallvec::SmallVec<[Class; 8]> =
            self.store.children(snapshot)[1..].iter().map(|it| it.class()).collect();
        let Some(subgoal) = self.subgoal(relation, key, &classes) else { return NEXT };
        let frame = self.frame(&classes);
        self.bindings.surround(Frame::default(), &[]);
        let arguments = &self.pruned(relation, arguments)[..];
        let mut pairs = arguments.iter().enumerate();
        if !pairs.all(|(at, &term)| self.matches(self.store.child(key, at), term, frame)) {
            return NEXT;
        }
        self.each_answer(
            subgoal,
            &frame.variables().collect::<Terms>(),
            (!last).then_some(arguments),
            then,
        )
    }
}
