//! What the parser of flags refuses, said of R's arguments.

use std::error::Error as _;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::Spelling;

pub(super) fn reworded(error: &clap::Error) -> String {
    let words = |kind| match error.get(kind) {
        Some(ContextValue::String(word)) => vec![word.clone()],
        Some(ContextValue::Strings(words)) => words.clone(),
        _ => Vec::new(),
    };
    let arguments = |kind| Vec::from_iter(words(kind).iter().map(|usage| argument(usage))).join(" and ");
    let (name, value) = (arguments(ContextKind::InvalidArg), words(ContextKind::InvalidValue).concat());
    let (other, known) = (arguments(ContextKind::PriorArg), words(ContextKind::ValidValue).join("\", \""));
    match error.kind() {
        ErrorKind::UnknownArgument => match &arguments(ContextKind::SuggestedArg)[..] {
            "" => format!("there is no argument {name}; the function's help page lists them"),
            near => format!("there is no argument {name}; did you mean {near}?"),
        },
        ErrorKind::InvalidValue if !known.is_empty() => format!("{name} must be one of \"{known}\""),
        ErrorKind::InvalidValue if value.is_empty() => format!("{name} needs a value other than TRUE"),
        ErrorKind::ValueValidation if let Some(why) = error.source() => format!("{name} cannot be {value:?}: {why}"),
        ErrorKind::TooManyValues => format!("{name} must be TRUE or FALSE"),
        ErrorKind::ArgumentConflict if name == other => format!("{name} takes one value, and was given several"),
        ErrorKind::ArgumentConflict => format!("{name} cannot be used with {other}; keep one"),
        ErrorKind::MissingRequiredArgument => format!("these arguments also need {name}"),
        ErrorKind::InvalidSubcommand => {
            format!("the command has no `{}`; update it", words(ContextKind::InvalidSubcommand).concat())
        }
        _ => error.render().to_string(),
    }
}

/// From a flag as its usage shows it, such as `--param <NAME=VALUE>`.
fn argument(usage: &str) -> String {
    let flag = usage.split([' ', '=']).next().unwrap_or(usage);
    Spelling::R.option(&flag.trim_start_matches('-').trim_matches(['<', '>', '.']).to_lowercase())
}
