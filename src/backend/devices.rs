//! The processors that can run scans.

use super::{Backend, BackendKind, CheckedScan, Listing, check, gpu, speed};
use crate::Result;
use crate::progress::{Stage, Steps};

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
    /// A GPU's number, from 0. `#` and that number picks it as the adapter.
    pub index: Option<usize>,
    /// Where a GPU is plugged in, if its driver says.
    pub pci_address: Option<String>,
    /// A GPU's driver, and its version.
    pub driver: Option<String>,
    /// How it did against the reference; empty until checked.
    pub checks: Vec<CheckedScan>,
}

impl Device {
    fn on_host(kind: BackendKind) -> Result<Self> {
        let name = Backend::open(kind, None)?.info().name;
        let (cells_per_second, checks) = (Vec::new(), Vec::new());
        Ok(Self { kind, name, software: false, cells_per_second, index: None, pci_address: None, driver: None, checks })
    }

    fn open(&self) -> Result<Backend> {
        Backend::open(self.kind, self.index.map(|index| format!("#{index}")).as_deref())
    }
}

impl Devices {
    /// Of the GPUs, only those that are `wanted`.
    pub(crate) fn find(wanted: Option<&str>) -> Result<Self> {
        let (cpu, gpus) = (Device::on_host(BackendKind::Cpu)?, gpu::list(wanted)?);
        let advice = (gpus.is_empty() && gpu::list(None)?.is_empty()).then(gpu::no_adapter);
        let gpus = gpus.into_iter().map(|Listing { index, name, pci_address, driver, is_software }| Device {
            kind: BackendKind::Gpu,
            name,
            software: is_software,
            index: Some(index),
            pci_address,
            driver: Some(driver),
            ..cpu.clone()
        });
        let list = [cpu.clone()].into_iter().chain(gpus).chain([Device::on_host(BackendKind::Reference)?]);
        Ok(Self { list: list.collect(), advice })
    }

    /// Whether every check that was made passed.
    pub fn are_sound(&self) -> bool {
        self.list.iter().flat_map(|device| &device.checks).all(|check| check.failure.is_none())
    }

    pub(crate) fn measure(&mut self) -> Result<()> {
        let steps = Steps::begin(Stage::Benchmark, self.list.len() as u64);
        for device in &mut self.list {
            let backend = device.open()?;
            for scan in speed::SCANS {
                device.cells_per_second.push((scan.name, scan.cells_per_second(&backend)?));
            }
            steps.advance(1);
        }
        Ok(())
    }

    /// Checks all but the reference, which is the standard.
    pub(crate) fn check(&mut self) -> Result<()> {
        self.list.retain(|device| device.kind != BackendKind::Reference);
        let steps = Steps::begin(Stage::Benchmark, self.list.len() as u64);
        let cases = check::Cases::new()?;
        for device in &mut self.list {
            device.checks = steps.one(|| cases.run(device.open()))?;
        }
        Ok(())
    }
}
