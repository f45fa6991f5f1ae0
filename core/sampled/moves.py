"""The moves of a refitting. Each lifts some demands, and may freeze a link or promise room."""

from collections.abc import Callable
from random import Random

from trunkline.core.sampled.layout import Layout
from trunkline.core.sampled.parameters import Parameters


class Moves:
    """`chosen` draws one of them, and makes it at a link that is in use."""

    def __init__(self, layout: Layout, parameters: Parameters, rng: Random) -> None:
        self._layout, self._parameters, self._rng = layout, parameters, rng
        self._network = layout.network
        self._moves: list[Callable[[int], None]] = [getattr(self, n) for n in parameters.moves]

    def make_one(self) -> None:
        """Links that are overloaded come first."""
        layout, rng, users = self._layout, self._rng, self._layout.users
        used = [link for link in range(len(layout.paid)) if users[2 * link] or users[2 * link + 1]]
        if layout.overloaded and rng.random() < 0.5:
            used = sorted(layout.overloaded)
        (move,) = rng.choices(self._moves, list(self._parameters.moves.values()))
        move(rng.choice(used))

    def shuffle(self, link: int) -> None:
        """Lift a few demands along a random walk from the link."""
        for _ in range(self._rng.randint(1, self._parameters.most_lifted)):
            if users := self._users(link):
                self._layout.lift([self._rng.choice(list(users))])
            if self._users(near := self._near(link)):
                link = near

    def shrink(self, link: int) -> None:
        """Lift demands until the link costs less, and keep it so."""
        layout, paid = self._layout, self._layout.paid[link]
        while layout.paid[link] >= paid and self._users(link):
            lane = max(2 * link, 2 * link + 1, key=layout.top.__getitem__)
            users = list(layout.users[lane] or self._users(link))
            weights = layout.rates_at_top(lane, users)
            layout.lift(self._rng.choices(users, weights if any(weights) else None))
            layout.refresh()
        layout.frozen = link
        if self._rng.random() < 0.5:
            self.shuffle(self._near(link))

    def close(self, link: int) -> None:
        """Lift all that crosses the link, and keep it empty."""
        self._layout.lift(self._users(link))
        self._layout.frozen = link

    def swap(self, link: int) -> None:
        """Close or shrink the link, and promise the room that it loses to one nearby."""
        layout, rng, size = self._layout, self._rng, self._layout.size[link]
        other = self._near(link)
        had = layout.size[other]
        (self.close if rng.random() < 0.5 else self.shrink)(link)
        layout.refresh()
        if other != link:
            layout.promise(other, had + (size - layout.size[link]) * rng.choice((1, 1, 0.5, 2)))
            self._attract(other)

    def _attract(self, link: int) -> None:
        """Lift demands nearby whose paths the link would shorten."""
        layout, network, rng = self._layout, self._network, self._rng
        from_a, from_b = map(network.least_rates, network.ends[link])
        for _ in range(rng.randrange(self._parameters.most_attracted)):
            if users := self._users(self._near(link)):
                demand = network.problem.demands[number := rng.choice(list(users))]
                through = min(
                    from_a[demand.a] + from_b[demand.b], from_b[demand.a] + from_a[demand.b]
                )
                now = sum(network.rate[lane // 2] for lane in layout.paths[number].working)
                if through + network.rate[link] < now:
                    layout.lift([number])

    def _near(self, link: int) -> int:
        return self._rng.choice(self._network.at[self._rng.choice(self._network.ends[link])])

    def _users(self, link: int) -> set[int]:
        users = self._layout.users
        return users[2 * link] | users[2 * link + 1]
