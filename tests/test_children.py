"""Child processes, and the few places that lean on another library's insides."""

import io
import logging
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from tornado.websocket import WebSocketClosedError

import b3explore as b3
from b3explore import child
from b3explore.compiled import warmup
from b3explore.views.screens import screen, serving
from tests import oracle

WORKSPACE = oracle.DATA / "inputs/workspace.mat"


def test_a_backport_beside_the_package_does_not_hide_the_standard_library(tmp_path, monkeypatch):
    shutil.copytree(Path(b3.__file__).parent, tmp_path / "b3explore", ignore=shutil.ignore_patterns("*.nb?"))
    (tmp_path / "pathlib.py").write_text("from collections import Sequence")
    monkeypatch.setattr(child, "__file__", str(tmp_path / "b3explore/child.py"))
    assert b3.solve(b3.load(WORKSPACE), engine="python").value == pytest.approx(2.7744586)


def test_a_childs_own_error_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(child, "command", lambda _: [sys.executable, "-c", "import no_such_module"])
    with pytest.raises(b3.InputError, match="No module named 'no_such_module'"):
        b3.load(WORKSPACE)


@pytest.mark.parametrize(
    ("code", "cause"), [("import os; os.kill(os.getpid(), 9)", "signal 9"), ("raise MemoryError", "MemoryError")]
)
def test_a_compiler_that_dies_gets_one_more_try(monkeypatch, capsys, code, cause):
    def not_cached(may_compile):
        raise warmup._NotCachedError

    for name, value in {"_loaded": False, "_is_hopeless": False, "_compiler": None, "_errors": []}.items():
        monkeypatch.setattr(warmup, name, value)
    monkeypatch.setattr(warmup, "load", not_cached)
    monkeypatch.setattr(child, "command", lambda _: [sys.executable, "-c", code])
    for _ in range(4):
        assert not warmup.try_load()
        warmup._compiler.wait()
    notice, first, last = capsys.readouterr().err.splitlines()
    assert ("compiling the fast engine" in notice, cause in first, cause in last) == (True, True, True)
    assert (first.endswith("once more."), last.endswith("goes on."), "NUMBA_CACHE_DIR" in last) == (True, True, False)


def test_on_windows_a_child_is_detached_in_that_systems_way(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x8000000, raising=False)
    assert child.detached() == {"creationflags": 0x8000200}


def test_only_a_closed_socket_is_kept_out_of_the_log():
    logger = logging.Logger("server")
    logger.addFilter(serving._is_news)
    logger.addHandler(logging.StreamHandler(log := io.StringIO()))
    for error in (WebSocketClosedError, OSError):
        try:
            raise error
        except error:
            logger.warning(error.__name__)
    assert log.getvalue() == "OSError\n"


def test_without_panels_private_flag_its_scripts_are_loaded_once(monkeypatch):
    calls = []
    monkeypatch.setattr(screen, "is_in_kernel", lambda: True)
    monkeypatch.setattr(screen.pn, "extension", lambda **options: calls.append(options))
    screen._load_extension.cache_clear()
    for _ in range(2):
        b3.TreeExplorer(b3.record(b3.example()), controls=False).close()
    assert calls == [{"inline": True}]
