"""A proof in a worker process, driven a slice at a time."""

import threading
import time
from typing import NamedTuple

from trunkline.core.design import Design
from trunkline.core.exact.proof import Brief, Proof

_GRACE = 2.0  # seconds to go on unasked, since the caller has auto to attend to as well


class Standing(NamedTuple):
    """Where the proof stands. `design` comes only if it is news.

    `outcome` is empty while it runs, and then a Verdict or why it stopped.
    """

    bound: float
    design: Design | None
    outcome: str


class Prover:
    """One proof, which works only while `advance` is being called."""

    def __init__(self, brief: Brief) -> None:
        self._proof = Proof(brief, self._wait_until_asked)
        self._outcome = ""
        self._told: Design | None = None
        self._given: Design | None = None
        self._allowed_until = 0.0
        self._asked = threading.Condition()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def advance(self, seconds: float, design: Design | None) -> Standing:
        """Work for about `seconds`, knowing of any better `design` from elsewhere."""
        with self._asked:
            self._given = design or self._given
            self._allowed_until = time.perf_counter() + seconds + _GRACE
            self._asked.notify()
        self._thread.join(seconds)
        outcome, bound, best = self._outcome, self._proof.bound, self._proof.design
        is_news, self._told = best is not self._told, best
        return Standing(bound, best if is_news else None, outcome)

    def _wait_until_asked(self) -> None:
        with self._asked:
            self._asked.wait_for(lambda: time.perf_counter() < self._allowed_until)
            given, self._given = self._given, None
        self._proof.offer(given)

    def _run(self) -> None:
        try:
            self._wait_until_asked()
            self._outcome = self._proof.run()
        except Exception as error:  # reported to the user by the caller, with the best so far
            self._outcome = str(error) or type(error).__name__
