"""The table of marks: what each student scored, and what the lecturer should look at."""

from collections import Counter

from nbgrader.api import Grade

from ._gradebook import ProblemSet
from ._register import FOR_ONE_SET, Entry, Register


def report(problem_set: ProblemSet, register: Register) -> bool:
    """Write the table and print it. Returns whether everything that was handed in has a mark."""
    handout, rows, unread, unmarked = problem_set.handout, [], 0, 0
    with problem_set.gradebook() as gradebook:
        maximum = f"{gradebook.find_assignment(problem_set.name).max_score:g}"
        submissions = {s.student_id: s for s in gradebook.assignment_submissions(problem_set.name)}
        roll = [s.id for s in gradebook.students if not FOR_ONE_SET.fullmatch(s.id)]
        for student in {*register.entries, *roll}:
            entry, work = register.entries.get(student, Entry(student)), submissions.get(student)
            grades = [grade for part in work.notebooks for grade in part.grades] if work else []
            entry.score = max(0, work.score - work.late_submission_penalty) if work else 0
            marks = Counter[str]()
            if entry.refusal or (not entry.marked and problem_set.submitted(student).exists()):
                why = entry.refusal or "; ".join(entry.trouble) or "marking was interrupted"
                remarks, unmarked = [f"NOT MARKED: {why}"], unmarked + 1
                remarks += [f"an earlier notebook scored {entry.score:g}"] if entry.score else []
            else:
                remarks = _remarks(entry, grades) if work else ["nothing was handed in"]
                unread += sum(g.auto_score is None and g.manual_score is None for g in grades)
                marks.update(score=entry.score)
                for grade in grades:
                    marks[handout.place(grade.name)] += grade.score
            row = {"student": entry.name, "attention": "; ".join(remarks), "maximum": maximum}
            rows.append(row | {column: f"{round(mark, 4):g}" for column, mark in marks.items()})
    rows.sort(key=lambda row: row["student"].casefold())
    graded = (c for c in handout.cells if handout.is_a(c, "grade") or handout.is_a(c, "task"))
    problems = dict.fromkeys(map(handout.place, graded))
    register.write_table(["student", "score", "attention", "maximum", *problems], rows)
    for row in rows:
        print(f"{row['student']}: {row.get('score', '')}  {row['attention']}".rstrip())
    flagged = sum(bool(row["attention"]) for row in rows)
    print(f"Wrote {register.table}. For your attention: {flagged}. Not marked: {unmarked}.")
    if unread:
        print(f"Written answers that count as 0 until you mark them in Formgrader: {unread}.")
    return not unmarked


def _remarks(entry: Entry, grades: list[Grade]) -> list[str]:
    remarks = [*entry.notes, *entry.trouble]
    if entry.replaced:
        before = f", which scored {entry.former_score:g}" if entry.former_score else ""
        remarks.append(f"it replaces an earlier notebook{before}")
        if any(grade.manual_score is not None and grade.needs_manual_grade for grade in grades):
            remarks.append("the marks given by hand to that one are kept, so check them")
    return remarks
