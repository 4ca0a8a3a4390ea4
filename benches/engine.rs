//! Micro-benchmarks of the hot paths: `cargo bench --bench engine`.

use std::path::Path;

use bscheck::outcome::Options;
use bscheck::spec::{Condition, Spec};
use bscheck::{engine, syntax};
use divan::Bencher;

fn main() {
    divan::main();
}

fn shipped(name: &str) -> Spec {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("specs/{name}.spec"));
    syntax::load(&path).expect("a shipped spec loads")
}

fn one_thread() -> Options {
    let mut options = Options::default();
    options.jobs = Some(1);
    options
}

#[divan::bench(args = ["lambda", "fj-lambda"], sample_count = 20)]
fn load(name: &str) -> Spec {
    shipped(name)
}

#[divan::bench(args = [7, 9], sample_count = 10)]
fn enumerate_lambda(bencher: Bencher, size: u32) {
    let (spec, options) = (shipped("lambda"), one_thread());
    bencher.bench_local(|| engine::enumerate(&spec, size, &options, None, None).unwrap());
}

#[divan::bench(args = ["lambda", "references", "union", "fj-lambda"], sample_count = 10)]
fn check_up_to_size_5(bencher: Bencher, name: &str) {
    let (spec, mut options) = (shipped(name), one_thread());
    (options.size, options.given) = (Some(5), Some(0));
    options.only = Condition::ALL.into_iter().filter(|it| *it != Condition::Lemma).collect();
    bencher.bench_local(|| engine::check(&spec, &options, &|_| {}));
}

#[divan::bench]
fn infer_a_recursive_type(bencher: Bencher) {
    let (spec, options) = (shipped("lambda"), one_thread());
    let query = syntax::parse_query(&spec, r"{} |- \y. (\x. y (x x)) (\x. y (x x)) : ?").unwrap();
    bencher.bench_local(|| engine::query(&spec, &query, &options, None).unwrap());
}

#[divan::bench]
fn run_church_numerals(bencher: Bencher) {
    let (spec, options) = (shipped("lambda"), one_thread());
    let two = r"(\y. \x. y (y x))";
    let sixteen = format!(r"{two} {two} {two} (\x. succ x) 0");
    let slots = syntax::parse_configuration(&spec, &sixteen).unwrap();
    bencher.bench_local(|| engine::run(&spec, &slots, &options, None, false).unwrap());
}
