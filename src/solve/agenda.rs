//! The goals that wait for a variable to be bound.

use crate::bindings::{Bindings, Frame};
use crate::program::Goal;
use crate::term::Term;

/// The variables whose binding wakes a goal; `Term::NONE` fills. The first is the one to guess.
pub type Watch = [Term; 2];

/// A goal, and the frame that it runs in.
#[derive(Clone, Copy)]
pub struct Task<'p> {
    pub goal: &'p Goal,
    pub frame: Frame,
}

#[derive(Clone, Copy)]
pub struct Suspension<'p> {
    pub goal: &'p Goal,
    pub frame: Frame,
    pub watch: Watch,
    is_active: bool,
    /// Whether it waits only because unfolding takes no step that has alternatives.
    is_parked: bool,
}

#[derive(Clone, Copy)]
pub struct AgendaMark {
    suspended: u32,
    retired: u32,
}

#[derive(Default)]
pub struct Agenda<'p> {
    suspended: Vec<Suspension<'p>>,
    /// The positions of those that were taken off, in order.
    retired: Vec<u32>,
    has_ever_parked: bool,
}

impl<'p> Agenda<'p> {
    #[inline]
    pub fn mark(&self) -> AgendaMark {
        AgendaMark { suspended: self.suspended.len() as u32, retired: self.retired.len() as u32 }
    }

    #[inline]
    pub fn undo(&mut self, mark: AgendaMark) {
        for &at in &self.retired[mark.retired as usize..] {
            self.suspended[at as usize].is_active = true;
        }
        self.retired.truncate(mark.retired as usize);
        self.suspended.truncate(mark.suspended as usize);
    }

    /// With no `watch`, the task is parked.
    pub fn suspend(&mut self, bindings: &mut Bindings, task: Task<'p>, watch: Option<Watch>) {
        let (Task { goal, frame }, is_parked, watch) =
            (task, watch.is_none(), watch.unwrap_or([Term::NONE; 2]));
        watch.into_iter().filter(|it| it.is_variable()).for_each(|it| bindings.watch(it));
        self.has_ever_parked |= is_parked;
        self.suspended.push(Suspension { goal, frame, watch, is_active: true, is_parked });
    }

    /// The positions of the goals that were suspended since the mark, and still wait.
    pub fn waiting(&self, since: AgendaMark) -> impl Iterator<Item = usize> {
        (since.suspended as usize..self.suspended.len()).filter(|&at| self.suspended[at].is_active)
    }

    pub fn has_parked(&self, since: AgendaMark) -> bool {
        self.has_ever_parked && self.waiting(since).any(|at| self.suspended[at].is_parked)
    }

    /// The first of them that can run.
    #[inline]
    pub fn ready(&self, bindings: &Bindings, since: AgendaMark, unparks: bool) -> Option<usize> {
        let is_bound =
            |it: Term| Term::NONE != if it.is_variable() { bindings.value(it) } else { it };
        self.waiting(since).find(|&at| match self.suspended[at] {
            Suspension { is_parked: true, .. } => unparks,
            Suspension { watch, .. } => is_bound(watch[0]) || is_bound(watch[1]),
        })
    }

    pub fn retire(&mut self, at: usize) -> Task<'p> {
        self.retired.push(at as u32);
        self.suspended[at].is_active = false;
        Task { goal: self[at].goal, frame: self[at].frame }
    }
}

impl<'p> std::ops::Index<usize> for Agenda<'p> {
    type Output = Suspension<'p>;

    fn index(&self, at: usize) -> &Suspension<'p> {
        &self.suspended[at]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Class;

    #[test]
    fn a_goal_is_ready_once_bound_and_waits_again_after_an_undo() {
        let (mut agenda, mut bindings) = (Agenda::default(), Bindings::default());
        let task = Task { goal: &Goal::Given(Term::NONE), frame: Frame::default() };
        let (start, [watched, other]) =
            (agenda.mark(), [(); 2].map(|()| bindings.variable(Class::ANY)));
        agenda.suspend(&mut bindings, task, Some([watched, Term::NONE]));
        agenda.suspend(&mut bindings, task, None);
        assert_eq!(
            [false, true].map(|unparks| agenda.ready(&bindings, start, unparks)),
            [None, Some(1)]
        );
        let mark = agenda.mark();
        bindings.assign(watched, other);
        assert!(bindings.may_wake());
        assert_eq!(
            [start, mark].map(|since| agenda.ready(&bindings, since, false)),
            [Some(0), None]
        );
        agenda.retire(0);
        assert!(agenda.waiting(start).eq([1]));
        agenda.undo(mark);
        assert!(agenda.waiting(start).eq([0, 1]));
    }
}
