"""A function for each analysis."""

import tempfile
from pathlib import Path
from typing import Unpack

import numpy as np

from . import _options as options
from ._call import Call
from ._errors import DeviceError, UsageError
from ._fits import Anova, Comparison, Fit, Posterior
from ._grids import Landscape, Scan
from ._listings import Catalogue, Devices, Reading
from ._plans import Design, Power, Predictions, Simulation
from ._request import Request, takes
from ._sources import Table, file_path


@takes(options.DataOptions)
def data(data: Table, **arguments: Unpack[options.DataOptions]) -> Reading:
    """Shows how data are read, before you fit them.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    request = Request("data", options.DataOptions, arguments)
    request.put("options.keep_table", True)
    return Reading._of(Call(request, data=data))


@takes(options.FitOptions)
def fit(data: Table, **arguments: Unpack[options.FitOptions]) -> Fit:
    """Fits a model, and says how sure the fit is.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    return Fit._of(Call(Request("fit", options.FitOptions, arguments), data=data))


@takes(options.PosteriorOptions)
def posterior(data: Table, **arguments: Unpack[options.PosteriorOptions]) -> Posterior:
    """Finds the posterior of a model, its evidence, and the probability of each account of k.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    return Posterior._of(Call(Request("posterior", options.PosteriorOptions, arguments), data=data))


@takes(options.CompareOptions)
def compare(data: Table, **arguments: Unpack[options.CompareOptions]) -> Comparison:
    """Fits several models, and ranks them by AIC and on held-out data.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    return Comparison._of(Call(Request("compare", options.CompareOptions, arguments), data=data))


def anova(*fits: Fit, **named: Fit) -> Anova:
    """Tests fits of nested models against each other. Keywords name them: `anova(pooled=one, varying=other)`."""
    every = [(f"fit {at}", it) for at, it in enumerate(fits, 1)] + list(named.items())
    if not all(isinstance(it, Fit) for _, it in every):
        raise TypeError("anova() takes results of fit(), each as an argument of its own")
    request = Request("anova", options.Watching, {})
    request.put("fits", [(name, it.to_json()) for name, it in every])
    return Anova._of(Call(request))


@takes(options.ScanOptions)
def scan(data: Table, **arguments: Unpack[options.ScanOptions]) -> Scan:
    """Evaluates every cell of a grid, and keeps the best. Nothing is refined.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    request = Request("scan", options.ScanOptions, arguments)
    grid = request.arguments.get("grid", False)
    if grid is False:
        return Scan._of(Call(request, data=data))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.npy") if grid is True else file_path(grid)
        request.put("options.grid", str(path))
        found = Scan._of(Call(request, data=data))
        if path.suffix.lower() == ".npy":
            # The user's own file may be larger than memory.
            found._grid = np.load(path, mmap_mode=None if grid is True else "r")
    return found


@takes(options.LandscapeOptions)
def landscape(data: Table, **arguments: Unpack[options.LandscapeOptions]) -> Landscape:
    """Maps the objective over one or two parameters, with the others at their best.

    Args:
        data: A pandas or Polars frame, a dict of columns, a path or a list of paths.
    """
    return Landscape._of(Call(Request("landscape", options.LandscapeOptions, arguments), data=data))


@takes(options.PredictOptions)
def predict(design: Table | None = None, **arguments: Unpack[options.PredictOptions]) -> Predictions:
    """Gives a model's probabilities in each distinct condition. `Fit.predict` gives one for each row.

    Args:
        design: Data, with or without their outcomes; or the name of a built-in design.
    """
    return Predictions._of(Call(Request("predict", options.PredictOptions, arguments), design=design))


@takes(options.SimulateOptions)
def simulate(design: Table, **arguments: Unpack[options.SimulateOptions]) -> Simulation:
    """Draws data from a model.

    Args:
        design: Data, with or without their outcomes; or the name of a built-in design, such as "ants".
    """
    return Simulation._of(Call(Request("simulate", options.SimulateOptions, arguments), design=design))


@takes(options.PowerOptions)
def power(design: Table, **arguments: Unpack[options.PowerOptions]) -> Power:
    """Says how well a planned experiment would pin the parameters down.

    In `params`, a value is one to assume, and a range is what the fits search. A list gives both: {"b": [0.5, (0, 5)]}.

    Args:
        design: Data, with or without their outcomes; or the name of a built-in design, such as "ants".
    """
    return Power._of(Call(Request("power", options.PowerOptions, arguments), design=design))


@takes(options.DesignOptions)
def design(design: Table | None = None, **arguments: Unpack[options.DesignOptions]) -> Design:
    """Finds the experiment that answers a question with the fewest animals. Values are assumed as in `power`.

    Args:
        design: The design to improve on, which gives the default limits: a table, or the name of a built-in design.
    """
    request = Request("design", options.DesignOptions, arguments)
    return Design._of(Call(request, design=design, allowed=arguments.get("allowed"), done=arguments.get("done")))


def models(name: str | None = None) -> Catalogue:
    """Lists the built-in models and designs, or shows the model of this `name`."""
    request = Request("models", options.Watching, {})
    if name is not None:
        request.put("name", name)
    return Catalogue._of(Call(request))


@takes(options.DevicesOptions)
def devices(**arguments: Unpack[options.DevicesOptions]) -> Devices:
    """Lists the processors that can run scans. With `check=True`, it raises `DeviceError` if one computes wrongly."""
    request = Request("devices", options.DevicesOptions, arguments)
    if not request.arguments.get("check"):
        return Devices._of(Call(request))
    if request.get("benchmark"):
        raise UsageError("check= and benchmark= are two runs; keep one")
    found = Devices._of(Call(request), "check_devices")
    if not found._outcome.is_sound():
        raise DeviceError(f"a device failed its check\n{found}")
    return found
