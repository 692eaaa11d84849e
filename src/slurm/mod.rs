//! One scan as a Slurm job array.

mod client;
mod options;
mod record;
mod script;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use client::JobKind;
pub(crate) use options::SbatchOptions;
use record::{Array, Record};

use crate::backend::{Backend, BackendKind};
use crate::output::OutputFile;
use crate::scan::{Goal, GridPlan, ScanState, Shard, Task, list_numbers};
use crate::spelling::{DIR, SBATCH, SBATCH_MERGE};
use crate::store::{Checkpoint, Lock, ScanIdentity, finished_shard};
use crate::{Error, Result};

const RESULT: &str = "result.json";
const TASK_SCRIPT: &str = "task.sh";
const MERGE_SCRIPT: &str = "merge.sh";
const LOGS: &str = "logs";

/// A scan to run on a cluster, and its folder. All paths are absolute.
pub struct Campaign {
    pub(crate) program: PathBuf,
    /// Where the command's relative paths start from.
    pub(crate) origin: PathBuf,
    pub(crate) folder: PathBuf,
    /// `scan` or `landscape`, and its arguments.
    pub(crate) command: Vec<String>,
    /// The `--threads` among them.
    pub(crate) threads: Option<usize>,
    pub(crate) shards: u32,
    /// The user's arguments for sbatch, and those for the merge alone.
    pub(crate) sbatch: SbatchOptions,
    pub(crate) sbatch_merge: SbatchOptions,
    pub(crate) task: Task,
    pub(crate) plan: GridPlan,
}

/// What a submission found and did. Shards are given by their numbers, and jobs by Slurm's.
pub struct Submitted {
    pub(crate) cells: u64,
    pub(crate) shards: u32,
    pub(crate) result: PathBuf,
    /// The shards that were done already.
    pub finished: Vec<u32>,
    /// Those that were waiting or running already.
    pub queued: Vec<u32>,
    /// Those that were submitted now.
    pub new: Vec<u32>,
    /// The jobs of the `new` shards.
    pub arrays: Vec<u64>,
    /// The job that merges them; none if the result was there already.
    pub merge: Option<u64>,
    /// Why `queued` may be incomplete.
    pub doubt: Option<String>,
    /// The arrays that the merge must wait for.
    awaited: BTreeSet<u64>,
    record: Record,
    lock: Option<Lock>,
}

impl Campaign {
    /// Where the merged result will be.
    pub fn result(&self) -> PathBuf {
        self.folder.join(RESULT)
    }

    /// Refuses a folder that Slurm cannot log to, and jobs that could go to different clusters.
    pub(crate) fn check(&self) -> Result<()> {
        if cfg!(unix) && self.folder.to_string_lossy().contains('\\') {
            let folder = self.folder.display();
            return Err(Error::Usage(format!("Slurm misreads the backslash in {folder}; name another {DIR}")));
        }
        if self.sbatch.for_merge(&self.sbatch_merge).cluster()? != self.sbatch.cluster()? {
            return Err(Error::Usage(format!("the merge must run on the tasks' cluster; name that with {SBATCH}")));
        }
        Ok(())
    }

    /// Submits the shards that are neither finished nor in the queue.
    pub fn submit_tasks(&self) -> Result<Submitted> {
        let logs = self.folder.join(LOGS);
        std::fs::create_dir_all(&logs).map_err(Error::io("create", &logs))?;
        let lock = Some(Lock::take(&Record::path(&self.folder))?);
        let mut record = Record::open(&self.folder, ScanIdentity::of(&self.task), self.shards)?;

        // Read the queue before the shard files, so that a task that ends in between is seen in one or the other.
        let queue = if record.arrays.is_empty() { Ok(Vec::new()) } else { client::queue(record.cluster.as_deref()) };
        let doubt =
            queue.as_ref().err().map(|error| format!("{error}; taking it that no earlier task is still queued"));
        let queue = queue.unwrap_or_default();
        let live: BTreeMap<u32, u64> =
            queue.iter().filter_map(|&(job, index)| Some((record.shard(job, index?)?, job))).collect();
        let cluster = self.sbatch.cluster()?;
        if cluster != record.cluster {
            if !live.is_empty() {
                let earlier =
                    record.cluster.map_or_else(|| "the default cluster".to_owned(), |name| format!("`{name}`"));
                return Err(Error::Usage(format!(
                    "tasks are still queued on {earlier}; submit there again, or cancel them"
                )));
            }
            // One cluster's numbers mean nothing on another.
            (record.cluster, record.arrays, record.merge) = (cluster, Vec::new(), None);
        }
        let unfinished = self.unfinished(&record);
        let (queued, new): (Vec<u32>, Vec<u32>) = unfinished.iter().partition(|shard| live.contains_key(shard));
        let mut submitted = Submitted {
            cells: self.plan.grid.cells(),
            shards: self.shards,
            result: self.result(),
            finished: (1..=self.shards).filter(|shard| unfinished.binary_search(shard).is_err()).collect(),
            awaited: queued.iter().map(|shard| live[shard]).collect(),
            merge: record.merge.filter(|&merge| new.is_empty() && queue.iter().any(|&(job, _)| job == merge)),
            arrays: Vec::new(),
            queued,
            new,
            doubt,
            record,
            lock,
        };
        if !submitted.new.is_empty() {
            self.submit_arrays(&mut submitted)?;
        }
        Ok(submitted)
    }

    fn unfinished(&self, record: &Record) -> Vec<u32> {
        let finished = |&index: &u32| finished_shard(&self.file(index, "shard"), &record.identity, self.shard(index));
        (1..=self.shards).filter(|index| !finished(index)).collect()
    }

    fn shard(&self, index: u32) -> Shard {
        Shard { index, count: self.shards }
    }

    fn file(&self, shard: u32, extension: &str) -> PathBuf {
        self.folder.join(format!("{shard}.{extension}"))
    }

    /// One array, or several where the shards' numbers pass the cluster's limit on indices.
    fn submit_arrays(&self, submitted: &mut Submitted) -> Result<()> {
        self.share_plan(&submitted.new)?;
        let script = self.write(TASK_SCRIPT, &self.task_script()?)?;
        let limit = client::largest_index(submitted.record.cluster.as_deref())?;
        for shards in submitted.new.chunk_by(|a, b| (a - 1) / limit == (b - 1) / limit) {
            let offset = (shards[0] - 1) / limit * limit;
            let indices: Vec<u32> = shards.iter().map(|shard| shard - offset).collect();
            let options = [format!("--array={}", list_numbers(&indices))];
            let script = [script.clone().into(), offset.to_string().into()];
            let job = client::sbatch(self, JobKind::Tasks, &options, &script)?.job(SBATCH)?;
            submitted.arrays.push(job);
            submitted.awaited.insert(job);
            submitted.record.arrays.push(Array { job, offset });
            submitted.record.merge = None;
            submitted.record.save(&self.folder)?;
        }
        Ok(())
    }

    /// A landscape's grid comes from a fit. Write it into each task's checkpoint, so that nodes with
    /// different maths libraries cannot choose different grids.
    fn share_plan(&self, shards: &[u32]) -> Result<()> {
        let Goal::Landscape(_) = self.task.goal else { return Ok(()) };
        for &index in shards.iter().filter(|&&index| !self.file(index, "checkpoint").exists()) {
            let planner = &Backend::open(BackendKind::Reference, None)?;
            let state = ScanState::new(self.task.clone(), self.plan.clone(), self.shard(index), planner);
            Checkpoint::open(&self.file(index, "checkpoint"), 0.0, &[])?.save(&state)?;
        }
        Ok(())
    }

    /// Submits the merge, unless the result is there or on its way. With `wait`, returns once it has run.
    pub fn submit_merge(&self, submitted: &mut Submitted, wait: bool) -> Result<()> {
        if submitted.awaited.is_empty() && self.result().exists() {
            submitted.merge = None;
            return Ok(());
        }
        if submitted.merge.is_some() && !wait {
            return Ok(());
        }
        let script = self.write(MERGE_SCRIPT, &self.merge_script()?)?;
        // After `afterok`, one failed task would leave the merge pending for ever. After `afterany`
        // it runs, and says which shards are missing.
        let jobs: String = submitted.awaited.iter().map(|job| format!(":{job}")).collect();
        let mut options = Vec::from_iter((!jobs.is_empty()).then(|| format!("--dependency=afterany{jobs}")));
        if wait {
            options.push("--wait".to_owned());
            submitted.lock = None;
        }
        let answer = client::sbatch(self, JobKind::Merge, &options, &[script.into()])?;
        submitted.merge = Some(answer.job(SBATCH_MERGE)?);
        if !wait {
            submitted.record.merge = submitted.merge;
            return submitted.record.save(&self.folder);
        }
        // sbatch also succeeds for a job that was cancelled before it started.
        let is_done = answer.succeeded && self.result().exists() && self.unfinished(&submitted.record).is_empty();
        if is_done { Ok(()) } else { Err(self.failure(&submitted.record)) }
    }

    fn failure(&self, record: &Record) -> Error {
        let what = match self.unfinished(record)[..] {
            [] => "the merge did not finish".to_owned(),
            [shard] => format!("shard {shard} did not finish"),
            ref shards => format!("shards {} did not finish", list_numbers(shards)),
        };
        Error::Failed(format!("{what}; see {} for why, then submit again to go on", self.folder.join(LOGS).display()))
    }

    fn write(&self, name: &str, content: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        OutputFile::create(&path, &[])?.finish_with(content.as_bytes())?;
        Ok(path)
    }
}
