"""`expricing-lite mark`: takes in a download, runs what has not been run, and writes the marks."""

from contextlib import chdir
from pathlib import Path

from ._download import hand_ins
from ._gradebook import ProblemSet
from ._intake import repaired, take_in
from ._register import Entry, Register, digest
from ._table import report
from .repair import repair


def mark(course: Path, name: str, download: Path) -> bool:
    """Whether everything that was handed in has a mark."""
    course, download = course.resolve(), download.resolve()
    if not (course / "nbgrader_config.py").is_file():
        raise ValueError(f"{course} is not a course: it has no nbgrader_config.py")
    if course.is_relative_to(download):
        raise ValueError(f"{download} holds the course itself; name the students' work alone")
    with chdir(course):  # as nbgrader's commands are run
        problem_set, register = ProblemSet(name), Register(course, name)
        with problem_set.gradebook() as gradebook:
            known = [student.id for student in gradebook.students]
        known += [*problem_set.students_with_work(), *register.entries]
        with hand_ins(download, name, known) as everyone:
            print(f"Students in {download.name}: {len(everyone)}.", flush=True)
            for hand_in in everyone:
                take_in(hand_in, register.enrol(hand_in, everyone, known), problem_set, register)
                register.save()
        try:
            _run_tests(problem_set, register)
        finally:
            is_complete = report(problem_set, register)
    return is_complete


def _run_tests(problem_set: ProblemSet, register: Register) -> None:
    due = {}
    for student in problem_set.students_with_work():
        entry = register.entries.setdefault(student, Entry(student))
        version = digest(problem_set.submitted(student).read_bytes() + problem_set.checksums)
        if version != entry.marked or not problem_set.autograded(student).exists():
            due[student], entry.marked, entry.trouble = version, "", []
    for number, (student, version) in enumerate(due.items(), 1):
        entry = register.entries[student]
        print(f"[{number}/{len(due)}] {entry.name}", flush=True)
        try:
            content = problem_set.submitted(student).read_bytes()
            # A copy that was taken in has been repaired already, and its notes say how.
            repairs = [] if entry.notes else repair(content, problem_set.handout)[1]
            entry.trouble = repaired(repairs) + problem_set.autograde(student)
            entry.marked = version
        except Exception as error:  # whatever it is, it must not stop the others
            entry.trouble = [str(error)]
        register.save()
