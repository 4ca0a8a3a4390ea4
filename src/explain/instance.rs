//! A rule's own text, with values put in for its metavariables.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::kernel::Variable;
use crate::solve::Solver;
use crate::spec::{Arith, Entry, Formula, Item, MetaId, Pattern, Premise};
use crate::term::{Printer, Term, with_stack};

/// A `for` with no more turns becomes an `and` of them, so that their values show.
const MOST_TURNS: i64 = 16;

/// The concrete value of a metavariable, if it has one.
type Lookup<'a> = &'a dyn Fn(&mut Solver, Variable) -> Option<Term>;

pub(super) struct Instance<'a, 'p> {
    solver: &'a mut Solver<'p>,
    printer: &'a mut Printer<'p>,
    value: Lookup<'a>,
    /// The counters of the enclosing ranges; `None` where one is left as written.
    counters: Vec<(MetaId, Option<i64>)>,
}

impl<'a, 'p> Instance<'a, 'p> {
    pub fn new(
        solver: &'a mut Solver<'p>,
        printer: &'a mut Printer<'p>,
        value: Lookup<'a>,
    ) -> Self {
        Instance { solver, printer, value, counters: Vec::new() }
    }

    pub fn premise(&mut self, premise: &Premise) -> Premise {
        let mut premise = premise.clone();
        self.fill_premise(&mut premise);
        premise
    }

    fn fill_premise(&mut self, premise: &mut Premise) {
        match premise {
            Premise::Judgment(_, arguments) => arguments.iter_mut().for_each(|it| self.fill(it)),
            Premise::Equal(left, right)
            | Premise::NotEqual(left, right)
            | Premise::SameDomain(left, right)
            | Premise::Subset(left, right)
            | Premise::Included(left, right)
            | Premise::Member { element: left, among: right }
            | Premise::NotMember { element: left, among: right }
            | Premise::InDomain { key: left, map: right }
            | Premise::NotInDomain { key: left, map: right } => {
                [left, right].into_iter().for_each(|it| self.fill(it));
            }
            Premise::Distinct(term)
            | Premise::Is(term, _)
            | Premise::IsNot(term, _)
            | Premise::Fresh(term) => {
                self.fill(term);
            }
            Premise::InRange { from, to, .. } => {
                [from, to].into_iter().for_each(|it| self.fill_arith(it))
            }
            Premise::ForRange { counter, from, to, body } => {
                [&mut *from, &mut *to].into_iter().for_each(|it| self.fill_arith(it));
                let turns = constant(from)
                    .zip(constant(to))
                    .filter(|it| it.1.saturating_sub(it.0) < MOST_TURNS);
                let each = turns.into_iter().flat_map(|(from, to)| from..=to).map(|value| {
                    let mut own = (**body).clone();
                    self.counting(*counter, Some(value), |this| this.fill_premise(&mut own));
                    own
                });
                match each.reduce(|left, right| Premise::And(left.into(), right.into())) {
                    Some(all) => *premise = all,
                    None => self.counting(*counter, None, |this| this.fill_premise(body)),
                }
            }
            Premise::ForDomain { key, map: among, body }
            | Premise::ForEach { key, among, body }
            | Premise::Exists { key, among, body } => {
                self.fill(among);
                self.counting(*key, None, |this| this.fill_premise(body));
            }
            Premise::Not(inner) => self.fill_premise(inner),
            Premise::And(left, right) | Premise::Or(left, right) => {
                with_stack(|| [left, right].into_iter().for_each(|it| self.fill_premise(it)));
            }
            Premise::Where(formula) => self.fill_formula(formula),
        }
    }

    fn counting(&mut self, counter: MetaId, value: Option<i64>, work: impl FnOnce(&mut Self)) {
        self.counters.push((counter, value));
        work(self);
        self.counters.pop();
    }

    fn known(&mut self, meta: MetaId, subscript: Option<u32>) -> Option<Pattern> {
        let value = (self.value)(self.solver, Variable { meta, subscript })?;
        Some(self.printer.pattern(&mut self.solver.store, value))
    }

    fn fill(&mut self, pattern: &mut Pattern) {
        let value = with_stack(|| match pattern {
            Pattern::Meta(id) => match self.counters.iter().rfind(|counter| counter.0 == *id) {
                Some((_, value)) => value.map(|value| Pattern::Numeral(value.into())),
                None => self.known(*id, None),
            },
            Pattern::Element(id, subscript) => {
                self.fill_arith(subscript);
                let index = constant(subscript)?.try_into().ok()?;
                self.known(*id, Some(index))
            }
            _ => {
                self.fill_parts(pattern);
                None
            }
        });
        if let Some(value) = value {
            *pattern = value;
        }
    }

    fn fill_parts(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Node(_, children) | Pattern::Call(_, children) => {
                children.iter_mut().for_each(|it| self.fill(it))
            }
            Pattern::Domain(inner) | Pattern::FreeNames(_, inner) => self.fill(inner),
            Pattern::List(items) | Pattern::Set(items) => self.fill_items(items, Self::fill),
            Pattern::Map(_, entries) => self.fill_items(entries, Self::fill_entry),
            Pattern::Substitute(base, entries) | Pattern::Update(base, entries) => {
                self.fill(base);
                self.fill_items(entries, Self::fill_entry);
            }
            Pattern::Lookup(left, right) | Pattern::Combine(_, left, right) => {
                [left, right].into_iter().for_each(|it| self.fill(it))
            }
            _ => {}
        }
    }

    fn fill_entry(&mut self, entry: &mut Entry) {
        self.fill(&mut entry.key);
        self.fill(&mut entry.value);
    }

    /// A range whose ends are known is written out.
    fn fill_items<T: Clone>(&mut self, items: &mut Vec<Item<T>>, fill: fn(&mut Self, &mut T)) {
        for mut item in std::mem::take(items) {
            match &mut item {
                Item::One(element) => fill(self, element),
                Item::Range { counter, from, to, element } => {
                    [&mut *from, &mut *to].into_iter().for_each(|it| self.fill_arith(it));
                    if let Some((from, to)) = constant(from).zip(constant(to)) {
                        for value in from..=to {
                            let mut element = element.clone();
                            self.counting(*counter, Some(value), |this| fill(this, &mut element));
                            items.push(Item::One(element));
                        }
                        continue;
                    }
                    self.counting(*counter, None, |this| fill(this, element));
                }
            }
            items.push(item);
        }
    }

    fn fill_arith(&mut self, arith: &mut Arith) {
        match arith {
            Arith::Constant(_) => {}
            Arith::Term(term) => {
                self.fill(term);
                if let Pattern::Numeral(value) = &**term {
                    *arith = Arith::Constant(value.clone());
                }
            }
            Arith::Binary(_, left, right) | Arith::Pair(left, right) => {
                with_stack(|| [left, right].into_iter().for_each(|it| self.fill_arith(it)));
            }
        }
    }

    fn fill_formula(&mut self, formula: &mut Formula) {
        with_stack(|| match formula {
            Formula::Compare(_, left, right) => {
                [left, right].into_iter().for_each(|it| self.fill_arith(it))
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                [left, right].into_iter().for_each(|it| self.fill_formula(it));
            }
            Formula::Not(inner) => self.fill_formula(inner),
        });
    }
}

fn constant(arith: &Arith) -> Option<i64> {
    fn value(arith: &Arith) -> Option<BigInt> {
        match arith {
            Arith::Constant(value) => Some(value.clone()),
            Arith::Term(_) => None,
            Arith::Pair(..) => value(&arith.unpaired()),
            Arith::Binary(operator, left, right) => {
                Some(operator.apply(&value(left)?, &value(right)?))
            }
        }
    }
    value(arith)?.to_i64()
}
