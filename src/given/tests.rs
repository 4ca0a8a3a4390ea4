//! Partial values with no rules to read them.

use std::sync::atomic::AtomicBool;

use super::*;
use crate::bindings::Bindings;
use crate::budget::{Cuts, Truth};
use crate::fixture;
use crate::term::{Class, Store};

const SPEC: &str = "
name C
syntax K ::= root | below(C)
map CT : C -> K
given CT
";

/// Requirements that every value meets.
struct Free<'p>(Database<'p>, Store);

impl<'p> Requirements<'p> for Free<'p> {
    fn database(&mut self) -> (&mut Database<'p>, &mut Store) {
        (&mut self.0, &mut self.1)
    }
    fn search(
        &mut self,
        id: PartialId,
        _: Outlook,
        is_enough: &mut dyn FnMut(&Database) -> bool,
    ) -> bool {
        self.0.set_partial(id);
        is_enough(&self.0)
    }
    fn breaks_assumptions(&mut self) -> bool {
        false
    }
    fn decide(&mut self, _: PartialId) -> (Truth, Cuts) {
        (Truth::Yes, Cuts::NONE)
    }
}

/// A value of which nothing is known, and the look-up of any entry in it.
fn with_blank(limit: u32, test: impl FnOnce(&mut Free, PartialId, Gap)) {
    let (spec, halt) = (fixture::spec(SPEC), AtomicBool::new(false));
    let mut store = fixture::store(&spec);
    let (layout, signature) = (layout_of(&spec, &mut store, &[]), store.signature.clone());
    let (mut free, mut bindings) =
        (Free(Database::new(layout.as_ref(), &halt), store), Bindings::default());
    let (blank, any) = (blank_value(&mut free, limit, None), bindings.variable(Class::ANY));
    let gap = free.0.gap(&mut free.1, (&signature, &bindings), (any, any), Reads::WHOLE);
    free.0.set_partial(blank);
    test(&mut free, blank, gap);
}

#[test]
fn only_an_extending_look_up_makes_entries() {
    with_blank(1, |Free(given, store), blank, gap| {
        assert!(given.solutions(store, gap, Outlook::Sure).is_empty());
        // `{C: root}`, `{C: below(C)}` and `{C: below(D)}`.
        let larger = given.solutions(store, gap, Outlook::Extending);
        assert_eq!(larger.len(), 3);
        let mut supports = Supports::default();
        for (id, _) in &larger {
            given.set_partial(*id);
            assert_eq!(given.solutions(store, gap, Outlook::Sure).len(), 1);
            assert_eq!(given.open(store, gap), None, "there is no room for a second entry");
            assert!(supports.admit(given, (), |()| {}));
        }
        given.set_partial(blank);
        assert!(supports.admit(given, (), |()| {}));
        assert_eq!(supports.iter().collect::<Vec<_>>(), [blank]);
    });
}

#[test]
fn splitting_until_no_gap_is_left_gives_each_whole_value() {
    with_blank(1, |free, blank, gap| {
        let (mut completer, mut waiting, mut wholes) = (Completer::default(), vec![blank], vec![]);
        while let Some(id) = waiting.pop() {
            for &id in completer.refine(free, id).iter() {
                free.0.set_partial(id);
                match free.0.open(&mut free.1, gap) {
                    Some(open) => waiting.extend(free.0.split(&mut free.1, id, open)),
                    None => wholes.push(completer.complete(free, id).unwrap()),
                }
            }
        }
        assert!(itertools::Itertools::all_unique(&mut wholes.iter()));
        let mut entries: Vec<usize> = wholes.iter().map(|&it| free.1.entries(it).len()).collect();
        entries.sort();
        assert_eq!(entries, [0, 1, 1, 1]);
    });
}
