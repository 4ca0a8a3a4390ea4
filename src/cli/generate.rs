//! The commands that print or write a file: `show`, `init`, `completions` and `man`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use clap::CommandFactory;
use itertools::Itertools;

use super::args::{self, Cli, SpecFormat};
use super::output::Output;
use super::{Ending, error, error_with_hint, load, terminal};
use crate::outcome::Verdict;
use crate::report::{latex, printable, quote};
use crate::spec::{Diagnostic, Spec};

pub fn show(args: &args::Show, change: impl Fn(Spec) -> Result<Spec, Vec<Diagnostic>>) -> Ending {
    let mut output = Output::open(args.report.output.as_deref(), std::slice::from_ref(&args.spec))?;
    let spec = change(load(&args.spec)?)?;
    output.finish(&match args.report.format {
        SpecFormat::Text => spec.show().split('\n').map(printable).join("\n"),
        SpecFormat::Latex => latex::spec(&spec),
        SpecFormat::Rocq => crate::rocq::definitions(&spec)?,
    })?;
    Ok(Verdict::Pass)
}

pub fn init(path: &Path) -> Ending {
    let name = path.to_string_lossy();
    let starter = include_bytes!("starter.spec");
    File::create_new(path).and_then(|mut file| file.write_all(starter)).map_err(
        |cause| match cause.kind() {
            ErrorKind::AlreadyExists => error_with_hint(
                format!("`{name}` exists already, and is left as it is"),
                "name another file: `bscheck init FILE`",
            ),
            _ => error(format!("cannot write `{name}`: {cause}")),
        },
    )?;
    terminal::note(&format!("wrote {name}; check it with: bscheck {}", quote(&name)));
    Ok(Verdict::Pass)
}

pub fn completions(shell: clap_complete::Shell) -> Ending {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bscheck", &mut script);
    print(&script)
}

pub fn man(folder: Option<&Path>) -> Ending {
    let failed = |cause| error(format!("cannot write the manual: {cause}"));
    if let Some(folder) = folder {
        std::fs::create_dir_all(folder).map_err(failed)?;
        clap_mangen::generate_to(Cli::command(), folder).map_err(failed)?;
        return Ok(Verdict::Pass);
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(Cli::command()).render(&mut page).map_err(failed)?;
    print(&page)
}

fn print(bytes: &[u8]) -> Ending {
    Output::open(None, &[])?.finish(&String::from_utf8_lossy(bytes))?;
    Ok(Verdict::Pass)
}
