"""Counts the problems that get a certificate, and the certificates that `coqc` accepts.

    python3 benches/certificates.py target/release/minorant FOLDER PROBLEMS.jsonl...

A row has an `id`, a `claim` or a `formula` with a `sense`, the ends `a` and `b`, and perhaps `flags`.
A claim that does not hold is left out. Where a refusal suggests a constraint, the problem is run again with
it, and counted apart. The files stay in FOLDER, and one that has not changed is not compiled again.
"""

import json
import pathlib
import re
import resource
import subprocess
import sys
from collections import Counter
from typing import Any

RUN_SECONDS, COQ_SECONDS = 30, 300


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(*command: str) -> tuple[subprocess.CompletedProcess[str], float]:
    start = processor_seconds()
    return subprocess.run(command, capture_output=True, text=True, check=False), processor_seconds() - start


def compiled(path: pathlib.Path, text: str) -> tuple[str, str]:
    """The outcome of `coqc` on the text, and its time or its error."""
    record = path.with_suffix(".seconds")
    if record.exists() and path.read_text() == text:
        return "compiles", record.read_text()
    record.unlink(missing_ok=True)
    path.write_text(text)
    done, seconds = timed("timeout", str(COQ_SECONDS), "coqc", str(path))
    if done.returncode != 0:
        return "FAILS", " ".join(done.stderr.split())[:300]
    record.write_text(f"coqc {seconds:.1f} s")
    return "compiles", record.read_text()


def measured(binary: str, folder: pathlib.Path, row: dict[str, Any]) -> str:
    fresh = folder / "fresh.v"
    fresh.unlink(missing_ok=True)
    command = ["prove", row["claim"]] if "claim" in row else [row.get("sense", "min"), row["formula"]]
    command += [row["a"], row["b"], *row.get("flags", []), "--timeout", str(RUN_SECONDS)]
    advice: list[str] = []
    while True:
        done, seconds = timed(binary, *command, *advice, "--certificate", str(fresh))
        found = re.search(r'--where "(.*)"', done.stderr)
        if not found or found[1] in advice:
            break
        advice += ["--where", found[1]]
    if fresh.exists():
        outcome, detail = compiled(folder / (re.sub(r"\W", "_", row["id"]) + ".v"), fresh.read_text())
    else:
        outcome, detail = "refused", " ".join(done.stderr.rpartition("no certificate:")[2].split())[:110]
    outcome += " after --where" if advice else ""
    print(f"{row['id']:24} {seconds:5.2f} s  {outcome:22} {detail}", flush=True)
    return outcome


def main() -> int:
    binary, folder, *suites = sys.argv[1:]
    pathlib.Path(folder).mkdir(exist_ok=True)
    counts: Counter[tuple[str, str]] = Counter()
    for suite in map(pathlib.Path, suites):
        for row in map(json.loads, suite.read_text().splitlines()):
            if row.get("holds", True):
                kind = {True: ", tight", False: ", with slack", None: ""}[row.get("tight")]
                counts[suite.stem + kind, measured(binary, pathlib.Path(folder), row)] += 1
    for (group, outcome), count in sorted(counts.items()):
        print(f"{group}: {count} {outcome}")
    return int(any(outcome.startswith("FAILS") for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
