"""What the sections of compare.py share: running a process, and printing a table."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    """One finished process."""

    seconds: float
    megabytes: float
    output: str

    @property
    def report(self) -> dict[str, Any]:
        """What bscheck's JSON says about the one spec that it checked."""
        report: dict[str, Any] = json.loads(self.output)["specs"][0]
        return report

    @property
    def verdict(self) -> str:
        report = self.report
        stopped = f", stopped after size {report['completed_size']}" if report["stopped"] else ""
        return f"{report['verdict']}{stopped}"


@dataclass(frozen=True)
class Options:
    binary: Path
    folder: Path
    bugs: list[str]
    cap: float
    redex_times: Path | None
    size: int
    limit: float

    def check(self, spec: str | Path, *flags: object) -> Run:
        command = [self.binary, spec, "--format", "json", *flags]
        return measure(command, statuses=(0, 1, 3))


def measure(command: Sequence[object], statuses: Sequence[int] = (0,)) -> Run:
    """Runs a command to its end. Any exit status but these ends the comparison."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(words, cwd=ROOT, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            errors.seek(0)
            message = errors.read().decode(errors="replace")
            sys.exit(f"`{' '.join(words)}` ended with status {process.returncode}\n{message}")
        output.seek(0)
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, peak_bytes / 1e6, output.read().decode())


def row(*cells: object) -> None:
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*("---" for _ in columns))
