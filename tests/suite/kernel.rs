//! What the search finds passes the kernel, and what does not pass is never a verdict.

use bscheck::mutate::mutants;
use bscheck::outcome::{Answer, Derivability, Derivation, Withheld};
use bscheck::spec::Spec;
use bscheck::{engine, syntax};

use crate::cli_support::Folder;
use crate::corpus::{load, read};
use crate::harness::{check, options, run, up_to};

fn answer(spec: &Spec, query: &str) -> Answer {
    engine::query(spec, &syntax::parse_query(spec, query).unwrap(), &options(), None).unwrap()
}

fn derivation(spec: &Spec, query: &str) -> Derivation {
    let mut answer = answer(spec, query);
    assert_eq!(answer.verdict, Derivability::Derivable, "{answer:#?}");
    answer.solutions.remove(0).derivation
}

fn uses(tree: &Derivation, rule: &str) -> usize {
    let above: usize = tree.premises.iter().map(|it| uses(it, rule)).sum();
    above + usize::from(tree.rule.as_deref() == Some(rule))
}

#[test]
fn a_long_chain_about_one_subject_is_rebuilt_whole() {
    let spec = read(
        "nat n\nsyntax e ::= z | s e\njudgment e : n\n\n--- z\nz : 0\n\ne : n\n--- s\ns e : n\n\n\
         e : n\nwhere n' = n + 1 and n' <= 20\n--- up\ne : n'\n",
    );
    let tree = derivation(&spec, "z : 20");
    assert_eq!((uses(&tree, "up"), uses(&tree, "z")), (20, 1));
}

#[test]
fn a_shared_premise_is_checked_once() {
    let spec = read(
        "syntax e ::= z | s e\njudgment e ok\n\n--- z\nz ok\n\ne ok\ne ok\n--- s\ns e ok\n\n\
         z = s z\n--- never\ns e ok\n",
    );
    assert!(uses(&derivation(&spec, &format!("{}z ok", "s ".repeat(50))), "z") > 1000);
}

#[test]
fn a_numeral_that_only_a_side_condition_mentions_gets_a_value() {
    let spec = read("nat n\njudgment n square\n\nwhere n = n' * n' and n' > 2\n--- sq\nn square\n");
    let tree = derivation(&spec, "49 square");
    assert_eq!(tree.premises[0].conclusion, "where 49 = 7 * 7 and 7 > 2");
}

#[test]
fn a_name_that_no_premise_looks_at_gets_a_value() {
    let spec = read(
        "name a\nsyntax T ::= a | Top | T -> T\nsyntax e ::= e [T] | z\njudgment e : T\n\n\
         --- inst\ne [T] : T'[T/a]\n",
    );
    assert_eq!(uses(&derivation(&spec, "z [Top -> Top] : Top"), "inst"), 1);
}

#[test]
fn infinite_derivations_close_on_an_ancestor() {
    let spec = read(
        "nat n\nsyntax L ::= n :: L  @right 5 @cyclic\njudgment top L = n\n\n\
         top L = n1\nwhere n2 = max(n, n1)\n--- cons\ntop n :: L = n2\n\n=== co\ntop n :: L = n\n",
    );
    let tree = derivation(&spec, "top rec l. 1 :: 2 :: l = ?");
    assert_eq!((uses(&tree, "cons"), uses(&tree, "co")), (2, 0));
}

#[test]
fn transitivity_does_not_rest_on_itself() {
    let spec = read(
        "syntax T ::= A | B | C | D\njudgment T <: T'\n\n\
         T1 <: T2\nT2 <: T3\n--- trans\nT1 <: T3\n\n--- refl\nT <: T\n\n\
         --- ab\nA <: B\n\n--- ba\nB <: A\n\n--- bc\nB <: C\n\n--- cd\nC <: D\n",
    );
    let tree = derivation(&spec, "A <: D");
    assert_eq!(["ab", "bc", "cd", "trans"].map(|rule| uses(&tree, rule)), [1, 1, 1, 2]);
}

#[test]
fn the_counterexamples_of_mutants_are_all_confirmed() {
    let mut confirmed = 0;
    for file in
        ["specs/lambda.spec", "tests/cases/numbers.spec", "tests/cases/swap-commutative.spec"]
    {
        for mutant in mutants(&load(file)) {
            let report = check(&mutant.spec, &up_to(3));
            let withheld = report.doubts.iter().find(|it| it.contains("the search found"));
            assert_eq!(withheld, None, "{file}: {}", mutant.description);
            confirmed += report.counterexamples.len();
        }
    }
    assert!(confirmed > 30, "{confirmed}");
}

#[test]
fn the_trees_of_a_run_are_all_confirmed() {
    let found = run(&load("specs/lambda.spec"), r"(\x. \y. x y) (\y. succ y) (0 <+> 1)");
    assert_eq!((found.computations.len(), found.withheld), (2, Withheld::default()));
    // The binder of the configuration is free in the result.
    let spec = read(
        "name x\nsyntax e ::= x | \\x. e  @bind x in e\nsyntax v ::= <x, e>\n\
         judgment e => v  @result v\n\n--- close\n\\x. e => <x, e>\n",
    );
    let found = run(&spec, r"\x. x");
    assert_eq!((found.computations.len(), found.withheld), (1, Withheld::default()));
    // And here in a premise, and it might have been in the result.
    let spec = read(
        "name x\nsyntax e ::= x | z | let x = e1 in e2  @bind x in e2\nsyntax v ::= z | <x, e>\n\
         map E : x -> v\njudgment E |- e => v  @result v\n\n--- z\nE |- z => z\n\n\
         --- var\nE |- x => E(x)\n\n\
         E |- e1 => v1\nE[x := v1] |- e2 => v\n--- let\nE |- let x = e1 in e2 => v\n",
    );
    let found = run(&spec, "{} |- let x = z in x => ?");
    assert_eq!((found.computations.len(), found.withheld), (1, Withheld::default()));
}

#[test]
fn what_the_kernel_cannot_decide_ends_with_status_3() {
    let folder = Folder::empty();
    // Both sides of `!=` are only ever rewritten one way, which cannot show that they differ.
    folder.write(
        "open.spec",
        "syntax T ::= A | Zero | T * T\nequation T * Zero = Zero\njudgment T ok\n\n\
         T != Zero\n--- some\nT ok\n",
    );
    folder.run(&["query", "open.spec", "A ok"]).exits(0);
    let args = ["query", "open.spec", "A * A ok"];
    folder.run(&args).exits(3);
    let json = folder.run(&[&args[..], &["--format", "json"]].concat()).exits(3).json();
    assert_eq!((&json["verdict"], &json["solutions"]), (&"cut-off".into(), &serde_json::json!([])));
}
