"""Every example in the README, the docs and the commands' help is run."""

import re
import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import pytest
from brief import set_rounds

pytestmark = pytest.mark.usefixtures("one_process")

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: (\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
QUOTED_BUDGET = 4  # rounds enough to reach the designs that the pages quote


@pytest.fixture(autouse=True)
def samples_at_hand():
    shutil.copytree(ROOT / "sample_data", "sample_data")


def run_line(command, line, *, quoted=False):
    """Run one `trunkline` line, with any solving cut short, and return what it printed."""
    _, *words = shlex.split(line, comments=True)
    if "exact" in words:
        pytest.importorskip("highspy")
    elif words[0] in ("solve", "protection", "study", "compare", "tune"):
        words += ["--budget", QUOTED_BUDGET if quoted else 1, "--engine", "python"]
    with pytest.MonkeyPatch.context() as patch:
        set_rounds(patch, short=not quoted)
        status, out, err = command(*words)
    assert status in ((0, 1) if words[0] == "audit" else (0,)), f"{line}\n{err}"  # an overload
    return out


def is_quoted(line, printed):
    """Whether the line was printed, and its last figure was not just the start of another."""
    return re.search(rf"{re.escape(line)}(?![\d.,]?\d)", printed) is not None


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_of_a_page(page, command, capsys):
    """`sh` and `python` blocks run. A block with a file name is written to that file.

    A `text` block that follows a command quotes its output. `shell` blocks need a terminal, a
    cluster or an installer; other tests and .ci/run cover what they do. A `plain` block is
    not checked, so it is not for output that can be repeated.
    """
    printed, blocks = "", BLOCK.findall(page.read_text())
    for (language, name, body), (following, *_) in pairwise([*blocks, ("",)]):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(body)
        elif language == "sh":
            quoted = following == "text"
            printed = "".join(run_line(command, line, quoted=quoted) for line in body.splitlines())
        elif language == "python":
            exec(body, {"__name__": "__main__"})
            printed = capsys.readouterr().out
        elif language == "text":
            assert [line for line in body.splitlines() if not is_quoted(line, printed)] == []
        else:
            assert language in ("shell", "json", "plain")


def test_the_examples_in_the_help(command):
    names = re.findall(r"^    (\w+)", command("--help")[1], re.MULTILINE)
    assert {"solve", "generate", "verify", "failures", "study", "demo"} < set(names)
    for name in names:
        examples = command(name, "--help")[1].partition("examples:\n")[2].splitlines()
        assert examples
        for line in examples if name != "demo" else ():
            run_line(command, line)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"
