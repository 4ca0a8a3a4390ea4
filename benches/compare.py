#!/usr/bin/env python3
"""Measures bscheck beside PLT Redex and a Prolog tester, and prints Markdown tables."""

from __future__ import annotations

import argparse
import json
import math
import os
import platform
import re
import shutil
import statistics
import string
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import ROOT, Options, Run, measure, row, table
from suites import bugs, etna, redex

START_UP_RUNS = 21
CONDITIONS = "local-preservation,exists-progress,forall-progress,may-progress"
LARGEST_GIVEN = 30
# Each with the flags that it gets beside its own bounds.
TABLE_FAULTS = (
    ("unsound/fj-unchecked-body", ""),
    ("unsound/fj-missing-method", ""),
    ("unsound/fj-field-hiding", ""),
    ("unsound/fj-covariant-field", ""),
    ("unsound/fj-covariant-field", "--parts 6"),
    ("unsound/fj-covariant-parameter", ""),
    ("unsound/fj-covariant-parameter", "--given 11 --parts 5"),
    ("unsound/fj-covariant-parameter", "--given 11 --parts 11"),
    ("fj-covariant-return", "--size 3 --given 8"),
)
# Each with its flags.
DEEP_BUGS = (
    "tests/field/ml-case-stale-store",
    "tests/field/ml-dynamic-scope",
    "tests/field/ml-fun-backwards",
    "tests/field/ml-match-no-cons",
    "tests/field/ml-match-shadow-order --literal-names",
    "tests/field/ml-match-swapped",
    "tests/field/ml-while-result",
    "tests/field/ml-write-stale-store",
    "tests/field/isorec-unfold",
    "specs/unsound/arrays-unchecked",
    "specs/unsound/let-by-substitution-unrestricted",
    "specs/unsound/narrowing-across-calls",
    "specs/unsound/objects-bivariant",
    "tests/field/security-branch",
    "tests/field/security-sequence",
    "specs/unsound/wasm-loop-label",
)
TEXTBOOK_BUGS = (
    "specs/unsound/damas-milner-context",
    "specs/unsound/dot-null",
    "specs/unsound/fsub-unchecked-bound",
    "specs/unsound/intersections-unrestricted",
    "specs/unsound/records-covariant-arrow",
    "specs/unsound/schemes-unrestricted",
    "specs/unsound/union-elim",
)
# Each with the size at which it is compared with its twin.
TWINS = (("fsub", 9), ("fsub", 11), ("records", 5), ("records", 6))
PAPER = ("lambda", "fj-lambda", "union", "fj-union", "fj-imperative")


def deep(options: Options) -> None:
    """bugs in larger languages, with no bound given, and the proof of the sound ML"""
    table("Deep bugs", "spec", "result", "size", "seconds", "peak MB")
    for entry in (*DEEP_BUGS, *TEXTBOOK_BUGS, "tests/field/ml"):
        name, *flags = entry.split()
        run = options.check(f"{name}.spec", *flags, "--fail-fast", "--timeout", options.cap)
        found = run.report["counterexamples"]
        size = found[0]["size"] if found else ""
        figures = f"{run.seconds:.2f}", f"{run.megabytes:.0f}"
        row(entry.rsplit("/", 1)[1], run.report["verdict"], size, *figures)


def twins(options: Options) -> None:
    """declarative subtyping beside algorithmic rules for the same language"""
    columns = ("configurations", "seconds")
    table("Twins", "spec", "size", *columns, *(f"twin's {it}" for it in columns), "ratio")
    for name, size in TWINS:
        flags = ("--size", size, "--only", CONDITIONS, "--timeout", options.limit)
        runs = [options.check(f"{it}/{name}.spec", *flags) for it in ("specs", "benches/twins")]
        cells = [it for run in runs for it in (run.report["configurations"], f"{run.seconds:.2f}")]
        is_finished = all(run.verdict == "pass" for run in runs)
        row(name, size, *cells, f"{runs[0].seconds / runs[1].seconds:.1f}" if is_finished else "")


def with_copies(spec: Path, copies: int) -> str:
    """ml.spec, and for each copy every form of program again as `copyb{...}`, with its rules."""
    text = spec.read_text()
    grammar = text[text.index("syntax e ::=") : text.index("syntax v ::=")]
    forms = re.findall(r"^ +\| (.*?) *(?:@(?:left|right) \d+(.*))?$", grammar, re.MULTILINE)
    conclusion = re.compile(r"(-{3,} \S+)\n(E / M / |G \|- )(.*?)( ==> .*| : [^:]*)$")
    parts = [f'import "{spec}"']
    for name in (f"copy{letter}" for letter in string.ascii_lowercase[:copies]):
        atoms = [(atom, "") for atom in grammar.splitlines()[0].split("::= ")[1].split(" | ")]
        for form, binders in atoms + forms:
            parts.append(f"syntax e += {name}{{{form}}}{binders}")
        for rule in text.split("\n\n"):
            copy, found = conclusion.subn(rf"\1-{name}\n\2{name}{{\3}}\4", rule)
            parts.extend([copy] * found)
    return "\n\n".join(parts) + "\n"


def proofs(options: Options) -> None:
    """`prove` on the ML, on it with ten copies of its forms, and on the paper's calculi"""
    table("Proofs", "spec", "proved", "conditional", "open", "seconds")
    ml = ROOT / "tests/field/ml.spec"
    with tempfile.TemporaryDirectory() as folder:
        larger = Path(folder) / "ml-with-ten-copies.spec"
        larger.write_text(with_copies(ml, 10))
        for spec in (ml, larger, *(ROOT / f"specs/{name}.spec" for name in PAPER)):
            command = [options.binary, "prove", spec, "--format", "json"]
            runs = [measure(command, statuses=(0, 3)) for _ in range(3)]
            standings = [it["standing"] for it in runs[0].report["proof"]["obligations"]]
            counts = (standings.count(it) for it in ("proved", "conditional", "open"))
            row(spec.stem, *counts, f"{statistics.median(it.seconds for it in runs):.2f}")


def mutants(options: Options) -> None:
    """`mutate` on the ML"""
    outcomes = ("caught", "proved", "survived", "undecided", "invalid")
    table("Mutants of the ML", *outcomes, "seconds")
    command = [options.binary, "mutate", "tests/field/ml.spec", "--format", "json"]
    run = measure(command, statuses=(0, 3))
    row(*(json.loads(run.output)[it] for it in outcomes), f"{run.seconds:.1f}")


def scaling(options: Options) -> None:
    """specs/lambda.spec beside Prolog, on one job and two, and its peak memory"""
    table("specs/lambda.spec", "tool", "size", "jobs", "programs", "result", "seconds", "peak MB")

    def ours(size: int, jobs: int) -> Run:
        run = options.check("specs/lambda.spec", "--size", size, "--jobs", jobs)
        figures = [f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
        row("bscheck", size, jobs, run.report["configurations"], run.verdict, *figures)
        return run

    size = options.size
    prolog = measure(["swipl", "-O", "benches/peers/lambda.pl", size])
    terms = sum(int(line.split()[1]) for line in prolog.output.splitlines())
    row("Prolog", size, 1, terms, "pass", f"{prolog.seconds:.2f}", f"{prolog.megabytes:.0f}")
    one, two, larger = ours(size, 1), ours(size, 2), ours(size + 1, 2)
    print(f"\n- Prolog's time over bscheck's on two jobs: {prolog.seconds / two.seconds:.2f}")
    print(f"- One job's time over two jobs': {one.seconds / two.seconds:.2f}")
    print(f"- Peak memory at size {size + 1} over {size}: {larger.megabytes / two.megabytes:.2f}")


def random(options: Options) -> None:
    """`--random` on the ML, at size 30"""
    columns = ("drawn a second", "checked in full a second", "mean size", "unused rules", "peak MB")
    table("Sampling", *columns)
    flags = ("--size", 1, "--random", options.cap, "--random-size", 30)
    run = options.check("tests/field/ml.spec", *flags)
    sampled = run.report["sampled"]
    rates = (f"{sampled[it] / sampled['seconds']:.0f}" for it in ("drawn", "configurations"))
    unused = ", ".join(sampled["unused_rules"]) or "none"
    row(*rates, f"{sampled['mean_size']:.1f}", unused, f"{run.megabytes:.0f}")


def shipped(options: Options) -> None:
    """each spec under specs/ at its own bounds"""
    table("Shipped specs at their own bounds", "spec", "configurations", "result", "seconds")
    # A search of the folder leaves out the libraries, which have nothing to check.
    for found in json.loads(options.check("specs", "--size", 1).output)["specs"]:
        run = options.check(found["spec"], "--timeout", options.limit)
        row(found["spec"], run.report["configurations"], run.verdict, f"{run.seconds:.2f}")


def start_up(options: Options) -> None:
    """a whole process on the small spec that `bscheck init` writes"""
    table(f"Start-up ({START_UP_RUNS} runs)", "spec", "result", "median (ms)", "slowest (ms)")
    runs = [options.check("src/cli/starter.spec") for _ in range(START_UP_RUNS)]
    times = [run.seconds * 1000 for run in runs]
    row("`bscheck init`'s", runs[0].verdict, f"{statistics.median(times):.0f}", f"{max(times):.0f}")


def given(options: Options) -> None:
    """the largest --given that specs/fj-lambda.spec finishes at size 5"""
    title = f"specs/fj-lambda.spec at size 5, within {options.limit:g} s"
    given_series(options, f"{title}, with its lemmas")
    given_series(options, f"{title}, the four conditions", "--only", CONDITIONS)
    given_series(options, f"{title}, every table listed", "--only", CONDITIONS, "--tables", "every")


def given_series(options: Options, title: str, *extra: str) -> None:
    table(title, "given", "class tables", "configurations", "result", "seconds", "peak MB")
    largest: int | None = None
    for bound in range(1, LARGEST_GIVEN + 1):
        flags = ["--size", 5, "--given", bound, "--timeout", options.limit, *extra]
        run = options.check("specs/fj-lambda.spec", *flags)
        counts = run.report["tables"], run.report["configurations"]
        row(bound, *counts, run.verdict, f"{run.seconds:.2f}", f"{run.megabytes:.0f}")
        if run.report["stopped"]:
            break
        largest = bound
    print(f"\nThe largest `--given` that finishes: {largest or 'none'}.")


def table_faults(options: Options) -> None:
    """the classic faults of class tables, each with no example that shows it"""
    table("Faults in class tables", "spec", "flags", "result", "program", "table", "seconds")
    for name, flags in TABLE_FAULTS:
        run = options.check(f"specs/{name}.spec", *flags.split(), "--timeout", options.limit)
        found = run.report["counterexamples"]
        sizes = (found[0]["size"], found[0]["given"]["size"]) if found else ("", "")
        row(name, flags, run.verdict, *sizes, f"{run.seconds:.2f}")


def equations(options: Options) -> None:
    """specs/union.spec with and without equations"""
    table("Equations", "spec", "index", "configurations", "result", "seconds")
    for index in (3, 5):
        for spec in ("specs/union.spec", "benches/union-equations.spec"):
            run = options.check(spec, "--index", index, "--timeout", options.limit)
            row(spec, index, run.report["configurations"], run.verdict, f"{run.seconds:.2f}")


SECTIONS: dict[str, Callable[[Options], None]] = {
    section.__name__.replace("_", "-"): section
    for section in (
        *(bugs, redex, deep, twins, proofs, mutants, scaling, random),
        *(shipped, start_up, given, table_faults, equations),
        etna,
    )
}
# For each section that runs a peer: its program, and the Debian package that has it.
PEERS = {"redex": ("racket", "racket"), "scaling": ("swipl", "swi-prolog-nox")}


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def command_line() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<13} {it.__doc__}" for name, it in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="what to measure (all but `bugs`)")
    add("--binary", type=Path, help="the bscheck to measure (builds the release binary)")
    add("--bug", action="append", metavar="GLOB", help="only these bugs, such as 'rbtrees-*'")
    add("--cap", type=positive, default=10, help="seconds for one search for a bug (10)")
    add("--folder", type=Path, default=ROOT / "benches/redex", help="the specs for `bugs`")
    add("--redex-times", type=Path, metavar="FILE", help="keep Redex's times here, and reuse them")
    add("--size", type=count, default=12, help="the size for `scaling` (12)")
    add("--limit", type=positive, default=60, help="seconds for one spec's check (60)")
    return parser


def build() -> Path:
    if not shutil.which("cargo"):
        sys.exit("cargo is missing: install Rust, or name a bscheck with --binary")
    print("Building the release binary", file=sys.stderr)
    run = measure(["cargo", "build", "--release", "--message-format", "json-render-diagnostics"])
    messages = [json.loads(line) for line in run.output.splitlines()]
    return Path(next(it["executable"] for it in messages if it.get("executable")))


def main() -> None:
    parser = command_line()
    args = parser.parse_args()
    sections: list[str] = args.sections or [name for name in SECTIONS if name != "bugs"]
    for name in sections:
        if name not in SECTIONS:
            parser.error(f"no section `{name}`; there are {', '.join(SECTIONS)}")
        if name in PEERS and not shutil.which(PEERS[name][0]):
            program, package = PEERS[name]
            parser.error(f"`{name}` needs {program}; on Debian: sudo apt-get install {package}")
    patterns: list[str] = args.bug or ["*"]
    binary: Path = args.binary.resolve() if args.binary else build()
    if not shutil.which(binary):
        parser.error(f"{binary} is not a program")
    folder: Path = args.folder.resolve()
    options = Options(binary, folder, patterns, args.cap, args.redex_times, args.size, args.limit)
    version = measure([binary, "--version"]).output.strip()
    print(f"{version} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    for name in sections:
        SECTIONS[name](options)


if __name__ == "__main__":
    main()
