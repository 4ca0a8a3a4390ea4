//! The arguments. Their comments are the help text and the manual page.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::values;
use crate::outcome::{Flavour, Options, Shard, TableSearch};
use crate::report::Format;
use crate::spec::Condition;

const EXIT_STATUS: &str = "\
Exit status:
  0  proved, or no counterexample within the bounds
  1  a counterexample
  2  bad usage, or an unreadable or ill-formed spec
  3  inconclusive: nothing found, and something undecided or nothing checked";

/// Finds soundness bugs in big-step semantics and their type systems
#[derive(Debug, Parser)]
#[command(name = "bscheck", version, after_help = EXIT_STATUS)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub check: Check,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Search specs for counterexamples (the default)
    #[command(after_help = EXIT_STATUS)]
    Check(Check),
    /// Check specs against their `expect` lines
    Test(Check),
    /// Prove the conditions and lemmas for all sizes, or refute them at any size
    #[command(after_help = "Exit status: 0 proved, 1 refuted, 2 error, 3 something is open")]
    Prove(Prove),
    /// Show every computation of a configuration
    #[command(after_help = "Exit status: 0 none is stuck, 1 one is stuck, 2 error, 3 cut off")]
    Run(Run),
    /// Derive a judgment, or show why it has no derivation
    #[command(after_help = "Exit status: 0 derivable, 1 not derivable, 2 error, 3 cut off")]
    Query(Query),
    /// List the well-typed configurations of one size
    Enumerate(Enumerate),
    /// Print a spec and its imports as one file, as LaTeX, or as Rocq definitions
    Show(Show),
    /// Print a spec with rules for going wrong, divergence or traces added
    Extend {
        /// The construction
        #[arg(long, value_name = "CONSTRUCTION", value_parser = values::construction())]
        with: crate::extend::Construction,
        #[command(flatten)]
        show: Show,
    },
    /// Plant bugs in a spec that passes, and list those that the bounds do not catch
    Mutate(Mutate),
    /// Join the JSON reports of all shards of one check
    Merge(Merge),
    /// Write a small commented spec to start from
    Init {
        /// The file to create; one that exists is never overwritten
        #[arg(default_value = "language.spec")]
        file: PathBuf,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man {
        /// Write it to this folder instead, with a page for each command
        #[arg(long, value_hint = ValueHint::DirPath)]
        dir: Option<PathBuf>,
    },
}

#[derive(Debug, Args)]
pub struct Check {
    /// Spec files, and folders to search for *.spec
    #[arg(required = true, value_name = "SPEC|DIR", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    /// Stop each spec at its first counterexample
    #[arg(long)]
    pub fail_fast: bool,
    /// Stop each spec after this long, and report the sizes completed
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub timeout: Option<Duration>,
    /// After the exhaustive search, sample larger configurations for this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub random: Option<Duration>,
    /// Aim at programs of this size, instead of ever larger ones
    #[arg(long, value_name = "N", requires = "random", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub random_size: Option<u32>,
    /// The seed for --random
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Do part I of N, for `bscheck merge` to join
    #[arg(long, value_name = "I/N", value_parser = values::shard)]
    pub shard: Option<Shard>,
    /// Check again whenever a spec or one of its imports changes
    #[arg(long)]
    pub watch: bool,
    /// Also print the counts, the uses of each rule, and long derivations whole
    #[arg(long, short)]
    pub verbose: bool,
    #[command(flatten)]
    pub report: Reporting<Format>,
}

#[derive(Debug, Args)]
pub struct Prove {
    /// Spec files, and folders to search for *.spec
    #[arg(required = true, value_name = "SPEC|DIR", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub question: Question,
    /// Take binders as they are spelled, repeats and shadowing included
    #[arg(long)]
    pub literal_names: bool,
    /// Stop each spec after this long, and leave the rest open
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub timeout: Option<Duration>,
    /// Write the proof, or the refutation, as a file that Rocq checks
    #[arg(long, value_name = "FILE.v", value_hint = ValueHint::FilePath)]
    pub certificate: Option<PathBuf>,
    /// Run coqc on that certificate, if it is installed, and report what it says
    #[arg(long)]
    pub verify: bool,
    /// Also print the counts, the uses of each rule, and long derivations whole
    #[arg(long, short)]
    pub verbose: bool,
    #[command(flatten)]
    pub report: Reporting<Format>,
}

/// What a check looks for, and how far.
#[derive(Debug, Args)]
pub struct Search {
    /// Only enumerate, up to this size [default: prove and search first, then the spec's bound]
    #[arg(long, value_name = "N")]
    pub size: Option<u32>,
    #[command(flatten)]
    pub depth: Depth,
    /// The largest value of the `given` parameter to synthesise [default: the spec's bound]
    #[arg(long, value_name = "N")]
    pub given: Option<u32>,
    /// The most parts that such a value may have: entries, their members, and nodes of code [default: the spec's bound]
    #[arg(long, value_name = "N")]
    pub parts: Option<u32>,
    /// Whether its values are made on demand, or every one is listed
    #[arg(long, value_name = "HOW", default_value = "auto", value_parser = values::table_search())]
    pub tables: TableSearch,
    /// The size bound of lemmas [default: the spec's `bound lemma`, at most the size]
    #[arg(long, value_name = "N")]
    pub lemma_size: Option<u32>,
    #[command(flatten)]
    pub question: Question,
}

/// What is asked of a spec, and with what resources.
#[derive(Debug, Args)]
pub struct Question {
    /// Check only these
    #[arg(long, value_name = "CONDITION,...", value_delimiter = ',')]
    #[arg(value_parser = values::condition())]
    pub only: Vec<Condition>,
    /// With `may`, only local preservation, may-progress and lemmas decide the exit status
    #[arg(long, value_name = "KIND", default_value = "must", value_parser = values::flavour())]
    pub soundness: Flavour,
    /// Stop at this much resident memory: 512M, 2G, or a number of megabytes
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub memory: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    pub jobs: Option<usize>,
}

/// The bounds and the manner of one proof search or evaluation.
#[derive(Debug, Args)]
pub struct Depth {
    /// The largest term to guess where the rules leave one open [default: the spec's bound]
    #[arg(long, value_name = "N")]
    pub index: Option<u32>,
    /// How far one evaluation may go [default: the spec's bound]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u32>,
    /// Turn every shortcut off: slower, with the same verdicts
    #[arg(long)]
    pub plain: bool,
    /// Enumerate and match binders as they are spelled, repeats and shadowing included
    #[arg(long)]
    pub literal_names: bool,
}

#[derive(Debug, Args)]
pub struct Reporting<F: ValueEnum + Clone + Send + Sync + 'static> {
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    pub format: F,
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TreeFormat {
    Text,
    Json,
    Latex,
    Rocq,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SpecFormat {
    Text,
    Latex,
    Rocq,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DataFormat {
    Text,
    Json,
}

/// A spec, with one value for its `given` parameter.
#[derive(Debug, Args)]
pub struct Subject {
    /// The spec file
    pub spec: PathBuf,
    /// The `given` parameter: the number of one of the spec's examples, or a value [default: 1]
    #[arg(long, value_name = "N|TERM", allow_hyphen_values = true)]
    pub example: Option<String>,
    /// Cut the search off after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub timeout: Option<Duration>,
    /// Cut it off at this much resident memory: 512M, 2G, or a number of megabytes
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub memory: Option<u64>,
    #[command(flatten)]
    pub depth: Depth,
}

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    pub subject: Subject,
    /// Such as 'succ 0', or the judgment with ? for its result
    #[arg(allow_hyphen_values = true)]
    pub configuration: String,
    /// Print the partial evaluation tree after each transition
    #[arg(long)]
    pub steps: bool,
    /// Print the configurations visited, in order
    #[arg(long)]
    pub trace: bool,
    #[command(flatten)]
    pub report: Reporting<TreeFormat>,
}

#[derive(Debug, Args)]
pub struct Query {
    #[command(flatten)]
    pub subject: Subject,
    /// With ? for what to solve for, such as '{} |- \x. x : ?'
    #[arg(allow_hyphen_values = true)]
    pub judgment: String,
    #[command(flatten)]
    pub report: Reporting<TreeFormat>,
}

#[derive(Debug, Args)]
pub struct Enumerate {
    #[command(flatten)]
    pub subject: Subject,
    /// The exact size
    #[arg(long, value_name = "N")]
    pub size: u32,
    /// Print only their number
    #[arg(long)]
    pub count: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = values::jobs)]
    pub jobs: Option<usize>,
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Show {
    /// The spec file
    pub spec: PathBuf,
    #[command(flatten)]
    pub report: Reporting<SpecFormat>,
}

#[derive(Debug, Args)]
pub struct Mutate {
    /// The spec file
    pub spec: PathBuf,
    #[command(flatten)]
    pub search: Search,
    /// The time for each mutant [default: five times that of the spec itself, and at least 5]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub report: Reporting<DataFormat>,
}

#[derive(Debug, Args)]
pub struct Merge {
    /// One report for each shard, from `--shard I/N --format json`
    #[arg(required = true, value_name = "REPORT.json")]
    pub reports: Vec<PathBuf>,
    /// Also print the counts, the uses of each rule, and long derivations whole
    #[arg(long, short)]
    pub verbose: bool,
    #[command(flatten)]
    pub report: Reporting<Format>,
}

impl Depth {
    pub fn options(&self) -> Options {
        let Depth { index, fuel, plain, literal_names } = *self;
        Options { index, fuel, plain, literal_names, ..Options::default() }
    }

    /// The flags that gave these bounds.
    pub fn flags(&self) -> Vec<String> {
        let flag = |(name, value): (&str, Option<u32>)| Some([name.into(), value?.to_string()]);
        [("--index", self.index), ("--fuel", self.fuel)]
            .into_iter()
            .filter_map(flag)
            .flatten()
            .collect()
    }
}

impl Subject {
    pub fn options(&self) -> Options {
        Options { timeout: self.timeout, memory: self.memory, ..self.depth.options() }
    }
}

impl Search {
    pub fn options(&self) -> Options {
        Options {
            size: self.size,
            given: self.given,
            parts: self.parts,
            tables: self.tables,
            lemma_size: self.lemma_size,
            ..self.question.options(self.depth.options())
        }
    }
}

impl Question {
    fn options(&self, rest: Options) -> Options {
        let Question { soundness, memory, jobs, .. } = *self;
        Options { only: self.only.clone(), soundness, memory, jobs, ..rest }
    }
}

impl Prove {
    pub fn options(&self) -> Options {
        let Prove { literal_names, timeout, .. } = *self;
        self.question.options(Options { literal_names, timeout, ..Options::default() })
    }
}

impl Check {
    pub fn options(&self) -> Options {
        Options {
            fail_fast: self.fail_fast,
            timeout: self.timeout,
            random: self.random,
            random_size: self.random_size,
            seed: self.seed,
            shard: self.shard,
            ..self.search.options()
        }
    }
}
