"""Seeded damage to a file's content, for trying readers."""

import os
import random
import re
from pathlib import Path

from trunkline.core import InputError

_TOKEN = re.compile(rb"[\w.+-]+|.", re.DOTALL)
_ODD = rb"""-1 0 1e999 nan 99999999999999999999 "" null true [] {} ( ) [ ] < > " & #""".split()


def damaged(content, rng):
    """The content with a few of its words dropped, doubled, swapped or replaced, or cut short."""
    tokens = _TOKEN.findall(content)
    words = [at for at, token in enumerate(tokens) if token[:1].isalnum()]
    for _ in range(rng.randint(1, 3)):
        at = rng.choice(words) if rng.random() < 0.8 else rng.randrange(len(tokens))
        other = tokens[rng.choice(words)]
        tokens[at] = rng.choice([b"", tokens[at] * 2, other, other, rng.choice(_ODD)])
    return b"".join(tokens[: rng.randrange(len(tokens))] if rng.random() < 0.05 else tokens)


def assert_refusals_are_clear(content, read, damage=damaged):
    """Each damaged copy is read, or refused by an InputError that names the file.

    TRUNKLINE_FUZZ sets the number of copies.
    """
    rng, path, refusals = random.Random(1), Path("damaged"), []
    for _ in range(copies := int(os.environ.get("TRUNKLINE_FUZZ", 60))):
        path.write_bytes(damage(content, rng))
        try:
            read(path)
        except InputError as error:
            refusals.append(error.messages[0])
    assert [message for message in refusals if "damaged" not in message] == []
    assert len(refusals) > copies / 6
