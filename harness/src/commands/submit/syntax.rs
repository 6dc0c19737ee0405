//! `sbatch`'s command line, read as its `getopt_long` does: `-t5`, `-QW`, `--time 5` and `--part=x`.

use anyhow::{Context, Result, bail};

/// Options by what they take, each with its letter if it has one.
const NEED_A_VALUE: &str = "account/A acctg-freq array/a batch bb bbf begin/b chdir/D cluster \
    cluster-constraint clusters/M comment constraint/C container container-id core-spec/S \
    cores-per-socket cpu-freq cpus-per-gpu cpus-per-task/c deadline delay-boot dependency/d \
    distribution/m error/e exclude/x export export-file extra extra-node-info/B gid gpu-bind \
    gpu-freq gpus/G gpus-per-node gpus-per-socket gpus-per-task gres gres-flags hint input/i \
    job-name/J kill-on-invalid-dep licenses/L mail-type mail-user mcs-label mem mem-bind \
    mem-per-cpu mem-per-gpu mincpus network nodefile/F nodelist/w nodes/N ntasks/n ntasks-per-core \
    ntasks-per-gpu ntasks-per-node ntasks-per-socket open-mode output/o partition/p power prefer \
    priority profile qos/q reservation signal sockets-per-node switches thread-spec \
    threads-per-core time/t time-min tmp uid wait-all-nodes wckey wrap";
const MAY_HAVE_A_VALUE: &str = "exclusive get-user-env nice no-kill/k propagate requeue";
const SWITCHES: &str = "contiguous help/h hold/H ignore-pbs no-requeue overcommit/O \
    oversubscribe/s parsable quiet/Q reboot spread-job test-only usage use-min-nodes verbose/v \
    version/V wait/W";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Takes {
    Value,
    OptionalValue,
    Nothing,
}

#[derive(Debug, Clone, Copy)]
struct Known {
    name: &'static str,
    letter: Option<char>,
    takes: Takes,
}

fn known() -> impl Iterator<Item = Known> {
    let lists: [(&str, Takes); 3] = [
        (NEED_A_VALUE, Takes::Value),
        (MAY_HAVE_A_VALUE, Takes::OptionalValue),
        (SWITCHES, Takes::Nothing),
    ];
    lists.into_iter().flat_map(|(list, takes)| {
        list.split_whitespace().map(move |entry| {
            let (name, letter) = entry.split_once('/').unwrap_or((entry, ""));
            Known { name, letter: letter.chars().next(), takes }
        })
    })
}

/// One option, under its full name.
#[derive(Debug, Clone)]
pub(super) struct Given {
    pub(super) name: String,
    pub(super) value: Option<String>,
    /// The value was a word of its own.
    apart: bool,
}

impl Given {
    pub(super) fn new(name: &str, value: Option<&str>) -> Self {
        Self { name: name.to_owned(), value: value.map(str::to_owned), apart: false }
    }

    fn followed_by(name: &str, value: Option<&String>) -> Result<Self> {
        let value: &String = value.with_context(|| format!("sbatch's --{name} needs a value"))?;
        Ok(Self { apart: true, ..Self::new(name, Some(value)) })
    }

    pub(super) fn words(&self) -> Vec<String> {
        match &self.value {
            None => vec![format!("--{}", self.name)],
            Some(value) if self.apart => vec![format!("--{}", self.name), value.clone()],
            Some(value) => vec![format!("--{}={value}", self.name)],
        }
    }
}

pub(super) fn parse(words: &[String]) -> Result<Vec<Given>> {
    let mut words = words.iter().peekable();
    let mut options: Vec<Given> = Vec::new();
    while let Some(word) = words.next() {
        if let Some(long) = word.strip_prefix("--").filter(|long| !long.is_empty()) {
            let (name, value) = long.split_once('=').map_or((long, None), |(n, v)| (n, Some(v)));
            options.push(match (complete(name)?, value) {
                (Some(Known { name, takes: Takes::Value, .. }), None) => {
                    Given::followed_by(name, words.next())?
                }
                (Some(option), _) => Given::new(option.name, value),
                // A site's plugin or a newer Slurm may know it. Joined, a value cannot pass for the script.
                (None, None) => {
                    Given::new(name, words.next_if(|next| !next.starts_with('-')).map(|v| &v[..]))
                }
                (None, Some(_)) => Given::new(name, value),
            });
        } else if let Some(letters) = word.strip_prefix('-').filter(|l| !matches!(*l, "" | "-")) {
            for (at, letter) in letters.char_indices() {
                let option: Option<Known> = known().find(|option| option.letter == Some(letter));
                let Known { name, takes, .. } =
                    option.with_context(|| format!("sbatch has no option -{letter}"))?;
                options.push(match (takes, &letters[at + 1..]) {
                    (Takes::Value, "") => Given::followed_by(name, words.next())?,
                    (Takes::Nothing, _) | (_, "") => Given::new(name, None),
                    (_, rest) => Given::new(name, Some(rest)),
                });
                if takes != Takes::Nothing {
                    break;
                }
            }
        } else if word == ":" {
            bail!("`:` asks sbatch for a heterogeneous job, which cannot be an array");
        } else {
            bail!(
                "`{word}` is no option, and sbatch would take it for the script; a value may need `=`"
            );
        }
    }
    Ok(options)
}

/// The option that `start` names or abbreviates.
fn complete(start: &str) -> Result<Option<Known>> {
    let matching: Vec<Known> = known().filter(|option| option.name.starts_with(start)).collect();
    match (matching.iter().find(|option| option.name == start), &matching[..]) {
        (Some(option), _) | (None, [option]) => Ok(Some(*option)),
        (None, []) => Ok(None),
        (None, [a, b, ..]) => bail!("sbatch's --{start} could be --{} or --{}", a.name, b.name),
    }
}
