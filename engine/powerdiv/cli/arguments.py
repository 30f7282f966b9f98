"""This module declares the command line's subcommands and options, with their help, and parses them."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, get_args

from powerdiv.answer.verdict import Basis
from powerdiv.basics.errors import InputError
from powerdiv.basics.parsing import parse_list, parse_number
from powerdiv.basics.version import __version__
from powerdiv.cli import comparison, distribution, planning, table_test
from powerdiv.cli.inputs import parse_column_values, parse_order
from powerdiv.cli.output import Answer
from powerdiv.designs.options import OPTIONS, Alternative
from powerdiv.designs.registry import Law
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.reading.cases.by_group import MOST_UNASKED
from powerdiv.reading.options import LAYERS_IN
from powerdiv.reading.roles import ROLES
from powerdiv.statistic.family import parse_delta

_DELTA_HELP = "a number, a fraction such as 2/3, or a name such as pearson (the default)"


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises `InputError` on a usage error instead of exiting."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def value(self, name: str, help: str, read: Callable[[str], Any] | None = None, **settings: Any) -> None:
        """Add an argument that is parsed by `read`, or else as a number.

        If parsing raises `InputError`, its message is shown in place of argparse's general one.
        """

        def convert(text: str) -> Any:
            try:
                return read(text.strip()) if read else parse_number(text.strip(), "The value")
            except InputError as error:
                raise argparse.ArgumentTypeError(str(error)) from None

        self.add_argument(name, type=convert, help=help, **settings)


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the parsed options, in which `run` is the function that carries out the chosen subcommand.

    A usage error raises `InputError`.
    """
    parser = _Parser(
        prog="powerdiv", description="Power-divergence tests on tables of counts.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"PowerDiv {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", parser_class=_Parser)

    def command(name: str, help: str, run: Callable[[argparse.Namespace], Answer]) -> _Parser:
        added = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        added.add_argument("--json", action="store_true", help="print one JSON object")
        added.set_defaults(run=run)
        return added

    _test(command("test", "test a table for independence, or one row for goodness of fit", table_test.run))
    _compare(command("compare", "test many variables of raw data against one grouping", comparison.run))
    tail = command("tail", "the upper tail of a statistic, by every method", distribution.run_tail)
    tail.value("x", "the statistic", metavar="X")
    quantile = command(
        "quantile", "the upper-tail critical value, by every method", distribution.run_quantile
    )
    quantile.value("alpha", "the upper-tail probability", metavar="ALPHA")
    accuracy = command("accuracy", "each method's maximum absolute error", distribution.run_accuracy)
    for each in (tail, quantile, accuracy):
        each.value("df", "degrees of freedom", metavar="DF")
    _power(command("power", "solve for power, n, w or alpha", planning.run_power))
    _simulate(command("simulate", "rejection rates for a probability matrix", planning.run_simulate))
    # argparse would mistake a negative value such as -1/2 for an option. A leading space prevents that.
    return parser.parse_args([" " + word if re.match(r"-[\d.]", word) else word for word in arguments])


def _table(parser: _Parser, **settings: Any) -> None:
    """Add FILE and the options that choose a table from it. `settings` are argparse's keywords for FILE."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="text, a workbook, an SPSS, Stata or SAS file, or a .powerdiv document; - for standard input",
        **settings,
    )
    parser.value(
        "--expected",
        "goodness-of-fit proportions, such as 9,3,3,1",
        lambda text: parse_list(text, "A proportion"),
    )
    parser.value("--estimated", "how many parameters were estimated from the data", metavar="K")
    group = _reading(parser)
    group.add_argument(
        "--table", metavar="NAME", help="one of a document's tables (the one that was showing)"
    )
    group.add_argument(
        "--labels", action=argparse.BooleanOptionalAction, help="whether the first column holds labels"
    )
    for kind in ("row", "column"):
        group.add_argument(
            f"--{kind}-role",
            action="append",
            default=[],
            metavar="N=ROLE",
            help=f"what {kind} N of the file holds, such as 4,6-7=derived (repeatable): {', '.join(ROLES)}",
        )
    group.add_argument(
        "--counts", action="store_true", help="this is a table of counts, even if it looks like raw data"
    )
    group.add_argument(
        "--layers-in",
        choices=LAYERS_IN,
        help="with two variables across the top: which side names the layers",
    )
    group.add_argument("--rows", metavar="COL", help="raw data: the column whose values make the rows")
    group.add_argument("--columns", metavar="COL", help="raw data: the column whose values make the columns")
    group.add_argument(
        "--layers", metavar="COL", help="raw data: the column whose values make the layers, or several as A,B"
    )


def _reading(parser: _Parser) -> argparse._ArgumentGroup:
    """Add the options for reading a file that a single table and a comparison share, and return their group."""
    for flag, example, help in (
        ("where", "COL=A,B", "only the cases with one of these values"),
        ("bands", "COL=40,65", "cut a number into bands that start at these values"),
    ):
        help = f"raw data: {help} (repeatable)"
        parser.value(f"--{flag}", help, parse_column_values, metavar=example, action="append", default=[])
    group = parser.add_argument_group("reading the file")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row holds labels"
    )
    group.add_argument(
        "--keep-totals", dest="totals", action="store_false", help="count what looks like a total as data"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    group.add_argument(
        "--separator", metavar="S", help="one character, or tab, comma, semicolon, bar or space"
    )
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument(
        "--weight",
        metavar="COL",
        help="raw data: the column of frequencies (numbers of cases, not survey weights)",
    )
    group.add_argument(
        "--weight-is-count",
        action="store_true",
        help="the --weight is a number of cases, even if it looks like a survey weight",
    )
    for flag, help in (
        ("survey-weight", "raw data: the column of survey weights, for Rao and Scott's test"),
        ("strata", "with --survey-weight: the column of strata"),
        ("clusters", "with --survey-weight: the column of first-stage clusters, named within their strata"),
    ):
        group.add_argument(f"--{flag}", metavar="COL", help=help)
    group.add_argument(
        "--keep-na", action="store_true", help="raw data: NA is a category, not a missing value"
    )
    return group


def _compare(parser: _Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="raw data in any format; - for standard input")
    parser.add_argument("--by", dest="columns", metavar="COL", required=True, help="the column of groups")
    help = f"the columns to compare (all that have at most {MOST_UNASKED} categories)"
    parser.value("--variables", help, parse_order, metavar="A,B")
    parser.value("--delta", _DELTA_HELP, parse_delta, metavar="D", default=1.0)
    parser.value("--alpha", "the significance level (0.05)", metavar="A", default=0.05)
    parser.value("--seed", f"the random seed ({DEFAULT_SEED})", metavar="S", default=DEFAULT_SEED)
    _reading(parser)


def _test(parser: _Parser) -> None:
    parser.value("--delta", _DELTA_HELP, parse_delta, metavar="D")
    parser.value("--alpha", "the significance level (0.05)", metavar="A")
    parser.add_argument("--yates", action="store_true", help="use Yates' correction, if df is 1")
    parser.add_argument(
        "--alternative",
        choices=get_args(Alternative),
        help="with df 1: test one side, that the first cell is too small or too large, or that a trend falls or rises",
    )
    parser.add_argument(
        "--basis",
        choices=get_args(Basis),
        help="the p-value that the conclusion rests on (auto: chi-squared if it can be trusted, else exact)",
    )
    parser.add_argument(
        "--exact", action="store_true", help="add the exact conditional p-value at this delta"
    )
    parser.add_argument(
        "--fisher", action="store_true", help="add Fisher's or Freeman and Halton's exact test"
    )
    parser.add_argument(
        "--unconditional",
        action="store_true",
        help="2x2: add the exact test of two binomial rows at this delta",
    )
    parser.add_argument(
        "--numerical",
        action="store_true",
        help="add the exact test's p-value, computed numerically, with its error",
    )
    parser.value(
        "--time-limit",
        "seconds for exact tests before Monte Carlo takes over (120)",
        metavar="S",
        default=120.0,
    )
    parser.value("--monte-carlo", "add a Monte Carlo p-value from this many draws", metavar="N")
    parser.value("--seed", f"the random seed ({DEFAULT_SEED})", metavar="S")
    parser.add_argument(
        "--pairwise", choices=("rows", "columns"), help="compare each pair, with Holm's adjustment"
    )
    _designs(parser)


def _designs(parser: _Parser) -> None:
    """Add the options that choose a design and its parameters, and then those that choose the table."""
    group = parser.add_mutually_exclusive_group()
    for key, help in (
        ("paired", "the same cases were classified twice: test symmetry, as McNemar and Bowker do"),
        ("trend", "the categories have an order: add the test for trend"),
    ):
        group.add_argument(f"--{key}", dest="design", action="store_const", const=key, help=help)
    group.add_argument(
        "--fit", dest="design", choices=get_args(Law), help="the distribution to fit to one row or column"
    )
    for name, option in OPTIONS.items():
        parser.value(f"--{name.replace('_', '-')}", option.help, option.read, metavar="X")
    for kind in ("row", "column"):
        help = f"the {kind}s' labels from first to last; for pairs, this orders both sides"
        parser.value(f"--{kind}-order", help, parse_order, metavar="A,B,C")
    parser.add_argument(
        "--id",
        metavar="COL",
        help="pairs in long form: the column of IDs, with the occasion in --rows and the answer in --columns",
    )
    _table(parser)


def _power(parser: _Parser) -> None:
    parser.value("--w", "the effect size")
    parser.value("--df", "degrees of freedom", metavar="V")
    parser.value(
        "--proportions",
        "in place of w and df: the proportions in two groups, such as 0.3,0.5, or the first alone to find the second",
        lambda text: parse_list(text, "A proportion"),
        metavar="P1,P2",
    )
    parser.value("--ratio", "with --proportions: the size of group 2 over that of group 1 (1)", metavar="R")
    parser.add_argument(
        "--one-sided", action="store_true", help="with --proportions: test only the way that they differ"
    )
    parser.value("--n", "the total sample size, of all groups together")
    parser.value("--power", "the power wanted (0.8 with --proportions and no --n)", metavar="P")
    parser.value(
        "--alpha",
        "the significance level (0.05, or solved for if the effect, n and power are given)",
        metavar="A",
    )
    parser.value("--delta", f"with FILE: {_DELTA_HELP}", parse_delta, metavar="D")
    _table(parser, nargs="?")


def _simulate(parser: _Parser) -> None:
    parser.value("--n", "sample sizes, such as 50,100", lambda text: parse_list(text, "n"), required=True)
    parser.value(
        "--delta",
        "such as 0.4,1",
        lambda text: parse_list(text, "δ", parse_delta),
        default=[1.0],
        metavar="D",
    )
    parser.add_argument("--fisher", action="store_true", help="add the Fisher-Freeman-Halton test")
    parser.value("--replications", "tables for each n (10000)", metavar="R", default=10_000)
    parser.value("--alpha", "the significance level (0.05)", metavar="A", default=0.05)
    parser.value("--seed", f"the random seed ({DEFAULT_SEED})", metavar="S", default=DEFAULT_SEED)
    parser.add_argument("--null", action="store_true", help="draw from the product of the margins")
    parser.add_argument("--rescale", action="store_true", help="scale the matrix to sum to 1")
    _table(parser)
