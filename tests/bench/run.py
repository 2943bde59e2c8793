#!/usr/bin/env python3
"""Print one Markdown table of ratios from one run: run.py [TOPIC...].

A topic is a file here that defines measure().
"""

import importlib
import sys
from dataclasses import astuple
from pathlib import Path


def topics() -> list[str]:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return [file.stem for file in files if "\ndef measure(" in file.read_text()]


def main() -> int:
    chosen = sys.argv[1:] or topics()
    if unknown := set(chosen) - set(topics()):
        sys.exit(f"unknown topic {', '.join(sorted(unknown))}; there are: {', '.join(topics())}")
    print("| measurement | haulplan | beside | ratio |\n|---|---|---|---|", flush=True)
    for topic in chosen:
        for row in importlib.import_module(topic).measure():
            print(f"| {' | '.join(astuple(row))} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
