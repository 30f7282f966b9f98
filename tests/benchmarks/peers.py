"""Timing a call, here or in R (Debian's r-base-core)."""

import subprocess
import time


def timed(call):
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def r_matrix(table):
    cells = ",".join(str(cell) for row in table for cell in row)
    return f"matrix(c({cells}), nrow={len(table)}, byrow=TRUE)"


def timed_in_r(expression, limit=200):
    """Seconds for a numeric expression, without R's start-up, and its value or why there is none."""
    script = (
        f"t <- system.time(v <- tryCatch(suppressWarnings({{{expression}}}), error=function(e) NA));"
        "cat(t[['elapsed']], format(v, digits=15))"
    )
    try:
        run = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit, "stopped"
    if run.returncode:
        return float("nan"), "crashed"
    seconds, value = run.stdout.split()
    return float(seconds), "error" if value == "NA" else float(value)
