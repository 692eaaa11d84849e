//! Graphics cards that Linux lists, but for which no adapter was found.

use std::path::Path;

use super::allocation::{AMD, INTEL, NVIDIA};

pub(super) const PCI_DEVICES: &str = "/sys/bus/pci/devices";

const MESA: &str = "Mesa's Vulkan drivers: `sudo apt install mesa-vulkan-drivers` on Debian and Ubuntu, `sudo dnf \
                    install mesa-vulkan-drivers` on Fedora";
/// Other makers' display controllers, as on a server's board, cannot compute.
const MAKERS: [(u32, &str, &str); 3] = [
    (
        NVIDIA,
        "NVIDIA",
        "NVIDIA's whole driver, since its packages for computing alone lack Vulkan: `nvidia-vulkan-icd` on Debian, \
         `libnvidia-gl-VERSION` on Ubuntu, or in a container NVIDIA_DRIVER_CAPABILITIES=all",
    ),
    (AMD, "AMD", MESA),
    (INTEL, "Intel", MESA),
];

/// If `folder` lists a graphics card, what to install for it.
pub(super) fn advice(folder: &Path) -> Option<String> {
    let maker_of_card = |device: &Path| {
        let number = |name| {
            u32::from_str_radix(std::fs::read_to_string(device.join(name)).ok()?.trim().strip_prefix("0x")?, 16).ok()
        };
        // PCI's class 3 is that of display controllers.
        number("vendor").filter(|_| number("class").is_some_and(|class| class >> 16 == 3))
    };
    let makers = Vec::from_iter(folder.read_dir().ok()?.flatten().filter_map(|device| maker_of_card(&device.path())));
    let (_, maker, driver) = MAKERS.iter().find(|(vendor, ..)| makers.contains(vendor))?;
    Some(format!(
        "the {maker} GPU of this machine has no Vulkan driver, or this user may not open it; install the Vulkan loader \
         (`libvulkan1`) and {driver}"
    ))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_card_that_can_compute_gets_advice() {
        let folder = tempfile::tempdir().unwrap();
        let add = |name: &str, vendor: &str, class: &str| {
            std::fs::create_dir(folder.path().join(name)).unwrap();
            std::fs::write(folder.path().join(name).join("vendor"), format!("{vendor}\n")).unwrap();
            std::fs::write(folder.path().join(name).join("class"), format!("{class}\n")).unwrap();
            super::advice(folder.path()).unwrap_or_default()
        };
        assert_eq!(add("bridge", "0x8086", "0x060000") + &add("board", "0x1a03", "0x030000"), "");
        assert!(add("integrated", "0x8086", "0x030000").contains("mesa-vulkan-drivers"));
        assert!(add("tesla", "0x10de", "0x030200").contains("nvidia-vulkan-icd"));
    }
}
