"""What `mark` remembers between runs, and the table of marks that it writes."""

import csv
import hashlib
import io
import json
import re
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path

from .._support.files import write_whole
from ._download import HandIn

_UNSAFE = re.compile(r"""[\x00-\x1f/\\:*?"<>|\[\],%#]|^[-=+@.\s]|[.\s]$|^$""")
_LONGEST_ID = 60
FOR_ONE_SET = re.compile(r"(Participant|anon)_.+|.+_\d+ in .+")  # ids that no other set shares


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass
class Entry:
    name: str
    number: str = ""
    seen: list[str] = field(default_factory=list)  # digests of all that the student has handed in
    refusal: str = ""  # why the latest of those was not taken
    notes: list[str] = field(default_factory=list)  # on the notebook that was
    replaced: bool = False  # whether that took the place of another
    marked: str = ""  # a digest of the notebook and the tests that were last run
    trouble: list[str] = field(default_factory=list)  # from that run
    score: float = 0  # as last reported
    former_score: float = 0  # of the notebook that was replaced
    upload: int = 0  # Canvas's number for the notebook that was taken
    date: float = 0  # of that file
    refused_upload: int = 0  # the same two, of the hand-in that was not taken
    refused_date: float = 0


class Register:
    """An entry for each student, under the id that nbgrader knows them by."""

    def __init__(self, course: Path, problem_set: str) -> None:
        self.table = course / "marks" / f"{problem_set}.csv"
        self._path = self.table.with_suffix(".json")
        self._table_digest, self.entries = "", dict[str, Entry]()
        try:
            if content := _held_by(self._path):
                stored = json.loads(content)
                self._table_digest = stored["table"]
                self.entries = {key: Entry(**entry) for key, entry in stored["students"].items()}
        except (ValueError, LookupError, TypeError):
            raise ValueError(f"{self._path} is damaged; delete it, and no mark is lost") from None

    def enrol(self, hand_in: HandIn, everyone: list[HandIn], known: list[str]) -> str:
        """The student's id. It is safe in a path, in nbgrader's globs and in its unquoted CSV."""
        name, number = hand_in.name, hand_in.number
        for key, entry in self.entries.items():
            if number and entry.number == number and entry.name.startswith(name):
                return key
        others: list[HandIn | Entry] = [*everyone, *self.entries.values()]
        names = {o.number: o.name.removesuffix(f"_{o.number}").casefold() for o in others}
        has_namesake = any(names[n] == name.casefold() for n in names.keys() - {"", number})
        is_numbered = number and (has_namesake or name == "Participant")
        name = f"{name}_{number}" if is_numbered else name
        key = name if name in known else _UNSAFE.sub("_", name[:_LONGEST_ID])
        if key != name:  # two names must not become one
            key = f"{key}_{digest(name.encode())[:4]}"
        if is_numbered:  # in the next set, Moodle gives that number to someone else
            key = f"{key} in {self.table.stem}"
        key = next((k for k in [*self.entries, *known] if k.casefold() == key.casefold()), key)
        self.entries.setdefault(key, Entry(name, number))
        return key

    def save(self) -> None:
        students = {key: asdict(entry) for key, entry in self.entries.items()}
        stored = json.dumps({"table": self._table_digest, "students": students}, indent=1)
        write_whole(self._path, stored.encode(), _held_by(self._path))

    def write_table(self, columns: list[str], rows: list[dict[str, str]]) -> None:
        text = io.StringIO()
        lines = [columns, *([row.get(column, "") for column in columns] for row in rows)]
        csv.writer(text).writerows(map(_as_text, line) for line in lines)
        content, old = text.getvalue().encode(errors="replace"), _held_by(self.table)
        if old is not None and old != content and digest(old) != self._table_digest:
            print(f"You edited the table, so it is kept as {self.keep(self.table.name, old)}")
        write_whole(self.table, content, old)
        self._table_digest = digest(content)
        self.save()

    def keep(self, name: str, content: bytes) -> Path:
        """Save a file that is about to be replaced."""
        paths = (self.table.parent / "replaced" / str(number) / name for number in count(1))
        path = next(path for path in paths if not path.exists())
        write_whole(path, content)
        return path


def _held_by(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _as_text(value: str) -> str:
    """A spreadsheet would take it for a formula without the apostrophe."""
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
