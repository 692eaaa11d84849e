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
    /// As the R package does: `cluster = "HEADER"`, `params = list(k = 0)`.
    R,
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

    /// What a message calls the option whose long flag is `flag`, given without its dashes.
    pub fn option(self, flag: &str) -> String {
        match (self, flag) {
            (Self::Flags, "param") => "-p".to_owned(),
            (Self::Flags, _) => format!("--{flag}"),
            // A keyword of Python, and a method of results.
            (Self::Keywords, "from") => "from_=".to_owned(),
            (Self::Keywords, "plot") => "plot()".to_owned(),
            (Self::Keywords, _) => format!("{}=", argument(flag)),
            (Self::R, _) => format!("`{}`", argument(flag)),
        }
    }

    /// The same with a value, as a user would write it.
    pub fn option_with(self, flag: &'static str, value: &str) -> String {
        self.scope(|| OptionName(flag).with(value))
    }

    pub(crate) fn current() -> Self {
        CURRENT.get()
    }

    /// For a thread that serves one call only.
    pub(crate) fn set_for_thread(self) {
        CURRENT.set(self);
    }
}

/// The name of the function's argument that stands for a flag.
fn argument(flag: &str) -> String {
    let is_plural = ["param", "column", "effect", "slope", "prior"].contains(&flag);
    flag.replace('-', "_") + if is_plural { "s" } else { "" }
}

/// The first for flags, the second for a function's arguments.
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
        out.write_str(&Spelling::current().option(self.0))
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
        match Spelling::current() {
            Spelling::Flags => self.to_string(),
            Spelling::Keywords => format!("{self}True"),
            Spelling::R => format!("{} = TRUE", argument(self.0)),
        }
    }

    /// `--objective rmse`, or `objective="rmse"`.
    pub(crate) fn with(self, value: impl Display) -> String {
        if Spelling::current() == Spelling::R {
            return format!("{} = {}", argument(self.0), self.r_value(&value.to_string()));
        }
        // A code for missing values is often negative, and would be taken for a flag after a space.
        let gap = if self.0 == MISSING.0 { '=' } else { ' ' };
        either(format!("{self}{gap}{value}"), format!("{self}{}", literal(&value)))
    }

    /// `--where a=1 --where b=2`, or `where=["a=1", "b=2"]`.
    pub(crate) fn with_each(self, values: &[String]) -> Vec<String> {
        match (Spelling::current(), values) {
            (Spelling::Flags, _) | (_, [] | [_]) => values.iter().map(|value| self.with(value)).collect(),
            (Spelling::Keywords, _) => vec![format!("{self}[{}]", literals(values))],
            (Spelling::R, _) => vec![format!("{} = c({})", argument(self.0), literals(values))],
        }
    }

    fn r_value(self, text: &str) -> String {
        let is_list = [AXES, CHOICES, MODELS, ORDER, OTHERS, SEQUENCE, VARY].iter().any(|option| option.0 == self.0);
        match text {
            "FIT.json" if self.0 == FROM.0 => "FIT".to_owned(),
            _ if is_list && text.contains(',') => {
                format!("c({})", Vec::from_iter(text.split(',').map(|item| format!("{item:?}"))).join(", "))
            }
            _ => literal(&text),
        }
    }

    /// `--column n_x=left`, or `columns={"n_x": "left"}`.
    pub(crate) fn entry(self, key: impl Display, value: impl Display) -> String {
        self.entries([(key, value)])
    }

    /// The same for several keys.
    pub(crate) fn entries(self, entries: impl IntoIterator<Item = (impl Display, impl Display)>) -> String {
        if Spelling::current() == Spelling::R {
            let entries = entries.into_iter().map(|(key, value)| format!("{} = {}", r_name(&key), literal(&value)));
            let holder = if self.0 == PARAM.0 { "list" } else { "c" };
            return format!("{} = {holder}({})", argument(self.0), together(&Vec::from_iter(entries)));
        }
        let entries = Vec::from_iter(entries.into_iter().map(|(key, value)| (key.to_string(), value.to_string())));
        let flags = entries.iter().map(|(key, value)| format!("{self} {key}={value}"));
        // A dictionary would keep only the last value of a repeated key.
        let keys = entries.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (key, values) = (quoted(&same[0].0), literals(same.iter().map(|(_, value)| value)));
            if same.len() == 1 { format!("{key}: {values}") } else { format!("{key}: [{values}]") }
        });
        either(together(&Vec::from_iter(flags)), format!("{self}{{{}}}", together(&Vec::from_iter(keys))))
    }
}

/// A number only where that loses nothing, since a header or a code may be `007`.
fn literal(value: &dyn Display) -> String {
    let text = value.to_string();
    let is_number = text.parse().is_ok_and(|number: f64| number.is_finite() && number.to_string() == text);
    if is_number { text } else { quoted(&text) }
}

fn literals<'a>(values: impl IntoIterator<Item = &'a String>) -> String {
    Vec::from_iter(values.into_iter().map(|value| literal(value))).join(", ")
}

/// With the escapes of JSON, which Python and R read too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A name in an R vector, in quotes unless it is plain.
fn r_name(name: &dyn Display) -> String {
    let name = name.to_string();
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_');
    if is_plain { name } else { format!("{name:?}") }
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
    match Spelling::current() {
        Spelling::Flags => format!("shoalscan {name}"),
        Spelling::Keywords => format!("{name}()"),
        Spelling::R => format!("shoal_{name}()"),
    }
}

/// What the front end calls an option.
pub(crate) fn flag_word() -> &'static str {
    either("flag", "argument")
}
