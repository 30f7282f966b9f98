"""Random tables, printed in the layouts that people use, with random labels and decorations."""

import numpy as np

from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import read

WORDS = [
    "North",
    "Tea",
    "Süd",
    "Very ill",
    "Drug A",
    "Kahvi",
    "是",
    "Group 2",
    "Under 5",
    "Red",
    "None",
    "Zöld",
    "B+",
]
# Half of the names are in languages that the reader has no words for.
TOTALS = ["Total", "Sum", "All", "Gesamt", "Jumlah", "Kokku"]
PERCENTS = ["%", "Percent", "Row %", "Osuus", "Hányad", "Oran"]


class Printer:
    """Each layout gives rows of cells, the counts, and the expected values if it prints any."""

    def __init__(self, random):
        self.random = random

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def start(self, rows=(2, 6), columns=(2, 5)):
        shape = self.random.integers(*rows), self.random.integers(*columns)
        self.counts = self.random.integers(1, self.pick([12, 60, 400, 5000]), shape)
        names = self.random.permutation(WORDS).tolist()
        self.side, self.top = names[: shape[0]], names[-shape[1] :]
        self.corner, self.decimals = self.pick(["", "Site", "Ryhmä"]), self.pick([0, 1, 1, 2])
        self.mark = self.pick(["", "", "%"])
        return self.counts

    def percent(self, share):
        return f"{100 * share:.{self.decimals}f}{self.mark}"

    def shares(self):
        return self.counts / self.counts.sum(axis=self.pick([0, 1, None]), keepdims=True)

    def framed(self, top, body):
        return [[self.corner, *top], *([name, *cells] for name, cells in zip(self.side, body, strict=True))]

    def clean(self):
        counts = self.start()
        return self.framed(self.top, counts.tolist()), counts, None

    def with_totals(self):
        rows, counts, _ = self.clean()
        name, sides = self.pick(TOTALS), self.pick([(1, 0), (0, 1), (1, 1)])
        if sides[0]:
            rows = [[*rows[0], name], *([*row, sum(row[1:])] for row in rows[1:])]
        if sides[1]:
            rows.append([name, *np.sum([row[1:] for row in rows[1:]], axis=0).tolist()])
        return rows, counts, None

    def with_subtotals(self):
        """Each run of rows has its sum, before or after it, under a name that gives nothing away."""
        self.start(rows=(4, 7))
        counts = self.counts = self.counts + self.random.integers(20, 90, self.counts.shape)
        header, *body = self.framed(self.top, counts.tolist())
        rows, is_first = [header], self.pick([True, False])
        for name, run in (("Itä", body[:2]), ("Länsi", body[2:])):
            subtotal = [name, *np.sum([row[1:] for row in run], axis=0).tolist()]
            rows += [subtotal, *run] if is_first else [*run, subtotal]
        if self.pick([True, False]):
            rows.append(["Total", *counts.sum(axis=0).tolist()])
        return rows, counts, None

    def percent_beside_each_column(self):
        counts, word = self.start(), self.pick(PERCENTS)
        top = [text for name in self.top for text in (name, f"{name} {word}")]
        body = [
            [text for count, share in zip(*pair, strict=True) for text in (count, self.percent(share))]
            for pair in zip(counts, self.shares(), strict=True)
        ]
        return self.framed(top, body), counts, None

    def several_lines_to_a_cell(self):
        counts = self.start()
        expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
        extras = [
            [list(map(self.percent, row)) for row in self.shares()] for _ in range(self.pick([1, 2, 3]))
        ]
        extras += [[[f"{value:.1f}" for value in row] for row in expected]] * self.pick([0, 1])
        stubs = self.pick([[[]] * 5, [["Lukumäärä"], ["Osuus"], ["Rivi"], ["Sarake"], ["Odotettu"]]])
        rows = [[self.corner, *[""] * len(stubs[0]), *self.top]]
        for i, name in enumerate(self.side):
            rows.append([name, *stubs[0], *counts[i]])
            rows += [["", *stubs[k], *extra[i]] for k, extra in enumerate(extras, 1)]
        return rows, counts, None

    def percent_in_each_cell(self):
        counts, form = self.start(), self.pick(["{0} ({1})", "{1} ({0})"])
        body = [
            [form.format(count, self.percent(share)) for count, share in zip(*pair, strict=True)]
            for pair in zip(counts, self.shares(), strict=True)
        ]
        return self.framed(self.top, body), counts, None

    def rate_and_p_value(self):
        counts = self.start(rows=(2, 6))
        rates = [self.pick([self.percent, "{:.3f}".format])] * len(counts)
        body = [
            [*row, rate(row[0] / row.sum()), "" if k else self.pick(["0.012", "<0.001"])]
            for k, (row, rate) in enumerate(zip(counts, rates, strict=True))
        ]
        return (
            self.framed([*self.top, self.pick(PERCENTS), self.pick(["p", "P-value", "Sig."])], body),
            counts,
            None,
        )

    def frequencies(self):
        counts = self.start(rows=(3, 8), columns=(1, 2))
        n, running = counts.sum(), counts.cumsum()
        body = [
            [count, self.percent(count / n), so_far, self.percent(so_far / n)]
            for count, so_far in zip(counts[:, 0], running, strict=True)
        ]
        top = self.pick(
            [["Frequency", "Percent", "Cum. N", "Cum. %"], ["Määrä", "Osuus", "Kertymä", "Kertymäosuus"]]
        )
        kept = [0, *(k for k in (1, 2, 3) if self.random.random() < 0.7)]
        return self.framed([top[k] for k in kept], [[row[k] for k in kept] for row in body]), counts, None

    def observed_and_expected(self):
        counts = self.start(rows=(3, 7), columns=(1, 2))
        shares = self.random.dirichlet([9] * len(counts))
        expected = self.pick([(shares * counts.sum()).round(2), shares.round(3)])
        top = self.pick([["Observed", "Expected"], ["Actual", "Exp. value"], ["Havaittu", "Odotettu"]])
        return (
            self.framed(
                top, [[count, value] for count, value in zip(counts[:, 0], expected.tolist(), strict=True)]
            ),
            counts,
            expected,
        )

    def events_in_groups(self):
        counts = self.start(columns=(2, 3))
        events, sizes, way = counts[:, 0], counts.sum(axis=1), self.random.integers(4)
        if way == 0:
            return (
                self.framed(["Cured", self.pick(["N", "Total", "Trials"])], zip(events, sizes, strict=True)),
                counts,
                None,
            )
        if way == 1:
            return (
                self.framed(["Cured"], [[f"{a}/{n}"] for a, n in zip(events, sizes, strict=True)]),
                counts,
                None,
            )
        if way == 2:
            self.side = [f"{name} (n = {n})" for name, n in zip(self.side, sizes, strict=True)]
            return (
                self.framed(
                    ["Cured"], [[f"{a} ({self.percent(a / n)})"] for a, n in zip(events, sizes, strict=True)]
                ),
                counts,
                None,
            )
        body = [[a, n, f"{100 * a / n:.1f}"] for a, n in zip(events, sizes, strict=True)]
        return self.framed(["Parani", "Potilaita", "Osuus"], body), counts, None

    def numeric_labels(self):
        counts, step = self.start(rows=(3, 6), columns=(3, 5)), self.pick([1, 1, 10, 25])
        self.side, self.top = ([step * k for k in range(size)] for size in counts.shape)
        return self.framed(self.top, counts.tolist()), counts, None

    def with_missing(self):
        rows, counts, _ = self.clean()
        rows = [[*rows[0], "<NA>"], *([*row, self.random.integers(9)] for row in rows[1:])]
        return [*rows, ["<NA>", *self.random.integers(9, size=len(rows[0]) - 1)]], counts, None

    def frequency_list(self):
        counts = self.start()
        if self.pick([True, False]):
            self.side, self.top = (list(range(size)) for size in counts.shape)
        rows = [[self.side[i], self.top[j], count] for (i, j), count in np.ndenumerate(counts)]
        rows = [["site", "drink", self.pick(["n", "Freq", "Lukumäärä"])], *rows]
        is_numbered = self.pick([True, False])
        return [[k or "", *row] if is_numbered else row for k, row in enumerate(rows)], counts, None

    def coded_cases(self):
        """No table of counts is right for these."""
        cases = self.random.integers(
            self.pick([2, 2, 3, 5]), size=(self.random.integers(16, 90), self.pick([2, 3]))
        ) + self.pick([0, 1])
        name, first = self.pick(
            [(None, None), ("id", "{}"), ("Tunnus", "P{}"), ("Aika", "2024-03-04 10:{:02}")]
        )
        rows = [["treated", "cured", "sex"][: cases.shape[1]], *cases.tolist()]
        return (
            [[first.format(k) if k else name, *row] if name else row for k, row in enumerate(rows)],
            np.zeros((0, 0)),
            None,
        )


TURNABLE = [
    "clean",
    "with_totals",
    "with_subtotals",
    "percent_beside_each_column",
    "percent_in_each_cell",
    "observed_and_expected",
    "events_in_groups",
    "with_missing",
]
LAYOUTS = [
    *TURNABLE,
    "several_lines_to_a_cell",
    "rate_and_p_value",
    "frequencies",
    "numeric_labels",
    "frequency_list",
    "coded_cases",
]


def printed(layout, random):
    """The text of one table, perhaps transposed and with a title, and the counts and expected values in it."""
    printer = Printer(random)
    rows, counts, expected = getattr(printer, layout)()
    if layout in TURNABLE and printer.pick([True, False]):
        rows, counts = list(zip(*rows, strict=True)), counts.T
    lines = ["\t".join(map(str, row)) for row in rows]
    separator = printer.pick(["\t", ",", ";"])
    above, below = printer.pick([([], []), (["Table 1: outcomes", ""], []), ([], ["", "Source: the wards"])])
    return "\n".join([*above, *(line.replace("\t", separator) for line in lines), *below]), counts, expected


def reading_of(text, **options):
    chosen = ReadOptions(**options)
    return read(open_source(text, chosen), chosen, TaskControl())
