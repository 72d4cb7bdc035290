"""Another problem of the same kind and size, to practise on."""

import numpy as np

from b3explore.problems.examples import example
from b3explore.problems.knapsack import Knapsack, random_knapsack
from b3explore.problems.plant import PlantModel
from b3explore.problems.problem import Problem


def like(problem: Problem, seed: int) -> Problem:
    rows, columns = problem.shape
    if isinstance(problem, Knapsack):
        return random_knapsack(rows, seed)
    if not isinstance(problem, PlantModel):
        return example("random", rows, columns, seed=seed)
    rng, disturbances = np.random.default_rng(seed), len(problem.disturbances)
    return PlantModel(
        Gy=rng.standard_normal((rows, columns)),
        Gyd=rng.standard_normal((rows, disturbances)),
        Juu=np.eye(columns),
        Jud=rng.standard_normal((columns, disturbances)),
        Wd=1,
        Wn=rng.uniform(0.2, 1, rows),
        name=f"random plant {seed}",
        origin=f"Standard normal gains, seed {seed}.",
    )
