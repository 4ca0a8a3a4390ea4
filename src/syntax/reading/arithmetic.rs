//! Trees to integer expressions and formulas.

use num_bigint::BigInt;

use super::Walk;
use super::draft::Key;
use crate::spec::{Arith, Formula, MetaKind, Operator, Pattern, SortKind};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::{is_letter, lowered, run_length};
use crate::syntax::limits;
use crate::syntax::notation::Mode;
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::{Action, Goal};
use crate::syntax::notation::words::{Subscript, WordKind, subscript};
use crate::syntax::problem::{Fallible, Problem};

fn decimal(digits: &str, place: Fragment) -> Fallible<BigInt> {
    let too_long = || {
        Problem::limit(
            place.span(),
            format!("a numeral has more digits than the limit of {}", limits::DIGITS),
        )
    };
    (digits.len() <= limits::DIGITS).then(|| digits.parse().ok()).flatten().ok_or_else(too_long)
}

/// The parts of a subscript between its commas, but for those of `min(i, j)`.
fn components(subscript: Fragment) -> Vec<Fragment> {
    let (mut parts, mut start, mut open) = (Vec::new(), 0, 0);
    for (at, c) in subscript.text.char_indices() {
        open += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        if c == ',' && open == 0 {
            parts.push(subscript.slice(start..at));
            start = at + 1;
        }
    }
    parts.push(subscript.after(start));
    parts
}

/// The stem and subscript of `k_i`, `kᵢ`, `k1` or `k_{i+1}`.
fn index_subscript(word: &str) -> Option<(&str, Subscript)> {
    let stem = &word[..run_length(word, |it| is_letter(it) && lowered(it).is_none())];
    match subscript(word, stem.len())? {
        (Subscript::None | Subscript::Label(_), _) => None,
        (subscript, end) => (end == word.len() && !stem.is_empty()).then_some((stem, subscript)),
    }
}

impl Walk<'_, '_> {
    pub(super) fn numeral(&self, tree: TreeId) -> Fallible<BigInt> {
        let tokens = self.children(tree);
        let digits = self.text(tokens[tokens.len() - 1]);
        let value = decimal(digits.text, digits)?;
        Ok(if tokens.len() > 1 { -value } else { value })
    }

    pub(super) fn subscript(&mut self, word: Fragment, subscript: &Subscript) -> Fallible<Arith> {
        match subscript {
            Subscript::Digits(digits) => Ok(Arith::Constant(decimal(digits, word)?)),
            Subscript::Letter(letter) => {
                let at = word.text.rfind(*letter).unwrap_or(0);
                let variable = self.variable(word.after(at).respelled(&letter.to_string()))?;
                Ok(Arith::Term(Box::new(variable)))
            }
            Subscript::Expression(text, range) => {
                let written = word.slice(range.clone());
                // Offsets into lowered characters would point into the middle of them.
                let place = if written.text == text { written } else { written.pinned() };
                let mut parts = components(place.respelled(text)).into_iter().map(|part| {
                    self.reader.read(part, Goal::Arithmetic, |walk, tree| walk.arithmetic(tree))
                });
                let first = parts.next().expect("a split has a part")?;
                parts.try_fold(first, |all, next| Ok(Arith::Pair(Box::new(all), Box::new(next?))))
            }
            Subscript::None | Subscript::Label(_) => unreachable!("these are part of the name"),
        }
    }

    /// A word where a number is expected: a numeral metavariable, or else an index variable.
    pub(super) fn variable(&mut self, text: Fragment) -> Fallible<Pattern> {
        let notation = self.notation();
        if let Some(WordKind::Metavariable(found)) =
            notation.vocabulary.word(text.text).map(|word| word.kind)
            && (self.reader.mode == Mode::Rule || self.bound.contains(&text.text))
        {
            if notation.lattice.is_numeral(found.sort) {
                return self.metavariable(text, &found);
            }
            // A name is no number, so `m_i` is a length although `m` is a method.
            let is_length = matches!(found.subscript, Subscript::Letter(_))
                && matches!(notation.spec[found.sort].kind, SortKind::Name { .. });
            if !is_length && !matches!(found.subscript, Subscript::None | Subscript::Digits(_)) {
                let sort = notation.spec[found.sort].name();
                let problem = text.problem(format!(
                    "wrong sort: `{}` is of sort `{sort}`, but a number is expected here",
                    text.text
                ));
                return Err(problem.hint("match it with a numeral metavariable first"));
            }
        }
        let key = Key::Index(text.text.replace(['′', '’'], "'").replace('_', ""));
        let index = self.reader.draft.intern(key, text.text, MetaKind::Index, text.span());
        let Some((stem, subscript)) = index_subscript(text.text) else {
            return Ok(Pattern::Meta(index));
        };
        let subscript = self.subscript(text, &subscript)?;
        Ok(self.reader.draft.index_element(stem, subscript, index, text.span()))
    }

    pub(super) fn arithmetic(&mut self, tree: TreeId) -> Fallible<Arith> {
        let binary =
            |operator, left, right| Arith::Binary(operator, Box::new(left), Box::new(right));
        self.descend(tree, |walk| {
            let term = match (walk.forest[tree].action, walk.children(tree)) {
                (Action::Numeral, _) => return Ok(Arith::Constant(walk.numeral(tree)?)),
                (Action::Binary(operator), &[left, right]) => {
                    return Ok(binary(operator, walk.arithmetic(left)?, walk.arithmetic(right)?));
                }
                (Action::Negate, &[operand]) => {
                    return Ok(match walk.arithmetic(operand)? {
                        Arith::Constant(value) => Arith::Constant(-value),
                        other => binary(Operator::Subtract, Arith::Constant(BigInt::ZERO), other),
                    });
                }
                (Action::Atom, _) => walk.variable(walk.text(tree))?,
                (Action::Hole, _) => walk.unknown_number(walk.text(tree))?,
                _ => walk.term(tree, None)?,
            };
            Ok(Arith::Term(Box::new(term)))
        })
    }

    fn unknown_number(&mut self, text: Fragment) -> Fallible<Pattern> {
        if text.text == "_" {
            return Err(text
                .problem("`_` cannot stand in arithmetic")
                .hint("write a numeral metavariable"));
        }
        let lattice = &self.notation().lattice;
        let numerals = || lattice.sorts().filter(|&sort| lattice.is_numeral(sort));
        self.hole(
            text,
            numerals().find(|&sort| numerals().all(|other| lattice.is_subsort(other, sort))),
        )
    }

    pub(super) fn formula(&mut self, tree: TreeId) -> Fallible<Formula> {
        self.descend(tree, |walk| {
            Ok(match (walk.forest[tree].action, walk.children(tree)) {
                (Action::Group, &[inside]) => walk.formula(inside)?,
                (Action::Not, &[inside]) => Formula::Not(Box::new(walk.formula(inside)?)),
                (Action::And, &[left, right]) => {
                    Formula::And(Box::new(walk.formula(left)?), Box::new(walk.formula(right)?))
                }
                (Action::Or, &[left, right]) => {
                    Formula::Or(Box::new(walk.formula(left)?), Box::new(walk.formula(right)?))
                }
                // `1 <= i <= n` compares `i` twice.
                (Action::Compare(comparison), &[chain, right])
                    if matches!(walk.forest[chain].action, Action::Compare(_)) =>
                {
                    let earlier = walk.formula(chain)?;
                    let last = Formula::Compare(
                        comparison,
                        walk.arithmetic(walk.children(chain)[1])?,
                        walk.arithmetic(right)?,
                    );
                    Formula::And(Box::new(earlier), Box::new(last))
                }
                (Action::Compare(comparison), &[left, right]) => {
                    Formula::Compare(comparison, walk.arithmetic(left)?, walk.arithmetic(right)?)
                }
                (action, _) => unreachable!("{action:?} is no formula"),
            })
        })
    }
}
