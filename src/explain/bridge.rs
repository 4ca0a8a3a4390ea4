//! The kernel as the search sees it: terms go across, and its denials are put to a plain search.

use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::Fact;
use crate::analysis::{Modes, opened_binders};
use crate::budget::{Cuts, Truth};
use crate::compile::Compiler;
use crate::kernel::{self, Debt, Denial, Fault, Kernel, Naming, Values, Variable};
use crate::program::Block;
use crate::shortcuts::Settings;
use crate::solve::Solver;
use crate::spec::{MetaId, Pattern, Premise, Rule, Spec, Visit};
use crate::term::{Class, Head, Origin, Store, Term, Terms, with_stack};

/// What a question may cost when it is asked again. A derivation that the first search overlooked
/// is seldom far, and one that is not found leaves the first answer standing.
pub const SECOND_OPINION_STEPS: i64 = 1_000_000;

pub(super) struct Bridge<'p> {
    pub kernel: Kernel<'p>,
    exported: FxHashMap<Term, kernel::Term>,
    upheld: FxHashSet<(*const Premise, Values)>,
}

impl<'p> Bridge<'p> {
    pub fn new(solver: &Solver<'p>) -> Self {
        let (spec, settings) = (solver.program.spec, solver.program.settings);
        let modes = Modes::new(spec, &solver.store.signature);
        let naming = |rule: &Rule| Naming {
            given_slots: rule.head().map(|it| modes.given_slots(spec, it.0)).unwrap_or_default(),
            opened: match settings.literal_names {
                true => Vec::new(),
                false => opened_binders(spec, &modes, rule),
            },
            in_patterns: in_patterns(spec, rule),
        };
        let kernel = Kernel::new(spec, spec.rules.iter().map(naming).collect());
        let mut bridge =
            Bridge { kernel, exported: Default::default(), upheld: Default::default() };
        let given = solver.given.whole();
        bridge.kernel.given = given.is_node().then(|| bridge.term(solver, given));
        bridge
    }

    /// What is not ground becomes a wildcard, which the kernel refuses as a value.
    pub fn term(&mut self, solver: &Solver, term: Term) -> kernel::Term {
        if let Some(&known) = self.exported.get(&term) {
            return known;
        }
        let head = exported_head(solver, term);
        let children = if head == kernel::Head::Any { &[] } else { solver.store.children(term) };
        let children = children.iter().map(|&it| with_stack(|| self.term(solver, it))).collect();
        let exported = self.kernel.terms.make(head, children);
        self.exported.insert(term, exported);
        exported
    }

    pub fn fact(&mut self, solver: &Solver, fact: Fact) -> kernel::Fact {
        let arguments = solver.store.children(fact.arguments).iter();
        kernel::Fact {
            judgment: solver.program[fact.relation].judgment,
            arguments: arguments.map(|&it| self.term(solver, it)).collect(),
        }
    }

    pub fn values(&mut self, solver: &Solver, values: &[(Variable, Term)]) -> Values {
        values.iter().map(|&(variable, value)| (variable, self.term(solver, value))).collect()
    }

    /// Looks for a solution of each denied premise, with no shortcut.
    pub fn uphold(&mut self, first: &Solver<'p>, debts: Vec<Debt<'p>>) -> Result<(), Fault> {
        let mut new = FxHashSet::default();
        let mut denials = denials_in(&debts);
        denials.retain(|it| !self.upheld.contains(&key(it)) && new.insert(key(it)));
        self.ask_again(first, &denials);
        let Some(denial) = self.unpaid(&debts) else { return Ok(()) };
        let premise = first.program.spec.show_premise(denial.scope, denial.premise);
        Err(Fault::Rejected(format!("`{premise}` was taken to fail, and holds with no shortcut")))
    }

    fn unpaid<'a>(&self, debts: &'a [Debt<'p>]) -> Option<&'a Denial<'p>> {
        debts.iter().find_map(|debt| match debt {
            Debt::Denial(denial) => (!self.upheld.contains(&key(denial))).then_some(denial),
            Debt::OneOf(alternatives) => {
                alternatives.iter().map(|it| self.unpaid(it)).collect::<Option<Vec<_>>>()?.pop()
            }
        })
    }

    /// Adds to `upheld` those that have no solution.
    fn ask_again(&mut self, first: &Solver<'p>, denials: &[&Denial<'p>]) {
        if denials.is_empty() {
            return;
        }
        let spec = first.program.spec;
        let settings = Settings::new(true, first.program.settings.literal_names);
        let mut compiler = Compiler::new(spec, settings);
        let blocks: Vec<Block> = denials.iter().map(|it| compile(&mut compiler, it)).collect();
        let program = compiler.finish();
        let mut solver =
            Solver::new(&program, first.effort.bound, first.budget.fuel(), first.budget.halt());
        let mut imported = FxHashMap::default();
        let mut import = |solver: &mut Solver, term| {
            let term = import(&self.kernel.terms, term, &mut solver.store, &mut imported);
            solver.normalise(term)
        };
        if let Some(given) = self.kernel.given {
            let given = import(&mut solver, given);
            solver.set_given(given);
        }
        for (denial, block) in denials.iter().zip(&blocks) {
            let values: Terms = denial.values.values().map(|&it| import(&mut solver, it)).collect();
            if !has_solution(&mut solver, denial, block, &values) {
                self.upheld.insert(key(denial));
            }
        }
    }
}

fn key(denial: &Denial) -> (*const Premise, Values) {
    (std::ptr::from_ref(denial.premise), denial.values.clone())
}

fn in_patterns(spec: &Spec, rule: &Rule) -> Vec<MetaId> {
    let mut found = Vec::new();
    rule.conclusion.premise.visit(&mut |pattern| {
        if let Pattern::Node(id, children) = pattern {
            let patterns = spec[*id].bindings.iter().filter(|it| it.names.is_some());
            found.extend(patterns.flat_map(|it| children[it.binder].metas()));
        }
    });
    found
}

fn denials_in<'a, 'p>(debts: &'a [Debt<'p>]) -> Vec<&'a Denial<'p>> {
    let of = |debt: &'a Debt<'p>| match debt {
        Debt::Denial(denial) => vec![denial],
        Debt::OneOf(alternatives) => alternatives.iter().flat_map(|it| denials_in(it)).collect(),
    };
    debts.iter().flat_map(of).collect()
}

fn compile(compiler: &mut Compiler, denial: &Denial) -> Block {
    let (mut lowering, mut goals) = (compiler.lowering(denial.scope, vec![denial.premise]), vec![]);
    lowering.share(denial.values.keys().map(|variable| variable.meta.0));
    lowering.on_line(1, denial.premise, &mut goals);
    lowering.finish(goals)
}

fn has_solution<'q>(
    solver: &mut Solver<'q>,
    denial: &Denial,
    block: &'q Block,
    values: &[Term],
) -> bool {
    let context = solver.store.tuple(values);
    let search = |solver: &mut Solver<'q>| {
        solver.ask(context, |solver| {
            let frame = solver.frame(&block.classes);
            for (variable, &value) in denial.values.keys().zip(values) {
                let mut cell = frame.variable(variable.meta.0);
                let sort = denial.scope[variable.meta].kind.sort();
                if let Some(subscript) = variable.subscript {
                    let class = sort.map_or(Class::NATURAL, |it| solver.store.signature.class(it));
                    cell = solver.bindings.member(cell, subscript, class);
                }
                solver.bindings.assign(cell, value);
            }
            solver.seek(&block.goals, frame)
        })
    };
    solver.first_case(&[]);
    solver.refresh();
    solver.budget.allow(SECOND_OPINION_STEPS);
    solver.truth(search) == Truth::Yes && !solver.budget.cuts().any(Cuts::ARITHMETIC)
}

fn exported_head(solver: &Solver, term: Term) -> kernel::Head {
    let (store, signature) = (&solver.store, &solver.store.signature);
    let Some(head) = store.head_of(term) else { return kernel::Head::Any };
    match head {
        Head::Node(id) => kernel::Head::Node(id),
        Head::List => kernel::Head::List,
        Head::Map(sort) => kernel::Head::Map(sort),
        Head::Set => kernel::Head::Set,
        Head::Rec => kernel::Head::Rec,
        Head::Back(index) => kernel::Head::Back(index),
        Head::Name(name) => kernel::Head::Name(
            name.sort(),
            match name.origin {
                Origin::Spelled => store.spellings()[name.number as usize].1.clone(),
                origin => format!("#{}.{}", origin as u8, name.number),
            },
        ),
        Head::Skolem { index, class } => {
            let sorts = solver.program.spec.sort_ids().filter(|&sort| {
                !signature.sort(sort).refined && signature.includes(signature.class(sort), class)
            });
            kernel::Head::Arbitrary(index, sorts.collect())
        }
        _ => store.value(term).map_or(kernel::Head::Any, kernel::Head::Numeral),
    }
}

fn import(
    terms: &kernel::Terms,
    term: kernel::Term,
    store: &mut Store,
    done: &mut FxHashMap<kernel::Term, Term>,
) -> Term {
    if let Some(&known) = done.get(&term) {
        return known;
    }
    let node = terms.node(term);
    let children = node.children.iter().map(|&it| with_stack(|| import(terms, it, store, done)));
    let children: Terms = children.collect();
    let imported = match &node.head {
        kernel::Head::Node(id) => store.make(Head::Node(*id), &children),
        kernel::Head::List => store.make(Head::List, &children),
        kernel::Head::Map(sort) => store.remake(Head::Map(*sort), &children),
        kernel::Head::Set => store.set(&children),
        kernel::Head::Rec => store.make(Head::Rec, &children),
        kernel::Head::Back(index) => store.leaf(Head::Back(*index)),
        kernel::Head::Numeral(value) => store.numeral(value),
        kernel::Head::Name(sort, spelling) => {
            let name = store.spelled(*sort, spelling);
            store.name(name)
        }
        // No denial holds a wildcard or an arbitrary term. This one equals nothing else.
        _ => store.tuple(&[]),
    };
    done.insert(term, imported);
    imported
}
