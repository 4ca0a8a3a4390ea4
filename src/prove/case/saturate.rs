//! What follows from the facts of a case without a choice.

use itertools::Itertools;

use super::assume::Choices;
use super::{Absurd, Consistent, Context, Fact};
use crate::prove::term::{Atom, Head, Predicate, Relation, Term};
use crate::spec::Comparison;

/// Facts further than this from the obligation's own are not taken apart.
pub const OLDEST: u8 = 6;
/// Rounds of simplification, and facts in a case. Beyond these a proof goes on with what it has.
const MOST_ROUNDS: usize = 200;
const MOST_FACTS: usize = 300;

impl Context<'_> {
    pub fn saturate(&mut self) -> Consistent {
        for _ in 0..MOST_ROUNDS {
            if self.is_stale {
                self.refresh()?;
            } else if self.facts.len() > MOST_FACTS
                || !self.follow_entries()?
                    && !self.follow_ranges()?
                    && !self.invert_members()?
                    && !self.invert_forced()?
                    && !self.join_positions()?
                    && !self.chain_preorders()?
                    && !self.reverse_permutations()?
            {
                break;
            }
        }
        Ok(())
    }

    /// Assumes everything again, in its simplest form.
    pub(super) fn refresh(&mut self) -> Consistent {
        let before = (self.apart.clone(), self.rewrites.clone(), self.free_variables());
        for (from, to) in std::mem::take(&mut self.rewrites) {
            self.identify(&from, &to, &mut Choices::default())?;
        }
        let simple = |(name, term): &(Term, Term)| {
            (self.simplify(name), self.simplify(term), name.is_positional(), term.is_positional())
        };
        let apart: Vec<_> = before.0.iter().map(simple).collect();
        self.apart.clear();
        // What is said of all members of a family says nothing of a value that they share: there may be none.
        let is_kept = |term: &Term, was_family: bool| !was_family || term.whole_family().is_some();
        for (name, term, names, terms) in apart {
            if is_kept(&name, names) && is_kept(&term, terms) {
                self.separate(&name, &term)?;
            }
        }

        let facts = std::mem::take(&mut self.facts).into_iter();
        let mut changed = Vec::new();
        for fact in facts.sorted_by_key(|it| !it.atom.relation.locates_keys()) {
            let used_at = fact.used_at.iter().map(|it| self.simplify(it)).collect();
            let is_inert = matches!(
                fact.atom.relation,
                Relation::Holds(Predicate::Judgment(_)) | Relation::ForRange(_)
            );
            if is_inert && self.is_simple(&fact.atom) && !changed.contains(&fact.atom) {
                self.facts.push(Fact { used_at, ..fact });
                continue;
            }
            let atom = self.simplify_atom(&fact.atom);
            changed.extend(is_inert.then(|| atom.clone()));
            self.assume_fact(Fact { atom, used_at, ..fact })?;
        }
        self.is_stale =
            before != (self.apart.clone(), self.rewrites.clone(), self.free_variables());
        Ok(())
    }

    /// Carries what is known of an entry to the related maps. Returns whether it has learnt something.
    fn follow_entries(&mut self) -> Result<bool, Absurd> {
        let count = self.facts.len();
        for at in 0..count {
            let Fact { atom: Atom { relation, terms }, origin, .. } = &self.facts[at];
            if let (Relation::Has, [map, key, value]) = (relation, &terms.clone()[..]) {
                self.follow_entry([map, key, value], *origin)?;
            } else if let Relation::Subset | Relation::SameDomain | Relation::ForKeys(_) = relation
            {
                let entries =
                    terms.iter().filter_map(|map| Some((map, map.children_of(&Head::Update)?)));
                let latest = entries
                    .map(|(map, it)| Relation::Has.of([map.clone(), it[1].clone(), it[2].clone()]));
                self.assume_all(latest.collect(), *origin)?;
            }
        }
        Ok(self.is_stale || self.facts.len() > count)
    }

    fn follow_entry(&mut self, [map, key, value]: [&Term; 3], origin: super::Origin) -> Consistent {
        let has = |map: &Term, value: Term| Relation::Has.of([map.clone(), key.clone(), value]);
        for at in 0..self.facts.len() {
            if self.is_stale {
                return Ok(());
            }
            let fact = &self.facts[at];
            match (&fact.atom.relation, &fact.atom.terms[..]) {
                (Relation::Has, [own, at, other]) if (own, at) == (map, key) && other != value => {
                    self.identify(&other.clone(), value, &mut Choices::default())?;
                }
                (Relation::Lacks, [own, at]) if (own, at) == (map, key) => return Err(Absurd),
                (Relation::Subset, [own, larger]) if own == map => {
                    self.assume(&has(larger, value.clone()), origin)?
                }
                (Relation::SameDomain, [left, right]) if left == map || right == map => {
                    let other = if left == map { right } else { left }.clone();
                    if !self.known(Relation::Has).any(|it| it[0] == other && it[1] == *key) {
                        self.assume_key(&other, key, origin)?;
                    }
                }
                (Relation::ForKeys(body), [own])
                    if own == map && self.fits(key, body.locals[0].1.class) =>
                {
                    self.use_loop(at, key, origin.age)?;
                }
                _ => {}
            }
        }
        let names = self.apart.iter().filter(|it| it.1 == *map).map(|it| it.0.clone());
        for name in names.collect::<Vec<Term>>() {
            for part in [key, value] {
                if !self.is_fresh(&name, part) {
                    self.separate(&name, part)?;
                }
            }
        }
        Ok(())
    }

    /// Assumes that the map has some value at the key.
    pub fn assume_key(&mut self, map: &Term, key: &Term, origin: super::Origin) -> Consistent {
        let Some(sort) = self.map_sort(map) else { return Ok(()) };
        let signature = &self.theory.grammar.signature;
        let values = self.theory.grammar.value_sort(sort);
        let value = self.any_of(signature.class(values));
        self.assume(&Relation::Holds(Predicate::Sort(values)).of([value.clone()]), origin)?;
        self.assume(&Relation::Has.of([map.clone(), key.clone(), value]), origin)
    }

    pub(super) fn use_loop(&mut self, at: usize, value: &Term, age: u8) -> Consistent {
        let fact = &mut self.facts[at];
        let origin = super::Origin { age: fact.origin.age.max(age), ..fact.origin }.next();
        if fact.used_at.contains(value) || origin.age > OLDEST + 2 {
            return Ok(());
        }
        fact.used_at.push(value.clone());
        match fact.atom.block().map(|body| body.at(value)) {
            Some(body) => self.assume_block(&body, origin),
            None => Ok(()),
        }
    }

    fn follow_ranges(&mut self) -> Result<bool, Absurd> {
        let count = self.facts.len();
        let positions = self.facts.iter().filter(|it| it.atom.relation == Relation::Within);
        for (within, age) in
            positions.map(|it| (it.atom.terms.clone(), it.origin.age)).collect_vec()
        {
            for at in 0..count {
                let atom = &self.facts[at].atom;
                if matches!(atom.relation, Relation::ForRange(_)) && atom.terms[0] == within[1] {
                    self.use_loop(at, &within[0], age.saturating_sub(1))?;
                }
            }
        }
        Ok(self.is_stale || self.facts.len() > count)
    }

    /// Two positions are one if the arithmetic says so, or if a list without repeats has one name at both.
    fn join_positions(&mut self) -> Result<bool, Absurd> {
        let has_formulas = self.known(Relation::Where).next().is_some();
        let are_one = |[own, other]: &[&[Term]; 2]| {
            let mut lists =
                self.known(Relation::Distinct).filter_map(|it| it[0].children_of(&Head::Each));
            let equal = Head::Compare(Comparison::Equal).of([own[0].clone(), other[0].clone()]);
            own[1] == other[1]
                && (lists.any(|list| {
                    list[0] == own[1]
                        && self.simplify(&list[1].at(&own[0]))
                            == self.simplify(&list[1].at(&other[0]))
                }) || has_formulas && self.implies(vec![equal], &|_| false))
        };
        let pair = self
            .known(Relation::Within)
            .collect_vec()
            .into_iter()
            .array_combinations()
            .find(are_one);
        let Some([own, other]) = pair.map(|it| it.map(|within| within[0].clone())) else {
            return Ok(false);
        };
        self.identify(&own, &other, &mut Choices::default()).map(|()| self.is_stale)
    }

    /// The preorder of a rule of subsumption has been proved transitive.
    fn chain_preorders(&mut self) -> Result<bool, Absurd> {
        let count = self.facts.len();
        for (clause, at) in self.theory.subsumptions() {
            let (order, locals) = (&clause.body.atoms[1], &clause.body.locals);
            let ends = [&clause.body.atoms[0].terms[at], &clause.head[at]];
            let [Some(lower), Some(upper)] =
                ends.map(|end| order.terms.iter().position(|it| it == end))
            else {
                continue;
            };
            let is_instance = |terms: &&[Term]| {
                order.terms.iter().zip(*terms).all(|(own, term)| {
                    locals.iter().any(|it| Term::Slot(it.0) == *own && self.fits(term, it.1.class))
                })
            };
            let links = self.known(order.relation.clone()).filter(is_instance).collect_vec();
            let chained = itertools::iproduct!(&links, &links).filter_map(|(first, second)| {
                let is_end = |at: usize| at == lower || at == upper;
                let meets = first[upper] == second[lower]
                    && first[lower] != second[upper]
                    && (0..first.len()).all(|at| is_end(at) || first[at] == second[at]);
                let mut terms = meets.then(|| first.to_vec())?;
                terms[upper] = second[upper].clone();
                Some(order.relation.clone().of(terms)).filter(|it| !self.knows(it))
            });
            for atom in chained.filter(|_| order.terms.iter().all_unique()).collect_vec() {
                let origin = super::Origin::default();
                self.assume_fact(Fact { atom, origin, is_spent: true, used_at: Vec::new() })?;
            }
        }
        Ok(self.facts.len() > count)
    }

    /// Inverts a judgment that only one rule can conclude. Those with binders come last, when most
    /// is known of what their names are apart from.
    fn invert_forced(&mut self) -> Result<bool, Absurd> {
        let mut forced = Vec::new();
        for (at, fact) in self.facts.iter().enumerate() {
            let Relation::Holds(predicate) = fact.atom.relation else { continue };
            if fact.is_spent || fact.origin.age > OLDEST {
                continue;
            }
            match self.inversions(predicate, &fact.atom.terms)[..] {
                [] => return Err(Absurd),
                [only] if !self.is_circular(predicate, only) => forced.push((at, only)),
                _ => {}
            }
        }
        let Some(&(at, clause)) = forced.iter().min_by_key(|it| !it.1.binders.is_empty()) else {
            return Ok(false);
        };
        self.invert(at, clause, false).map(|()| true)
    }
}
