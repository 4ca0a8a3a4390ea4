//! Patterns to first-order terms, with a goal for each part that must be computed.

use super::Lowering;
use crate::analysis::names_in;
use crate::given::Reads;
use crate::program::{Body, Entries, Goal, ListItem, Range, Rewrite};
use crate::shortcuts::map_order;
use crate::spec::{Arith, Comparison, Entry, Formula, Item, MetaId, Operator, Pattern, SortId};
use crate::term::{Class, Head, Term, Terms, with_stack};

impl Lowering<'_> {
    pub fn temporary(&mut self, class: Class) -> Term {
        self.classes.push(class);
        Term::parameter(self.classes.len() as u32 - 1, Class::ANY)
    }

    pub fn cell(id: MetaId) -> Term {
        Term::parameter(id.0, Class::ANY)
    }

    fn test_sort(&self, term: Term, sort: SortId, goals: &mut Vec<Goal>) {
        if self.store.signature.sort(sort).refined {
            goals.push(Goal::Is { term, sort, negated: false });
        }
    }

    pub fn pattern(&mut self, pattern: &Pattern, goals: &mut Vec<Goal>) -> Term {
        with_stack(|| match pattern {
            Pattern::Meta(id) => self.meta(*id, goals),
            Pattern::Element(id, subscript) => self.element(*id, subscript, goals),
            Pattern::Wildcard(sort) => self.temporary(self.store.signature.class(*sort)),
            Pattern::AnyList(sort) => self.temporary(self.store.signature.list_class(*sort)),
            Pattern::Node(id, children) => {
                let are_known = self.spec[*id].bindings.iter().any(|binding| {
                    matches!(children[binding.binder], Pattern::List(_))
                        && names_in(self.scope, binding, children)
                            .iter()
                            .any(|it| self.mentioned[it.index()])
                });
                let mut terms = Terms::new();
                for (at, (slot, child)) in
                    self.spec[*id].form.slots.iter().zip(children).enumerate()
                {
                    // One list of binders in two slots is one term, so that matching sees the repetition.
                    let is_binder =
                        |at: usize| self.spec[*id].bindings.iter().any(|it| it.binder == at);
                    let twin = (0..at).find(|&it| {
                        is_binder(at) && is_binder(it) && is_same_list(&children[it], child)
                    });
                    let term = twin
                        .map(|it| terms[it])
                        .unwrap_or_else(|| self.slot(slot.sort, child, goals));
                    terms.push(term);
                }
                let node = self.store.make(Head::Node(*id), &terms);
                self.binder_node((*id, children), node, are_known, goals)
            }
            Pattern::List(items) => self.list(items, Class::ANY, goals, Self::pattern),
            Pattern::Map(sort, items) if items.is_empty() => self.store.leaf(Head::Map(*sort)),
            Pattern::Map(sort, items) => {
                let (entries, map) = (self.entries(items, goals), self.of_sort_of(pattern));
                let order =
                    map_order(self.analysed(), &self.premises, self.staged, items, |it| &it.key);
                goals.push(Goal::Map { sort: *sort, map, entries, order });
                map
            }
            Pattern::Substitute(base, items) | Pattern::Update(base, items) => {
                let (base, entries) = (self.pattern(base, goals), self.entries(items, goals));
                let is_update = matches!(pattern, Pattern::Update(..));
                let result = match is_update {
                    true => self.of_sort_of(pattern),
                    false => self.temporary(Class::ANY),
                };
                let rewrite = Rewrite { base, entries, result, inverse: self.matching };
                goals.push(if is_update {
                    Goal::Update(rewrite)
                } else {
                    Goal::Substitute(rewrite)
                });
                result
            }
            Pattern::Lookup(map, key) => {
                let value = self.of_sort_of(pattern);
                self.lookup((map, key), (value, Reads::WHOLE), goals);
                value
            }
            Pattern::Set(items) => self.set(items, goals),
            Pattern::Domain(map) => {
                let (map, set) = (self.pattern(map, goals), self.temporary(Class::ANY));
                goals.push(Goal::Domain { map, set });
                set
            }
            Pattern::FreeNames(id, term) => self.free_names(*id, term, &[], goals),
            Pattern::Combine(combination, left, right) => {
                self.combine(pattern, *combination, [left, right], goals)
            }
            Pattern::Call(id, arguments) => self.call(*id, arguments, goals),
            Pattern::Rec(body) => {
                let body = self.pattern(body, goals);
                self.store.make(Head::Rec, &[body])
            }
            Pattern::Name(sort, spelling) => {
                let name = self.store.spelled(*sort, spelling);
                self.store.name(name)
            }
            Pattern::Numeral(value) => self.store.numeral(value),
            Pattern::Back(index) => self.store.leaf(Head::Back(*index)),
        })
    }

    /// Like `pattern`, where the sort of a list's elements is known.
    pub fn slot(&mut self, sort: SortId, pattern: &Pattern, goals: &mut Vec<Goal>) -> Term {
        match pattern {
            Pattern::List(items) => {
                self.list(items, self.store.signature.list_class(sort), goals, Self::pattern)
            }
            _ => self.pattern(pattern, goals),
        }
    }

    fn meta(&mut self, id: MetaId, goals: &mut Vec<Goal>) -> Term {
        if self.scope[id].is_given() {
            let value = self.temporary(Class::ANY);
            goals.push(Goal::Given(value));
            return value;
        }
        if let Some(sort) = self.scope[id].kind.sort()
            && !std::mem::replace(&mut self.tested[id.index()], true)
        {
            self.test_sort(Self::cell(id), sort, goals);
        }
        Self::cell(id)
    }

    fn element(&mut self, family: MetaId, subscript: &Arith, goals: &mut Vec<Goal>) -> Term {
        let sort = self.scope[family].kind.sort();
        let class = sort.map_or(Class::NATURAL, |sort| self.store.signature.class(sort));
        let index = self.arith(subscript, goals);
        let element = self.temporary(class);
        self.mentioned[family.index()] = true;
        goals.push(Goal::Element { family: Self::cell(family), index, class, element });
        sort.into_iter().for_each(|sort| self.test_sort(element, sort, goals));
        element
    }

    pub(super) fn of_sort_of(&mut self, pattern: &Pattern) -> Term {
        let class =
            self.spec.sort_of(self.scope, pattern).map(|sort| self.store.signature.class(sort));
        self.temporary(class.unwrap_or(Class::ANY))
    }

    /// Goals made by `lower`, to run in a copy of the frame where its temporaries are new.
    pub fn body<T>(
        &mut self,
        mut locals: Vec<u32>,
        lower: impl FnOnce(&mut Self, &mut Vec<Goal>) -> T,
    ) -> (Body, T) {
        let (first, tested, outer) =
            (self.classes.len(), self.tested.clone(), self.enclosing.len());
        self.enclosing.extend(&locals);
        let mut goals = Vec::new();
        let made = lower(self, &mut goals);
        self.enclosing.truncate(outer);
        self.tested = tested;
        locals.extend(first as u32..self.classes.len() as u32);
        (Body { goals, locals }, made)
    }

    pub(super) fn list<T>(
        &mut self,
        items: &[Item<T>],
        class: Class,
        goals: &mut Vec<Goal>,
        lower: fn(&mut Self, &T, &mut Vec<Goal>) -> Term,
    ) -> Term {
        if items.iter().all(|item| matches!(item, Item::One(_))) {
            let elements: Terms =
                items.iter().map(|item| lower(self, item.element(), goals)).collect();
            return self.store.make(Head::List, &elements);
        }
        let items = items.iter().map(|item| match item {
            Item::One(element) => ListItem::One(lower(self, element, goals)),
            Item::Range { counter, from, to, element } => {
                let (from, to) = (self.arith(from, goals), self.arith(to, goals));
                let (body, element) =
                    self.body(vec![counter.0], |this, goals| lower(this, element, goals));
                ListItem::Range(Range { counter: counter.0, from, to, body }, element)
            }
        });
        let items = items.collect();
        let list = self.temporary(class);
        goals.push(Goal::List { list, items });
        list
    }

    fn entries(&mut self, items: &[Item<Entry>], goals: &mut Vec<Goal>) -> Entries {
        let pairs = self.list(items, Class::ANY, goals, |this, entry, goals| {
            let pair = [this.pattern(&entry.key, goals), this.pattern(&entry.value, goals)];
            this.store.tuple(&pair)
        });
        if pairs.is_parameter() {
            return Entries::Listed(pairs);
        }
        let pairs = self.store.children(pairs).iter();
        Entries::Fixed(
            pairs.map(|&it| (self.store.child(it, 0), self.store.child(it, 1))).collect(),
        )
    }

    pub fn arith(&mut self, arith: &Arith, goals: &mut Vec<Goal>) -> Term {
        match arith {
            Arith::Constant(value) => self.store.numeral(value),
            Arith::Term(pattern) => self.pattern(pattern, goals),
            Arith::Pair(..) => {
                // A negative part would pair to the number of another member.
                for part in
                    arith.components().into_iter().filter(|it| matches!(it, Arith::Binary(..)))
                {
                    let (part, zero) = (self.arith(part, goals), self.store.small(0));
                    goals.push(Goal::Where(self.store.comparison(Comparison::AtLeast, part, zero)));
                }
                self.arith(&arith.unpaired(), goals)
            }
            Arith::Binary(operator, left, right) => {
                let (left, right) =
                    with_stack(|| (self.arith(left, goals), self.arith(right, goals)));
                if let Operator::Divide | Operator::Modulo = operator
                    && self.store.small_value(right).is_none_or(|it| it == 0)
                {
                    let zero = self.store.small(0);
                    goals.push(Goal::Where(self.store.comparison(
                        Comparison::NotEqual,
                        right,
                        zero,
                    )));
                }
                self.store.make(Head::Operator(*operator), &[left, right])
            }
        }
    }

    /// One goal for each conjunct, so that each can compute a value.
    pub fn conjuncts(&mut self, formula: &Formula, goals: &mut Vec<Goal>) {
        if let Formula::And(left, right) = formula {
            with_stack(|| [left, right].into_iter().for_each(|part| self.conjuncts(part, goals)));
        } else {
            let formula = self.formula(formula, goals);
            goals.push(Goal::Where(formula));
        }
    }

    fn formula(&mut self, formula: &Formula, goals: &mut Vec<Goal>) -> Term {
        let (head, children) = with_stack(|| match formula {
            Formula::Compare(how, left, right) => {
                (Head::Compare(*how), vec![self.arith(left, goals), self.arith(right, goals)])
            }
            Formula::And(left, right) | Formula::Or(left, right) => {
                let head = if matches!(formula, Formula::And(..)) { Head::And } else { Head::Or };
                (head, vec![self.formula(left, goals), self.formula(right, goals)])
            }
            Formula::Not(inner) => (Head::Not, vec![self.formula(inner, goals)]),
        });
        self.store.make(head, &children)
    }
}

/// Whether two lists are one range of the same family; each has a counter of its own.
fn is_same_list(left: &Pattern, right: &Pattern) -> bool {
    let outline = |list: &Pattern| {
        let Pattern::List(items) = list else { return None };
        let [Item::Range { counter, from, to, element: Pattern::Element(family, subscript) }] =
            &items[..]
        else {
            return None;
        };
        (*subscript == Arith::meta(*counter)).then(|| (*family, from.clone(), to.clone()))
    };
    outline(left).is_some() && outline(left) == outline(right)
}
