//! Finds the adapters, and picks one.

use wgpu::DeviceType;

use crate::spelling::BACKEND;
use crate::{Error, Result};

pub(in crate::backend) fn no_adapter() -> String {
    format!(
        "no GPU adapter was found. Install your graphics card's driver (Vulkan on Linux), or a software \
    adapter: `sudo apt install mesa-vulkan-drivers` on Debian and Ubuntu, `sudo dnf install mesa-vulkan-drivers` on \
    Fedora, `sudo pacman -S vulkan-swrast` on Arch. `{}` needs none",
        BACKEND.with("cpu")
    )
}

/// All adapters that can run compute shaders, the likely fastest first.
pub(super) fn all() -> Vec<wgpu::Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let descriptor = descriptor.with_env();
    let backends = descriptor.backends;
    let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters
        .retain(|adapter| adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    adapters
}

/// The name by which users know an adapter. One card may appear once for each graphics API.
pub(super) fn name(info: &wgpu::AdapterInfo) -> String {
    format!("{} on {:?}", info.name, info.backend)
}

/// The first adapter whose name contains `wanted`, in any case.
pub(super) fn pick(wanted: Option<&str>) -> Result<wgpu::Adapter> {
    let adapters = all();
    if adapters.is_empty() {
        return Err(Error::Device(no_adapter()));
    }
    let wanted = wanted.unwrap_or_default();
    let names: Vec<String> = adapters.iter().map(|adapter| name(&adapter.get_info())).collect();
    let position = names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase()));
    let missing = || Error::Device(format!("no adapter's name contains `{wanted}`; there are: {}", names.join("; ")));
    Ok(adapters[position.ok_or_else(missing)?].clone())
}
