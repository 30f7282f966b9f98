"""This module writes report blocks as a Word document, in a journal's plain style. It is slow to import."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from html import escape

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENTATION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Length, Mm, Pt, RGBColor

from powerdiv.basics.task_control import TaskControl
from powerdiv.report.model import Block, Formula, Heading, Paragraph, Picture, ReportTable
from powerdiv.report.writers.office_math import office_math
from powerdiv.report.writers.paging import in_parts, letters_of

_FONT = "Times New Roman"
_SIZES = {"Normal": 11, "Caption": 10, "Heading 1": 16, "Heading 2": 13, "Heading 3": 11, "Heading 4": 11}
_A4, _LETTER, _MARGIN = (Mm(210), Mm(297)), (Mm(215.9), Mm(279.4)), Mm(25)
_FIGURE_WIDTH = Mm(120)
# Tables are set in 9 points. A letter needs the first of these widths, and gets the second if there is room.
_LEAST_LETTER, _LETTER_WIDTH = Pt(4.1), Pt(5)
_SMALL = '<w:sz w:val="18"/>'
# A table with no more rows than this is kept on one page.
_SHORT = 25
_LONGEST_LABEL = 50
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_word(title: str, blocks: Sequence[Block], control: TaskControl, is_letter: bool = False) -> bytes:
    """Return the blocks as a Word (.docx) file, on A4 paper or, if `is_letter`, on US Letter.

    The first table is the main one, so the pages are landscape if that keeps it from being split.
    """
    width, height = _LETTER if is_letter else _A4
    first = next((sum(letters_of(block)) for block in blocks if isinstance(block, ReportTable)), 0)
    if width < first * _LEAST_LETTER + 2 * _MARGIN <= height:
        width, height = height, width
    document, room = _blank(_clean(title), (width, height)), width - 2 * _MARGIN
    for block in blocks:
        control.check()
        match block:
            case Heading(text, level):
                document.add_heading(_clean(text), level)
            case Paragraph():
                _add_paragraph(document, block)
            case Formula(latex):
                paragraph = document.add_paragraph()
                paragraph.paragraph_format.left_indent = Mm(8)
                math = f"<m:oMathPara {nsdecls('m')}><m:oMath>{office_math(latex)}</m:oMath></m:oMathPara>"
                paragraph._p.append(parse_xml(math))
            case ReportTable():
                for part in in_parts(block, room // _LEAST_LETTER, len(block.rows) or 1):
                    control.check()
                    _add_table(document, part, room)
            case Picture(caption, png):
                paragraph = document.add_paragraph()
                paragraph.paragraph_format.keep_with_next = True
                picture = paragraph.add_run().add_picture(io.BytesIO(png), width=_FIGURE_WIDTH)
                picture._inline.docPr.set("descr", _clean(caption))
                document.add_paragraph(_clean(caption), "Caption")
    document.save(output := io.BytesIO())
    return output.getvalue()


def _add_paragraph(document: Document, block: Paragraph) -> None:
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next = block.introduces_next
    for text, is_italic in block.rich_text.styled_runs:
        paragraph.add_run(_clean(text)).italic = is_italic or None


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def _blank(title: str, paper: tuple[Length, Length]) -> Document:
    document = docx.Document()
    about, (page,) = document.core_properties, document.sections
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    page.page_width, page.page_height = paper
    page.orientation = WD_ORIENTATION.LANDSCAPE if paper[0] > paper[1] else WD_ORIENTATION.PORTRAIT
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    for name, size in _SIZES.items():
        style = document.styles[name]
        for fonts in style.element.rPr.findall(qn("w:rFonts")) if style.element.rPr is not None else ():
            fonts.attrib.clear()  # The theme's fonts would overrule a named one.
        style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(6), 1
    caption = document.styles["Caption"].font
    caption.bold, caption.italic = False, True
    return document


def _add_table(document: Document, report_table: ReportTable, room: int) -> None:
    """Add a table and its caption to the document, with rules only at the top, under the header and at the bottom.

    The table's XML is written in one piece, since filling it cell by cell is slow.
    """
    if report_table.caption:
        document.add_paragraph(_clean(report_table.caption), "Caption").paragraph_format.keep_with_next = True
    roomy = letters_of(report_table, _LONGEST_LABEL)
    letters = roomy if sum(roomy) * _LEAST_LETTER <= room else letters_of(report_table)
    widths = [Length(size * min(_LETTER_WIDTH, room // sum(letters))).twips for size in letters]
    rows = []
    if any(report_table.header):
        rows.append(_row(report_table, report_table.header, widths, is_header=True, is_joined=True))
    for place, cells in enumerate(report_table.rows, 1):
        rows.append(
            _row(
                report_table,
                cells,
                widths,
                is_header=False,
                is_joined=place < len(report_table.rows) <= _SHORT,
            )
        )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    margins = '<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar>'
    table = (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="0" w:type="auto"/>'
        f"<w:tblBorders>{_rule('top')}{_rule('bottom')}</w:tblBorders>{margins}</w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
    gap = document.add_paragraph()  # Without one, two tables in a row would join.
    gap.paragraph_format.space_after = Pt(0)
    gap._p.addprevious(parse_xml(table))


def _rule(side: str) -> str:
    return f'<w:{side} w:val="single" w:sz="6" w:space="0" w:color="000000"/>'


def _row(
    report_table: ReportTable, texts: Sequence[str], widths: list[int], is_header: bool, is_joined: bool
) -> str:
    """Return the XML of one table row.

    If `is_joined`, the row stays on the same page as the next. A header row is repeated on every page.
    """
    rule = bold = repeat = ""
    if is_header:
        texts = [text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}") for text in texts]
        rule = f'<w:tcBorders>{_rule("bottom")}</w:tcBorders><w:vAlign w:val="bottom"/>'
        bold, repeat = "<w:b/>", "<w:tblHeader/>"
    keep = "<w:keepNext/>" if is_joined else ""
    cells = [
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}</w:tcPr>'
        f'<w:p><w:pPr>{keep}<w:spacing w:before="20" w:after="20"/>'
        f'<w:jc w:val="{"left" if report_table.holds_words(j) else "right"}"/><w:rPr>{_SMALL}</w:rPr></w:pPr>'
        f"<w:r><w:rPr>{bold}{_SMALL}</w:rPr>"
        f'<w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r></w:p></w:tc>'
        for j, (text, width) in enumerate(zip(texts, widths, strict=True))
    ]
    return f"<w:tr><w:trPr><w:cantSplit/>{repeat}</w:trPr>{''.join(cells)}</w:tr>"
