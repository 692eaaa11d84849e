//! Text in a figure: our own may have italics and subscripts, while a user's stays as it was typed.

use std::fmt;
use std::ops::Add;

use crate::data::{Condition, Names};
use crate::text::significant;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Style {
    #[default]
    Upright,
    Italic,
    Subscript,
    Superscript,
    /// The letter x or y as the name of an option, in italics.
    Side,
    /// The data's own name for the option at this position.
    Option(u16),
}

/// Our symbols, and the words that replace them once the options have names. `#` stands for a number.
const IN_WORDS: [(&str, &str); 9] = [
    ("$n_x$ − $n_y$", "animals at $x$ − at $y$"),
    ("$n_x$ > $n_y$", "more at $x$"),
    ("$n_x$ < $n_y$", "more at $y$"),
    ("$n_x$ = $n_y$", "as many at each"),
    ("at $n_y$ = #", "with # at $y$"),
    ("$n_y$ = #", "# at $y$"),
    ("$n_x$", "animals at $x$"),
    ("$n_y$", "animals at $y$"),
    ("$P_x$", "share choosing $x$"),
];

/// Styled text. A `&'static str` is ours, and converts as [`Label::markup`]; a `String` converts literally.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label(pub(super) Vec<(char, Style)>);

impl Label {
    /// Exactly this text. Line ends and other control characters become spaces.
    pub(crate) fn literal(text: &str) -> Self {
        Self::styled(text, Style::Upright)
    }

    /// Between dollar signs letters are italic, and `_` or `^` lowers or raises the next character or
    /// `{group}`: `"$n_x$ at $p_{rand}$ = 0"`.
    pub(crate) fn markup(text: &str) -> Self {
        let mut label = Self::default();
        let mut in_maths = false;
        let mut rest = text.chars();
        while let Some(next) = rest.next() {
            match next {
                '$' => in_maths = !in_maths,
                '_' | '^' if in_maths => {
                    let group: String = match rest.next() {
                        Some('{') => rest.by_ref().take_while(|&inner| inner != '}').collect(),
                        single => single.into_iter().collect(),
                    };
                    label =
                        label + Self::styled(&group, if next == '_' { Style::Subscript } else { Style::Superscript });
                }
                'x' | 'y' if in_maths => label.0.push((next, Style::Side)),
                _ if in_maths && next.is_lowercase() | next.is_ascii_uppercase() => label.0.push((next, Style::Italic)),
                _ => label.0.push((next, Style::Upright)),
            }
        }
        label
    }

    /// The name of a parameter or derived value: the paper's as it prints them, any other literally.
    pub(crate) fn symbol(name: &str) -> Self {
        if let Some(end) = name.find(['[', ':']).filter(|&end| end > 0) {
            return Self::symbol(&name[..end]) + Self::literal(&name[end..]);
        }
        match name.split_once('_') {
            Some(("s", index)) | Some(("a" | "n" | "tau", index @ ("x" | "y"))) | Some(("p", index @ "rand")) => {
                Self::symbol(&name[..name.len() - index.len() - 1]) + Self::styled(index, Style::Subscript)
            }
            None if name == "tau" => Self::markup("$τ$"),
            None if name.chars().count() == 1 => Self::styled(name, Style::Italic),
            _ => Self::literal(name),
        }
    }

    /// A number as Rust writes it, with a true minus sign and a raised power of ten.
    pub(crate) fn number(text: &str) -> Self {
        let text = text.replace('-', "−");
        match text.split_once('e') {
            None => Self::literal(&text),
            Some((digits, "0")) => Self::literal(digits),
            Some(("1", "1")) => Self::literal("10"),
            Some(("1", power)) => Self::literal("10") + Self::styled(power, Style::Superscript),
            Some((digits, power)) => Self::literal(digits) + "×10" + Self::styled(power, Style::Superscript),
        }
    }

    /// `name = value` for each, to three digits; just above 1, to three digits of the excess.
    pub(crate) fn equations<'a>(values: impl IntoIterator<Item = (&'a str, f64)>) -> Self {
        values.into_iter().fold(Self::default(), |list, (name, value)| {
            let extra = if value > 1.000_001 && value < 1.1 { -(value - 1.0).log10().ceil() as usize } else { 0 };
            let comma = if list.is_empty() { "" } else { ", " };
            list + comma + Self::symbol(name) + "\u{a0}=\u{a0}" + Self::number(&significant(value, 3 + extra))
        })
    }

    /// The same for the columns of a condition beyond its counts.
    pub(crate) fn columns(names: &Names, condition: &Condition) -> Self {
        let numbers =
            Self::equations(names.covariates.iter().map(String::as_str).zip(condition.covariates.iter().copied()));
        names.levels_in(condition).fold(numbers, |list, (column, level)| {
            let comma = if list.is_empty() { "" } else { ", " };
            list + comma + format!("{column}\u{a0}=\u{a0}{level}")
        })
    }

    /// What the data call one of their options.
    pub(crate) fn option(names: &Names, option: usize) -> Self {
        Self::styled(&names.options[option], Style::Option(option as u16))
    }

    /// The same in words, with these names for the options. A user's text is never taken for a symbol, as it has
    /// no italics.
    pub(super) fn with_option_names(&self, names: &[String]) -> Self {
        let worded = IN_WORDS.iter().fold(self.clone(), |label, (symbols, words)| label.replaced(symbols, words));
        worded.runs().fold(Self::default(), |label, (text, style)| {
            let option = match style {
                Style::Side => Some(u16::from(text == "y")),
                Style::Option(option) => Some(option),
                _ => None,
            };
            let named = option.and_then(|at| Some(Self::styled(names.get(usize::from(at))?, Style::Option(at))));
            label + named.unwrap_or_else(|| Self::styled(&text, style))
        })
    }

    /// With a phrase of [`IN_WORDS`] replaced wherever it occurs.
    fn replaced(&self, symbols: &str, words: &str) -> Self {
        let sought = Self::markup(symbols.trim_end_matches('#')).0;
        let (mut label, mut rest) = (Self::default(), &self.0[..]);
        while let Some(at) = rest.windows(sought.len()).position(|window| window == sought) {
            label.0.extend(&rest[..at]);
            rest = &rest[at + sought.len()..];
            let in_number = |glyph: &&(char, Style)| symbols.ends_with('#') && !matches!(glyph.0, ' ' | ',');
            let number = String::from_iter(rest.iter().take_while(in_number).map(|glyph| glyph.0));
            rest = &rest[number.chars().count()..];
            label = label + Self::markup(&words.replace('#', &number));
        }
        label + Self(rest.to_vec())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn styled(text: &str, style: Style) -> Self {
        Self(text.chars().map(|next| (if next.is_control() { ' ' } else { next }, style)).collect())
    }

    /// The stretches of one style.
    pub(super) fn runs(&self) -> impl Iterator<Item = (String, Style)> {
        self.0.chunk_by(|a, b| a.1 == b.1).map(|run| (run.iter().map(|(next, _)| next).collect(), run[0].1))
    }
}

/// Plain text, with `n_x` for a subscript.
impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs().try_for_each(|(text, style)| match style {
            Style::Subscript => write!(out, "_{text}"),
            Style::Superscript => write!(out, "^{text}"),
            Style::Upright | Style::Italic | Style::Side | Style::Option(_) => out.write_str(&text),
        })
    }
}

impl From<&'static str> for Label {
    fn from(text: &'static str) -> Self {
        Self::markup(text)
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        Self::literal(&text)
    }
}

impl<T: Into<Label>> Add<T> for Label {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.0.extend(other.into().0);
        self
    }
}
