//! Small specs and terms for the unit tests.

use std::sync::Arc;

use crate::spec::{SortId, Spec};
use crate::term::{Signature, Store, Term};

pub fn spec(text: &str) -> Spec {
    crate::syntax::load_text("test.spec".as_ref(), text).unwrap()
}

pub fn store(spec: &Spec) -> Store {
    Store::new(Arc::new(Signature::new(spec, false)))
}

pub fn sort(spec: &Spec, root: &str) -> SortId {
    spec.sort_ids().find(|&id| spec[id].name() == root).unwrap()
}

pub fn term(spec: &Spec, store: &mut Store, root: &str, text: &str) -> Term {
    store.concrete(&crate::syntax::parse_term(spec, sort(spec, root), text).unwrap()).unwrap()
}
