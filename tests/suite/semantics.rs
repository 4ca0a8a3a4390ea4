//! Runs, queries and checks whose answers are known from the paper or by construction.

use bscheck::outcome::Derivability::{CutOff, Derivable, NotDerivable};
use bscheck::outcome::{Ending, Verdict};
use bscheck::spec::Spec;

use crate::corpus::{load, read};
use crate::harness::{ask, check, endings, run, up_to, verdicts};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

fn fate(spec: &Spec, configuration: &str) -> &'static str {
    match endings(spec, configuration)[..] {
        [Ending::Converges { .. }] => "converges",
        [Ending::Stuck { .. }] => "stuck",
        [Ending::Diverges { .. }] => "diverges",
        [Ending::OutOfFuel] => "out of fuel",
        ref several => panic!("{configuration}: {several:?}"),
    }
}

/// One of tests/cases, with more declarations.
fn case_with(name: &str, more: &str) -> Spec {
    read(&format!("import \"../tests/cases/{name}.spec\"\n{more}\n"))
}

#[test]
fn the_identity_takes_seven_transitions_and_omega_repeats() {
    let spec = load("specs/lambda.spec");
    assert_eq!(run(&spec, r"(\x. x) 0").computations[0].transitions, 7);
    let [omega] = &run(&spec, OMEGA).computations[..] else { panic!("one computation") };
    assert_eq!(omega.ending, Ending::Diverges { repeats_from: 0 });
    assert_eq!(omega.trace, [OMEGA, r"\x. x x", r"\x. x x"]);
}

#[test]
fn the_order_of_premises_decides_between_sticking_and_diverging() {
    let fates = |name: &str| {
        let spec = load(&format!("specs/{name}.spec"));
        [format!("0 ({OMEGA})"), format!("(0 0) ({OMEGA})")].map(|it| fate(&spec, &it))
    };
    assert_eq!(fates("lambda"), ["stuck", "stuck"]);
    assert_eq!(fates("app-late"), ["diverges", "stuck"]);
    assert_eq!(fates("app-right"), ["diverges", "diverges"]);
}

#[test]
fn a_corule_keeps_the_one_maximum_of_an_infinite_list() {
    let spec = load("specs/max-elem.spec");
    let answers = [1, 2, 5].map(|n| ask(&spec, &format!("maxElem(rec a. 1 : 2 : a, {n})")));
    assert_eq!(answers, [NotDerivable, Derivable, NotDerivable]);
}

const ENDLESS: &str = "
syntax e ::= z | s e @right 5
syntax v ::= done
judgment e loops
judgment e grows
judgment e rests
judgment e => v @result v

e loops
------- again
e loops

s e grows
--------- larger
e grows

not e grows
----------- rests
e rests

s (s e) => v
------------ up
s e => v
";

#[test]
fn a_loop_proves_nothing_and_endless_growth_is_cut_off() {
    let spec = read(ENDLESS);
    assert_eq!(ask(&spec, "z loops"), NotDerivable);
    assert_eq!(ask(&spec, "not z loops"), Derivable);
    for query in ["z grows", "not z grows", "z rests", "not z rests", "s z => ?"] {
        assert_eq!(ask(&spec, query), CutOff, "{query}");
    }
    assert_eq!(fate(&spec, "s z"), "out of fuel");
}

#[test]
fn a_condition_that_rests_on_a_cut_off_search_is_undecided() {
    for premise in ["z grows", "not z grows"] {
        let guard = format!(
            "{ENDLESS}\n{premise}\n--- zero\nz => done\n\n\
             soundness\n  configuration e = z\n  result v = done\n"
        );
        let promise = format!(
            "{ENDLESS}\n--- zero\nz => done\n\n\
             soundness\n  configuration e = z\n  result {premise}\n"
        );
        for (text, condition) in [(guard, 1), (promise, 0)] {
            let report = check(&read(&text), &up_to(2));
            assert_eq!(report.verdict, Verdict::Inconclusive, "{text}");
            assert_eq!(verdicts(&report).as_bytes()[condition], b'u', "{text}");
        }
    }
}

const SETS: &str = "
syntax T ::= A | B | C | T + T @left 5
equation T1 + T2 = T2 + T1
equation (T1 + T2) + T3 = T1 + (T2 + T3)
equation T + T = T
judgment T has T

--------------- has
T1 + T2 has T1
";

#[test]
fn terms_are_compared_and_matched_modulo_equations() {
    let spec = read(SETS);
    for query in
        ["A + B + A = B + A", "(C + A) + (B + C) = A + B + C", "A + B + C has B", "A has A"]
    {
        assert_eq!(ask(&spec, query), Derivable, "{query}");
    }
    for query in ["A + B = A + C", "A + B != B + A + B", "A + B has C"] {
        assert_eq!(ask(&spec, query), NotDerivable, "{query}");
    }
}

#[test]
fn saturation_that_never_ends_is_cut_off() {
    let spec = read(
        "syntax T ::= A | B | f(T) | g(T) | h(T, T)\n\
         equation h(T1, T2) = h(f(T1), g(T2))\njudgment T ok\n\n--- ok\nA ok\n",
    );
    assert_eq!(ask(&spec, "h(A, A) = h(f(A), g(A))"), Derivable);
    assert_ne!(ask(&spec, "h(A, A) = h(B, B)"), Derivable);
    let far =
        format!("h(A, A) = h({}A{2}, {}A{2})", "f(".repeat(40), "g(".repeat(40), ")".repeat(40));
    assert_ne!(ask(&spec, &far), NotDerivable);
    assert_ne!(ask(&spec, &format!("not {far}")), Derivable);
}

#[test]
fn a_rule_that_picks_any_numeral_is_checked_for_all_of_them() {
    let input = "syntax e += input\n\n--- input\ninput => n\n\n";
    let typed = case_with("numbers", &format!("{input}--- t-input\n|- input : Nat"));
    assert_eq!(verdicts(&check(&typed, &up_to(3))), "hhhh");
    let small = format!(
        "syntax T += Small\n{input}--- t-input\n|- input : Small\n\n\
         where n != 70000\n--- t-small\n|- n : Small"
    );
    let report = check(&case_with("numbers", &small), &up_to(1));
    assert_eq!(verdicts(&report), "fhhh");
    let instance = report.counterexamples[0].detail.instance.as_ref().unwrap();
    assert_eq!(instance.conclusion, "input => 70000");
}

#[test]
fn numerals_as_keys_may_be_equal_or_differ() {
    let sound = load("tests/calculi/registers.spec");
    assert_eq!(verdicts(&check(&sound, &up_to(5))), "hhhh");
    let aliasing = read(
        "import \"../tests/calculi/registers.spec\"\ndrop t-store\n\n\
         n in dom(S)\nS |- e : T\n--- t-store\nS |- store n e : T\n",
    );
    let report = check(&aliasing, &up_to(3));
    assert!(verdicts(&report).starts_with('f'));
    assert!(report.counterexamples[0].program.contains("{0: "), "{:?}", report.counterexamples[0]);
}

#[test]
fn a_fresh_name_is_none_that_the_memory_has() {
    let spec = read(
        "name l\nsyntax e ::= l | new | same e e @right 5\nsyntax v ::= l | yes | no\n\
         map M : l -> v\njudgment <M, e> => <M', v> @result M', v\n\n\
         --- loc\n<M, l> => <M, l>\n\n\
         l fresh\n--- new\n<M, new> => <M[l := no], l>\n\n\
         <M, e1> => <M1, l>\n<M1, e2> => <M2, l>\n--- same\n<M, same e1 e2> => <M2, yes>\n\n\
         <M, e1> => <M1, l1>\n<M1, e2> => <M2, l2>\nl1 != l2\n--- other\n\
         <M, same e1 e2> => <M2, no>\n",
    );
    for program in ["<{}, same new new>", "<{l: no}, same l new>", "<{l: no}, same new l>"] {
        let [Ending::Converges { result }] = &endings(&spec, program)[..] else {
            panic!("{program}: {:?}", endings(&spec, program))
        };
        assert!(result.ends_with(", no") && result.matches(": no").count() == 2, "{result}");
    }
    assert_eq!(ask(&spec, "<{l: no}, new> => <{l: no}, l>"), NotDerivable);
    assert_eq!(ask(&spec, "<{l: no}, new> => <{l: no, l1: no}, l1>"), Derivable);
}

#[test]
fn large_values_go_uncounted_however_results_are_typed_but_not_under_plain() {
    let symmetric = check(&case_with("pure-simple", ""), &up_to(11));
    assert_eq!((verdicts(&symmetric).as_str(), symmetric.lazy), ("hhhh", true));

    let lines =
        "soundness\n  index T\n  configuration {} |- e : T\n  result {} |- v : T\n  result T = T";
    let opened = check(&case_with("pure-simple", lines), &up_to(11));
    assert_eq!(verdicts(&opened), "hhhh");
    let mut plainly = up_to(11);
    plainly.plain = true;
    let all = check(&case_with("pure-simple", lines), &plainly);
    assert_eq!(all.configurations, 1 + 2 + 3 + 10 + 34 + 98 + 339 + 1263 + 4626 + 18099);
    assert!(opened.lazy && !all.lazy && opened.configurations < all.configurations);
}

#[test]
fn a_lemma_enumerates_the_receiver_of_a_call_like_its_arguments() {
    let lemma = "lemma\n{} |- e_0.m(e_1, ..., e_n) : T\n--- small-receiver\ne_0 = new C()";
    let spec = read(&format!("import \"../specs/fj-lambda.spec\"\ndrop lemmas\n\n{lemma}\n"));
    let mut options = up_to(0);
    (options.lemma_size, options.index, options.given) = (Some(4), Some(1), Some(0));
    options.only = vec![bscheck::Condition::Lemma];
    let report = check(&spec, &options);
    assert_eq!(report.counterexamples.iter().map(|it| it.size).collect::<Vec<_>>(), [4]);
}
