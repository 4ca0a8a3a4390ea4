//! Terms and patterns.

use std::ops::Range;

use super::grouping::{Beside, Place};
use super::tokens::Tokens;
use crate::spec::{
    Arith, Associativity, Combination, Entry, Form, Item, JudgmentId, MetaId, Pattern, PieceKind,
    ProductionId, Scope, Separator, SortId, SortKind, Spec, SubstitutionStyle,
};

pub(super) struct Printer<'a> {
    pub spec: &'a Spec,
    pub scope: &'a Scope,
    pub out: Tokens,
    /// The counters of the ranges being printed, each with the end that it stands at.
    pub counters: Vec<(MetaId, Arith)>,
    /// How many `rec`s enclose the term being printed.
    recs: usize,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &'a Spec, scope: &'a Scope) -> Self {
        Printer { spec, scope, out: Tokens::default(), counters: Vec::new(), recs: 0 }
    }

    pub fn finish(self) -> String {
        self.out.finish(self.spec)
    }

    pub fn term(&mut self, term: &Pattern, place: Place) {
        let grouped = self.needs_parentheses(term, place);
        self.grouped(grouped, |printer| printer.bare(term));
    }

    fn needs_parentheses(&self, term: &Pattern, place: Place) -> bool {
        match term {
            _ if self.has_comma(term) => {
                place.touches(",") || place.touches_term() || place.edge.is_some()
            }
            _ if self.is_prefixed(term) => matches!(place.before, Beside::Term),
            _ => self.spec.needs_parentheses(term, place),
        }
    }

    fn is_prefixed(&self, term: &Pattern) -> bool {
        matches!(term, Pattern::Substitute(..))
            && self.scope.style.substitution != SubstitutionStyle::Postfix
    }

    /// Whether it is printed as `G, ...`.
    pub fn has_comma(&self, term: &Pattern) -> bool {
        match term {
            Pattern::Combine(Combination::Override, ..) => true,
            Pattern::Update(map, entries) => {
                !entries.is_empty() && self.is_among(map, &self.scope.style.extended)
            }
            _ => false,
        }
    }

    pub fn is_among(&self, map: &Pattern, sorts: &[SortId]) -> bool {
        !sorts.is_empty()
            && self.spec.sort_of(self.scope, map).is_some_and(|it| sorts.contains(&it))
    }

    pub fn grouped(&mut self, parentheses: bool, print: impl FnOnce(&mut Self)) {
        if parentheses {
            self.out.push("(");
        }
        stacker::maybe_grow(64 * 1024, 1024 * 1024, || print(self));
        if parentheses {
            self.out.push(")");
        }
    }

    pub fn bare(&mut self, term: &Pattern) {
        match term {
            Pattern::Meta(id) => match self.counter_value(*id) {
                Some(end) => self.arith(&end, u8::MAX),
                None => self.out.push(&self.scope[*id].name),
            },
            Pattern::Element(id, subscript) => {
                let subscript = self.subscript(subscript);
                self.out.push(&format!("{}_{subscript}", self.scope[*id].name));
            }
            Pattern::Wildcard(_) | Pattern::AnyList(_) => self.out.push("_"),
            Pattern::Node(production, children) => {
                let form = &self.spec[*production].form;
                self.form(form, 0..form.pieces.len(), children, Some(*production));
            }
            Pattern::List(items) => self.list(items, Separator::Comma, Place::FREE),
            Pattern::Map(_, entries) => self.entries(["{", "}"], entries, Self::entry),
            Pattern::Set(items) => {
                self.out.push("{");
                self.list(items, Separator::Comma, Place::FREE);
                self.out.push("}");
            }
            Pattern::Domain(map) => self.call("dom", map),
            Pattern::FreeNames(id, term) => self.call(&self.spec[*id].word, term),
            Pattern::Combine(combination, left, right) => {
                self.combination(*combination, left, right)
            }
            Pattern::Call(id, arguments) => self.function(*id, arguments),
            Pattern::Name(_, name) => self.out.push(name),
            Pattern::Numeral(value) => self.out.push(&value.to_string()),
            Pattern::Substitute(base, entries) if self.is_prefixed(term) => {
                self.entries(["[", "]"], entries, Self::replacement);
                self.tightest(base);
            }
            Pattern::Substitute(base, entries) => {
                self.tightest(base);
                self.entries(["[", "]"], entries, Self::replacement);
            }
            Pattern::Lookup(map, key) => {
                self.tightest(map);
                self.grouped(true, |printer| printer.bare(key));
            }
            Pattern::Update(map, entries) if self.has_comma(term) => {
                self.grouped(matches!(**map, Pattern::Update(..)) && self.has_comma(map), |it| {
                    it.bare(map)
                });
                self.out.lead(",");
                self.items(entries, Separator::Comma, Self::entry);
            }
            Pattern::Update(map, entries) => {
                self.tightest(map);
                self.entries(["[", "]"], entries, |printer, entry| {
                    printer.term(&entry.key, Place::before(":="));
                    printer.out.spaced(":=");
                    printer.term(&entry.value, Place::before(","));
                });
            }
            Pattern::Rec(body) => {
                self.out.lead("rec");
                self.out.push(&self.rec_variable(self.recs));
                self.out.lead(".");
                self.recs += 1;
                self.term(body, Place::FREE);
                self.recs -= 1;
            }
            Pattern::Back(distance) => {
                let level = self.recs.saturating_sub(*distance as usize + 1);
                self.out.push(&self.rec_variable(level));
            }
        }
    }

    pub fn tightest(&mut self, term: &Pattern) {
        let is_open = self.spec.is_open(term) || self.has_comma(term) || self.is_prefixed(term);
        self.grouped(is_open, |printer| printer.bare(term));
    }

    fn entry(&mut self, entry: &Entry) {
        self.term(&entry.key, Place::before(":"));
        self.out.lead(":");
        self.term(&entry.value, Place::before(","));
    }

    fn replacement(&mut self, entry: &Entry) {
        if self.scope.style.substitution == SubstitutionStyle::Arrow {
            self.term(&entry.key, Place::FREE);
            self.sign("↦", "|->");
            return self.term(&entry.value, Place::before(","));
        }
        self.term(&entry.value, Place::before("/"));
        self.out.push("/");
        self.term(&entry.key, Place::FREE);
    }

    /// A symbol, or its ASCII spelling if the rule has that.
    pub fn sign(&mut self, symbol: &str, ascii: &str) {
        let spelling = if self.scope.style.ascii { ascii } else { symbol };
        spelling.split(' ').for_each(|word| self.out.spaced(word));
    }

    fn combination(&mut self, combination: Combination, left: &Pattern, right: &Pattern) {
        let is_loose = self.has_comma(left) && combination != Combination::Override;
        self.grouped(is_loose, |printer| printer.bare(left));
        match combination {
            Combination::Union => self.sign("∪", "union"),
            Combination::Intersection => self.sign("∩", "inter"),
            Combination::Difference => self.sign("∖", "minus"),
            Combination::Disjoint => self.sign("⊎", "++"),
            Combination::Override => self.out.lead(","),
        }
        let is_from_map = |printer: &Self| {
            let sort = printer.spec.sort_of(printer.scope, left).map(|it| &printer.spec[it].kind);
            matches!(sort, Some(SortKind::Map { key, .. }) if matches!(printer.spec[*key].kind, SortKind::Name { .. }))
        };
        match right {
            Pattern::Set(keys) if matches!(keys[..], [Item::One(_)]) && is_from_map(self) => {
                self.tightest(keys[0].element())
            }
            _ => self.tightest(right),
        }
    }

    /// A function has no precedence, so an argument at its edge gets parentheses.
    fn function(&mut self, id: JudgmentId, arguments: &[Pattern]) {
        let (form, length) = (&self.spec[id].form, self.spec[id].call_length().unwrap_or(0));
        for at in 0..length {
            self.out.space |= form.pieces[at].space_before;
            match form.pieces[at].kind {
                PieceKind::Slot(slot) if at == 0 || at + 1 == length => {
                    self.tightest(&arguments[slot])
                }
                _ => self.form(form, at..at + 1, arguments, None),
            }
        }
    }

    /// Some pieces of a judgment's form, or of the form of `production`.
    pub fn form(
        &mut self,
        form: &Form,
        pieces: Range<usize>,
        children: &[Pattern],
        production: Option<ProductionId>,
    ) {
        let start = self.out.len();
        for at in pieces {
            if self.out.len() > start {
                self.out.space = form.pieces[at].space_before;
            }
            match &form.pieces[at].kind {
                PieceKind::Terminal(text) => self.out.push(text),
                PieceKind::Slot(position) => {
                    let slot = &form.slots[*position];
                    let (before, after) =
                        (form.beside(at.checked_sub(1)), form.beside(Some(at + 1)));
                    let side = match (before, after) {
                        (Beside::Nothing, _) => Some(Associativity::Left),
                        (_, Beside::Nothing) => Some(Associativity::Right),
                        _ => None,
                    };
                    let place =
                        Place { before, after, sort: Some(slot.sort), edge: production.zip(side) };
                    match (&children[*position], slot.list) {
                        (Pattern::List(items), Some(separator)) => {
                            self.list(items, separator, place);
                        }
                        (child, _) => self.term(child, place),
                    }
                }
            }
        }
        self.out.space &= self.out.len() == start;
    }

    pub fn list(&mut self, items: &[Item<Pattern>], separator: Separator, place: Place) {
        let between = match separator.terminal() {
            Some(text) => Beside::Terminal(text),
            None => Beside::Term,
        };
        let inner = Place { before: between, after: between, edge: None, ..place };
        let alone = matches!(items, [Item::One(_)]);
        self.items(items, separator, |printer, element| {
            let grouped = printer.needs_parentheses(element, place)
                || printer.needs_parentheses(element, inner)
                // A bare `_` would be the whole list.
                || (alone && matches!(element, Pattern::Wildcard(_)));
            printer.grouped(grouped, |printer| printer.bare(element));
        });
    }

    fn entries(
        &mut self,
        [open, close]: [&str; 2],
        entries: &[Item<Entry>],
        print: impl Fn(&mut Self, &Entry),
    ) {
        self.out.push(open);
        self.items(entries, Separator::Comma, print);
        self.out.push(close);
    }

    fn items<T>(&mut self, items: &[Item<T>], separator: Separator, print: impl Fn(&mut Self, &T)) {
        let separate = |printer: &mut Self| match separator.terminal() {
            Some(text) => printer.out.lead(text),
            None => printer.out.space = true,
        };
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                separate(self);
            }
            match item {
                Item::One(element) => print(self, element),
                Item::Range { counter, from, to, element } => {
                    let print_at = |printer: &mut Self, end: &Arith| {
                        printer.counters.push((*counter, printer.resolved(end)));
                        print(printer, element);
                        printer.counters.pop();
                    };
                    print_at(self, from);
                    separate(self);
                    self.out.push("...");
                    separate(self);
                    print_at(self, to);
                }
            }
        }
    }

    /// A word for the `rec` at this depth that is no terminal, constant or metavariable.
    fn rec_variable(&self, level: usize) -> String {
        let spec = self.spec;
        let taken = |word: &str| {
            spec.terminals().any(|terminal| terminal == word)
                || spec.sorts.iter().any(|sort| {
                    let constants = match &sort.kind {
                        SortKind::Name { constants } => &constants[..],
                        _ => &[],
                    };
                    sort.roots.iter().chain(constants).any(|name| name == word)
                })
                || self.scope.metas.iter().any(|meta| meta.name == word)
        };
        let words = (1..).flat_map(|length| ('a'..='h').map(move |c| c.to_string().repeat(length)));
        words.filter(|word| !taken(word)).nth(level).unwrap_or_default()
    }
}

impl Separator {
    pub fn terminal(self) -> Option<&'static str> {
        match self {
            Separator::Comma => Some(","),
            Separator::Semicolon => Some(";"),
            Separator::Space => None,
        }
    }
}
