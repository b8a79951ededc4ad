"""Writing a timetable, its reports and its entry in the ledger into a folder, all at once."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.read.project import Project
from pipeline.record import earlier
from pipeline.record.ledger import Entry, Ledger, content_of, file_name
from pipeline.record.record import outline
from pipeline.report.attendance import Attendance
from pipeline.report.doubts import doubts_of, is_about_the_record
from pipeline.report.links import Links
from pipeline.report.section_changes import (
    SectionChange,
    section_changes,
    section_changes_csv,
    section_changes_name,
)
from pipeline.report.student_doubts import overlaps_by_student
from pipeline.report.succession import Orders, Succession
from pipeline.storage.students import (
    LEDGER,
    SECTIONS_FILE,
    is_for_students,
    office_folder,
    sections_of,
)
from pipeline.write import output
from pipeline.write.files import (
    changes_csv,
    exceptions_csv,
    for_other_programs,
    for_students,
    json_bytes,
    timetable_files,
)
from pipeline.write.output import Delivery, Output, deliver
from stages.checker import Verdict, check
from stages.timetable import Timetable, as_chosen, in_order

if TYPE_CHECKING:
    from pipeline.run.result import Result

Files = dict[str, bytes]
TOLD = (output.CHANGES, output.NOTICE)


def failure(out: Output, files: Files, summary: dict[str, Any], given: Path | None) -> Delivery:
    """What a command writes that has no valid timetable.

    It takes neither a publication away, nor the timetable that it was given.
    """
    ledger, retire = Ledger(out.folder), tuple(out.names)
    is_given = given and given.resolve() == (out.folder / output.TIMETABLE).resolve()
    if ledger.is_published or is_given:
        retire = output.OF_AN_ATTEMPT
        ours = {output.PARTIAL: output.PARTIAL, SECTIONS_FILE: sections_of(output.PARTIAL)}
        files = {new: files[name] for name, new in ours.items() if name in files}
    if not ledger.last:
        summary = summary | earlier.in_summary(out.folder)
    return Delivery(out, files | {output.SUMMARY: json_bytes(summary)}, retire)


class Publication:
    """One timetable on its way into a folder. Whoever writes it holds the folder's lock."""

    def __init__(
        self,
        project: Project,
        timetable: Timetable,
        out: Path,
        students: bool = False,
        result: "Result | None" = None,
        orders: Orders | None = None,
    ) -> None:
        self.project = project = replace(project, problem=as_chosen(project.problem, timetable))
        self.out, self.result = out, result
        self.students = students or is_for_students(out)
        self.given = timetable.origin or (result.given if result else None)
        self.succession = succession = Succession(project, timetable, out, orders)
        self.ledger = succession.ledger or Ledger(out)
        self.is_valid = result.timetable is not None if result else self.verdict.valid
        # Nothing but a valid timetable takes the place of a publication.
        self.is_held_back = not self.is_valid and self.ledger.is_published
        self.attendance = Attendance(succession, self.links)
        self.doubts = doubts_of(succession, self.attendance) if timetable else []
        warnings = dict.fromkeys([*project.warnings, *timetable.warnings, *self.doubts])
        names = dict(zip(timetable, succession.names, strict=True))
        self.timetable = Timetable(
            timetable, timetable.choices, lesson_names=names, warnings=tuple(warnings)
        )
        self.changes = succession.changes if timetable else None
        self.summary = self._summary_of(result) if result else None

    @classmethod
    def of_result(
        cls, project: Project, result: "Result", out: Path, students: bool
    ) -> "Publication":
        # What the result doubts about the record may be settled by the one in the folder.
        warnings = tuple(doubt for doubt in result.warnings if not is_about_the_record(doubt))
        project = replace(project, problem=result.problem, warnings=warnings)
        timetable = replace(result.blocks, since=result.since or result.blocks.since)
        return cls(project, timetable, out, students, result)

    @cached_property
    def verdict(self) -> Verdict:
        """Of the blocks in the page's order. One of an unknown meeting has no place in that."""
        problem, timetable = self.project.problem, self.succession.timetable
        is_known = all(block.meeting in problem.meeting for block in timetable)
        return check(problem, in_order(problem, timetable) if is_known else timetable)

    def _summary_of(self, result: "Result") -> dict[str, Any]:
        result.clashes = self.succession.clashes if result.blocks else []
        result.notices = self.changes or []
        warnings = [doubt.as_json() for doubt in self.timetable.warnings]
        return result.summary() | {"warnings": warnings}

    def reports(self, students: bool | None = None) -> Files:
        """The page, the workbook and the calendars. It has no other effect."""
        from pipeline.report.files import report_files  # slow to import

        summary = self.summary and json.loads(json.dumps(self.summary))
        if summary and self.changes and not self.result:
            summary["changes"] = None  # those were counted from another publication
        students = self.students if students is None else students
        timetable = in_order(self.project.problem, self.timetable)
        return report_files(self.succession, timetable, self.verdict, summary, students)

    @cached_property
    def _has_the_sections(self) -> bool:
        """A students' copy that `report` alone writes has no office's files beside it."""
        return bool(self.result) or not self.students or (self.out / output.TIMETABLE).exists()

    @cached_property
    def links(self) -> Links:
        """A new folder takes them up from beside the timetable, as it does the ledger."""
        is_new = self.succession.has_a_past and not self.ledger.last
        is_elsewhere = is_new or not self._has_the_sections
        folder = self.given.parent if self.given and is_elsewhere else self.out
        return Links(self.succession, folder)

    @cached_property
    def students_to_tell(self) -> list[SectionChange]:
        """Those who have another section, and those whose link no longer shows their week."""
        if not self.succession.base or not self.is_valid or not self.project.problem.students:
            return []
        published = office_folder(self.out) / SECTIONS_FILE
        links = self.links
        changes = section_changes(self.project.problem, self.timetable, published, links.today)
        # That a class ends is in the notice.
        moved = [each for each in changes if each.to_sections or not links.are_right(each.student)]
        ids = {each.student for each in moved}
        outdated = links.outdated(self.timetable)
        to_tell = moved + [each for each in outdated if each.student not in ids]
        to_tell = [each.with_more(*links.regrouped(each.student)) for each in to_tell]
        to_tell = [each.with_more(links.left_sooner(each.student), set()) for each in to_tell]
        to_tell = [each.with_clashes(self.overlaps[each.student]) for each in to_tell]
        return [row for each in to_tell for row in each.by_date()]

    @cached_property
    def overlaps(self) -> dict[str, list[str]]:
        """Each student's clashes on single dates."""
        return overlaps_by_student(self.attendance)

    def _about_students(self, entry: str) -> Files:
        if not self.project.problem.students or not self._has_the_sections:
            return {}
        files = self.links.files()
        if self.students_to_tell:
            files[section_changes_name(entry)] = section_changes_csv(self.students_to_tell)
        return files

    def entries(self, ledger: Ledger, entry: Entry) -> Files:
        """A timetable without its page changes nothing that people know, so the ledger must have
        what they do know too.
        """
        succession, number, files = self.succession, ledger.next_number, {}
        base, before = succession.base, succession.before
        if entry.kind == "prepared":
            if not base and not (succession.since and before.events):
                return {}
            if not base or base.entry != ledger.last:
                made = entry.made if ledger.last else base.renamed if base else 0.0
                known = Entry("published", made, span=before.span, outline=outline(before.lessons))
                files[file_name(number)] = content_of(known, before)
                number += 1
        return files | {file_name(number): content_of(entry, succession.record)}

    def _timetable(self) -> Files:
        name = output.TIMETABLE if self.is_valid else output.PARTIAL
        links = self.links.today if self.project.problem.students else None
        files = timetable_files(name, self.project.problem, self.timetable, links)
        if self.result and self.is_valid:
            files |= for_other_programs(self.project, self.timetable)
        return files

    def _told(self, is_shown: bool) -> Files:
        files = {}
        if self.changes or (self.result and self.changes is not None):
            files[output.CHANGES] = changes_csv(self.changes or [], self.succession.since)
        if is_shown and self.succession.base and (notice := self.succession.notice.text):
            files[output.NOTICE] = f"{notice}\n".encode()
        return files

    def _beside_the_reports(self) -> tuple[Files, Sequence[str]]:
        """A folder's timetable is the one that its page shows. A students' copy needs none."""
        there = self.out / output.TIMETABLE
        is_given = self.given and self.given.resolve() == there.resolve()
        if is_given or not self.is_valid or (self.students and not there.exists()):
            return {}, ()
        files = self._timetable()
        if there.is_file() and there.read_bytes() == files[output.TIMETABLE]:
            return files, (output.TIMETABLE, SECTIONS_FILE, output.CLASS_LISTS)
        return files, (*output.OF_A_TIMETABLE, *output.OF_AN_ATTEMPT)

    def _shown_summary(self) -> dict[str, Any]:
        assert self.summary
        return for_students(self.summary) if self.students else self.summary

    def _failure(self, out: Output, reports: Files) -> Delivery:
        files = self._timetable() | self._told(is_shown=False) if self.timetable else {}
        return failure(out, files | reports, self._shown_summary(), self.given)

    def _success(self, out: Output, reports: Files, entry: Entry | None) -> Delivery:
        retire: Sequence[str]
        if self.result:
            files = self._timetable()
            retire = (*output.OF_A_TIMETABLE, *output.OF_AN_ATTEMPT)
        else:
            files, retire = self._beside_the_reports()
        if reports or not self.ledger.is_published:
            retire = (*retire, *output.REPORTS)
        retire = (*retire, *TOLD) if reports else (*retire, output.CHANGES)
        files |= self._told(is_shown=bool(reports)) | reports
        if self.result:
            files[output.SUMMARY] = json_bytes(self._shown_summary())
        harmless: tuple[str, ...] = ()
        if self.result and self.result.mended:
            # It may be the user's table itself, so no other command ever puts it away.
            rows = self.result.exceptions
            files[output.EXCEPTIONS] = exceptions_csv(rows)
            retire = (*retire, output.EXCEPTIONS)
            if out.holds_the_tables or not any(row.note or row.others for row in rows):
                harmless = (output.EXCEPTIONS,)
        if self.is_valid:
            entries = self.entries(self.ledger, entry or self.succession.entry(bool(reports)))
            if entries:
                files |= self._about_students(max(entries))
            files |= entries
        return Delivery(out, files, tuple(retire), harmless=harmless)

    def delivery(self, reports: Files, entry: Entry | None = None) -> Delivery:
        """Without `reports`, what is published stays as it is."""
        names = output.RESULTS if self.result else output.REPORTS
        out = Output(self.out, names, self.project.inputs)
        if self.result and not self.is_valid:
            delivery = self._failure(out, reports)
        else:
            delivery = self._success(out, reports, entry)
        # An office's page that stays up would be in a students' folder.
        keeps_its_page = not reports and self.ledger.is_published
        is_students = self.students and (not keeps_its_page or is_for_students(self.out))
        return delivery._replace(for_students=is_students)

    def write(self, reports: Files) -> list[str]:
        """Returns the names of the files, but for the ledger's."""
        [written] = deliver(self.out, [self.delivery(reports)])
        return [name for name in written if not name.startswith(f"{LEDGER}/")]
