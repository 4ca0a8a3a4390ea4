//! `where`, subscripts and the ends of ranges: in `nat` where that is exact, and otherwise in `Z`.

use num_bigint::BigInt;

use super::{Loop, Writer};
use crate::rocq::refusal::{Translated, refuse};
use crate::rocq::text::apply;
use crate::spec::{Arith, Comparison, Formula, MetaId, Operator, Pattern, SortId, SortKind};

/// A `nat` is unary, so a larger literal is written as an integer.
const LARGEST_NATURAL: u32 = 1000;

pub fn numeral(value: &BigInt, is_integer: bool) -> String {
    match is_integer {
        true if *value < 0.into() => format!("({value})%Z"),
        true => format!("{value}%Z"),
        false if *value > LARGEST_NATURAL.into() => format!("(large {value})"),
        false => value.to_string(),
    }
}

fn sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}

fn binary(operator: Operator, left: Arith, right: Arith) -> Arith {
    Arith::Binary(operator, Box::new(left), Box::new(right))
}

impl Writer<'_> {
    /// The sort of numerals in an operand; `None` for an index.
    fn numerals_of(&self, operand: &Pattern) -> Option<SortId> {
        self.model.sorts.numerals(self.model.sorts.own_sort(self.scope, operand)?)
    }

    fn is_natural(&self, number: &Arith) -> bool {
        match number {
            Arith::Constant(value) => (0.into()..=LARGEST_NATURAL.into()).contains(value),
            Arith::Term(operand) => self
                .numerals_of(operand)
                .is_none_or(|it| matches!(self.model.spec[it].kind, SortKind::Nat)),
            Arith::Binary(Operator::Subtract | Operator::Divide | Operator::Modulo, ..)
            | Arith::Pair(..) => false,
            Arith::Binary(_, left, right) => self.is_natural(left) && self.is_natural(right),
        }
    }

    fn number(&mut self, number: &Arith, is_integer: bool) -> Translated<String> {
        let (operator, left, right) = match number {
            Arith::Constant(value) => return Ok(numeral(value, is_integer)),
            Arith::Pair(..) => return self.number(&number.unpaired(), is_integer),
            Arith::Binary(operator, left, right) => (operator, left, right),
            Arith::Term(operand) => {
                let term = match (self.numerals_of(operand), &**operand) {
                    (Some(sort), _) => self.term(operand, sort)?,
                    (None, Pattern::Meta(_) | Pattern::Element(..)) => {
                        self.metavariable(operand)?
                    }
                    (None, _) => return refuse("arithmetic on a term that is no numeral"),
                };
                return Ok(if is_integer && self.is_natural(number) {
                    apply("Z.of_nat", [term])
                } else {
                    term
                });
            }
        };
        let is_positive = matches!(&**right, Arith::Constant(it) if *it > 0.into());
        let [left, right] = [self.number(left, is_integer)?, self.number(right, is_integer)?];
        let (scope, module) = if is_integer { ("%Z", "Z") } else { ("", "Nat") };
        let infix = |sign: &str| format!("({left} {sign} {right}){scope}");
        Ok(match operator {
            Operator::Add => infix("+"),
            Operator::Subtract => infix("-"),
            Operator::Multiply => infix("*"),
            Operator::Min => apply(&format!("{module}.min"), [&left, &right]),
            Operator::Max => apply(&format!("{module}.max"), [&left, &right]),
            Operator::Divide if is_positive => infix("/"),
            Operator::Modulo if is_positive => infix("mod"),
            Operator::Divide | Operator::Modulo => {
                self.hoist(format!("{right} <> 0%Z"));
                apply(
                    if *operator == Operator::Divide { "quotient" } else { "remainder" },
                    [&left, &right],
                )
            }
        })
    }

    pub(super) fn natural(&mut self, number: &Arith) -> Translated<String> {
        let is_integer = !self.is_natural(number);
        let written = self.number(number, is_integer)?;
        Ok(if is_integer { apply("Z.to_nat", [written]) } else { written })
    }

    pub(super) fn formula(&mut self, formula: &Formula) -> Translated<String> {
        Ok(match formula {
            Formula::Compare(comparison, left, right) => {
                let is_integer = !self.is_natural(left) || !self.is_natural(right);
                let [left, right] =
                    [self.number(left, is_integer)?, self.number(right, is_integer)?];
                let written = format!("{left} {} {right}", sign(*comparison));
                if is_integer { format!("({written})%Z") } else { written }
            }
            Formula::And(left, right) => {
                format!("({} /\\ {})", self.formula(left)?, self.formula(right)?)
            }
            Formula::Or(left, right) => {
                format!("({} \\/ {})", self.formula(left)?, self.formula(right)?)
            }
            Formula::Not(body) => format!("~ ({})", self.formula(body)?),
        })
    }

    /// How many numbers there are from one end to the other.
    pub(super) fn count(&mut self, from: &Arith, to: &Arith) -> Translated<String> {
        let one = || Arith::Constant(1.into());
        match from {
            _ if *from == one() => self.natural(to),
            Arith::Constant(it) if *it == 0.into() => {
                self.natural(&binary(Operator::Add, to.clone(), one()))
            }
            _ => {
                let past = binary(Operator::Add, to.clone(), one());
                self.natural(&binary(Operator::Subtract, past, from.clone()))
            }
        }
    }

    /// A range counts upwards, and may be empty.
    pub(super) fn require_ascending(&mut self, from: &Arith, to: &Arith) -> Translated<()> {
        if !(self.is_natural(to) && matches!(from, Arith::Constant(it) if *it <= 1.into())) {
            let past = binary(Operator::Add, to.clone(), Arith::Constant(1.into()));
            let premise =
                self.formula(&Formula::Compare(Comparison::AtMost, from.clone(), past))?;
            self.hoist(premise);
        }
        Ok(())
    }

    /// Writes what stands in a range or under a `for`.
    pub fn looping<T>(
        &mut self,
        (counter, from, to): (MetaId, &Arith, &Arith),
        write: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(Loop, T)> {
        let (first, count, name) =
            (self.natural(from)?, self.count(from, to)?, self.names[counter.index()].clone());
        let guard = match self.is_natural(from) && self.is_natural(to) {
            true => format!("{first} <= {name} <= {}", self.natural(to)?),
            false => format!("{first} <= {name} < {first} + {count}"),
        };
        let own = Loop { counter: name, first, count, guard };
        self.loops.push(own.clone());
        let written = self.binding(counter, write);
        self.loops.pop();
        Ok((own, written?))
    }
}
