//! Imports run one way: down the layers of lib.rs, and never in a circle of modules or of files.
//!
//! A `mod.rs` and the files below it may use each other, and a re-export counts as the file that it names.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::corpus::path;

/// From the root of the crate.
type Path = Vec<String>;
type Graph = BTreeMap<Path, BTreeSet<Path>>;

/// The code of each module, without its comments and tests.
fn sources() -> BTreeMap<Path, String> {
    let files = walkdir::WalkDir::new(path("src")).into_iter().map(|it| it.unwrap().into_path());
    let module = |file: std::path::PathBuf| {
        let name = file.strip_prefix(path("src")).ok()?.to_str()?.strip_suffix(".rs")?;
        let module: Path = name.split('/').filter(|&it| it != "mod").map(String::from).collect();
        let text = std::fs::read_to_string(&file).ok()?;
        let lines = text.lines().take_while(|&it| it != "mod tests {");
        let code = lines.filter(|it| !it.trim_start().starts_with("//")).join("\n");
        let is_skipped = ["tests", "fixture", "lib", "main"].contains(&module.last()?.as_str());
        (!is_skipped).then_some((module, code))
    };
    files.filter_map(module).collect()
}

/// The paths of `a::{b, c::d}`, at the start of `text`.
fn expand(text: &str) -> Vec<Path> {
    let (mut found, mut path, mut starts) = (Vec::new(), Path::new(), Vec::new());
    let is_word = |it: char| it.is_alphanumeric() || it == '_' || it == '*';
    for (is_name, run) in &text.chars().chunk_by(|&it| is_word(it)) {
        let run: String = run.collect();
        if is_name {
            path.push(run);
            continue;
        }
        for mark in run.chars().filter(|&it| it != ':') {
            match (mark, starts.last()) {
                ('{', _) if run.starts_with("::") => starts.push(path.len()),
                (',' | '}', Some(&start)) => {
                    found.extend((path.len() > start).then(|| path.clone()));
                    starts.truncate(starts.len() - usize::from(mark == '}'));
                    path.truncate(starts.last().copied().unwrap_or(0));
                }
                (_, Some(_)) => {}
                (_, None) => {
                    return found.into_iter().chain([path]).filter(|it| !it.is_empty()).collect();
                }
            }
        }
    }
    found
}

/// The paths into the crate that a module spells, and whether each is a re-export.
fn paths(sources: &BTreeMap<Path, String>, module: &Path) -> Vec<(Path, bool)> {
    let (code, mut found) = (&sources[module], Vec::new());
    let imports = code.match_indices("use ").map(|it| it.0 + 4);
    let inline = ["crate::", "super::"].into_iter().flat_map(|it| code.match_indices(it));
    for at in imports.chain(inline.map(|it| it.0)).unique().filter(|&at| !code[..at].ends_with(':'))
    {
        let is_export = code[..at]
            .rsplit('\n')
            .next()
            .is_some_and(|it| it.starts_with("pub") && it.ends_with("use "));
        for path in expand(&code[at..]) {
            let supers = path.iter().take_while(|&it| it == "super").count();
            let absolute = match path[0].as_str() {
                "crate" => path[1..].to_vec(),
                _ => [&module[..module.len() - supers], &path[supers..]].concat(),
            };
            found.push((absolute, is_export));
        }
    }
    found
}

fn imports() -> Graph {
    let sources = sources();
    let spelled: BTreeMap<_, _> =
        sources.keys().map(|it| (it.clone(), paths(&sources, it))).collect();
    let file_of = |mut path: Path| loop {
        let length = (1..=path.len()).rev().find(|&it| sources.contains_key(&path[..it]))?;
        let exports = spelled[&path[..length]].iter().filter(|it| it.1).map(|it| &it.0);
        match { exports }.find(|it| it.last() == path.get(length) && **it != path) {
            Some(source) => path.clone_from(source),
            None => return Some(path[..length].to_vec()),
        }
    };
    let of = |own: &Path| {
        let used = spelled[own].iter().filter(|it| !it.1).filter_map(|it| file_of(it.0.clone()));
        used.filter(|other| !own.starts_with(other)).collect()
    };
    sources.keys().map(|own| (own.clone(), of(own))).collect()
}

/// The edges that lie on or between circles.
fn circles(mut graph: Graph) -> Vec<String> {
    for _ in 0..graph.len() {
        let whole = graph.clone();
        graph.values_mut().for_each(|used| used.retain(|it| whole.contains_key(it)));
        graph.retain(|own, used| !used.is_empty() && whole.values().any(|it| it.contains(own)));
        if graph == whole {
            break;
        }
    }
    let edges = graph.iter().flat_map(|(own, used)| used.iter().map(move |it| (own, it)));
    edges.map(|(own, used)| format!("{} uses {}", own.join("/"), used.join("/"))).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = imports();
    assert_eq!(circles(graph.clone()), [""; 0]);
    let [solver, agenda] =
        ["solve/run", "solve/agenda"].map(|it| it.split('/').map(String::from).collect::<Path>());
    graph.get_mut(&agenda).unwrap().insert(solver);
    assert!(circles(graph).contains(&"solve/run uses solve/agenda".to_owned()));
}

#[test]
fn modules_import_only_from_their_own_layer_and_those_below() {
    let (mut layers, mut layer) = (BTreeMap::new(), 0);
    let root = std::fs::read_to_string(path("src/lib.rs")).unwrap();
    for line in root.lines() {
        layer += usize::from(line.is_empty());
        let name = line.trim_start_matches("pub ").strip_prefix("mod ");
        layers.extend(name.map(|name| (name.trim_end_matches(';'), layer)));
    }
    let mut modules = Graph::new();
    for (own, used) in imports() {
        for other in used.iter().filter(|other| other[0] != own[0]) {
            assert!(layers[&*other[0]] <= layers[&*own[0]], "{own:?} uses {other:?}");
            modules.entry(own[..1].to_vec()).or_default().insert(other[..1].to_vec());
        }
    }
    assert!(modules[&["solve".to_owned()][..]].len() > 5, "{modules:?}");
    assert_eq!(circles(modules), [""; 0]);
}
