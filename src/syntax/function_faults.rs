//! Clauses that can never apply, that leave their result open, or that never end.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::limits;
use super::notation::lattice::Lattice;
use super::notation::spell_form;
use super::problem::{Problem, Problems};
use crate::bigstep::shape::{Shape, overlap, subtract};
use crate::spec::{Item, JudgmentId, MetaId, Part, Pattern, Rewrite, Rule, Scope, Spec, Visit};

/// How many calls are followed in search of a loop, and how large their arguments may grow.
const MOST_CALLS: usize = 64;
const LARGEST_CALL: usize = 400;
const MOST_CASES: usize = 64;

type Values = FxHashMap<MetaId, Pattern>;

struct Functions<'a> {
    spec: &'a Spec,
    lattice: &'a Lattice<'a>,
    clauses: FxHashMap<JudgmentId, Vec<&'a Rule>>,
}

pub fn check(spec: &Spec, lattice: &Lattice, problems: &mut Problems) {
    let own = spec
        .rules
        .iter()
        .filter_map(|it| Some((it.head().filter(|it| spec[it.0].is_function)?.0, it)));
    let functions =
        Functions { spec, lattice, clauses: own.into_group_map().into_iter().collect() };
    let ending = functions.ending();
    for (&id, clauses) in functions.clauses.iter().sorted_by_key(|it| it.0) {
        if clauses.len() > limits::CLAUSES {
            let message =
                format!("a function has more clauses than the limit of {}", limits::CLAUSES);
            return problems.error(Problem::limit(spec[id].span, message));
        }
        let before = problems.count();
        for (at, clause) in clauses.iter().enumerate() {
            let fault = functions.shadowed(id, clause, &clauses[..at]);
            let fault = fault
                .or_else(|| open_result(spec, clause))
                .or_else(|| functions.endless(id, clause));
            fault.into_iter().for_each(|fault| problems.error(fault));
        }
        if problems.count() == before && !ending.contains(&id) {
            let message = format!(
                "`{}` never ends: each clause calls a function that does not",
                spell_form(&spec[id].form)
            );
            problems.error(
                Problem::new(spec[id].span, message).hint("add a clause without such a call"),
            );
        }
    }
}

fn arguments(clause: &Rule) -> &[Pattern] {
    clause.head().and_then(|head| head.1.split_last()).map_or(&[], |it| it.1)
}

fn open_result(spec: &Spec, clause: &Rule) -> Option<Problem> {
    let result = clause.head()?.1.last()?;
    let mut known = arguments(clause).metas();
    known.extend(clause.premises.iter().flat_map(|it| it.premise.metas()));
    // A binder that the result makes is new.
    result.visit(&mut |pattern| {
        if let Pattern::Node(id, children) = pattern {
            known.extend(
                spec[*id]
                    .bindings
                    .iter()
                    .filter(|it| it.names.is_none())
                    .flat_map(|it| children[it.binder].metas()),
            );
        }
    });
    let is_open = |id: &MetaId| {
        !known.contains(id)
            && clause.scope[*id].kind.sort().is_some()
            && !clause.scope[*id].is_given()
    };
    let (name, span) = match result.metas().into_iter().find(is_open) {
        Some(id) => (clause.scope[id].name.as_str(), clause.scope[id].span),
        None => ("_", Some(clause.span).filter(|_| matches!(result, Pattern::Wildcard(_)))?),
    };
    let problem = Problem::new(span, format!("nothing gives `{name}` a value in this clause"));
    Some(
        problem.hint(
            "match it in an argument or after `if`; for several results, declare a `judgment`",
        ),
    )
}

impl Functions<'_> {
    /// Those with a clause that calls only functions which can end. One without clauses has its own error.
    fn ending(&self) -> Vec<JudgmentId> {
        let mut ending = Vec::new();
        loop {
            let can_end = |clause: &&Rule| {
                let mut needed = clause.uses().filter(|(line, used)| {
                    !used.is_negated && line.premise.parts().is_empty() && !has_range(&line.premise)
                });
                needed.all(|(_, it)| {
                    !self.clauses.contains_key(&it.judgment) || ending.contains(&it.judgment)
                })
            };
            let more =
                self.clauses.iter().filter(|it| !ending.contains(it.0) && it.1.iter().any(can_end));
            let more = more.map(|it| *it.0).collect_vec();
            if more.is_empty() {
                return ending;
            }
            ending.extend(more);
        }
    }

    fn shadowed(&self, id: JudgmentId, clause: &Rule, earlier: &[&Rule]) -> Option<Problem> {
        let unguarded = earlier.iter().filter(|it| it.premises.is_empty()).collect_vec();
        let slots = &self.spec[id].form.slots;
        let own = self.shapes(&clause.scope, arguments(clause));
        let own = own
            .into_iter()
            .zip(slots)
            .map(|(it, slot)| if it == Shape::Everything { Shape::of_slot(slot) } else { it });
        let mut left = vec![own.collect_vec()];
        for other in &unguarded {
            let mut unknowns = Vec::new();
            let exact =
                Shape::exactly(self.spec, &other.scope, arguments(other), slots, &mut unknowns);
            if let Some(taken) = exact.filter(|_| {
                unknowns.iter().map(|it| it.id).all_unique() && left.len() <= MOST_CASES
            }) {
                left = left
                    .into_iter()
                    .flat_map(|it| subtract(self.spec, &it, &taken).unwrap_or(vec![it]))
                    .collect();
            }
        }
        let covers =
            |other: &&&Rule| self.instance(other, &clause.scope, arguments(clause)).is_some();
        (left.is_empty() || unguarded.iter().any(covers)).then(|| {
            Problem::new(clause.span, "this clause can never apply: earlier ones take all that it matches")
                .hint("the first clause that applies wins; move this one up, or give an earlier one an `if`")
        })
    }

    fn shapes(&self, scope: &Scope, patterns: &[Pattern]) -> Vec<Shape> {
        patterns.iter().map(|it| Shape::around(self.spec, scope, it)).collect()
    }

    /// Follows the calls that a clause must make, as long as it is certain which clause answers each.
    fn endless(&self, id: JudgmentId, clause: &Rule) -> Option<Problem> {
        let own = arguments(clause);
        let mut waiting = calls(clause, None);
        for _ in 0..MOST_CALLS {
            let (callee, terms) = waiting.pop()?;
            let shapes = self.shapes(&clause.scope, &terms);
            let may_apply =
                |it: &&&Rule| overlap(self.spec, &shapes, &self.shapes(&it.scope, arguments(it)));
            let first = self.clauses.get(&callee).and_then(|all| all.iter().find(may_apply));
            let next = first.filter(|it| it.premises.is_empty());
            let next = next.and_then(|&it| Some((it, self.instance(it, &clause.scope, &terms)?)));
            if callee == id && terms == own && !own.has_wildcard()
                || next.as_ref().is_some_and(|it| std::ptr::eq(it.0, clause))
            {
                let problem =
                    Problem::new(clause.span, "this clause never ends: its call comes back to it");
                return Some(problem.hint("call the function on smaller arguments, or put a clause that ends above this one"));
            }
            let mut size = 0;
            terms.visit(&mut |_| size += 1);
            waiting.extend(
                next.filter(|_| size <= LARGEST_CALL)
                    .map_or(Vec::new(), |(it, values)| calls(it, Some(&values))),
            );
        }
        None
    }

    /// The values with which the clause matches all that `terms` stand for, if it is sure to.
    fn instance(&self, clause: &Rule, scope: &Scope, terms: &[Pattern]) -> Option<Values> {
        let mut values = Values::default();
        let mut pairs = arguments(clause).iter().zip(terms).collect_vec();
        while let Some((general, term)) = pairs.pop() {
            let fits = |sort| {
                !matches!(term, Pattern::Wildcard(own) if !self.lattice.is_subsort(*own, sort))
                    && self.lattice.fits(term, scope, sort)
            };
            match (general, term) {
                (Pattern::AnyList(_), _) => {}
                (Pattern::Wildcard(sort), _) => fits(*sort).then_some(())?,
                (Pattern::Meta(id), _) if !clause.scope[*id].is_given() => {
                    let is_same = |known: Pattern| known == *term && !term.has_wildcard();
                    (fits(clause.scope[*id].kind.sort()?)
                        && values.insert(*id, term.clone()).is_none_or(is_same))
                    .then_some(())?;
                }
                (Pattern::Node(id, parts), Pattern::Node(own, children)) if id == own => {
                    pairs.extend(parts.iter().zip(children))
                }
                (Pattern::List(parts), Pattern::List(items))
                    if parts.len() == items.len()
                        && !parts.iter().chain(items).any(Item::is_range) =>
                {
                    pairs.extend(
                        parts.iter().map(Item::element).zip(items.iter().map(Item::element)),
                    );
                }
                _ => (general == term && general.metas().is_empty() && !general.has_wildcard())
                    .then_some(())?,
            }
        }
        Some(values)
    }
}

fn has_range(part: &(impl Visit + ?Sized)) -> bool {
    part.contains_pattern(|it| matches!(it, Pattern::Element(..)))
}

/// The calls in the result of a clause, with the `values` of its metavariables put in.
fn calls(clause: &Rule, values: Option<&Values>) -> Vec<(JudgmentId, Vec<Pattern>)> {
    let all = clause.conclusion.premise.calls().into_iter();
    let known = |terms: &[Pattern]| {
        values.is_none_or(|values| terms.metas().iter().all(|it| values.contains_key(it)))
    };
    let plain = all.filter(|it| {
        !has_range(it.arguments) && !it.arguments.is_computed() && known(it.arguments)
    });
    let filled = plain.map(|used| {
        let mut terms = used.arguments.to_vec();
        terms.rewrite(&mut |part| {
            if let Part::Pattern(pattern) = part
                && let Pattern::Meta(id) = pattern
                && let Some(value) = values.and_then(|it| it.get(id))
            {
                *pattern = value.clone();
            }
        });
        (used.judgment, terms)
    });
    filled.collect()
}
