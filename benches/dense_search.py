"""The least negative log-likelihood of Eq. 4, by a dense grid in NumPy and then SciPy's L-BFGS-B."""

import numpy as np
from animals import Floats, Trials, p_x
from scipy.optimize import minimize

# Of ln a, ln s, k and p_rand: shoalscan's default ranges.
BOUNDS = [(np.log(1e-3), np.log(1e6)), (0, np.log(100)), (0, 1), (0, 1)]
AXES = [
    np.linspace(*BOUNDS[0], 40),
    np.geomspace(1e-3, BOUNDS[1][1], 40),
    np.linspace(0, 1, 15),
    1 - np.concatenate([np.linspace(1, 0.2, 11), np.geomspace(0.15, 0.005, 9)]),
]
# Descents start from the best cell in each of so many slabs across each axis.
SLABS = 3


class DenseSearch:
    def __init__(self, conditions: Floats) -> None:
        self.conditions = conditions
        self.cells = np.stack(np.meshgrid(*AXES, indexing="ij"), axis=-1)
        self.table = self.surprise(self.cells.reshape(-1, len(AXES)).T[:, :, None]).astype(np.float32)

    def surprise(self, parameters: Floats) -> Floats:
        """-ln P of choosing x in each condition, then of choosing y."""
        p = p_x(self.conditions[:, 0], self.conditions[:, 1], *parameters)
        return np.asarray(-np.log(np.maximum(np.concatenate([p, 1 - p], axis=-1), 1e-300)))

    def least(self, trials: Trials) -> float:
        met = (trials.n_x == self.conditions[:, :1]) & (trials.n_y == self.conditions[:, 1:])
        counts = np.concatenate([(met & trials.chose_x).sum(axis=1), (met & ~trials.chose_x).sum(axis=1)])
        values = (self.table @ counts.astype(np.float32)).reshape(self.cells.shape[:-1])
        starts = set()
        for axis in range(len(AXES)):
            slabs = zip(np.array_split(values, SLABS, axis), np.array_split(self.cells, SLABS, axis), strict=True)
            starts |= {tuple(cells[np.unravel_index(slab.argmin(), slab.shape)]) for slab, cells in slabs}

        def value_and_slope(parameters: Floats) -> tuple[float, Floats]:
            step = 1e-7
            points = np.vstack([parameters, parameters + step * np.eye(len(AXES))])
            found = self.surprise(points.T[:, :, None]) @ counts
            return found[0], (found[1:] - found[0]) / step

        return min(float(minimize(value_and_slope, start, jac=True, bounds=BOUNDS).fun) for start in starts)
