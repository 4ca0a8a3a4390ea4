//! The least partial values under which an answer can be derived.

use smallvec::SmallVec;

use super::PartialId;
use super::database::Database;

/// Each with a note; none includes another.
#[derive(Clone)]
pub struct Supports<T>(SmallVec<[(PartialId, T); 2]>);

impl<T> Default for Supports<T> {
    fn default() -> Self {
        Supports(SmallVec::new())
    }
}

impl<T: Copy> Supports<T> {
    /// Adds the current partial value unless a smaller one is there, and tells `strike` of those that it replaces.
    pub fn admit(&mut self, given: &Database, note: T, mut strike: impl FnMut(T)) -> bool {
        let (new, partials) = (given.partial(), &given.partials);
        if self.0.iter().rev().any(|&(known, _)| known == new || partials.includes(new, known)) {
            return false;
        }
        self.0.retain(|&mut (known, note)| {
            let is_needless = partials.includes(known, new);
            if is_needless {
                strike(note);
            }
            !is_needless
        });
        self.0.push((new, note));
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = PartialId> {
        self.0.iter().map(|it| it.0)
    }
}
