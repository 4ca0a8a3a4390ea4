//! Questions about the numerals of a case.

use super::Context;
use crate::arith::{Assertion, Number, Problem};
use crate::prove::term::{Atom, Head, Relation, Term};
use crate::spec::Comparison;
use crate::term::Class;

struct Translation<'a, 't> {
    context: &'a Context<'t>,
    unknowns: Vec<Term>,
}

/// The formula of a `where` or an `i in 1..n`.
pub fn formula_of(atom: &Atom) -> Option<Term> {
    let at_most = |left: &Term, right: &Term| {
        Head::Compare(Comparison::AtMost).of([left.clone(), right.clone()])
    };
    match (&atom.relation, &atom.terms[..]) {
        (Relation::Where, [formula]) => Some(formula.clone()),
        (Relation::Within, [position, length]) => {
            Some(Head::And.of([at_most(&Term::numeral(1), position), at_most(position, length)]))
        }
        _ => None,
    }
}

impl Context<'_> {
    /// The formulas without those that only give a value to a variable that is `to_choose`.
    pub fn without_definitions(
        &self,
        mut formulas: Vec<Term>,
        to_choose: &dyn Fn(&Term) -> bool,
    ) -> Vec<Term> {
        while let Some((at, variable, value)) = formulas
            .iter()
            .enumerate()
            .find_map(|(at, it)| definition(it, to_choose).map(|it| (at, it.0, it.1)))
        {
            formulas.remove(at);
            if self.fits(&variable, Class::NATURAL) {
                formulas.push(
                    Head::Compare(Comparison::AtLeast).of([variable.clone(), Term::numeral(0)]),
                );
            }
            formulas.iter_mut().for_each(|it| *it = it.replace(&variable, &value));
        }
        formulas
    }

    /// Whether the facts imply that some values of the variables that are `to_choose` meet the formulas.
    pub fn implies(&self, formulas: Vec<Term>, to_choose: &dyn Fn(&Term) -> bool) -> bool {
        let formulas = self.without_definitions(formulas, to_choose);
        let mut translation = Translation { context: self, unknowns: Vec::new() };
        let goals: Vec<Assertion> = formulas.iter().map(|it| translation.assertion(it)).collect();
        let chosen: Vec<usize> = (0..translation.unknowns.len())
            .filter(|&at| to_choose(&translation.unknowns[at]))
            .collect();
        // A member that is chosen at a symbolic position may be another one too.
        if chosen.iter().any(|&at| translation.unknowns[at].head().is_some()) {
            return false;
        }
        let denied = |assertion| Assertion::Not(Box::new(assertion));
        if chosen.is_empty() {
            return goals.into_iter().all(|goal| translation.refutes(Some(denied(goal))));
        }
        let is_closed = chosen.len() == translation.unknowns.len();
        is_closed && translation.problem(goals.clone()).is_satisfiable() == Some(true)
            || translation
                .refutes(Some(denied(Assertion::Exists(chosen, Box::new(Assertion::All(goals))))))
    }

    pub fn has_impossible_numerals(&self) -> bool {
        self.facts.iter().any(|fact| formula_of(&fact.atom).is_some())
            && Translation { context: self, unknowns: Vec::new() }.refutes(None)
    }
}

/// Reads `x = value`, where `x` is to be chosen.
fn definition(formula: &Term, to_choose: &dyn Fn(&Term) -> bool) -> Option<(Term, Term)> {
    let [left, right] = formula.children_of(&Head::Compare(Comparison::Equal))? else {
        return None;
    };
    let defines = |(own, other): &(&Term, &Term)| {
        matches!(own, Term::Var(_)) && to_choose(own) && !other.mentions(own)
    };
    [(left, right), (right, left)]
        .into_iter()
        .find(defines)
        .map(|(own, other)| (own.clone(), other.clone()))
}

impl Translation<'_, '_> {
    fn refutes(&mut self, assertion: Option<Assertion>) -> bool {
        let facts = self.context.facts.iter().filter_map(|fact| formula_of(&fact.atom));
        let assertions = facts.map(|formula| self.assertion(&formula)).chain(assertion).collect();
        self.problem(assertions).is_satisfiable() == Some(false)
    }

    fn problem(&self, assertions: Vec<Assertion>) -> Problem {
        Problem {
            natural: self.unknowns.iter().map(|it| self.context.fits(it, Class::NATURAL)).collect(),
            assertions,
        }
    }

    fn number(&mut self, term: &Term) -> Number {
        match (term.head(), term.children()) {
            (Some(Head::Numeral(value)), _) => Number::Constant(value.clone()),
            (Some(Head::Operator(operator)), [left, right]) => crate::term::with_stack(|| {
                Number::Binary(*operator, Box::new(self.number(left)), Box::new(self.number(right)))
            }),
            _ => Number::Unknown(self.unknowns.iter().position(|it| it == term).unwrap_or_else(
                || {
                    self.unknowns.push(term.clone());
                    self.unknowns.len() - 1
                },
            )),
        }
    }

    fn assertion(&mut self, formula: &Term) -> Assertion {
        if let (Some(Head::Compare(how)), [left, right]) = (formula.head(), formula.children()) {
            return Assertion::Compare(*how, self.number(left), self.number(right));
        }
        let parts = formula
            .children()
            .iter()
            .map(|it| crate::term::with_stack(|| self.assertion(it)))
            .collect();
        match formula.head() {
            Some(Head::Or) => Assertion::Any(parts),
            Some(Head::Not) => Assertion::Not(Box::new(Assertion::All(parts))),
            _ => Assertion::All(parts),
        }
    }
}
