//! The shell command that shows a counterexample again.

use itertools::Itertools;

use super::Checked;
use super::page::is_unprintable;
use crate::outcome::Counterexample;
use crate::spec::Condition;

pub fn replay_command(checked: &Checked, found: &Counterexample) -> String {
    let command = if found.condition == Condition::Lemma { "query" } else { "run" };
    let spec = &checked.report.spec;
    let path = if spec.starts_with('-') { format!("./{spec}") } else { spec.clone() };
    let mut words = vec!["bscheck".into(), command.into(), path];
    let raised = found.detail.raised_index.map(|bound| ["--index".into(), bound.to_string()]);
    let flags = checked.replay_flags.chunks(2);
    words.extend(flags.filter(|flag| raised.is_none() || flag[0] != "--index").flatten().cloned());
    words.extend(raised.into_iter().flatten());
    words.extend(checked.report.literal_names.then(|| "--literal-names".into()));
    if let Some(given) = &found.detail.given {
        let example = match given.example {
            Some(1) => None,
            Some(number) => Some(number.to_string()),
            None => Some(format!("{} = {}", given.name, given.value)),
        };
        words.extend(example.into_iter().flat_map(|value| ["--example".into(), value]));
    }
    if found.program.starts_with('-') {
        words.push("--".into());
    }
    words.push(found.program.clone());
    words.iter().map(|word| quote(word)).join(" ")
}

/// Not `shlex`'s quoting, which doubles the backslash of `\x. x` and leaves control characters raw.
pub fn quote(word: &str) -> String {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "-_./".contains(c);
    if !word.is_empty() && word.chars().all(is_bare) {
        word.into()
    } else if word.contains(is_unprintable) {
        let escaped = word.bytes().map(|byte| match byte {
            b' '..=b'~' if !b"\\'!".contains(&byte) => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        });
        format!("$'{}'", escaped.format(""))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::quote;

    #[test]
    fn a_shell_reads_back_what_was_quoted() {
        for word in [r"\x'. x'", "$(echo a) `echo b` \"c\" !!", "a\nb\u{1b}[2J'\\λ", "", "~", "*"]
        {
            let quoted = quote(word);
            assert!(!quoted.contains(char::is_control));
            let script = format!("printf %s {quoted}");
            let echoed = Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(String::from_utf8(echoed.stdout).unwrap(), word);
        }
    }
}
