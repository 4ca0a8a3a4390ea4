//! Entries of a context that a preorder never looks at, as subtyping ignores `x: T`. They are
//! dropped from its goals, so that a goal from under a `\x:T.` can meet one from outside.

use super::{Analysed, covers, general_arguments};
use crate::analysis::{as_meta, rules_of};
use crate::shortcuts::Place;
use crate::spec::{MetaId, Pattern, Premise, ProductionId, Rule, SortId, SortKind, Visit};
use crate::term::Class;

pub struct Inert {
    pub slot: usize,
    pub entries: Entries,
}

pub enum Entries {
    /// In an ordered context, the nodes of this production. That child is the rest of the context.
    Nodes(ProductionId, usize),
    /// In a map, those whose keys are in none of these classes.
    KeysOutside(Vec<Class>),
}

/// Follows a context through all the judgments that it is handed to.
struct Trail<'a> {
    rules: Analysed<'a>,
    sort: SortId,
    places: Vec<Place>,
    keys: Vec<Class>,
}

impl Inert {
    pub(super) fn all(rules: Analysed, place @ (id, slot): Place) -> Vec<Inert> {
        let sort = rules.spec[id].form.slots[slot].sort;
        let trail = || Trail { rules, sort, places: vec![place], keys: Vec::new() };
        let entries: Vec<Entries> = match &rules.spec[sort].kind {
            _ if rules.spec[id].form.slots[slot].list.is_some() => Vec::new(),
            SortKind::Map { .. } => {
                trail().ignores(None).map(Entries::KeysOutside).into_iter().collect()
            }
            SortKind::Syntax { productions, .. } => (productions.iter())
                .filter(|&&it| trail().ignores(Some(it)).is_some())
                .filter_map(|&it| Some(Entries::Nodes(it, trail().rest_of(it)?)))
                .collect(),
            _ => Vec::new(),
        };
        entries.into_iter().map(|entries| Inert { slot, entries }).collect()
    }
}

impl Trail<'_> {
    fn rest_of(&self, id: ProductionId) -> Option<usize> {
        let slots = self.rules.spec[id].form.slots.iter().enumerate();
        let mut own = slots.filter(|it| it.1.sort == self.sort && it.1.list.is_none());
        let is_plain = self.rules.spec[id].bindings.is_empty();
        own.next().filter(|_| own.next().is_none() && is_plain).map(|it| it.0)
    }

    /// If the rules only extend the context, look keys up in it, and skip the `entry`, the keys.
    fn ignores(mut self, entry: Option<ProductionId>) -> Option<Vec<Class>> {
        let (spec, mut next) = (self.rules.spec, 0);
        while let Some(&(id, slot)) = self.places.get(next) {
            next += 1;
            let (mut inspects, mut skips) = (false, false);
            for (rule, head) in rules_of(spec, id) {
                let rest = match &head[slot] {
                    Pattern::Node(own, _) if Some(*own) == entry => {
                        skips = true;
                        self.is_skip(rule, slot).then_some(())?;
                        continue;
                    }
                    Pattern::Node(_, parts) if parts.is_empty() => None,
                    Pattern::Node(own, parts) => Some(&parts[self.rest_of(*own)?]),
                    whole => Some(whole),
                };
                inspects |= rest != Some(&head[slot]);
                if let Some(rest) = rest {
                    covers(self.rules.signature, rule, rest, &spec[id].form.slots[slot])
                        .then_some(())?;
                    self.hands_on(rule, as_meta(rest)?)?;
                }
            }
            (skips || !inspects).then_some(())?;
        }
        Some(self.keys)
    }

    /// Whether the rule says just that what holds in a context holds with any one such entry more.
    fn is_skip(&self, rule: &Rule, slot: usize) -> bool {
        let (Some((id, head)), [line]) = (rule.head(), &rule.premises[..]) else { return false };
        let Pattern::Node(entry, parts) = &head[slot] else { return false };
        let mut lowered = head.to_vec();
        let Some(rest) = self.rest_of(*entry) else { return false };
        lowered[slot] = parts[rest].clone();
        let slots = &self.rules.spec[*entry].form.slots;
        line.premise == Premise::Judgment(id, lowered)
            && general_arguments(self.rules, rule, &line.premise).is_some()
            && parts.iter().zip(slots).all(|it| covers(self.rules.signature, rule, it.0, it.1))
            && itertools::Itertools::all_unique(&mut head.metas().iter())
    }

    /// Accounts for each mention of the context in the premises.
    fn hands_on(&mut self, rule: &Rule, context: MetaId) -> Option<()> {
        let (mut accounted, own) = (0, Pattern::Meta(context));
        let mut keys = Vec::new();
        for line in &rule.premises {
            line.premise.visit(&mut |pattern| match pattern {
                Pattern::Lookup(map, key) if **map == own => keys.push(as_meta(key)),
                _ => {}
            });
            for premise in line.premise.nested() {
                match premise {
                    Premise::InDomain { key, map } | Premise::NotInDomain { key, map }
                        if *map == own =>
                    {
                        keys.push(as_meta(key));
                    }
                    Premise::Judgment(id, arguments) => {
                        for (at, argument) in arguments.iter().enumerate() {
                            if *self.base_of(argument) == own {
                                let is_new = !self.places.contains(&(*id, at));
                                self.places.extend(is_new.then_some((*id, at)));
                                accounted += 1;
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        accounted += keys.len();
        for key in keys {
            self.keys.push(self.rules.signature.class(rule.scope[key?].kind.sort()?));
        }
        let mentions: usize = rule.lines().map(|line| line.premise.occurrences(context)).sum();
        (mentions == accounted + 1).then_some(())
    }

    /// The context that a pattern extends.
    fn base_of<'p>(&self, pattern: &'p Pattern) -> &'p Pattern {
        match pattern {
            Pattern::Update(base, _) => self.base_of(base),
            Pattern::Node(id, parts) => {
                self.rest_of(*id).map_or(pattern, |at| self.base_of(&parts[at]))
            }
            _ => pattern,
        }
    }
}
