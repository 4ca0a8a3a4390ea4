//! `merge`: the reports of all shards, joined into that of the whole check.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;

use super::output::Output;
use super::{Ending, args, error, error_with_hint, terminal};
use crate::outcome::{Sampled, Shard, SpecReport, Status, Verdict};
use crate::report::{Checked, json, overall, render_checked, text};
use crate::spec::Diagnostic;

struct Part<'a> {
    path: &'a Path,
    shard: Shard,
    specs: Vec<Checked>,
}

pub fn merge(args: &args::Merge) -> Ending {
    let mut output = Output::open(args.report.output.as_deref(), &args.reports)?;
    output.look.verbose = args.verbose;
    let mut parts: Vec<Part> = args.reports.iter().map(|path| read(path)).try_collect()?;
    parts.sort_by_key(|part| part.shard.index);
    refuse_misfits(&parts)?;

    let mut merged: Vec<Checked> = Vec::new();
    for part in parts {
        if merged.is_empty() {
            merged = part.specs;
        } else {
            merged
                .iter_mut()
                .zip(part.specs)
                .for_each(|(sum, next)| add(&mut sum.report, next.report));
        }
    }
    for checked in &mut merged {
        conclude(checked);
        terminal::report_diagnostics_of(&checked.report, args.verbose);
        if output.is_file() {
            let failures = text::failures(checked, output.look, |_| true);
            failures.iter().for_each(|it| terminal::write(&format!("{it}\n")));
        }
    }
    let shown = render_checked(&merged, args.report.format, output.look);
    output.finish(&shown)?;
    Ok(overall(&merged))
}

fn read(path: &Path) -> Result<Part<'_>, Vec<Diagnostic>> {
    let name = path.display();
    let hint = "shards come from `bscheck SPEC --shard I/N --format json`";
    let text = std::fs::read_to_string(path)
        .map_err(|cause| error(format!("cannot read `{name}`: {cause}")))?;
    let specs = json::read(&text)
        .map_err(|cause| error_with_hint(format!("`{name}` is not a report: {cause}"), hint))?;
    if let Some(Checked { report, .. }) = specs.iter().find(|it| it.report.never_began()) {
        let message = format!("`{name}` was stopped before its search of `{}` began", report.spec);
        return Err(error_with_hint(message, "run that shard again, with a higher limit"));
    }
    match specs.iter().map(|checked| checked.report.shard).all_equal_value() {
        Ok(Some(shard)) if (1..=shard.count).contains(&shard.index) => {
            Ok(Part { path, shard, specs })
        }
        _ => Err(error_with_hint(format!("`{name}` is not the report of one shard"), hint)),
    }
}

/// `parts` are in the order of their shards.
fn refuse_misfits(parts: &[Part]) -> Result<(), Vec<Diagnostic>> {
    for (left, right) in parts.iter().tuple_windows() {
        let both = format!("`{}` and `{}`", left.path.display(), right.path.display());
        if let Some(what) = difference(left, right) {
            let hint = "every shard needs the same files and the same flags";
            return Err(error_with_hint(format!("{both} differ in {what}"), hint));
        }
        if left.shard == right.shard {
            let Shard { index, count } = left.shard;
            return Err(error(format!("{both} are both shard {index}/{count}")));
        }
    }
    let count = parts.first().map_or(1, |part| part.shard.count);
    match (1..=count).find(|&index| parts.iter().all(|part| part.shard.index != index)) {
        Some(index) => Err(error(format!("shard {index}/{count} is missing"))),
        None => Ok(()),
    }
}

fn difference(left: &Part, right: &Part) -> Option<String> {
    if left.shard.count != right.shard.count {
        return Some("the number of shards".into());
    }
    let names = |part: &Part| part.specs.iter().map(|spec| spec.report.spec.clone()).collect_vec();
    if names(left) != names(right) {
        return Some("their list of specs".into());
    }
    let skipped = |report: &SpecReport| {
        let statuses = report.conditions.values().chain(report.lemmas.values());
        statuses.map(|&status| status == Status::Skipped).collect_vec()
    };
    let is_error = |report: &SpecReport| report.verdict == Verdict::Error;
    left.specs.iter().zip(&right.specs).find_map(|(left, right)| {
        let (a, b) = (&left.report, &right.report);
        let agreements = [
            (a.fingerprint == b.fingerprint && left.library == right.library, "the text"),
            (is_error(a) == is_error(b), "the errors"),
            (a.plain == b.plain, "`--plain`"),
            (a.literal_names == b.literal_names, "`--literal-names`"),
            (a.bounds == b.bounds, "the bounds"),
            (a.soundness == b.soundness, "`--soundness`"),
            (skipped(a) == skipped(b), "the conditions checked"),
            (a.coverage.len() == b.coverage.len(), "the rules"),
            (left.test.is_some() == right.test.is_some(), "the command (`check` or `test`)"),
        ];
        let (_, what) = agreements.into_iter().find(|(agree, _)| !agree)?;
        Some(format!("{what} of `{}`", a.spec))
    })
}

fn add(sum: &mut SpecReport, next: SpecReport) {
    let increase = |total: &mut u64, more: u64| *total = total.saturating_add(more);
    increase(&mut sum.configurations, next.configurations);
    increase(&mut sum.cut_off, next.cut_off);
    increase(&mut sum.tables, next.tables);
    for (lemma, instances) in next.lemma_instances {
        increase(sum.lemma_instances.entry(lemma).or_default(), instances);
    }
    for (lemma, instances) in next.lemma_settled {
        increase(sum.lemma_settled.entry(lemma).or_default(), instances);
    }
    sum.settled = sum.settled.zip(next.settled).map(|(a, b)| a.saturating_add(b));
    sum.followed = sum.followed.zip(next.followed).map(|(a, b)| a.saturating_add(b));
    for (rule, more) in sum.coverage.iter_mut().zip(next.coverage) {
        increase(&mut rule.uses, more.uses);
    }
    sum.seconds += next.seconds;
    sum.completed_size = sum.completed_size.min(next.completed_size);
    sum.completed_lemma_size =
        sum.completed_lemma_size.into_iter().chain(next.completed_lemma_size).min();
    sum.stopped = sum.stopped.or(next.stopped);
    sum.guessed |= next.guessed;
    sum.lazy |= next.lazy;
    sum.on_demand |= next.on_demand;
    sum.table_digests.extend(next.table_digests);
    sum.doubts.extend(next.doubts);
    sum.counterexamples.extend(next.counterexamples);
    keep_worse(&mut sum.conditions, next.conditions);
    keep_worse(&mut sum.lemmas, next.lemmas);
    for diagnostic in next.diagnostics {
        if !sum.diagnostics.contains(&diagnostic) {
            sum.diagnostics.push(diagnostic);
        }
    }
    sum.sampled = sum.sampled.take().into_iter().chain(next.sampled).reduce(|a, b| Sampled {
        seconds: a.seconds + b.seconds,
        configurations: a.configurations.saturating_add(b.configurations),
        largest_size: a.largest_size.max(b.largest_size),
        drawn: a.drawn.saturating_add(b.drawn),
        mean_size: (a.mean_size * a.drawn as f64 + b.mean_size * b.drawn as f64)
            / (a.drawn as f64 + b.drawn as f64).max(1.0),
        unused_rules: a
            .unused_rules
            .iter()
            .filter(|it| b.unused_rules.contains(it))
            .cloned()
            .collect(),
        ..a
    });
}

fn keep_worse<K: Ord>(statuses: &mut BTreeMap<K, Status>, others: BTreeMap<K, Status>) {
    for (claim, other) in others {
        let status = statuses.entry(claim).or_insert(other);
        if other == Status::Fails || *status == Status::Holds {
            *status = other;
        }
    }
}

fn conclude(checked: &mut Checked) {
    let report = &mut checked.report;
    report.shard = None;
    report.counterexamples.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
    let least = report.counterexamples.iter().unique_by(|found| found.blame());
    report.counterexamples = least.cloned().collect();
    if report.verdict != Verdict::Error {
        report.conclude();
    }
    if let Some(test) = &mut checked.test {
        test.judge(report);
    }
}
