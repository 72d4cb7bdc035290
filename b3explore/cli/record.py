"""Record a search, as a trace or as a page that plays offline."""

import argparse
from pathlib import Path

from b3explore import api
from b3explore.cli import arguments as shared
from b3explore.errors import InputError
from b3explore.files import write_atomically
from b3explore.trace.log import MOST_EVENTS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", help=shared.SOURCES)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="a .b3trace, .html or .svg file")
    parser.add_argument("--max-events", type=int, default=MOST_EVENTS, metavar="N", help="the cap on recording")
    parser.add_argument("--engine", default="python", metavar="NAME", help="compiled or auto: fold large subtrees")
    shared.add_search(parser, "b3")
    shared.add_limits(parser)
    shared.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    suffix = Path(arguments.output).suffix.lower()
    if suffix not in (".b3trace", ".html", ".svg"):
        raise InputError(f"Cannot tell what to write to {arguments.output}. End its name in .b3trace, .html or .svg.")
    shared.check_output(arguments.output, arguments.source)
    problem = shared.read_problem(arguments)
    options = shared.search_options(arguments, problem) | shared.limit_options(arguments)
    trace = api.record(problem, max_events=arguments.max_events, engine=arguments.engine, **options)
    if suffix == ".html":
        from b3explore.views.screens.explorer import TreeExplorer  # Panel takes a second to load

        TreeExplorer(trace, controls=False).save(arguments.output)
    elif suffix == ".svg":
        write_atomically(arguments.output, trace.to_svg().encode())
    else:
        trace.save(arguments.output)
    capped = ", where the cap ended the recording" if trace.truncated else ""
    print(f"{shared.describe(problem)}\n\n{shared.printable(repr(trace.result))}")
    print(f"Wrote {arguments.output}: {len(trace.events):,} events{capped}.")
