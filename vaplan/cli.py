"""The command line: its options, and opening the app. docs/command-line.md describes it."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import vaplan


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"vaplan: {message}. See `{self.prog} --help`.\n")


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number; write it like 6.5")


def _percent(text: str) -> float:
    return _number(text.removesuffix("%")) / 100


def _whole(text: str) -> int:
    if not text.isascii() or not text.isdigit() or len(text) > 16 or int(text) >= 2**53:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {2**53 - 1}")
    return int(text)


def _rule(text: str) -> tuple[str, str]:
    column, found, value = text.partition("=")
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} must be COLUMN=VALUE")
    return column.strip(), value.strip()


def _frame_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("frame options (columns are guessed when not given)").add_argument
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    for flag, what in (
        ("name", "names"),
        ("id", "IDs"),
        ("population", "populations"),
        ("area", "areas in km2"),
    ):
        add(f"--{flag}", metavar="COL", help=f"the column of {what}")
    add("--cdr-column", metavar="COL", help="the column of crude death rates per 1,000")
    add("--cdr", type=_number, metavar="X", help="one crude death rate per 1,000 for all clusters")
    add("--min-density", type=_number, metavar="X", help="exclude clusters with fewer people per km2")
    add(
        "--keep",
        type=_rule,
        action="append",
        metavar="COL=VALUE",
        help="keep only such rows; may be repeated",
    )
    add("--drop", type=_rule, action="append", metavar="COL=VALUE", help="drop such rows; may be repeated")
    add("--drop-rows", type=_whole, nargs="+", metavar="ROW", help="drop these spreadsheet rows")
    add(
        "--merge-spellings",
        action="store_true",
        default=None,
        help="ignore case, accents and spacing in strata",
    )
    add("--decimal", choices=["point", "comma"], help="the decimal mark, where 1,234 is in doubt")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1252")
    parser.add_argument("--json", action="store_true", help="print JSON")


def _assumptions(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("assumptions").add_argument
    add(
        "--by-sex",
        action=argparse.BooleanOptionalAction,
        help="double the sample for results by sex (default: yes)",
    )
    add("--mccd", type=_percent, metavar="PCT", help="deaths with a medical certificate (default 0)")
    add("--missed", type=_percent, metavar="PCT", help="deaths not notified or not interviewed (default 10)")
    add("--years", type=_number, metavar="N", help="years in each period (default 3)")
    add("--k", type=_number, metavar="X", help="variation between clusters (default 0.25)")
    add(
        "--mis",
        type=_number,
        metavar="X",
        help="inflation for unequal sizes (default 1; 1.5 with --mean-population)",
    )
    add("--power", type=_percent, metavar="PCT", help="default 80")
    add("--alpha", type=_percent, metavar="PCT", help="significance level (default 5)")
    add("--direction", choices=["fall", "rise", "either"], help="default fall")
    add("--csmf", type=_percent, metavar="PCT", help="the cause's share of deaths (default 1)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="vaplan", description="Plan a verbal autopsy sample. With no command, open the app."
    )
    parser.add_argument("--version", action="version", version=f"vaplan {vaplan.__version__}")
    commands = parser.add_subparsers(dest="command")

    frame = commands.add_parser("frame", help="check and summarise a sampling frame")
    frame.add_argument("frame", metavar="FILE")
    _frame_options(frame)

    size = commands.add_parser("size", help="clusters needed, or the change that they detect")
    mode = size.add_mutually_exclusive_group(required=True)
    mode.add_argument("--uncertainty", type=_percent, metavar="PCT", help="mode 1: the change to detect")
    mode.add_argument("--clusters", type=_whole, metavar="N", help="mode 2: the number of clusters")
    size.add_argument("--frame", metavar="FILE", help="a sampling frame")
    size.add_argument("--mean-population", type=_number, metavar="N", help="people per cluster, with --cdr")
    size.add_argument(
        "--mean-deaths", type=_number, metavar="X", help="harmonic mean deaths per cluster a year"
    )
    _assumptions(size)
    _frame_options(size)

    select = commands.add_parser("select", help="draw clusters by systematic PPS")
    select.add_argument("frame", metavar="FILE")
    select.add_argument("--clusters", type=_whole, metavar="N", required=True)
    select.add_argument("--strata", metavar="COL[,COL]")
    select.add_argument("--seed", type=_whole, metavar="N", help="default: a new one, which is printed")
    allocations = ["proportional", "unbiased", "at-least-one", "equal"]
    select.add_argument("--allocation", choices=allocations, default="proportional")
    select.add_argument("--save", metavar="PLAN", help="write a plan file")
    select.add_argument("--out", metavar="FILE", help="write the sample as .csv, .xlsx, .docx or .txt")
    _assumptions(select)
    _frame_options(select)

    commands.add_parser("verify", help="recompute a saved plan").add_argument("plan", metavar="PLAN")
    return parser


def _open_app() -> int:
    from streamlit.web import cli

    package = Path(vaplan.__file__).parent
    script = next(path for path in (package / "_app" / "app.py", package.parent / "app.py") if path.exists())
    cli.main(["run", str(script)], prog_name="streamlit")
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if options.command is None:
        return _open_app()
    from calculators import InputError
    from vaplan.commands import COMMANDS

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        return COMMANDS[options.command](options)
    except InputError as error:
        print(f"vaplan: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
