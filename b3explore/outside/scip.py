"""SCIP's events as the four calls, in the user's own objective and names. PySCIPOpt is imported only on use."""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from b3explore import text
from b3explore.errors import InputError
from b3explore.outside.logger import Logger
from b3explore.search.events import Status
from b3explore.task.logged import Outside

INFINITY, TOLERANCE, SECONDS_PER_LOOK = 1e20, 1e-6, 0.2
STATUSES = {
    **dict.fromkeys(("optimal", "infeasible", "unbounded", "inforunbd"), Status.FINISHED),
    **dict.fromkeys(("nodelimit", "totalnodelimit", "stallnodelimit"), Status.NODE_LIMIT),
    "timelimit": Status.TIME_LIMIT,
}


@lru_cache(4096)
def decision(variable: str, is_upper: bool, bound: float | str) -> str:
    try:
        return f"{variable} {'≤' if is_upper else '≥'} {text.number(float(bound), 6)}"
    except ValueError:
        return variable


class Tap:
    """Listens to one model. Each time that it is solved afresh, `start` makes a logger.

    SCIP has no event for the end of `optimize`, so that is noticed when someone asks, or by a thread that looks.
    """

    def __init__(self, model: Any, start: Callable[[Outside], Logger]) -> None:
        try:
            import pyscipopt
        except ImportError:
            raise InputError('attach needs PySCIPOpt. Install it: pip install "b3explore[scip]".') from None
        if not isinstance(model, pyscipopt.Model):
            raise InputError(f"attach takes a pyscipopt.Model, not a {type(model).__name__}. For others, use b3.log.")
        if model.getStage() != pyscipopt.SCIP_STAGE.PROBLEM:
            raise InputError("This model is being solved already. Attach before optimize, or after freeTransform().")
        self._start = start
        self._solving, self._leaving = pyscipopt.SCIP_STAGE.SOLVING, pyscipopt.SCIP_STAGE.EXITSOLVE
        self.logger: Logger | None = None
        self._model: Any = None  # while it is being solved
        self._lock, self._solver = threading.RLock(), threading.get_ident()
        self._heard, self._is_busy, self._is_detached = 0, False, False
        self._failure: BaseException | str = ""
        model.includeEventhdlr(self._handler(pyscipopt), f"b3explore-{id(self)}", "logs the tree")

    def _handler(self, pyscipopt: Any) -> Any:
        kinds, tap = pyscipopt.SCIP_EVENTTYPE, self
        actions = {
            kinds.NODEFOCUSED: self._focused,
            kinds.NODEBRANCHED: self._branched,
            kinds.NODEFEASIBLE: lambda event: self._close(event, "solved"),
            kinds.NODEINFEASIBLE: self._close,  # SCIP says this of a node that is cut by its bound, too
            kinds.NODEDELETE: self._close,
            kinds.BESTSOLFOUND: self._found,
        }

        class Handler(pyscipopt.Eventhdlr):
            def eventinit(self) -> None:
                for kind in actions:
                    self.model.catchEvent(kind, self)
                tap.begin(self.model)

            def eventexec(self, event: Any) -> None:
                tap.hear(self.model, actions[event.getType()], event)

            def eventexitsol(self) -> None:
                tap.settle()

            eventexit = eventexitsol

        return Handler()

    def begin(self, model: Any) -> None:
        if self._is_detached:
            return
        name, minimize = model.getProbName(), model.getObjectiveSense() == "minimize"
        outside = Outside("SCIP" if name == "model" else f"SCIP on {name}", minimize, False, TOLERANCE)
        self._variables = {variable.name: variable for variable in model.getVars()}
        self._open: dict[int, int] = {}  # ours for SCIP's numbers, of the nodes that are neither branched nor closed
        self._scale: float | None = None
        self._given_up: int | None = None
        self._dropped: list[int] = []
        self._cut_short: dict[int, int] = {}
        self.logger, self._failure = self._start(outside), ""
        self._watch(model)

    def _watch(self, model: Any) -> None:
        self._model, self._solver = model, threading.get_ident()
        threading.Thread(target=self._await_end, args=(self.logger,), name="b3explore-scip", daemon=True).start()

    def _await_end(self, logger: Logger) -> None:
        heard, wait = -1, threading.Event().wait
        while logger is self.logger and self._model is not None:
            wait(SECONDS_PER_LOOK)
            if heard == (heard := self._heard):
                self.settle(is_quiet=True)

    def settle(self, is_quiet: bool = False) -> None:
        """End the log, if SCIP has ended."""
        if self._is_busy or not (is_quiet or threading.get_ident() == self._solver):
            return
        with self._lock:
            try:
                status = self._model.getStatus() if self._model is not None else "unknown"
            except ReferenceError:  # the model was dropped
                status = "freed"
            if self.logger and (status != "unknown" or self._is_detached):
                ending = Status.ERROR if self._failure else STATUSES.get(status, Status.STOPPED)
                listener, self.logger.listener = self.logger.listener, None  # nothing is left to pause
                if status not in ("freed", "unknown"):
                    self._found_unheard()
                if ending == Status.FINISHED:
                    self._drop()
                    if self._given_up is not None:
                        self.logger.prune(self._given_up, note="SCIP settled the rest without branching")
                self.logger.finish(ending, self._failure, f"SCIP's own status is “{status}”.")
                self._model, self.logger.listener = None, listener

    def detach(self) -> None:
        self._is_detached = True
        self.settle(is_quiet=True)

    def hear(self, model: Any, action: Callable[[Any], None], event: Any) -> None:
        if self._is_detached or not self.logger:
            return
        if (stage := model.getStage()) > self._solving and model.getStatus() != "unknown":
            self.settle()  # what is left of the tree is being freed
            return
        with self._lock:
            self._heard, self._is_busy, self._is_restarting = self._heard + 1, True, stage > self._solving
            try:
                if self._model is None:
                    self.logger.reopen()
                    self._watch(model)
                action(event)
            except BaseException as error:  # it cannot pass through SCIP
                self._failure = self._failure or ("" if isinstance(error, KeyboardInterrupt) else error)
                self.logger.run.stop()
            finally:
                self._is_busy = False
            if self.logger.run.is_stopped:
                model.interruptSolve()

    def _focused(self, event: Any) -> None:
        assert self.logger
        if (node := event.getNode()).getDepth() == 0:
            self._found_unheard()
            self._dropped += self._open.values()
            self._scale = self._given_up = None
            self._open = {node.getNumber(): self.logger.node(None, "", self._bound(node), name=node.getNumber())}
            self._drop()
        elif node.getNumber() not in self._open:  # a node that a limit cut short gets its children with no event
            above = node.getParent().getNumber()
            self._cut_short[above] = parent = self._open.pop(above, self._cut_short.get(above, 0))
            self._add_child(parent, node)
        self.logger.enter(self._open[node.getNumber()])

    def _drop(self) -> None:
        assert self.logger
        while self._dropped:
            self.logger.prune(self._dropped.pop(), note="dropped when SCIP restarted")

    def _branched(self, event: Any) -> None:
        assert self.logger
        if (ours := self._open.pop((node := event.getNode()).getNumber(), None)) is None:
            return
        self.logger.enter(ours, self._bound(node))
        for child in self._model.getChildren():
            self._add_child(ours, child)

    def _add_child(self, parent: int, child: Any) -> None:
        assert self.logger
        number = child.getNumber()
        self._open[number] = self.logger.node(parent, self._label(child), self._bound(child), name=number)

    def _close(self, event: Any, reason: str | None = None) -> None:
        assert self.logger
        node = event.getNode()
        if (ours := self._open.pop(node.getNumber(), None)) is None:
            return
        if node.getDepth() == 0 and event.getName() == "NODEDELETE":
            self._given_up = ours  # it stays open, for the next root to hang from
        elif self._is_restarting:
            self._dropped.append(ours)  # once the next root stands for them, so that the gap stays true
        else:
            self.logger.prune(ours, reason)

    def _found_unheard(self) -> None:
        """No event tells of a solution that the user gave, or that an earlier solve left."""
        assert self.logger
        model = self._model
        has_solution = model.getStage() <= self._leaving and model.getNSols()
        if has_solution and self.logger.task.exceeds(model.getSolObjVal(model.getBestSol()), self.logger.bound):
            self._found()

    def _found(self, _event: Any = None) -> None:
        """A heuristic's solution need not lie in the node at hand, and SCIP does not say where this one is from."""
        assert self.logger
        model, best = self._model, self._model.getBestSol()
        values = ((name, round(model.getSolVal(best, variable), 9)) for name, variable in self._variables.items())
        solution = {name: int(value) if value.is_integer() else value for name, value in values if value}
        if abs(value := model.getSolObjVal(best)) < INFINITY:
            self.logger.found(None, float(f"{value:.14g}"), solution)  # less the noise of scaling it back

    def _label(self, node: Any) -> str:
        decisions = []
        for variable, bound, side in zip(*(node.getParentBranchings() or ((), (), ())), strict=True):
            own = variable.name.removeprefix("t_")
            if own not in self._variables and (whole := own.removesuffix("_bin")) in self._variables:
                # Presolving shifts a variable with two values left to 0 and 1.
                own, bound = whole, bound + self._model.getTransformedVar(self._variables[whole]).getLbGlobal()
            decisions.append(decision(own if own in self._variables else variable.name, side == 1, bound))
        return ", ".join(decisions)

    def _bound(self, node: Any) -> float | None:
        """SCIP minimises a shifted and scaled objective. The scale shows in its best bound, given both ways."""
        model, inner = self._model, node.getLowerbound()
        if abs(inner) >= INFINITY:
            return None
        shift, constant = model.getObjoffset(False), model.getObjoffset(True)
        if self._scale is None:
            least, outer = model.getLowerbound(), model.getDualbound()
            if abs(least) >= INFINITY or abs(least + shift) < 1e-4 * max(abs(shift), abs(constant), 1e-3):
                return float(outer) if inner == least else None
            self._scale = (outer - constant) / (least + shift)
        return float(self._scale * (inner + shift) + constant)
