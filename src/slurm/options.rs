//! The user's arguments for sbatch, read as sbatch would read them.

use crate::{Error, Result};

/// The short options that matter here, and all that take no value.
const SHORT: [(char, &str); 13] = [
    ('a', "array"),
    ('D', "chdir"),
    ('G', "gpus"),
    ('L', "licenses"),
    ('M', "clusters"),
    ('W', "wait"),
    ('Q', "quiet"),
    ('H', "hold"),
    ('O', "overcommit"),
    ('s', "oversubscribe"),
    ('v', "verbose"),
    ('V', "version"),
    ('h', "help"),
];
const WITHOUT_VALUE: &str = "WQHOsvVh";
const OURS: [&str; 4] = ["array", "wrap", "wait", "chdir"];
/// What the tasks may need and the merge does not.
const TASKS_ONLY: [&str; 15] = [
    "gres",
    "gres-flags",
    "gpus",
    "gpus-per-node",
    "gpus-per-socket",
    "gpus-per-task",
    "gpu-bind",
    "gpu-freq",
    "cpus-per-gpu",
    "mem-per-gpu",
    "ntasks-per-gpu",
    "tres-per-task",
    "tres-bind",
    "exclusive",
    "licenses",
];

/// One option, and the words that give it.
#[derive(Clone)]
struct SbatchOption {
    /// Its long name, which may be cut short; empty for a short one that does not matter.
    name: String,
    value: Option<String>,
    words: Vec<String>,
}

impl SbatchOption {
    /// sbatch takes any start of a name that fits no other.
    fn is(&self, name: &str) -> bool {
        const WHOLE_NAMES: [&str; 5] = ["mem", "ntasks", "exclude", "wait", "cpus-per-task"];
        self.name == name
            || (self.name.len() >= 3 && name.starts_with(&self.name) && !WHOLE_NAMES.contains(&&*self.name))
    }
}

#[derive(Clone)]
pub(crate) struct SbatchOptions(Vec<SbatchOption>);

impl SbatchOptions {
    /// Refuses those that would undo ours.
    pub(crate) fn new(words: &[String]) -> Result<Self> {
        let (mut options, mut words) = (Vec::new(), words.iter().peekable());
        while let Some(word) = words.next() {
            let mut add = |name: &str, own: String, value: Option<&str>, may_have_value: bool| {
                let next = words.next_if(|next| may_have_value && value.is_none() && !next.starts_with('-'));
                let (name, value) = (name.to_owned(), value.map(str::to_owned).or(next.cloned()));
                options.push(SbatchOption { name, value, words: [own].into_iter().chain(next.cloned()).collect() });
            };
            match (word.strip_prefix("--"), word.strip_prefix('-')) {
                (Some(long), _) => {
                    let (name, value) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
                    add(name, word.clone(), value, true);
                }
                (None, Some(letters)) if !letters.is_empty() => {
                    for (at, letter) in letters.char_indices() {
                        let name = SHORT.iter().find(|(short, _)| *short == letter).map_or("", |(_, name)| name);
                        if WITHOUT_VALUE.contains(letter) {
                            add(name, format!("-{letter}"), None, false);
                        } else {
                            let value = Some(&letters[at + letter.len_utf8()..]).filter(|value| !value.is_empty());
                            add(name, format!("-{}", &letters[at..]), value, true);
                            break;
                        }
                    }
                }
                _ => add("", word.clone(), None, false),
            }
        }
        if let Some(ours) = options.iter().find(|option| OURS.iter().any(|name| option.is(name))) {
            let word = &ours.words[0];
            return Err(Error::Usage(format!(
                "submit sets sbatch's array, script, folder and waiting itself; leave out `{word}`"
            )));
        }
        // It would keep sbatch from printing the job's number.
        options.retain(|option| !option.is("quiet"));
        Ok(Self(options))
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &String> {
        self.0.iter().flat_map(|option| &option.words)
    }

    /// These without what only the tasks need, and then `more`.
    pub(super) fn for_merge(&self, more: &Self) -> Self {
        let shared = self.0.iter().filter(|option| !TASKS_ONLY.iter().any(|name| option.is(name)));
        Self(shared.chain(&more.0).cloned().collect())
    }

    /// The variables by which sbatch would give the merge the same.
    pub(super) fn variables_of_tasks() -> impl Iterator<Item = String> {
        TASKS_ONLY.iter().map(|name| format!("SBATCH_{}", name.to_uppercase().replace('-', "_")))
    }

    /// The other cluster that they or the environment name, if any.
    pub(super) fn cluster(&self) -> Result<Option<String>> {
        let given = self.0.iter().rev().find(|option| option.name == "cluster" || option.is("clusters"));
        let inherited = || ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].iter().find_map(|name| std::env::var(name).ok());
        match given.and_then(|option| option.value.clone()).or_else(inherited).filter(|names| !names.is_empty()) {
            Some(names) if names.contains(',') || names == "all" => Err(Error::Usage(format!(
                "with the clusters `{names}`, the tasks and the merge that waits for them could go to different ones; name one"
            ))),
            name => Ok(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(words: &str) -> Result<SbatchOptions> {
        SbatchOptions::new(&Vec::from_iter(words.split_whitespace().map(str::to_owned)))
    }

    #[test]
    fn the_merge_gets_no_gpu() {
        let tasks =
            read("--gres=gpu:1 -p long --gpus-per-task 1 -HG2 --mem=4G --mem-per-g=1G -Q --qui -L tool --exclude=n1")
                .unwrap();
        let merge = tasks.for_merge(&read("-p short").unwrap());
        assert_eq!(Vec::from_iter(merge.words()), ["-p", "long", "-H", "--mem=4G", "--exclude=n1", "-p", "short"]);
        assert!(tasks.words().any(|word| word == "-G2") && tasks.words().all(|word| word != "-Q" && word != "--qui"));
    }

    #[test]
    fn ours_are_refused_in_any_spelling() {
        assert!(["--array=1", "--arr 1", "-HW", "-D/tmp", "--wait"].iter().all(|words| read(words).is_err()));
        assert!(read("--wait-all-nodes=1 -JWait --account=a").is_ok());
    }

    #[test]
    fn one_cluster_may_be_named() {
        for words in ["-Mfar", "-M far", "--clusters=near --cluster far"] {
            assert_eq!(read(words).unwrap().cluster().unwrap().as_deref(), Some("far"));
        }
        assert!(["-Mnear,far", "--clusters=all"].iter().all(|words| read(words).unwrap().cluster().is_err()));
    }
}
