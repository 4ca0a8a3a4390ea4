//! Runs `coqc` on a certificate, and reads what it says.

use std::fs::{self, File};
use std::io;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub const CLOSED: &str = "Closed under the global context";

/// A tactic that finds no proof may search for very long.
const SECONDS_FOR_A_STEP: u32 = 60;
const POLL: Duration = Duration::from_millis(20);

pub enum Answer {
    /// It compiles, and the theorem rests on no axiom.
    Accepted,
    Rejected {
        /// The lemma in whose proof it stopped, if it stopped in one.
        lemma: Option<String>,
        said: String,
    },
    Interrupted,
}

/// Fails with `NotFound` if there is no `coqc` on the path.
pub fn check(text: &str, interrupt: &AtomicBool) -> io::Result<Answer> {
    // A folder of its own keeps Rocq's files out of the way, and gives the module a valid name.
    let folder = tempfile::tempdir()?;
    let log = folder.path().join("said");
    let said = File::create(&log)?;
    fs::write(folder.path().join("Certificate.v"), text)?;
    let mut child = Command::new("coqc")
        .args(["-q", "-noglob", "-set", &format!("Default Timeout={SECONDS_FOR_A_STEP}")])
        .arg("Certificate.v")
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .stdout(said.try_clone()?)
        .stderr(said)
        .spawn()?;
    let status = loop {
        if interrupt.load(Ordering::Relaxed) {
            child.kill()?;
            child.wait()?;
            return Ok(Answer::Interrupted);
        }
        match child.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(POLL),
        }
    };
    let said = String::from_utf8_lossy(&fs::read(log)?).into_owned();
    Ok(match status.success() && said.contains(CLOSED) {
        true => Answer::Accepted,
        false => Answer::Rejected { lemma: failing_lemma(text, &said), said },
    })
}

fn declared(line: &str) -> Option<&str> {
    let (keyword, rest) = line.split_once(' ')?;
    ["Lemma", "Theorem", "Corollary", "Definition", "Inductive", "Fixpoint", "Ltac"]
        .contains(&keyword)
        .then(|| rest.split(' ').next())?
}

/// The name of what is being defined on the line of the last message.
fn failing_lemma(text: &str, said: &str) -> Option<String> {
    let line: usize = said.rsplit_once("\", line ")?.1.split(',').next()?.parse().ok()?;
    text.lines().take(line).filter_map(declared).last().map(String::from)
}

/// The text without those proofs of obligations that stand, word for word, before `lemma` in a text
/// that Rocq accepted up to there. It serves to find the next rejected proof sooner, and proves nothing.
pub fn without_proofs_before(text: &str, (earlier, lemma): (&str, &str)) -> String {
    let passed = earlier.split_once(&format!("Lemma {lemma} ")).map_or("", |it| it.0);
    let paragraphs =
        text.split_inclusive("\n\n").map(|own| match own.split_once("\nProof. hnf; ") {
            Some((statement, _)) if passed.contains(own) => format!("{statement}\nAdmitted.\n\n"),
            _ => own.to_owned(),
        });
    paragraphs.collect()
}
