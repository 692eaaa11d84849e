//! The names of options in messages, as the front end spells them.
//!
//! A message is written with the constants here, as in `format!("leave {CLUSTER} out")`. They print in the spelling
//! of the current thread, which a [`Context`](crate::Context) sets for all the threads of a call.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use crate::{Error, Result};

/// How errors, warnings and notes name an option.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As the command does: `--cluster HEADER`, `-p k=0`.
    #[default]
    Flags,
    /// As the arguments of a function: `cluster="HEADER"`, `params={"k": 0}`.
    Keywords,
}

thread_local! {
    static CURRENT: Cell<Spelling> = const { Cell::new(Spelling::Flags) };
}

impl Spelling {
    /// Runs `work` with this spelling, for the calls that take no [`Context`](crate::Context).
    pub fn scope<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Spelling);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _restore = Restore(CURRENT.replace(self));
        work()
    }

    pub(crate) fn current() -> Self {
        CURRENT.get()
    }

    /// For a thread that serves one call only.
    pub(crate) fn set_for_thread(self) {
        CURRENT.set(self);
    }
}

/// The first for flags, the second for keywords.
pub(crate) fn either<T>(flags: T, keywords: T) -> T {
    if Spelling::current() == Spelling::Flags { flags } else { keywords }
}

/// An option, by its long flag without the dashes.
#[derive(Clone, Copy)]
pub(crate) struct OptionName(pub &'static str);

macro_rules! option_names {
    ($($constant:ident = $name:literal),* $(,)?) => {
        // Builds without some features mention fewer options.
        $(#[cfg_attr(not(all(feature = "cli", feature = "gpu")), allow(dead_code))]
        pub(crate) const $constant: OptionName = OptionName($name);)*
    };
}

option_names! {
    AGAINST = "against", ALLOWED = "allowed", ALSO = "also", BEST_ONLY = "best-only", COUNT_ANIMALS = "count-animals",
    DONE = "done", KNOWN = "known", MAX_CONDITIONS = "max-conditions", MAX_COUNT = "max-count", NARROW = "narrow",
    POWER = "power", TOTAL = "total", UNBALANCED = "unbalanced", WITHIN = "within",
    ANIMAL = "animal", ANIMALS = "animals", EFFECT = "effect", POPULATION = "population", PREFERENCE = "preference",
    SLOPE = "slope", VARY = "vary", WEIGHT = "weight",
    AT = "at", AXES = "axes", BACKEND = "backend", BINS = "bins", BOOTSTRAP = "bootstrap", BY = "by",
    CHECKPOINT = "checkpoint", CHECKPOINT_EVERY = "checkpoint-every", CHOICES = "choices",
    CHOSE_X_WHEN = "chose-x-when", CLUSTER = "cluster", COLUMN = "column", CONFIDENCE = "confidence",
    DECIMAL = "decimal", DECISIONS = "decisions", DESIGN = "design", DIR = "dir", DRY_RUN = "dry-run",
    FOLDS = "folds", FORMULA = "formula", FROM = "from", GRID = "grid", GROUP_SIZE = "group-size",
    LAYOUT = "layout", LEVEL = "level", MISSING = "missing", MODEL = "model", MODELS = "models",
    OBJECTIVE = "objective", OUT = "out", PARAM = "param", PLOT = "plot", RESAMPLE = "resample", RUNS = "runs",
    SBATCH = "sbatch", SEARCH = "search", SHARD = "shard", SHARDS = "shards", SHEET = "sheet", SLICE = "slice",
    STARTS = "starts", SYMMETRIZE = "symmetrize", THREADS = "threads", TOP = "top", TRIALS = "trials",
    WHERE = "where",
    BAND = "band", OPTION_NAMES = "option-names", WIDTH = "width", X_LABEL = "x-label", Y_LABEL = "y-label",
    ADAPTER = "adapter", SBATCH_MERGE = "sbatch-merge",
    DATES = "dates", INDIVIDUAL = "individual", LAST = "last", ORDER = "order", OTHERS = "others",
    SEQUENCE = "sequence", WINDOW = "window", PRIOR = "prior", EVIDENCE = "evidence",
}

impl Display for OptionName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (Spelling::current(), self.0) {
            (Spelling::Flags, "param") => out.write_str("-p"),
            (Spelling::Flags, name) => write!(out, "--{name}"),
            (Spelling::Keywords, name @ ("param" | "column" | "effect" | "slope" | "prior")) => write!(out, "{name}s="),
            (Spelling::Keywords, name) => write!(out, "{}=", name.replace('-', "_")),
        }
    }
}

impl OptionName {
    /// Refuses a value outside its limits.
    pub(crate) fn check<T: PartialOrd + Display>(self, value: T, limits: RangeInclusive<T>) -> Result<()> {
        if limits.contains(&value) {
            return Ok(());
        }
        Err(Error::Usage(format!("{self} must be from {} to {}, not {value}", limits.start(), limits.end())))
    }

    /// `--preference`, or `preference=True`.
    pub(crate) fn on(self) -> String {
        either(self.to_string(), format!("{self}True"))
    }

    /// `--objective rmse`, or `objective="rmse"`.
    pub(crate) fn with(self, value: impl Display) -> String {
        // A code for missing values is often negative, and would be taken for a flag after a space.
        let gap = if self.0 == MISSING.0 { '=' } else { ' ' };
        either(format!("{self}{gap}{value}"), format!("{self}{}", literal(&value)))
    }

    /// `--column n_x=left`, or `columns={"n_x": "left"}`.
    pub(crate) fn entry(self, key: impl Display, value: impl Display) -> String {
        self.entries([(key, value)])
    }

    /// The same for several keys.
    pub(crate) fn entries(self, entries: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
        let entry = |(key, value)| either(format!("{self} {key}={value}"), format!("\"{key}\": {}", literal(&value)));
        let entries = together(&Vec::from_iter(entries.into_iter().map(entry)));
        either(entries.clone(), format!("{self}{{{entries}}}"))
    }
}

fn literal(value: &dyn Display) -> String {
    let text = value.to_string();
    if text.parse().is_ok_and(f64::is_finite) { text } else { format!("{text:?}") }
}

/// Options that are to be given at once.
pub(crate) fn together(options: &[String]) -> String {
    options.join(either(" ", ", "))
}

/// A user's text as the value of an option, which a shell must take as one word.
pub(crate) fn as_one_word(text: &str) -> String {
    either(shell_word(text), text.to_owned())
}

/// Text as one word for a POSIX shell.
pub(crate) fn shell_word(text: &str) -> String {
    // The quoting library would also quote the `=` and `,` of ordinary flags.
    let is_plain = !text.is_empty()
        && !text.starts_with('=')
        && text.chars().all(|next| next.is_ascii_alphanumeric() || "-_./:=,".contains(next));
    if is_plain { text.to_owned() } else { shlex::try_quote(text).unwrap_or_default().into_owned() }
}

/// `shoalscan compare`, or `compare()`.
pub(crate) fn command(name: &str) -> String {
    either(format!("shoalscan {name}"), format!("{name}()"))
}

/// What the front end calls an option.
pub(crate) fn flag_word() -> &'static str {
    either("flag", "argument")
}
