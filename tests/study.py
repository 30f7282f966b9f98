"""A document that is edited as the window edits it, and the rules that must hold after any edit."""

import contextlib
import io
import json
from dataclasses import replace

import numpy as np

from powerdiv.answer.scheduling import settle_verdict
from powerdiv.basics.task_control import TaskControl
from powerdiv.cli import main
from powerdiv.documents import editing
from powerdiv.documents.data.comparing import count
from powerdiv.documents.data.loading import first_load
from powerdiv.documents.file.document_file import save_document
from powerdiv.documents.model import analyses
from powerdiv.documents.model.document import Document
from powerdiv.documents.question import choosing
from powerdiv.documents.question.engine_inputs import first_answer
from powerdiv.documents.sheet import edits
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.layer_edits import with_row_renamed
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions

ROWS, COLUMNS = edits.Axis.ROWS, edits.Axis.COLUMNS


class Study:
    """`said` has what the last change told the user."""

    def __init__(self, document, cases=None):
        self.document, self._cases, self.said = document, cases, ""

    @classmethod
    def typed(cls, table):
        return cls(Document.of(EditableTable.of(table)))

    @classmethod
    def raw(cls, text, **choices):
        options = ReadOptions(**choices)
        tabulation, dataset = first_load(text, None, open_source(text, options), options, TaskControl())
        blank = Document.of(EditableTable.blank(1, 1))
        return cls(
            editing.replaced(blank, dataset.counted(tabulation), tabulation, dataset.source.reading).value,
            dataset,
        )

    @property
    def table(self):
        return self.document.table

    @property
    def tabulation(self):
        return self.document.tabulation

    @property
    def dataset(self):
        return self._cases and self._cases.described_by(self.document.sources[0])

    @property
    def result(self):
        return first_answer(self.document.front)

    @property
    def p(self):
        return settle_verdict(self.result, TaskControl()).verdict.p.p

    def take(self, outcome):
        self.document, self.said = outcome.value, " ".join([*outcome.remarks, *outcome.warnings])
        return self

    def set(self, **settings):
        return self.take(editing.with_settings(self.document, "test", settings))

    def design(self, key):
        return self.take(
            editing.with_design(self.document, choosing.choose(self.table, self.document.test, key))
        )

    def edit(self, edit):
        return self.take(editing.edited(self.document, edit, self.dataset))

    def type(self, **fields):
        return self.edit(edits.typed(self.table, replace(self.table, **fields)))

    def rename(self, side, line, label):
        if side == COLUMNS:
            after = self.table.transposed().with_row_label(line, label).transposed()
        else:
            after = (with_row_renamed if self.table.is_layered else EditableTable.with_row_label)(
                self.table, line, label
            )
        return self.edit(edits.typed(self.table, after))

    def move(self, side, line, place):
        return self.edit(edits.moved(self.table, side, [line], place)[0])

    def merge(self, side, *lines):
        return self.edit(edits.merged(self.table, side, lines))

    def remove(self, side, *lines):
        return self.edit(edits.removed(self.table, side, lines))

    def transpose(self):
        return self.edit(edits.transposed(self.table))

    def count(self, tabulation):
        return self.take(editing.recounted(self.document, tabulation, self.dataset))

    def leave_out(self, key, label):
        return self.count(self.dataset.leaving_out(self.tabulation, key, label))

    def duplicate(self):
        self.document = analyses.duplicated(self.document)
        return self

    def show(self, place):
        self.document = analyses.showing(self.document, place)
        return self

    def compare(self, by):
        """Add a comparison, and come back to the table."""
        tabulation = self.tabulation.without_roles().with_rows(by)
        self.take(editing.compared(self.document, tabulation, count(self.dataset, tabulation, TaskControl())))
        self.document = analyses.on_page(self.document, "test")
        return self


def without_empty_categories(editable):
    """A table of one variable keeps a category that has an expected share, even with no cases."""
    table = editable.table()
    cells = zip(np.ndindex(table.counts.shape), table.counts.flat, strict=True)
    found = [(table.row_names[i], table.column_labels[j], round(n, 6)) for (i, j), n in cells if n]
    return found, table.row_title, table.column_title, table.layer_title, table.subgroup


def check_recounts(document, dataset_of):
    """Every attached analysis equals its own recount."""
    for each in document.analyses:
        if each.tabulation.is_attached and (dataset := dataset_of(each.tabulation)):
            if each.kind == "comparison":
                assert count(dataset, each.tabulation, TaskControl()) == each.counted, each.name
            else:
                again = dataset.counted(each.tabulation)
                assert without_empty_categories(each.table) == without_empty_categories(again), each.name


def on_the_command_line(document, path, *words):
    """Return the JSON of `powerdiv test` on the saved document, or None if it is refused."""
    save_document(document, path)
    with contextlib.redirect_stdout(output := io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        status = main(["test", str(path), "--json", *words])
    return json.loads(output.getvalue()) if status == 0 else None
