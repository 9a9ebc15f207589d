"""From columns to requests: rows are grouped into options and menus, and put in order."""

import numpy as np

from ..._support.arrays import Floats, Ints
from ..._support.names import name_key
from ...model import Requests
from .columns import UNWORKED, Column, check_room
from .dates import read_times
from .groups import firsts, grouped, labels, one_each, repeats
from .jobs import Roles, give_jobs
from .numbers import Figures, usual_mark
from .options import Options, bare_key
from .totals import rows_of_data

_TWO_READINGS = (
    "if the rows are lines of one order, pass sum_lines=True to add them up; if they are "
    "alternatives, name the column that tells them apart with option="
)


def assemble(table: list[Column], options: Options) -> tuple[Requests, bool]:
    """The requests, and whether their times were written as dates."""
    roles, figures = _columns_to_read(table, options)
    resources = [each.column for each in figures[1:]]
    owners = _owners(roles, options)
    roles["value"].refuse("[-–—]", "has no value; write one (0 is allowed), or delete the row")
    mark = usual_mark(figures, options.separator)
    worth = figures[0].amounts(options.decimal, mark, "write the value, or delete the row")
    amounts = [
        each.amounts(options.decimal, mark, "write 0 if none is used") for each in figures[1:]
    ]
    offers, values = _offers(roles, owners, worth, options)
    for column in resources:
        if column.holds("NA").any():
            options.notes.append(f"column {column.name!r} has cells that say NA, read as 0")

    times, dated = None, False
    if "time" in roles:
        times, dated = read_times(roles["time"], owners, figures, options)
    if times is not None:
        order = np.argsort(times, kind="stable")
        times, owners = times[order], np.argsort(order)[owners]
    owners = owners[firsts(offers)]
    sizes = np.bincount(owners)
    # Each menu keeps its options in the order of the file.
    slots = np.argsort(owners, kind="stable").argsort() - (sizes.cumsum() - sizes)[owners]

    if resource := roles.get("resource"):
        resource.refuse("|NA", "names no resource; name one, with an amount of 0 if need be")
        places = labels(resource, str if options.exact_labels else name_key)
        if not options.sum_lines:
            resource.refuse(repeats(offers, places), f"comes twice; {_TWO_READINGS}")
        names = [resource.text(row) for row in firsts(places)]
        entries = [(places, amounts[0] if amounts else np.ones(len(offers)))]
    else:
        names = [column.name for column in resources]
        entries = [(np.array(j), used) for j, used in enumerate(amounts)]
    shape = len(sizes), sizes.max(), len(names)
    check_room("its requests × longest menu × resources", *shape)
    menus, consumption = np.zeros(shape[:2]), np.zeros(shape)
    menus[owners, slots] = values
    starts = (owners * sizes.max() + slots)[offers] * len(names)
    for places, used in entries:
        np.add.at(consumption.reshape(-1), starts + places, np.nan_to_num(used))
    log = Requests(menus, consumption, times, resources=names)
    log.resources_inferred = not (resource or options.resources or options.all_resources)
    return log, dated


def _columns_to_read(table: list[Column], options: Options) -> tuple[Roles, list[Figures]]:
    """The columns with a role, and the values and amounts, cut to the rows of data."""
    roles, others = give_jobs(table, options)
    long = "resource" in roles
    amounts = [roles["amount"]] if "amount" in roles else [] if long else others
    figures = [Figures(column) for column in (roles["value"], *amounts)]
    if not (kept := rows_of_data(table, roles, figures, options)).all():
        roles = {role: column[kept] for role, column in roles.items()}
        figures = [Figures(each.column[kept]) for each in figures]
    for column in *roles.values(), *(each.column for each in figures):
        mend = "open the workbook in a spreadsheet, and save it again"
        column.refuse(column.holds(UNWORKED), f"is a formula with no saved result; {mend}")
    for role in "time", "request", "option":
        if role in roles and roles[role].holds("").all():
            del roles[role]

    if "option" in roles and "request" not in roles:
        taken = [column.name for column in roles.values()] + list(options.resources)
        keys = " or ".join(f"request={c.name!r}" for c in table[:20] if c.name not in ["", *taken])
        option = roles["option"].name
        problem = f"column {option!r} tells options apart, but none names their request"
        raise ValueError(f"{problem}; pass {keys or 'request='}, or ignore={[option]}")
    for column in others if long else ():
        problem = f"column {column.name!r} is not read in the long form"
        if jobs := [f"{job}={column.name!r}" for job in ("request", "amount") if job not in roles]:
            unread = [column.name for column in others]
            raise ValueError(f"{problem}; pass {' or '.join(jobs)}, or ignore={unread}")
        options.notes.append(problem)
    return roles, figures


def _owners(roles: Roles, options: Options) -> Ints:
    """For each row, the number of its request."""
    if (request := roles.get("request")) is None:
        if options.sum_lines:
            raise ValueError("sum_lines=True adds up a request's rows; name them with request=")
        return np.arange(len(roles["value"].rows))
    request.refuse("(?i)|-|na|#?n/a|nan|null|none", "names no request; name it, or delete the row")
    request.refuse(r"\d[.,]\d{1,5}E\+\d\d", "was rounded by a spreadsheet; export it as text")
    alike = np.zeros(len(request.rows), np.int64)
    return grouped(request, alike, alike.astype(float), options.exact_labels)


def _offers(roles: Roles, owners: Ints, worth: Floats, options: Options) -> tuple[Ints, Floats]:
    """For each row the number of its option, and for each option its value."""
    value, option, rows = roles["value"], roles.get("option"), np.arange(len(owners))
    # A row that spends its own value, as a bid does, is a whole option.
    bids = "amount" in roles and roles["amount"].name == value.name and not option
    if not options.sum_lines and ("resource" not in roles or bids):
        if option:
            twice = repeats(owners, labels(option)) & ~option.holds("")
            mend = f"sum_lines=True to add them up, or ignore={[option.name]} if they are rivals"
            option.refuse(twice, f"comes twice in one request; pass {mend}")
        return rows, one_each(value, worth, rows, "value")
    apart = np.zeros(len(rows)) if options.sum_lines else worth
    offers = grouped(option, owners, apart, options.exact_labels) if option else owners
    if options.sum_lines:
        return offers, np.bincount(offers, one_each(value, worth, rows, "value")).astype(float)
    values = one_each(value, worth, offers, "value", _TWO_READINGS)
    # Under the format's own names, a repeated value is the option's. Under others, who knows?
    jobs = roles.keys() & {"request", "resource", "amount"}
    if options.sum_lines is None and any(bare_key(roles[job].name) != job for job in jobs):
        mend = f"{_TWO_READINGS}; if it is the value of them all, pass sum_lines=False"
        value[worth > 0].refuse(repeats(offers[worth > 0]), f"comes again; {mend}")
    return offers, values
