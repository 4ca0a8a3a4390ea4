//! Files as people save them, and the limits on their size.

use bscheck::spec::{Diagnostic, Spec};
use bscheck::syntax::{load, load_bytes, parse_configuration};
use unicode_normalization::UnicodeNormalization;

use crate::syntax::{LAMBDA, project, spec};
use crate::syntax_errors::{assert_refused, assert_says};

fn read(bytes: &[u8]) -> Result<Spec, Vec<Diagnostic>> {
    load_bytes("input.spec".as_ref(), bytes)
}

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let accents = "\nname é\nsyntax e += café é\n\n--- règle\n⟨μ, café é⟩ ⇓ ⟨μ, unit⟩\n";
    let clean = std::fs::read_to_string(project("tests/notation/store.spec")).unwrap() + accents;
    let marked = format!("\u{feff}{clean}");
    let texts = [
        marked.clone(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("  ", "\t"),
        clean.replace(' ', "\u{a0}"),
        clean.replace('\n', " \t\n"),
        clean.replace("ref", "r\u{200b}ef"),
        clean.replace("---", "—"),
        clean.replace("\n--- ", "\n  // a remark\n--- "),
        clean.trim_end().to_owned(),
        clean.nfd().collect(),
    ];
    let wide = [&marked, &clean].into_iter().flat_map(|text| {
        [u16::to_le_bytes, u16::to_be_bytes]
            .map(|bytes| text.encode_utf16().flat_map(bytes).collect())
    });
    let expected = read(clean.as_bytes()).unwrap().show();
    for (number, bytes) in texts.map(String::into_bytes).into_iter().chain(wide).enumerate() {
        assert_eq!(
            read(&bytes).map(|spec| spec.show()).as_ref(),
            Ok(&expected),
            "variant {number}"
        );
    }
}

#[test]
fn a_legacy_code_page_is_harmless_in_comments_and_named_elsewhere() {
    assert_eq!(read(b"// caf\xe9\nnat n").unwrap().sorts.len(), 1);
    let errors = read(b"// \x96\nname caf\xe9").unwrap_err();
    assert_says(&errors, "byte 0xE9…`é`…UTF-8");
    assert_eq!(errors[0].location.as_ref().map(|place| (place.line, place.column)), Some((2, 9)));
    assert_says(&read(b"\x1b[1mnat n").unwrap_err(), "U+001B");
    assert_says(&read(b"\xff\xfe\0\0n\0\0\0").unwrap_err(), "UTF-32");
}

#[test]
fn paths_may_hold_spaces_and_stand_in_curly_quotes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("my specs")).unwrap();
    std::fs::write(folder.path().join("my specs/the base.spec"), "nat n").unwrap();
    for import in [
        "\"my specs//the base.spec\" // why",
        "“my specs/the base.spec”",
        r#""my specs\the base.spec""#,
    ] {
        std::fs::write(folder.path().join("top file.spec"), format!("import {import}")).unwrap();
        assert_eq!(load(&folder.path().join("top file.spec")).unwrap().sorts.len(), 1);
    }
}

#[test]
fn input_beyond_a_limit_is_refused() {
    let rule = |line: String| format!("{LAMBDA}syntax e += e + e\n--- r\n{line}");
    assert_refused(&" ".repeat(9 << 20), "limit of 8 MiB");
    assert_refused(&rule(format!("{}e => v", "(".repeat(100_000))), "limit of 1000 levels");
    assert_refused(&rule(format!("{}e => v", "succ ".repeat(5000))), "limit of 1000 levels");
    assert_refused(&rule(format!("{}e => v", "e ".repeat(5000))), "limit of 1000 levels");
    assert_refused(&rule(format!("{}e => v", "e + ".repeat(3000))), "too ambiguous");
    assert_refused(&rule(format!("{} => v", "9".repeat(20_000))), "limit of 10000");
    assert_refused(&(0..600).map(|at| format!("nat n{at}x\n")).collect::<String>(), "limit of 500");
    assert_eq!(read("what\n\n".repeat(1000).as_bytes()).unwrap_err().len(), 50);
}

#[test]
fn imports_nest_only_so_deep() {
    let folder = tempfile::tempdir().unwrap();
    let path = |number: usize| folder.path().join(format!("{number}.spec"));
    (0..110).for_each(|number| {
        std::fs::write(path(number), format!("import \"{}.spec\"", number + 1)).unwrap()
    });
    std::fs::write(path(110), "nat n").unwrap();
    assert_says(&load(&path(0)).unwrap_err(), "limit of 100");
    assert_eq!(load(&path(10)).unwrap().sources.files.len(), 101);
}

#[test]
fn the_deepest_term_can_be_copied_compared_and_dropped() {
    let spec = spec(LAMBDA);
    let deep = parse_configuration(&spec, &format!("{}0", "succ ".repeat(1000))).unwrap();
    assert_eq!(deep.clone(), deep);
    let nested = format!("{}e_1{}", "[".repeat(998), "]".repeat(998));
    let lists = self::spec(&format!("{LAMBDA}syntax e += [e, ...]\n--- r\n{nested} => 0"));
    assert!(lists.show().contains(&nested));
}

/// Splices pieces of the sample specs together, which is most of what a fuzzer does.
#[test]
fn damaged_specs_are_read_or_refused_with_a_place() {
    let samples = ["store", "while", "within"]
        .map(|name| std::fs::read(project(&format!("tests/notation/{name}.spec"))).unwrap());
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for _ in 0..500 {
        let mut bytes = samples[random.usize(..3)].clone();
        let donor = &samples[random.usize(..3)];
        let (at, from) = (random.usize(..bytes.len() - 20), random.usize(..donor.len() - 20));
        bytes.splice(
            at..at + random.usize(..20),
            donor[from..from + random.usize(..20)].iter().copied(),
        );
        if let Err(errors) = read(&bytes) {
            assert!(!errors.is_empty() && errors.iter().all(|error| error.location.is_some()));
            refused += 1;
        }
    }
    assert!((250..500).contains(&refused), "{refused}");
}
