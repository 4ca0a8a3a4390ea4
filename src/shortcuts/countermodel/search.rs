//! Fills in truth tables, entry by entry as the laws ask for them, and backtracks.

use rustc_hash::FxHashMap;

use super::{Claim, Law};
use crate::spec::ProductionId;

/// Beyond these no model is found, and the ordinary search has the last word.
const MOST_VARIABLES: usize = 8;
const MOST_CHOICES: u32 = 500;

/// A table, and the values of its arguments as bits.
type Entry = (Option<ProductionId>, u64);

struct Search<'a> {
    laws: &'a [Law],
    refuted: &'a Claim,
    tables: FxHashMap<Entry, bool>,
    choices: u32,
}

pub fn has_model(laws: &[Law], refuted: &Claim) -> bool {
    laws.iter().all(|it| it.variables <= MOST_VARIABLES)
        && Search { laws, refuted, tables: FxHashMap::default(), choices: 0 }.complete()
}

impl Search<'_> {
    fn complete(&mut self) -> bool {
        let instances =
            self.laws.iter().flat_map(|law| (0..1 << law.variables).map(move |it| (law, it)));
        let denial = self.value(self.refuted, 0).map(|is_true| !is_true);
        let mut open = None;
        for value in
            [denial].into_iter().chain(instances.map(|(law, it)| self.value(&law.claim, it)))
        {
            match value {
                Ok(true) => {}
                Ok(false) => return false,
                Err(entry) => open = open.or(Some(entry)),
            }
        }
        let Some(entry) = open else { return true };
        self.choices += 1;
        let is_found = self.choices <= MOST_CHOICES
            && [false, true].into_iter().any(|value| {
                self.tables.insert(entry, value);
                self.complete()
            });
        self.tables.remove(&entry);
        is_found
    }

    /// With a bit of `variables` for each. The error is an entry that it depends on.
    fn value(&self, claim: &Claim, variables: u32) -> Result<bool, Entry> {
        match claim {
            Claim::Variable(at) => Ok(variables >> at & 1 == 1),
            Claim::Table(id, parts) => {
                let mut bits = 0;
                for part in parts {
                    bits = bits << 1
                        | u64::from(crate::term::with_stack(|| self.value(part, variables))?);
                }
                self.tables.get(&(*id, bits)).copied().ok_or((*id, bits))
            }
            Claim::Implies(known, then) => {
                let escapes = known.iter().map(|it| self.value(it, variables).map(|it| !it));
                let mut all = Ok(false);
                for escape in escapes.chain([self.value(then, variables)]) {
                    match escape {
                        Ok(true) => return escape,
                        _ => all = all.and(escape),
                    }
                }
                all
            }
        }
    }
}
