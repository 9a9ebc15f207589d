"""Readers for the public benchmarks, which carry no licence and so are not part of the project.

EXPRICING_BENCHMARKS names a folder holding `airline/` (H. Topaloglu's network revenue management
instances) and `knapsack/` (OR-Library), each with a `published.csv`.
"""

import csv
import os
from pathlib import Path
from unittest import SkipTest

import numpy as np

import expricing_lite as ep


def folder(family):
    root = os.environ.get("EXPRICING_BENCHMARKS")
    if not root:
        raise SkipTest("EXPRICING_BENCHMARKS does not name the folder of public benchmarks")
    return Path(root) / family


def published_rows(family):
    with (folder(family) / "published.csv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def airline_instance(name):
    text = (folder("airline") / f"{name}.txt").read_text(encoding="utf-8")
    text = text.replace("[", " ").replace("]", " ")
    rows = (line.split() for line in text.splitlines() if line.strip() and line[0] != "#")

    def counted_block():
        return [next(rows) for _ in range(int(next(rows)[0]))]

    periods, legs, trips = int(next(rows)[0]), counted_block(), counted_block()
    seats = [
        [[(start, end) in ((origin, "0"), ("0", goal)) for start, end, _ in legs]]
        for origin, goal, _, _ in trips
    ]
    column = {tuple(trip[:3]): index for index, trip in enumerate(trips)}
    probabilities = np.zeros((periods, len(trips)))
    for period, *entries in rows:
        for *trip, chance in np.reshape(entries, (-1, 4)).tolist():
            probabilities[int(period), column[tuple(trip)]] = float(chance)
    types = ep.Requests([[float(trip[3])] for trip in trips], seats)
    return ep.Instance(types, probabilities, [float(leg[2]) for leg in legs])


def knapsacks(name):
    """Each problem in the file, as (requests, budgets, the optimum in its header)."""
    tokens = map(float, (folder("knapsack") / name).read_text(encoding="utf-8").split())

    def take(count):
        return np.fromiter(tokens, float, int(count))

    problems = []
    for _ in range(int(next(tokens))):
        n, m, optimum = take(3)
        profits, weights = take(n), take(n * m).reshape(int(m), -1)
        problems.append((ep.Requests(profits[:, None], weights.T[:, None]), take(m), optimum))
    return problems
