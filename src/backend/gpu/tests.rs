//! The shaders without a device, and the device when it fails.

use std::mem::offset_of;
use std::ops::ControlFlow;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::Gpus;
use super::adapters::Adapters;
use super::layout::{Axis, Tile};
use super::matrix::{Best, Kept, Products, Shape};
use super::plan::ShaderPlan;
use crate::backend::auto::Auto;
use crate::backend::tests::{assert_agrees, every_kernel, values};
use crate::backend::{BackendKind, Engine, Job, Keep, cpu};
use crate::grid::Grid;
use crate::problem::Problem;
use crate::warning::WarningKind;
use crate::{Error, testing};

fn every_shader() -> Vec<String> {
    let mut shaders = vec![Best::shader(), Products::shader()];
    for (problem, grid) in every_kernel() {
        let plan = ShaderPlan::new(
            Job { problem: &problem, grid: &grid, keep: &Keep { minima: vec![vec![0]], ..Keep::default() } },
            false,
        );
        shaders.extend([plan.evaluate, plan.reduce]);
    }
    shaders.sort();
    shaders.dedup();
    shaders
}

#[test]
fn every_shader_translates_to_spirv_msl_and_hlsl() {
    let shaders = every_shader();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let first_line = text.lines().next().unwrap();
        assert!(shaders.iter().any(|shader| shader.contains(first_line)), "no shader has the file `{first_line}`");
    }
    for shader in shaders {
        let module =
            naga::front::wgsl::parse_str(&shader).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&shader)));
        let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        assert!(!spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap().is_empty());
        let (metal, entries) =
            msl::write_string(&module, &info, &msl::Options::default(), &msl::PipelineOptions::default()).unwrap();
        assert!(metal.contains("kernel void") && entries.entry_point_names.iter().all(Result::is_ok));
        let mut direct3d = String::new();
        let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
        let entries = hlsl::Writer::new(&mut direct3d, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(direct3d.contains("numthreads") && entries.entry_point_names.iter().all(Result::is_ok));
    }
}

/// A WGSL struct's size, and its members' names and offsets.
fn wgsl_layout(shader: &str, name: &str) -> (usize, Vec<(String, usize)>) {
    let module = naga::front::wgsl::parse_str(shader).unwrap();
    let (_, found) = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
    (*span as usize, members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect())
}

#[test]
fn structs_have_the_same_layout_in_rust_and_wgsl() {
    macro_rules! rust_layout {
        ($name:ty: $($field:ident)*) => {
            (size_of::<$name>(), vec![$((stringify!($field).to_owned(), offset_of!($name, $field))),*])
        };
    }
    let (problem, grid) = small_scan();
    let scan = ShaderPlan::new(Job { problem: &problem, grid: &grid, keep: &Keep::default() }, false).reduce;
    assert_eq!(wgsl_layout(&scan, "Axis"), rust_layout!(Axis: until_next stride first length start));
    let tile = rust_layout!(Tile: threads cells skipped line_cells a_points noises tables zero proof_loops constant divisor
        trusted_above largest_count largest_typed_count first_sum line a_run noise_run);
    assert_eq!(wgsl_layout(&scan, "Tile"), tile);
    let matrix = Best::shader();
    assert_eq!(wgsl_layout(&matrix, "Shape"), rust_layout!(Shape: columns weight_quads table_quads quads_per_slab));
    assert_eq!(wgsl_layout(&matrix, "Best"), rust_layout!(Best: products rows steps));
    assert_eq!(wgsl_layout(&matrix, "Products"), rust_layout!(Products: sums steps));
}

/// Several tiles on any device.
fn small_scan() -> (Problem, Grid) {
    let (problem, space) = testing::problem("simulated-zebrafish.csv", "eq3", &["a=1:99:8", "s=1:9:299", "k=0:1:299"]);
    let grid = Grid::new(&problem, &space, 0).unwrap();
    (problem, grid)
}

/// One that no other test uses.
fn own_gpu() -> Gpus {
    Gpus::on(&Adapters::find(), &[0]).unwrap()
}

/// Scans on `engine`, and loses `device` after the first tile.
fn scan_and_lose(engine: &dyn Engine, device: &wgpu::Device) -> (crate::Result<()>, Vec<f64>) {
    let (problem, grid) = small_scan();
    let mut values = Vec::new();
    let job = Job { problem: &problem, grid: &grid, keep: &Keep { values: true, ..Keep::default() } };
    let outcome = engine.scan(job, 0..grid.cells(), &mut |tile| {
        device.destroy();
        assert_eq!(tile.cells.start, values.len() as u64);
        values.extend(tile.values);
        Ok(ControlFlow::Continue(()))
    });
    (outcome, values)
}

fn assert_cpu_took_over(auto: &Auto, found: &[f64]) {
    let (problem, grid) = small_scan();
    assert_agrees(
        auto,
        &problem,
        &grid,
        found,
        &values(&crate::backend::reference::Reference, &problem, &grid, 0..grid.cells()),
    );
    assert_eq!(auto.info().kind, BackendKind::Cpu);
    assert_eq!(auto.warnings().iter().map(|warning| warning.kind).collect::<Vec<_>>(), [WarningKind::GpuFailed]);
}

#[test]
fn a_lost_device_fails_gpu_and_hands_auto_to_the_cpu() {
    if testing::gpu().is_none() {
        return;
    }
    let gpu = own_gpu();
    assert!(matches!(scan_and_lose(&gpu, &gpu.0[0].device.device).0, Err(Error::Device(_))));
    let matrix = crate::backend::Matrix { values: &[1.0], columns: 1 };
    assert!(matches!(gpu.best_rows(matrix, matrix), Err(Error::Device(_))));

    let gpu = own_gpu();
    let device = gpu.0[0].device.device.clone();
    let auto = Auto::new(cpu::open().unwrap(), Some(Ok(Box::new(gpu))), || Ok(None));
    let (outcome, found) = scan_and_lose(&auto, &device);
    outcome.unwrap();
    assert_cpu_took_over(&auto, &found);
}

#[test]
fn loops_cut_short_fail_gpu_and_hand_auto_to_the_cpu() {
    if !testing::gpu().is_some_and(|gpu| gpu.info().name.contains("llvmpipe")) {
        return;
    }
    let mut gpu = own_gpu();
    gpu.0[0].proof_loops = 70_000;
    let (problem, grid) = small_scan();
    let job = Job { problem: &problem, grid: &grid, keep: &Keep::default() };
    let outcome = gpu.scan(job, 0..64, &mut |tile| {
        assert!(tile.cells.is_empty(), "an unfinished tile was handed over");
        Ok(ControlFlow::Continue(()))
    });
    assert!(outcome.unwrap_err().to_string().contains("threads finished"));

    let auto = Auto::new(cpu::open().unwrap(), Some(Ok(Box::new(gpu))), || Ok(None));
    assert_cpu_took_over(&auto, &values(&auto, &problem, &grid, 0..grid.cells()));
}

#[test]
fn the_spot_check_tells_rounding_from_a_wrong_value() {
    let (problem, grid) = small_scan();
    let job = Job { problem: &problem, grid: &grid, keep: &Keep::default() };
    let exact = problem.value(&grid.parameters(77));
    assert!(super::spot_check::cells(job, &[(77, (exact as f32).into())]).is_ok());
    for wrong in [exact + 1e-3, 0.0, f64::INFINITY] {
        assert!(super::spot_check::cells(job, &[(77, wrong)]).unwrap_err().contains("cell 77"));
    }
    let [table, weights] =
        [&[1.0, 2.0, 0.0, 1.0][..], &[3.0, 4.0]].map(|values| crate::backend::Matrix { values, columns: 2 });
    assert!(super::spot_check::product(table, weights, &[11.0, 4.0]).is_ok());
    assert!(super::spot_check::product(table, weights, &[11.1, 4.1]).is_err());
    assert!(super::spot_check::best_rows(table, weights, &[(1, 4.0)]).is_ok());
    assert!([(1, 3.9), (2, 4.0)].iter().all(|best| super::spot_check::best_rows(table, weights, &[*best]).is_err()));
}

#[test]
fn doubtful_cells_come_in_slices() {
    let Some(gpu) = testing::gpu() else { return };
    // No kernel vouches for so large an a, and these cells are less than a device's smallest tile.
    let conditions =
        Vec::from_iter((0..2000).map(|at| crate::data::Condition::pair(f64::from(at % 50), f64::from(at / 50))));
    let specs = ["a=1e19:1e20:16", "s=1:2:8", "k=0:1:8", "p_rand=0.1:0.9:2"];
    let (problem, grid) =
        crate::backend::check::problem_of(conditions, "eq4", crate::Objective::Likelihood, &specs).unwrap();
    let keep = &Keep { best: 3, minima: vec![vec![0]], values: true, ..Keep::default() };
    let job = Job { problem: &problem, grid: &grid, keep };
    let collected = |scan: &dyn Fn(&mut crate::backend::OnTile) -> crate::Result<()>| {
        let (mut all, mut slices) = (crate::backend::Reduction::new(&grid, keep, 0..0), 0);
        scan(&mut |tile| {
            slices += usize::from(!tile.cells.is_empty());
            all.append(tile);
            Ok(ControlFlow::Continue(()))
        })
        .unwrap();
        ((all.best.sorted(), all.minima, all.values), slices)
    };
    let (found, slices) = collected(&|on_tile| gpu.engine.scan(job, 0..grid.cells(), on_tile));
    let (expected, _) = collected(&|on_tile| {
        crate::backend::reference::scan_in_f64(job, 0..grid.cells(), on_tile, crate::Problem::value)
    });
    assert!(found == expected && slices > 1, "{slices}");
}
