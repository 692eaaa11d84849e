//! The processors that can run scans, and their speeds.

use serde_json::{Value, json};

use super::json::FORMAT;
use crate::backend::{CheckedScan, Device, Devices};
use crate::text::{count, significant, table};

fn described(Device { name, software, index, pci_address, .. }: &Device) -> String {
    let index = index.map(|index| format!("#{index} ")).unwrap_or_default();
    let address = pci_address.as_ref().map(|address| format!(", at PCI {address}")).unwrap_or_default();
    format!("{index}{name}{address}{}", if *software { ", in software" } else { "" })
}

fn is_checked(devices: &Devices) -> bool {
    devices.list.iter().any(|device| !device.checks.is_empty())
}

pub(crate) fn text(devices: &Devices) -> String {
    let advice = devices.advice.as_ref().map(|advice| format!("\nNote: {advice}.\n")).unwrap_or_default();
    (if is_checked(devices) { checks(devices) } else { listing(devices) }) + &advice
}

fn listing(devices: &Devices) -> String {
    let measured = devices.list.first().map_or(&[][..], |device| &device.cells_per_second);
    let headers = ["backend", "device"].into_iter().chain(measured.iter().map(|(scan, _)| *scan));
    let mut rows = vec![Vec::from_iter(headers.map(str::to_owned))];
    for device in &devices.list {
        let rates = device.cells_per_second.iter().map(|(_, rate)| significant(rate / 1e6, 3));
        rows.push([device.kind.name(), described(device)].into_iter().chain(rates).collect());
    }
    table(&rows)
        + if measured.is_empty() { "" } else { "\nMillions of cells a second on simulated data, without start-up.\n" }
}

/// With all that a bug report needs.
fn checks(devices: &Devices) -> String {
    let mut text = format!("shoalscan {} on {}\n", env!("CARGO_PKG_VERSION"), system());
    for device in &devices.list {
        let driver = device.driver.as_ref().map(|driver| format!("; driver {driver}")).unwrap_or_default();
        let mut rows = vec![["made-up scan", "values", "worst error", ""].map(str::to_owned).to_vec()];
        rows.extend(device.checks.iter().map(|CheckedScan { name, values, worst_error, failure }| {
            let error = if worst_error.is_nan() { String::new() } else { significant(*worst_error, 2) };
            let verdict = failure.as_ref().map_or_else(|| "ok".to_owned(), |failure| format!("FAILED: {failure}"));
            vec![(*name).to_owned(), count(*values as u64), error, verdict]
        }));
        text += &format!("\n{}: {}{driver}\n{}", device.kind.name(), described(device), table(&rows));
    }
    let verdict = if devices.are_sound() {
        "All agree with the reference."
    } else {
        "Do not use a device that failed. Please report this output."
    };
    format!("{text}\nAn error of 1 is the most that is allowed. {verdict}\n")
}

fn system() -> String {
    format!("{} {}", std::env::consts::OS, std::env::consts::ARCH)
}

pub(crate) fn json(devices: &Devices) -> Value {
    let entry = |Device { kind, name, software, cells_per_second, index, pci_address, driver, checks }: &Device| {
        let mut entry = json!({"kind": kind, "name": name, "software": software});
        if let Some(index) = index {
            (entry["index"], entry["pci_address"], entry["driver"]) = (json!(index), json!(pci_address), json!(driver));
        }
        cells_per_second.iter().for_each(|(scan, rate)| entry["cells_per_second"][scan] = json!(rate));
        for CheckedScan { name, values, worst_error, failure } in checks {
            entry["checks"][name] = json!({"values": values, "worst_error": worst_error, "failure": failure});
        }
        entry
    };
    let mut json = json!({"format": FORMAT, "devices": Vec::from_iter(devices.list.iter().map(entry))});
    if is_checked(devices) {
        (json["version"], json["system"]) = (json!(env!("CARGO_PKG_VERSION")), json!(system()));
    }
    json
}
