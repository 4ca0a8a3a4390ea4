//! Files, pipes and signals.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Stdio};

use crate::cli_support::{BINARY, Folder, project};

fn start(folder: &Folder, args: &[&str]) -> Child {
    folder.command(BINARY).args(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn interrupt(folder: &Folder, child: &Child) {
    folder.shell(&format!("kill -INT {}", child.id())).exits(0);
}

#[track_caller]
fn read_until(stream: &mut impl BufRead, text: &str) {
    assert!(stream.lines().any(|line| line.unwrap().contains(text)), "it ended before `{text}`");
}

#[test]
fn output_replaces_the_file_behind_a_link_and_keeps_its_mode() {
    let folder = Folder::new();
    folder.write("out/report", "old");
    std::fs::set_permissions(folder.path("out/report"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("out/report", folder.path("link")).unwrap();
    let mut held_open = std::fs::File::open(folder.path("out/report")).unwrap();

    let ran = folder.run(&["minus.spec", "--output", "link"]).exits(1);
    assert_eq!(ran.warns("rule `subtract` gets stuck").out, "");
    assert!(folder.read("out/report").contains("minus.spec: fail"));
    assert_eq!(folder.path("link").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 1);
    assert_eq!(std::io::read_to_string(&mut held_open).unwrap(), "old");
}

#[test]
fn a_failed_command_leaves_its_output_alone() {
    let folder = Folder::new();
    folder.write("report", "old");
    folder.run(&["run", "language.spec", "1 +", "--output", "report"]).exits(2);
    assert_eq!(folder.read("report"), "old");
    folder.run(&["language.spec", "--output", "absent/report"]).exits(2).warns("cannot write");
    folder.run(&["show", "minus.spec", "--output", "./minus.spec"]).exits(2).warns("is an input");
}

#[test]
fn output_may_be_a_stream() {
    let folder = Folder::new();
    folder.run(&["language.spec", "--output", "/dev/stdout"]).exits(0).prints(": pass");
    folder.shell("echo first > log; bscheck language.spec --output /dev/stdout >> log").exits(0);
    assert!(folder.read("log").starts_with("first\nlanguage.spec: pass"));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let (folder, lambda) = (Folder::new(), project("specs/lambda.spec"));
    let commands: [(&[&str], i32); 3] =
        [(&["enumerate", &lambda, "--size", "8"], 0), (&["minus.spec"], 1), (&["man"], 0)];
    for (args, status) in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(BINARY).args(args).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(status), vec![]));
    }
}

#[test]
fn an_interrupt_ends_with_the_size_completed() {
    let folder = Folder::new();
    folder.write("endless.spec", "import \"language.spec\"\nbound size 60\n");
    let mut child = start(&folder, &["language.spec", "endless.spec"]);
    let mut out = BufReader::new(child.stdout.take().unwrap());
    read_until(&mut out, "language.spec: pass");
    interrupt(&folder, &child);
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("stopped by an interrupt: completed size"), "{rest}");
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_counterexample_comes_before_the_check_ends_and_sigterm_leaves_a_report() {
    let folder = Folder::new();
    let mut child = start(&folder, &["minus.spec", "--size", "60"]);
    let mut out = BufReader::new(child.stdout.take().unwrap());
    read_until(&mut out, "error[forall-progress]");
    folder.shell(&format!("kill -TERM {0} {0}", child.id()));
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("stopped by an interrupt") && !rest.contains("error[forall"), "{rest}");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn watch_follows_imports() {
    let folder = Folder::new();
    folder.write("root.spec", "import \"parts/part.spec\"\n");
    folder.write("parts/part.spec", "import \"../language.spec\"\n");
    let mut child = start(&folder, &["root.spec", "--watch"]);
    let mut out = BufReader::new(child.stdout.take().unwrap());
    read_until(&mut out, "root.spec: pass");
    folder.write("parts/part.spec", "import \"absent.spec\"\n");
    read_until(&mut out, "root.spec: error");
    folder.write("parts/part.spec", "import \"../minus.spec\"\n");
    read_until(&mut out, "root.spec: fail");
    interrupt(&folder, &child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
