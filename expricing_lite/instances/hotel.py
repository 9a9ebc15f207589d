"""Two summers of a real hotel's bookings (Antonio, de Almeida and Nunes; see data/README.md)."""

from importlib.resources import files

import numpy as np

from ..model import Requests

_SEASON_STARTS = np.array(["2016-07-02", "2017-07-01"], dtype="datetime64[D]")  # both Saturdays
SEASON_DAYS = 56


def hotel() -> tuple[Requests, Requests]:
    """The sample (summer 2016) and the live season (summer 2017).

    Resource j is a room on night j of the season, counted from 0; late arrivals stay past night
    55. A booking is worth rate × nights, and its time is the day it was made, on the same count.
    """
    with (files("expricing_lite") / "data" / "hotel.csv").open(encoding="utf-8") as lines:
        log = np.loadtxt(
            lines,
            delimiter=",",
            skiprows=1,
            dtype=[("arrival", "datetime64[D]"), ("lead", int), ("nights", int), ("rate", float)],
        )
    is_live = log["arrival"] >= _SEASON_STARTS[1]
    first_night = (log["arrival"] - _SEASON_STARTS[is_live.astype(int)]).astype(int)
    checkout = first_night + log["nights"]
    nights = np.arange(checkout.max())
    rooms = (first_night[:, None] <= nights) & (nights < checkout[:, None])
    booked = first_night - log["lead"]
    order = np.argsort(booked, kind="stable")
    both = Requests(
        (log["rate"] * log["nights"])[order, None],
        rooms[order, None, :],
        booked[order],
        resources=[f"night {night}" for night in nights],
    )
    return both[~is_live[order]], both[is_live[order]]
