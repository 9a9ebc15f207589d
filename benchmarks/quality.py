"""Every policy on the hotel and on the published airline files: `python -m benchmarks.quality`.

The airline files are read from the folder that EXPRICING_BENCHMARKS names, if it is set.
"""

import os

import numpy as np

import expricing_lite as ep
from expricing_lite.instances.hotel import hotel
from expricing_lite.instances.logs import example_pair, read_pair
from expricing_lite.instances.stories import STORIES
from expricing_lite.policies.lineup import lineup
from expricing_lite.simulate import mean_interval
from expricing_lite.theory import Table
from tests.published import airline_instance, published_rows

ROOMS = (30, 60, 90, 120, 150)
DRAWS = 100
PUBLISHED = {"rev_dlp": "bid prices", "rev_rlp": "randomised LP", "rev_lr": "Lagrangian relaxation"}


def hotel_table(title, pair):
    results = [ep.compare(lineup(), pair, rooms) for rooms in ROOMS]
    rows = [(name, *(f"{result.mean(name):.3f}" for result in results)) for name in lineup()]
    return Table((title, *(f"B = {rooms}" for rooms in ROOMS)), rows)


def month(season, first):
    """The stays that begin in the 28 nights from night `first`, on a clock that starts there."""
    arrival = season.consumption[:, 0].argmax(axis=1)
    stays = season[(first <= arrival) & (arrival < first + 28)]
    return ep.Requests(
        stays.values, stays.consumption[..., first : first + 44], stays.times - first
    )


def other_markets_table(earlier, later):
    """Markets that played no part in the last choice of any constant."""
    farm = read_pair(*example_pair())
    markets = {
        "Jul 17/16": ((month(earlier, 0), month(later, 0)), 75),
        "Aug 17/16": ((month(earlier, 28), month(later, 28)), 75),
        "Aug/Jul 16": ((month(earlier, 0), month(earlier, 28)), 75),
        "Aug/Jul 17": ((month(later, 0), month(later, 28)), 75),
        "example logs": (farm, farm[0].consumption.max(axis=1).sum(axis=0) / 3),
        **{f"{name}, m = 7": (story(100, 7), 100) for name, story in STORIES.items()},
    }
    results = [ep.compare(lineup(), *market) for market in markets.values()]
    rows = [(name, *(f"{result.mean(name):.3f}" for result in results)) for name in lineup()]
    return Table(("other markets", *markets), rows)


def airline_table():
    """Mean value over the published mean hindsight LP, file by file and over all the files."""
    published, shares = published_rows("airline"), {}
    for seed, row in enumerate(published):
        instance = airline_instance(row["instance"])
        result = ep.compare(lineup(instance), instance, draws=DRAWS, seed=seed)
        for name, share in result.shares.items():
            shares.setdefault(name, []).append(share * result.hindsight / float(row["ub_rlp"]))
    rows = [
        (name, *(f"{x.mean():.3f}" for x in files), format(mean_interval(np.mean(files, axis=0))))
        for name, files in shares.items()
    ]
    for column, name in PUBLISHED.items():
        ratios = [float(row[column]) / float(row["ub_rlp"]) for row in published]
        rows.append((f"published: {name}", *(f"{x:.3f}" for x in (*ratios, np.mean(ratios)))))
    names = (row["instance"].removeprefix("rm_") for row in published)
    return Table((f"airline, {DRAWS} draws", *names, "all"), rows)


if __name__ == "__main__":
    earlier, later = hotel()
    print(hotel_table("hotel, 2017 from 2016", (earlier, later)), end="\n\n")
    print(hotel_table("hotel, 2016 from 2017", (later, earlier)), end="\n\n", flush=True)
    print(other_markets_table(earlier, later), end="\n\n", flush=True)
    if os.environ.get("EXPRICING_BENCHMARKS"):
        print(airline_table())
    else:
        print("Airline files skipped: EXPRICING_BENCHMARKS is not set.")
