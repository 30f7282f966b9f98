"""Altun's (2024) whole study again: twelve designs, thirteen statistics and Fisher-Freeman-Halton.

python tests/benchmarks/altun_study.py [FILE.csv]    (the file gets every rate)
"""

import sys
from pathlib import Path

from powerdiv import simulate
from powerdiv.planning.population import ALTUN_ALTERNATIVES, ALTUN_DELTAS, ALTUN_NULLS
from powerdiv.report.model import ReportTable
from powerdiv.report.tables.planning_tables import rates
from powerdiv.report.writers.text import to_delimited, to_markdown

SIZES = [*range(20, 201, 5), *range(210, 401, 10)]
FISHER_SIZES = [25, 50, 100, 200]
TABLE_8 = {
    "3×3": "60, 75",
    "3×4": "65, 80",
    "3×5": "70, 90",
    "4×4": "130, 150",
    "4×5": "160, 195",
    "5×5": "280, 350",
}


def main():
    sizes, levels, rivals, everything = [], [], [], []
    for name, printed in TABLE_8.items():
        found = {}
        for measure, matrix in (("Type-I error", ALTUN_NULLS[name]), ("Power", ALTUN_ALTERNATIVES[name])):
            results = (
                simulate(matrix, SIZES, ALTUN_DELTAS) + simulate(matrix, FISHER_SIZES, fisher=True)[1::2]
            )
            found[measure] = {(rate.n, rate.delta): rate for rate in results}
            everything += [[name, measure, *row] for row in rates(results).rows]
        level, power = found.values()
        needed = [min(n for n in SIZES if power[n, 0.4].rate >= target) for target in (0.8, 0.9)]
        sizes.append([name, printed, "{}, {}".format(*needed)])
        holding = [
            max(
                (delta for delta in ALTUN_DELTAS if level[n, delta].rate <= 0.06),
                key=lambda d, n=n: power[n, d].rate,
            )
            for n in (25, 50, 100)
        ]
        worst = max(SIZES, key=lambda n: level[n, 0.4].rate)
        levels.append(
            [name, f"{level[worst, 0.4].rate:.3f} (n = {worst})", *(f"{delta:.2g}" for delta in holding)]
        )
        rivals.append(
            [name, *(f"{each[50, delta].rate:.3f}" for each in (level, power) for delta in (0.4, None))]
        )
    for header, rows in (
        (["Design", "Table 8", "Simulated"], sizes),
        (["Design", "PD(0.4)'s worst type-I error", "Best δ, n = 25", "50", "100"], levels),
        (["Design, n = 50", "Type-I error, PD(0.4)", "Fisher", "Power, PD(0.4)", "Fisher"], rivals),
    ):
        print(to_markdown(ReportTable.of("", header, rows)))
    for path in sys.argv[1:]:
        report_table = ReportTable.of("", ["Design", "Measure", *rates([]).header], everything, 3)
        Path(path).write_text(to_delimited(report_table, ","), encoding="utf-8-sig")


if __name__ == "__main__":
    main()
