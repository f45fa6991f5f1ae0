"""The commands that write files: `generate`, `template` and `export`."""

import os
from collections.abc import Iterable
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import find_tariff, load
from trunkline.core.formats.writing import (
    Files,
    check_not_problems,
    check_targets,
    render,
    render_template,
    saving_notes,
    write_files,
)
from trunkline.core.generate import generate
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.tui.cli import options
from trunkline.tui.cli.options import Arguments, Commands
from trunkline.tui.cli.output import note_saved, remark
from trunkline.tui.samples import sample_path


def add_commands(commands: Commands) -> None:
    """Add this module's commands."""
    parser = options.add_command(
        commands,
        "generate",
        _generate,
        "write a random problem, as the thesis drew them",
        "--nodes 10 --seed 3 -o net.dat",
        "--nodes 25 --tariff sonet -o random.xlsx",
    )
    parser.add_argument("--nodes", type=int, required=True, metavar="N", help="how many sites")
    parser.add_argument("--seed", type=options.setting("seed"), default=1, help="default: 1")
    parser.add_argument("--tariff", default="listing", metavar="NAME", help=", ".join(TARIFFS))
    _add_output(parser, ".dat, .json, .xlsx, .csv, or a folder for CSV files")
    parser = options.add_command(
        commands,
        "template",
        _template,
        "write an example problem to edit",
        "-o plan.xlsx",
        "-o plan",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("network.xlsx"),
        metavar="FILE",
        help="a workbook, or a folder for CSV files (default: network.xlsx)",
    )
    parser = options.add_command(
        commands,
        "export",
        _export,
        "write a problem or a saved result in another format",
        "sample_data/thesis-7.dat -o thesis.lp",
        "sample_data/europe.xlsx --growth 2 -o europe-doubled",
    )
    parser.add_argument("file", metavar="FILE", help="a problem or a saved result")
    _add_output(parser, "any format of solve or generate; or .lp or .mps, the integer programme")
    options.add_reading_options(parser)


def _add_output(parser: options.Parser, formats: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=formats)


def _write(files: Files, inputs: Iterable[Path]) -> int:
    check_targets(files, inputs)
    write_files(files)
    note_saved(files)
    return 0


def _generate(arguments: Arguments) -> int:
    problem = generate(arguments.nodes, seed=arguments.seed, tariff=find_tariff(arguments.tariff))
    return _write(render(problem, arguments.output), options.input_paths(arguments))


def _template(arguments: Arguments) -> int:
    files = render_template(load(sample_path("template")), arguments.output)
    for path in filter(os.path.exists, files):
        raise InputError(f"{path} exists, and may hold your work; choose another name with -o")
    return _write(files, ())


def _export(arguments: Arguments) -> int:
    problem, result = options.open_input(arguments)
    item = result if result and result.problem == problem else problem
    if result and item is not result:
        remark(["the options change the problem, so it is written without the saved design."])
    files = render(item, arguments.output)
    remark(saving_notes(problem, arguments.output))
    check_not_problems(files if item is result else ())
    return _write(files, options.input_paths(arguments))
