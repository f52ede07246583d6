"""``epitools analyze``: from a file, or four counts, to a report."""

import argparse
import os
import sys
import warnings
from typing import Any

from epitools._base import checks
from epitools._base.delimited import as_csv
from epitools._base.display import fill, plain
from epitools.cli import _output
from epitools.cli._data import counted
from epitools.cli._flags import given, refuse, with_flags
from epitools.cli._reading import labels
from epitools.meta import MetaAnalysis, meta_analysis
from epitools.meta._analysis import MEASURES
from epitools.summary import AttackRates, Summary, _save, attack_rates, summarize
from epitools.summary._choose import METHODS

_EXAMPLES = """\
examples:
  epitools analyze 43 11 3 18 --interpret
  epitools analyze births.csv --exposure smoke --outcome low --by race
  epitools analyze survey.xlsx --exposure salad --outcome ill --exposed 1 --case 1
  epitools analyze supper.csv --exposure ham cake milk --outcome ill
  epitools analyze supper.csv --outcome ill --label ill Gastroenteritis --output report.docx
  epitools analyze doctors.dta --exposure smokes --outcome deaths --time years --by age
  epitools analyze men.rds --exposure grams --outcome cancer --levels --cut 40 80 120
  epitools analyze staff.csv --exposure dust --outcome died --dates hired left --born dob --ages 55
  epitools analyze trial.csv --exposure drug --outcome relapsed --time weeks --survival
  epitools analyze births.csv --exposure smoke --outcome low --adjust age race --categorical race
  epitools analyze trials.csv --cells a b c d --by author year --meta --measure risk_ratio
"""


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "analyze",
        help="summarize a file or four counts",
        usage="%(prog)s FILE --exposure X --outcome Y [options]\n       %(prog)s A B C D [options]",
        description="Print a 2x2 table with its measures, intervals and tests.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run)
    parser.add_argument(
        "source",
        nargs="*",
        metavar="FILE | A B C D",
        help="a text, Excel, Stata, SPSS, SAS, R or Parquet file; or the numbers of exposed "
        "cases, exposed non-cases, unexposed cases and unexposed non-cases",
    )
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}
    each: dict[str, Any] = {"nargs": "+", "action": "append"}
    switch: dict[str, Any] = {"action": "store_true"}
    add = parser.add_argument_group("columns").add_argument
    add(
        "--exposure",
        metavar="X",
        help="several give an attack-rate table; by default, all the yes/no columns",
        **many,
    )
    add("--outcome", metavar="Y", help="the outcome")
    add("--by", metavar="Z", help="one or more columns to stratify by", **many)
    add(
        "--cut",
        metavar="N",
        type=float,
        help="where new bands begin: of --by or, with --levels, of the exposure",
        **many,
    )
    add("--cut-in", metavar=("COLUMN N", "N"), help="the same, for one of several columns", **each)
    add = parser.add_argument_group("data that are already counted").add_argument
    add("--count", metavar="N", help="the number of people in each row, if not one")
    add(
        "--counts",
        nargs=2,
        metavar=("CASES", "OTHERS"),
        help="two such columns, in place of --outcome",
    )
    add("--people", help="each row is one person, though it looks like a count", **switch)
    add("--table", help="the file is a finished 2x2 table, with labels", **switch)
    add(
        "--cells",
        nargs=4,
        metavar=("A", "B", "C", "D"),
        help="the columns of the four counts, where each row is a study or stratum named by --by",
    )
    add(
        "--arms",
        nargs=4,
        metavar=("A", "N1", "C", "N0"),
        help="the same, with the cases and the total of the exposed, then of the unexposed",
    )
    add = parser.add_argument_group("matched data").add_argument
    add("--pair", metavar="ID", help="the column that says which matched pair a row is in")
    add("--set", metavar="ID", help="the same, for matched sets of any size; takes --by too")
    add("--first", metavar="X", help="where a row is a pair, the column for one member")
    add("--second", metavar="X", help="and for the other")
    add(
        "--paired",
        help="A B C D are pairs: both, only the first, only the second, neither",
        **switch,
    )
    timed = parser.add_argument_group("rates, survival and doses")
    add = timed.add_argument
    time = timed.add_mutually_exclusive_group().add_argument
    time("--time", metavar="T", help="the column of time at risk, for rates")
    time("--dates", nargs=2, metavar=("ENTRY", "EXIT"), help="two columns of dates, for the same")
    order = timed.add_mutually_exclusive_group().add_argument
    order("--day-first", help="the date 03/04/2020 is in April", **switch)
    order("--month-first", help="it is in March", **switch)
    add("--born", metavar="DATE", help="the column of dates of birth, to split time by age")
    add("--ages", metavar="N", type=float, help="the ages at which new bands begin", **many)
    add("--survival", help="give survival curves and a hazard ratio, in place of rates", **switch)
    add("--at", metavar="T", type=float, help="the times at which to give survival", **many)
    add("--counted", help="with --time, the outcome is a number of cases", **switch)
    add("--rates", help="A B C D are the exposed cases and time, then the unexposed", **switch)
    add("--levels", help="the exposure has several levels, in order", **switch)
    add("--order", metavar="VALUE", help="those levels, the reference first", **many)
    add("--scores", metavar="N", type=float, help="their doses (default: 0 1 2 ...)", **many)
    add = parser.add_argument_group("models and meta-analysis").add_argument
    add("--adjust", metavar="Z", help="columns to adjust for by regression", **many)
    add("--categorical", metavar="Z", help="those of them whose numbers are only labels", **many)
    add("--meta", help="each stratum of --by is a study, for a meta-analysis", **switch)
    add(
        "--measure",
        choices=MEASURES,
        metavar="NAME",
        help="odds_ratio (the default) or risk_ratio; for person-time, rate_ratio. --meta also "
        "takes risk_difference and rate_difference",
    )
    add("--correction", type=float, metavar="N", help="with --meta, add N to a study with a zero")
    add = parser.add_argument_group(
        "reading the file", "As a VALUE, '' is a blank cell and ... is everything else."
    ).add_argument
    add("--exposed", metavar="VALUE", help="the value, or values, that mean exposed", **many)
    add("--unexposed", metavar="VALUE", help="those to compare them with", **many)
    add("--case", metavar="VALUE", help="the outcome's value, or values, that mean a case", **many)
    add("--non-case", metavar="VALUE", help="those to compare them with", **many)
    add("--exposed-if", metavar="TEST", help="the exposed, by a comparison such as '>0'")
    add("--case-if", metavar="TEST", help="the cases, by a comparison such as '<2500'")
    add("--missing", metavar="CODE", help="codes that mean no answer, such as 9", **many)
    for name in ("exposed", "unexposed", "missing"):
        add(
            f"--{name}-in",
            metavar=("COLUMN CODE", "CODE"),
            help=f"--{name}, for one column only",
            **each,
        )
    add("--sheet", metavar="NAME", help="the sheet of a workbook, or the data frame in an R file")
    add("--encoding", metavar="NAME", help="a text file's encoding, if it is guessed wrongly")
    add("--decimal", metavar="MARK", help="the decimal mark, . or , if 1.200 could be 1200")
    add = parser.add_argument_group("the report").add_argument
    add(
        "--design",
        choices=checks.DESIGNS,
        help="default: case-control if labels name controls, or with --pair or --set; otherwise a "
        "cohort is assumed. In a matched cohort, each pair has an exposed and an unexposed member",
    )
    add("--method", choices=METHODS, help="the limits (default: wald, unless a count is below 10)")
    add("--e-value", help="add the main ratio's E-value", **switch)
    add("--level", type=float, default=0.95, help="the confidence level (default: 0.95)")
    add("--per", type=float, metavar="N", help="show risks per N people (default: 100)")
    add("--outcome-is", choices=("bad", "good"), help="which way is harm (default: bad)")
    add("--interpret", action="store_true", help="add the findings in sentences")
    add(
        "--format",
        choices=("text", "csv", "json"),
        default="text",
        help="default: text. CSV and JSON hold proportions, unrounded, in UTF-8",
    )
    add(
        "--label",
        nargs=2,
        action="append",
        metavar=("COLUMN", "TEXT"),
        help="what to call a column; give it once for each",
    )
    add(
        "--value-label",
        nargs=3,
        action="append",
        metavar=("COLUMN", "VALUE", "TEXT"),
        help="what to call one of its values",
    )
    add("--output", metavar="FILE", help="also save the whole report, as .docx or .html")
    add("--overwrite", help="replace that file, if it is already there", **switch)


def _check_output(args: argparse.Namespace) -> None:
    if args.output is None:
        refuse(args, "without --output", "overwrite")
        return
    if os.path.realpath(args.output) in map(os.path.realpath, args.source):
        raise ValueError("--output names the file that holds the data. Choose another.")
    _save.checked(args.output, args.overwrite)


def _report(args: argparse.Namespace) -> Summary | AttackRates:
    if args.design is None and given(args, "pair"):
        args.design = "case-control"
    checks.critical_value(args.level)
    if args.format == "csv":
        refuse(args, "with --format csv; text and JSON can hold sentences", "interpret")
    if not args.meta:
        refuse(args, "without --meta", "correction")
        if not args.adjust:
            refuse(args, "without --adjust or --meta", "measure")
    chosen = labels(args)
    data = _studies(args) if args.meta else counted(args)
    options = given(args, "design", "level", "method")
    options["labels"] = chosen
    if isinstance(data, dict):
        return attack_rates(data, **options)._for_command_line()
    options |= given(args, "per", "e_value", "at")
    report = summarize(data, outcome=args.outcome_is or "bad", **options)
    return report._for_command_line(lambda note: with_flags(note, {}))


def _studies(args: argparse.Namespace) -> MetaAnalysis:
    refuse(args, "with --meta", "adjust", "survival", "levels", "set", "pair", "first", "born")
    if not args.by:
        raise ValueError("--meta needs --by, with the column or columns that name each study.")
    studies = counted(args)
    if isinstance(studies, dict):
        raise ValueError("--meta needs one --exposure.")
    return meta_analysis(studies, args.measure, **given(args, "correction", "level"))


def run(args: argparse.Namespace) -> None:
    try:
        _check_output(args)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", UserWarning)
            report = _report(args)
        if args.output is not None:
            report.save(args.output, overwrite=args.overwrite)
    except ValueError as error:
        raise ValueError(with_flags(str(error), {})) from None
    for warning in caught:
        message = with_flags(str(warning.message), {})
        for note in report.notes:  # which are printed anyway
            message = message.replace(note, "")
        if message := message.strip():
            _output.show(f"epitools: warning: {plain(message)}", sys.stderr)
    sentences = report.interpret() if args.interpret else None
    if args.format == "text":
        paragraphs = map(fill, sentences.split("\n\n")) if sentences else ()
        _output.show("\n\n".join([str(report), *paragraphs]), sys.stdout)
    elif args.format == "csv":
        _output.save(as_csv(report._records()), sys.stdout)
        for note in report.notes:
            _output.show(f"Note: {plain(note)}", sys.stderr)
    else:
        document = {"design": report.design, "results": report._records(), "notes": report.notes}
        if sentences:
            document["interpretation"] = sentences
        _output.save(_output.as_json(document), sys.stdout)
