//! The processors that can run scans, and their speeds.

use serde_json::{Value, json};

use super::json::FORMAT;
use crate::backend::{Device, Devices};
use crate::text::{significant, table};

pub(crate) fn text(devices: &Devices) -> String {
    let measured = devices.list.first().map_or(&[][..], |device| &device.cells_per_second);
    let headers = ["backend", "device"].into_iter().chain(measured.iter().map(|(scan, _)| *scan));
    let mut rows = vec![Vec::from_iter(headers.map(str::to_owned))];
    for Device { kind, name, software, cells_per_second } in &devices.list {
        let mut row = vec![kind.name(), if *software { format!("{name}, in software") } else { name.clone() }];
        row.extend(cells_per_second.iter().map(|(_, rate)| significant(rate / 1e6, 3)));
        rows.push(row);
    }
    let mut text = table(&rows);
    if !measured.is_empty() {
        text += "\nMillions of cells a second on simulated data, without start-up.\n";
    }
    text + &devices.advice.as_ref().map(|advice| format!("\nNote: {advice}.\n")).unwrap_or_default()
}

pub(crate) fn json(devices: &Devices) -> Value {
    let entry = |Device { kind, name, software, cells_per_second }: &Device| {
        let mut entry = json!({"kind": kind, "name": name, "software": software});
        cells_per_second.iter().for_each(|(scan, rate)| entry["cells_per_second"][scan] = json!(rate));
        entry
    };
    json!({"format": FORMAT, "devices": Vec::from_iter(devices.list.iter().map(entry))})
}
