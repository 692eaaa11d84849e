//! Splits a formula into numbers, names and symbols, and shows where in it something is wrong.

use std::ops::Range;

use crate::{Error, Result};

/// Two-character symbols come first, so that `<=` is not read as `<` and `=`.
const SYMBOLS: [&str; 17] = ["**", "<=", ">=", "==", "!=", "+", "-", "*", "/", "^", "<", ">", "=", "(", ")", ",", ";"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Word<'a> {
    Number(f64),
    Name(&'a str),
    /// What stands between quotes.
    Text(&'a str),
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub word: Word<'a>,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// The tokens of `text`; the last is [`Word::End`].
pub(super) fn split(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        if first.is_whitespace() {
            start += first.len_utf8();
        } else if first == '#' {
            start += text[start..].find('\n').unwrap_or(text.len() - start);
        } else {
            let (word, length) = word(&text[start..], first)
                .map_err(|(length, message)| error_at(text, &(start..start + length), &message))?;
            tokens.push(Token { word, span: start..start + length });
            start += length;
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { word: Word::End, span: end..end });
    Ok(tokens)
}

/// The word at the start of `rest` and its length, or the length of what is wrong and why.
fn word(rest: &str, first: char) -> Result<(Word<'_>, usize), (usize, String)> {
    if first.is_ascii_digit() || first == '.' {
        let length = number_length(rest);
        return match rest[..length].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok((Word::Number(value), length)),
            Ok(_) => Err((length, "this number is too large to compute with".into())),
            Err(_) => Err((length, "this is not a number; write it like 2.5 or 1e-3".into())),
        };
    }
    if first.is_alphabetic() || first == '_' {
        let length = rest.find(|next: char| !next.is_alphanumeric() && next != '_' && next != '.');
        let length = length.unwrap_or(rest.len());
        return Ok((Word::Name(&rest[..length]), length));
    }
    if let Some(quoted) = rest.strip_prefix('`') {
        return match quoted.split_once('`') {
            Some((name, _)) if !name.trim().is_empty() => Ok((Word::Name(name.trim()), name.len() + 2)),
            _ => Err((1, "a name with spaces stands between two backticks, like `body size`".into())),
        };
    }
    if let Some(quoted) = rest.strip_prefix(['"', '\'']) {
        return match quoted.split_once(first) {
            Some((text, _)) => Ok((Word::Text(text.trim()), text.len() + 2)),
            None => Err((1, "this quote is never closed".into())),
        };
    }
    if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
        return Ok((Word::Symbol(symbol), symbol.len()));
    }
    let mend = match first {
        '−' | '–' | '—' => "type a plain `-`",
        '×' | '·' | '⋅' => "multiply with `*`",
        '[' | ']' | '{' | '}' => "use round brackets",
        '&' | '|' => "for `and` multiply two comparisons, and for `or` take their max()",
        '?' | ':' => "write a choice as if(condition, then, otherwise)",
        '“' | '”' | '‘' | '’' => "type plain quotes",
        _ => "the operators are + - * / ^ < <= > >= == !=",
    };
    Err((first.len_utf8(), format!("`{}` has no meaning here; {mend}", first.escape_debug())))
}

fn number_length(rest: &str) -> usize {
    let digits = |from: usize| from + rest[from..].bytes().take_while(|b| b.is_ascii_digit() || *b == b'.').count();
    let mantissa = digits(0);
    match rest.as_bytes()[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}

/// A usage error that quotes the formula and underlines `span`.
pub(super) fn error_at(text: &str, span: &Range<usize>, message: &str) -> Error {
    /// Characters shown on each side of the place.
    const CONTEXT: usize = 48;
    let shown = |part: &str| -> Vec<char> { part.chars().map(|c| if c.is_control() { ' ' } else { c }).collect() };
    let line_start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let before = shown(&text[line_start..span.start]);
    let after = shown(text[span.start..].split('\n').next().unwrap_or(""));

    let line = text[..span.start].matches('\n').count() + 1;
    let line = if text.contains('\n') { format!("line {line}, ") } else { String::new() };
    let cut = |cut: bool| if cut { "…" } else { "" };
    let left = format!(
        "{}{}",
        cut(before.len() > CONTEXT),
        String::from_iter(&before[before.len().saturating_sub(CONTEXT)..])
    );
    let right = format!("{}{}", String::from_iter(after.iter().take(CONTEXT)), cut(after.len() > CONTEXT));
    let indent = " ".repeat(left.chars().count());
    let marks = "^".repeat(text[span.clone()].chars().count().clamp(1, CONTEXT));
    let character = before.len() + 1;
    Error::Usage(format!(
        "in the formula, at {line}character {character}: {message}\n  {left}{right}\n  {indent}{marks}"
    ))
}
