//! The batch scripts. Users' text enters them only as quoted words, and never in an `#SBATCH` line.

use std::path::Path;

use super::{Campaign, RESULT};
use crate::{Error, Result};

/// `SLURM_CPUS_PER_TASK` is set only under `--cpus-per-task`; `SLURM_CPUS_ON_NODE` is what the job has on its node.
const THREADS: &str = "threads=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}";

impl Campaign {
    /// The batch script that runs the shard of one task. `exec` lets Slurm's SIGTERM reach the
    /// scan, which then saves its checkpoint.
    pub fn task_script(&self) -> Result<String> {
        let header = header("shoalscan");
        let limit =
            self.threads.map(|most| format!("[ \"$threads\" -le {most} ] || threads={most}\n")).unwrap_or_default();
        let (program, origin, folder) = (path(&self.program)?, path(&self.origin)?, path(&self.folder)?);
        let (command, shards) = (quote(&self.command[0])?, self.shards);
        let arguments: Vec<String> = without_threads(&self.command[1..]).map(quote).collect::<Result<_>>()?;
        let arguments = arguments.join(" ");
        Ok(format!(
            r#"{header}
# Shards beyond the cluster's limit on array indices get an offset as the argument.
shard=$((SLURM_ARRAY_TASK_ID + ${{1:-0}}))
{THREADS}
{limit}folder={folder}
cd {origin}
exec {program} {command} --shard "$shard/{shards}" --threads "$threads" \
    --checkpoint "$folder/$shard.checkpoint" --out "$folder/$shard.shard" \
    {arguments}
"#
        ))
    }

    pub(super) fn merge_script(&self) -> Result<String> {
        let header = header("shoalscan-merge");
        let (program, folder) = (path(&self.program)?, path(&self.folder)?);
        Ok(format!("{header}\n{THREADS}\ncd {folder}\nexec {program} merge --threads \"$threads\" --out {RESULT} .\n"))
    }
}

fn header(name: &str) -> String {
    format!(
        "#!/bin/sh\n#SBATCH --job-name={name}\n#SBATCH --nodes=1\n#SBATCH --ntasks=1\n#SBATCH --requeue\n\
         #SBATCH --open-mode=append\nset -eu"
    )
}

fn without_threads(words: &[String]) -> impl Iterator<Item = &str> {
    let kept = |&(at, word): &(usize, &String)| {
        !(word == "--threads" || word.starts_with("--threads=") || (at > 0 && words[at - 1] == "--threads"))
    };
    words.iter().enumerate().filter(kept).map(|(_, word)| word.as_str())
}

fn quote(word: &str) -> Result<String> {
    shlex::try_quote(word)
        .map(String::from)
        .map_err(|error| Error::Usage(format!("cannot put {word:?} in a script: {error}")))
}

fn path(path: &Path) -> Result<String> {
    quote(path.to_str().ok_or_else(|| Error::Usage(format!("{} is not valid UTF-8; rename it", path.display())))?)
}
