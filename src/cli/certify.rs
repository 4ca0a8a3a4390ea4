//! `prove --certificate` and `--verify`.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Instant;

use itertools::Itertools;

use super::output::Output;
use super::{Ending, args, error, terminal};
use crate::outcome::{Options, Verdict};
use crate::report::{Checked, count, printable};
use crate::rocq::coqc::{self, Answer};
use crate::rocq::{self, Certificate, Evidence};
use crate::spec::Diagnostic;

const HYPOTHESES_SHOWN: usize = 4;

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

    /// Gives the verdict, which is inconclusive if Rocq rejects a proof.
    pub fn finish(self, checked: &Checked, options: &Options, verdict: Verdict) -> Ending {
        let Some(spec) = checked.source.as_ref().filter(|_| verdict != Verdict::Error) else {
            return Ok(verdict);
        };
        let evidence = Evidence::of(spec, &checked.report, options);
        let write = |rejected: &[String]| rocq::certificate(spec, &evidence, options, rejected);
        let mut certificate = write(&[])?;
        let is_confirmed =
            if self.verifies { verify(&mut certificate, write, options) } else { Ok(true) };
        if let Some((mut output, name)) = self.file {
            output.finish(&certificate.text)?;
            terminal::note(&format!("wrote {name}: {}", claim(&certificate)));
        }
        Ok(if is_confirmed? { verdict } else { Verdict::Inconclusive })
    }
}

fn claim(Certificate { theorem, hypotheses, .. }: &Certificate) -> String {
    let shown = hypotheses.iter().take(HYPOTHESES_SHOWN).map(|it| format!("`{it}`"));
    let rest = (hypotheses.len() > HYPOTHESES_SHOWN).then(|| "...".to_owned());
    match hypotheses.len() {
        0 => format!("the theorem `{theorem}`, with no hypotheses"),
        open => format!(
            "the theorem `{theorem}`, if you prove {}: {}",
            count(open as u64, "goal"),
            shown.chain(rest).join(", ")
        ),
    }
}

/// Reports what `coqc` says, and writes the certificate again without each proof that it rejects.
/// Returns false if there is one.
fn verify(
    certificate: &mut Certificate,
    write: impl Fn(&[String]) -> Result<Certificate, Vec<Diagnostic>>,
    options: &Options,
) -> Result<bool, Vec<Diagnostic>> {
    let (mut rejected, mut tried) = (Vec::new(), certificate.text.clone());
    loop {
        let start = Instant::now();
        let (lemma, said) = match coqc::check(&tried, &options.interrupt) {
            Ok(Answer::Accepted | Answer::Rejected { lemma: None, .. })
                if tried != certificate.text =>
            {
                tried.clone_from(&certificate.text);
                continue;
            }
            Ok(Answer::Rejected { lemma, said }) => (lemma, said),
            Ok(Answer::Accepted) => {
                let (claim, seconds) = (claim(certificate), start.elapsed().as_secs_f64());
                terminal::note(&format!("coqc accepts {claim}"));
                terminal::note(&format!("  {} ({seconds:.1} s)", coqc::CLOSED));
                return Ok(rejected.is_empty());
            }
            Ok(Answer::Interrupted) => {
                terminal::report(&[unverified("`coqc` was interrupted")]);
                return Ok(false);
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                let warning = unverified("`coqc` is not on the PATH");
                terminal::report(&[warning.with_hint("install Rocq; Debian's package is `coq`")]);
                return Ok(true);
            }
            Err(cause) => return Err(error(format!("cannot run `coqc`: {cause}"))),
        };
        let place = lemma.as_ref().map(|it| format!(" at `{it}`")).unwrap_or_default();
        terminal::report(&error(format!("coqc rejects the certificate{place}")));
        said.lines().for_each(|line| terminal::note(&format!("  {}", printable(line))));
        let Some(lemma) = lemma else { return Ok(false) };
        rejected.push(lemma.clone());
        let next = write(&rejected)?;
        if next.text == certificate.text {
            return Ok(false);
        }
        tried = coqc::without_proofs_before(&next.text, (&certificate.text, &lemma));
        *certificate = next;
    }
}

fn unverified(reason: &str) -> Diagnostic {
    Diagnostic::warning(format!("the certificate is not verified: {reason}"), None)
}
