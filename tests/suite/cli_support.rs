//! Runs the binary in a folder of its own.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_bscheck");

/// Unsound on top of the starter: `0 - 1` is stuck at premise 2 of `subtract`, on line 8.
pub const MINUS: &str = "\
import \"language.spec\"

syntax e += e - e  @left 6

e1 => n1
e2 => n2
where n = n1 - n2
----------------- subtract
e1 - e2 => n

|- e1 : Nat
|- e2 : Nat
---------------- t-subtract
|- e1 - e2 : Nat
";

pub struct Folder(TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn empty() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With the starter, `language.spec`, and `minus.spec`.
    pub fn new() -> Self {
        let folder = Folder::empty();
        folder.run(&["init"]).exits(0);
        folder.write("minus.spec", MINUS);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A command in this folder, with `bscheck` on its `PATH`. The program is named by its whole
    /// path: given a bare name and a new `PATH`, Rust forks, and Z3 then frees the timers that
    /// other tests are using.
    pub fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let mut places = std::env::split_paths(&inherited).map(|folder| folder.join(program));
        let program = places.find(|place| place.is_file()).expect("the program is installed");
        let own = PathBuf::from(BINARY).parent().unwrap().to_owned();
        let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&inherited)));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path.unwrap());
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        Ran::of(self.command(BINARY).args(args))
    }

    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(self.command("bash").args(["-c", script]))
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        Ran {
            status: output.status.code().expect("no signal ends it"),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no `{text}` in stdout:\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn warns(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in stderr:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The first replay command of a text report.
    #[track_caller]
    pub fn replay(&self) -> &str {
        self.out.lines().find_map(|line| line.strip_prefix("  replay: ")).expect(&self.out)
    }
}

/// A file of the project, by its absolute path.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}
