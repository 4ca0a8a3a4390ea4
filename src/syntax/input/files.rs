//! Follows imports.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Fragment;
use super::characters::is_quote;
use super::decode::{blank_comments, decode};
use super::layout::{Keyword, Layout};
use super::overlay::{Overlay, identity};
use crate::spec::{FileId, SourceFile, Sources, Span, tidied};
use crate::syntax::limits;
use crate::syntax::problem::{Fallible, Problem, Problems};

#[derive(Default)]
pub struct Files {
    pub sources: Sources,
    /// Each file after all that it imports, with its comments blanked.
    pub ordered: Vec<(FileId, String)>,
    /// The text of each file before it was normalised.
    pub written: Vec<String>,
    /// The quoted name in each `import` that could be followed, and its file.
    pub links: Vec<(Span, FileId)>,
    /// The identities of the imports that could not be read.
    pub missing: Vec<PathBuf>,
    overlay: Overlay,
    /// For each file, those that it imports, directly or not.
    imported: Vec<FixedBitSet>,
    known: FxHashMap<PathBuf, FileId>,
    open: Vec<FileId>,
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Files {
    pub fn gather(path: &Path, bytes: &[u8], overlay: &Overlay, problems: &mut Problems) -> Files {
        let mut files = Files { overlay: overlay.clone(), ..Files::default() };
        files.add(path, bytes, problems);
        files
    }

    pub fn imports(&self, importer: FileId, other: FileId) -> bool {
        self.imported[importer.index()].contains(other.index())
    }

    fn add(&mut self, path: &Path, bytes: &[u8], problems: &mut Problems) -> FileId {
        let file = FileId::new(self.sources.files.len());
        let too_large = bytes.len() > limits::FILE_BYTES;
        let decoded = decode(if too_large { &[] } else { bytes });
        let mut code = blank_comments(&decoded.text);
        if too_large {
            let message =
                format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
            problems.error(Problem::limit(Span { file, start: 0, end: 0 }, message));
        }
        if let Some((at, message)) = decoded.flaw {
            let span = Span { file, start: at as u32, end: at as u32 + 1 };
            problems
                .error(Problem::new(span, message).hint("save the file as plain text in UTF-8"));
            code.clear();
        }
        self.sources.files.push(SourceFile::new(path.display().to_string(), decoded.text));
        self.written.push(decoded.written);
        self.imported.push(FixedBitSet::new());
        self.known.insert(identity(path), file);
        self.open.push(file);
        // The layout's own errors are reported when the file is read in earnest.
        let layout = Layout::of(Fragment::whole(file, &code), &mut Problems::default());
        for import in layout.declared(Keyword::Import) {
            if let Some(other) =
                problems.attempt(|problems| self.import(path, import.body, problems))
            {
                self.links.push((import.body.span(), other));
                let indirect = self.imported[other.index()].clone();
                self.imported[file.index()].union_with(&indirect);
                self.imported[file.index()].grow_and_insert(other.index());
            }
        }
        self.open.pop();
        self.ordered.push((file, code));
        file
    }

    fn import(
        &mut self,
        importer: &Path,
        body: Fragment,
        problems: &mut Problems,
    ) -> Fallible<FileId> {
        let name = body.text.strip_prefix(is_quote).and_then(|rest| rest.strip_suffix(is_quote));
        let Some(name) = name.filter(|name| !name.is_empty() && !name.contains(is_quote)) else {
            return Err(body
                .problem("expected one file name in quotes")
                .hint("write `import \"file.spec\"`"));
        };
        let folder = importer.parent().unwrap_or(Path::new(""));
        let path = locate(folder, name);
        if let Some(&file) = self.known.get(&identity(&path)) {
            let Some(first) = self.open.iter().position(|&open| open == file) else {
                return Ok(file);
            };
            let cycle = self.open[first..].iter().chain([&file]);
            let cycle = cycle.map(|file| &self.sources.files[file.index()].path).join(" imports ");
            return Err(body
                .problem(format!("import cycle: {cycle}"))
                .hint("move what the files share into one that imports neither"));
        }
        if self.open.len() > limits::IMPORT_DEPTH {
            let message = format!("imports nest deeper than the limit of {}", limits::IMPORT_DEPTH);
            return Err(Problem::limit(body.span(), message));
        }
        if self.sources.files.len() >= limits::FILES {
            return Err(Problem::limit(
                body.span(),
                format!("more files than the limit of {}", limits::FILES),
            ));
        }
        if let Some(text) = self.overlay.get(&identity(&path)).cloned() {
            return Ok(self.add(&path, text.as_bytes(), problems));
        }
        // Opening a pipe or a terminal could wait for ever.
        let bytes = std::fs::metadata(&path).and_then(|found| match found.is_file() {
            true => read_bytes(&path),
            false => Err(io::Error::other("not a regular file")),
        });
        match bytes {
            Ok(bytes) => Ok(self.add(&path, &bytes, problems)),
            Err(error) => {
                self.missing.push(identity(&path));
                Err(unreadable(body, &path, &error))
            }
        }
    }
}

/// The imported path; as written on Windows or with decomposed accents if only that exists.
fn locate(folder: &Path, name: &str) -> PathBuf {
    use unicode_normalization::UnicodeNormalization;
    let spellings = [name.to_owned(), name.replace('\\', "/"), name.nfd().collect()];
    let found = spellings.iter().map(|name| folder.join(name)).find(|path| path.exists());
    let path = found.unwrap_or_else(|| folder.join(name));
    let home = |file: &Path| Path::new(".").join(file).parent()?.canonicalize().ok();
    Some(tidied(&path))
        .filter(|tidy| home(tidy).is_some() && home(tidy) == home(&path))
        .unwrap_or(path)
}

fn unreadable(import: Fragment, path: &Path, error: &io::Error) -> Problem {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries =
        std::fs::read_dir(folder.unwrap_or(Path::new("."))).into_iter().flatten().flatten();
    let beside: Vec<String> =
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    import
        .problem(format!("cannot read the import `{}`: {error}", path.display()))
        .suggest(&name, beside.iter().map(String::as_str))
        .or_hint("the path is relative to the importing file")
}
