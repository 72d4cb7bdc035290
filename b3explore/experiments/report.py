"""The outcome of `bench`, as a table and as plots in the manner of the paper's Figures 5 and 6."""

from itertools import cycle
from typing import Any

import pandas as pd

from b3explore import text
from b3explore.errors import InputError

_MEASURES = ["seconds", "nodes", "tests", "evaluations"]
_AXES = {
    "n-of-2n": ("n of 2n", "n"),
    "n-of-40": ("n of 40", "n"),
    "5-of-m": ("5 of m", "m"),
    "all-but-5": ("m − 5 of m", "m"),
}
_COLOURS = {
    "brute": "#7F7F7F",
    "bb1": "#E69F00",
    "bb2": "#56B4E9",
    "down": "#D55E00",
    "up": "#0072B2",
    "b3": "#000000",
    "b3plus": "#009E73",
}
_OTHER_COLOURS = ["#CC79A7", "#7B3FBF", "#8C6D1F"]


class Report:
    """`runs` has a row for every single run."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs

    def to_frame(self) -> pd.DataFrame:
        """Means per test, point and strategy. If any run hit its budget the means are NaN, and only
        `seconds_at_least` and `nodes_at_least` are known."""
        groups = self.runs.groupby(["test", "point", "strategy"], sort=False)
        table = groups.agg(subsets=("subsets", "first"), runs=("finished", "size"), finished=("finished", "sum"))
        means, is_whole = groups[_MEASURES].mean(), table.finished == table.runs
        floors = means[["seconds", "nodes"]].where(~is_whole).add_suffix("_at_least")
        return pd.concat([table, means.where(is_whole), floors], axis=1).reset_index()

    def plot(self) -> Any:
        """A HoloViews layout: time and nodes for each random test. Crosses mark runs cut off by the budget."""
        import holoviews as hv
        import holoviews.plotting.bokeh  # registers the plot options

        table = self.to_frame()
        others = [name for name in table.strategy.unique() if name not in _COLOURS]
        colours = _COLOURS | dict(zip(others, cycle(_OTHER_COLOURS)))
        panels = [
            _panel(rows.astype({"point": int}), str(test), measure, colours)
            for test, rows in table[table.test.isin(_AXES)].groupby("test", sort=False)
            for measure in ("seconds", "nodes")
        ]
        if not panels:
            raise InputError("Only the random tests have plots. Run one of them, or read the table.")
        return hv.Layout(panels).cols(2).opts(shared_axes=False, backend="bokeh")

    def _readable(self) -> pd.DataFrame:
        def cell(row: Any, measure: str) -> str:
            value, floor = getattr(row, measure), getattr(row, f"{measure}_at_least", None)
            shown = value if pd.notna(value) else floor
            if shown is None:
                return ""
            return ("> " if pd.isna(value) else "") + (
                text.number(shown, 2) if measure == "seconds" else f"{shown:,.0f}"
            )

        records: list[Any] = list(self.to_frame().itertuples())
        rows = [
            [row.test, row.point, text.number(row.subsets, 3), row.strategy, f"{row.finished}/{row.runs}"]
            + [cell(row, measure) for measure in _MEASURES]
            for row in records
        ]
        return pd.DataFrame(rows, columns=["test", "point", "subsets", "strategy", "finished", *_MEASURES])

    def __repr__(self) -> str:
        return f"{self._readable().to_string(index=False)}\n>: a run hit its budget, so the true mean is larger."

    def _repr_html_(self) -> str:
        return f"{self._readable().to_html(index=False)}<p>&gt;: a run hit its budget, so the true mean is larger.</p>"


def _panel(rows: pd.DataFrame, test: str, measure: str, colours: dict[str, str]) -> Any:
    import holoviews as hv

    title, axis = _AXES[test]
    x, y = hv.Dimension("point", label=axis), hv.Dimension(measure, label=f"mean {measure}")
    layers, style = [], {"backend": "bokeh"}
    for strategy, own in rows.groupby("strategy", sort=False):
        colour, cut = colours[str(strategy)], own[own[measure].isna()]
        layers.append(hv.Curve(own, x, y, label=strategy).opts(color=colour, **style))
        layers.append(hv.Scatter(own, x, y, label=strategy).opts(color=colour, size=6, tools=["hover"], **style))
        if len(cut):
            floors = cut.point, cut[f"{measure}_at_least"]
            layers.append(hv.Scatter(floors, x, y).opts(color=colour, marker="x", size=9, line_width=2, **style))
    if measure == "nodes":
        counts = rows.drop_duplicates("point")
        layers.append(
            hv.Curve((counts.point, counts.subsets), x, y, label="C(m, n)").opts(
                color="grey", line_dash="dashed", **style
            )
        )
    has_legend = measure == "nodes"
    margin = 0.04 * (rows.point.max() - rows.point.min()) or 1
    note = "  (× = over budget)" if rows[measure].isna().any() else ""
    return hv.Overlay(layers).opts(
        title=f"{title}{note}", logy=True, width=530 if has_legend else 400, height=290, show_grid=True,
        xlim=(rows.point.min() - margin, rows.point.max() + margin),
        show_legend=has_legend, legend_position="right", **style,
    )  # fmt: skip
