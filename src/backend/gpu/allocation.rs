//! Which cards a scheduler gave this process. Vulkan ignores what it says, and would offer other users' cards too.

use std::path::PathBuf;

use wgpu::{AdapterInfo, DeviceType};

use crate::spelling::{ADAPTER, BACKEND};

pub(super) const NVIDIA: u32 = 0x10de;
pub(super) const AMD: u32 = 0x1002;
pub(super) const INTEL: u32 = 0x8086;
/// Each lists the cards that may be used. Slurm may set them all, whoever made the cards.
const VARIABLES: [(&str, u32); 3] =
    [("CUDA_VISIBLE_DEVICES", NVIDIA), ("ROCR_VISIBLE_DEVICES", AMD), ("ZE_AFFINITY_MASK", INTEL)];

pub(super) struct Allocation {
    /// Each of [`VARIABLES`] that is set, with its maker and its value.
    lists: Vec<(&'static str, u32, String)>,
    is_in_job: bool,
    /// Whether the numbers are known to follow the PCI addresses. CUDA otherwise puts the fastest card first.
    is_in_bus_order: bool,
    /// Has a folder for each of NVIDIA's cards, named by its address, in which its UUID stands.
    nvidia_folder: PathBuf,
}

impl Allocation {
    pub(super) fn from_environment() -> Self {
        Self::new(|name| std::env::var(name).ok(), "/proc/driver/nvidia/gpus".into())
    }

    fn new(variable: impl Fn(&str) -> Option<String>, nvidia_folder: PathBuf) -> Self {
        Self {
            lists: VARIABLES.iter().filter_map(|&(name, maker)| Some((name, maker, variable(name)?))).collect(),
            is_in_job: variable("SLURM_JOB_ID").is_some(),
            is_in_bus_order: variable("CUDA_DEVICE_ORDER").is_some_and(|order| order == "PCI_BUS_ID"),
            nvidia_folder,
        }
    }

    /// The list that applies, and the adapters that it counts, in the order of their addresses.
    fn list(&self, infos: &[AdapterInfo]) -> Option<(&'static str, &str, Vec<usize>)> {
        let cards = Vec::from_iter((0..infos.len()).filter(|&at| infos[at].device_type != DeviceType::Cpu));
        let best = &infos[*cards.first()?];
        let own = self.lists.iter().find(|(_, maker, _)| *maker == best.vendor);
        // Outside a job, another maker's variable was not meant for these cards.
        let is_known = VARIABLES.iter().any(|(_, maker)| *maker == best.vendor);
        let other =
            self.lists.first().filter(|_| self.is_in_job || (!is_known && best.device_type == DeviceType::DiscreteGpu));
        let (name, _, value) = own.or(other)?;
        let is_counted = |&at: &usize| {
            let card = &infos[at];
            (card.vendor, card.backend, card.device_type) == (best.vendor, best.backend, best.device_type)
        };
        Some((name, value, cards.into_iter().filter(is_counted).collect()))
    }

    /// The adapters that were allocated, or why none can be used. None if there is nothing to heed.
    pub(super) fn cards(&self, infos: &[AdapterInfo]) -> Result<Option<Vec<usize>>, String> {
        let Some((name, value, counted)) = self.list(infos) else {
            if self.is_in_job && infos.iter().any(|info| info.device_type != DeviceType::Cpu) {
                return Err(format!(
                    "Slurm allocated no GPU to this job, so the node's may be other users'; ask sbatch for one, as in \
                     `gres=gpu:1`, or if the node is all yours, name one with {ADAPTER}"
                ));
            }
            return Ok(None);
        };
        let entries = Vec::from_iter(value.split(',').map(str::trim));
        if matches!(entries[..], ["" | "-1" | "NoDevFiles"]) {
            return Err(format!("{name} allocates no GPU; ask for one, or unset it, or use `{}`", BACKEND.with("cpu")));
        }
        let is_whole_card = |entry: &&str| !entry.starts_with("MIG-");
        // Where the scheduler hides the other cards, those that are left are the ones.
        if entries.len() >= counted.len() && entries.iter().all(is_whole_card) && (self.is_in_job || entries.len() > 1)
        {
            return Ok(Some(counted));
        }
        let cards: Option<Vec<usize>> = entries.iter().map(|entry| self.card(entry, &counted, infos)).collect();
        cards.map(Some).ok_or_else(|| {
            format!(
                "it is not certain which adapter {name}={value} means; set CUDA_DEVICE_ORDER=PCI_BUS_ID if the cards \
                 differ, or unset {name} and name your card with {ADAPTER}. Vulkan cannot use a part of a card (MIG)"
            )
        })
    }

    fn card(&self, entry: &str, counted: &[usize], infos: &[AdapterInfo]) -> Option<usize> {
        if entry.starts_with("GPU-") {
            let facts = |at: usize| {
                std::fs::read_to_string(self.nvidia_folder.join(&infos[at].device_pci_bus_id).join("information"))
            };
            return counted.iter().copied().find(|&at| facts(at).is_ok_and(|facts| facts.contains(entry)));
        }
        let (first, all) = (&infos[counted[0]], || counted.iter().map(|&at| &infos[at]));
        let has_addresses = counted.len() == 1 || all().all(|card| !card.device_pci_bus_id.is_empty());
        let is_ordered = self.is_in_bus_order || first.vendor != NVIDIA || all().all(|card| card.name == first.name);
        counted.get(entry.parse::<usize>().ok()?).copied().filter(|_| has_addresses && is_ordered)
    }

    /// The adapters that a job must leave alone even if they are named, each with the reason.
    pub(super) fn barred(&self, infos: &[AdapterInfo]) -> Vec<(usize, String)> {
        let Some((name, value, counted)) = self.list(infos).filter(|_| self.is_in_job) else { return Vec::new() };
        let (allocated, why) = match self.cards(infos) {
            Ok(cards) => (cards.unwrap_or_default(), format!("this job was allocated another card: {name}={value}")),
            Err(why) => (Vec::new(), why),
        };
        counted.into_iter().filter(|card| !allocated.contains(card)).map(|card| (card, why.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn card(name: &str, vendor: u32, address: &str) -> AdapterInfo {
        let (name, device_pci_bus_id) = (name.to_owned(), address.to_owned());
        AdapterInfo {
            name,
            vendor,
            device_pci_bus_id,
            ..AdapterInfo::new(DeviceType::DiscreteGpu, wgpu::Backend::Vulkan)
        }
    }

    fn allocated(variables: &str, cards: &[AdapterInfo]) -> Result<Option<Vec<usize>>, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("b")).unwrap();
        std::fs::write(folder.path().join("b/information"), "Model: A\nGPU UUID: \t GPU-8f1e-77\n").unwrap();
        let variable = |name: &str| variables.split(' ').find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
        Allocation::new(|name| variable(name).map(str::to_owned), folder.path().to_owned()).cards(cards)
    }

    #[test]
    fn the_allocated_cards_are_found() {
        let four = ["a", "b", "c", "d"].map(|address| card("A", NVIDIA, address));
        let mixed = [card("A", NVIDIA, "a"), card("B", NVIDIA, "b")];
        let amd = ["a", "b"].map(|address| card("R", AMD, address));
        let cases: [(_, &[AdapterInfo], Option<&[usize]>); _] = [
            ("", &four, None),
            ("CUDA_VISIBLE_DEVICES=2", &four, Some(&[2])),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=1,3", &four, Some(&[1, 3])),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=3", &four[3..], Some(&[0])),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=GPU-8f1e", &four, Some(&[1])),
            ("CUDA_VISIBLE_DEVICES=1 CUDA_DEVICE_ORDER=PCI_BUS_ID", &mixed, Some(&[1])),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=0 ROCR_VISIBLE_DEVICES=1", &amd, Some(&[1])),
            ("CUDA_VISIBLE_DEVICES=", &amd, None),
            ("SLURM_JOB_ID=7", &[AdapterInfo::new(DeviceType::Cpu, wgpu::Backend::Vulkan)], None),
        ];
        for (variables, cards, expected) in cases {
            assert_eq!(allocated(variables, cards).unwrap().as_deref(), expected, "{variables}");
        }
        let unplaced = [card("A", NVIDIA, ""), card("A", NVIDIA, "")];
        let refusals: [(&str, &[AdapterInfo], &str); 6] = [
            ("SLURM_JOB_ID=7", &four, "allocated no GPU"),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=NoDevFiles", &four[..1], "allocates no GPU"),
            ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=MIG-12", &four[..1], "not certain"),
            ("CUDA_VISIBLE_DEVICES=4", &four, "not certain"),
            ("CUDA_VISIBLE_DEVICES=1", &mixed, "CUDA_DEVICE_ORDER"),
            ("CUDA_VISIBLE_DEVICES=1", &unplaced, "not certain"),
        ];
        for (variables, cards, reason) in refusals {
            assert!(allocated(variables, cards).unwrap_err().contains(reason), "{variables}");
        }
    }
}
