//! The GPU backend: WGSL compute shaders through wgpu, reduced on the device.

mod adapters;
mod device;
mod layout;
mod matrix;
mod plan;
mod records;
mod source;
#[cfg(test)]
mod tests;
mod tiles;

use std::ops::Range;

pub(super) use adapters::no_adapter;

use wgpu::BufferBindingType::{Storage, Uniform};

use super::reference::Reference;
use super::{BackendInfo, BackendKind, Engine, Job, Matrix, OnTile};
use crate::Result;

struct Gpu {
    device: device::Device,
    scan_layout: wgpu::BindGroupLayout,
    matrix_layout: wgpu::BindGroupLayout,
    /// The length of the loop by which a thread shows that its loops were not cut short.
    proof_loops: u32,
}

/// The best adapter, or the best whose name contains `adapter`.
pub(super) fn open(adapter: Option<&str>) -> Result<Box<dyn Engine>> {
    Ok(Box::new(Gpu::on(&adapters::pick(adapter)?)?))
}

/// The best adapter, if it is hardware and opens.
pub(super) fn open_hardware() -> Option<Box<dyn Engine>> {
    let adapter =
        adapters::pick(None).ok().filter(|adapter| adapter.get_info().device_type != wgpu::DeviceType::Cpu)?;
    Some(Box::new(Gpu::on(&adapter).ok()?))
}

/// Every adapter's name, the best first, and whether it is software.
pub(super) fn list() -> Vec<(String, bool)> {
    let describe = |info: wgpu::AdapterInfo| (adapters::name(&info), info.device_type == wgpu::DeviceType::Cpu);
    adapters::all().iter().map(|adapter| describe(adapter.get_info())).collect()
}

impl Gpu {
    fn on(adapter: &wgpu::Adapter) -> Result<Self> {
        let device = device::Device::open(adapter)?;
        let (uniform, read, write) =
            ((Uniform, false), (Storage { read_only: true }, false), (Storage { read_only: false }, false));
        Ok(Self {
            scan_layout: device.layout(&[uniform, uniform, write, write, (Uniform, true), read]),
            matrix_layout: device.layout(&[uniform, read, read, write]),
            proof_loops: 2,
            device,
        })
    }
}

impl Engine for Gpu {
    fn info(&self) -> BackendInfo {
        BackendInfo { kind: BackendKind::Gpu, name: adapters::name(&self.device.info) }
    }

    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        tiles::TileQueue::new(self, job, cells)?.run(on_tile)
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        if table.columns > matrix::MAX_COLUMNS {
            return Reference.best_rows(table, weights);
        }
        matrix::best_rows(self, table, weights)
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        if table.columns > matrix::MAX_COLUMNS {
            return Reference.product(table, weights);
        }
        matrix::product(self, table, weights)
    }
}
