//! The processors that can run scans.

use super::{Backend, BackendKind, gpu, speed};
use crate::Result;
use crate::progress::OnSteps;

/// The processors that can run scans.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Devices {
    /// The CPU, each GPU with the likely fastest first, and the reference.
    pub list: Vec<Device>,
    /// What to install, if there is no GPU adapter at all.
    pub advice: Option<String>,
}

/// One of the [`Devices`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Device {
    /// The backend that runs on it.
    pub kind: BackendKind,
    /// Any part of a GPU's name picks it as the adapter.
    pub name: String,
    /// Whether it is a GPU emulated on the CPU.
    pub software: bool,
    /// Each simulated scan's name and rate; empty until measured.
    pub cells_per_second: Vec<(&'static str, f64)>,
}

impl Devices {
    /// Of the GPUs, only those whose names contain `wanted`.
    pub(crate) fn find(wanted: &str) -> Result<Self> {
        let device = |kind, name, software| Device { kind, name, software, cells_per_second: Vec::new() };
        let on_host = |kind| Backend::open(kind, None).map(|backend| device(kind, backend.info().name, false));
        let adapters = gpu::list();
        let advice = adapters.is_empty().then(gpu::no_adapter);
        let gpus = adapters.into_iter().filter(|(name, _)| name.to_lowercase().contains(&wanted.to_lowercase()));
        let mut list = vec![on_host(BackendKind::Cpu)?];
        list.extend(gpus.map(|(name, software)| device(BackendKind::Gpu, name, software)));
        list.push(on_host(BackendKind::Reference)?);
        Ok(Self { list, advice })
    }

    pub(crate) fn measure(&mut self, progress: &OnSteps) -> Result<()> {
        let total = self.list.len() as u64;
        for (done, device) in (0..).zip(&mut self.list) {
            progress(done, total);
            let backend = Backend::open(device.kind, Some(&device.name))?;
            for scan in speed::SCANS {
                device.cells_per_second.push((scan.name, scan.cells_per_second(&backend)?));
            }
        }
        Ok(())
    }
}
