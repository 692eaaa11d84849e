//! One of several even parts of a grid.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// One of several even parts of a grid, parsed from `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };
    /// The most shards of one scan: as many jobs as Slurm holds by default (`MaxJobCount`).
    pub const MAX_COUNT: u32 = 10_000;

    pub(crate) fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= Self::MAX_COUNT
    }

    /// Its part of a grid of `cells`. Parts differ in size by one cell at most.
    pub(crate) fn cells(self, cells: u64) -> Range<u64> {
        let end_of = |index: u32| (u128::from(cells) * u128::from(index) / u128::from(self.count)) as u64;
        end_of(self.index - 1)..end_of(self.index)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse =
            |(index, count): (&str, &str)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? });
        text.split_once('/').and_then(parse).filter(|shard| shard.is_valid()).ok_or_else(|| {
            Error::Usage(format!("write I/N, such as 2/8, with I from 1 to N and N at most {}", Self::MAX_COUNT))
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

/// Ascending numbers with their runs joined, as people and `sbatch --array` read them: `1-3,7`.
pub(crate) fn list_numbers(numbers: &[u32]) -> String {
    let run = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn shards_cover_a_grid_evenly(cells in prop_oneof![1..50_u64, 1..=1_u64 << 53], count in 1..=Shard::MAX_COUNT) {
            let mut next = 0;
            for index in 1..=count {
                let part = Shard { index, count }.cells(cells);
                prop_assert_eq!(part.start, next);
                prop_assert!(part.end - part.start - cells / u64::from(count) <= 1);
                next = part.end;
            }
            prop_assert_eq!(next, cells);
        }
    }

    #[test]
    fn runs_are_joined() {
        assert_eq!(list_numbers(&[1, 2, 3, 5, 7, 8]), "1-3,5,7-8");
    }
}
