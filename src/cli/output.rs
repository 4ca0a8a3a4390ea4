//! Where a result goes: standard output, or a file that is replaced whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{error, terminal};
use crate::report::Look;
use crate::spec::Diagnostic;

pub struct Output {
    sink: Sink,
    name: String,
    pub look: Look,
    failure: Option<io::Error>,
}

enum Sink {
    /// Standard output, a pipe or a device: there is nothing to replace.
    Stream(BufWriter<Box<dyn Write + Send>>),
    /// The draft is made at the first write, so that a run which is killed leaves none behind.
    File { target: PathBuf, draft: Option<BufWriter<NamedTempFile>> },
}

impl Output {
    /// Fails now, not after a long check, if the file cannot be written or is one of `inputs`.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Vec<Diagnostic>> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let sink = Sink::Stream(BufWriter::new(Box::new(io::stdout())));
            let look = terminal::look(&io::stdout());
            return Ok(Output { sink, name: "standard output".into(), look, failure: None });
        };
        let name = format!("`{}`", path.display());
        let sink = Sink::open(path, inputs).map_err(|cause| cannot_write(&name, &cause))?;
        Ok(Output { sink, name, look: Look::PLAIN, failure: None })
    }

    pub fn is_file(&self) -> bool {
        matches!(self.sink, Sink::File { .. })
    }

    /// Returns false once writing has failed; `finish` says why.
    pub fn write(&mut self, text: &str) -> bool {
        self.attempt(|writer| writer.write_all(text.as_bytes()))
    }

    pub fn flush(&mut self) -> bool {
        self.attempt(|writer| writer.flush())
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> bool {
        if self.failure.is_none() {
            self.failure = self.sink.writer().and_then(action).err();
        }
        self.failure.is_none()
    }

    /// Writes the last of the text and puts the file in place. A closed pipe is no error.
    pub fn finish(&mut self, text: &str) -> Result<(), Vec<Diagnostic>> {
        self.write(text);
        self.flush();
        match self.failure.take().map_or_else(|| self.sink.commit(), Err) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(cannot_write(&self.name, &cause))
            }
            _ => Ok(()),
        }
    }
}

fn cannot_write(name: &str, cause: &io::Error) -> Vec<Diagnostic> {
    error(format!("cannot write {name}: {cause}"))
}

impl Sink {
    fn open(path: &Path, inputs: &[PathBuf]) -> io::Result<Sink> {
        // These may lead to a regular file, but to one that the shell holds open.
        let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
        if descriptors.iter().any(|prefix| path.starts_with(prefix))
            || fs::metadata(path).is_ok_and(|found| !found.is_file())
        {
            let stream = File::options().append(true).open(path)?;
            return Ok(Sink::Stream(BufWriter::new(Box::new(stream))));
        }
        // Through a symbolic link, it is the file that is replaced and not the link.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
            return Err(io::Error::other("it is an input of this command"));
        }
        draft_for(&target)?;
        Ok(Sink::File { target, draft: None })
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        Ok(match self {
            Sink::Stream(stream) => stream,
            Sink::File { draft: Some(draft), .. } => draft,
            Sink::File { target, draft } => draft.insert(BufWriter::new(draft_for(target)?)),
        })
    }

    fn commit(&mut self) -> io::Result<()> {
        if let Sink::File { target, draft } = self
            && let Some(draft) = draft.take()
        {
            let draft = draft.into_inner()?;
            if let Ok(old) = fs::metadata(&target) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(target)?;
        }
        Ok(())
    }
}

/// A new file beside `target`, with the permissions of any other new file.
fn draft_for(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(target);
    tempfile::Builder::new().prefix(".bscheck").make_in(folder, |path| File::create_new(path))
}
