//! Drawn terms, as tokens for the checker.

use itertools::Itertools;

use crate::spec::Pattern;
use crate::term::{Head, Name, Origin, Store, Token, with_stack};

pub fn spell(store: &Store, terms: &[Pattern]) -> Option<Vec<Token>> {
    let mut speller = Speller { store, names: Vec::new(), tokens: Vec::new() };
    terms.iter().try_for_each(|term| speller.term(term))?;
    Some(speller.tokens)
}

struct Speller<'a> {
    store: &'a Store,
    /// Those that the spec does not spell, in order of occurrence: so renamings have one digest.
    names: Vec<&'a Pattern>,
    tokens: Vec<Token>,
}

impl<'a> Speller<'a> {
    fn term(&mut self, term: &'a Pattern) -> Option<()> {
        let (head, children) = match term {
            Pattern::Node(id, children) => (Head::Node(*id), children.iter().collect()),
            Pattern::List(items) => (Head::List, items.iter().map(|it| it.element()).collect()),
            Pattern::Set(items) => (Head::Set, items.iter().map(|it| it.element()).collect()),
            Pattern::Map(sort, items) => {
                let entries = items.iter().map(|it| it.element());
                entries.clone().map(|it| &it.key).all_unique().then_some(())?;
                (Head::Map(*sort), entries.flat_map(|it| [&it.key, &it.value]).collect())
            }
            Pattern::Name(sort, spelling) => {
                let spelled =
                    self.store.spellings().iter().position(|it| (it.0, &it.1) == (*sort, spelling));
                if spelled.is_none() && !self.names.contains(&term) {
                    self.names.push(term);
                }
                let origin = if spelled.is_some() { Origin::Spelled } else { Origin::Free };
                let number = spelled.or_else(|| self.names.iter().position(|&it| it == term))?;
                (Head::Name(Name::new(*sort, origin, number as u32)), Vec::new())
            }
            Pattern::Numeral(value) => (Head::Small(value.try_into().ok()?), Vec::new()),
            _ => return None,
        };
        self.tokens.push(Token { head, arity: children.len() as u32 });
        children.into_iter().try_for_each(|child| with_stack(|| self.term(child)))
    }
}
