//! A file's text inside a message.

use crate::spelling::as_one_word;

/// The start of a file's text, with nothing in it that a terminal would act on.
pub(crate) fn harmless(text: &str) -> String {
    const LONGEST: usize = 80;
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let mut start: String = text.chars().take(LONGEST).map(visible).collect();
    start.extend(text.chars().nth(LONGEST).map(|_| '…'));
    start
}

/// A file's text as a message quotes it.
pub(super) fn shown(text: &str) -> String {
    format!("`{}`", harmless(text))
}

/// A file's text as one word of a suggested command.
pub(super) fn word(text: &str) -> String {
    as_one_word(&harmless(text))
}

/// The end of a message about a name that the file lacks: its first 60 names, and the nearest of those.
pub(super) fn suggest(unknown: &str, known: &[String]) -> String {
    const MOST: usize = 60;
    let listed: Vec<String> =
        known.iter().filter(|name| !name.is_empty()).take(MOST).map(|name| harmless(name)).collect();
    crate::text::suggest(&harmless(unknown), &listed) + if known.len() > MOST { ", …" } else { "" }
}
