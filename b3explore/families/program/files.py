"""Programs in .lp and .mps files, which HiGHS reads."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from b3explore import text
from b3explore.errors import InputError
from b3explore.families.program.model import Model

_LP_SECTIONS = {
    r"sos[12]?": "special ordered sets",
    r"lazy constraints|user cuts": "lazy constraints or user cuts",
    r"general constraints|gen(?:eral )?cons?|pwlobj": "general or piecewise constraints",
    r"(?:max|min)\w* multi-objectives": "several objectives",
}
_UNSOLVED = {
    ".lp": {
        **{rf"^[ \t]*(?:{heading})[ \t\r]*$": what for heading, what in _LP_SECTIONS.items()},
        r"^[^\\\n]*(?:\^[ \t]*2|[\s:]\[\s*[-+\d\s.]*\S+\s*\*)": "quadratic terms",
        r"^[^\\\n]*=\s*[01]\s*<?->": "indicator constraints",
    },
    ".mps": {
        r"^(?:QUADOBJ|QMATRIX|QSECTION|QCMATRIX)\b": "quadratic terms",
        r"^(?:SOS|SETS)\b|'SOSORG'": "special ordered sets",
        r"^CSECTION\b": "cones",
        r"^INDICATORS\b": "indicator constraints",
        r"^(?:GENCONS|PWLOBJ|PWLNAM|PWLCON)\b": "general or piecewise constraints",
        r"^(?:LAZYCONS|USERCUTS|DELAYEDROWS|MODELCUTS)\b": "lazy constraints or user cuts",
    },
}
# Pyomo and PuLP put these in to stand for a constant.
_STAND_INS = {"ONE_VAR_CONSTANT": 1.0, "__dummy": 0.0}


def format_of(content: str, name: str) -> str | None:
    """ ".lp" or ".mps", if HiGHS should read it."""
    if name.lower().endswith(".mps") or (
        re.search(r"^ROWS[ \t\r]*$", content, re.M) and re.search(r"^COLUMNS[ \t\r]*$", content, re.M)
    ):
        return ".mps"
    has_aim = re.search(r"^[ \t]*(?:max|min)(?:imi[sz]e|imum)?\b", content, re.M | re.I)
    return ".lp" if has_aim and re.search(r"^[ \t]*end[ \t\r]*$", content, re.M | re.I) else None


def read(content: str, suffix: str) -> Model:
    import highspy

    for pattern, what in _UNSOLVED[suffix].items():
        if found := re.search(pattern, content, re.M | (re.I if suffix == ".lp" else 0)):
            raise _unsolved(f"Line {content.count(chr(10), 0, found.end() - 1) + 1} brings in {what}")
    if suffix == ".mps" and not re.search(r"^ENDATA", content, re.M):
        raise InputError("It does not end in ENDATA, so it is cut off or is no MPS file. Save or copy it again.")
    highs, said = highspy.Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.cbLogging.subscribe(lambda event: said.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / f"model{suffix}").write_text(content + "\n", encoding="utf-8")
        status = highs.readModel(str(path))
    # HiGHS reads on past what it ignores, and that would be another program.
    faults = [
        line
        for line in said
        if line.startswith("ERROR") or re.match("WARNING.*(?:ignored(?! 0 duplicate)|not (?:found|defined))", line)
    ]
    if faults or status == highspy.HighsStatus.kError:
        raise InputError(_explained(faults[0] if faults else "", str(path)))
    lp = highs.getLp()
    if highs.getModel().hessian_.dim_:
        raise _unsolved("It has quadratic terms")
    if any(kind.name.startswith("kSemi") for kind in lp.integrality_):
        raise _unsolved("It has semi-continuous variables")
    # PuLP says so only in a comment.
    maximize = lp.sense_ == highspy.ObjSense.kMaximize or bool(re.match(r"\*SENSE:\s*Max", content, re.I))
    return _without_stand_ins(_model(lp, maximize))


def idle_note(model: Model) -> str:
    """A name that is misspelled in a list of whole variables becomes one more."""
    is_idle = (model.costs == 0) & (np.bincount(model.rows.indices, minlength=len(model.names)) == 0)
    idle = [name for name, is_so in zip(model.names, is_idle, strict=True) if is_so]
    return f" Check the spelling of {text.listing(idle)}, in no constraint and not in the objective." * bool(idle)


def _unsolved(fact: str) -> InputError:
    return InputError(
        f"{fact}, which b3explore does not solve. Use linear constraints, with binary variables if need be."
    )


def _explained(message: str, path: str) -> str:
    line = re.search(rf"{re.escape(path)}:(\d+)", message)
    cause = (
        re.sub(r"^\w+:\s*", "", message.partition("\n")[0]).replace(path, "the file").strip(" .") or "no cause is given"
    )
    remedy = found[1] if (found := re.search("help: (.*)", message)) else "mend that, or save the file again"
    place = f"Line {line[1]}" if line else "It"
    return f"{place} cannot be read as it stands: {cause[:200]}. {remedy[0].upper()}{remedy[1:]}."


def _model(lp: Any, maximize: bool) -> Model:
    from scipy.sparse import csc_array

    matrix, count = lp.a_matrix_, lp.num_col_
    if len(set(lp.col_names_)) != count:
        raise InputError("Two of its variables have the same name. Give each its own.")
    rows = csc_array((np.array(matrix.value_, float), matrix.index_, matrix.start_), (lp.num_row_, count)).tocsr()
    whole = np.array([kind.name == "kInteger" for kind in lp.integrality_] or [False] * count, bool)
    ends = (np.array(part, float) for part in (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_))
    row_names = ["" if name.startswith("HiGHS_R") else name for name in lp.row_names_] or [""] * lp.num_row_
    row_low, row_high, low, high = ends
    costs = np.array(lp.col_cost_, float)
    return Model(
        costs, rows, row_low, row_high, low, high, whole, maximize, tuple(lp.col_names_), tuple(row_names), lp.offset_
    )


def _without_stand_ins(model: Model) -> Model:
    is_kept = ~np.isin(model.names, list(_STAND_INS))
    if is_kept.all() or not is_kept.any():
        return model
    fixed = np.array([_STAND_INS.get(name, 0.0) for name in model.names])
    rows = np.flatnonzero(np.array(model.row_names, str) != "c_e_ONE_VAR_CONSTANT")
    return replace(
        model,
        rows=model.rows[rows][:, is_kept],
        names=tuple(name for name in model.names if name not in _STAND_INS),
        row_names=tuple(model.row_names[at] for at in rows),
        constant=model.value(fixed),
        **{part: getattr(model, part)[is_kept] for part in ("costs", "low", "high", "whole")},
        **{part: (getattr(model, part) - model.rows @ fixed)[rows] for part in ("row_low", "row_high")},
    )
