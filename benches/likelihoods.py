"""Likelihoods in NumPy, and integrals of them that share nothing with shoalscan's."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from animals import Floats, p_x
from scipy.optimize import minimize
from scipy.special import logsumexp, roots_hermitenorm, roots_legendre

# Of ln a, ln s, k and p_rand: the default ranges, on which the default priors are flat.
RANGES = np.array([(np.log(1e-3), np.log(1e6)), (0, np.log(100)), (0, 1), (0, 1)])


@dataclass(frozen=True)
class Likelihood:
    """`at` takes an array for each free parameter, and is vectorised over those and over the conditions."""

    at: Callable[..., Floats]
    ranges: Floats

    def ln_volume(self) -> float:
        return float(np.log(np.diff(self.ranges)).sum())


def of_counts(path: Path, times: int = 1) -> Likelihood:
    """Eq. 4."""
    n_x, n_y, chose_x, chose_y = np.loadtxt(path, delimiter=",", skiprows=1).T

    def at(*parameters: Floats) -> Floats:
        p = np.clip(p_x(n_x, n_y, *(np.asarray(value)[..., None] for value in parameters)), 1e-300, 1 - 1e-16)
        return np.asarray(times * (np.log(p) @ chose_x + np.log1p(-p) @ chose_y))

    return Likelihood(at, RANGES)


def of_groups(path: Path, times: int = 1) -> Likelihood:
    """Eq. 3, from rows of a size, the replicas at x and at y, the animals that went to x, and a number of groups."""
    rows = np.loadtxt(path, delimiter=",", skiprows=1, dtype=int)
    replicas, which = np.unique(rows[:, 1:3], axis=0, return_inverse=True)
    counts = np.zeros((rows[:, 0].max() + 1, len(replicas), rows[:, 0].max() + 1))
    np.add.at(counts, (rows[:, 0], which, rows[:, 3]), times * rows[:, 4])

    def at(*parameters: Floats) -> Floats:
        ln_a, ln_s, k = (np.asarray(value)[..., None, None] for value in parameters)
        total, split = np.zeros(ln_a.shape[:-2]), np.ones((*ln_a.shape[:-2], len(replicas), 1))
        for size in range(1, len(counts)):
            n_x, n_y = replicas[:, :1] + np.arange(size), replicas[:, 1:] + np.arange(size)[::-1]
            u, v = 1 + np.exp(ln_a - (n_x - k * n_y) * ln_s), 1 + np.exp(ln_a - (n_y - k * n_x) * ln_s)
            part, none = split / (u + v), np.zeros_like(split[..., :1])
            split = np.concatenate([part * u, none], axis=-1) + np.concatenate([none, part * v], axis=-1)
            if counts[size].any():
                total += (counts[size, :, : size + 1] * np.log(split)).sum(axis=(-1, -2))
        return total

    return Likelihood(at, RANGES[:3])


def by_legendre(likelihood: Likelihood, box: Sequence[tuple[float, float]], points: Sequence[int]) -> float:
    """The log evidence by Gauss and Legendre's rule, over a `box` that holds all the mass."""
    nodes, weights = [], []
    for (low, high), count in zip(box, points, strict=True):
        x, w = roots_legendre(count)
        nodes.append(low + (high - low) * (x + 1) / 2)
        weights.append(np.log(w * (high - low) / 2))
    inner, inner_weights = np.meshgrid(*nodes[1:], indexing="ij"), sum(np.meshgrid(*weights[1:], indexing="ij"))
    slices = [logsumexp(likelihood.at(np.full_like(inner[0], x), *inner) + inner_weights) for x in nodes[0]]
    return float(logsumexp(slices + weights[0])) - likelihood.ln_volume()


def by_hermite(likelihood: Likelihood, start: Sequence[float], points: int) -> float:
    """The same by Gauss and Hermite's rule, for one mode that is nearly normal and far from every bound."""
    limits = {"xatol": 1e-9, "fatol": 1e-7, "maxiter": 9000, "maxfev": 9000}
    mode = minimize(lambda x: -likelihood.at(*x), start, method="Nelder-Mead", options=limits).x
    root = np.diag(np.abs(mode) * 1e-3)
    # The curvature by differences along the axes of the last estimate, which become the posterior's own.
    for _ in range(3):
        signs = list(itertools.product((1, -1), repeat=2))
        bends = [
            [sum(-i * j * likelihood.at(*(mode + (i * a + j * b) / 4)) for i, j in signs) * 4 for b in root.T]
            for a in root.T
        ]
        root = root @ np.linalg.cholesky(np.linalg.inv(np.array(bends, float)))
    x, w = roots_hermitenorm(points)
    nodes, weights = (np.array(list(itertools.product(it, repeat=len(mode)))) for it in (x, np.log(w) + x**2 / 2))
    terms = likelihood.at(*(mode + nodes @ root.T).T) + weights.sum(axis=1)
    return float(logsumexp(terms) + np.linalg.slogdet(root)[1]) - likelihood.ln_volume()
