import gc
import os
import threading

# With a worker on every core, threads of linear algebra would only spin against each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from b3explore.compiled import warmup


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Before any worker starts, or each would compile the kernel for itself."""
    if not hasattr(session.config, "workerinput"):
        warmup.load()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker("browser")


def our_threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("b3explore")}


@pytest.fixture(autouse=True)
def no_thread_lingers():
    """A view that is dropped without `close` keeps its search until it is collected."""
    earlier = our_threads()
    yield
    if our_threads() - earlier:
        gc.collect()
    for thread in our_threads() - earlier:
        thread.join(20)
        assert not thread.is_alive(), f"{thread.name} outlived its test"
