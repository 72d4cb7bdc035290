"""Run the experiments of Cao and Kariwala's paper."""

import argparse
import re

from b3explore.cli import arguments as shared
from b3explore.errors import InputError
from b3explore.files import write_atomically


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "tests", nargs="*", metavar="TEST", help="n-of-2n, n-of-40, 5-of-m, all-but-5, plants (default: all)"
    )
    parser.add_argument(
        "--strategies", type=lambda typed: typed.split(","), metavar="NAMES", help="presets, and 'compiled'"
    )
    parser.add_argument("--matrices", type=int, metavar="N", help="per point (default: 3)")
    parser.add_argument("--points", type=int, nargs="+", metavar="N", help="the values of n or m")
    parser.add_argument("--seed", type=int, default=0, help="of the first matrix")
    parser.add_argument("--full", action="store_true", help="the paper's 100 matrices at every point, 60 s a run")
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="processes")
    parser.add_argument("--csv", metavar="OUT", help="write the table")
    parser.add_argument("--html", metavar="OUT", help="write the plots")
    shared.add_limits(parser)


def run(arguments: argparse.Namespace) -> None:
    from b3explore.experiments.scaling import PLANTS, bench  # pandas is slow to load

    for path in filter(None, (arguments.csv, arguments.html)):
        shared.check_output(path)
    if arguments.html and set(arguments.tests) == {PLANTS}:
        raise InputError("Only the random tests have plots. Add one, or leave out --html.")
    given = {name: getattr(arguments, name) for name in ("tests", "strategies") if getattr(arguments, name)}
    given |= {name: getattr(arguments, name) for name in ("matrices", "points", "seed", "full", "workers")}
    report = bench(**given, **shared.limit_options(arguments))
    print(report)
    if arguments.csv:
        write_atomically(arguments.csv, report.to_frame().to_csv(index=False).encode())
    if arguments.html:
        import holoviews as hv
        from bokeh.embed import file_html

        page = file_html(hv.render(report.plot(), backend="bokeh"), "inline", "b3explore bench")
        page = re.sub(r'<script[^>]* src="static/[^>]*></script>', "", page)  # Panel's, and not needed here
        write_atomically(arguments.html, page.encode())
