"""This package reads a sheet that already holds a table of counts, in whatever way its author laid it out.

Such a sheet often holds more than counts: titles, footnotes, totals, percentages, group sizes, expected values.
Which of its cells are counts decides which table is tested. `summary.read_summary` is the entry point, and runs the
stages below. In this package a "figure" is any number in a cell, a "line" is a row or a column, and a "key" is a
line's labels, from the outermost tier to the innermost.

The layout is found first. `stacks` joins layers that are printed one under another, `body` finds the rows of
figures among the titles and footnotes, and `layout_search`, `label_columns` and `heading` tell the header and
the labels from the figures,
with `numeric_labels` to judge labels that are numbers. `case_signs` refuses a sheet that looks like raw data. The
figures then become a `block.CountBlock`, in which every line starts as a line of counts unless the user gave it
another role.

The recognisers, in `totals`, `derived`, `groups` and `others`, look for the lines that are not counts. A recogniser
is a function that takes a block, changes nothing, and yields an `evidence.RoleProposal` for each finding: some
rows, their role, and a `Belief` that is known, likely or possible. It looks only at rows, and is shown the
transposed block for the columns. Its evidence is arithmetic (`recomputing`), the way that numbers run (`sequences`)
and the labels' words (`words`).

The `arbiter.Arbiter` runs the recognisers in the order that `summary` gives, and decides. A known role is used. A
likely role is used, with a note that it is a guess and an offer of the other reading. A possible role is not used,
but is noted and offered. A role that the user stated always stands. A line that is given a role is hidden from the
later recognisers, unless it holds missing answers, so their order matters. Guesses about the header and the labels
go through the same arbiter.

The assembly comes last. `completing` adds the rest of each group where only its events and its size are given.
`assembly` then works out which variables the labels stand for, and arranges the lines that are still counted into a
`Table` of rows, columns and perhaps layers. The result is a `Reading`: the table with its notes, the role of each
cell, and the other readings that the arbiter collected.
"""
