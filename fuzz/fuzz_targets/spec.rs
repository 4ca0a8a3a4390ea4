//! Any bytes as a spec file.
#![no_main]

use bscheck_fuzz::{assert_placed, syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Imports are looked for in a folder that does not exist, and may not leave it.
    let text = String::from_utf8_lossy(bytes).replace('\0', "");
    if text.contains("import") && text.contains(['/', '\\']) {
        return;
    }
    match syntax::load_bytes("no such folder/input.spec".as_ref(), bytes) {
        Ok(spec) => drop(spec.show()),
        Err(errors) => assert_placed(&errors),
    }
});
