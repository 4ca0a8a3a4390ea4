//! The choice of a rule for a goal: random, but within its room and towards what it asks.

use smallvec::SmallVec;

use super::clause::{Ask, Clause, RelationId, Shape};
use super::generator::{Generator, Goal, Room};
use super::heap::{Head, Likeness, Term, Terms, View};
use super::theory::{Relation, Role, Variants};
use crate::term::{Class, with_stack_if};

pub type Choices<T> = SmallVec<[(f32, T); 32]>;

/// How far a derivation may overdraw its room, and how many rules in a row may keep the subject.
const MOST_OVERDRAWN: i16 = 6;
const MOST_IDLE: u8 = 2;
/// When a term is being made up, trying every rule would only delay the retreat to an earlier choice.
const MOST_TRIES: usize = 5;

impl<'t> Generator<'t> {
    /// Short lists are likelier than long ones: in most draws, far likelier.
    pub(super) fn likelihood(&self, clause: &Clause) -> f32 {
        match clause.length {
            0 => 1.0,
            length => [0.2f32, 0.3, 0.45, 0.7][(self.taste >> 8 & 3) as usize].powi(length as i32),
        }
    }

    /// Whether this draw uses the latest name again and again. Many faults show only where a variable is used twice.
    pub(super) fn repeats_names(&self) -> bool {
        self.taste >> 12 & 3 == 0
    }

    /// Whether the subject is known well enough to tell the rules apart.
    pub(super) fn has_subject(&self, relation: &Relation, arguments: &[Term]) -> bool {
        relation.subject.is_none_or(|(at, whole)| match self.heap.view(arguments[at]) {
            View::Known(_) => true,
            View::Unknown(class) => {
                let info = self.theory.signature.info(class);
                ![whole, Class::ANY].contains(&class)
                    && info.productions.is_empty()
                    && info.element.is_none()
            }
        })
    }

    pub(super) fn call(&mut self, id: RelationId, goal: Goal, at: usize) -> bool {
        let (relation, arguments) =
            (self.theory.relation(id), self.heap.copy_children(goal.arguments));
        let writes = !self.has_subject(relation, &arguments);
        if goal.room.nodes < -MOST_OVERDRAWN {
            return false;
        }
        if let Some((subject, _)) = relation.subject.filter(|_| writes)
            && self.try_replaced_name(arguments[subject], goal, at)
        {
            return true;
        }
        let mut choices = self.choices(relation, &arguments, goal.room, writes);
        for _ in 0..if writes { MOST_TRIES } else { choices.len() } {
            let Some((clause, variants)) = self.take_weighted(&mut choices) else { break };
            let is_idle = variants.is_idle;
            self.favourite.take_if(|it| Some(*it) == variants.rule);
            let mut nodes = match writes {
                true => goal.room.nodes - i16::from(!is_idle),
                false => goal.room.nodes.max(0),
            };
            // A rule that takes the rest of the goal apart cannot go on for ever.
            let idles = is_idle && self.count_matches(clause, &arguments) == Some(0);
            let idle = if is_idle { goal.room.idle + u8::from(idles) } else { 0 };
            let mut takers = clause.recursions;
            let share = |generator: &mut Self, callee: RelationId| {
                if !generator.theory.relation(callee).reaches(id) {
                    let is_aside = clause.recursions > 0
                        || matches!(
                            generator.theory.relation(callee).role,
                            Role::Auxiliary | Role::Sort
                        );
                    return Room::new(if is_aside || writes {
                        generator.random.i16(0..=2)
                    } else {
                        nodes
                    });
                }
                takers -= 1;
                let own = match takers {
                    _ if nodes < 0 || is_idle => return Room { nodes, idle },
                    ..=0 => nodes,
                    _ => generator.random.i16(0..=(2 * nodes / (takers + 1)).max(1).min(nodes)),
                };
                nodes -= own;
                Room { nodes: own, idle }
            };
            if self.attempt(|it| it.apply(clause, &clause.goals, &arguments, at, share)) {
                return true;
            }
        }
        false
    }

    /// For membership in a sort, where the root of a term leaves one shape or hardly more.
    pub(super) fn descend(&mut self, id: RelationId, term: Term, at: usize) -> bool {
        let mut clauses = self.theory.relation(id).rules.iter().flat_map(|it| &it.clauses);
        let fitting = clauses.find(|it| self.count_matches(it, &[term]).is_some());
        fitting.is_some_and(|it| self.apply(it, &it.goals, &[term], at, |_, _| Room::new(0)))
    }

    /// The clauses that may apply, each with its weight.
    fn choices(
        &mut self,
        relation: &'t Relation,
        arguments: &[Term],
        room: Room,
        writes: bool,
    ) -> Choices<(&'t Clause, &'t Variants)> {
        let (mut choices, mut looked) = (Choices::new(), 0);
        let reuses = writes && self.repeats_names() && self.has_names_in_scope(arguments);
        let mut counts: SmallVec<[Option<u32>; 32]> = SmallVec::new();
        let subject = relation.subject.and_then(|(at, _)| match self.heap.view(arguments[at]) {
            View::Known(head) => Some(head),
            View::Unknown(_) => None,
        });
        for variants in &relation.rules {
            looked += (variants.clauses.len()
                + 2 * variants.outlines.len().min(variants.clauses.len()))
                as u64;
            if subject.zip(variants.root).is_some_and(|(asked, own)| asked != own) {
                continue;
            }
            let (first, mut total) = (choices.len(), 0.0);
            counts.clear();
            for &(own, at) in variants.outlines.iter().filter(|_| variants.clauses.len() > 1) {
                let (clause, mut matched) = (&variants.clauses[own], 0);
                let fits = self.fits(&clause.head[at], arguments[at], clause, &mut matched);
                counts.push(fits.then_some(matched));
            }
            for (clause, own) in variants.clauses.iter().zip(&variants.outlined) {
                let matched = match variants.clauses.len() {
                    1 => self.count_matches(clause, arguments),
                    _ => own.iter().map(|&at| counts[at]).sum(),
                };
                let Some(matched) = matched.filter(|_| self.may_be_given(clause, arguments)) else {
                    continue;
                };
                let idlers = relation.idlers as f32;
                let fit = match (variants.is_idle, matched > 0) {
                    (true, false) if room.idle >= MOST_IDLE => 0.0,
                    (true, true) => 1.0,
                    (true, false) if writes && room.nodes < 0 => 0.0,
                    (true, false) if self.is_checking => 1e-4,
                    (true, false) => (if room.idle == 0 { 0.5 } else { 0.1 }) / idlers / idlers,
                    (false, builds) if writes => Self::fit(variants, clause, room, builds),
                    (false, _) => 1.0,
                };
                if fit == 0.0 {
                    continue;
                }
                let likelihood = self.likelihood(clause);
                total += likelihood;
                choices.push((fit * likelihood, (clause, variants)));
            }
            for choice in &mut choices[first..] {
                let liking =
                    if reuses { Self::reuse(choice.1, room) } else { self.liking(variants, room) };
                choice.0 *= liking / total;
            }
        }
        self.steps += looked / 48;
        choices
    }

    /// Whether the `given` parameter has entries like those that the clause looks up. Most choices of
    /// lengths end here.
    fn may_be_given(&self, clause: &Clause, arguments: &[Term]) -> bool {
        !clause.reads_given  || clause.goals.iter().all(|goal| {
            let (Ask::Lookup, [Shape::Given, key, value]) = (goal.0, &goal.1[..]) else { return true };
            let is_key = |it: &Shape| matches!((it, key), (Shape::Variable(a), Shape::Variable(b)) if a == b);
            let asked = clause.head.iter().position(is_key).map(|at| arguments[at]);
            self.heap.children(self.given).chunks(2).any(|entry| {
                asked.is_none_or(|key| self.heap.likeness(key, entry[0]) != Likeness::Apart)
                    && self.fits(value, entry[1], clause, &mut 0)
            })
        })
    }

    /// How many nodes of the head the arguments have already. `None` if they cannot unify with it.
    pub(super) fn count_matches(&self, clause: &Clause, arguments: &[Term]) -> Option<u32> {
        let mut matched = 0;
        let mut pairs = clause.head.iter().zip(arguments).rev();
        pairs.all(|(shape, &term)| self.fits(shape, term, clause, &mut matched)).then_some(matched)
    }

    /// How well a clause suits the room. It `builds` if it concludes the very form that is asked for,
    /// as the rule for pairs does at a product type, and so is the shortest way out.
    fn fit(variants: &Variants, clause: &Clause, room: Room, builds: bool) -> f32 {
        let size = match clause.recursions {
            0 if room.nodes >= 2 => 0.25,
            0 => 1.0,
            cost if cost <= room.nodes + 1 && room.nodes > 0 => 1.0,
            _ if builds => 0.1,
            _ if room.nodes < 0 => 0.0,
            cost => 0.03f32.powi((cost - room.nodes).clamp(1, 4).into()),
        };
        size * if variants.is_reference {
            4.0
        } else if builds {
            2.0
        } else {
            1.0
        }
    }

    fn has_names_in_scope(&self, arguments: &[Term]) -> bool {
        arguments.first().is_some_and(|&it| {
            matches!(self.heap.view(it), View::Known(Head::Map(_)))
                && !self.heap.children(it).is_empty()
        })
    }

    /// The weight of a rule in a draw that `repeats_names`: it branches, binds little and ends in names.
    fn reuse((clause, variants): (&Clause, &Variants), room: Room) -> f32 {
        match clause.recursions {
            _ if variants.is_reference => {
                if room.nodes > 1 {
                    0.2
                } else {
                    4.0
                }
            }
            _ if variants.is_idle => 1.0,
            _ if clause.goals.iter().any(|goal| goal.0 == Ask::Binder) => 0.05,
            0 => 0.05,
            1 => 1.0,
            _ => 3.0,
        }
    }

    /// Each draw favours some rules and shuns others, which makes rare combinations likelier than
    /// even weights do (Groce and others, "Swarm testing").
    fn liking(&self, variants: &Variants, room: Room) -> f32 {
        let has_taste = !variants.is_reference && !self.is_checking;
        let Some(rule) = variants.rule.filter(|_| has_taste) else { return 1.0 };
        if self.favourite == Some(rule) && room.nodes >= i16::from(variants.is_idle) {
            return if variants.is_idle { 300.0 } else { 20.0 };
        }
        let mixed = (self.taste ^ u64::from(rule.0).wrapping_mul(0x9e37_79b9_7f4a_7c15))
            .wrapping_mul(0xd6e8_feb8_6659_fd93);
        match mixed >> 61 {
            0..=2 => 0.1,
            7 if room.nodes > 0 => 5.0,
            _ => 1.0,
        }
    }

    pub(super) fn take_weighted<T>(&mut self, choices: &mut Choices<T>) -> Option<T> {
        let mut point = self.random.f32() * choices.iter().map(|it| it.0).sum::<f32>();
        let last = choices.len().checked_sub(1)?;
        let at = choices.iter().position(|choice| {
            point -= choice.0;
            point < 0.0
        });
        Some(choices.swap_remove(at.unwrap_or(last)).1)
    }

    /// A quick look at whether they may unify. `matched` counts the nodes that both have.
    #[inline]
    fn fits(&self, shape: &Shape, term: Term, clause: &Clause, matched: &mut u32) -> bool {
        let signature = &self.theory.signature;
        match (shape, self.heap.view(term)) {
            (Shape::Given, _) => true,
            (Shape::Variable(at), View::Known(head)) => {
                signature.admits(clause.classes[*at], head.tag(signature))
            }
            (Shape::Variable(at), View::Unknown(class)) => {
                signature.meet(class, clause.classes[*at]).is_some()
            }
            (Shape::Node(head, _), View::Unknown(class)) => {
                signature.admits(class, head.tag(signature))
            }
            (Shape::Node(head, shapes), View::Known(other)) => {
                let children = self.heap.children(term);
                *matched += 1;
                *head == other
                    && shapes.len() == children.len()
                    && (matches!(head, Head::Map(_))
                        || shapes
                            .iter()
                            .zip(children)
                            .all(|(it, &child)| self.fits(it, child, clause, matched)))
            }
        }
    }

    /// Unifies the clause's head with the arguments, and puts some of its goals at `at`. `share`
    /// gives each call its room.
    pub(super) fn apply(
        &mut self,
        clause: &Clause,
        goals: &[(Ask, Vec<Shape>)],
        arguments: &[Term],
        at: usize,
        mut share: impl FnMut(&mut Self, RelationId) -> Room,
    ) -> bool {
        let mut frame: SmallVec<[Option<Term>; 24]> =
            smallvec::smallvec![None; clause.classes.len()];
        for (shape, &argument) in clause.head.iter().zip(arguments) {
            if !self.unify_shape(shape, argument, &clause.classes, &mut frame) {
                return false;
            }
        }
        for (position, (ask, shapes)) in (at..).zip(goals) {
            let terms: Terms =
                shapes.iter().map(|it| self.build(it, &clause.classes, &mut frame)).collect();
            let room = match *ask {
                Ask::Call(id) => share(self, id),
                _ => Room::new(0),
            };
            self.insert(position, *ask, &terms, room);
        }
        true
    }

    fn unify_shape(
        &mut self,
        shape: &Shape,
        term: Term,
        classes: &[Class],
        frame: &mut [Option<Term>],
    ) -> bool {
        match (shape, self.heap.view(term)) {
            (&Shape::Variable(at), _) if frame[at].is_none() => {
                frame[at] = Some(term);
                self.heap.restrict(term, classes[at])
            }
            (Shape::Node(head, shapes), View::Known(other)) if !matches!(head, Head::Map(_)) => {
                let children = self.heap.copy_children(term);
                (*head, shapes.len()) == (other, children.len())
                    && shapes
                        .iter()
                        .zip(children)
                        .all(|(it, child)| self.unify_shape(it, child, classes, frame))
            }
            _ => {
                let built = self.build(shape, classes, frame);
                self.heap.unify(built, term)
            }
        }
    }

    pub(super) fn build(
        &mut self,
        shape: &Shape,
        classes: &[Class],
        frame: &mut [Option<Term>],
    ) -> Term {
        match shape {
            Shape::Given => self.given,
            &Shape::Variable(at) => {
                *frame[at].get_or_insert_with(|| self.heap.unknown(classes[at]))
            }
            Shape::Node(head, shapes) => with_stack_if(frame.is_empty(), || {
                let children: Terms =
                    shapes.iter().map(|it| self.build(it, classes, frame)).collect();
                self.heap.node(*head, &children)
            }),
        }
    }
}
