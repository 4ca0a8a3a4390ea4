//! The pigeonhole principle. If `l_1, ..., l_n` are distinct and a `for` finds each among `k_1, ..., k_n`,
//! then each `k_j` is found for some `l_i`.

use itertools::Itertools;

use super::assume::Choices;
use super::{Absurd, Context, Origin};
use crate::prove::term::{Head, Relation, Term};
use crate::term::Class;

/// How often a case is simplified before the two names are compared.
const ROUNDS: usize = 4;

impl<'t> Context<'t> {
    /// Does so for a position that the obligation itself speaks of. Returns whether it has learnt something.
    pub(super) fn reverse_permutations(&mut self) -> Result<bool, Absurd> {
        let where_is = |is_wanted: fn(&Relation) -> bool| {
            self.facts.iter().positions(move |it| is_wanted(&it.atom.relation)).collect_vec()
        };
        let triples = itertools::iproduct!(
            where_is(|it| *it == Relation::Distinct),
            where_is(|it| *it == Relation::Within),
            where_is(|it| matches!(it, Relation::ForRange(_)))
        );
        for (distinct, within, each) in triples {
            let facts @ [list, position, body] = [distinct, within, each].map(|at| &self.facts[at]);
            let Some([length, name]) = list.atom.terms[0].children_of(&Head::Each) else {
                continue;
            };
            let (target, name) = (position.atom.terms[0].clone(), name.clone());
            let tried = Head::List.of([Term::numeral(each), target.clone()]);
            let applies = facts[1..].iter().all(|it| it.atom.terms.last() == Some(length))
                && position.origin.age == 0
                && body.atom.test_of_members().is_none()
                && !list.used_at.contains(&tried);
            if !applies {
                continue;
            }
            self.facts[distinct].used_at.push(tried);
            if let Some((case, found)) = self.found_elsewhere(each, &name) {
                *self = case;
                return self.identify(&found, &target, &mut Choices::default()).map(|()| true);
            }
        }
        Ok(false)
    }

    /// The case with the `for` used at a new position, and the position of the same range at which that
    /// finds the name in another family.
    fn found_elsewhere(&self, each: usize, name: &Term) -> Option<(Self, Term)> {
        let (mut case, length) = (self.clone(), &self.facts[each].atom.terms[0]);
        let own = case.variable(Class::NATURAL, "i");
        let origin = Origin { age: 1, ..Origin::default() };
        case.assume(&Relation::Within.of([own.clone(), length.clone()]), origin).ok()?;
        case.use_loop(each, &own, 0).ok()?;
        for at in self.facts.len()..case.facts.len() {
            let atom = &case.facts[at].atom;
            if let Relation::Holds(predicate) = atom.relation
                && let [only] = case.inversions(predicate, &atom.terms)[..]
            {
                case.invert(at, only, false).ok()?;
            }
        }
        (0..ROUNDS).try_for_each(|_| if case.is_stale { case.refresh() } else { Ok(()) }).ok()?;
        let mut families = self.free_variables();
        families.retain(|it| it.whole_family().is_some() && it != name);
        let sought = case.simplify(&name.at(&own));
        let is_new =
            |it: &Term| matches!(it, Term::Var(id) if id.0 as usize > self.variables.len());
        let positions =
            case.known(Relation::Within).filter(|it| it[1] == *length && is_new(&it[0]));
        let found = positions
            .map(|it| it[0].clone())
            .find(|at| families.iter().any(|family| case.simplify(&family.at(at)) == sought))?;
        Some((case, found))
    }
}
