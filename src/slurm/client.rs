//! Calls to `sbatch`, `squeue` and `scontrol`.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::{Command, Stdio};

use super::{Campaign, LOGS, SbatchOptions};
use crate::spelling::{DRY_RUN, OptionName, SHARD};
use crate::{Error, Result};

/// Slurm's default `MaxArraySize`, for a cluster that does not tell its own.
const DEFAULT_ARRAY_SIZE: u32 = 1001;

/// What one of Slurm's commands said.
pub(super) struct Answer {
    pub succeeded: bool,
    output: String,
    complaint: String,
}

impl Answer {
    /// The job that sbatch made. `--parsable` prints `JOB` or `JOB;CLUSTER`, perhaps after a site's own lines.
    pub(super) fn job(&self, mend_with: OptionName) -> Result<u64> {
        let job = self.output.lines().rev().find_map(|line| line.split(';').next()?.trim().parse().ok());
        job.ok_or_else(|| {
            let said = format!("{}{}", self.output, self.complaint);
            Error::Failed(if self.succeeded {
                format!("sbatch gave no job's number: {}\nlook in `squeue` before you submit again", said.trim())
            } else {
                format!("sbatch took no job: {}\nmend that with {mend_with}, then submit again", said.trim())
            })
        })
    }
}

/// What is submitted.
#[derive(Clone, Copy)]
pub(super) enum JobKind {
    Tasks,
    Merge,
}

fn on_cluster(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    command.env_remove("SLURM_CLUSTERS").args(cluster.map(|name| format!("--clusters={name}")));
    command
}

fn ask(command: &mut Command) -> Result<Answer> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::Failed(format!(
            "there is no `{program}` here; submit from a login node of a Slurm cluster, or see the script with {DRY_RUN}"
        )),
        _ => Error::Failed(format!("cannot run `{program}`: {error}")),
    })?;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ok(Answer { succeeded: output.status.success(), output: text(&output.stdout), complaint: text(&output.stderr) })
}

/// Submits a script. A later option wins over an earlier one, and any over the script's `#SBATCH` lines:
/// so the user may move the log, but cannot undo `options`.
pub(super) fn sbatch(campaign: &Campaign, kind: JobKind, options: &[String], script: &[OsString]) -> Result<Answer> {
    let (folder, mut command) = (campaign.folder.display().to_string(), Command::new("sbatch"));
    let (log, given) = match kind {
        JobKind::Tasks => ("%A_%a", campaign.sbatch.clone()),
        JobKind::Merge => {
            SbatchOptions::variables_of_tasks().for_each(|name| _ = command.env_remove(name));
            ("merge-%j", campaign.sbatch.for_merge(&campaign.sbatch_merge))
        }
    };
    command.env_remove("SBATCH_WAIT").env_remove("SBATCH_ARRAY_INX");
    // Slurm expands `%` in all of a log's path, even in the working folder before a relative one.
    command.arg(format!("--output={}/{LOGS}/{log}.log", folder.replace('%', "%%"))).args(given.words());
    ask(command.arg("--parsable").arg(format!("--chdir={folder}")).args(options).args(script))
}

/// This user's jobs that may still do work, each with its index if it is a task of an array.
pub(super) fn queue(cluster: Option<&str>) -> Result<Vec<(u64, Option<u32>)>> {
    // A cancelled task is "completing" for a while, and must not count.
    const STATES: &str = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,STOPPED,REQUEUED,REQUEUE_HOLD,RESIZING";
    let answer = ask(on_cluster("squeue", cluster).args([
        "--me",
        "--all",
        "--noheader",
        "--array",
        STATES,
        "--format=%F %K %t",
    ]))?;
    if !answer.succeeded {
        return Err(Error::Failed(format!("squeue failed: {}", answer.complaint.trim())));
    }
    let job = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [job, index, state] if state != "CG" => Some((job.parse().ok()?, index.parse().ok())),
        _ => None,
    };
    Ok(answer.output.lines().filter_map(job).collect())
}

/// The largest index that an array starting at 1 may have.
pub(super) fn largest_index(cluster: Option<&str>) -> Result<u32> {
    let answer = ask(on_cluster("scontrol", cluster).args(["show", "config"]));
    match index_limit(&answer.map(|answer| answer.output).unwrap_or_default()) {
        0 => Err(Error::Failed(format!(
            "this cluster allows no job arrays; run each {} as a job of its own",
            SHARD.with("I/N")
        ))),
        limit => Ok(limit),
    }
}

/// Indices stay below `MaxArraySize`, and `max_array_tasks` may limit their number further.
fn index_limit(config: &str) -> u32 {
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<u32>().ok()
    };
    let size = setting("MaxArraySize").unwrap_or(DEFAULT_ARRAY_SIZE);
    size.saturating_sub(1).min(setting("max_array_tasks").unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::index_limit;

    #[test]
    fn array_limits_are_read() {
        assert_eq!(index_limit(""), 1000);
        assert_eq!(index_limit("MaxArraySize            = 4\nMaxJobCount = 9\n"), 3);
        assert_eq!(
            index_limit("MaxArraySize = 5001\nSchedulerParameters = defer,max_array_tasks=200,bf_window=9"),
            200
        );
        assert_eq!(index_limit("MaxArraySize = 0\n"), 0);
    }
}
