//! What a check enumerates: programs, or the inputs of a lemma.

use crate::enumerate::Space;
use crate::prepare::Prepared;
use crate::refute::Aim;
use crate::solve::{Flow, Solver};
use crate::term::{SlotInfo, Store, Term, Token};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Programs,
    Lemma(usize),
}

impl Subject {
    pub fn of(aim: Aim) -> Subject {
        aim.lemma().map_or(Subject::Programs, Subject::Lemma)
    }

    pub fn slots(self, prepared: &Prepared) -> impl Iterator<Item = SlotInfo> {
        self.space(prepared).into_iter().flat_map(|space| &space.roots).map(|root| root.1)
    }

    /// The size that bounds speak of.
    pub fn size_of(self, prepared: &Prepared, store: &mut Store, tokens: &[Token]) -> u32 {
        let roots = store.assemble(tokens).into_iter().zip(self.slots(prepared));
        roots.map(|(root, slot)| store.slot_size(slot, root)).sum()
    }

    pub fn space<'p>(self, prepared: &'p Prepared) -> Option<&'p Space> {
        match self {
            Subject::Programs => prepared.predicate.as_ref().map(|it| &it.configurations),
            Subject::Lemma(at) => Some(&prepared.lemmas[at].space),
        }
    }

    /// Calls `then` with each index, or at each solution of a lemma's premises with its universal values.
    pub fn each_witness<'p>(
        self,
        prepared: &'p Prepared<'p>,
        solver: &mut Solver<'p>,
        inputs: &[Term],
        then: &mut dyn FnMut(&mut Solver<'p>, &[Term]) -> Flow,
    ) {
        let _ = match (self, &prepared.predicate) {
            (Subject::Lemma(at), _) => {
                prepared.lemmas[at]
                    .each_solution(solver, inputs, &mut |solver, _, values| then(solver, values))
            }
            (Subject::Programs, Some(predicate)) => {
                let configuration = solver.store.pack(inputs);
                predicate.each_strongest_index(solver, configuration, then)
            }
            (Subject::Programs, None) => return,
        };
    }
}
