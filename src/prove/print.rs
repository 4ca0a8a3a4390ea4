//! Cases, goals and lemmas in the user's notation.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::case::Context;
use super::lemma::Lemma;
use super::obligation::OpenGoal;
use super::term::{Atom, Block, Head, Predicate, Relation, Term, VarId};
use super::theory::Theory;
use crate::spec::{Arith, Entry, Formula, Item, JudgmentId, Pattern, Premise, Scope, SortId, Spec};

pub struct Printer<'t> {
    context: Context<'t>,
    spec: &'t Spec,
    names: FxHashMap<VarId, String>,
}

fn verbatim(text: impl Into<String>) -> Pattern {
    Pattern::Name(SortId::default(), text.into())
}

fn rule_text(name: &str, premises: &[String], conclusion: &str) -> String {
    let width = premises
        .iter()
        .map(String::as_str)
        .chain([conclusion])
        .map(|it| it.chars().count())
        .max()
        .unwrap_or(0);
    let bar = format!("{} {name}", "-".repeat(width.max(3)));
    ["lemma"]
        .into_iter()
        .chain(premises.iter().map(String::as_str))
        .chain([&bar[..], conclusion])
        .join("\n")
}

impl<'t> Printer<'t> {
    pub fn new(context: &Context<'t>) -> Self {
        Printer {
            context: context.clone(),
            spec: context.theory.grammar.spec,
            names: FxHashMap::default(),
        }
    }

    pub fn lemma(theory: &'t Theory<'t>, lemma: &Lemma) -> String {
        let mut printer = Printer::new(&Context::blank(theory));
        let instance = printer.context.instantiate(&lemma.premises.locals);
        let premises =
            instance.atoms(&lemma.premises.atoms).iter().map(|it| printer.atom(it)).collect_vec();
        let conclusion = Block {
            locals: lemma.conclusion.locals.clone(),
            atoms: instance.atoms(&lemma.conclusion.atoms),
        };
        let conclusion = printer.block(&conclusion);
        rule_text(
            &lemma.name,
            &premises,
            &conclusion.iter().map(|it| printer.atom(it)).join(" and "),
        )
    }

    /// The assumptions that have not been taken apart, and the first of the goals.
    pub fn open_goal(&mut self, goals: &[Block]) -> OpenGoal {
        let goals = goals.first().map(|it| self.block(it)).unwrap_or_default();
        let goals = goals
            .into_iter()
            .filter(|it| !self.context.knows(&self.context.simplify_atom(it)))
            .collect_vec();
        let is_shown = |atom: &Atom, is_spent: bool| match atom.relation {
            Relation::Holds(Predicate::Judgment(id)) => {
                !is_spent
                    || self.spec.evaluation() == Some(id)
                    || self.context.theory.clauses(Predicate::Judgment(id)).len() == 1
            }
            Relation::ForKeys(_) | Relation::SameDomain | Relation::Threads => false,
            Relation::Joins => true,
            _ => !is_spent,
        };
        let facts = self
            .context
            .facts
            .iter()
            .filter(|it| is_shown(&it.atom, it.is_spent))
            .map(|it| it.atom.clone())
            .collect_vec();
        let assumptions = facts.iter().map(|it| self.atom(it)).collect_vec();
        let texts = goals.iter().map(|it| self.atom(it)).collect_vec();
        let suggestion = match &goals[..] {
            [goal] => self.suggestion(&facts, goal),
            _ => None,
        };
        OpenGoal { assumptions, goals: texts, reason: None, suggestion }
    }

    /// The goal as a lemma, from the judgments that share a variable with it. One without a
    /// substitution or an update in it would only restate the rule.
    fn suggestion(&mut self, facts: &[Atom], goal: &Atom) -> Option<String> {
        let goal = self.context.simplify_atom(goal);
        goal.any(&mut |it| matches!(it.head(), Some(Head::Substitute | Head::Update)))
            .then_some(())?;
        let is_shared =
            |term: &Term| matches!(term, Term::Var(_)) && goal.any(&mut |it| it == term);
        let evaluation = self.spec.evaluation().map(|id| Relation::Holds(Predicate::Judgment(id)));
        let is_relevant = |atom: &&Atom| {
            Some(&atom.relation) != evaluation.as_ref() && atom.any(&mut { is_shared })
        };
        let premises = facts.iter().filter(is_relevant).map(|it| self.atom(it)).collect_vec();
        Some(rule_text("suggested", &premises, &self.atom(&goal))).filter(|_| !premises.is_empty())
    }

    /// Its atoms, with each local that an equation defines replaced.
    fn block(&mut self, block: &Block) -> Vec<Atom> {
        let first = VarId(self.context.variables.len() as u32);
        let mut atoms = self.context.instantiate(&block.locals).atoms(&block.atoms);
        atoms.retain(|atom| match (&atom.relation, &self.context.simplify_atom(atom).terms[..]) {
            (Relation::Equal, [Term::Var(id), value])
                if *id >= first && !value.mentions(&Term::Var(*id)) =>
            {
                self.context.set(*id, Some(value.clone()));
                false
            }
            (Relation::Equal, [left, right]) => left != right,
            _ => true,
        });
        atoms
    }

    /// Its own name if that is free and a metavariable's, and else the first that is.
    fn name(&mut self, id: VarId) -> String {
        if !self.names.contains_key(&id) {
            let variable = &self.context.variables[id.0 as usize];
            let root = variable
                .name
                .split(|it: char| it.is_numeric() || "_'′".contains(it))
                .next()
                .unwrap_or_default();
            let suffix = |count: usize| {
                if variable.is_family { "'".repeat(count) } else { count.to_string() }
            };
            let mut spellings = [variable.name.to_string()]
                .into_iter()
                .chain((1..).map(|count| format!("{root}{}", suffix(count))));
            let spelling =
                spellings.find(|it| !self.names.values().contains(it)).unwrap_or_default();
            self.names.insert(id, spelling);
        }
        self.names[&id].clone()
    }

    pub fn term(&mut self, term: &Term) -> String {
        let pattern = self.pattern(&self.context.simplify(term));
        self.spec.show_pattern(&Scope::default(), &pattern)
    }

    pub fn configuration(&mut self, id: JudgmentId, arguments: &[Term]) -> String {
        let slots = self.spec[id].configuration_slots().into_iter();
        let slots =
            slots.map(|at| self.pattern(&self.context.simplify(&arguments[at]))).collect_vec();
        self.spec.show_configuration(&slots)
    }

    /// The first and the last element of a range, with the dots between.
    fn range<T>(
        &mut self,
        length: &Term,
        dots: T,
        mut element: impl FnMut(&mut Self, &Term) -> T,
    ) -> Vec<Item<T>> {
        [element(self, &Term::numeral(1)), dots, element(self, length)]
            .into_iter()
            .map(Item::One)
            .collect()
    }

    fn entries(&mut self, chain: &Term) -> Vec<Item<Entry>> {
        let mut items = Vec::new();
        for entry in chain.entries().collect_vec().into_iter().rev() {
            let at = |this: &mut Self, at: &Term| Entry {
                key: this.pattern(&entry.key.at(at)),
                value: this.pattern(&entry.value.at(at)),
            };
            match entry.length {
                Some(length) => items.extend(self.range(
                    length,
                    Entry { key: verbatim(DOTS), value: verbatim(DOTS) },
                    at,
                )),
                None => items.push(Item::One(at(self, &Term::Here))),
            }
        }
        items
    }

    fn pattern(&mut self, term: &Term) -> Pattern {
        let Term::App(head, children) = term else {
            return verbatim(if let Term::Var(id) = term { self.name(*id) } else { "i".into() });
        };
        crate::term::with_stack(|| match (head, &children[..]) {
            (Head::Node(id), _) => {
                Pattern::Node(*id, children.iter().map(|it| self.pattern(it)).collect())
            }
            (Head::Constant(_, name), _) => verbatim(&name[..]),
            (Head::Numeral(value), _) => Pattern::Numeral(value.clone()),
            (Head::Each, [length, element]) => {
                Pattern::List(
                    self.range(length, verbatim("..."), |this, at| this.pattern(&element.at(at))),
                )
            }
            (Head::Append, segments) => {
                let items = segments.iter().flat_map(|it| match self.pattern(it) {
                    Pattern::List(items) => items,
                    other => vec![Item::One(other)],
                });
                Pattern::List(items.collect())
            }
            (Head::Choose, parts) => {
                let [own, other, same, apart] = [0, 1, 2, 3].map(|at| self.term(&parts[at]));
                verbatim(format!("({same} if {own} = {other}, else {apart})"))
            }
            (Head::At, [family, position]) => {
                let (family, position) = (self.term(family), self.term(position));
                verbatim(if position.chars().count() == 1 {
                    format!("{family}_{position}")
                } else {
                    format!("{family}_{{{position}}}")
                })
            }
            (Head::Substitute, [base, entries]) => {
                Pattern::Substitute(Box::new(self.pattern(base)), self.entries(entries))
            }
            (Head::Empty(_) | Head::Update | Head::UpdateEach, _) => {
                let base = term.entries().last().map_or(term, |it| it.base);
                match (base.head(), term.entries().count()) {
                    (Some(Head::Empty(sort)), 0 | 1) => {
                        Pattern::Map(sort.unwrap_or_default(), self.entries(term))
                    }
                    _ => Pattern::Update(Box::new(self.pattern(base)), self.entries(term)),
                }
            }
            _ => Pattern::List(children.iter().map(|it| Item::One(self.pattern(it))).collect()),
        })
    }

    fn arith(&mut self, term: &Term) -> Arith {
        match (term.head(), term.children()) {
            (Some(Head::Operator(operator)), [left, right]) => {
                Arith::Binary(*operator, Box::new(self.arith(left)), Box::new(self.arith(right)))
            }
            _ => Arith::Term(Box::new(self.pattern(term))),
        }
    }

    fn formula(&mut self, term: &Term) -> Formula {
        let (parts, part) = (term.children(), |this: &mut Self, at: usize| {
            Box::new(this.formula(&term.children()[at]))
        });
        match term.head() {
            Some(Head::Compare(how)) => {
                Formula::Compare(*how, self.arith(&parts[0]), self.arith(&parts[1]))
            }
            Some(Head::And) => Formula::And(part(self, 0), part(self, 1)),
            Some(Head::Or) => Formula::Or(part(self, 0), part(self, 1)),
            _ => Formula::Not(part(self, 0)),
        }
    }

    pub fn atom(&mut self, atom: &Atom) -> String {
        let atom = self.context.simplify_atom(atom);
        let mut patterns = match atom.relation {
            Relation::Where => Vec::new(),
            _ => atom.terms.iter().map(|it| self.pattern(it)).collect_vec(),
        };
        let mut next = || patterns.remove(0);
        let premise = match &atom.relation {
            Relation::Holds(Predicate::Judgment(id)) => Premise::Judgment(*id, patterns),
            Relation::Holds(Predicate::Sort(sort)) => Premise::Is(next(), *sort),
            Relation::Equal | Relation::Joins => Premise::Equal(next(), next()),
            Relation::Threads => {
                let [first, last] = [0, 3].map(|at| self.term(&atom.terms[at]));
                return format!("{first} leads to {last}");
            }
            Relation::Differ => Premise::NotEqual(next(), next()),
            Relation::Has => {
                Premise::Equal(Pattern::Lookup(Box::new(next()), Box::new(next())), next())
            }
            Relation::Lacks => Premise::NotInDomain { map: next(), key: next() },
            Relation::SameDomain => Premise::SameDomain(next(), next()),
            Relation::Subset => Premise::Subset(next(), next()),
            Relation::Distinct => Premise::Distinct(next()),
            Relation::Where => Premise::Where(self.formula(&atom.terms[0])),
            Relation::Fresh => {
                return format!(
                    "{} is not free in {}",
                    self.term(&atom.terms[0]),
                    self.term(&atom.terms[1])
                );
            }
            Relation::Within => {
                return format!(
                    "{} in 1..{}",
                    self.term(&atom.terms[0]),
                    self.term(&atom.terms[1])
                );
            }
            Relation::Any(sides) => return sides.atoms.iter().map(|it| self.atom(it)).join(" or "),
            Relation::All(body) => return format!("({})", self.conjunction(body)),
            Relation::Not(body) => return format!("not ({})", self.conjunction(body)),
            Relation::ForKeys(body) | Relation::ForRange(body) => {
                let (counter, over) =
                    (self.context.declare(body.locals[0].1.clone()), self.term(&atom.terms[0]));
                let over = if let Relation::ForKeys(_) = atom.relation {
                    format!("dom({over})")
                } else {
                    format!("1..{over}")
                };
                return format!(
                    "for {} in {over}: {}",
                    self.term(&counter),
                    self.conjunction(&body.at(&counter))
                );
            }
        };
        let text = self.spec.show_premise(&Scope::default(), &premise);
        [" := ", ": ", "/"]
            .iter()
            .fold(text, |text, sign| text.replace(&format!("{DOTS}{sign}{DOTS}"), "..."))
    }

    fn conjunction(&mut self, block: &Block) -> String {
        self.block(block).iter().map(|it| self.atom(it)).join(" and ")
    }
}

/// Both sides of the entry that stands for the dots of a range.
const DOTS: &str = "\u{1}";
