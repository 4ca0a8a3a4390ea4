//! Lists, and the ranges that `...` makes in them.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Walk;
use super::draft::Key;
use crate::spec::{Arith, Item, MetaId, MetaKind, Operator, Part, Pattern, Rewrite};
use crate::syntax::input::Fragment;
use crate::syntax::notation::Mode;
use crate::syntax::notation::forest::TreeId;
use crate::syntax::notation::grammar::Action;
use crate::syntax::problem::Fallible;

const RANGE_HINT: &str =
    "the ends of a range differ in their subscripts alone, as in `x_1: T_1, ..., x_n: T_n`";

impl Walk<'_, '_> {
    pub(super) fn items<T: Rewrite + PartialEq>(
        &mut self,
        list: TreeId,
        read: impl Fn(&mut Self, TreeId) -> Fallible<T>,
    ) -> Fallible<Vec<Item<T>>> {
        let forest = self.forest;
        let is_ellipsis = |tree: &TreeId| forest[*tree].action == Action::Leaf;
        let mut items = Vec::new();
        let mut trees = forest.items(list).into_iter().peekable();
        while let Some(tree) = trees.next() {
            if !is_ellipsis(&tree) {
                items.push(Item::One(read(self, tree)?));
                continue;
            }
            let dots = self.text(tree);
            let item =
                match (items.pop(), trees.next_if(|next| !is_ellipsis(next)), self.reader.mode) {
                    (_, _, Mode::Concrete | Mode::Query) => {
                        return Err(dots
                            .problem("a concrete list has no `...`")
                            .hint("write every element"));
                    }
                    (Some(Item::One(first)), Some(last), _) => {
                        let last = read(self, last)?;
                        self.range(first, last, dots)?
                    }
                    (Some(Item::One(element)), None, Mode::Shape) => self.repetition(element, dots),
                    _ => {
                        return Err(dots
                            .problem("`...` needs an end of its own on each side")
                            .hint("write a list of any length as `e_1, ..., e_n`, or as `_`"));
                    }
                };
            items.push(item);
        }
        Ok(items)
    }

    fn local(&mut self, dots: Fragment, number: usize, name: &str, kind: MetaKind) -> MetaId {
        self.reader.draft.intern(Key::Place(dots.span(), number), name, kind, dots.span())
    }

    /// `v, ...` in a shape.
    fn repetition<T: Rewrite>(&mut self, mut element: T, dots: Fragment) -> Item<T> {
        let (counter, length) =
            (self.local(dots, 0, "i", MetaKind::Index), self.local(dots, 1, "n", MetaKind::Index));
        let mut number = 1;
        element.rewrite(&mut |part| {
            if let Part::Pattern(pattern) = part
                && let Some(single) = self.reader.draft.single(pattern)
                && let MetaKind::Single(sort) = self.reader.draft.scope[single].kind
            {
                number += 1;
                let family = self.local(
                    dots,
                    number,
                    self.notation().spec[sort].name(),
                    MetaKind::Family(sort),
                );
                *pattern = Pattern::Element(family, Arith::meta(counter));
            }
        });
        Item::Range {
            counter,
            from: Arith::Constant(BigInt::one()),
            to: Arith::meta(length),
            element,
        }
    }

    /// Anti-unifies the two ends.
    fn range<T: Rewrite + PartialEq>(
        &mut self,
        mut element: T,
        mut last: T,
        dots: Fragment,
    ) -> Fallible<Item<T>> {
        // Each end has counters of its own for the ranges inside it.
        let inner = [&mut element, &mut last].map(|end| {
            let mut counters = Vec::new();
            end.rewrite(&mut |part| {
                if let Part::Counter(counter, _) = part {
                    counters.push(counter);
                }
            });
            counters
        });
        last.rename(|id| {
            inner[1].iter().zip(&inner[0]).find(|it| *it.0 == id).map_or(id, |it| *it.1)
        });
        let (starts, ends) = (take_subscripts(&mut element), take_subscripts(&mut last));
        let pairs = || starts.iter().zip(&ends);
        let plainest = pairs()
            .filter(|(start, end)| start != end)
            .min_by_key(|(start, end)| [end, start].map(|side| matches!(side, Arith::Binary(..))));
        let Some((from, to)) = plainest.filter(|_| element == last) else {
            let fault = if element == last { "are the same" } else { "do not match" };
            return Err(dots.problem(format!("the ends of this range {fault}")).hint(RANGE_HINT));
        };
        let descends = match (from, to) {
            (Arith::Constant(from), Arith::Constant(to)) => to < from,
            (_, Arith::Constant(to)) => *to <= BigInt::one(),
            _ => false,
        };
        if descends {
            return Err(dots
                .problem("a range counts upwards")
                .hint("to reverse a list, define a judgment that does"));
        }
        let counter = self.local(dots, 0, "i", MetaKind::Index);
        let mut subscripts = Vec::new();
        for (start, end) in pairs() {
            let offset = Linear::difference(start, from);
            subscripts.push(if start == end {
                start.clone()
            } else if offset.equals(&Linear::difference(end, to)) {
                offset.added_to(Arith::meta(counter))
            } else {
                return Err(dots
                    .problem("the subscripts of this range do not advance together")
                    .hint(RANGE_HINT));
            });
        }
        put_subscripts(&mut element, subscripts);
        Ok(Item::Range { counter, from: from.clone(), to: to.clone(), element })
    }
}

/// The parts of the outermost subscripts, each of which is replaced by 0.
fn take_subscripts(term: &mut impl Rewrite) -> Vec<Arith> {
    let mut taken: Vec<Arith> = Vec::new();
    term.rewrite(&mut |part| {
        if let Part::Pattern(Pattern::Element(_, subscript)) = part {
            // Inner parts came first, so subscripts within this one must go back into it.
            let mut inner = 0;
            each_blank(subscript, |_| inner += 1);
            put_subscripts(subscript, taken.split_off(taken.len() - inner));
            each_component(subscript, &mut |it| {
                taken.push(std::mem::replace(it, Arith::Constant(BigInt::ZERO)))
            });
        }
    });
    taken
}

fn put_subscripts(term: &mut impl Rewrite, subscripts: Vec<Arith>) {
    let mut subscripts = subscripts.into_iter();
    each_blank(term, |blank| {
        *blank = subscripts.next().expect("as many are put back as were taken")
    });
}

fn each_blank(term: &mut impl Rewrite, mut change: impl FnMut(&mut Arith)) {
    term.rewrite(&mut |part| {
        if let Part::Pattern(Pattern::Element(_, subscript)) = part {
            each_component(subscript, &mut change);
        }
    });
}

fn each_component(subscript: &mut Arith, change: &mut impl FnMut(&mut Arith)) {
    match subscript {
        Arith::Pair(earlier, last) => {
            each_component(earlier, change);
            change(last);
        }
        _ => change(subscript),
    }
}

/// A constant plus multiples of expressions that are not sums.
#[derive(Default)]
struct Linear<'a> {
    constant: BigInt,
    terms: Vec<(&'a Arith, i64)>,
}

impl<'a> Linear<'a> {
    fn difference(left: &'a Arith, right: &'a Arith) -> Self {
        let mut linear = Linear::default();
        linear.add(left, 1);
        linear.add(right, -1);
        linear.terms.retain(|&(_, factor)| factor != 0);
        linear
    }

    fn add(&mut self, expression: &'a Arith, sign: i64) {
        match expression {
            Arith::Constant(value) => self.constant += value * sign,
            Arith::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
                self.add(left, sign);
                self.add(right, if *operator == Operator::Add { sign } else { -sign });
            }
            _ => match self.terms.iter_mut().find(|(term, _)| *term == expression) {
                Some((_, factor)) => *factor += sign,
                None => self.terms.push((expression, sign)),
            },
        }
    }

    fn equals(&self, other: &Linear) -> bool {
        self.constant == other.constant
            && self.terms.len() == other.terms.len()
            && self.terms.iter().all(|term| other.terms.contains(term))
    }

    fn added_to(&self, base: Arith) -> Arith {
        let join = |sum, negative, term| {
            Arith::Binary(
                if negative { Operator::Subtract } else { Operator::Add },
                Box::new(sum),
                Box::new(term),
            )
        };
        let each = self.terms.iter().flat_map(|&(term, factor)| {
            std::iter::repeat_n((term, factor < 0), factor.unsigned_abs() as usize)
        });
        let sum = each.fold(base, |sum, (term, negative)| join(sum, negative, term.clone()));
        if self.constant.is_zero() {
            sum
        } else {
            join(sum, self.constant.is_negative(), Arith::Constant(self.constant.abs()))
        }
    }
}
