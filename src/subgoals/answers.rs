//! The answers of each subgoal, without those that another makes needless.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::SubgoalId;
use super::regions::Sizes;
use crate::budget::Budget;
use crate::given::{Database, PartialId, Supports};
use crate::term::{Class, Flags, SHALLOW, Store, Term, Terms, with_stack_if};

/// What keeping a subgoal or an answer costs, in steps of the search.
pub const SUBGOAL_STEPS: i64 = 20;

#[derive(Clone)]
pub struct Answer {
    /// A tuple: the value of each parameter of the key, then constraints that must still hold.
    pub term: Term,
    pub classes: SmallVec<[Class; 8]>,
    /// Of the values.
    pub sizes: Sizes,
    /// Whether a later answer is more general.
    pub subsumed: bool,
    /// Whether every derivation of it that is known has guessed.
    pub guessed: bool,
    /// The key's partial parameter, with the facts that an extending search has added.
    pub partial: PartialId,
}

#[derive(Default)]
pub struct Answers {
    lists: Vec<Vec<Answer>>,
    /// Each answer, and whether it was only guessed.
    known: FxHashMap<(SubgoalId, Term), bool>,
    /// In place of that in an extending search: where each answer stands, under each of its supports.
    supports: FxHashMap<(SubgoalId, Term), Supports<u32>>,
}

impl Answers {
    pub fn clear(&mut self) {
        self.lists.clear();
        self.known.clear();
        self.supports.clear();
        self.known.shrink_to(1 << 10);
        self.supports.shrink_to(1 << 10);
    }

    pub fn count(&self) -> usize {
        self.known.len() + self.supports.len()
    }

    /// In the order found. Positions do not change, so a reader may go on while more are added.
    pub fn of(&self, id: SubgoalId) -> &[Answer] {
        self.lists.get(id.index()).map_or(&[], Vec::as_slice)
    }

    fn list(&mut self, id: SubgoalId) -> &mut Vec<Answer> {
        if self.lists.len() <= id.index() {
            self.lists.resize_with(id.index() + 1, Vec::new);
        }
        &mut self.lists[id.index()]
    }

    pub fn knows(&self, id: SubgoalId, term: Term) -> bool {
        self.known.contains_key(&(id, term))
    }

    /// Whether the answer is new, or needs no guess for the first time.
    pub fn admit(&mut self, budget: &mut Budget, entry: (SubgoalId, Term), guessed: bool) -> bool {
        let is_new = self.known.get(&entry).is_none_or(|&before| !guessed && before)
            && budget.spend(SUBGOAL_STEPS);
        if is_new {
            self.known.insert(entry, guessed);
        }
        is_new
    }

    /// Whether no answer so far covers this one; those that it covers are struck out.
    pub fn admit_general(
        &mut self,
        store: &Store,
        budget: &mut Budget,
        (id, term): (SubgoalId, Term),
        guessed: bool,
    ) -> bool {
        let covers = |general, instance| is_instance(store, instance, general, &mut Terms::new());
        let answers = self.list(id);
        budget.allow(budget.steps() - answers.len() as i64 / 8);
        let mut rivals = answers.iter().filter(|it| !it.subsumed && it.guessed <= guessed);
        if rivals.any(|known| covers(known.term, term)) {
            return false;
        }
        for known in answers.iter_mut().filter(|it| !it.subsumed && it.guessed >= guessed) {
            known.subsumed = covers(term, known.term);
        }
        true
    }

    /// Whether the answer needs the current facts: with fewer, it would stand for more values of the parameter.
    pub fn admit_support(&mut self, given: &Database, entry @ (id, _): (SubgoalId, Term)) -> bool {
        let position = self.list(id).len() as u32;
        let strike = |at: u32| self.lists[id.index()][at as usize].subsumed = true;
        self.supports.entry(entry).or_default().admit(given, position, strike)
    }

    /// Adds one that was admitted.
    pub fn push(&mut self, id: SubgoalId, answer: Answer) {
        self.list(id).push(answer);
    }

    /// Replaces its answers by a list that starts with the same.
    pub fn adopt(&mut self, id: SubgoalId, answers: &[Answer]) {
        let added = &answers[self.of(id).len()..];
        self.known.extend(added.iter().map(|it| ((id, it.term), it.guessed)));
        answers.clone_into(self.list(id));
    }
}

/// Whether `instance` is `general` with values for its parameters; both are copied out.
fn is_instance(store: &Store, instance: Term, general: Term, values: &mut Terms) -> bool {
    if general.is_parameter() {
        let at = general.position() as usize;
        if values.len() <= at {
            values.resize(at + 1, Term::NONE);
        }
        let fits = match instance.is_node() {
            true => store.admits(general.class(), instance),
            false => store.signature.includes(general.class(), instance.class()),
        };
        return fits
            && [Term::NONE, instance].contains(&std::mem::replace(&mut values[at], instance));
    }
    if !store.has(general, Flags::PARAMETER) || !instance.is_node() {
        return instance == general;
    }
    let mut pairs = store.children(instance).iter().zip(store.children(general));
    store.tag(instance) == store.tag(general)
        && (store.head(instance), store.arity(instance))
            == (store.head(general), store.arity(general))
        && !store.has(general, Flags::REC | Flags::BINDER)
        && with_stack_if(store.weight(general) > SHALLOW, || {
            pairs.all(|(&a, &b)| is_instance(store, a, b, values))
        })
}
