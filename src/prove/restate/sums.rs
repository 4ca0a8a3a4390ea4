//! `T_1, ..., T_{n+m}` is `T_1, ..., T_n, T'_1, ..., T'_m`, with a family of its own for the rest.

use rustc_hash::FxHashMap;

use super::member_at;
use crate::bigstep::linear;
use crate::spec::{
    Arith, Item, MetaId, MetaKind, Operator, Part, Pattern, Rewrite, Rule, Scope, Visit,
};

pub fn split(rule: &mut Rule) {
    let (mut changed, mut rests, mut sums) = (rule.clone(), FxHashMap::default(), Vec::new());
    let Rule { scope, premises, conclusion, .. } = &mut changed;
    let mut is_plain = true;
    for line in premises.iter_mut().chain([conclusion]) {
        line.rewrite(&mut |part| {
            let Part::Pattern(Pattern::List(items)) = part else { return };
            let [Item::Range { counter, from, to, element }] = &mut items[..] else { return };
            let Some(ends @ [first, second]) = summands(scope, from, to) else { return };
            sums.push(ends);
            let (counter, from, mut rest) = (*counter, from.clone(), element.clone());
            let mut members = 0;
            rest.rewrite(&mut |part| {
                let Part::Pattern(pattern) = part else { return };
                let Some(family) = member_at(pattern, counter) else { return };
                let own = *rests.entry(family).or_insert_with(|| {
                    let meta = scope[family].clone();
                    scope.add(format!("{}'", meta.name), meta.kind, meta.span)
                });
                (*pattern, members) = (Pattern::Element(own, Arith::meta(counter)), members + 1);
            });
            is_plain &= members == rest.occurrences(counter);
            *to = Arith::meta(first);
            items.push(Item::Range { counter, from, to: Arith::meta(second), element: rest });
        });
    }
    let Some(&[first, _]) = sums.first().filter(|_| sums.iter().all(|it| *it == sums[0])) else {
        return;
    };
    if is_plain && rests.keys().all(|&family| stays_within(&mut changed, family, first)) {
        *rule = changed;
    }
}

/// The `n` and `m` of `1..n+m`.
fn summands(scope: &Scope, from: &Arith, to: &Arith) -> Option<[MetaId; 2]> {
    let Arith::Binary(Operator::Add, left, right) = to else { return None };
    let length = |it: &Arith| match linear(it)? {
        (Some(id), 0) => (scope[id].kind == MetaKind::Index).then_some(id),
        _ => None,
    };
    let ends = [length(left)?, length(right)?];
    (linear(from) == Some((None, 1)) && ends[0] != ends[1]).then_some(ends)
}

/// Whether each mention of the family is at a counter that ends at `length`, and so is of no later member.
fn stays_within(rule: &mut Rule, family: MetaId, length: MetaId) -> bool {
    let (mut ends, mut subscripts) = (Vec::new(), Vec::new());
    for line in rule.premises.iter_mut().chain([&mut rule.conclusion]) {
        line.rewrite(&mut |part| match part {
            Part::Counter(counter, to) => ends.push((Arith::meta(counter), to.clone())),
            Part::Pattern(Pattern::Element(own, at)) if *own == family => {
                subscripts.push(at.clone())
            }
            _ => {}
        });
    }
    subscripts.into_iter().all(|at| ends.contains(&(at, Arith::meta(length))))
}
