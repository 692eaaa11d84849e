//! Puts a shader together from its files and the constants of one scan. Only numbers and fixed
//! names go in: no text of the user's.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::formula::{Binary, Step, Tape, Unary};

pub(super) const TILE: &str = include_str!("../../../shaders/tile.wgsl");
pub(super) const CELLS: &str = include_str!("../../../shaders/cells.wgsl");
pub(super) const PRODUCTS: &str = include_str!("../../../shaders/products.wgsl");
pub(super) const RULE: &str = include_str!("../../../shaders/rule.wgsl");
pub(super) const CHOICES: &str = include_str!("../../../shaders/choices.wgsl");
pub(super) const SHARES: &str = include_str!("../../../shaders/shares.wgsl");
pub(super) const OPTIONS: &str = include_str!("../../../shaders/options.wgsl");
pub(super) const GROUPS: &str = include_str!("../../../shaders/groups.wgsl");
pub(super) const RULE_GROUPS: &str = include_str!("../../../shaders/rule_groups.wgsl");
pub(super) const SMALL_GROUPS: &str = include_str!("../../../shaders/small_groups.wgsl");
pub(super) const FORMULA: &str = include_str!("../../../shaders/formula.wgsl");
pub(super) const FORMULA_CHOICES: &str = include_str!("../../../shaders/formula_choices.wgsl");
pub(super) const FORMULA_GROUPS: &str = include_str!("../../../shaders/formula_groups.wgsl");
pub(super) const WIDE: &str = include_str!("../../../shaders/wide.wgsl");
pub(super) const REDUCE: &str = include_str!("../../../shaders/reduce.wgsl");
pub(super) const MATRIX: &str = include_str!("../../../shaders/matrix.wgsl");
pub(super) const ALL_ROWS: &str = include_str!("../../../shaders/all_rows.wgsl");
pub(super) const BEST_ROWS: &str = include_str!("../../../shaders/best_rows.wgsl");

/// Threads in a workgroup: a whole number of warps or wavefronts on every GPU.
pub(super) const WORKGROUP: usize = 64;

pub(super) struct ShaderSource {
    text: String,
    /// The integer constants, and the counters of the loops being unrolled.
    wholes: BTreeMap<&'static str, usize>,
}

impl ShaderSource {
    pub(super) fn new() -> Self {
        Self { text: String::new(), wholes: BTreeMap::new() }.whole("WORKGROUP", WORKGROUP)
    }

    pub(super) fn whole(mut self, name: &'static str, value: usize) -> Self {
        self.wholes.insert(name, value);
        self.line(format_args!("const {name} = {value}u;"))
    }

    pub(super) fn float(self, name: &str, value: f32) -> Self {
        self.line(format_args!("const {name}: f32 = {value:e};"))
    }

    pub(super) fn flag(self, name: &str, value: bool) -> Self {
        self.line(format_args!("const {name} = {value};"))
    }

    fn line(mut self, line: std::fmt::Arguments) -> Self {
        let _ = writeln!(self.text, "{line}");
        self
    }

    /// Adds the function `formula`, which gives a `Choice` for each of the tape's results. If the host evaluates the
    /// steps of the data alone, `given` has those that are needed, and they are the inputs.
    pub(super) fn formula(mut self, tape: &Tape, given: Option<&[usize]>) -> Self {
        self = self.whole("RESULTS", tape.results.len());
        self.text += "fn formula(inputs: array<Number, START_ENTRIES>, parameters: array<vec4<f32>, PARAMETERS + 1u>) \
                      -> array<Choice, RESULTS> {\n";
        for (at, step) in tape.steps.iter().enumerate() {
            let value = match *step {
                _ if let Some(given) = given.filter(|_| tape.uses_inputs[at] && !tape.uses_parameters[at]) => {
                    let Some(input) = given.iter().position(|&step| step == at) else { continue };
                    format!("inputs[{input}]")
                }
                Step::Constant(value) => {
                    let [value, error, exponent, _] = number(value);
                    format!("Number({value:e}, {error:e}, {exponent:e})")
                }
                Step::Input(input) => format!("inputs[{input}]"),
                Step::Parameter(parameter) => format!("parameters[{parameter}].xyz"),
                Step::Unary(Unary::Log, size)
                    if let Step::Unary(Unary::Abs, x) = tape.steps[size]
                        && let Step::Parameter(parameter) = tape.steps[x] =>
                {
                    format!("given_log(parameters[{parameter}])")
                }
                Step::Unary(operation, x) => format!("op_{}(v{x})", unary_name(operation)),
                Step::Binary(Binary::Power, a, b) => match tape.log_of_base[at] {
                    Some(log) => format!("op_power(v{a}, v{b}, v{log})"),
                    None => format!("op_power(v{a}, v{b}, op_log(op_abs(v{a})))"),
                },
                Step::Binary(operation, a, b) => format!("op_{}(v{a}, v{b})", binary_name(operation)),
                Step::If(condition, a, b) => format!("op_if(v{condition}, v{a}, v{b})"),
            };
            self = self.line(format_args!("    let v{at} = {value};"));
        }
        let results = tape.results.iter().map(|[p_x, complement]| format!("both_sides(v{p_x}, v{complement})"));
        self.line(format_args!("    return array<Choice, RESULTS>({});\n}}", Vec::from_iter(results).join(", ")))
    }

    pub(super) fn with_files(mut self, files: &[&'static str]) -> String {
        for file in files {
            self.unroll(&file.lines().collect::<Vec<_>>());
        }
        self.text
    }

    /// Copies lines, writing out each loop marked `// unroll`. An array stays in registers only
    /// if all its indices are constants, and drivers differ in which loops they unroll themselves.
    fn unroll(&mut self, mut lines: &[&'static str]) {
        while let Some((line, rest)) = lines.split_first() {
            lines = rest;
            let Some(header) = line.strip_suffix("{ // unroll") else {
                self.text.extend([line, "\n"]);
                continue;
            };
            let closing = format!("{}}}", &header[..header.len() - header.trim_start().len()]);
            let end = rest.iter().position(|line| *line == closing).expect("an unrolled loop ends at its own indent");
            let test: Vec<&str> = header.split(';').nth(1).expect("a for loop").split_whitespace().collect();
            let term = |word: &&str| word.trim_end_matches('u').parse().unwrap_or_else(|_| self.wholes[word]);
            let count = test[2..].iter().step_by(2).map(term).sum::<usize>() + usize::from(test[1] == "<=");
            for step in 0..count {
                self.wholes.insert(test[0], step);
                let _ = writeln!(self.text, "{{ const {} = {step}u;", test[0]);
                self.unroll(&rest[..end]);
                self.text += "}\n";
            }
            lines = &rest[end + 1..];
        }
    }
}

/// A `Number` of `formula.wgsl`: the nearest f32, a bound on what that loses, and their exponent. Then ln |value|.
pub(super) fn number(value: f64) -> [f32; 4] {
    const UNKNOWN: [f32; 4] = [1.0, -1.0, 0.0, 0.0];
    if value == 0.0 {
        return [0.0; 4];
    }
    let whole = value.abs().log2().floor();
    if !(-1000.0..=1000.0).contains(&whole) {
        return UNKNOWN;
    }
    let exponent = if whole.abs() <= 30.0 { 0.0 } else { whole };
    let scaled = value / 2_f64.powi(exponent as i32);
    let lost = (scaled - f64::from(scaled as f32)).abs();
    [scaled as f32, lost as f32 * 1.01, exponent as f32, value.abs().ln() as f32]
}

fn unary_name(operation: Unary) -> &'static str {
    match operation {
        Unary::Negate => "negate",
        Unary::Exp => "exp",
        Unary::Log => "log",
        Unary::Sqrt => "sqrt",
        Unary::Abs => "abs",
        Unary::Log1p => "log1p",
        Unary::Tanh => "tanh",
        Unary::Plogis => "plogis",
        Unary::Pnorm => "pnorm",
    }
}

fn binary_name(operation: Binary) -> &'static str {
    match operation {
        Binary::Add => "add",
        Binary::Subtract => "subtract",
        Binary::Multiply => "multiply",
        Binary::Divide => "divide",
        Binary::Power => "power",
        Binary::Min => "min",
        Binary::Max => "max",
        Binary::Less => "less",
        Binary::LessOrEqual => "less_or_equal",
        Binary::Equal => "equal",
        Binary::NotEqual => "not_equal",
    }
}
