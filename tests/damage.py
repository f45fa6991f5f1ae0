"""Seeded damage to a file's content, for trying readers."""

import re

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
