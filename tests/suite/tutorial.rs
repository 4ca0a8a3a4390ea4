//! Follows docs/tutorial.md: saves its files, runs its commands, and compares what they print.

use crate::cli_support::Folder;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// In the tutorial, a line `...` stands for any lines, and `...` at the end of one for its rest.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([dots, rest @ ..], _) if dots.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        ([line, rest @ ..], [first, others @ ..]) => {
            line.strip_suffix("...").map_or(line == first, |start| first.starts_with(start))
                && matches(rest, others)
        }
        (_, []) => false,
    }
}

#[test]
fn every_command_prints_what_the_tutorial_shows() {
    let folder = Folder::empty();
    let mut statuses = Vec::new();
    for block in TUTORIAL.split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if kind != "console" {
            let name = body.lines().next().and_then(|line| line.strip_prefix("// "));
            folder.write(name.expect("a file starts with its name"), body);
            continue;
        }
        for exchange in format!("\n{body}").split("\n$ ").skip(1) {
            let shown: Vec<&str> = exchange.trim_end().lines().collect();
            let ran = folder.shell(&format!("{} 2>&1", shown[0]));
            let printed: Vec<&str> = ran.out.trim_end().lines().collect();
            assert!(matches(&shown[1..], &printed), "`{}` printed:\n{}", shown[0], ran.out);
            statuses.push(ran.status);
        }
    }
    assert!(statuses.contains(&1) && statuses.last() == Some(&0), "a bug is found, then fixed");
}
