//! What the unit tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::backend::{Backend, BackendKind};
use crate::data::{self, Data};
use crate::grid::Space;
use crate::model::{Model, ParameterSpec};
use crate::problem::Problem;

/// A file in `tests/reference`.
pub(crate) fn reference(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference").join(name)
}

/// A reference file with a built-in model and `-p` settings.
pub(crate) fn problem(file: &str, model: &str, specs: &[&str]) -> (Problem, Space) {
    let data = data::read(Data::path(reference(file))).unwrap();
    let problem = Problem::new(data, Model::named(model).unwrap(), None).unwrap();
    let space = space(&problem, specs);
    (problem, space)
}

pub(crate) fn space(problem: &Problem, specs: &[impl AsRef<str>]) -> Space {
    let specs: Vec<ParameterSpec> = specs.iter().map(|spec| spec.as_ref().parse().unwrap()).collect();
    Space::new(&problem.model, &specs).unwrap()
}

/// The one device that this process's tests share. Without an adapter it says so past the test
/// harness's capture, or fails if `SHOALSCAN_REQUIRE_GPU` is set.
pub(crate) fn gpu() -> Option<&'static Backend> {
    static GPU: OnceLock<Option<Backend>> = OnceLock::new();
    let gpu = GPU.get_or_init(|| Backend::open(BackendKind::Gpu, None).ok()).as_ref();
    if gpu.is_none() {
        assert!(std::env::var_os("SHOALSCAN_REQUIRE_GPU").is_none(), "no GPU adapter");
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        writeln!(std::io::stderr(), "\n*** SKIPPED the GPU part of {test}: no adapter; run tests/run ***").unwrap();
    }
    gpu
}

/// A seeded run of `cases` property tests, which leaves no files behind.
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2012),
        failure_persistence: None,
        ..Default::default()
    }
}
