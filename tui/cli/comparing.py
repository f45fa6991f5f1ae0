"""The `compare` command."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import wrap

from trunkline.core.analysis.variants import Answer, Variant, answers_of, check_method, solve_each
from trunkline.core.errors import InputError
from trunkline.core.formats.writing import check_outputs
from trunkline.core.result import Result
from trunkline.core.solve import Run
from trunkline.core.study.answers import (
    answers_grid,
    file_names,
    reading_notes,
    verdict,
    write_answers,
)
from trunkline.core.study.questions import Question, question_for
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.interrupts import uninterrupted
from trunkline.tui.cli.options import EXIT_FAILED, EXIT_INTERRUPTED, Arguments, Commands
from trunkline.tui.cli.output import note, note_saved, remark, say, show_table, width
from trunkline.tui.cli.report import show_heading
from trunkline.tui.cli.solving import best_of, follow, save_somewhere
from trunkline.tui.parameters import SOLVING


def add_commands(commands: Commands) -> None:
    """Add this module's command."""
    parser = options.add_command(
        commands,
        "compare",
        _compare,
        "compare carriers, terms, or closing a site, with the answers side by side",
        "sample_data/tender.xlsx --by carrier --of 'Sample Fibre'",
        "sample_data/tender.xlsx --close Dijon --move-to Lyon -o answers",
    )
    parser.add_argument("file", metavar="FILE", help="a problem, or a saved result to go on from")
    group = parser.add_argument_group("the question")
    one = group.add_mutually_exclusive_group(required=True)
    one.add_argument(
        "--by",
        choices=("carrier", "term"),
        help="order only from each carrier, and without it; or plan for each term",
    )
    one.add_argument("--close", metavar="SITE", help="close it; its circuits' fees still count")
    group.add_argument(
        "--of",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME|MONTHS",
        help="the carriers or terms (default: all that have prices)",
    )
    group.add_argument("--move-to", metavar="SITE", help="takes its traffic (default: that ends)")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="save each answer's result as JSON"
    )
    parser.add_argument("--json", action="store_true", help="print JSON and not the table")
    parser.add_argument("-q", "--quiet", action="store_true", help="no word of progress")
    options.add_settings(parser, "solving each answer", *SOLVING)
    options.add_reading_options(parser)


def _compare(arguments: Arguments) -> int:
    settings = options.settings_from(arguments)
    check_method(settings)
    problem, saved = options.open_input(arguments)
    remark(rules.idle_flags(problem, arguments))
    question = question_for(problem, arguments.by, arguments.of, arguments.close, arguments.move_to)
    names = [variant.name for variant in question.variants]
    paths = [arguments.output / name for name in file_names(names)] if arguments.output else []
    check_outputs(problem, paths, options.input_paths(arguments))
    outcomes: dict[str, Result | str] = {}

    def solver(variant: Variant, start: Result | None) -> Result:
        if not arguments.quiet:
            note(f"Solving {len(outcomes) + 1} of {len(names)}: {variant.name}")
        run = Run(variant.problem, settings, start=start or saved)
        if follow(run, quiet=True):
            outcomes[variant.name] = best_of(run, interrupted=True)
            raise KeyboardInterrupt
        return run.result()

    status = 0
    try:
        for name, outcome in solve_each(question.variants, solver):
            outcomes[name] = outcome
    except KeyboardInterrupt:
        note("Interrupted: these are the best designs so far.")
        status = EXIT_INTERRUPTED
    with uninterrupted():
        answers = answers_of(question.variants, outcomes)
        saves = [
            save_somewhere(a.result, path)
            for a, path in zip(answers, paths, strict=False)
            if a.result
        ]
    results = [answer.result for answer in answers if answer.result]
    remark(dict.fromkeys(text for r in results for text in r.notes if text != r.shortfall))
    if files := [file for files, _ in saves for file in files]:
        note_saved(files)
    if arguments.json:
        print(write_answers(question, answers), end="")
    else:
        _show(question, answers)
    if faults := [fault for _, faults in saves for fault in faults]:
        raise InputError(*faults)
    return status or (0 if results else EXIT_FAILED)


def _show(question: Question, answers: Sequence[Answer]) -> None:
    first = answers[0]
    show_heading(first.problem)
    currency = f" ({first.problem.currency})" * bool(first.problem.currency)
    show_table(question.title + currency, answers_grid(answers), None)
    doubts = [f"{a.name}: {verdict(a, first)}" for a in answers if a.within_gaps or not a.result]
    for paragraphs in filter(None, (doubts, reading_notes(question, answers))):
        say("", *(line for each in paragraphs for line in wrap(each, width())))
