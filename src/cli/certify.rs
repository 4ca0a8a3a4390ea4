//! `prove --certificate` and `--verify`.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use super::output::Output;
use super::{Ending, args, error, terminal};
use crate::outcome::{Options, Verdict};
use crate::report::{Checked, count, printable};
use crate::rocq::{self, Certificate};
use crate::spec::Diagnostic;

const CLOSED: &str = "Closed under the global context";

pub struct Certifier {
    file: Option<(Output, String)>,
    verifies: bool,
}

impl Certifier {
    /// Fails now, not after the proof, if the file cannot be written.
    pub fn new(args: &args::Prove) -> Result<Option<Self>, Vec<Diagnostic>> {
        if args.certificate.is_none() && !args.verify {
            return Ok(None);
        }
        if !matches!(&args.paths[..], [only] if !only.is_dir()) {
            return Err(error("`--certificate` and `--verify` take one spec file"));
        }
        let open = |path: &Path| {
            Output::open(Some(path), &args.paths).map(|it| (it, path.display().to_string()))
        };
        Ok(Some(Certifier {
            file: args.certificate.as_deref().map(open).transpose()?,
            verifies: args.verify,
        }))
    }

    /// Gives the verdict, which is inconclusive if Rocq rejects the certificate.
    pub fn finish(self, checked: &Checked, options: &Options, verdict: Verdict) -> Ending {
        let Some(spec) = checked.source.as_ref().filter(|_| verdict != Verdict::Error) else {
            return Ok(verdict);
        };
        let certificate = rocq::certificate(spec, &checked.report, options)?;
        if let Some((mut output, name)) = self.file {
            output.finish(&certificate.text)?;
            terminal::note(&format!("wrote {name}: {}", claim(&certificate)));
        }
        let is_accepted = !self.verifies || verify(&certificate)?;
        Ok(if is_accepted { verdict } else { Verdict::Inconclusive })
    }
}

fn claim(Certificate { theorem, hypotheses, .. }: &Certificate) -> String {
    match hypotheses.len() {
        0 => format!("the theorem `{theorem}`, with no hypotheses"),
        open => format!(
            "the theorem `{theorem}`, with {} left as hypotheses",
            count(open as u64, "goal")
        ),
    }
}

/// Reports what `coqc` says. Returns false if it is there and does not accept the certificate.
fn verify(certificate: &Certificate) -> Result<bool, Vec<Diagnostic>> {
    let failed = |cause: std::io::Error| error(format!("cannot run `coqc`: {cause}"));
    // A folder of its own keeps Rocq's files out of the way, and gives the module a valid name.
    let folder = tempfile::tempdir().map_err(failed)?;
    std::fs::write(folder.path().join("Certificate.v"), &certificate.text).map_err(failed)?;
    let (start, mut command) = (Instant::now(), Command::new("coqc"));
    let said = match command
        .args(["-q", "Certificate.v"])
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output()
    {
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            let warning = Diagnostic::warning(
                "the certificate is not verified: `coqc` is not on the PATH",
                None,
            );
            terminal::report(&[warning.with_hint("install Rocq; Debian's package is `coq`")]);
            return Ok(true);
        }
        said => said.map_err(failed)?,
    };
    let [output, errors] = [&said.stdout, &said.stderr].map(|it| String::from_utf8_lossy(it));
    if said.status.success() && output.contains(CLOSED) {
        let seconds = start.elapsed().as_secs_f64();
        terminal::note(&format!(
            "verified: coqc accepts {} ({seconds:.1} s): {CLOSED}",
            claim(certificate)
        ));
        return Ok(true);
    }
    let place = failing_lemma(&certificate.text, &errors)
        .map(|it| format!(" at `{it}`"))
        .unwrap_or_default();
    terminal::report(&error(format!("coqc rejects the certificate{place} ({})", said.status)));
    output
        .lines()
        .chain(errors.lines())
        .for_each(|line| terminal::note(&format!("  {}", printable(line))));
    Ok(false)
}

/// The name of what is being defined on the line of the last message.
fn failing_lemma<'t>(text: &'t str, errors: &str) -> Option<&'t str> {
    let line: usize = errors.rsplit_once("\", line ")?.1.split(',').next()?.parse().ok()?;
    let name = |line: &'t str| {
        let (keyword, rest) = line.split_once(' ')?;
        ["Lemma", "Theorem", "Definition", "Inductive"]
            .contains(&keyword)
            .then(|| rest.split(' ').next())?
    };
    text.lines().take(line).filter_map(name).last()
}
