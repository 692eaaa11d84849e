//! `shoalscan compare`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::data_args::{self, DataArgs};
use super::design_args::last_of_each;
use super::model_args::explain;
use super::terminal;
use crate::data::Observations;
use crate::grid::Space;
use crate::model::formula::mentions;
use crate::model::{Model, ParameterSpec};
use crate::output::{self, OutputFile};
use crate::plot::FigureFile;
use crate::problem::{Objective, Problem};
use crate::report::study::comparison;
use crate::study::{Candidate, CompareOptions, compare, suitable_models};
use crate::text::suggest;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  shoalscan compare data/simulated-zebrafish.csv --plot models.svg
  shoalscan compare trials.csv --models eq3,weber,chance --cluster fish -p eq3:k=0
  shoalscan compare trials.csv --models eq3 --formula '1/(1 + exp(b*(n_y - n_x)))' -p b=0:5";

/// Fit several models and rank them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Cross-validate by holding out whole animals (or sites, or days), which this column names
    #[arg(long, value_name = "HEADER")]
    cluster: Option<String>,
    /// Folds of cross-validation; 0 for none
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(..=1000))]
    folds: u16,
    /// The same seed gives the same folds
    #[arg(long, value_name = "N", default_value_t = terminal::DEFAULT_SEED)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Save the result as JSON
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Draw the data against each model's best fit, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    models: CandidateArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Models")]
struct CandidateArgs {
    /// Built-in models (see `shoalscan models`) [default: all that suit the data]
    #[arg(long, alias = "model", value_name = "A,B,…", value_delimiter = ',')]
    models: Vec<String>,
    /// Add your own P_x; repeatable. One is named formula, and several formula1, formula2, …
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Fix a parameter or give its range, in every model that has it (k=0) or in one (eq3:k=0)
    #[arg(short = 'p', long = "param", value_name = "[MODEL:]NAME=VALUE")]
    parameters: Vec<ParameterSpec>,
    /// What to minimise [default: likelihood; rmse for shares]
    #[arg(long, value_enum)]
    objective: Option<Objective>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    if args.folds == 1 {
        return Err(Error::Usage("one fold leaves nothing to fit; give --folds 2 or more, or 0 for none".into()).into());
    }
    let named = args.models.named()?;
    let formulas = args.models.formulas()?;
    output::distinct(&[("--out", args.out.as_deref()), ("--plot", args.plot.as_deref())])?;
    let out = args.out.as_deref().map(|path| OutputFile::create_as(path, &[&args.data.path], &["json"])).transpose()?;
    let figure = args.plot.as_deref().map(|path| FigureFile::create(path, &[&args.data.path])).transpose()?;
    let mut options = args.data.options()?;
    options.keep_row_shares = figure.is_some();
    options.cluster = args.cluster;
    options.covariates = formulas.iter().flat_map(Model::covariates).cloned().collect();
    options.covariates.sort();
    options.covariates.dedup();
    let data =
        args.data.read(&options).map_err(|error| formulas.iter().fold(error, |error, model| explain(model, error)))?;

    let (built_in, unsuited) = match suitable_models(&data) {
        (names, unsuited) if named.is_empty() => {
            (names.into_iter().map(Model::named).collect::<Result<_>>()?, unsuited)
        }
        _ => (named, Vec::new()),
    };
    let candidates = args.models.candidates(&data, [built_in, formulas].concat())?;
    let backend = args.backend.open()?;
    let options = CompareOptions { folds: args.folds.into(), seed: args.seed };
    let mut found = compare(candidates, options, &backend, &terminal::progress_bar("models"))?;
    found.left_out.splice(..0, unsuited);

    let warnings = [data_args::warnings(&data), backend.warnings()].concat();
    terminal::warn(&warnings);
    let json = comparison::json(&found, &backend.info(), args.seed, &warnings);
    let printed = if args.json { terminal::print_json(&json) } else { terminal::print(&comparison::text(&found)) };
    out.map_or(Ok(()), |out| out.finish_with_json(&json))?;
    if let Some(file) = figure {
        file.write(&comparison::figure(&found).note(format!("Data: {}", args.data.path.display())))?;
    }
    printed
}

impl CandidateArgs {
    fn named(&self) -> Result<Vec<Model>> {
        let model = |(position, name): (usize, &String)| {
            if self.models[..position].contains(name) {
                return Err(Error::Usage(format!("`{name}` is in --models twice; name it once")));
            }
            Model::named(name.trim())
        };
        self.models.iter().enumerate().map(model).collect()
    }

    fn formulas(&self) -> Result<Vec<Model>> {
        let model = |(text, number): (&String, usize)| {
            let name = if self.formulas.len() == 1 { "formula".to_owned() } else { format!("formula{number}") };
            let model = Model::formula(text, &self.specs_for(&name, |parameter| mentions(text, parameter)))?;
            Ok(Model { name, ..model })
        };
        self.formulas.iter().zip(1..).map(model).collect()
    }

    /// The -p for every model, as far as this one `has` their parameters, overridden by those for it alone.
    fn specs_for(&self, model: &str, has: impl Fn(&str) -> bool) -> Vec<ParameterSpec> {
        let own = self.parameters.iter().filter_map(|spec| {
            let name = spec.name.strip_prefix(model)?.strip_prefix(':')?;
            Some(ParameterSpec { name: name.to_owned(), ..spec.clone() })
        });
        last_of_each(self.parameters.iter().filter(|spec| has(&spec.name)).cloned().chain(own))
    }

    fn candidates(&self, data: &Observations, models: Vec<Model>) -> Result<Vec<Candidate>> {
        let candidate = |model: Model| {
            let problem = Problem::new(data.clone(), model, self.objective)?;
            let specs = self.specs_for(&problem.model.name, |parameter| problem.model.position(parameter).is_some());
            Ok(Candidate { space: Space::new(&problem.model, &specs)?, problem })
        };
        let candidates = models.into_iter().map(candidate).collect::<Result<Vec<_>>>()?;
        self.check_all_apply(&Vec::from_iter(candidates.iter().map(|candidate| &candidate.problem.model)))?;
        Ok(candidates)
    }

    /// A -p that reaches no model is a mistake, and must not pass in silence.
    fn check_all_apply(&self, models: &[&Model]) -> Result<()> {
        let names: Vec<&str> = models.iter().map(|model| model.name()).collect();
        let mut known: Vec<&str> = models.iter().flat_map(|model| &model.parameters).map(|p| p.name.as_str()).collect();
        known.sort_unstable();
        known.dedup();
        for (position, ParameterSpec { name, .. }) in self.parameters.iter().enumerate() {
            let problem = match name.split_once(':') {
                _ if self.parameters[..position].iter().any(|earlier| earlier.name == *name) => {
                    format!("`{name}` is given twice; keep one -p for it")
                }
                _ if known.contains(&name.as_str()) => continue,
                Some((model, _)) if names.contains(&model) => continue,
                Some((model, _)) => format!("`{model}` is not among the models compared; {}", suggest(model, &names)),
                None => format!("none of these models has a parameter `{name}`; {}", suggest(name, &known)),
            };
            return Err(Error::Usage(problem));
        }
        Ok(())
    }
}
