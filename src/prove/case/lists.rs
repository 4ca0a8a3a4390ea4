//! What follows from two lists being equal, and the ways to split a case on a list.

use super::assume::Choices;
use super::{Absurd, Consistent, Context, Origin};
use crate::prove::term::{Atom, Block, Head, Relation, SlotId, Term, Variable, align, append};
use crate::prove::theory::for_range;
use crate::term::Class;

fn equal(left: Term, right: Term) -> Atom {
    Relation::Equal.of([left, right])
}

fn within(position: &Term, length: &Term) -> Atom {
    Relation::Within.of([position.clone(), length.clone()])
}

impl Context<'_> {
    pub(super) fn identify_lists(
        &mut self,
        left: &Term,
        right: &Term,
        choices: &mut Choices,
    ) -> Consistent {
        match ((left.head(), left.children()), (right.head(), right.children())) {
            ((Some(Head::List), own), (Some(Head::List), other)) => own
                .iter()
                .zip(other)
                .try_for_each(|(own, other)| self.identify(own, other, choices)),
            ((Some(Head::Each), [length, own]), (Some(Head::Each), [count, other])) => {
                self.identify(length, count, choices)?;
                self.identify_elements(own, other);
                let [own, other] = [own, other].map(|it| self.simplify(it));
                let is_left = own != other;
                let each = for_range(length.clone(), &Term::Here, &Block::of([equal(own, other)]));
                self.assume_all(Vec::from_iter(is_left.then_some(each)), Origin::default())
            }
            ((Some(Head::Each), [length, element]), (Some(Head::List), elements)) => {
                self.identify(length, &Term::numeral(elements.len()), choices)?;
                (1usize..).map(Term::numeral).zip(elements).try_for_each(|(at, it)| {
                    self.assume(&within(&at, length), Origin::default())?;
                    self.identify(&element.at(&at), it, choices)
                })
            }
            ((Some(Head::Each), _), _) if align(left, right).1.is_empty() => {
                self.assume(&Relation::Joins.of([left.clone(), right.clone()]), Origin::default())
            }
            ((Some(Head::List | Head::Append), _), (Some(Head::Each), _)) => {
                self.identify_lists(right, left, choices)
            }
            _ => {
                let ([own, other], pairs) = align(left, right);
                pairs.iter().try_for_each(|[own, other]| self.identify(own, other, choices))?;
                if !pairs.is_empty() {
                    return self.identify(&own, &other, choices);
                }
                let (own, other) =
                    if own.head() == Some(&Head::List) { (other, own) } else { (own, other) };
                if other == append(&[]) {
                    return own
                        .segments()
                        .iter()
                        .try_for_each(|it| self.identify(it, &other, choices));
                }
                let whole = self.name_list(&own)?;
                self.identify(&whole, &other, choices)
            }
        }
    }

    /// The ranges may be empty, so only their families learn anything.
    pub fn identify_elements(&mut self, left: &Term, right: &Term) {
        let (left, right) = (self.simplify(left), self.simplify(right));
        let families = [(&left, &right), (&right, &left)].into_iter().filter_map(|(own, other)| {
            let family = own.whole_family().filter(|&id| !other.mentions(&Term::Var(id)))?;
            Some((self.fits(other, self.class_of(own)?), family, other))
        });
        if let Some((_, family, value)) = families.max_by_key(|it| (it.0, it.1)) {
            return self.bind(family, value.clone());
        }
        if let (Some(Head::Node(id)), true) = (left.head(), left.head() == right.head()) {
            for at in (0..left.children().len())
                .filter(|&at| !self.is_under_binders(*id, at))
                .collect::<Vec<_>>()
            {
                self.identify_elements(&left.children()[at], &right.children()[at]);
            }
        }
    }

    /// A range over any families whose members could be those of the list.
    fn any_list_like(&mut self, list: &Term) -> Term {
        let segments = list.segments();
        let elements: Vec<&Term> = segments.iter().filter_map(|it| it.children().last()).collect();
        let element = self.any_member_like(&elements);
        Head::Each.of([self.variable(Class::NATURAL, "k"), element])
    }

    /// It has their root, if they share one that binds nothing and holds no list.
    fn any_member_like(&mut self, elements: &[&Term]) -> Term {
        let signature = &self.theory.grammar.signature;
        if let [first @ Term::App(Head::Node(id), _), _, ..] = elements
            && elements.iter().all(|it| it.head() == first.head())
            && signature.production(*id).bindings.is_empty()
            && signature.production(*id).slots.iter().all(|it| !it.list)
        {
            let column = |at: usize| Vec::from_iter(elements.iter().map(|it| &it.children()[at]));
            return first.map_children(|at, _| self.any_member_like(&column(at)));
        }
        let holds_all = |&class: &Class| elements.iter().all(|it| self.fits(it, class));
        let classes =
            self.theory.grammar.spec.sort_ids().map(|it| signature.class(it)).filter(holds_all);
        let least =
            classes.reduce(|own, other| if signature.includes(own, other) { other } else { own });
        self.any_member(least.unwrap_or(Class::ANY))
    }

    /// One range that equals a list of several segments.
    pub(super) fn name_list(&mut self, parts: &Term) -> Result<Term, Absurd> {
        let whole = self.any_list_like(parts);
        self.assume(&Relation::Joins.of([whole.clone(), parts.clone()]), Origin::default())?;
        Ok(whole)
    }

    /// Adds an arbitrary position in `1..length`.
    pub fn pick_position(&mut self, length: &Term) -> Result<Term, Absurd> {
        let position = self.variable(Class::NATURAL, "i");
        self.assume(&within(&position, length), Origin::default()).map(|()| position)
    }

    /// Assumes that the range has a first element, and others after it.
    pub(super) fn assume_first(&mut self, whole: &Term) -> Consistent {
        let first = Head::List.of([whole.children()[1].at(&Term::numeral(1))]);
        let parts = append(&[first, self.any_list_like(whole)]);
        self.assume(&Relation::Joins.of([whole.clone(), parts]), Origin::default())
    }

    /// Equal segments make equal lists, and equal lists agree at their ends.
    pub(super) fn compare_joins(&mut self, whole: &Term, parts: &Term) -> Consistent {
        for known in self.known(Relation::Joins).map(<[Term]>::to_vec).collect::<Vec<_>>() {
            let mut pairs = Vec::new();
            if known[1] == *parts {
                pairs.push([known[0].clone(), whole.clone()]);
            } else if known[0] == *whole {
                let rests;
                (rests, pairs) = align(&known[1], parts);
                pairs.extend(
                    rests.iter().all(|it| it.head() != Some(&Head::Append)).then_some(rests),
                );
            }
            for [own, other] in pairs {
                self.identify(&own, &other, &mut Choices::default())?;
            }
        }
        Ok(())
    }

    /// Each element of a segment is one of the whole: in the first segment, at the same position.
    pub(super) fn place_segments(&mut self, whole: &Term, parts: &Term) -> Consistent {
        let [length, element] = whole.children() else { return Ok(()) };
        for (at, segment) in parts.segments().iter().enumerate() {
            let (own, range) = match segment.children() {
                [count, own] => (own, Some(count)),
                single => (&single[0], None),
            };
            let other = SlotId(SlotId::COUNTER.0 + 1);
            let variable = Variable { class: Class::NATURAL, is_family: false, name: "j".into() };
            let (position, locals) = match (at, range) {
                (0, Some(_)) => (Term::Here, Vec::new()),
                (0, None) => (Term::numeral(1), Vec::new()),
                _ => (Term::Slot(other), vec![(other, variable)]),
            };
            let atoms = vec![within(&position, length), equal(element.at(&position), own.clone())];
            let body = Block { locals, atoms };
            match range {
                Some(count) => {
                    self.assume(&for_range(count.clone(), &Term::Here, &body), Origin::default())?
                }
                None => self.assume_block(&body, Origin::default())?,
            }
        }
        Ok(())
    }

    /// A fact that joins segments, and a position of the whole that could be in any of them.
    pub(super) fn unplaced_position(&self) -> Option<(usize, Term)> {
        let joins =
            self.facts.iter().enumerate().filter(|it| it.1.atom.relation == Relation::Joins);
        { joins }.find_map(|(at, fact)| {
            let (length, first) =
                (&fact.atom.terms[0].children()[0], &fact.atom.terms[1].children()[0]);
            let is_open = |it: &&[Term]| {
                it[1] == *length
                    && it[0].head().is_none()
                    && !fact.used_at.contains(&it[0])
                    && !self.knows(&within(&it[0], &first.children()[0]))
            };
            // Not those that segments have given: there would be no end of them.
            let picked = self
                .facts
                .iter()
                .filter(|it| it.atom.relation == Relation::Within && it.origin.age == 0);
            picked.map(|it| &it.atom.terms[..]).find(is_open).map(|it| (at, it[0].clone()))
        })
    }

    /// Assumes that this position of the fact's whole list lies in the segment with this number.
    pub(super) fn assume_in_segment(
        &mut self,
        fact: usize,
        position: &Term,
        segment: usize,
    ) -> Consistent {
        self.facts[fact].used_at.push(position.clone());
        let [whole, parts] = &self.facts[fact].atom.terms.clone()[..] else { return Ok(()) };
        let element = whole.children()[1].at(position);
        let atoms = match parts.children()[segment].children() {
            [count, own] => {
                let inner = if segment == 0 {
                    position.clone()
                } else {
                    self.variable(Class::NATURAL, "j")
                };
                vec![within(&inner, count), equal(element, own.at(&inner))]
            }
            single => vec![equal(element, single[0].clone())],
        };
        self.assume_all(atoms, Origin::default())
    }
}
