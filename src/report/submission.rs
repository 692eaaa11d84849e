//! What was submitted to Slurm.

use serde_json::{Value, json};

use super::json::FORMAT;
use crate::scan::list_numbers;
use crate::slurm::Submitted;
use crate::text::count;

pub(crate) fn text(submitted: &Submitted) -> String {
    let jobs: Vec<String> = submitted.arrays.iter().map(u64::to_string).collect();
    let mut text = format!("{} cells in {} shards\n", count(submitted.cells), submitted.shards);
    for (shards, state) in [
        (&submitted.finished, "Already finished".to_owned()),
        (&submitted.queued, "Already queued or running".to_owned()),
        (&submitted.new, format!("Submitted as job {}", jobs.join(", "))),
    ] {
        if !shards.is_empty() {
            text += &format!("{state}: {}\n", list_numbers(shards));
        }
    }
    text
}

pub(crate) fn json(Submitted { cells, finished, queued, new, arrays, merge, result, .. }: &Submitted) -> Value {
    json!({
        "format": FORMAT, "cells": cells, "finished": finished, "queued": queued,
        "submitted": new, "jobs": arrays, "merge_job": merge, "result": result,
    })
}
