//! Any text as a configuration, query or term. The first byte chooses the spec and the sort.
#![no_main]

use std::sync::LazyLock;

use bscheck_fuzz::spec::{SortId, Spec};
use bscheck_fuzz::{assert_placed, syntax};

static SPECS: LazyLock<[Spec; 4]> = LazyLock::new(|| {
    [
        include_str!("../../specs/lambda.spec"),
        include_str!("../../specs/fj-lambda.spec"),
        include_str!("../../tests/notation/store.spec"),
        include_str!("../../tests/notation/within.spec"),
    ]
    .map(|text| syntax::load_text("input.spec".as_ref(), text).expect("these specs load"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, text)) = bytes.split_first() else { return };
    let (choice, text) = (usize::from(choice), String::from_utf8_lossy(text));
    let spec = &SPECS[choice % SPECS.len()];
    let sort = SortId::new(choice / SPECS.len() % spec.sorts.len());
    let errors = [
        syntax::parse_configuration(spec, &text).err(),
        syntax::parse_query(spec, &text).err(),
        syntax::parse_term(spec, sort, &text).err(),
    ];
    errors.iter().flatten().for_each(|errors| assert_placed(errors));
});
