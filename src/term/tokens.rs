//! Terms that travel between stores.

use rustc_hash::FxHashMap;

use super::{Flags, Head, SHALLOW, Store, Term, Terms, Token, with_stack, with_stack_if};

impl Store {
    /// Builds the terms that `tokens` spell, one after another.
    pub fn assemble(&mut self, tokens: &[Token]) -> Terms {
        let mut rest = tokens;
        std::iter::from_fn(|| (!rest.is_empty()).then(|| self.assemble_next(&mut rest))).collect()
    }

    fn assemble_next(&mut self, tokens: &mut &[Token]) -> Term {
        let Token { head, arity } = tokens[0];
        *tokens = &tokens[1..];
        with_stack_if(tokens.len() > SHALLOW as usize, || match arity {
            0 => self.leaf(head),
            1 => {
                let child = self.assemble_next(tokens);
                self.make(head, &[child])
            }
            2 if head != Head::Set => {
                let children = [self.assemble_next(tokens), self.assemble_next(tokens)];
                self.make(head, &children)
            }
            _ => {
                let children: Terms = (0..arity).map(|_| self.assemble_next(tokens)).collect();
                self.remake(head, &children)
            }
        })
    }

    /// Tokens cannot spell a parameter, so a skolem of its position stands for one.
    pub fn skolems_to_parameters(&mut self, term: Term) -> Term {
        match self.head(term) {
            Head::Skolem { index, class } => Term::parameter(index, class),
            _ if self.has(term, Flags::SKOLEM) => {
                self.map_children(term, Store::skolems_to_parameters)
            }
            _ => term,
        }
    }

    /// A copy of a term of another store that has the same spellings.
    pub fn import(&mut self, from: &Store, term: Term) -> Term {
        self.import_shared(from, term, &mut FxHashMap::default())
    }

    fn import_shared(
        &mut self,
        from: &Store,
        term: Term,
        done: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if !term.is_node() {
            return term;
        }
        if let Some(&copy) = done.get(&term) {
            return copy;
        }
        if let Some(value) = from.value(term) {
            return self.numeral(&value);
        }
        let children = from.children(term).iter();
        let children: Terms =
            children.map(|&it| with_stack(|| self.import_shared(from, it, done))).collect();
        let copy = self.remake(from.head(term), &children);
        done.insert(term, copy);
        copy
    }

    pub fn tokens(&self, term: Term, tokens: &mut Vec<Token>) {
        tokens.push(Token { head: self.head(term), arity: self.arity(term) as u32 });
        self.children(term).iter().for_each(|&child| with_stack(|| self.tokens(child, tokens)));
    }
}
