"""Which rule do your animals follow when they choose in groups, and how sure can you be?

Each analysis is one function, whose arguments are named as the flags of the `shoalscan` command:

    fit = shoalscan.fit(frame, model="eq3", columns={"n_x": "large", "n_y": "small"}, cluster="bird", vary="s")
    fit.params["s"], fit.table(), fit.plot("fit.pdf"), fit.predict(new_frame)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION as __version__

__all__ = [
    "AnalysisError",
    "Anova",
    "Catalogue",
    "Comparison",
    "DataError",
    "Design",
    "DeviceError",
    "Devices",
    "Figure",
    "Fit",
    "Landscape",
    "Panel",
    "Posterior",
    "Power",
    "Predictions",
    "Progress",
    "Reading",
    "Result",
    "Scan",
    "ShoalscanError",
    "ShoalscanWarning",
    "Simulation",
    "UsageError",
    "__version__",
    "anova",
    "compare",
    "data",
    "design",
    "devices",
    "fit",
    "landscape",
    "models",
    "posterior",
    "power",
    "predict",
    "scan",
    "simulate",
]

if TYPE_CHECKING:
    from ._analyses import (
        anova,
        compare,
        data,
        design,
        devices,
        fit,
        landscape,
        models,
        posterior,
        power,
        predict,
        scan,
        simulate,
    )
    from ._errors import AnalysisError, DataError, DeviceError, ShoalscanError, ShoalscanWarning, UsageError
    from ._figure import Figure
    from ._fits import Anova, Comparison, Fit, Posterior
    from ._grids import Landscape, Panel, Scan
    from ._listener import Progress
    from ._listings import Catalogue, Devices, Reading
    from ._plans import Design, Power, Predictions, Simulation
    from ._result import Result
else:
    _MODULES = ("_analyses", "_errors", "_figure", "_fits", "_grids", "_listener", "_listings", "_plans", "_result")

    # The command starts by importing this file, and should not wait for pandas.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'shoalscan' has no attribute {name!r}")
        modules = (import_module(f".{module}", __name__) for module in _MODULES)
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    def __dir__() -> list[str]:
        return __all__
