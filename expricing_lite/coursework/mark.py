"""`expricing-lite mark`: takes in a download, runs what has not been run, and writes the marks."""

from contextlib import chdir
from pathlib import Path

from nbgrader.api import Grade

from ._download import hand_ins
from ._gradebook import ProblemSet
from ._intake import repaired, take_in
from ._register import Entry, Register, digest
from .repair import repair


def mark(course: Path, name: str, download: Path) -> None:
    course, download = course.resolve(), download.resolve()
    if not (course / "nbgrader_config.py").is_file():
        raise ValueError(f"{course} is not a course: it has no nbgrader_config.py")
    if course.is_relative_to(download):
        raise ValueError(f"{download} holds the course itself; name the students' work alone")
    with chdir(course):  # as nbgrader's commands are run
        problem_set, register = ProblemSet(name), Register(course, name)
        with problem_set.gradebook() as gradebook:
            known = [student.id for student in gradebook.students]
        known += problem_set.students_with_work()
        with hand_ins(download, name) as everyone:
            print(f"Students in {download.name}: {len(everyone)}.", flush=True)
            for hand_in in everyone:
                take_in(hand_in, register.enrol(hand_in, everyone, known), problem_set, register)
                register.save()
        try:
            _run_tests(problem_set, register)
        finally:
            _report(problem_set, register)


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


def _report(problem_set: ProblemSet, register: Register) -> None:
    rows, unread = [], 0
    with problem_set.gradebook() as gradebook:
        submissions = {s.student_id: s for s in gradebook.assignment_submissions(problem_set.name)}
        for student in {*register.entries, *(student.id for student in gradebook.students)}:
            entry, work = register.entries.get(student, Entry(student)), submissions.get(student)
            grades = [grade for part in work.notebooks for grade in part.grades] if work else []
            score = max(0, work.score - work.late_submission_penalty) if work else 0
            if entry.refusal or (not entry.marked and problem_set.submitted(student).exists()):
                why = entry.refusal or "; ".join(entry.trouble) or "marking was interrupted"
                remarks = [f"NOT MARKED: {why}"]
                remarks += ["the score is for an earlier notebook"] if score else []
            else:
                remarks = _remarks(entry, grades) if work else ["nothing was handed in"]
                unread += sum(g.auto_score is None and g.manual_score is None for g in grades)
            rows.append((entry.name, round(score, 4), "; ".join(remarks)))
    rows.sort(key=lambda row: row[0].casefold())
    register.write_table(rows)
    for name, score, attention in rows:
        print(f"{name}: {score:g}" + (f"  ({attention})" if attention else ""))
    flagged = sum(bool(attention) for _, _, attention in rows)
    print(f"Wrote {register.table}. Students: {len(rows)}. For your attention: {flagged}.")
    if unread:
        print(f"Written answers that count as 0 until you mark them in Formgrader: {unread}.")


def _remarks(entry: Entry, grades: list[Grade]) -> list[str]:
    remarks = [*entry.notes, *entry.trouble]
    if entry.replaced:
        remarks.append("it replaces an earlier notebook")
        if any(grade.manual_score is not None and grade.needs_manual_grade for grade in grades):
            remarks.append("the marks given by hand to that one are kept, so check them")
    return remarks
