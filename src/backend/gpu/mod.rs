//! The GPU backend: WGSL compute shaders through wgpu, reduced on the device.

mod adapters;
mod allocation;
mod device;
mod driverless;
mod feeder;
mod layout;
mod matrix;
mod plan;
mod records;
mod source;
mod spot_check;
#[cfg(test)]
mod tests;
mod tiles;

use std::ops::Range;

use adapters::Adapters;
pub(super) use adapters::no_adapter;
use allocation::Allocation;
use wgpu::BufferBindingType::{Storage, Uniform};

use super::reference::Reference;
use super::{BackendInfo, BackendKind, Engine, Job, Listing, Matrix, OnTile};
use crate::{Error, Result};

struct Gpu {
    device: device::Device,
    scan_layout: wgpu::BindGroupLayout,
    matrix_layout: wgpu::BindGroupLayout,
    /// The length of the loop by which a thread shows that its loops were not cut short.
    proof_loops: u32,
}

/// GPUs that share each scan. The first does the matrix products.
struct Gpus(Vec<Gpu>);

/// The adapters that [`Adapters::pick`] gives. The inner error says that they are there, but do not open.
pub(super) fn open(wanted: Option<&str>) -> Result<Result<Box<dyn Engine>>> {
    let adapters = Adapters::find();
    let opened = Gpus::on(&adapters, &adapters.pick(wanted, &Allocation::from_environment())?);
    Ok(opened.map(|gpus| Box::new(gpus) as _))
}

/// The same unasked. None if the machine has no hardware GPU, and an error if it has one that cannot be used.
pub(super) fn open_hardware() -> Result<Option<Box<dyn Engine>>> {
    let adapters = Adapters::find();
    if adapters.infos.iter().all(adapters::is_software) {
        return driverless::advice(driverless::PCI_DEVICES.as_ref())
            .map_or(Ok(None), |advice| Err(Error::Device(advice)));
    }
    Ok(Some(Box::new(Gpus::on(&adapters, &adapters.pick(None, &Allocation::from_environment())?)?)))
}

/// The adapters that `wanted` could mean, the best first, but for other jobs' cards.
pub(super) fn list(wanted: Option<&str>) -> Result<Vec<Listing>> {
    let adapters = Adapters::find();
    let listing = |index: usize| {
        let info = &adapters.infos[index];
        Listing {
            index,
            name: adapters::name(info),
            pci_address: Some(info.device_pci_bus_id.clone()).filter(|address| !address.is_empty()),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            is_software: adapters::is_software(info),
        }
    };
    let (mut found, barred) =
        (adapters.matching(wanted.unwrap_or_default())?.0, Allocation::from_environment().barred(&adapters.infos));
    found.retain(|index| barred.iter().all(|(barred, _)| barred != index));
    Ok(found.into_iter().map(listing).collect())
}

impl Gpus {
    fn on(adapters: &Adapters, indices: &[usize]) -> Result<Self> {
        let open = |&index: &usize| {
            let device = device::Device::open(&adapters.handles[index], adapters.label(index))?;
            let (uniform, read, write) =
                ((Uniform, false), (Storage { read_only: true }, false), (Storage { read_only: false }, false));
            Ok(Gpu {
                scan_layout: device.layout(&[uniform, uniform, write, write, (Uniform, true), read]),
                matrix_layout: device.layout(&[uniform, read, read, write]),
                proof_loops: 2,
                device,
            })
        };
        indices.iter().map(open).collect::<Result<_>>().map(Self)
    }
}

impl Engine for Gpus {
    fn info(&self) -> BackendInfo {
        let names = Vec::from_iter(self.0.iter().map(|gpu| gpu.device.name.as_str()));
        BackendInfo { kind: BackendKind::Gpu, name: names.join(" + ") }
    }

    fn prepare(&self, job: Job) -> Result<()> {
        self.0.iter().try_for_each(|gpu| feeder::Feeder::new(gpu, job).map(drop))
    }

    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        tiles::scan(&self.0, job, cells, on_tile)
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        if table.columns > matrix::MAX_COLUMNS {
            return Reference.best_rows(table, weights);
        }
        let best = matrix::best_rows(&self.0[0], table, weights)?;
        spot_check::best_rows(table, weights, &best).map_err(|fault| self.0[0].device.miscomputed(&fault))?;
        Ok(best)
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        if table.columns > matrix::MAX_COLUMNS {
            return Reference.product(table, weights);
        }
        let products = matrix::product(&self.0[0], table, weights)?;
        spot_check::product(table, weights, &products).map_err(|fault| self.0[0].device.miscomputed(&fault))?;
        Ok(products)
    }
}
