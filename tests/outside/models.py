"""Seeded models for SCIP: minima and maxima, with constants, scaled objectives and restarts."""

import numpy as np
import pyscipopt


def model(seed, variables=16, restarts=None, plain=True):
    rng, made = np.random.default_rng(seed), pyscipopt.Model()
    made.hideOutput()
    xs = [
        made.addVar(f"{'t_' * (n == 1)}x{n}", "C" if seed % 5 == 4 and n < 2 else "I", ub=3) for n in range(variables)
    ]

    def total(scale=1):
        return pyscipopt.quicksum(scale * int(a) * x for a, x in zip(rng.integers(5, 60, variables), xs, strict=True))

    for _ in range(4):
        made.addCons(total() <= 22 * variables if seed % 2 else total() >= 22 * variables)
    made.setObjective(
        total((1, 5, 0.25)[seed % 3]) + (0, 100, -731.5, 0)[seed % 4], "maximize" if seed % 2 else "minimize"
    )
    if plain:  # which leaves more to the tree
        made.setSeparating(pyscipopt.SCIP_PARAMSETTING.OFF)
        made.setParam("branching/pscost/priority", 10**6)
        made.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST if seed % 7 else pyscipopt.SCIP_PARAMSETTING.OFF)
    if seed % 3 == 0 if restarts is None else restarts:
        made.setParam("limits/autorestartnodes", 8)
    return made
