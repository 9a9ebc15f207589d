"""Writes the made-up example logs: March's jobs at a rendering farm, in two successive years."""

import csv
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

DATA = Path(__file__).parents[2] / "expricing_lite" / "data"
DAYS = 28


def write_log(path: Path, start: datetime, jobs: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(["time", "request", "value", "CPU hours", "GPU hours", "storage GB"])
        for job, day in enumerate(np.sort(rng.uniform(0, DAYS, jobs)), 1):
            head = [f"{start + timedelta(days=day):%Y-%m-%d %H:%M}", f"job {job}"]
            size = rng.uniform(1, 4)
            # Jobs pay about twice as much in the last week, as deadlines near.
            value = 30 * size * rng.lognormal(0, 0.5) * (2 if day > DAYS - 7 else 1)
            storage = 10 * round(size * rng.uniform(2, 10))
            on_cpus, on_gpus = [(True, True), (True, False), (False, True)][rng.integers(3)]
            if on_cpus:
                rows.writerow([*head, f"{value:.2f}", round(16 * size), "", storage])
            if on_gpus:
                rows.writerow(
                    [*head, f"{1.3 * value:.2f}", round(2 * size), f"{size:.1f}", storage]
                )


if __name__ == "__main__":
    write_log(DATA / "example_sample.csv", datetime(2024, 3, 4), jobs=360, seed=0)
    write_log(DATA / "example_live.csv", datetime(2025, 3, 3), jobs=380, seed=1)
