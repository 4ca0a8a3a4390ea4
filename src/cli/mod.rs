//! The command line: arguments, files, progress and exit status.

mod args;
mod backstop;
mod certify;
mod check;
mod discover;
mod explore;
mod generate;
mod merge;
mod mutate;
mod output;
mod stream;
mod terminal;
mod values;
mod watch;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Cli, Command};
use crate::outcome::Verdict;
use crate::spec::{Diagnostic, Spec};

/// Terms and derivations are as deep as users make them. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;

/// The verdict gives the exit status; an error is printed, and gives that of `Verdict::Error`.
type Ending = Result<Verdict, Vec<Diagnostic>>;

/// Runs `bscheck` with the arguments of this process.
pub fn main() -> ExitCode {
    ExitCode::from(stacker::grow(STACK_BYTES, || {
        let cli = Cli::parse();
        exit_status(dispatch(cli.command.unwrap_or(Command::Check(cli.check))))
    }))
}

/// Prints the errors, if there are any.
fn exit_status(ending: Ending) -> u8 {
    match ending.inspect_err(|errors| terminal::report(errors)) {
        Ok(Verdict::Pass) => 0,
        Ok(Verdict::Fail) => 1,
        Ok(Verdict::Error) | Err(_) => 2,
        Ok(Verdict::Inconclusive) => 3,
    }
}

fn dispatch(command: Command) -> Ending {
    match command {
        Command::Check(args) => check::check(&args, check::Mode::Check),
        Command::Test(args) => check::check(&args, check::Mode::Test),
        Command::Prove(args) => check::prove(&args),
        Command::Enumerate(args) => explore::enumerate(&args),
        Command::Run(args) => explore::run(&args),
        Command::Query(args) => explore::query(&args),
        Command::Show(args) => generate::show(&args, Ok),
        Command::Extend { show, with } => {
            generate::show(&show, |spec| crate::extend::extend(&spec, with))
        }
        Command::Mutate(args) => mutate::mutate(&args),
        Command::Merge(args) => merge::merge(&args),
        Command::Init { file } => generate::init(&file),
        Command::Lsp { .. } => crate::lsp::serve(),
        Command::Completions { shell } => generate::completions(shell),
        Command::Man { dir } => generate::man(dir.as_deref()),
    }
}

fn error(message: impl Into<String>) -> Vec<Diagnostic> {
    vec![Diagnostic::error(message, None)]
}

fn error_with_hint(message: impl Into<String>, hint: impl Into<String>) -> Vec<Diagnostic> {
    vec![Diagnostic::error(message, None).with_hint(hint)]
}

/// Reads a spec, and prints its warnings.
fn load(path: &Path) -> Result<Spec, Vec<Diagnostic>> {
    let spec = crate::syntax::load(path)?;
    terminal::report(&spec.warnings);
    Ok(spec)
}
