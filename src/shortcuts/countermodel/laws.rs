//! From the rules to what a model must meet.
//!
//! A conclusion about `e[e'/x]` is about the atom if `e` is `x`, so then the types of names need a law
//! too: in `G`, a name has only true types if `G` gives it a true one.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Claim, Law, Typing, claim_of};
use crate::analysis::rules_of;
use crate::spec::{
    Arith, Entry, Formula, Item, MetaId, Operator, Pattern, Premise, Rule, Spec, Visit,
};
use crate::term::Signature;

/// The variable for "the context gives the name a true type".
const ASSUMED: Claim = Claim::Variable(0);

/// One way in which a rule concludes a typing of the atom or, without one, of a name.
struct Reading<'a> {
    spec: &'a Spec,
    typing: Typing,
    atom: Option<&'a Pattern>,
    head: &'a [Pattern],
    /// The metavariable that is that subject.
    subject: Option<MetaId>,
    /// The `x` of `e[e'/x]`, and the `e` if that is `x`.
    key: Option<&'a Pattern>,
    hole: Option<MetaId>,
    /// What each variable after the first stands for.
    variables: Vec<Pattern>,
}

pub fn of_rules(spec: &Spec, signature: &Signature, typing: Typing, atom: &Pattern) -> Vec<Law> {
    let rules = || rules_of(spec, typing.judgment);
    let substitutes = rules().any(|it| matches!(it.1[typing.subject], Pattern::Substitute(..)));
    let mut laws = Vec::new();
    for atom in [Some(atom)].into_iter().chain(substitutes.then_some(None)) {
        for (rule, head) in rules() {
            let reading = |subject, key, hole| Reading {
                spec,
                typing,
                atom,
                head,
                subject,
                key,
                hole,
                variables: Vec::new(),
            };
            let may_be = |id: MetaId| may_be(signature, rule, id, atom);
            let readings = match &head[typing.subject] {
                Pattern::Meta(id) => {
                    Vec::from_iter(may_be(*id).then(|| reading(Some(*id), None, None)))
                }
                own @ (Pattern::Node(..) | Pattern::Numeral(_)) if atom != Some(own) => Vec::new(),
                Pattern::Substitute(base, items) => match (&**base, &items[..]) {
                    (
                        &Pattern::Meta(body),
                        [Item::One(Entry { key, value: Pattern::Meta(value) })],
                    ) => {
                        vec![
                            reading(Some(body), Some(key), None),
                            reading(Some(*value), Some(key), Some(body)),
                        ]
                    }
                    _ => vec![reading(None, None, None)],
                },
                _ => vec![reading(None, None, None)],
            };
            laws.extend(readings.into_iter().filter_map(|it| it.law(rule)));
        }
    }
    laws
}

fn may_be(signature: &Signature, rule: &Rule, id: MetaId, atom: Option<&Pattern>) -> bool {
    let Some(class) = rule.scope[id].kind.sort().map(|it| signature.class(it)) else { return true };
    match atom {
        Some(Pattern::Node(id, _)) => signature.admits(class, signature.production_tag(*id)),
        Some(_) => signature.admits(class, crate::term::Tag::NATURAL),
        None => !signature.info(class).name_sorts.is_empty(),
    }
}

impl Reading<'_> {
    /// `None` if a `where` rules the atom out.
    fn law(mut self, rule: &Rule) -> Option<Law> {
        let mut known = Vec::from_iter(self.atom.is_none().then_some(ASSUMED));
        for line in &rule.premises {
            match &line.premise {
                Premise::Where(formula) if self.truth(formula) == Some(false) => return None,
                Premise::Judgment(id, arguments) if *id == self.typing.judgment => {
                    known.extend(self.by_induction(arguments));
                }
                Premise::Equal(entry, kind) | Premise::Equal(kind, entry)
                    if self.is_entry(entry) =>
                {
                    known.push(self.claim(kind));
                }
                _ => {}
            }
        }
        let head = self.head;
        let claim = Claim::Implies(known, Box::new(self.claim(&head[self.typing.kind])));
        Some(Law { claim, variables: self.variables.len() + 1 })
    }

    /// What is known of a premise, if it types the same subject or the hole.
    fn by_induction(&mut self, arguments: &[Pattern]) -> Option<Claim> {
        let Pattern::Meta(subject) = arguments[self.typing.subject] else { return None };
        let assumed = match (self.atom, self.context(arguments)) {
            (_, Some(Pattern::Update(_, items))) if self.hole == Some(subject) => {
                match &items[..] {
                    [Item::One(entry)] if Some(&entry.key) == self.key => {
                        Some(self.claim(&entry.value))
                    }
                    _ => return None,
                }
            }
            _ if self.subject != Some(subject) => return None,
            (Some(_), _) => None,
            (None, context) => self.keeps_entry(context?).then_some(None)?,
        };
        Some(Claim::Implies(
            Vec::from_iter(assumed),
            Box::new(self.claim(&arguments[self.typing.kind])),
        ))
    }

    fn context<'p>(&self, arguments: &'p [Pattern]) -> Option<&'p Pattern> {
        (self.typing.subject == 1).then(|| &arguments[0])
    }

    /// Whether it gives the name the type that the conclusion's context does.
    fn keeps_entry(&self, context: &Pattern) -> bool {
        match context {
            _ if Some(context) == self.context(self.head) => {
                !context.has_wildcard() && !context.has_call()
            }
            Pattern::Update(base, items) if self.hole.is_none() => {
                items.iter().all(|it| Some(&it.element().key) == self.key) && self.keeps_entry(base)
            }
            _ => false,
        }
    }

    /// Whether it is `G(x)`, for the name at hand.
    fn is_entry(&self, pattern: &Pattern) -> bool {
        matches!(pattern, Pattern::Lookup(map, key)
            if self.atom.is_none() && self.subject.map(Pattern::Meta).as_ref() == Some(key) && self.keeps_entry(map))
    }

    fn claim(&mut self, kind: &Pattern) -> Claim {
        let sort = self.spec[self.typing.judgment].form.slots[self.typing.kind].sort;
        claim_of(self.spec, sort, kind, &mut |other| {
            if self.is_entry(other) {
                return ASSUMED;
            }
            let is_same = |it: &Pattern| it == other && matches!(it, Pattern::Meta(_));
            let at = self.variables.iter().position(is_same).unwrap_or_else(|| {
                self.variables.push(other.clone());
                self.variables.len() - 1
            });
            Claim::Variable(at + 1)
        })
    }

    fn truth(&self, formula: &Formula) -> Option<bool> {
        Some(match formula {
            Formula::Compare(how, left, right) => {
                how.holds(self.value(left)?.cmp(&self.value(right)?))
            }
            Formula::And(left, right) => self.truth(left)? && self.truth(right)?,
            Formula::Or(left, right) => self.truth(left)? || self.truth(right)?,
            Formula::Not(inner) => !self.truth(inner)?,
        })
    }

    fn value(&self, arith: &Arith) -> Option<BigInt> {
        match (arith, self.atom) {
            (Arith::Constant(value), _) => Some(value.clone()),
            (Arith::Term(_), Some(Pattern::Numeral(value))) => {
                (self.subject.map(Arith::meta).as_ref() == Some(arith)).then(|| value.clone())
            }
            (Arith::Binary(operator, left, right), _) => {
                let divides = matches!(operator, Operator::Divide | Operator::Modulo);
                let right = self.value(right).filter(|it| !divides || !it.is_zero())?;
                Some(operator.apply(&self.value(left)?, &right))
            }
            _ => None,
        }
    }
}
