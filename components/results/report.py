"""Build the report of a study from the chapters that it asks for."""

from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version

from components.report.content import Chapter, Report, Section, doubts, with_source
from components.report.title_block import report_title, title_block
from components.results.contents import CHAPTERS, as_reported, included, left_out
from components.results.summary.chapter import drawable
from components.tables.table import Table
from engine.errors import InputError, Note, caution
from services.analysis.analysis import Analysis
from services.compute.stages import shared_many
from services.study.parts import Project
from services.study.report_spec import ReportSpec


def build_report(
    analysis: Analysis, title: str, progress: Callable[[float], None] = lambda _: None
) -> Report:
    """Build the report. It needs the contours; any other part that fails says why instead."""
    if (study := as_reported(analysis.study)) != analysis.study:
        analysis = analysis.varied(study)
    _ = analysis.design_points, analysis.contours
    analysis, not_drawn = drawable(analysis)
    chapters, sections = included(analysis), []
    for done, chapter in enumerate(chapters):
        progress(done / len(chapters))
        try:
            sections += _sections(chapter, analysis)
        except InputError as error:
            if chapter is chapters[0]:
                raise
            sections.append(Section(notes=[_omitted(chapter, error)], title=chapter.title))
    sections[0] = replace(sections[0], notes=[*sections[0].notes, *not_drawn])
    return Report(
        report_title(analysis, title),
        f"Seacontour {version('seacontour')}",
        title_block(analysis),
        _with_facts_once(sections),
        left_out(analysis),
    )


def outline(analysis: Analysis) -> list[tuple[Chapter, list[Note]]]:
    """Return each chapter that the report will have, with its cautions, without building it."""
    bare = analysis.varied(replace(analysis.study, project=Project(), report=ReportSpec()))

    def raised(chapter: Chapter) -> list[Note]:
        try:
            return shared_many(_cautions, chapter.key, bare).value
        except InputError as error:
            return [_omitted(chapter, error)]

    return [(chapter, raised(chapter)) for chapter in included(analysis)]


def _cautions(key: str, analysis: Analysis) -> list[Note]:
    return doubts(next(chapter for chapter in CHAPTERS if chapter.key == key).checks(analysis))


def _omitted(chapter: Chapter, error: InputError) -> Note:
    return caution(f"The section “{chapter.title}” is omitted. {error}")


def _sections(chapter: Chapter, analysis: Analysis) -> list[Section]:
    """Build a chapter's sections. One that has several shares out its checks itself."""
    built = chapter.build(analysis)
    if isinstance(built, Section):
        built = [replace(built, notes=[*chapter.checks(analysis), *built.notes])]
    return [
        replace(
            section,
            title=section.title or chapter.title,
            tables=_naming(section, section.tables),
            data=_naming(section, section.data),
        )
        for section in built
    ]


def _naming(section: Section, tables: dict[str, Table]) -> dict[str, Table]:
    """Return the tables, each with the section's source in its basis."""
    return {
        name: table
        if name in section.unsourced
        else replace(table, basis=with_source(table.basis, section.source))
        for name, table in tables.items()
    }


def _with_facts_once(sections: list[Section]) -> list[Section]:
    """Drop repeated facts. A caution or a passed check stays with every result that it concerns."""
    said: set[Note] = set()
    found = []
    for section in sections:
        own = [n for n in dict.fromkeys(section.notes) if n.level != "info" or n not in said]
        said.update(own)
        found.append(replace(section, notes=own))
    return found
