//! The big-step rules of a spec, in the form that the constructions work on.

use super::names::Namer;
use crate::spec::{
    Arith, Diagnostic, Entry, Form, Item, JudgmentId, MetaId, Part, Pattern, Premise, Rewrite,
    Rule, Scope, Slot, SortKind, Spec, Visit,
};

pub(super) struct Semantics<'a> {
    pub spec: &'a Spec,
    pub evaluation: JudgmentId,
    pub form: &'a Form,
    pub configuration_slots: Vec<usize>,
    pub result_slots: Vec<usize>,
    pub rules: Vec<BigStep>,
}

/// A big-step rule with no `_` in an evaluation premise or the conclusion's configuration, so
/// that those can be written twice, and with `for` only over ranges around evaluation premises.
#[derive(Clone)]
pub(super) struct BigStep {
    /// Where the rule stands in the spec.
    pub position: usize,
    pub name: String,
    pub scope: Scope,
    pub premises: Vec<Premise>,
    pub conclusion: Step,
}

/// One big-step judgment.
#[derive(Clone)]
pub(super) struct Step {
    pub configuration: Vec<Pattern>,
    pub result: Vec<Pattern>,
}

impl Step {
    pub fn terms(&self) -> Vec<Pattern> {
        [&self.configuration[..], &self.result].concat()
    }
}

/// The `for i in 1..n` around a premise.
#[derive(Clone)]
pub(super) struct Loop {
    pub counter: MetaId,
    pub from: Arith,
    pub to: Arith,
}

impl Loop {
    pub fn around(this: &Option<Loop>, body: Premise) -> Premise {
        match this.clone() {
            Some(Loop { counter, from, to }) => {
                Premise::ForRange { counter, from, to, body: Box::new(body) }
            }
            None => body,
        }
    }

    /// The list of `element` over all iterations.
    pub fn collect(this: &Option<Loop>, element: Pattern) -> Item<Pattern> {
        match this.clone() {
            Some(Loop { counter, from, to }) => Item::Range { counter, from, to, element },
            None => Item::One(element),
        }
    }
}

impl<'a> Semantics<'a> {
    pub fn of(spec: &'a Spec) -> Result<Self, Diagnostic> {
        let evaluation = spec.evaluation().ok_or_else(|| {
            Diagnostic::error("this spec has no big-step judgment to extend", None)
                .with_hint("mark its result, as in `judgment e => v  @result v`")
        })?;
        let judgment = &spec[evaluation];
        let own = |(_, rule): &(usize, &Rule)| rule.head().is_some_and(|(j, _)| j == evaluation);
        let rules: Vec<(usize, &Rule)> = spec.rules.iter().enumerate().filter(own).collect();
        if judgment.coinductive || rules.iter().any(|(_, rule)| rule.corule) {
            let message = "only an inductive big-step judgment can be extended";
            return Err(Diagnostic::error(message, spec.sources.locate(judgment.span))
                .with_hint("for both `wrong` and `diverges`, extend the first spec with `total`"));
        }
        let mut semantics = Semantics {
            spec,
            evaluation,
            form: &judgment.form,
            configuration_slots: judgment.configuration_slots(),
            result_slots: judgment.result_slots.clone(),
            rules: Vec::new(),
        };
        let rules = rules.into_iter().map(|(position, rule)| semantics.prepare(position, rule));
        semantics.rules = rules.collect::<Result<_, _>>()?;
        Ok(semantics)
    }

    pub fn slots(&self, positions: &[usize]) -> Vec<Slot> {
        positions.iter().map(|&slot| self.form.slots[slot].clone()).collect()
    }

    pub fn split(&self, arguments: &[Pattern]) -> Step {
        let pick = |slots: &[usize]| slots.iter().map(|&slot| arguments[slot].clone()).collect();
        Step { configuration: pick(&self.configuration_slots), result: pick(&self.result_slots) }
    }

    /// The inverse of `split`.
    pub fn arguments(&self, step: &Step) -> Vec<Pattern> {
        let slots = self.configuration_slots.iter().chain(&self.result_slots);
        let mut placed: Vec<_> = slots.zip(step.terms()).collect();
        placed.sort_by_key(|(slot, _)| **slot);
        placed.into_iter().map(|(_, term)| term).collect()
    }

    pub fn judge(&self, step: &Step) -> Premise {
        Premise::Judgment(self.evaluation, self.arguments(step))
    }

    /// An evaluation premise of a `BigStep`; `None` for a side condition.
    pub fn step(&self, premise: &Premise) -> Option<(Option<Loop>, Step)> {
        match premise {
            Premise::Judgment(judgment, arguments) if *judgment == self.evaluation => {
                Some((None, self.split(arguments)))
            }
            Premise::ForRange { counter, from, to, body } => {
                let each = Loop { counter: *counter, from: from.clone(), to: to.clone() };
                Some((Some(each), self.step(body)?.1))
            }
            _ => None,
        }
    }

    /// How many `for`s enclose an evaluation premise; `None` for a side condition.
    fn depth(&self, premise: &Premise) -> Option<usize> {
        match premise {
            Premise::Judgment(judgment, _) => (*judgment == self.evaluation).then_some(0),
            Premise::ForRange { body, .. } | Premise::ForDomain { body, .. } => {
                Some(self.depth(body)? + 1)
            }
            _ => None,
        }
    }

    fn prepare(&self, position: usize, rule: &Rule) -> Result<BigStep, Diagnostic> {
        let mut scope = rule.scope.clone();
        let mut namer = Namer { spec: self.spec, scope: &mut scope };
        let mut premises = Vec::new();
        let mut conclusion = self.split(rule.head().map_or(&[], |(_, arguments)| arguments));
        let slots = self.slots(&self.configuration_slots);
        name_wildcards(&mut namer, &mut conclusion.configuration, &slots, &None, &mut premises);

        for line in &rule.premises {
            let refuse = |what: &str| {
                Diagnostic::error(
                    format!("cannot extend {what}"),
                    self.spec.sources.locate(line.span),
                )
            };
            if self.depth(&line.premise) > Some(1) {
                return Err(refuse("an evaluation premise under two `for`s")
                    .with_hint("evaluate the inner loop in a configuration of its own"));
            }
            let premise = match &line.premise {
                Premise::ForDomain { key, map, body } if self.depth(body).is_some() => {
                    let (entries, each) = over_entries(&mut namer, *key, map, body)
                        .ok_or_else(|| refuse("a `for` over this map"))?;
                    premises.push(entries);
                    each
                }
                other => other.clone(),
            };
            let Some((each, step)) = self.step(&premise) else {
                premises.push(premise);
                continue;
            };
            let (mut arguments, mut equations) = (self.arguments(&step), Vec::new());
            name_wildcards(&mut namer, &mut arguments, &self.form.slots, &each, &mut equations);
            if arguments.iter().any(has_wildcard) {
                return Err(refuse("a `for` over evaluation premises with `_` in a list slot"));
            }
            premises.push(Loop::around(&each, Premise::Judgment(self.evaluation, arguments)));
            premises.extend(equations);
        }
        premises.iter_mut().for_each(|premise| separate_counter(&mut scope, premise));
        Ok(BigStep { position, name: rule.name.clone(), scope, premises, conclusion })
    }
}

/// Gives a loop a counter that nothing else in the rule shares, spelled as before.
fn separate_counter(scope: &mut Scope, premise: &mut Premise) {
    if let Premise::ForRange { counter, body, .. } = premise {
        let (old, meta) = (*counter, scope[*counter].clone());
        *counter = scope.add(meta.name, meta.kind, meta.span);
        body.rename(|id| if id == old { *counter } else { id });
    }
}

fn has_wildcard(pattern: &Pattern) -> bool {
    let mut found = false;
    pattern
        .visit(&mut |inner| found |= matches!(inner, Pattern::Wildcard(_) | Pattern::AnyList(_)));
    found
}

/// Replaces each `_` by a metavariable. Where that would take two subscripts, it names a term
/// around the `_` instead, and equates the two.
fn name_wildcards(
    namer: &mut Namer,
    terms: &mut [Pattern],
    slots: &[Slot],
    each: &Option<Loop>,
    equations: &mut Vec<Premise>,
) {
    for (term, slot) in terms.iter_mut().zip(slots) {
        name_in_place(namer, term, slot, each);
        if slot.list.is_none() && has_wildcard(term) {
            let meta = namer.each(slot.sort, each.as_ref().map(|each| each.counter));
            let old = std::mem::replace(term, meta.clone());
            equations.push(Loop::around(each, Premise::Equal(meta, old)));
        }
    }
}

fn name_in_place(namer: &mut Namer, term: &mut Pattern, slot: &Slot, each: &Option<Loop>) {
    let spec = namer.spec;
    match term {
        Pattern::Wildcard(sort) => *term = namer.each(*sort, each.as_ref().map(|l| l.counter)),
        Pattern::AnyList(sort) if each.is_none() => *term = Pattern::List(vec![namer.range(*sort)]),
        // In `<v, _>` as a term of a subset, `_` is narrower than the sort of its slot.
        Pattern::Node(..) if matches!(spec[slot.sort].kind, SortKind::Subset { .. }) => {}
        Pattern::Node(production, children) => {
            for (child, slot) in children.iter_mut().zip(&spec[*production].form.slots) {
                name_in_place(namer, child, slot, each);
            }
        }
        Pattern::List(items) => items.iter_mut().for_each(|item| match item {
            Item::One(element) => name_in_place(namer, element, slot, each),
            Item::Range { counter, from, to, element } if each.is_none() => {
                let each = Loop { counter: *counter, from: from.clone(), to: to.clone() };
                name_in_place(namer, element, slot, &Some(each));
            }
            Item::Range { .. } => {}
        }),
        _ => {}
    }
}

/// `for x in dom(G): P` as `G = {x_1: T_1, ..., x_k: T_k}` and a loop over `1..k`.
fn over_entries(
    namer: &mut Namer,
    key: MetaId,
    map: &Pattern,
    body: &Premise,
) -> Option<(Premise, Premise)> {
    let sort = super::shape::sort_of(namer.spec, namer.scope, map)?;
    let SortKind::Map { key: key_sort, value: value_sort } = namer.spec[sort].kind else {
        return None;
    };
    let (counter, from, to) =
        (namer.index(), Arith::Constant(1.into()), Arith::meta(namer.index()));
    let element = Entry {
        key: namer.each(key_sort, Some(counter)),
        value: namer.each(value_sort, Some(counter)),
    };
    let mut body = Box::new(body.clone());
    body.rewrite(&mut |part| match part {
        Part::Pattern(pattern) if *pattern == Pattern::Meta(key) => *pattern = element.key.clone(),
        _ => {}
    });
    let entries = vec![Item::Range { counter, from: from.clone(), to: to.clone(), element }];
    let equation = Premise::Equal(map.clone(), Pattern::Map(sort, entries));
    Some((equation, Premise::ForRange { counter, from, to, body }))
}
