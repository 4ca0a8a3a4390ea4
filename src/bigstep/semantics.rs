//! The big-step rules of a spec, in the form that the constructions work on.

use super::names::Namer;
use crate::spec::{
    Arith, Entry, Form, Item, JudgmentId, MetaId, Part, Pattern, Premise, Rewrite, Rule, Scope,
    Slot, SortId, SortKind, Span, Spec, Visit,
};

pub struct Semantics<'a> {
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
pub struct BigStep {
    /// Where the rule stands in the spec.
    pub position: usize,
    pub name: String,
    pub scope: Scope,
    pub premises: Vec<Premise>,
    pub conclusion: Step,
}

/// A premise that no new rule can be written around.
pub struct Obstacle {
    /// As a noun.
    pub what: &'static str,
    pub span: Span,
    pub hint: &'static str,
}

/// One big-step judgment.
#[derive(Clone)]
pub struct Step {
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
pub struct Loop {
    pub counter: MetaId,
    pub from: Arith,
    pub to: Arith,
    /// The `for` inside it, which has none of its own.
    pub inner: Option<Box<Loop>>,
}

impl Loop {
    pub fn around(this: &Option<Loop>, body: Premise) -> Premise {
        match this.clone() {
            Some(Loop { counter, from, to, inner }) => {
                let body = Box::new(Loop::around(&inner.map(|it| *it), body));
                Premise::ForRange { counter, from, to, body }
            }
            None => body,
        }
    }

    /// A new term for each iteration, or one term outside a loop.
    pub fn member(this: &Option<Loop>, namer: &mut Namer, sort: SortId) -> Pattern {
        match this {
            Some(Loop { counter, inner: Some(inner), .. }) => {
                let [row, column] = [*counter, inner.counter].map(|it| Box::new(Arith::meta(it)));
                Pattern::Element(namer.family(sort), Arith::Pair(row, column))
            }
            _ => namer.each(sort, this.as_ref().map(|each| each.counter)),
        }
    }

    pub fn without_inner(&self) -> Option<Loop> {
        Some(Loop { inner: None, ..self.clone() })
    }

    /// Renames a counter that encloses it.
    pub fn rename(&mut self, old: MetaId, new: MetaId) {
        for end in [&mut self.from, &mut self.to] {
            end.rename(|id| if id == old { new } else { id });
        }
    }
}

impl<'a> Semantics<'a> {
    /// Corules are left out.
    pub fn of(spec: &'a Spec, evaluation: JudgmentId) -> Result<Self, Obstacle> {
        let judgment = &spec[evaluation];
        let own = |(_, rule): &(usize, &Rule)| {
            !rule.corule && rule.head().is_some_and(|(j, _)| j == evaluation)
        };
        let rules: Vec<(usize, &Rule)> = spec.rules.iter().enumerate().filter(own).collect();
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
                let (inner, step) = self.step(body)?;
                let (from, to, inner) = (from.clone(), to.clone(), inner.map(Box::new));
                Some((Some(Loop { counter: *counter, from, to, inner }), step))
            }
            _ => None,
        }
    }

    /// How many `for`s enclose an evaluation premise; `None` for a side condition.
    fn depth(&self, premise: &Premise) -> Option<usize> {
        match premise {
            Premise::Judgment(judgment, _) => (*judgment == self.evaluation).then_some(0),
            _ => Some(self.depth(premise.loop_body()?)? + 1),
        }
    }

    fn prepare(&self, position: usize, rule: &Rule) -> Result<BigStep, Obstacle> {
        let mut scope = rule.scope.clone();
        let mut namer = Namer { spec: self.spec, scope: &mut scope };
        let mut premises = Vec::new();
        let mut conclusion = self.split(rule.head().map_or(&[], |(_, arguments)| arguments));
        let slots = self.slots(&self.configuration_slots);
        name_wildcards(&mut namer, &mut conclusion.configuration, &slots, &None, &mut premises);

        for line in &rule.premises {
            let refuse = |what, hint| Obstacle { what, span: line.span, hint };
            let hint = "evaluate the inner loop in a configuration of its own";
            match (self.depth(&line.premise), line.premise.loop_body()) {
                (Some(3..), _) => {
                    return Err(refuse("an evaluation premise under three `for`s", hint));
                }
                (Some(2), Some(Premise::ForDomain { .. } | Premise::ForEach { .. })) => {
                    return Err(refuse("an evaluation premise in an inner `for` over terms", hint));
                }
                _ => {}
            }
            let premise = match &line.premise {
                each @ (Premise::ForDomain { .. } | Premise::ForEach { .. })
                    if self.depth(each).is_some() =>
                {
                    let (entries, each) = over_positions(&mut namer, each).ok_or_else(|| {
                        refuse("a `for` over these terms", "number them, and write `for i in 1..n`")
                    })?;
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
            if arguments.has_wildcard() {
                let what = "a `for` over evaluation premises with `_` in a list slot";
                return Err(refuse(what, "write metavariables in place of the `_`"));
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
        separate_counter(scope, body);
    }
}

/// Replaces each `_` by a metavariable. Where that would take two subscripts, it names a term
/// around the `_` instead, and equates the two.
pub fn name_wildcards(
    namer: &mut Namer,
    terms: &mut [Pattern],
    slots: &[Slot],
    each: &Option<Loop>,
    equations: &mut Vec<Premise>,
) {
    for (term, slot) in terms.iter_mut().zip(slots) {
        name_in_place(namer, term, slot, each);
        if slot.list.is_none() && term.has_wildcard() {
            let meta = Loop::member(each, namer, slot.sort);
            let old = std::mem::replace(term, meta.clone());
            equations.push(Loop::around(each, Premise::Equal(meta, old)));
        }
    }
}

fn name_in_place(namer: &mut Namer, term: &mut Pattern, slot: &Slot, each: &Option<Loop>) {
    let spec = namer.spec;
    match term {
        Pattern::Wildcard(sort) => *term = Loop::member(each, namer, *sort),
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
                let each =
                    Loop { counter: *counter, from: from.clone(), to: to.clone(), inner: None };
                name_in_place(namer, element, slot, &Some(each));
            }
            Item::Range { .. } => {}
        }),
        _ => {}
    }
}

/// `for x in dom(G): P` as `G = {x_1: T_1, ..., x_k: T_k}` and a loop over `1..k`; likewise for a set.
fn over_positions(namer: &mut Namer, each: &Premise) -> Option<(Premise, Premise)> {
    let (counter, from, to) =
        (namer.index(), Arith::Constant(1.into()), Arith::meta(namer.index()));
    let (own, member, whole, listed) = match each {
        Premise::ForDomain { key: own, map, .. } => {
            let sort = super::shape::sort_of(namer.spec, namer.scope, map)?;
            let SortKind::Map { key, value } = namer.spec[sort].kind else { return None };
            let [key, value] = [key, value].map(|sort| namer.each(sort, Some(counter)));
            let (from, to, element) = (from.clone(), to.clone(), Entry { key: key.clone(), value });
            (own, key, map, Pattern::Map(sort, vec![Item::Range { counter, from, to, element }]))
        }
        Premise::ForEach { key: own, among, .. } if !matches!(among, Pattern::List(_)) => {
            let member = namer.each(namer.scope[*own].kind.sort()?, Some(counter));
            let (from, to, element) = (from.clone(), to.clone(), member.clone());
            (own, member, among, Pattern::Set(vec![Item::Range { counter, from, to, element }]))
        }
        _ => return None,
    };
    let mut body = Box::new(each.loop_body()?.clone());
    body.rewrite(&mut |part| match part {
        Part::Pattern(pattern) if *pattern == Pattern::Meta(*own) => *pattern = member.clone(),
        _ => {}
    });
    Some((Premise::Equal(whole.clone(), listed), Premise::ForRange { counter, from, to, body }))
}
