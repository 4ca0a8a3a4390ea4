//! `where` premises: computing a value, deciding a formula, and satisfying one with unknowns.

use crate::bindings::{Constraint, Frame};
use crate::budget::{Cuts, WEIGHT_LIMIT};
use crate::solve::Solver;
use crate::solve::run::Step;
use crate::spec::{Comparison, Operator};
use crate::term::{Class, Flags, Head, Term, Terms};

impl Solver<'_> {
    pub(in crate::solve) fn side_condition(&mut self, formula: Term, frame: Frame) -> Step {
        let formula = self.build(formula, frame);
        let formula = self.resolve(formula);
        if self.store.weight(formula) > WEIGHT_LIMIT {
            self.budget.cut(Cuts::FUEL);
            return Step::Fails;
        }
        if self.store.has(formula, Flags::SKOLEM) || !self.is_arithmetic(formula) {
            return Step::Fails;
        }
        if !self.store.has(formula, Flags::VARIABLE) {
            return Step::holds_if(self.decide(formula));
        }
        if let Some((variable, value)) = self.solved_for_variable(formula)
            && (value.is_variable() || !self.store.has(value, Flags::VARIABLE))
        {
            return Step::holds_if(self.unify(variable, value));
        }
        // Nothing can be done until all its variables but one are bound, so two are enough to watch.
        let variables = self.variables_in(&[formula]);
        Step::Waits([variables[0], variables[variables.len() - 1]])
    }

    /// False where a look-up has put something other than a numeral into the formula.
    fn is_arithmetic(&self, term: Term) -> bool {
        match self.store.head_of(term) {
            Some(Head::Compare(_) | Head::And | Head::Or | Head::Not) => {
                self.store.children(term).iter().all(|&child| self.is_arithmetic(child))
            }
            Some(Head::Operator(_)) => {
                let mut children = self.store.children(term).iter();
                children.all(|&it| !it.is_node() || self.store.is_numeral(it))
            }
            Some(Head::Truth(_)) | None => true,
            Some(_) => self.store.is_numeral(term),
        }
    }

    /// Reads an equation as `x = value`, where `x` is not in the value.
    fn solved_for_variable(&mut self, formula: Term) -> Option<(Term, Term)> {
        if self.store.head(formula) != Head::Compare(Comparison::Equal) {
            return None;
        }
        let (left, right) = (self.store.child(formula, 0), self.store.child(formula, 1));
        [(left, right), (right, left)].into_iter().find_map(|(side, other)| {
            let (variable, value) = match self.store.as_offset(side) {
                Some((base, offset)) => {
                    (base, self.store.calculate(Operator::Subtract, other, offset))
                }
                None => (side, other),
            };
            (variable.is_variable() && !self.variables_in(&[value]).contains(&variable))
                .then_some((variable, value))
        })
    }

    /// The `where` premises that still wait, and their positions.
    fn waiting_formulas(&mut self) -> (Vec<usize>, Terms) {
        let waiting: Vec<usize> = self.waiting().collect();
        let formulas = waiting.into_iter().filter_map(|at| match self.as_constraint(at)? {
            (Constraint::Where, [formula, _]) => Some((at, self.resolve(formula))),
            _ => None,
        });
        formulas.collect()
    }

    /// Whether the waiting `where` premises have a solution. They stay if a `seen` variable is in them.
    pub(in crate::solve) fn arithmetic_is_satisfiable(&mut self, seen: &[Term]) -> bool {
        let (positions, formulas) = self.waiting_formulas();
        if !self.variables_in(&formulas).iter().any(|variable| seen.contains(variable)) {
            for at in positions {
                self.agenda.retire(at);
            }
        }
        let formula = self.attempt(|solver| solver.without_definitions(formulas));
        let with_all = |solver: &mut Self, value| {
            let value = solver.store.small(value);
            let instance =
                solver.store.rewrite_leaves(formula, Flags::PARAMETER, &mut |_, _| value);
            solver.store.truth_value(instance) == Some(true)
        };
        if with_all(self, 0) || with_all(self, 1) {
            return true;
        }
        let closed = match self.store.has(formula, Flags::PARAMETER) {
            true => self.store.make(Head::Exists, &[formula]),
            false => formula,
        };
        self.decide(closed)
    }

    /// The conjunction, copied out, with each variable that an equation defines replaced.
    fn without_definitions(&mut self, mut formulas: Terms) -> Term {
        for at in 0..formulas.len() {
            let formula = self.resolve(formulas[at]);
            if let Some((variable, value)) = self.solved_for_variable(formula) {
                let zero = self.store.small(0);
                formulas[at] = match self.class_of(variable) == Class::INTEGER {
                    true => self.store.truth(true),
                    false => self.store.comparison(Comparison::AtLeast, value, zero),
                };
                self.bindings.assign(variable, value);
            }
        }
        let conjunction = self.store.conjunction(&formulas);
        self.copy_out(conjunction, &mut Terms::new())
    }

    /// Binds the numeral variables of `terms` to symbols that range over all that the waiting
    /// `where` premises allow.
    pub(in crate::solve) fn choose_numerals(&mut self, terms: &[Term], place: &[Term]) {
        let (positions, formulas) = self.waiting_formulas();
        let mut variables = Terms::new();
        let (conjunction, terms) = (self.store.conjunction(&formulas), self.store.tuple(terms));
        let constraint = self.copy_out(conjunction, &mut variables);
        let identity = [self.store.tuple(place), self.copy_out(terms, &mut variables)];
        let identity = self.store.tuple(&identity);
        for at in positions {
            self.agenda.retire(at);
        }
        for (index, variable) in (0..).zip(variables) {
            let class = self.class_of(variable);
            if self.store.signature.is_numeral(class) {
                let head = Head::Chosen { index, natural: class == Class::NATURAL };
                let symbol = self.store.make(head, &[identity, constraint]);
                self.bindings.assign(variable, symbol);
            }
        }
        self.budget.cut(Cuts::CHOICE);
    }
}
