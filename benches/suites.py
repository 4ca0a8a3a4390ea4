"""The sections of compare.py that time the search for known bugs."""

from __future__ import annotations

import json
import math
import re
import statistics
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Optional

from harness import ROOT, Options, measure, row, table

# Redex's names for its generators, and ours.
GENERATORS = {"typed": "typed", "ordered": "in order", "adhoc": "grammar", "enum": "enumeration"}
REDEX_FOLDERS = {"stlc": "stlc+lists", "stlc-sub": "stlc-subst"}
EXPECTS = re.compile(r"^expect ", re.MULTILINE)
EXPECTED_LEMMA = re.compile(r"^expect lemma fails at (\S+)", re.MULTILINE)
COLUMNS = ("size", "check (s)", "process (s)")
TIMES = (
    "Process time is from start to exit. Check time leaves out loading: it is the `seconds` of\n"
    "bscheck's report, less those of `--size 0`. Both are wall-clock time, and the median of five\n"
    "runs if under a second."
)
REPEATS = 5
# The search at any size gets a third of `--timeout`.
TIMEOUT_PER_CAP = 3

# For each generator, the seconds with each seed, or None for a miss.
Samples = dict[str, list[Optional[float]]]


@dataclass(frozen=True)
class Find:
    """A counterexample's size, and the seconds that bscheck took for it."""

    size: int
    check: float
    process: float
    megabytes: float


def bug_specs(folder: Path, patterns: Sequence[str]) -> list[Path]:
    """The specs below the folder that expect a failure, and whose names match a pattern."""
    specs = [
        spec
        for spec in folder.rglob("*.spec")
        if any(fnmatch(spec.stem, it) for it in patterns) and EXPECTS.search(spec.read_text())
    ]
    if not specs:
        sys.exit(f"no spec under {folder} has an `expect` line and matches {' or '.join(patterns)}")
    return sorted(specs, key=lambda spec: re.sub(r"\d+", lambda it: it[0].zfill(9), str(spec)))


def find_bug(options: Options, spec: Path) -> Find | None:
    flags = ("--fail-fast", "--timeout", TIMEOUT_PER_CAP * options.cap)
    runs = [options.check(spec, *flags)]
    found = runs[0].report["counterexamples"]
    if not found or runs[0].seconds > options.cap:
        return None
    runs += [options.check(spec, *flags) for _ in range(REPEATS - 1) if runs[0].seconds < 1]
    loads = [options.check(spec, "--size", 0) for _ in range(REPEATS)]
    whole, loading = (statistics.median(it.report["seconds"] for it in of) for of in (runs, loads))
    process = statistics.median(it.seconds for it in runs)
    # Noise must not make a ratio out of nothing.
    return Find(found[0]["size"], max(whole - loading, whole / 10), process, runs[0].megabytes)


def cells(find: Find | None) -> tuple[object, ...]:
    return (find.size, f"{find.check:.4f}", f"{find.process:.3f}") if find else ("missed", "", "")


def summarise(finds: dict[str, Find | None]) -> None:
    found = [it for it in finds.values() if it]
    missed = [name for name, it in finds.items() if not it]
    print(f"\n{TIMES}\n")
    print(f"- bscheck finds {len(found)} of {len(finds)}. Missed: {', '.join(missed) or 'none'}.")
    if found:
        for kind, times in (
            ("Check", [it.check for it in found]),
            ("Process", [it.process for it in found]),
        ):
            print(
                f"- {kind} time of those found: median {statistics.median(times):.3f} s,"
                f" slowest {max(times):.3f} s, {sum(it < 1 for it in times)} under 1 s."
            )
        print(f"- Peak memory of those found: {max(it.megabytes for it in found):.0f} MB.")


def bugs(options: Options) -> None:
    """each spec under --folder that expects a failure, with bscheck alone"""
    specs = bug_specs(options.folder, options.bugs)
    table(f"Bugs, within {options.cap:g} s each", "bug", *COLUMNS)
    finds: dict[str, Find | None] = {}
    for spec in specs:
        name = str(spec.relative_to(options.folder).with_suffix(""))
        finds[name] = find_bug(options, spec)
        row(name, *cells(finds[name]))
    summarise(finds)


def etna(options: Options) -> None:
    """each of ETNA's mutants, against each of its properties"""
    specs = bug_specs(ROOT / "benches/etna", options.bugs)
    table(f"ETNA's tasks, within {options.cap:g} s each", "mutant", "property", *COLUMNS)
    finds: dict[str, Find | None] = {}
    with tempfile.TemporaryDirectory() as folder:
        task = Path(folder) / "task.spec"
        for spec in specs:
            mutant = f"{spec.parent.name}/{spec.stem}"
            lemmas = EXPECTED_LEMMA.findall(spec.read_text())
            for lemma in lemmas:
                others = "".join(f"drop {it}\n" for it in lemmas if it != lemma)
                task.write_text(f'import "{spec}"\n{others}')
                find = finds[f"{mutant} ({lemma})"] = find_bug(options, task)
                row(mutant, lemma, *cells(find))
    summarise(finds)


def redex_samples(bug: str, cap: float, cache: Path | None) -> Samples:
    """Redex's times for a bug: from the cache, if that has them at this cap or a higher one."""
    known = json.loads(cache.read_text()) if cache and cache.exists() else {}
    if bug not in known or known[bug]["cap"] < cap:
        model = bug.rsplit("-", 1)[0]
        module = f"{REDEX_FOLDERS.get(model, model)}/{bug}"
        run = measure(["racket", "benches/peers/redex.rkt", cap, module])
        known[bug] = {"cap": cap, "seconds": json.loads(run.output)}
        if cache:
            draft = cache.with_name(f"{cache.name}.new")
            draft.write_text(json.dumps(known, indent=1))
            draft.replace(cache)
    samples: Samples = known[bug]["seconds"]
    return samples


def median_within(cap: float, times: Sequence[float | None]) -> float:
    """The median, where a miss is infinite. A list that was cut short is mostly misses."""
    return statistics.median_high(math.inf if it is None or it > cap else it for it in times)


def compare(rival: str, finds: dict[str, Find | None], theirs: dict[str, float]) -> None:
    """One row: who finds what, and the ratios over the bugs that both find."""
    found = [bug for bug, seconds in theirs.items() if seconds < math.inf]
    both = [(find, theirs[bug]) for bug in found if (find := finds[bug])]
    figures: list[str] = []
    for ratios in (
        [seconds / find.check for find, seconds in both],
        [seconds / find.process for find, seconds in both],
    ):
        figures.append(f"{statistics.median(ratios):.1f}" if ratios else "")
        figures.append(f"{sum(it > 1 for it in ratios)} : {sum(it <= 1 for it in ratios)}")
    row(rival, f"{len(found)} of {len(theirs)}", len(both), *figures)


def redex(options: Options) -> None:
    """each of Redex's bugs, beside its four generators"""
    specs = bug_specs(ROOT / "benches/redex", options.bugs)
    title = f"Redex's bugs, within {options.cap:g} s each"
    table(title, "bug", *COLUMNS, *(f"{it} (s)" for it in GENERATORS.values()))
    finds: dict[str, Find | None] = {}
    medians: dict[str, dict[str, float]] = {}
    for spec in specs:
        bug = spec.stem
        finds[bug] = find_bug(options, spec)
        samples = redex_samples(bug, options.cap, options.redex_times)
        medians[bug] = {name: median_within(options.cap, it) for name, it in samples.items()}
        shown = {n: f"{it:.4f}" if it < math.inf else "missed" for n, it in medians[bug].items()}
        row(bug, *cells(finds[bug]), *(shown[name] for name in GENERATORS))
    summarise(finds)

    best = {bug: min(it.values()) for bug, it in medians.items()}
    missed = [bug for bug, seconds in best.items() if seconds == math.inf]
    print(f"- All of Redex's generators miss: {', '.join(missed) or 'none'}.")
    table(
        "bscheck beside each generator",
        *("generator", "finds", "both find"),
        *("ratio to check", "faster (bscheck : Redex)"),
        *("ratio to process", "faster (bscheck : Redex)"),
    )
    compare("the best for each bug", finds, best)
    for name, label in GENERATORS.items():
        compare(label, finds, {bug: it[name] for bug, it in medians.items()})
    print("\nRedex's times are CPU time on one core, without loading: the median of five seeds, or")
    print("one run in order. bscheck may use every core. A ratio is the median of Redex's time")
    print("over bscheck's, among the bugs that both find.")
