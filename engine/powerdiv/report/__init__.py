"""This package turns results into words, tables and formulas, and writes them in each output format.

Content is built as the blocks of `model` (headings, paragraphs, formulas, tables and pictures), which belong to no
file format. `prose` makes the sentences, `tables` the report tables, and `steps` the worked calculations. The
sentences and steps ask `descriptions` for the wording that depends on the kind of test, and `measures` supplies the
estimates that belong to one design, such as κ for pairs.

`table_report`, `other_reports` and `tables.comparison_tables` assemble blocks into whole reports, with the help of
`sections`. Last, `writers` turns blocks into plain text, HTML, Word documents or spreadsheets. The public API
returns data instead of blocks: its result classes are in `conclusion` and `comparison`.
"""
