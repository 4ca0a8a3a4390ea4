//! The goals that read the `given` parameter, while it is partial.

use crate::bindings::Frame;
use crate::budget::Cuts;
use crate::given::{Access, Gap, Outlook, Reads, Solution};
use crate::solve::{Flow, NEXT, Solver, Then};
use crate::term::{Class, Flags, Head, Term, Terms};

impl<'p> Solver<'p> {
    /// Whether a search that must be sure could miss a solution; the cuts then name the gap.
    fn is_open(&mut self, gap: Gap) -> bool {
        let is_sure = self.effort.outlook == Outlook::Sure;
        let open = is_sure.then(|| self.given.open(&mut self.store, gap)).flatten();
        open.inspect(|&gap| self.budget.cut(Cuts::open_at(gap))).is_some()
    }

    fn gap(&mut self, entry: (Term, Term), reads: Reads) -> Gap {
        self.given.gap(
            &mut self.store,
            (&self.program.store.signature, &self.bindings),
            entry,
            reads,
        )
    }

    /// Calls `then` at each entry that has this key and value.
    pub(in crate::solve) fn consult(
        &mut self,
        (key, value): (Term, Term),
        reads: Reads,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let gap = self.gap((key, value), reads);
        for (id, solution) in &self.given.solutions(&mut self.store, gap, self.effort.outlook) {
            self.attempt(|solver| {
                solver.given.set_partial(*id);
                solver.bindings.surround(frame, &[]);
                let fits = solver.budget.spend(1)
                    && solver.unify(key, solution.key)
                    && solver.take_parts(value, reads, solution);
                if fits { then(solver) } else { NEXT }
            })?;
        }
        self.is_open(gap);
        NEXT
    }

    fn take_parts(&mut self, value: Term, reads: Reads, solution: &Solution) -> bool {
        let Some(id) = solution.shape else {
            return reads == Reads::KEY || {
                let name = self.opened(solution.parts[0]);
                self.unify(value, name)
            };
        };
        let mut slots = Terms::new();
        for (at, &part) in solution.parts.iter().enumerate() {
            let part = match reads.at(at) {
                Access::Unread => continue,
                Access::Whole => part,
                Access::Some => self.store.make(Head::List, &[part]),
                Access::Each => {
                    let (more, known) =
                        self.given.elements(&mut self.store, solution.key, (id, at));
                    if self.is_open(more) {
                        return false;
                    }
                    self.store.make(Head::List, &known)
                }
            };
            let part = self.opened(part);
            slots.push(part);
            let value = self.follow(value);
            if reads != Reads::WHOLE && !self.unify(self.store.child(value, at), part) {
                return false;
            }
        }
        reads != Reads::WHOLE || {
            let entry = self.store.make(Head::Node(id), &slots);
            self.unify(value, entry)
        }
    }

    /// The part with something in each hole: a variable or, if the search must be sure, a skolem.
    fn opened(&mut self, part: Term) -> Term {
        if !self.store.has(part, Flags::PARAMETER) {
            return part;
        }
        if self.effort.outlook == Outlook::Sure {
            self.budget.cut(Cuts::OPEN);
            return self.given.skolemised(&mut self.store, part);
        }
        let mut positions = 0..;
        let apart = self.store.rewrite_leaves(part, Flags::PARAMETER, &mut |_, hole| {
            Term::parameter(positions.next().unwrap_or(0), hole.class())
        });
        self.with_holes_open(apart)
    }

    /// The keys that could be `key`. `None` if the search must be sure, and there may be more.
    pub(in crate::solve) fn partial_keys(&mut self, key: Term) -> Option<Terms> {
        let value = self.bindings.variable(Class::ANY);
        let gap = self.gap((key, value), Reads::KEY);
        let known = self.given.solutions(&mut self.store, gap, Outlook::Sure);
        (!self.is_open(gap)).then(|| known.iter().map(|it| it.1.key).collect())
    }

    /// Calls `then` with each variable bound to a name: one that is about, or a new one.
    pub fn name_each(&mut self, variables: &[Term], then: Then<'_, 'p>) -> Flow {
        let Some(at) = variables.iter().position(|&it| self.follow(it).is_variable()) else {
            return then(self);
        };
        let variable = self.follow(variables[at]);
        self.given
            .names(&mut self.store, self.bindings.class_of(variable))
            .into_iter()
            .try_for_each(|name| {
                self.attempt(|solver| {
                    let name = solver.given.introduce(name);
                    solver.try_equal(variable, name, &mut |it| {
                        it.name_each(&variables[at + 1..], then)
                    })
                })
            })
    }
}
