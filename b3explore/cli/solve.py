"""Find the best subsets or the best solution, and print the result."""

import argparse
import json
import math
import sys
from contextlib import redirect_stdout
from typing import Any

from b3explore import api, text
from b3explore.cli import arguments as shared
from b3explore.files import write_atomically
from b3explore.problems.problem import Items, Problem
from b3explore.search.result import Ranked, Result, json_value
from b3explore.task import prepare, subsets_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", help=shared.SOURCES)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print JSON, in which `subset` is 0-based")
    output.add_argument("--csv", nargs="?", const="-", metavar="OUT", help="print CSV, or write it to OUT")
    parser.add_argument("--engine", default="auto", metavar="NAME", help="auto, python or compiled")
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="cores for the compiled engine")
    watching = parser.add_argument_group("watching")
    watching.add_argument("--watch", action="store_true", help="show the search on a page, open until Ctrl-C")
    watching.add_argument("--pause", action="store_true", help="watch, and start paused so as to set a breakpoint")
    shared.add_search(parser, "b3plus")
    shared.add_limits(parser)
    shared.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    problem = shared.read_problem(arguments)
    options = shared.search_options(arguments, problem)
    if arguments.csv not in (None, "-"):
        shared.check_output(arguments.csv, arguments.source)
    task = subsets_of(prepare(problem, **options))  # this checks the options before anything is printed
    qr = (task.criterion.heuristic_name("qr"), task.guess("qr")) if task else None
    if not arguments.json and arguments.csv != "-":
        print(shared.describe(problem), end="\n\n", flush=True)
    options |= {"engine": arguments.engine, "workers": arguments.workers, **shared.limit_options(arguments)}
    if not (arguments.watch or arguments.pause):
        _report(arguments, problem, api.solve(problem, **options), qr)
        return
    from b3explore.views.screens.watcher import watch  # a plain solve needs no web server

    with redirect_stdout(sys.stderr if arguments.json or arguments.csv == "-" else sys.stdout):
        watcher = watch((lambda event: event.step == 0) if arguments.pause else None, show=sys.stderr.isatty())
    with watcher:
        _report(arguments, problem, api.solve(problem, hooks=[watcher], **options), qr)
        sys.stdout.flush()
        watcher.wait()


def _report(arguments: argparse.Namespace, problem: Any, result: Result, qr: tuple[str, Ranked] | None) -> None:
    if arguments.json:
        print(json.dumps(_record(problem, result, qr and qr[1])))
    elif arguments.csv == "-":
        print(shared.describe(problem), file=sys.stderr)
        print(result.to_csv().replace("\r\n", "\n"), end="")
    else:
        print(
            shared.printable(
                "\n".join([repr(result), *(_shortfall(problem, result, *qr) if qr else ()), *_combination(result)])
            )
        )
        if arguments.csv:
            write_atomically(arguments.csv, result.to_csv().encode("utf-8-sig"))  # the mark is for Excel


def _record(problem: Any, result: Result, qr: Ranked | None) -> dict[str, Any]:
    if not qr:
        return {**result.to_dict(), "problem": {"name": problem.name, "shape": problem.shape, "notes": problem.origin}}
    read = {"name": problem.name, "shape": problem.shape, "columns": problem.column_labels, "notes": problem.origin}
    return {
        **result.to_dict(),
        "greedy" if isinstance(problem, Items) else "pivoted_qr": {"labels": qr.labels, "value": json_value(qr.value)},
        "problem": {**read, "condition": json_value(problem.condition)},
    }


def _shortfall(problem: Problem, result: Result, heuristic: str, qr: Ranked) -> list[str]:
    if not result.ranking or (not math.isfinite(qr.value) and isinstance(problem, Items)):
        return []
    return [_compared(heuristic[0].upper() + heuristic[1:], result, qr)]


def _compared(heuristic: str, result: Result, qr: Ranked) -> str:
    lead = (result.value - qr.value) * result.wording.sign
    is_tie = text.is_tie(qr.value, result.value)
    value = text.number(qr.value) if is_tie else text.told_apart(qr.value, result.value)[0]
    opening = f"{heuristic} would pick {text.listing(qr.labels, 12) or 'nothing'} ({result.wording.symbol} {value})"
    if is_tie:
        return f"{opening}, which is just as good."
    if lead < 0 or not result.value:
        return f"{opening}."
    verb = "is worse" if result.wording.minimize else "falls short"
    return f"{opening}, which {verb} by {text.percent(lead / result.value)}."


def _combination(result: Result) -> list[str]:
    if result.H is None:
        return []
    return ["", "Controlled variables c = H y:"] + [
        f"  c{at} = "
        + " ".join(
            f"{'−' if weight < 0 else '+'} {text.number(abs(weight))} {label}"
            for weight, label in zip(row, result.labels, strict=True)
        ).removeprefix("+ ")
        for at, row in enumerate(result.H, 1)
    ]
