//! What specs, terms and queries are read as.

use std::path::{Path, PathBuf};

use bscheck::spec::*;
use bscheck::syntax::{load, load_text, parse_configuration, parse_query, parse_term};

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Reads `text` as a file in specs/, so that it can import those.
pub fn try_spec(text: &str) -> Result<Spec, Vec<Diagnostic>> {
    load_text(&project("specs/test.spec"), text)
}

pub fn spec(text: &str) -> Spec {
    try_spec(text).unwrap_or_else(|errors| panic!("{errors:#?}"))
}

fn sample(name: &str) -> Spec {
    load(&project(&format!("tests/notation/{name}.spec"))).unwrap()
}

pub const LAMBDA: &str = "import \"lambda.spec\"\n";
const FJ: &str = "import \"fj-lambda.spec\"\n";

fn sort(spec: &Spec, root: &str) -> SortId {
    SortId::new(spec.sorts.iter().position(|sort| sort.name() == root).unwrap())
}

fn term(spec: &Spec, root: &str, text: &str) -> Pattern {
    parse_term(spec, sort(spec, root), text).unwrap_or_else(|errors| panic!("{errors:#?}"))
}

fn rule<'s>(spec: &'s Spec, name: &str) -> &'s Rule {
    spec.rules.iter().find(|rule| rule.name == name).unwrap()
}

/// The metavariables of a rule: `e` is single, `e_` a family and `#i` an index.
fn metas(spec: &Spec, name: &str) -> String {
    let spell = |meta: &Meta| match meta.kind {
        MetaKind::Single(_) | MetaKind::Given(_) | MetaKind::Set => meta.name.clone(),
        MetaKind::Family(_) => format!("{}_", meta.name),
        MetaKind::Index => format!("#{}", meta.name),
        MetaKind::Indexes => format!("#{}_", meta.name),
    };
    rule(spec, name).scope.metas.iter().map(spell).collect::<Vec<_>>().join(" ")
}

fn assert_same(spec: &Spec, root: &str, pairs: &[(&str, &str)]) {
    for (plain, explicit) in pairs {
        assert_eq!(term(spec, root, plain), term(spec, root, explicit), "{plain}");
    }
}

#[test]
fn every_spec_of_the_project_loads_without_a_warning() {
    let files = ["specs", "tests/cases", "tests/notation"]
        .map(|folder| walkdir::WalkDir::new(project(folder)));
    let paths = files.into_iter().flatten().map(|entry| entry.unwrap().into_path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "spec")).collect();
    assert!(paths.len() > 25);
    for path in paths {
        assert_eq!(load(&path).map(|spec| spec.warnings), Ok(Vec::new()), "{path:?}");
    }
}

#[test]
fn precedence_is_that_of_a_paper() {
    assert_same(
        &spec(LAMBDA),
        "e",
        &[
            (r"\x. x x", r"\x. (x x)"),
            (r"succ \x. x", r"succ (\x. x)"),
            (r"y \x. x y <+> 0", r"y (\x. ((x y) <+> 0))"),
            ("x y x", "(x y) x"),
            ("succ x y <+> 0 <+> 1", "((succ (x y)) <+> 0) <+> 1"),
            ("x succ y 0", "x (succ (y 0))"),
        ],
    );
    assert_same(
        &spec(FJ),
        "e",
        &[("(A) x.item", "(A) (x.item)"), (r"\x, y. x.apply(y)", r"\x,y.(x.apply(y))")],
    );
    assert_same(
        &sample("store"),
        "e",
        &[
            ("x as Unit → Unit", "x as (Unit → Unit)"),
            ("!l := x; y", "((!l) := x); y"),
            ("x -3", "(x) - (3)"),
            ("x - y", "(x)-(y)"),
            ("λx:∀α.α→α.x y", "λ x : (∀ α . (α → α)) . (x y)"),
        ],
    );
    assert_same(
        &sample("while"),
        "c",
        &[("while true do x := 1; skip", "(while true do (x := 1)); skip")],
    );
}

#[test]
fn precedence_does_not_forbid_the_only_parse() {
    let spec =
        spec("syntax e ::= a | box T @right 9\nsyntax T ::= O | of e @right 9 | T -> T @right 1");
    assert_same(&spec, "e", &[("box O -> O", "box (O -> O)")]);
}

#[test]
fn the_longest_terminal_that_fits_is_taken() {
    let spec = spec(
        "syntax e ::= a | <e, e> | e >> e @left 1 | e - e @left 2 | - e @right 3 | e -- e @left 2",
    );
    assert_same(&spec, "e", &[("a--a", "(a) -- (a)"), ("a- -a", "(a) - (- a)")]);
    assert_ne!(term(&spec, "e", "a--a"), term(&spec, "e", "a- -a"));
    let pairs = self::spec("syntax e ::= a | <e, e>\njudgment e >> e");
    assert_same(&pairs, "e", &[("<a,<a,a>>", "<a, <a, a> >")]);
}

#[test]
fn numerals_tuples_and_separators() {
    let store = sample("store");
    assert_eq!(term(&store, "e", "-3"), Pattern::Numeral((-3).into()));
    assert_eq!(term(&store, "e", "(3)"), Pattern::Numeral(3.into()));
    let length = |pattern| match pattern {
        Pattern::Node(_, children) => match children.last() {
            Some(Pattern::List(items)) => items.len(),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    };
    assert_eq!(["()", "(3,)", "(3, 4)"].map(|text| length(term(&store, "e", text))), [0, 1, 2]);
    let loops = ["for x in 1..2 do {skip; skip}", "for x in 1..2 do {(skip; skip)}"];
    assert_eq!(loops.map(|text| length(term(&sample("while"), "c", text))), [2, 1]);
}

#[test]
fn names_have_one_spelling() {
    let spec = spec(LAMBDA);
    for (text, name) in [("x1", "x1"), ("x_1", "x1"), ("x₁", "x1"), ("y′", "y'"), ("x'_{2}", "x2'")]
    {
        assert_eq!(term(&spec, "e", text), Pattern::Name(sort(&spec, "x"), name.to_owned()));
    }
}

#[test]
fn rec_variables_count_outwards_and_may_be_roots() {
    let spec = spec(LAMBDA);
    let arrow = |from, to| match term(&spec, "T", "Nat -> Nat") {
        Pattern::Node(id, _) => Pattern::Node(id, vec![from, to]),
        other => panic!("{other:?}"),
    };
    let rec = |body| Pattern::Rec(Box::new(body));
    let expected = rec(arrow(Pattern::Back(0), rec(arrow(Pattern::Back(0), Pattern::Back(1)))));
    for text in ["rec a. a -> rec b. b -> a", "rec T. T -> (rec x. x -> T)"] {
        assert_eq!(term(&spec, "T", text), expected);
    }
}

#[test]
fn a_configuration_has_several_spellings() {
    let store = sample("store");
    let expected = vec![term(&store, "μ", "{}"), term(&store, "e", "ref 1")];
    for text in ["⟨{}, ref 1⟩", "⟨∅, ref 1⟩ ⇓ ?", "⟨{}, ref 1⟩ ⇓ ⟨?, ?⟩", "{}, ref 1"]
    {
        assert_eq!(parse_configuration(&store, text).unwrap(), expected, "{text}");
    }
    let lambda = spec(LAMBDA);
    assert_eq!(parse_configuration(&lambda, "succ 0").unwrap(), [term(&lambda, "e", "succ 0")]);
}

#[test]
fn each_question_mark_is_a_metavariable_of_its_slot() {
    let spec = spec(FJ);
    let sorts = |text| {
        let metas = parse_query(&spec, text).unwrap().scope.metas;
        metas
            .iter()
            .map(|meta| spec[meta.kind.sort().unwrap()].name())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(sorts("{x: ?} |- new ?(?, x) : ?"), "T C e T");
    assert_eq!(sorts("CT(A) = ?"), "CT decl");
}

#[test]
fn subscripts_make_families_only_where_they_vary() {
    assert_eq!(metas(&spec(LAMBDA), "app"), "e1 x e e2 v2 v");
    assert_eq!(metas(&spec(FJ), "lambda-invk"), "E e_ x_ #i #n e #i v_ #i v m #i");
    assert_eq!(metas(&sample("store"), "if"), "μ e_c μ' e_t μ'' r e_f");
    let choice = spec(&format!("{LAMBDA}\ni in 1..2\ne_i => v\n--- choice\ne1 <+> e₂ => v"));
    assert_eq!(metas(&choice, "choice"), "#i e_ v");
    assert_eq!(metas(&sample("store"), "tuple"), "#i n μ_ e_ v_ #i");
}

#[test]
fn an_index_and_a_term_may_share_a_letter() {
    let spec = spec(&format!("{FJ}\nwhere m > 0\n--- r\nG |- e.m(e_1, ..., e_m) : T"));
    assert_eq!(metas(&spec, "r"), "#m G e m e_ #i T");
}

#[test]
fn a_range_keeps_the_offsets_of_its_ends() {
    let spec =
        spec(&format!("{FJ}\n--- r\n{{x_{{p+2}}: T_{{p+1}}, ..., x_{{n+1}}: T_n}} |- e : T"));
    let rule = rule(&spec, "r");
    let Pattern::Map(_, entries) = &rule.head().unwrap().1[0] else { panic!() };
    let [Item::Range { counter, to, element, .. }] = &entries[..] else { panic!() };
    let (Pattern::Element(_, key), Pattern::Element(_, value)) = (&element.key, &element.value)
    else {
        panic!()
    };
    let next = Arith::Binary(
        Operator::Add,
        Box::new(Arith::meta(*counter)),
        Box::new(Arith::Constant(1.into())),
    );
    assert_eq!((key, value), (&next, &Arith::meta(*counter)));
    assert_eq!(rule.scope[to.metas()[0]].name, "n");
}

#[test]
fn a_declared_judgment_wins_over_equality_and_a_lone_wildcard_is_a_list() {
    let spec = spec(&format!("{FJ}\nfields(C) = (_)\n_ = C\n--- r\nC ok"));
    let premises = &rule(&spec, "r").premises;
    assert!(
        matches!(&premises[0].premise, Premise::Judgment(_, slots) if slots[1] == Pattern::AnyList(sort(&spec, "fd")))
    );
    assert!(
        matches!(premises[1].premise, Premise::Equal(Pattern::Wildcard(of), _) if of == sort(&spec, "C"))
    );
}

#[test]
fn built_in_premises_have_unicode_spellings() {
    let premises = |text: &str| {
        let spec = spec(&format!("{LAMBDA}\n{text}\n--- r\nG |- x : T"));
        rule(&spec, "r").premises.iter().map(|line| line.premise.clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        premises(
            "x ≠ y′\n¬ x ∈ dom(G)\ny ∉ dom(G)\nG ⊆ G[x ↦ T]\nfor i ∈ 1..n: where 1 ≤ nᵢ₊₁ ≤ 2 ∨ n ≥ 3"
        ),
        premises(
            "x != y'\nnot (x in dom(G))\ny not in dom(G)\nG subset G[x := T]\nfor i in 1..n: where 1 <= n_{i+1} and n_{i+1} <= 2 or n >= 3"
        ),
    );
}

#[test]
fn keywords_may_be_terminals_and_start_premises() {
    let spec = spec(
        "name x\nsyntax e ::= x | map e e | for x in e where e | rec x. e | e is-a e | fresh | lemma | to_int e\n\
         judgment e ok\njudgment int e\nmap x e ok\nint x\nx fresh\n--- t-∨-elim\nfor x in fresh where lemma ok\n--- next\nrec x. (x is-a (to_int x)) ok",
    );
    assert_eq!(
        spec.rules.iter().map(|rule| (rule.name.as_str(), rule.premises.len())).collect::<Vec<_>>(),
        [("t-∨-elim", 3), ("next", 0)]
    );
}

#[test]
fn productions_spelled_alike_are_one() {
    let spec = spec("syntax e ::= true | <e, e>\nsyntax v ::= true | <v, v>");
    assert_eq!(term(&spec, "e", "true"), term(&spec, "v", "true"));
    assert_ne!(term(&spec, "e", "<true, true>"), term(&spec, "v", "<true, true>"));
}

#[test]
fn a_within_sort_holds_what_fits_its_shapes() {
    let spec = sample("within");
    let fits = |root, text| parse_term(&spec, sort(&spec, root), text).is_ok();
    assert!(
        fits("v", r"<new C(1, \x. x x), inl |0|>")
            && fits("w", "<<0, 1>, 2>")
            && fits("r", "new Object()")
    );
    assert!(!fits("v", "new C(1, x)") && !fits("w", "<1, 0>") && !fits("r", "0 0"));
}

#[test]
fn an_importer_extends_and_replaces() {
    let spec = spec(&format!(
        "{FJ}name C += Foo, Bar\ndrop examples\ndrop t-sub, upcast\ngiven CT\n  require Foo in dom(CT)\nbound fuel 3\n\
         soundness\n  configuration |- <E, e> : T\n  result |- v : T\nexpect forall-progress fails at invk"
    ));
    let given = spec.given.as_ref().unwrap();
    assert_eq!((given.requirements.len(), given.examples.len()), (2, 0));
    assert_eq!(given.scope.metas.iter().filter(|meta| meta.name == "CT").count(), 1);
    assert!(spec.rules.iter().all(|rule| rule.name != "t-sub" && rule.name != "upcast"));
    assert_eq!(spec.bounds.fuel, Some(3));
    assert!(spec.soundness.as_ref().unwrap().index.is_empty());
    assert_eq!(spec.expectations[0].rule.as_deref(), Some("invk"));
    assert_eq!(term(&spec, "T", "Bar"), Pattern::Name(sort(&spec, "C"), "Bar".to_owned()));
}

#[test]
fn a_file_is_read_once_and_its_expectations_are_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write(
        "base.spec",
        "syntax e ::= a\njudgment e ok\n\nlemma\n--- l\na ok\n\nexpect lemma fails at l\nbound size 1",
    );
    write("left.spec", "import \"base.spec\"\ndrop l");
    write("right.spec", "import \"./base.spec\"\ndrop l\n\nlemma\n--- l\nnot a ok");
    let spec = load_text(
        &folder.path().join("top.spec"),
        "bound size 2\nimport \"left.spec\"\nimport \"right.spec\"",
    )
    .unwrap();
    assert_eq!(
        (spec.sources.files.len(), spec.expectations.len(), spec.bounds.size),
        (4, 0, Some(2))
    );
    assert!(matches!(
        spec.lemmas[..],
        [Rule { conclusion: Line { premise: Premise::Not(_), .. }, .. }]
    ));
}

#[test]
fn corules_equations_and_list_slots_in_soundness() {
    let within = sample("within");
    assert!(
        rule(&within, "co").corule
            && !rule(&within, "step").corule
            && within.judgments[2].coinductive
    );
    let swap = load(&project("tests/cases/swap-commutative.spec")).unwrap();
    assert_eq!(swap.equations[0].sort, sort(&swap, "T"));
    let lists = spec(
        "nat n\nsyntax e ::= n\njudgment [e, ...] => n @result n\nsoundness\n  configuration for i in 1..k: e_i != 0\n  result n != 0",
    );
    let soundness = lists.soundness.unwrap();
    let Pattern::List(items) = &soundness.slots[0] else { panic!() };
    assert!(
        matches!(&items[..], [Item::Range { to, .. }] if soundness.scope[to.metas()[0]].name == "k")
    );
}

#[test]
fn the_first_spec_of_the_reference_loads() {
    let page = std::fs::read_to_string(project("docs/language.md")).unwrap();
    let spec = spec(page.split("```").nth(1).unwrap());
    assert_eq!((spec.rules.len(), spec.warnings.len()), (5, 0));
}

#[test]
fn substitution_binds_tightest_and_wins_over_indexing() {
    let spec = spec(&format!(
        "{LAMBDA}syntax e += e[e] @left 10 | e / e @left 6\n--- r\ne1 e2[v/x][(v/y)] => v"
    ));
    let Pattern::Node(_, applied) = &rule(&spec, "r").head().unwrap().1[0] else { panic!() };
    assert!(
        matches!(&applied[1], Pattern::Node(_, indexed) if matches!(indexed[0], Pattern::Substitute(..)))
    );
}

#[test]
fn a_question_mark_may_be_a_term() {
    let spec = spec(&format!("{LAMBDA}syntax T += ?"));
    let unknowns = |text| parse_query(&spec, text).unwrap().scope.metas.len();
    assert_eq!(["{} |- ? : ?", "{} |- ? : ??"].map(unknowns), [1, 2]);
}
