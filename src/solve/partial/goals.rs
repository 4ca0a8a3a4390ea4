//! The goals that read the `given` parameter, while it is partial.

use smallvec::SmallVec;

use super::entries::{Adds, Finder, Found, Solution};
use super::holes::{Filler, hole};
use super::{Access, Gap, Layout, Outlook, PartialId, Reads};
use crate::solve::{Cuts, Flow, Frame, NEXT, STOP, Solver, Then};
use crate::term::{Class, Flags, Head, Term, Terms, with_stack};

impl<'p> Solver<'p> {
    pub fn is_partial(&self) -> bool {
        self.partial != PartialId::NONE
    }

    pub(super) fn layout(&self) -> &'p Layout {
        self.program.layout.as_ref().expect("only a parameter with a layout is ever partial")
    }

    pub(super) fn filler(&mut self) -> Filler<'_> {
        Filler { layout: self.layout(), store: &mut self.store, halt: self.halt }
    }

    pub(super) fn find(&mut self, id: PartialId, gap: Gap, adds: Adds, found: Found) -> Flow {
        let (partial, layout) = (self.partials.get(id).clone(), self.layout());
        let filler = Filler { layout, store: &mut self.store, halt: self.halt };
        Finder { filler, partials: &mut self.partials, gap, adds }.each(&partial, found)
    }

    /// The term with a hole for each unknown, and for each binder, whose names must not matter.
    fn outline(&mut self, term: Term, class: Class) -> Term {
        let (term, signature) = (self.follow(term), &*self.program.store.signature);
        if term.is_variable() {
            let own = Some(self.class_of(term)).filter(|_| signature.info(class).element.is_none());
            return hole(own.and_then(|own| signature.meet(class, own)).unwrap_or(class));
        }
        let head = self.store.head(term);
        let is_plain = !self.store.has(term, Flags::VARIABLE | Flags::BINDER);
        let class_at = |at: usize| match (head, signature.info(class).element) {
            (Head::Node(id), _) => signature.slot_class(signature.production(id).slots[at]),
            (_, element) => element.map_or(Class::ANY, |sort| signature.class(sort)),
        };
        match head {
            _ if is_plain => term,
            Head::Node(_) | Head::List if self.store.bindings(term).is_empty() => {
                let children = self.store.copy_children(term).into_iter().enumerate();
                let children: Terms = children
                    .map(|(at, it)| with_stack(|| self.outline(it, class_at(at))))
                    .collect();
                self.store.make(head, &children)
            }
            _ => hole(class),
        }
    }

    fn gap_of(&mut self, key: Term, value: Term, reads: Reads) -> Gap {
        let (layout, signature) = (self.layout(), &self.program.store.signature);
        Gap {
            key: self.outline(key, signature.class(layout.key)),
            entry: self.outline(value, signature.class(layout.value)),
            reads,
        }
    }

    /// Whether some completion gives the look-up a further solution; the cuts then name the gap.
    fn is_open(&mut self, gap: Gap) -> bool {
        let further: Found = &mut |_, _, is_new, _| if is_new { STOP } else { NEXT };
        let is_open = self.find(self.partial, gap, Adds::Outlines, further).is_break();
        if is_open {
            self.cuts |= Cuts::open_at(self.partials.intern_gap(gap));
        }
        is_open
    }

    /// Calls `then` at each entry that has this key and value.
    pub(in crate::solve) fn consult(
        &mut self,
        (key, value): (Term, Term),
        reads: Reads,
        frame: Frame,
        then: Then<'_, 'p>,
    ) -> Flow {
        let (gap, own, outlook) =
            (self.gap_of(key, value, reads), self.partial, self.effort.outlook);
        let adds = match outlook {
            Outlook::Sure | Outlook::Hopeful => Adds::Nothing,
            Outlook::Sketching => Adds::Outlines,
            Outlook::Extending | Outlook::Assuming => Adds::Parts,
        };
        let mut solutions = SmallVec::<[(PartialId, Solution); 2]>::new();
        let _ = self.find(own, gap, adds, &mut |partials, now, is_new, found| {
            let id = if is_new { partials.intern(now.clone()) } else { own };
            solutions.push((id, Solution { parts: found.parts.clone(), ..*found }));
            NEXT
        });
        // What needs no new fact makes most of the others needless.
        solutions.sort_by_key(|(id, _)| *id != own);
        for (id, solution) in &solutions {
            self.attempt(|solver| {
                solver.partial = *id;
                solver.surround(frame, &[]);
                let fits = solver.spend(1)
                    && solver.unify(key, solution.key)
                    && solver.take_parts(value, reads, solution);
                if fits { then(solver) } else { NEXT }
            })?;
        }
        if outlook == Outlook::Sure {
            self.is_open(gap);
        }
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
                    let entry = self.filler().open_node(id);
                    let more =
                        Gap { key: solution.key, entry, reads: Reads::KEY.with(at, Access::Some) };
                    if self.effort.outlook == Outlook::Sure && self.is_open(more) {
                        return false;
                    }
                    let known: Terms =
                        self.partials.get(self.partial).parts(solution.key, at).collect();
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
        let is_sure = self.effort.outlook == Outlook::Sure;
        let mut numbers = if is_sure { self.partials.skolems } else { 0 };
        let opened = self.store.rewrite_leaves(part, Flags::PARAMETER, &mut |store, open| {
            let (index, class) = (numbers, open.class());
            numbers += 1;
            if is_sure {
                store.leaf(Head::Skolem { index, class })
            } else {
                Term::parameter(index, class)
            }
        });
        if !is_sure {
            return self.with_holes_open(opened);
        }
        self.partials.skolems = numbers;
        self.cuts |= Cuts::OPEN;
        opened
    }

    /// The keys that could be `key`. `None` if the search must be sure, and there may be more.
    pub(in crate::solve) fn partial_keys(&mut self, key: Term) -> Option<Terms> {
        let value = self.variable(Class::ANY);
        let (gap, mut keys) = (self.gap_of(key, value, Reads::KEY), Terms::new());
        let _ = self.find(self.partial, gap, Adds::Nothing, &mut |_, _, _, found| {
            keys.push(found.key);
            NEXT
        });
        (self.effort.outlook != Outlook::Sure || !self.is_open(gap)).then_some(keys)
    }

    /// For a step that depends on which names of the class the parameter has, and not on its entries.
    pub(in crate::solve) fn depend_on_names(&mut self, class: Class) {
        let sorts = &self.store.signature.info(class).name_sorts;
        if self.is_partial() && sorts.iter().any(|sort| self.layout().shared.contains(sort)) {
            self.cuts |= Cuts::WHOLE;
        }
    }

    /// Calls `then` with each variable bound to a name: one that is about, or a new one.
    pub fn name_each(&mut self, variables: &[Term], then: Then<'_, 'p>) -> Flow {
        let Some(at) = variables.iter().position(|&it| self.follow(it).is_variable()) else {
            return then(self);
        };
        let (variable, own) = (self.follow(variables[at]), self.partial);
        let (class, names) = (self.class_of(variable), self.partials.get(own).names.clone());
        self.filler().names(class, &names).into_iter().try_for_each(|name| {
            self.attempt(|solver| {
                solver.partial = solver.partials.changed(own, |it| it.names = name.names);
                solver.try_equal(variable, name.term, &mut |it| {
                    it.name_each(&variables[at + 1..], then)
                })
            })
        })
    }
}
