"""The arguments of every call. None always means the library's default."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeAlias, TypedDict

from . import _values as to
from ._listener import Progress
from ._request import Argument
from ._sources import FilePath, Table

Text: TypeAlias = str | None
Texts: TypeAlias = str | Sequence[str] | None
Codes: TypeAlias = str | float | Sequence[str | float] | None
Whole: TypeAlias = int | None
Wholes: TypeAlias = int | Sequence[int] | None
Number: TypeAlias = float | None
Pairs: TypeAlias = Mapping[str, str | Sequence[str]] | None
Setting: TypeAlias = float | str | tuple[float | str, ...]
Settings: TypeAlias = Mapping[str, Setting | Sequence[Setting]] | None
Layout: TypeAlias = Literal["trials", "counts", "shares"] | None
Objective: TypeAlias = Literal["likelihood", "rmse"] | None


def _progress(value: object) -> object:
    if not callable(value) and not isinstance(value, bool):
        raise to.Needs("True, False or a function")
    return value


def _table(value: object) -> object:
    return value


def _grid(value: object) -> object:
    return value if isinstance(value, bool) else to.path(value)


_PARAMS = 'Values and ranges, as in {"k": 0, "s": (1, 20), "a": (1, 1000, 64, "log")}: (LOW, HIGH[, POINTS][, "log"]).'
_OBJECTIVE = '"likelihood" or "rmse". The default is the first, but for shares.'
_PREFERENCE = "Let the animals prefer some options, whatever the others do."
_VARY = 'Parameters that differ between the animals that `cluster` names: "s", or with a scale "s:loglog".'
_EFFECTS = 'Give a parameter a value for each level of a column: {"s": "treatment"}.'
_SLOPES = 'Let a parameter change along a numeric column: {"s": "day"}.'
_PRIORS = 'Priors within the ranges, as in {"k": "beta(2, 2)", "a": "log-normal(1, 2)"}.'
_OPTION_NAMES = 'What to call the options, x first: ["left", "right"].'
_KNOWN = Argument("options.known", to.names, "Parameters to hold at their assumed values in the fits.")
_LAYOUT = Argument("options.layout", to.text, 'How choices are recorded: "trials", "counts" or "shares".')
_ANIMALS = Argument("options.animals", to.whole, "So many animals, each of which does the trials.")
_SEED = Argument("options.seed", to.whole, "The same seed gives the same result.")
_IDLE_SEED = Argument(None, to.whole, "Has no effect: nothing here is random.")
_CONFIDENCE = Argument("options.confidence", to.number, "The level of the intervals, such as 0.95.")
_DECISIONS = Argument("options.decisions", to.whole, "For shares, the independent decisions behind each.")


class Watching(TypedDict, total=False):
    progress: Annotated[
        bool | Callable[[Progress], object] | None,
        Argument(
            None, _progress, "Whether to show it, or a function to take it. By default, in terminals and notebooks."
        ),
    ]
    threads: Annotated[Whole, Argument("hardware.threads", to.whole, "Use at most so many cores.")]
    adapter: Annotated[Text, Argument("hardware.adapter", to.text, 'A GPU, by part of its name or as "#1"; or "all".')]


class Running(Watching, total=False):
    backend: Annotated[
        Literal["auto", "cpu", "gpu", "reference"] | None,
        Argument("hardware.backend", to.text, 'Where to evaluate grids: "auto", "cpu", "gpu" or "reference".'),
    ]


class ReadingRows(TypedDict, total=False):
    columns: Annotated[
        Mapping[str, str | float | None] | None,
        Argument("read.columns", to.pairs, 'The header or expression for a role: {"n_x": "left", "n_y": "3 - left"}.'),
    ]
    choices: Annotated[Codes, Argument("read.choices", to.names, 'The codes that mean x and y: ["L", "R"].')]
    missing: Annotated[Codes, Argument("read.missing", to.texts, 'More codes for "no value".')]
    sheet: Annotated[str | Whole, Argument("read.sheet", to.text, "A workbook's sheet, or a file in a .zip.")]
    decimal: Annotated[
        Literal["point", "comma"] | None,
        Argument("read.decimal", to.text, '"point" or "comma", for numbers that are written as text.'),
    ]
    others: Annotated[Texts, Argument("read.others", to.names, "Columns that list other animals' choices.")]
    sequence: Annotated[
        Texts,
        Argument(
            "read.sequence", to.names, "Rows that agree in these columns are one trial, and see its earlier choices."
        ),
    ]
    order: Annotated[Texts, Argument("read.order", to.joined, "The time or rank within a trial; or a date and a time.")]
    window: Annotated[
        dt.timedelta | str | Number,
        Argument("read.window", to.duration, "See only choices at most so much earlier; for times, in seconds."),
    ]
    last: Annotated[Whole, Argument("read.last", to.whole, "See only so many of the latest choices.")]
    individual: Annotated[Text, Argument("read.individual", to.text, "Who chose, so that no animal counts itself.")]
    dates: Annotated[
        Literal["dmy", "mdy", "ymd"] | None,
        Argument("read.dates", to.text, 'How dates such as 03/04/2024 are written: "dmy", "mdy" or "ymd".'),
    ]


class ReadingData(ReadingRows, total=False):
    cluster: Annotated[Text, Argument("read.cluster", to.text, "The column that names each animal.")]
    where: Annotated[Texts, Argument("read.where", to.texts, 'Tests for the rows to keep: ["site!=A,B", "trial>3"].')]
    chose_x_when: Annotated[
        tuple[str, str] | Text,
        Argument("read.chose_x_when", to.pair, "Two columns. A row is a choice of x where they name the same side."),
    ]
    symmetrize: Annotated[bool, Argument("read.symmetrize", to.flag, "Pool each condition with its mirror image.")]
    bins: Annotated[Whole, Argument("read.bins", to.whole, "Pool real-valued counts into so many bands.")]


class Modelling(TypedDict, total=False):
    model: Annotated[Text, Argument("model.model", to.text, 'A built-in model, such as "eq3"; see `models()`.')]
    formula: Annotated[Text, Argument("model.formula", to.text, "Or your own P_x, whose parameters `params` declares.")]
    weight: Annotated[
        Text, Argument("model.weight", to.text, "Or your own weight of an option, from `n` and `others`.")
    ]
    params: Annotated[Settings, Argument("model.params", to.parameters, _PARAMS)]
    preference: Annotated[bool, Argument("model.terms.preference", to.flag, _PREFERENCE)]
    vary: Annotated[Texts, Argument("model.terms.vary", to.names, _VARY)]
    effects: Annotated[Pairs, Argument("model.terms.effects", to.pairs, _EFFECTS)]
    slopes: Annotated[Pairs, Argument("model.terms.slopes", to.pairs, _SLOPES)]


class Problem(Modelling, ReadingData, total=False):
    objective: Annotated[Objective, Argument("model.objective", to.text, _OBJECTIVE)]


class Assuming(Modelling, ReadingData, total=False):
    from_: Annotated[
        to.SavesAsJson | Mapping[str, Any] | FilePath | None,
        Argument("from", to.earlier_fit, "A fit, or the path of a saved one, that gives the model and its values."),
    ]


class Checkpointing(TypedDict, total=False):
    checkpoint: Annotated[
        FilePath | None,
        Argument("options.checkpoint.path", to.path, "Save the progress in this file. The same call then resumes."),
    ]
    checkpoint_every: Annotated[
        Number, Argument("options.checkpoint.every", to.number, "Seconds between saves.", needs="checkpoint")
    ]
    seed: Annotated[Whole, _IDLE_SEED]


class Whom(TypedDict, total=False):
    population: Annotated[
        bool,
        Argument("options.population", to.flag, "Where animals differ, predict their mean, not the median animal."),
    ]
    animal: Annotated[str | Whole, Argument("options.animal", to.text, "Or this animal of the fit.")]


class DataOptions(ReadingData, Watching, total=False):
    pass


class FitOptions(Problem, Running, total=False):
    by: Annotated[Text, Argument("options.by", to.text, "Also fit each value of this column, and test between them.")]
    confidence: Annotated[Number, _CONFIDENCE]
    bootstrap: Annotated[
        Whole, Argument("options.bootstrap.resamples", to.whole, "Add intervals from so many resamples; 1000 is usual.")
    ]
    resample: Annotated[
        Literal["nonparametric", "parametric"] | None,
        Argument("options.bootstrap.resampling", to.text, '"nonparametric" or "parametric".', needs="bootstrap"),
    ]
    interval: Annotated[
        Literal["bca", "percentile"] | None,
        Argument("options.bootstrap.method", to.text, '"bca" or "percentile".', needs="bootstrap"),
    ]
    search: Annotated[Literal["grid", "pairs"] | None, Argument("options.search", to.text, '"grid" or "pairs".')]
    starts: Annotated[Whole, Argument("options.starts", to.whole, "The starts of a search by pairs.", needs="search")]
    seed: Annotated[Whole, _SEED]


class PosteriorOptions(Problem, Running, total=False):
    priors: Annotated[Mapping[str, str] | None, Argument("options.priors", to.priors, _PRIORS)]
    confidence: Annotated[Number, _CONFIDENCE]
    seed: Annotated[Whole, _SEED]


class CompareOptions(ReadingData, Running, total=False):
    models: Annotated[
        Texts, Argument("options.models", to.names, "Built-in models; by default all that suit the data.")
    ]
    formula: Annotated[Texts, Argument("options.formulas", to.texts, "Add your own P_x, or a list of them.")]
    weight: Annotated[Texts, Argument("options.weights", to.texts, "Add your own weight of an option, or a list.")]
    params: Annotated[Settings, Argument("options.params", to.parameters, _PARAMS + ' "eq3:k" is for one model.')]
    preference: Annotated[bool, Argument("options.terms.preference", to.flag, _PREFERENCE)]
    vary: Annotated[Texts, Argument("options.terms.vary", to.names, _VARY)]
    effects: Annotated[Pairs, Argument("options.terms.effects", to.pairs, _EFFECTS)]
    slopes: Annotated[Pairs, Argument("options.terms.slopes", to.pairs, _SLOPES)]
    objective: Annotated[Objective, Argument("options.objective", to.text, _OBJECTIVE)]
    folds: Annotated[Whole, Argument("options.folds", to.whole, "Folds of cross-validation; 0 for none.")]
    evidence: Annotated[bool, Argument("options.evidence", to.flag, "Add each model's evidence and probability.")]
    priors: Annotated[Mapping[str, str] | None, Argument("options.priors", to.priors, _PRIORS)]
    seed: Annotated[Whole, _SEED]


class ScanOptions(Problem, Checkpointing, Running, total=False):
    top: Annotated[Whole, Argument("options.top", to.whole, "Keep so many of the best cells.")]
    grid: Annotated[
        bool | FilePath | None, Argument(None, _grid, "True keeps every cell's value; a .npy or .csv path saves them.")
    ]


class LandscapeOptions(Problem, Checkpointing, Running, total=False):
    axes: Annotated[Texts, Argument("options.axes", to.names, "One parameter or two; by default every pair.")]
    slice: Annotated[bool, Argument("options.slice", to.flag, "Hold the others at the best fit, and do not minimise.")]
    confidence: Annotated[Number, _CONFIDENCE]
    level: Annotated[Number, Argument("options.level", to.number, "Outline this value, and no confidence region.")]


class PredictOptions(Assuming, Whom, Running, total=False):
    at: Annotated[
        Sequence[float] | Sequence[Sequence[float]] | None,
        Argument("options.at", to.counts, "In place of a design, the animals at each option: [(3, 1), (10, 4)]."),
    ]
    group_size: Annotated[
        Whole, Argument("options.group_size", to.whole, "Predict how groups of this size split, with `at` as replicas.")
    ]
    seed: Annotated[Whole, _IDLE_SEED]


class RowOptions(ReadingRows, Whom, Watching, total=False):
    each_animal: Annotated[
        bool, Argument("options.each_animal", to.flag, "Predict each animal that the fit knows at its own estimates.")
    ]


class SimulateOptions(Assuming, Running, total=False):
    trials: Annotated[Whole, Argument("options.trials", to.whole, "Choices, groups or animals in every condition.")]
    animals: Annotated[Whole, _ANIMALS]
    layout: Annotated[Layout, _LAYOUT]
    decisions: Annotated[Whole, _DECISIONS]
    seed: Annotated[Whole, _SEED]


class PowerOptions(Assuming, Running, total=False):
    trials: Annotated[Wholes, Argument("options.trials", to.wholes, "The numbers of trials in every condition to try.")]
    animals: Annotated[Wholes, Argument("options.animals", to.wholes, "The numbers of animals to try.")]
    known: Annotated[Texts, _KNOWN]
    runs: Annotated[Whole, Argument("options.runs", to.whole, "Simulated experiments of each size.")]
    confidence: Annotated[Number, _CONFIDENCE]
    decisions: Annotated[Whole, _DECISIONS]
    seed: Annotated[Whole, _SEED]


class DesignOptions(Assuming, Running, total=False):
    max_count: Annotated[
        Number, Argument("options.max_count", to.number, "The most animals or replicas at one option.")
    ]
    total: Annotated[Whole, Argument("options.total", to.whole, "The choices, groups or animals in all.")]
    power: Annotated[Number, Argument("options.power", to.number, "Or find the total that has this power.")]
    against: Annotated[Texts, Argument("options.against", to.texts, "Aim to beat these models, and not to tell k.")]
    narrow: Annotated[Text, Argument("options.narrow", to.text, "Or aim to narrow this parameter's interval.")]
    within: Annotated[Number, Argument("options.within", to.number, "To within this distance of its assumed value.")]
    also: Annotated[
        Mapping[str, float] | Sequence[Mapping[str, float]] | Texts,
        Argument("options.also", to.value_sets, 'Other values that it should suit too: [{"k": 0.5, "a": 5}].'),
    ]
    best_only: Annotated[
        bool, Argument("options.best_only", to.flag, "Leave out the other values that a pilot or the paper allows.")
    ]
    group_size: Annotated[Wholes, Argument("options.group_size", to.wholes, "The sizes of group on hand.")]
    count_animals: Annotated[
        bool, Argument("options.count_animals", to.flag, "Let the total count animals, not groups.")
    ]
    max_conditions: Annotated[Whole, Argument("options.max_conditions", to.whole, "The most distinct conditions.")]
    allowed: Annotated[Table | None, Argument(None, _table, "A table of the only conditions to use.")]
    done: Annotated[Table | None, Argument(None, _table, "The trials already run, which the new ones will join.")]
    unbalanced: Annotated[
        bool, Argument("options.unbalanced", to.flag, "Let a condition come without its mirror image.")
    ]
    animals: Annotated[Whole, _ANIMALS]
    layout: Annotated[Layout, _LAYOUT]
    decisions: Annotated[Whole, _DECISIONS]
    known: Annotated[Texts, _KNOWN]
    runs: Annotated[Whole, Argument("options.runs", to.whole, "Simulated experiments in each check; 0 for no check.")]
    confidence: Annotated[Number, _CONFIDENCE]
    seed: Annotated[Whole, _SEED]


class DevicesOptions(Watching, total=False):
    benchmark: Annotated[bool, Argument("benchmark", to.flag, "Measure each one on three simulated scans.")]
    check: Annotated[bool, Argument(None, to.flag, "Compare each one with the reference, cell by cell.")]


class PlotOptions(TypedDict, total=False):
    width: Annotated[Number, Argument("style.width", to.number, "In millimetres; a journal's column is about 85.")]
    bare: Annotated[bool, Argument("style.bare", to.flag, "Leave out the title and notes, for a caption to replace.")]
    x_label: Annotated[Text, Argument("style.x_label", to.text, "Your own label for the horizontal axis.")]
    y_label: Annotated[Text, Argument("style.y_label", to.text, "Your own label for the vertical axis.")]
    option_names: Annotated[Texts, Argument("style.option_names", to.names, _OPTION_NAMES)]


class FitPlotOptions(PlotOptions, Watching, total=False):
    band: Annotated[bool, Argument("band", to.flag, "Add a pointwise confidence band about each fitted curve.")]


class PredictionsPlotOptions(PlotOptions, total=False):
    up_to: Annotated[Whole, Argument("up_to", to.whole, "The largest count to show.")]


class ReportOptions(Running, total=False):
    option_names: Annotated[Texts, Argument("option_names", to.names, _OPTION_NAMES)]
