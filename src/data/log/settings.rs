//! What a fitted row of a log holds besides its choice, stored once however many rows share it.

use rustc_hash::FxHashMap;

use crate::data::pool::RowLabels;

/// Ends a label. It occurs in no UTF-8 text.
const END: u8 = 0xff;

/// Numbers each distinct combination of replicas, covariates and labels.
#[derive(Default)]
pub(super) struct Settings {
    known: FxHashMap<Box<[u8]>, u32>,
    key: Vec<u8>,
}

impl Settings {
    pub(super) fn number(&mut self, numbers: &[f64], labels: RowLabels) -> u32 {
        self.key.clear();
        self.key.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        for label in [labels.cluster, labels.part].map(Option::unwrap_or_default).iter().chain(labels.levels) {
            self.key.extend(label.bytes().chain([END]));
        }
        if let Some(known) = self.known.get(self.key.as_slice()) {
            return *known;
        }
        let next = self.known.len() as u32;
        self.known.insert(self.key.as_slice().into(), next);
        next
    }

    /// By their numbers.
    pub(super) fn finish(self) -> Vec<Setting> {
        let mut settings = Vec::from_iter(self.known);
        settings.sort_unstable_by_key(|(_, number)| *number);
        settings.into_iter().map(|(key, _)| Setting(key)).collect()
    }
}

pub(super) struct Setting(Box<[u8]>);

impl Setting {
    /// Fills `numbers`, which must have the right length, and gives the labels, whose levels it puts in `levels`.
    pub(super) fn unpack<'a: 'b, 'b>(&'a self, numbers: &mut [f64], levels: &'b mut Vec<&'a str>) -> RowLabels<'b> {
        let (bits, labels) = self.0.split_at(size_of_val(numbers));
        numbers.iter_mut().zip(bits.as_chunks().0).for_each(|(number, bits)| *number = f64::from_le_bytes(*bits));
        let mut labels =
            labels[..labels.len() - 1].split(|byte| *byte == END).map(|it| str::from_utf8(it).unwrap_or(""));
        let mut next = || labels.next().filter(|label| !label.is_empty());
        let (cluster, part) = (next(), next());
        levels.clear();
        levels.extend(labels);
        RowLabels { types: [None; 2], cluster, part, levels }
    }
}
