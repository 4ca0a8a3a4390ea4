//! The other names that a derivation could have picked.
//!
//! `gensym => sym a` picks some name. Rules cannot tell names apart, so it could have picked any
//! that its goal does not mention, even one that its caller knows. A derivation is found once, and
//! each caller tries these renamings of it: `gensym == gensym` compares equal and different names.

use smallvec::SmallVec;

use super::{Flags, Store, Term};

/// Pairs of names, as `substitute` takes them.
pub type Permutation = SmallVec<[(Term, Term); 2]>;

impl Store {
    /// The free names of `answer` that its derivation from `goal` has picked or guessed.
    pub fn new_names(&self, answer: Term, goal: Term) -> Vec<Term> {
        let mut names = Vec::new();
        if self.has(answer, Flags::ARBITRARY_NAME) {
            self.free_names(answer, &mut names);
            names.retain(|&it| self.has(it, Flags::ARBITRARY_NAME) && !self.occurs_free(it, goal));
        }
        names
    }

    /// Each way to make the `new` names different ones of those that they `may_meet`, or else names
    /// that are not `taken`. The first meets none. `None` if there are more than `most`.
    pub fn renamings(
        &mut self,
        new: &[Term],
        may_meet: &[Term],
        taken: &[Term],
        most: usize,
    ) -> Option<Vec<Permutation>> {
        let mut renamings = vec![Permutation::new()];
        let mut apart: Vec<Term> = Vec::new();
        for &name in new {
            let Some(own) = self.as_name(name) else { continue };
            let unused = match taken.contains(&name) {
                false => name,
                true => self.unused_name(own.sort(), own.origin, |_, it| {
                    taken.contains(&it) || new.contains(&it) || apart.contains(&it)
                }),
            };
            apart.push(unused);
            let is_alike = |it: &Term| self.tag(*it) == self.tag(name);
            let targets = may_meet.iter().copied().filter(is_alike);
            let extended = std::iter::once(unused).chain(targets).flat_map(|target| {
                let open = renamings.iter().filter(move |it| it.iter().all(|it| it.1 != target));
                open.map(move |known| known.iter().copied().chain([(name, target)]).collect())
            });
            renamings = extended.take(most + 1).collect();
            (renamings.len() <= most).then_some(())?;
        }
        Some(renamings.into_iter().map(completed).collect())
    }
}

/// Sends each target that is not renamed itself to the start of its chain, so that no two names merge.
fn completed(mut renaming: Permutation) -> Permutation {
    renaming.retain(|(old, new)| old != new);
    let source = |name: &Term| renaming.iter().find(|it| it.1 == *name).map(|it| it.0);
    let ends = renaming.iter().map(|it| it.1).filter(|&new| renaming.iter().all(|it| it.0 != new));
    let returns: Permutation = ends
        .filter_map(|end| Some((end, std::iter::successors(Some(end), source).last()?)))
        .collect();
    renaming.extend(returns);
    renaming
}
