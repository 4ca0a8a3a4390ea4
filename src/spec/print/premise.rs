//! Premises and arithmetic.

use num_traits::Signed;

use super::grouping::Place;
use super::term::Printer;
use crate::spec::{Arith, Comparison, Formula, Item, MetaId, Operator, Pattern, Premise};

/// How tightly a premise holds together, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    /// It reaches as far right as it can.
    Open,
    Implies,
    Or,
    And,
    Atom,
}

/// The ends of the list `1..n`.
fn as_interval(list: &Pattern) -> Option<(&Arith, &Arith)> {
    let Pattern::List(items) = list else { return None };
    let [Item::Range { counter, from, to, element }] = &items[..] else { return None };
    (*element == Pattern::Meta(*counter)).then_some((from, to))
}

impl Printer<'_> {
    pub fn premise(&mut self, premise: &Premise) {
        match premise {
            Premise::Judgment(judgment, arguments) => {
                let form = &self.spec[*judgment].form;
                self.form(form, 0..form.pieces.len(), arguments, None);
            }
            Premise::Equal(Pattern::Lookup(map, key), value)
                if self.is_among(map, &self.scope.style.entries) =>
            {
                self.term(key, Place::before(":"));
                self.out.lead(":");
                self.term(value, Place::before("∈"));
                self.sign("∈", "in");
                self.term(map, Place::FREE);
            }
            Premise::Equal(left, right) => self.relation(left, "=", right),
            Premise::NotEqual(left, right) => self.relation(left, "!=", right),
            Premise::Subset(left, right) => self.relation(left, "subset", right),
            Premise::Distinct(list) => self.call("distinct", list),
            Premise::Is(term, sort) => self.remark(term, &["is", self.spec[*sort].name()]),
            Premise::IsNot(term, sort) => {
                self.remark(term, &["is", "not", self.spec[*sort].name()]);
            }
            Premise::InDomain { key, map } => {
                self.remark(key, &["in"]);
                self.call("dom", map);
            }
            Premise::NotInDomain { key, map } => {
                self.remark(key, &["not", "in"]);
                self.call("dom", map);
            }
            Premise::SameDomain(left, right) => {
                self.call("dom", left);
                self.out.spaced("=");
                self.call("dom", right);
            }
            Premise::Fresh(name) => self.remark(name, &["fresh"]),
            Premise::InRange { index, from, to } => self.interval(*index, from, to),
            Premise::ForRange { counter, from, to, body } => {
                self.out.lead("for");
                self.interval(*counter, from, to);
                self.out.lead(":");
                self.premise(body);
            }
            Premise::ForDomain { key, map, body } => {
                self.out.lead("for");
                self.remark(&Pattern::Meta(*key), &["in"]);
                self.call("dom", map);
                self.out.lead(":");
                self.premise(body);
            }
            Premise::Member { element, among } => self.related(element, ["∈", "in"], among),
            Premise::NotMember { element, among } => self.related(element, ["∉", "not in"], among),
            Premise::Included(part, whole) => self.related(part, ["⊆", "subset"], whole),
            Premise::ForEach { key, among, body } | Premise::Exists { key, among, body } => {
                self.out.lead(if premise.loop_body().is_some() { "for" } else { "exists" });
                match as_interval(among) {
                    Some((from, to)) => self.interval(*key, from, to),
                    None => self.related(&Pattern::Meta(*key), ["∈", "in"], among),
                }
                self.out.lead(":");
                self.premise(body);
            }
            Premise::Not(_) | Premise::And(..) | Premise::Or(..) => self.connective(premise),
            Premise::Where(formula) => {
                self.out.lead("where");
                self.formula(formula, 0);
            }
        }
    }

    fn connective(&mut self, premise: &Premise) {
        use Tightness::*;
        let (left, word, right) = match (self.as_implication(premise), premise) {
            (Some((given, implied)), _) => ((given, Or), "implies", (implied, Implies)),
            (_, Premise::And(left, right)) => ((&**left, And), "and", (&**right, Atom)),
            (_, Premise::Or(left, right)) => ((&**left, Or), "or", (&**right, And)),
            _ => {
                self.out.lead("not");
                let inner = premise.parts()[0];
                let grouped = (Implies..Atom).contains(&self.tightness(inner));
                return self.grouped(grouped, |printer| printer.premise(inner));
            }
        };
        self.operand(left);
        self.out.spaced(word);
        self.operand(right);
    }

    fn operand(&mut self, (premise, least): (&Premise, Tightness)) {
        self.grouped(self.tightness(premise) < least, |printer| printer.premise(premise));
    }

    fn tightness(&self, premise: &Premise) -> Tightness {
        match premise {
            _ if self.as_implication(premise).is_some() => Tightness::Implies,
            Premise::Or(..) => Tightness::Or,
            Premise::And(..) => Tightness::And,
            Premise::Not(inner) if self.tightness(inner) != Tightness::Open => Tightness::Atom,
            Premise::Where(_) => Tightness::Open,
            _ if premise.parts().is_empty() => Tightness::Atom,
            _ => Tightness::Open,
        }
    }

    fn as_implication<'p>(&self, premise: &'p Premise) -> Option<(&'p Premise, &'p Premise)> {
        let negated = |premise: &'p Premise| match premise {
            Premise::Not(inner) => Some(&**inner),
            _ => None,
        };
        match (premise, negated(premise)) {
            _ if !self.scope.style.implies => None,
            (Premise::Or(left, right), _) => Some((negated(left)?, right)),
            (_, Some(Premise::And(left, right))) => Some((left, negated(right)?)),
            _ => None,
        }
    }

    fn related(&mut self, left: &Pattern, [symbol, ascii]: [&str; 2], right: &Pattern) {
        self.term(left, Place::before(symbol));
        self.sign(symbol, ascii);
        self.term(right, Place::after(symbol));
    }

    pub fn relation(&mut self, left: &Pattern, sign: &str, right: &Pattern) {
        self.remark(left, &[sign]);
        self.term(right, Place::after(sign));
    }

    fn remark(&mut self, term: &Pattern, words: &[&str]) {
        self.term(term, Place::before(words[0]));
        words.iter().for_each(|word| self.out.spaced(word));
    }

    pub fn call(&mut self, function: &str, argument: &Pattern) {
        self.out.push(function);
        self.grouped(true, |printer| printer.term(argument, Place::FREE));
    }

    fn interval(&mut self, index: MetaId, from: &Arith, to: &Arith) {
        self.remark(&Pattern::Meta(index), &["in"]);
        self.out.push(&format!("{}..{}", self.compact(from), self.compact(to)));
    }

    /// `level` is the weakest connective that may stand here without parentheses.
    fn formula(&mut self, formula: &Formula, level: u8) {
        let mut connect = |left, word, right, own: u8| {
            self.grouped(own < level, |printer| {
                printer.formula(left, own);
                printer.out.spaced(word);
                printer.formula(right, own + 1);
            });
        };
        match formula {
            Formula::Or(left, right) => connect(left, "or", right, 0),
            Formula::And(left, right) => connect(left, "and", right, 1),
            Formula::Not(inner) => {
                self.out.lead("not");
                self.grouped(true, |printer| printer.formula(inner, 0));
            }
            Formula::Compare(comparison, left, right) => {
                self.arith(left, 0);
                self.out.spaced(match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "!=",
                    Comparison::Less => "<",
                    Comparison::AtMost => "<=",
                    Comparison::Greater => ">",
                    Comparison::AtLeast => ">=",
                });
                self.arith(right, 0);
            }
        }
    }

    /// `level` is the weakest operator that may stand here without parentheses.
    pub fn arith(&mut self, arith: &Arith, level: u8) {
        match arith {
            Arith::Constant(value) => {
                let grouped = value.is_negative() && level > 0;
                self.grouped(grouped, |printer| printer.out.push(&value.to_string()));
            }
            Arith::Term(term) => self.term(term, Place::FREE),
            Arith::Pair(earlier, last) => {
                self.arith(earlier, 0);
                self.out.push(",");
                self.arith(last, 0);
            }
            Arith::Binary(operator, left, right) => {
                let (sign, precedence) = match operator {
                    Operator::Add => ("+", Some(0)),
                    Operator::Subtract => ("-", Some(0)),
                    Operator::Multiply => ("*", Some(1)),
                    Operator::Divide => ("/", Some(1)),
                    Operator::Modulo => ("mod", Some(1)),
                    Operator::Min => ("min", None),
                    Operator::Max => ("max", None),
                };
                if let Some(own) = precedence {
                    self.grouped(own < level, |printer| {
                        printer.arith(left, own);
                        printer.out.spaced(sign);
                        printer.arith(right, own + 1);
                    });
                } else {
                    self.out.push(sign);
                    self.grouped(true, |printer| {
                        printer.arith(left, 0);
                        printer.out.lead(",");
                        printer.arith(right, 0);
                    });
                }
            }
        }
    }

    /// What follows the `_` of a family's member.
    pub fn subscript(&self, subscript: &Arith) -> String {
        let text = self.compact(subscript);
        let bare = text.chars().count() == 1 || text.chars().all(|c| c.is_ascii_digit());
        if bare { text } else { format!("{{{text}}}") }
    }

    fn compact(&self, arith: &Arith) -> String {
        let mut printer = Printer::new(self.spec, self.scope);
        printer.arith(&self.resolved(arith), 0);
        printer.finish().replace(" + ", "+").replace(" - ", "-").replace(" * ", "*")
    }

    pub fn counter_value(&self, id: MetaId) -> Option<Arith> {
        self.counters.iter().rfind(|(counter, _)| *counter == id).map(|(_, end)| end.clone())
    }

    /// `arith` with the counter of each enclosing range at the end being printed.
    pub fn resolved(&self, arith: &Arith) -> Arith {
        match arith {
            Arith::Term(term) => match &**term {
                Pattern::Meta(id) => self.counter_value(*id).unwrap_or_else(|| arith.clone()),
                Pattern::Element(id, subscript) => {
                    Arith::Term(Box::new(Pattern::Element(*id, self.resolved(subscript))))
                }
                _ => arith.clone(),
            },
            Arith::Binary(operator, old_left, right) => {
                let left = self.resolved(old_left);
                match (operator, self.resolved(right)) {
                    (Operator::Add, Arith::Constant(step)) if left != **old_left => left.plus(step),
                    (Operator::Subtract, Arith::Constant(step)) if left != **old_left => {
                        left.plus(-step)
                    }
                    (_, right) => Arith::Binary(*operator, Box::new(left), Box::new(right)),
                }
            }
            Arith::Pair(earlier, last) => {
                Arith::Pair(Box::new(self.resolved(earlier)), Box::new(self.resolved(last)))
            }
            Arith::Constant(_) => arith.clone(),
        }
    }
}

impl Arith {
    /// The sum, with constants gathered: `n+1` plus -1 is `n`.
    pub fn plus(self, step: impl Into<num_bigint::BigInt>) -> Arith {
        let step = step.into();
        let (base, total) = match self {
            Arith::Constant(value) => return Arith::Constant(value + step),
            Arith::Binary(operator, left, right) => match (operator, *right) {
                (Operator::Add, Arith::Constant(value)) => (*left, step + value),
                (Operator::Subtract, Arith::Constant(value)) => (*left, step - value),
                (_, right) => (Arith::Binary(operator, left, Box::new(right)), step),
            },
            term => (term, step),
        };
        let operator = match total.sign() {
            num_bigint::Sign::NoSign => return base,
            num_bigint::Sign::Plus => Operator::Add,
            num_bigint::Sign::Minus => Operator::Subtract,
        };
        Arith::Binary(operator, Box::new(base), Box::new(Arith::Constant(total.abs())))
    }
}
