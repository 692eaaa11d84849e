//! Reads a formula by recursive descent, with operators that bind as in R and Python.

use super::steps::Steps;
use super::tokens::{Token, Word, error_at, split};
use super::{Binary, Covariate, Formula, Step, Unary};
use crate::text::suggest;
use crate::{Error, Result};

const MAX_LENGTH: usize = 10_000;
/// Bounds the parser's recursion.
const MAX_DEPTH: usize = 64;
/// Each step is a line of a shader, and a block of values on the CPU.
const MAX_STEPS: usize = 256;
const MAX_PARAMETERS: usize = 16;
/// With n_x and n_y, sixteen inputs.
const MAX_COVARIATES: usize = 14;

pub(crate) const COUNTS: [&str; 2] = ["n_x", "n_y"];
/// The counts in the formula for one option's weight.
pub(crate) const WEIGHT_COUNTS: [&str; 2] = ["n", "others"];
const UNARY: [(&str, Unary); 8] = [
    ("exp", Unary::Exp),
    ("log", Unary::Log),
    ("sqrt", Unary::Sqrt),
    ("abs", Unary::Abs),
    ("log1p", Unary::Log1p),
    ("tanh", Unary::Tanh),
    ("plogis", Unary::Plogis),
    ("pnorm", Unary::Pnorm),
];
const OTHER_FUNCTIONS: [&str; 3] = ["min", "max", "if"];

impl Formula {
    /// Names that are neither `parameters`, counts nor named steps are columns of the data.
    pub(crate) fn parse(text: &str, parameters: &[&str]) -> Result<Self> {
        Self::parse_with(text, parameters, COUNTS)
    }

    /// The same for the weight of one option.
    pub(crate) fn parse_weight(text: &str, parameters: &[&str]) -> Result<Self> {
        Self::parse_with(text, parameters, WEIGHT_COUNTS)
    }

    /// The same for a value of a row alone. Every name is a column, and the first two inputs are unused.
    pub(crate) fn parse_row(text: &str) -> Result<Self> {
        Self::parse_with(text, &[], ["", ""])
    }

    /// The same, with these names for the first two inputs.
    pub(crate) fn parse_with(text: &str, parameters: &[&str], counts: [&str; 2]) -> Result<Self> {
        within("characters", text.chars().count(), MAX_LENGTH)?;
        within("parameters", parameters.len(), MAX_PARAMETERS)?;
        let mut parser = Parser {
            text,
            tokens: split(text)?,
            next: 0,
            depth: 0,
            parameters,
            counts,
            columns: Vec::new(),
            named: Vec::new(),
            steps: Steps::default(),
        };
        let result = parser.statements()?;
        let mut steps = parser.steps.leading_to(result);
        within("distinct steps of arithmetic", steps.len(), MAX_STEPS)?;

        // A column that only a dropped step used is not read. Each input is one step.
        let mut covariates = Vec::new();
        for step in &mut steps {
            if let Step::Input(input) = step
                && *input >= COUNTS.len()
            {
                covariates.push(parser.columns[*input - COUNTS.len()].clone());
                *input = COUNTS.len() + covariates.len() - 1;
            }
        }
        within("columns besides n_x and n_y", covariates.len(), MAX_COVARIATES)?;
        Ok(Self { text: text.to_owned(), steps, parameter_count: parameters.len(), covariates })
    }
}

fn within(what: &str, found: usize, limit: usize) -> Result<()> {
    if found > limit {
        return Err(Error::Usage(format!("the formula has {found} {what}, and the limit is {limit}; simplify it")));
    }
    Ok(())
}

fn first_use<'a>(text: &'a str, name: &str) -> Option<Token<'a>> {
    split(text).ok()?.into_iter().find(|token| token.word == Word::Name(name))
}

/// Whether `name` occurs in a formula.
pub(crate) fn mentions(text: &str, name: &str) -> bool {
    first_use(text, name).is_some()
}

/// A usage error that points at the first use of `name` in a formula.
pub(crate) fn point_at_name(text: &str, name: &str, message: &str) -> Error {
    first_use(text, name).map_or_else(|| Error::Usage(message.to_owned()), |found| error_at(text, &found.span, message))
}

/// Each rule of the grammar returns the index of the step that holds its value.
struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    parameters: &'a [&'a str],
    counts: [&'a str; 2],
    columns: Vec<Covariate>,
    named: Vec<(&'a str, usize)>,
    steps: Steps,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Word<'a> {
        self.tokens[self.next].word
    }

    /// Passes the next token if it is one of `symbols`.
    fn take(&mut self, symbols: &[&str]) -> Option<&'static str> {
        let Word::Symbol(symbol) = self.peek() else { return None };
        symbols.contains(&symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    fn error(&self, token: usize, message: &str) -> Error {
        error_at(self.text, &self.tokens[token].span, message)
    }

    /// Why the next token cannot follow a finished expression.
    fn unexpected(&self) -> Error {
        let message = match self.peek() {
            Word::Symbol("=") => "`=` only names a step, as in `u = 1 + a; …`; compare with `==`",
            Word::Symbol(")") => "this `)` closes nothing",
            Word::Symbol(",") => "a comma only separates a function's arguments; write decimals like 2.5",
            _ => "an operator is missing before this; write `*` to multiply, or `;` to end a named step",
        };
        self.error(self.next, message)
    }

    /// `name = value; name = value; value`
    fn statements(&mut self) -> Result<usize> {
        loop {
            let start = self.next;
            let name = match (self.peek(), self.tokens.get(start + 1).map(|token| token.word)) {
                (Word::Name(name), Some(Word::Symbol("="))) => Some(name),
                _ => None,
            };
            self.next += if name.is_some() { 2 } else { 0 };
            let value = self.comparison()?;
            if let Some(name) = name {
                self.define(name, value).map_err(|message| self.error(start, &message))?;
            }
            let ended = self.take(&[";"]).is_some();
            match self.peek() {
                Word::End => return Ok(value),
                _ if !ended => return Err(self.unexpected()),
                _ if name.is_none() => {
                    return Err(self.error(start, "only the last step, P_x, goes unnamed; write `NAME = …;` here"));
                }
                _ => {}
            }
        }
    }

    fn define(&mut self, name: &'a str, value: usize) -> Result<(), String> {
        if self.columns.iter().any(|used| used.column == name) {
            return Err(format!("`{name}` is used before this step gives it a value; reorder or rename the steps"));
        }
        let taken = if self.counts.contains(&name) {
            "a count"
        } else if self.parameters.contains(&name) {
            "a parameter"
        } else if self.named.iter().any(|(known, _)| *known == name) {
            "an earlier step"
        } else {
            self.named.push((name, value));
            return Ok(());
        };
        Err(format!("`{name}` is already the name of {taken}; give this step another"))
    }

    fn comparison(&mut self) -> Result<usize> {
        const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
        if let Some(test) = self.text_comparison()? {
            return Ok(test);
        }
        let left = self.sum()?;
        let Some(symbol) = self.take(&COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        if self.take(&COMPARISONS).is_some() {
            return Err(self.error(self.next - 1, "comparisons do not chain; write a < b < c as (a < b) * (b < c)"));
        }
        Ok(self.steps.add(match symbol {
            "<" => Step::Binary(Binary::Less, left, right),
            "<=" => Step::Binary(Binary::LessOrEqual, left, right),
            ">" => Step::Binary(Binary::Less, right, left),
            ">=" => Step::Binary(Binary::LessOrEqual, right, left),
            "==" => Step::Binary(Binary::Equal, left, right),
            _ => Step::Binary(Binary::NotEqual, left, right),
        }))
    }

    /// `column == "text"` or `column != "text"`, either way round, if that comes next.
    fn text_comparison(&mut self) -> Result<Option<usize>> {
        let words = Vec::from_iter(self.tokens[self.next..].iter().take(3).map(|token| token.word));
        let ([Word::Name(name), Word::Symbol(symbol @ ("==" | "!=")), Word::Text(text)]
        | [Word::Text(text), Word::Symbol(symbol @ ("==" | "!=")), Word::Name(name)]) = words[..]
        else {
            return Ok(None);
        };
        if self.counts.contains(&name) || self.parameters.contains(&name) || self.named.iter().any(|it| it.0 == name) {
            return Err(
                self.error(self.next, &format!("`{name}` is a number; only a column can be compared with text"))
            );
        }
        self.next += words.len();
        if !matches!(self.peek(), Word::End | Word::Symbol(")" | "," | ";")) {
            return Err(self.error(self.next, "put a comparison with text in brackets before you compute with it"));
        }
        let equal = self.column(Covariate { column: name.to_owned(), equals: Some(text.to_owned()) });
        if symbol == "==" {
            return Ok(Some(equal));
        }
        let one = self.steps.add(Step::Constant(1.0));
        Ok(Some(self.steps.add(Step::Binary(Binary::Subtract, one, equal))))
    }

    fn sum(&mut self) -> Result<usize> {
        self.chain([("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<usize> {
        self.chain([("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed)
    }

    /// Operands joined from the left by operators that bind equally.
    fn chain(&mut self, operators: [(&str, Binary); 2], operand: fn(&mut Self) -> Result<usize>) -> Result<usize> {
        let mut left = operand(self)?;
        while let Some((_, operation)) = operators.into_iter().find(|(symbol, _)| self.take(&[symbol]).is_some()) {
            let right = operand(self)?;
            left = self.steps.add(Step::Binary(operation, left, right));
        }
        Ok(left)
    }

    /// A sign binds less tightly than a power, so −2^2 is −4. All recursion passes through here.
    fn signed(&mut self) -> Result<usize> {
        if self.depth > MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} deep; name some steps, as in `u = …; …`");
            return Err(self.error(self.next, &message));
        }
        self.depth += 1;
        let value = match self.take(&["-", "+"]) {
            Some("-") => self.signed().map(|value| self.steps.add(Step::Unary(Unary::Negate, value))),
            Some(_) => self.signed(),
            None => self.power(),
        };
        self.depth -= 1;
        value
    }

    /// Joins from the right, and the exponent may have a sign.
    fn power(&mut self) -> Result<usize> {
        let base = self.atom()?;
        if self.take(&["^", "**"]).is_none() {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.steps.add(Step::Binary(Binary::Power, base, exponent)))
    }

    fn atom(&mut self) -> Result<usize> {
        let (start, word) = (self.next, self.peek());
        self.next += 1;
        match word {
            Word::Number(value) => Ok(self.steps.add(Step::Constant(value))),
            Word::Name(_) if self.take(&["("]).is_some() => self.call(start),
            Word::Name(name) => Ok(self.lookup(name)),
            Word::Text(_) => Err(self.error(
                start,
                "text can only be compared with a column, in brackets of its own, as in b*(sex == \"male\"); \
                 a name with spaces stands between backticks",
            )),
            Word::Symbol("(") => self.comparison().and_then(|value| self.close(start).map(|()| value)),
            Word::Symbol(_) => Err(self.error(start, "a number, a name or `(` is missing before this")),
            Word::End if start == 0 => {
                Err(Error::Usage("the formula is empty; give P_x, such as n_x/(n_x + n_y)".into()))
            }
            Word::End => Err(self.error(start, "the formula ends where a number, a name or `(` should follow")),
        }
    }

    fn close(&mut self, opening: usize) -> Result<()> {
        match self.peek() {
            _ if self.take(&[")"]).is_some() => Ok(()),
            Word::End | Word::Symbol(";") => Err(self.error(opening, "this `(` is never closed; add a `)`")),
            _ => Err(self.unexpected()),
        }
    }

    fn lookup(&mut self, name: &'a str) -> usize {
        if let Some(&(_, value)) = self.named.iter().find(|(known, _)| *known == name) {
            return value;
        }
        if let Some(parameter) = self.parameters.iter().position(|known| *known == name) {
            return self.steps.add(Step::Parameter(parameter));
        }
        match self.counts.iter().position(|known| *known == name) {
            Some(count) => self.steps.add(Step::Input(count)),
            None => self.column(Covariate { column: name.to_owned(), equals: None }),
        }
    }

    fn column(&mut self, wanted: Covariate) -> usize {
        let column = self.columns.iter().position(|known| *known == wanted).unwrap_or_else(|| {
            self.columns.push(wanted);
            self.columns.len() - 1
        });
        self.steps.add(Step::Input(COUNTS.len() + column))
    }

    /// The arguments and the closing bracket of the function named by token `start`.
    fn call(&mut self, start: usize) -> Result<usize> {
        let name = &self.text[self.tokens[start].span.clone()];
        let unary = UNARY.iter().find(|(known, _)| *known == name).map(|&(_, operation)| operation);
        if unary.is_none() && !OTHER_FUNCTIONS.contains(&name) {
            let mend = match name {
                _ if self.parameters.contains(&name) || self.counts.contains(&name) => {
                    "write `*` to multiply".to_owned()
                }
                "ln" => "`log` is the natural logarithm".to_owned(),
                _ => suggest(name, &[&UNARY.map(|(name, _)| name)[..], &OTHER_FUNCTIONS].concat()),
            };
            return Err(self.error(start, &format!("`{name}` is not a function; {mend}")));
        }
        let mut arguments = vec![self.comparison()?];
        while self.take(&[","]).is_some() {
            arguments.push(self.comparison()?);
        }
        self.close(start + 1)?;
        let step = match (name, &arguments[..]) {
            (_, &[x]) if let Some(operation) = unary => Step::Unary(operation, x),
            ("if", &[condition, then, otherwise]) => Step::If(condition, then, otherwise),
            ("min" | "max", &[first, ref rest @ ..]) if !rest.is_empty() => {
                let operation = if name == "min" { Binary::Min } else { Binary::Max };
                return Ok(rest
                    .iter()
                    .fold(first, |left, &right| self.steps.add(Step::Binary(operation, left, right))));
            }
            ("if", _) => return Err(self.error(start, "`if` takes three arguments: if(condition, then, otherwise)")),
            ("min" | "max", _) => return Err(self.error(start, &format!("`{name}` takes two or more arguments"))),
            _ => return Err(self.error(start, &format!("`{name}` takes one argument"))),
        };
        Ok(self.steps.add(step))
    }
}
