"""The textbook loop as a lecturer writes it on the board, in a family's own words."""

from b3explore.trace.textbook.sentences import Teller


def pseudocode(teller: Teller) -> list[tuple[str, int, str]]:
    """For each line: the key by which an event finds it, its indentation and its words."""
    task, word = teller.task, teller.wording.ceiling
    rounded = f", rounded {'up' if teller.wording.minimize else 'down'}," * task.standard.rounds
    cannot_win = f"its {word}{rounded} cannot beat {teller.level_name}"
    checks = [
        ("relax", teller.relaxing),
        ("infeasible", f"if {teller.when_infeasible}: close it"),
        ("solved", f"else if {teller.when_solved}: close it"),
        ("bound", "if that beats B, it sets B"),
        ("cut", f"else if {cannot_win}: cut it"),
    ]
    depth = 2 if task.strategy.bounds_at_birth else 1
    judging = [(key, depth + (key == "bound"), words) for key, words in checks]
    branching = ("branch", 1, f"else {teller.branching}")
    if task.strategy.bounds_at_birth:
        body = [("again", 1, f"if by now {cannot_win}: cut it"), branching, ("each", 1, "for each child:"), *judging]
    else:
        body = [*judging, branching]
    return [
        ("start", 0, "B ← none yet; open one node with the whole problem"),
        ("next", 0, f"while a node is open, take {teller.next_node}:"),
        *body,
        ("finish", 0, "no node is open, so nothing can beat B" + " by more than the gap" * bool(task.gap)),
    ]
