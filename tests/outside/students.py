"""Two searches as a student would write them, each with ten faults that can be switched on."""

import heapq
import itertools
import math

import numpy as np

import b3explore as b3

KNAPSACK_FAULTS = [
    "cuts on the wrong side", "< for ≤ in the cut", "stale B", "bound leaves out the fraction", "items not sorted",
    "a child left out", "< for ≤ in the capacity", "capacity not checked", "B starts too high",
    "stops at the first leaf",
]  # fmt: skip
TOUR_FAULTS = [
    "cuts on the wrong side", "> for ≥ in the cut", "stale B", "bound counts a city twice", "dearest edge for cheapest",
    "a child left out", "no way home", "stops at the first tour", "worst first, and stops early", "B takes every tour",
]  # fmt: skip


def items(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(2, 12, 9).tolist()
    return [(weight + int(rng.integers(0, 8)), weight) for weight in weights], sum(weights) // 2


def best_packing(things, capacity):
    packings = (list(itertools.compress(things, taken)) for taken in itertools.product((0, 1), repeat=len(things)))
    return max(sum(v for v, _ in packing) for packing in packings if sum(w for _, w in packing) <= capacity)


def knapsack(things, capacity, fault="", **options):
    if fault != "items not sorted":
        things = sorted(things, key=lambda thing: -thing[0] / thing[1])
    best = 0

    def bound(at, value, room):
        for worth, weight in things[at:]:
            if weight > room:
                return value + (0 if fault == "bound leaves out the fraction" else worth * room / weight)
            value, room = value + worth, room - weight
        return value

    def search(parent, label, at, value, room, taken, known):
        nonlocal best
        node = tree.node(parent, label, ceiling := bound(at, value, max(room, 0)))
        if room < (fault == "< for ≤ in the capacity") and fault != "capacity not checked":
            return tree.prune(node, "infeasible")
        level = known if fault == "stale B" else best
        cuts = {"cuts on the wrong side": level and ceiling > level, "< for ≤ in the cut": ceiling < level}
        if cuts.get(fault, ceiling <= level):
            return tree.prune(node, "bound")
        if at == len(things):
            best = max(best, value)
            tree.found(node, value, taken)
            tree.prune(node, "solved")
            return fault == "stops at the first leaf"
        worth, weight = things[at]
        if search(node, f"take {at}", at + 1, value + worth, room - weight, [*taken, at], known):
            return True
        if fault != "a child left out" or at % 2:
            return search(node, f"leave {at}", at + 1, value, room, taken, known)

    with b3.log(minimize=False, **{"show": False, **options}) as tree:
        tree.found(None, 0, [])
        best = sum(worth for worth, _ in things) * (fault == "B starts too high")
        search(None, "", 0, 0, capacity, [], best)
    return tree


def roads(seed, cities=6):
    points = np.random.default_rng(seed).integers(0, 12, (cities, 2))
    return (1 + np.abs(points[:, None] - points).sum(axis=2)).tolist()


def best_tour(distances):
    tours = ((0, *middle, 0) for middle in itertools.permutations(range(1, len(distances))))
    return min(sum(distances[a][b] for a, b in itertools.pairwise(tour)) for tour in tours)


def tour(distances, fault="", **options):
    cities, pick = range(len(distances)), max if fault == "dearest edge for cheapest" else min
    exits = [pick(distances[city][other] for other in cities if other != city) for city in cities]
    sign, best = -1 if fault == "worst first, and stops early" else 1, math.inf

    def bound(path, length):
        rest = [city for city in cities if city not in path[:-1]]
        return length + sum(exits[city] for city in rest) + exits[0] * (fault == "bound counts a city twice")

    with b3.log(**{"show": False, **options}) as tree:
        queue = [(sign * bound([0], 0), tree.node(bound=bound([0], 0)), [0], 0, best)]
        while queue:
            key, node, path, length, known = heapq.heappop(queue)
            tree.enter(node)
            floor, level = sign * key, known if fault == "stale B" else best
            cuts = {"cuts on the wrong side": floor < level < math.inf, "> for ≥ in the cut": floor > level}
            if cuts.get(fault, floor >= level):
                tree.prune(node, "bound")
                if sign < 0:
                    break
            elif len(path) == len(cities):
                total = length + distances[path[-1]][0] * (fault != "no way home")
                best = total if fault == "B takes every tour" else min(best, total)
                tree.found(node, total, path)
                tree.prune(node, "solved")
                if fault == "stops at the first tour":
                    break
            else:
                choices = [city for city in cities if city not in path]
                for city in choices[: -1 if fault == "a child left out" and len(choices) > 1 else None]:
                    longer = [*path, city], length + distances[path[-1]][city]
                    child = tree.node(node, f"to {city}", floor := bound(*longer))
                    heapq.heappush(queue, (sign * floor, child, *longer, best))
    return tree


SEARCHES = {
    "knapsack": (
        lambda seed, fault: knapsack(*items(seed), fault),
        lambda seed: best_packing(*items(seed)),
        KNAPSACK_FAULTS,
    ),
    "tour": (lambda seed, fault: tour(roads(seed), fault), lambda seed: best_tour(roads(seed)), TOUR_FAULTS),
}


def tally(search, fault, seeds):
    """How often the answer is wrong; and the audit has a finding alone, only waste, or one given the optimum."""
    run, optimum, _ = SEARCHES[search]
    counts = dict.fromkeys(("wrong", "alone", "waste", "given", "unseen"), 0)
    for seed in seeds:
        trace, best = run(seed, fault).trace, optimum(seed)
        alone, given, is_wrong = trace.audit(), trace.audit(optimum=best), trace.result.value != best
        for key, holds in zip(
            counts, (is_wrong, alone, alone.waste and not alone, given, is_wrong and not given), strict=True
        ):
            counts[key] += bool(holds)
    return counts
