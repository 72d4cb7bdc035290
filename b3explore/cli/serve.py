"""Serve the tree and the comparison."""

import argparse
import os
import sys
from typing import Any

from b3explore.cli import arguments as shared
from b3explore.errors import InputError, whole_number
from b3explore.trace import storage
from b3explore.trace.trace import Trace

LOCALHOST = "127.0.0.1"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", nargs="?", default="first-steps", help=f"a trace, {shared.SOURCES}")
    parser.add_argument("--port", type=int, default=5006, help="default: 5006")
    parser.add_argument("--address", default=LOCALHOST, help="default: this machine only. There is no login.")
    parser.add_argument(
        "--allow-origin", action="append", default=[], metavar="HOST:PORT", help="the name that visitors use"
    )
    parser.add_argument("--show", action=argparse.BooleanOptionalAction, help="open a browser (default: on a terminal)")
    shared.add_search(parser, "b3")
    shared.add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    port, source = whole_number("The port", arguments.port, 1, 65535), _source(arguments)
    problem = source.problem if isinstance(source, Trace) else source
    options = shared.search_options(arguments, problem)

    import panel as pn  # Panel takes a second to load

    from b3explore.views.screens.app import TITLE, App
    from b3explore.views.screens.explorer import TreeExplorer

    TreeExplorer(source, controls=False, **options).close()  # refuse bad input here, not in each visitor's page

    def page(view: str) -> Any:
        return lambda: App(view, source, **options)

    try:
        server = pn.serve(
            {"/": page("tree"), "/tree": page("tree"), "/compare": page("compare")},
            port=port,
            address=arguments.address,
            websocket_origin=[f"{host}:{port}" for host in ("localhost", LOCALHOST, arguments.address)]
            + arguments.allow_origin,
            title=TITLE,
            show=False,
            start=False,
            verbose=False,
            check_unused_sessions_milliseconds=2000,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot serve on {arguments.address}:{port} ({error}). Try another --port or --address."
        ) from error
    address = f"http://{'localhost' if arguments.address == LOCALHOST else arguments.address}:{port}"
    print(f"{shared.describe(problem)}\nServing {address}/tree and {address}/compare. Ctrl-C stops.", flush=True)
    server.start()
    if sys.stdout.isatty() if arguments.show is None else arguments.show:
        server.io_loop.add_callback(server.show, "/tree")
    server.io_loop.start()


def _source(arguments: argparse.Namespace) -> Any:
    opening = b""
    if os.path.isfile(arguments.source) and os.access(arguments.source, os.R_OK):  # noqa: PTH113
        with open(arguments.source, "rb") as file:  # noqa: PTH123
            opening = file.read(4096)
    is_trace = storage.is_meant_as_trace(arguments.source, opening)
    return Trace.load(arguments.source) if is_trace else shared.read_problem(arguments)
