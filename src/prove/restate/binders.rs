//! A range whose elements bind, as in `case t of [<l_1 = x_1> ==> t_1, ..., <l_n = x_n> ==> t_n]`.
//!
//! It becomes `b_1, ..., b_n`, and one element is opened at a time: by a judgment of its own where a
//! `for` speaks of all, and by an equation where the rule picks one.

use itertools::Itertools;

use super::member_at;
use crate::analysis::Modes;
use crate::prove::theory::grammar::Grammar;
use crate::spec::{
    Arith, Form, Item, Judgment, JudgmentId, Line, MetaId, MetaKind, Part, Pattern, Piece,
    PieceKind, Premise, Rewrite, Rule, RuleKind, Slot, SortId, SortKind, Spec, Visit,
};

/// A rule in whose conclusion `family` has taken the place of such elements.
struct Opened {
    rule: Rule,
    family: MetaId,
    sort: SortId,
    counter: MetaId,
    ends: [Arith; 2],
    element: Pattern,
    /// The families in its binders and their scopes.
    bound: Vec<MetaId>,
    binders: Vec<MetaId>,
}

pub fn take_out_of_ranges(written: &Spec, spec: &mut Spec) {
    for at in 0..spec.rules.len() {
        let Some(opened) = Opened::new(written, &spec.rules[at]) else { continue };
        let id = JudgmentId::new(spec.judgments.len());
        if let Some(rule) = opened.picking_one(written) {
            spec.rules[at] = rule;
        } else if let Some((rule, judgment, each)) = opened.judging_each(written, id) {
            spec.rules[at] = rule;
            spec.judgments.push(judgment);
            spec.rules.push(each);
        }
    }
}

impl Opened {
    fn new(spec: &Spec, rule: &Rule) -> Option<Opened> {
        let (mut rule, mut found) = (Some(rule).filter(|it| !it.corule)?.clone(), Vec::new());
        let Rule { scope, conclusion, span, .. } = &mut rule;
        conclusion.rewrite(&mut |part| {
            let Part::Pattern(Pattern::Node(id, children)) = part else { return };
            for (child, slot) in children.iter_mut().zip(&spec[*id].form.slots) {
                if let Pattern::List(items) = child
                    && let [Item::Range { counter, from, to, element }] = &mut items[..]
                    && matches!(element, Pattern::Node(own, _) if !spec[*own].bindings.is_empty())
                {
                    let family =
                        scope.add(spec[slot.sort].name(), MetaKind::Family(slot.sort), *span);
                    let member = Pattern::Element(family, Arith::meta(*counter));
                    let ends = [from.clone(), to.clone()];
                    found.push((
                        family,
                        slot.sort,
                        *counter,
                        ends,
                        std::mem::replace(element, member),
                    ));
                }
            }
        });
        let (family, sort, counter, ends, element) = found.into_iter().exactly_one().ok()?;
        let Pattern::Node(id, children) = &element else { return None };
        let families: Vec<MetaId> =
            children.iter().map(|it| member_at(it, counter)).collect::<Option<_>>()?;
        let bindings = &spec[*id].bindings;
        let binders = bindings.iter().map(|it| families[it.binder]).collect_vec();
        let bound =
            bindings.iter().map(|it| families[it.scope]).chain(binders.clone()).collect_vec();
        let is_apart = families.iter().all_unique()
            && bound.iter().all(|&it| rule.conclusion.premise.occurrences(it) == 0);
        is_apart.then_some(Opened { rule, family, sort, counter, ends, element, bound, binders })
    }

    fn families(&self) -> Vec<MetaId> {
        self.element.metas().into_iter().filter(|&it| it != self.counter).collect()
    }

    /// If the rule speaks only of the element at some `j in 1..n`, and every term of the sort has its shape.
    fn picking_one(&self, spec: &Spec) -> Option<Rule> {
        let (mut rule, families) = (self.rule.clone(), self.families());
        let Pattern::Node(id, _) = self.element else { return None };
        let is_only = matches!(&spec[self.sort].kind,
            SortKind::Syntax { productions, includes } if *productions == [id] && includes.is_empty());
        let mut slots = families.iter().zip(&spec[id].form.slots);
        (is_only && slots.all(|(&it, slot)| rule.scope[it].kind.sort() == Some(slot.sort)))
            .then_some(())?;
        let (at, pick) =
            rule.premises.iter().enumerate().find_map(|(at, line)| match &line.premise {
                Premise::InRange { index, from, to } if [from, to] == self.ends.each_ref() => {
                    Some((at, *index))
                }
                _ => None,
            })?;
        let mut element = self.element.clone();
        make_single(&mut element, &families, self.counter).then_some(())?;
        let is_redeclared = |it: &Premise| it.bound() == Some(pick);
        (!rule.lines().flat_map(|it| it.premise.nested()).any(is_redeclared)
            && make_single(&mut rule.premises, &families, pick)
            && make_single(&mut rule.conclusion, &families, pick))
        .then_some(())?;
        declare_single(&mut rule, &families);
        let premise = Premise::Equal(Pattern::Element(self.family, Arith::meta(pick)), element);
        rule.premises.insert(at + 1, Line { premise, span: rule.premises[at].span });
        Some(rule)
    }

    /// If one `for` over the same range alone speaks of what is bound: the rule, and the judgment and rule
    /// for one element. A binder then keeps clear of fewer terms, which matters only if its name could leak.
    fn judging_each(&self, spec: &Spec, id: JudgmentId) -> Option<(Rule, Judgment, Rule)> {
        let mut rule = self.rule.clone();
        let (judgment, head) = self.rule.head().filter(|it| Some(it.0) != spec.evaluation())?;
        let opens =
            |line: &&mut Line| line.premise.metas().iter().any(|it| self.bound.contains(it));
        let line = rule.premises.iter_mut().filter(opens).exactly_one().ok()?;
        let Premise::ForRange { counter, from, to, body } = &mut line.premise else { return None };
        ([&*from, &*to] == self.ends.each_ref() && matches!(**body, Premise::Judgment(..)))
            .then_some(())?;
        (!body.has_wildcard()).then_some(())?;
        let scope = &self.rule.scope;
        let metas =
            body.metas().into_iter().filter(|it| it != counter).chain(self.families()).unique();
        let metas = metas.filter(|&it| !scope[it].is_given()).collect_vec();
        let families = metas.iter().copied().filter(|&it| scope[it].kind.is_family()).collect_vec();
        let (mut premise, mut element) = ((**body).clone(), self.element.clone());
        (make_single(&mut premise, &families, *counter)
            && make_single(&mut element, &families, self.counter)
            && premise.occurrences(*counter) == 0)
            .then_some(())?;

        let signature = Grammar::new(spec).signature;
        let given = Modes::new(spec, &signature).given_slots(spec, judgment);
        let is_given = |meta: &MetaId| given.iter().any(|&at| head[at].occurrences(*meta) > 0);
        let shared = metas.into_iter().filter(|it| !self.bound.contains(it));
        let (before, after): (Vec<MetaId>, Vec<MetaId>) = shared.partition(is_given);
        let class = |meta: MetaId| Some(signature.class(scope[meta].kind.sort()?));
        for (&other, &binder) in after.iter().cartesian_product(&self.binders) {
            (!signature.can_mention(class(other)?, class(binder)?)).then_some(())?;
        }
        let order = [&before[..], &[self.family], &after].concat();
        let slot = |&meta: &MetaId| {
            Some(Slot {
                sort: scope[meta].kind.sort()?,
                list: None,
                spelling: scope[meta].name.clone(),
            })
        };
        let form = form(&self.rule.name, order.iter().map(slot).collect::<Option<_>>()?);
        let outer = |&meta: &MetaId| match rule.scope[meta].kind.is_family() {
            true => Pattern::Element(meta, Arith::meta(*counter)),
            false => Pattern::Meta(meta),
        };
        **body = Premise::Judgment(id, order.iter().map(outer).collect());
        let inner = |&meta: &MetaId| {
            if meta == self.family { element.clone() } else { Pattern::Meta(meta) }
        };
        let span = line.span;
        let mut each = Rule {
            premises: vec![Line { premise, span }],
            conclusion: Line {
                premise: Premise::Judgment(id, order.iter().map(inner).collect()),
                span,
            },
            kind: RuleKind::Written,
            ..self.rule.clone()
        };
        declare_single(&mut each, &families);
        let judgment = Judgment {
            form,
            result_slots: Vec::new(),
            coinductive: false,
            is_function: false,
            span,
        };
        Some((rule, judgment, each))
    }
}

/// Writes `x` for the `x_i` of each family. Returns whether they have no other subscripts.
fn make_single(within: &mut impl Rewrite, families: &[MetaId], subscript: MetaId) -> bool {
    let mut is_all = true;
    within.rewrite(&mut |part| {
        let Part::Pattern(pattern @ &mut Pattern::Element(family, _)) = part else { return };
        if families.contains(&family) {
            is_all &= member_at(pattern, subscript).is_some();
            *pattern = Pattern::Meta(family);
        }
    });
    is_all
}

fn declare_single(rule: &mut Rule, families: &[MetaId]) {
    for family in families {
        let kind = &mut rule.scope.metas[family.index()].kind;
        *kind = kind.sort().map_or(MetaKind::Index, MetaKind::Single);
    }
}

/// `t-case for G; b; T`, as an open goal shows it.
fn form(rule: &str, slots: Vec<Slot>) -> Form {
    let piece = |kind, space_before| Piece { kind, space_before };
    let each = (0..slots.len()).flat_map(|at| {
        let sign = if at == 0 { format!("{rule} for") } else { ";".into() };
        [piece(PieceKind::Terminal(sign), false), piece(PieceKind::Slot(at), true)]
    });
    Form { pieces: each.collect(), slots }
}
