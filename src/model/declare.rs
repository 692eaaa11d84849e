//! Makes a model of a user's formula and the parameters declared for it.

use super::{Kind, Model, Parameter, ParameterSpec, Range, Scale, Setting, Spacing, Terms};
use crate::formula::{Binary, COUNTS, Formula, Step, WEIGHT_COUNTS, mentions, point_at_name};
use crate::spelling::PARAM;
use crate::{Error, Result};

/// A positive range whose ends differ by this factor or more is searched on a logarithmic scale.
const WIDE: f64 = 100.0;

impl Model {
    /// A model whose P_x is `text`, such as `1/(1 + s^(n_y - n_x))`.
    ///
    /// `parameters` declares each of its parameters, with a value or a range. Any other name in it,
    /// but `n_x` and `n_y`, is a column of the data.
    pub fn formula(text: &str, parameters: &[ParameterSpec]) -> Result<Self> {
        let (formula, parameters) = declare(text, parameters, COUNTS)?;
        Ok(Self::new("formula", Kind::Formula(formula), parameters))
    }

    /// A model for any number of options, which are chosen in proportion to the weights that `text` gives, such as
    /// `(c + n)^e`. In it `n` is the count at the option, and `others` the sum of the rest.
    ///
    /// Its parameters and columns are as in [`Self::formula`].
    pub fn weight(text: &str, parameters: &[ParameterSpec]) -> Result<Self> {
        let (weight, parameters) = declare(text, parameters, WEIGHT_COUNTS)?;
        let model = Self::new("weight", Kind::Formula(weight.among(2)), parameters);
        Ok(Self { weight: Some(weight), ..model })
    }

    /// [`Self::weight`] or [`Self::formula`], declared by those of `specs` that are not for what `terms` add.
    pub(crate) fn declared(text: &str, is_weight: bool, specs: &[ParameterSpec], terms: &Terms) -> Result<Self> {
        let specs = terms.declarations(specs, |name| mentions(text, name));
        if is_weight { Self::weight(text, &specs) } else { Self::formula(text, &specs) }
    }

    /// What declares a user's formula's parameters again, each with its scale.
    pub(crate) fn declarations(&self) -> Vec<ParameterSpec> {
        let declaration = |Parameter { name, default, scale, natural_bounds, .. }: &Parameter| {
            let spacing = if *scale == Scale::Log { Spacing::Log } else { Spacing::Linear };
            let setting = match *default {
                Setting::Free(range) => Setting::Free(Range::new(range.low, range.high, spacing)),
                fixed @ Setting::Fixed(_) => fixed,
            };
            ParameterSpec { true_bounds: natural_bounds.map(f64::is_finite), ..ParameterSpec::new(name, setting) }
        };
        self.core().parameters.iter().map(declaration).collect()
    }

    /// The error for a column that one of `models` uses and the data lack: most often an undeclared parameter.
    pub(crate) fn undeclared(models: &[Self], name: &str, lack: &str) -> Error {
        if let Some(option) = models.iter().find_map(|model| model.terms.option_using(name)) {
            return Error::Usage(format!("{option} names `{name}`, which {lack}"));
        }
        let message =
            format!("`{name}` is not declared as a parameter ({}), and {lack}", PARAM.entry(name, "LOW:HIGH"));
        let user = models.iter().find(|model| model.formula_columns().iter().any(|used| used.column == name));
        user.map_or_else(|| Error::Usage(message.clone()), |model| model.point_at(name, &message))
    }

    /// A usage error that points at `name` in this model's formula.
    pub(crate) fn point_at(&self, name: &str, message: &str) -> Error {
        let pointing = self.core_formula().map(|formula| point_at_name(&formula.text, name, message));
        pointing.unwrap_or_else(|| Error::Usage(message.to_owned()))
    }
}

fn declare(text: &str, parameters: &[ParameterSpec], counts: [&str; 2]) -> Result<(Formula, Vec<Parameter>)> {
    let names: Vec<&str> = parameters.iter().map(|spec| spec.name.as_str()).collect();
    for (position, name) in names.iter().enumerate() {
        if counts.contains(name) {
            return Err(Error::Usage(format!("`{name}` is a count, and cannot be a parameter; drop its {PARAM}")));
        }
        if names[..position].contains(name) {
            return Err(Error::Usage(format!("`{name}` is declared twice; keep one {PARAM} for it")));
        }
    }
    let formula = Formula::parse_with(text, &names, counts)?;
    if let Some(unused) = (0..names.len()).find(|&position| !formula.steps.contains(&Step::Parameter(position))) {
        return Err(unused_parameter(&formula, names[unused]));
    }
    let declare = |(position, spec): (usize, &ParameterSpec)| {
        let default = match spec.setting {
            Setting::Free(range) => Setting::Free(Range { spacing: spacing(&formula, position, range), ..range }),
            fixed @ Setting::Fixed(_) => fixed,
        };
        let mut parameter = Parameter::real(&spec.name, "a parameter of the formula", default);
        if let Setting::Free(Range { low, high, spacing, .. }) = spec.setting {
            parameter.scale = if spacing == Spacing::Log { Scale::Log } else { Scale::Linear };
            (0..2)
                .filter(|&end| spec.true_bounds[end])
                .for_each(|end| parameter.natural_bounds[end] = [low, high][end]);
        }
        parameter
    };
    let parameters = parameters.iter().enumerate().map(declare).collect();
    Ok((formula, parameters))
}

fn unused_parameter(formula: &Formula, name: &str) -> Error {
    if mentions(&formula.text, name) {
        let message =
            format!("the parameter `{name}` is only in steps that P_x does not use; use them, or drop its {PARAM}");
        return point_at_name(&formula.text, name, &message);
    }
    let unused = format!("`{name}` is declared with {PARAM}, but the formula does not use it");
    let distance = |column: &&String| strsim::damerau_levenshtein(&column.to_lowercase(), &name.to_lowercase());
    match formula.covariates.iter().map(|used| &used.column).min_by_key(distance).filter(|column| distance(column) <= 2)
    {
        Some(near) => point_at_name(&formula.text, near, &format!("{unused}; should `{near}` be `{name}`?")),
        None => Error::Usage(format!("{unused}; drop that {PARAM}")),
    }
}

/// The scale on which a fit searches a parameter. `scan` keeps to the range as it was typed.
fn spacing(formula: &Formula, parameter: usize, range: Range) -> Spacing {
    let counted = formula.depends_on(|step| matches!(step, Step::Input(0 | 1)));
    let raised_to_a_count = formula.steps.iter().any(|step| {
        matches!(*step, Step::Binary(Binary::Power, base, exponent)
            if formula.steps[base] == Step::Parameter(parameter) && counted[exponent])
    });
    match range.low > 0.0 {
        true if raised_to_a_count => Spacing::Reliability(1.0),
        true if range.high >= WIDE * range.low => Spacing::Log,
        _ => range.spacing,
    }
}
