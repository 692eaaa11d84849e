"""Simulated experiments with a known answer, written from the paper's equations and not with shoalscan."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def p_x(n_x: ArrayLike, n_y: ArrayLike, ln_a: ArrayLike, ln_s: ArrayLike, k: ArrayLike, p_rand: ArrayLike) -> Floats:
    """Eq. 3, with the random choices of Eq. 4."""

    def against(own: ArrayLike, other: ArrayLike) -> Floats:
        return np.asarray(np.logaddexp(0, ln_a - np.multiply(ln_s, own - np.multiply(k, other))))

    rule = 0.5 + 0.5 * np.tanh((against(n_y, n_x) - against(n_x, n_y)) / 2)
    return np.asarray(0.5 + np.subtract(1, p_rand) * (rule - 0.5))


def csv(header: str, *columns: ArrayLike) -> str:
    rows = zip(*(np.asarray(column).astype(int) for column in columns), strict=True)
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


@dataclass(frozen=True)
class Trials:
    n_x: Floats
    n_y: Floats
    chose_x: NDArray[np.bool_]
    animal: NDArray[np.int64]

    def text(self) -> str:
        return csv("n_x,n_y,choice,animal,half", self.n_x, self.n_y, self.chose_x, self.animal, self.animal % 2)


@dataclass(frozen=True)
class SingleChoices:
    """Each animal meets each pair of counts `repeats` times, by default in both orders."""

    pairs: tuple[tuple[int, int], ...]
    animals: int
    repeats: int
    a: float
    s: float
    k: float
    p_rand: float
    both_orders: bool = True

    def conditions(self) -> Floats:
        return np.array([*self.pairs, *(pair[::-1] for pair in self.pairs if self.both_orders)], dtype=float)

    def draw(
        self, rng: np.random.Generator, following: float = 1, spread: float = 0, odds_x: float = 1, lapses: float = 0
    ) -> Trials:
        """`following` scales ln s, and `spread` is the standard deviation of ln ln s between animals.

        `odds_x` multiplies the odds of x. Animals with an odd number make a further share `lapses` of random choices.
        """
        each = np.tile(self.conditions(), (self.repeats, 1))
        n_x, n_y = np.tile(each, (self.animals, 1)).T
        animal = np.repeat(np.arange(self.animals), len(each))
        ln_s = following * np.log(self.s) * np.exp(spread * rng.normal(size=self.animals))
        p_rand = 1 - (1 - self.p_rand) * (1 - lapses * (animal % 2))
        p = p_x(n_x, n_y, np.log(self.a), ln_s[animal], self.k, p_rand)
        return Trials(n_x, n_y, rng.random(len(p)) < odds_x * p / (odds_x * p + 1 - p), animal)


@dataclass(frozen=True)
class WholeGroups:
    """`groups` groups of `size` animals for each setting of the replicas. The animals choose one after another."""

    size: int
    replicas: tuple[tuple[int, int], ...]
    groups: int
    s: float

    def draw(self, rng: np.random.Generator, shared_preference: float = 0) -> str:
        """With a `shared_preference`, the standard deviation of a group's log odds of x, nobody follows anybody."""
        replicas_x, replicas_y = np.repeat(self.replicas, self.groups, axis=0).T
        liking = 1 / (1 + np.exp(shared_preference * rng.normal(size=len(replicas_x))))
        went_x = np.zeros(len(replicas_x))
        for gone in range(self.size):
            follows = p_x(replicas_x + went_x, replicas_y + gone - went_x, 0, np.log(self.s), 1, 0)
            went_x += rng.random(len(went_x)) < (liking if shared_preference else follows)
        header = "group_size,replicas_x,replicas_y,went_x"
        return csv(header, np.full(len(went_x), self.size), replicas_x, replicas_y, went_x)


SINGLE_CHOICES = {
    "counting": SingleChoices(
        ((1, 0), (2, 0), (4, 0), (8, 0), (2, 1), (3, 1), (3, 2), (4, 2), (6, 2), (8, 4)), 40, 3, 11.2, 5, 0, 0
    ),
    "ratios": SingleChoices(
        ((2, 1), (4, 1), (4, 2), (6, 3), (8, 2), (12, 4), (12, 9), (20, 10)), 24, 4, 2.5, 1.5, 0.5, 0.1
    ),
    "differences": SingleChoices(((1, 0), (2, 0), (2, 1), (4, 1), (5, 3)), 12, 4, 1, 2, 1, 0),
}
WHOLE_GROUPS = {
    "pairs": WholeGroups(2, ((0, 0), (1, 0), (0, 2)), 30, 2.5),
    "fours": WholeGroups(4, ((1, 1), (2, 0), (0, 1)), 20, 2.5),
    "eights": WholeGroups(8, ((0, 0), (2, 1), (0, 3)), 15, 2),
}
