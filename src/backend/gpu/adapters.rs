//! Finds the adapters, and picks those that a scan uses.

use std::sync::LazyLock;

use wgpu::{AdapterInfo, DeviceType};

use super::allocation::Allocation;
use crate::spelling::{ADAPTER, BACKEND};
use crate::{Error, Result};

pub(in crate::backend) fn no_adapter() -> String {
    format!(
        "no GPU adapter was found. Install your graphics card's driver (Vulkan on Linux), or a software \
    adapter: `sudo apt install mesa-vulkan-drivers` on Debian and Ubuntu, `sudo dnf install mesa-vulkan-drivers` on \
    Fedora, `sudo pacman -S vulkan-swrast` on Arch. `{}` needs none",
        BACKEND.with("cpu")
    )
}

/// All adapters that can run compute shaders, the likely fastest first. An adapter's index is its place here.
pub(super) struct Adapters {
    pub handles: Vec<wgpu::Adapter>,
    pub infos: Vec<AdapterInfo>,
}

impl Adapters {
    pub(super) fn find() -> Self {
        // Starting the drivers is slow, so one instance serves the whole process.
        static INSTANCE: LazyLock<wgpu::Instance> = LazyLock::new(|| {
            let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
            descriptor.flags = wgpu::InstanceFlags::empty();
            wgpu::Instance::new(descriptor.with_env())
        });
        let mut handles = pollster::block_on(INSTANCE.enumerate_adapters(wgpu::Backends::all()));
        handles.retain(|it| it.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS));
        // Drivers list cards in an order that can change from run to run.
        handles.sort_by_cached_key(|adapter| {
            let info = adapter.get_info();
            let speed = match info.device_type {
                DeviceType::DiscreteGpu => 0,
                DeviceType::IntegratedGpu => 1,
                DeviceType::VirtualGpu | DeviceType::Other => 2,
                DeviceType::Cpu => 3,
            };
            (speed, info.backend as u8, info.device_pci_bus_id)
        });
        Self { infos: handles.iter().map(wgpu::Adapter::get_info).collect(), handles }
    }

    /// Its name, with its index if another has the same.
    pub(super) fn label(&self, index: usize) -> String {
        let own = name(&self.infos[index]);
        if self.infos.iter().filter(|info| name(info) == own).count() > 1 { format!("{own} (#{index})") } else { own }
    }

    /// The indices that `wanted` could mean, and whether it means them all rather than the first.
    pub(super) fn matching(&self, wanted: &str) -> Result<(Vec<usize>, bool)> {
        let (wanted, all) = (wanted.trim().to_lowercase(), 0..self.infos.len());
        if wanted.starts_with('#') {
            let index = |text: &str| text.trim().trim_start_matches('#').parse().ok().filter(|it| all.contains(it));
            let indices: Option<Vec<usize>> = wanted.split(',').map(index).collect();
            let mut indices = indices.ok_or_else(|| self.missing(&format!("has the index `{wanted}`")))?;
            indices.sort_unstable();
            indices.dedup();
            return Ok((indices, true));
        }
        // A card may be listed once for each graphics API, and must not be taken twice.
        let is_like_first = |info: &AdapterInfo| {
            info.backend == self.infos[0].backend && is_software(info) == is_software(&self.infos[0])
        };
        let fits = |info: &AdapterInfo| match wanted.as_str() {
            "all" => is_like_first(info),
            text => name(info).to_lowercase().contains(text) || info.device_pci_bus_id == text,
        };
        Ok((all.filter(|&index| fits(&self.infos[index])).collect(), wanted == "all"))
    }

    /// The adapters that a scan uses: the `wanted` ones, or else those that were allocated, or else the best.
    pub(super) fn pick(&self, wanted: Option<&str>, allocation: &Allocation) -> Result<Vec<usize>> {
        if self.infos.is_empty() {
            return Err(Error::Device(no_adapter()));
        }
        let Some(wanted) = wanted else {
            return allocation.cards(&self.infos).map(|cards| cards.unwrap_or_else(|| vec![0])).map_err(Error::Device);
        };
        let (mut found, takes_all) = self.matching(wanted)?;
        let barred = allocation.barred(&self.infos);
        let refusal = found.iter().find_map(|index| barred.iter().find(|(barred, _)| barred == index));
        found.retain(|index| barred.iter().all(|(barred, _)| barred != index));
        match refusal {
            Some((index, why)) if found.is_empty() || wanted.trim().starts_with('#') => {
                Err(Error::Device(format!("{ADAPTER} names `{}`, but {why}", self.label(*index))))
            }
            _ if found.is_empty() => Err(self.missing(&format!("has a name that contains `{wanted}`"))),
            _ => Ok(if takes_all { found } else { found[..1].to_vec() }),
        }
    }

    fn missing(&self, what: &str) -> Error {
        let listed =
            Vec::from_iter(self.infos.iter().enumerate().map(|(index, info)| format!("#{index} {}", name(info))));
        Error::Device(if listed.is_empty() {
            no_adapter()
        } else {
            format!("no adapter {what}; there are: {}", listed.join("; "))
        })
    }
}

pub(super) fn is_software(info: &AdapterInfo) -> bool {
    info.device_type == DeviceType::Cpu
}

/// The name by which users know an adapter. One card may appear once for each graphics API.
pub(super) fn name(info: &AdapterInfo) -> String {
    format!("{} on {:?}", info.name, info.backend)
}
