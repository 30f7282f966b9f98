"""Survey tables beside R's survey package (Debian's r-cran-survey): agreement on its own data, and speed.

The data sets are written to a temporary folder. The peak of memory is measured as on Linux.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from peers import timed

# The data, the rows, the columns, and the weight, strata and clusters.
TABLES = (
    ("nhanes", "race", "HI_CHOL", "WTMEC2YR", "SDMVSTRA", "SDMVPSU"),
    ("nhanes", "RIAGENDR", "HI_CHOL", "WTMEC2YR", "SDMVSTRA", "SDMVPSU"),
    ("nhanes", "race", "agecat", "WTMEC2YR", "SDMVSTRA", "SDMVPSU"),
    ("apiclus1", "stype", "sch.wide", "pw", None, "dnum"),
    ("apiclus2", "stype", "awards", "pw", None, "dnum"),
    ("apistrat", "awards", "sch.wide", "pw", "stype", None),
    ("apistrat", "stype", "yr.rnd", "pw", "stype", None),
)


def in_r(script):
    script = f"suppressMessages(library(survey)); options(digits=15); {script}"
    run = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True)
    return np.array(run.stdout.split(), float)


def r_design(path, weight, strata, clusters):
    return (
        f"d <- read.csv('{path}'); s <- svydesign(~{clusters or 1}, strata={f'~{strata}' if strata else 'NULL'}, "
        f"weights=~{weight}, nest=TRUE, data=d);"
    )


def ours(path, rows, columns, weight, strata, clusters):
    """The JSON of `survey`, and the peak of memory in MB."""
    options = {
        "rows": rows,
        "columns": columns,
        "survey-weight": weight,
        "strata": strata,
        "clusters": clusters,
    }
    words = [f"--{flag}={name}" for flag, name in options.items() if name]
    with subprocess.Popen(
        [sys.executable, "-m", "powerdiv", "test", path, "--json", *words], stdout=-1
    ) as run:
        return json.load(run.stdout)["survey"], os.wait4(run.pid, 0)[2].ru_maxrss / 1000


def agreement(folder):
    for name, rows, columns, *design in TABLES:
        path = folder / f"{name}.csv"
        in_r(f"data(api); data(nhanes); write.csv({name}, '{path}', row.names=FALSE)")
        theirs = in_r(
            r_design(path, *design)
            + f"t <- svychisq(~{rows}+{columns}, s); cat(t$statistic, t$parameter, t$p.value, '');"
            f"for (a in sort(unique(d${rows}))) for (b in sort(unique(d${columns}))) {{"
            f"  p <- svyciprop(~I({columns} == b), subset(s, {rows} == a & !is.na({columns})), 'xlogit', df=degf(s));"
            "  cat(100 * confint(p), '') }"
        )
        found, _ = ours(path, rows, columns, *design)
        test = np.array([found[key] for key in ("f", "df1", "df2", "p")])
        limits = np.array(found["row_percent_interval"], float).ravel()
        print(
            f"{name}, {rows} by {columns}: p = {found['p']:.4g}. Largest relative gap: test "
            f"{np.abs(test / theirs[:4] - 1).max():.0e}, intervals {np.nanmax(np.abs(limits / theirs[4:] - 1)):.0e}"
        )


def speed(folder, cases=1_000_000):
    random, path = np.random.default_rng(1), folder / "large.csv"
    cluster = np.sort(random.integers(2000, size=cases))
    columns = (
        cluster // 20,
        cluster,
        random.lognormal(5, 0.6, cases),
        *random.integers(0, [[5], [4]], (2, cases)),
    )
    np.savetxt(path, np.transpose(columns), "%d,%d,%.6f,a%d,b%d", header="h,k,w,a,b", comments="")
    script = r_design(path, "w", "h", "k") + "cat(svychisq(~a+b, s)$p.value)"
    for _ in range(3):
        r_seconds, (p,) = timed(lambda: in_r(script))
        seconds, (found, peak) = timed(lambda: ours(path, "a", "b", "w", "h", "k"))
        print(
            f"R {r_seconds:.1f} s, PowerDiv {seconds:.1f} s ({seconds / r_seconds:.2f} of it) and {peak:.0f} MB. "
            f"p = {p:.6f} and {found['p']:.6f}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        agreement(Path(temporary))
        speed(Path(temporary))
