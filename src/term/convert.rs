//! From concrete patterns to terms, and from terms to text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, Flags, Graph, Head, Name, Origin, Store, Term, Terms, with_stack};
use crate::spec::{Entry, Item, JudgmentId, Pattern, Premise, Scope, SortId, Spec};

/// Sharing lets a few nodes stand for a tree that no page holds. Of a term with more nodes than
/// this, only about `OUTLINE` are printed, and `OMITTED` stands for each part that is left out.
const MOST_PRINTED: u32 = 50_000;
const OUTLINE: u32 = 24;
const OMITTED: &str = "«…omitted…»";

impl Store {
    /// The term that a concrete pattern denotes: none if a map repeats a key or lacks one.
    pub fn concrete(&mut self, pattern: &Pattern) -> Option<Term> {
        with_stack(|| {
            Some(match pattern {
                Pattern::Node(id, children) => {
                    let children = self.all_concrete(children.iter())?;
                    self.make(Head::Node(*id), &children)
                }
                Pattern::List(items) => {
                    let children = self.all_concrete(items.iter().map(Item::element))?;
                    self.make(Head::List, &children)
                }
                Pattern::Set(items) => {
                    let elements = self.all_concrete(items.iter().map(Item::element))?;
                    self.set(&elements)
                }
                Pattern::Map(sort, items) => {
                    let mut entries = self.concrete_entries(items)?;
                    let distinct =
                        itertools::Itertools::all_unique(&mut entries.iter().map(|e| e.0));
                    distinct.then(|| self.map(*sort, &mut entries))?
                }
                Pattern::Name(sort, spelling) => {
                    let name = self.spelled(*sort, spelling);
                    self.name(name)
                }
                Pattern::Numeral(value) => self.numeral(value),
                Pattern::Rec(body) => {
                    let body = self.concrete(body)?;
                    self.make(Head::Rec, &[body])
                }
                Pattern::Back(index) => self.leaf(Head::Back(*index)),
                Pattern::Substitute(body, items) => {
                    let (body, entries) = (self.concrete(body)?, self.concrete_entries(items)?);
                    self.substitute(body, &entries)
                }
                Pattern::Lookup(map, key) => {
                    let (map, key) = (self.concrete(map)?, self.concrete(key)?);
                    self.entries(map).into_iter().find(|entry| entry.0 == key)?.1
                }
                Pattern::Update(map, items) => {
                    let map = self.concrete(map)?;
                    let mut entries = self.entries(map);
                    for entry in self.concrete_entries(items)? {
                        entries.retain(|old| old.0 != entry.0);
                        entries.push(entry);
                    }
                    let children: Vec<Term> = entries.iter().flat_map(|e| [e.0, e.1]).collect();
                    self.remake(self.head(map), &children)
                }
                Pattern::Domain(_)
                | Pattern::FreeNames(..)
                | Pattern::Combine(..)
                | Pattern::Call(..) => return None,
                Pattern::Meta(_)
                | Pattern::Element(..)
                | Pattern::Wildcard(_)
                | Pattern::AnyList(_) => return None,
            })
        })
    }

    pub fn all_concrete<'a>(&mut self, all: impl Iterator<Item = &'a Pattern>) -> Option<Terms> {
        all.map(|pattern| self.concrete(pattern)).collect()
    }

    fn concrete_entries(&mut self, items: &[Item<Entry>]) -> Option<Vec<(Term, Term)>> {
        let entries = items.iter().map(Item::element);
        entries
            .map(|entry| Some((self.concrete(&entry.key)?, self.concrete(&entry.value)?)))
            .collect()
    }
}

/// Prints terms that belong together, so that a made-up name has one spelling in all of them.
pub struct Printer<'a> {
    spec: &'a Spec,
    names: FxHashMap<Name, String>,
    unknowns: FxHashMap<Term, String>,
    /// The spellings of both.
    taken: FxHashSet<String>,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let (names, unknowns, taken) = Default::default();
        Printer { spec, names, unknowns, taken }
    }

    /// Prints as `text` in any position.
    pub fn verbatim(text: &str) -> Pattern {
        Pattern::Name(SortId::default(), text.to_owned())
    }

    pub fn term(&mut self, store: &mut Store, term: Term) -> String {
        self.spec.show_pattern(&Scope::default(), &self.pattern(store, term))
    }

    pub fn judgment(&mut self, store: &mut Store, id: JudgmentId, arguments: &[Term]) -> String {
        let arguments = arguments.iter().map(|&term| self.pattern(store, term)).collect();
        self.spec.show_premise(&Scope::default(), &Premise::Judgment(id, arguments))
    }

    pub fn configuration(&mut self, store: &mut Store, configuration: Term) -> String {
        self.spec.show_configuration(&self.slots(store, configuration))
    }

    /// The slots of a result or index, joined by commas.
    pub fn joined(&mut self, store: &mut Store, packed: Term) -> String {
        let slots = store.unpack(packed).into_iter();
        slots.map(|slot| self.term(store, slot)).collect::<Vec<_>>().join(", ")
    }

    /// The big-step judgment, with `?` where there is no result yet.
    pub fn evaluation(&mut self, store: &mut Store, of: Term, result: Option<Term>) -> String {
        let Some(id) = self.spec.evaluation() else { return String::new() };
        let mut configuration = self.slots(store, of).into_iter();
        let mut result = result.map(|term| self.slots(store, term)).unwrap_or_default().into_iter();
        let arguments = (0..self.spec[id].form.slots.len()).map(|slot| {
            let is_result = self.spec[id].result_slots.contains(&slot);
            let next = if is_result { result.next() } else { configuration.next() };
            next.unwrap_or_else(|| Self::verbatim("?"))
        });
        self.spec.show_premise(&Scope::default(), &Premise::Judgment(id, arguments.collect()))
    }

    fn slots(&mut self, store: &mut Store, packed: Term) -> Vec<Pattern> {
        store.unpack(packed).into_iter().map(|slot| self.pattern(store, slot)).collect()
    }

    /// A parameter prints as a metavariable of its sort.
    pub fn pattern(&mut self, store: &mut Store, mut term: Term) -> Pattern {
        if store.has(term, Flags::REC) {
            term = Graph::of(store, term, |term| term).term(store, &mut |leaf| leaf);
        }
        let room = if store.weight(term) > MOST_PRINTED { OUTLINE } else { MOST_PRINTED };
        self.convert(store, term, room)
    }

    /// If the term has more than `room` nodes, its children get equal shares of them.
    fn convert(&mut self, store: &Store, term: Term, mut room: u32) -> Pattern {
        let Some(head) = store.head_of(term) else {
            let class = if term.is_parameter() { term.class() } else { Class::ANY };
            return self.unknown(store, term, class);
        };
        if let Some(value) = store.value(term) {
            return Pattern::Numeral(value);
        }
        if store.weight(term) > room.max(1) {
            let arity = (store.arity(term) as u32).max(1);
            if room <= arity || store.is_numeral(term) {
                let omitted = Self::verbatim(OMITTED);
                return if head == Head::List {
                    Pattern::List(vec![Item::One(omitted)])
                } else {
                    omitted
                };
            }
            room = (room - 1) / arity;
        }
        let mut children = store.children(term).iter();
        let mut next = |printer: &mut Self| {
            children.next().map(|&child| with_stack(|| printer.convert(store, child, room)))
        };
        match head {
            Head::Node(id) => Pattern::Node(id, std::iter::from_fn(|| next(self)).collect()),
            Head::List => Pattern::List(std::iter::from_fn(|| next(self)).map(Item::One).collect()),
            Head::Set => Pattern::Set(std::iter::from_fn(|| next(self)).map(Item::One).collect()),
            Head::Map(sort) => {
                let entry = || Some(Item::One(Entry { key: next(self)?, value: next(self)? }));
                Pattern::Map(sort, std::iter::from_fn(entry).collect())
            }
            Head::Name(name) => Pattern::Name(name.sort(), self.spell(store, name)),
            Head::Rec => Pattern::Rec(Box::new(self.convert(store, store.child(term, 0), room))),
            Head::Back(index) => Pattern::Back(index),
            Head::Skolem { class, .. } => self.unknown(store, term, class),
            _ => self.unknown(store, term, Class::INTEGER),
        }
    }

    fn is_taken(&self, store: &Store, spelling: &str) -> bool {
        self.taken.contains(spelling)
            || store.spellings().iter().any(|(_, known)| known == spelling)
    }

    /// The first of `x`, `y`, `x1`, `y1`, ... that is still free.
    fn new_spelling(&mut self, store: &Store, roots: &[String]) -> String {
        let suffixes = std::iter::once(String::new()).chain((1..).map(|n: u64| n.to_string()));
        let mut spellings =
            suffixes.flat_map(|suffix| roots.iter().map(move |root| format!("{root}{suffix}")));
        let spelling = spellings.find(|it| !self.is_taken(store, it)).unwrap_or_default();
        self.taken.insert(spelling.clone());
        spelling
    }

    /// A spelling that no name or other unknown of these terms has.
    pub fn new_metavariable(&mut self, store: &Store, sort: SortId) -> String {
        let primed = self.spec[sort].roots.iter().map(|root| format!("{root}'"));
        let mut spellings =
            (1..).flat_map(|count| primed.clone().map(move |it| it + &"'".repeat(count - 1)));
        let spelling = spellings.find(|it| !self.is_taken(store, it)).unwrap_or_default();
        self.taken.insert(spelling.clone());
        spelling
    }

    fn spell(&mut self, store: &Store, name: Name) -> String {
        if name.origin == Origin::Spelled {
            return store.spellings()[name.number as usize].1.clone();
        }
        if !self.names.contains_key(&name) {
            let spelling = self.new_spelling(store, &self.spec[name.sort()].roots);
            self.names.insert(name, spelling);
        }
        self.names[&name].clone()
    }

    fn unknown(&mut self, store: &Store, term: Term, class: Class) -> Pattern {
        if !self.unknowns.contains_key(&term) {
            let sorts = || self.spec.sort_ids();
            let signature = &store.signature;
            let sort = sorts()
                .find(|&sort| signature.class(sort) == class)
                .or_else(|| sorts().find(|&sort| signature.includes(signature.class(sort), class)));
            let spelling = match sort {
                Some(sort) => self.new_spelling(store, &self.spec[sort].roots[..1]),
                None => "_".to_owned(),
            };
            self.unknowns.insert(term, spelling);
        }
        Self::verbatim(&self.unknowns[&term])
    }
}
