"""What stays the same throughout a search of subsets."""

from typing import Any, get_args

from b3explore import text
from b3explore.problems.labels import short_labels
from b3explore.search.events import Method
from b3explore.trace.subsets import pseudocode
from b3explore.trace.subsets.sentences import Narrator

# Smaller problems are rarely folded, so their menus do not speak of it.
FOLDS_OFFERED = 10**8


def describe(narrator: Narrator) -> dict[str, Any]:
    task, wording = narrator.task, narrator.wording
    problem, strategy = task.problem, task.strategy
    return {
        "about": problem.description,
        "answer": "subset",
        "measure": "subsets",
        "auditing": f"The audit rechecks each prune from the plain definition of the {wording.name}.",
        "breakpoints": {"subset": "a subset about to be cut…"},
        "noun": problem.noun,
        "labels": problem.labels,
        "short": short_labels(problem.labels),
        "size": task.size,
        "top": task.top,
        "folds": task.subsets > FOLDS_OFFERED or task.part is not None,
        "part": task.part and task.part.nodes,
        "include": task.include,
        "exclude": task.exclude,
        "subsets": text.count(task.subsets),
        "rule": strategy.rule if isinstance(strategy.rule, str) else "own",
        "nextNode": pseudocode.next_node(strategy, wording.minimize),
        "branchingRow": pseudocode.branching_row(narrator),
        "splits": bool(narrator.splitting),
        "algorithm": pseudocode.pseudocode(narrator),
        "prunes": task.directions,
        "relaxes": task.relaxes,
        "method": strategy.test,
        "determinant": wording.determinant,
        "joint": task.criterion.joint,
        "infeasible": narrator.infeasible_label,
        "indices": {
            way: {method: narrator.index(way, method) for method in get_args(Method)} for way in ("down", "up")
        },
    }
