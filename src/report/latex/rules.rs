//! A whole spec as the figures of a paper.

use itertools::Itertools;

use super::notation::Notation;
use super::{document, line, proof};
use crate::outcome::Derivation;
use crate::report::figures::{figures, notation as form};
use crate::spec::{Line, Rule, Scope, Sort, SortId, SortKind, Spec};

pub fn spec(spec: &Spec) -> String {
    let notation = Notation::of(Some(spec));
    let free_names = spec.free_names.iter().map(|it| {
        let [word, sort] = [&it.word, spec[it.sort].name()].map(|it| notation.inline(it));
        line(1, &format!("\\makebox[4em][r]{{{word}}}\\quad the free names of sort {sort}"))
    });
    let sorts = spec.sorts.iter().map(|s| sort(spec, &notation, s));
    let mut body = section("Syntax", sorts.chain(free_names).collect());

    let equations = spec.equations.iter().map(|equation| {
        let side = |side| spec.show_pattern(&equation.scope, side);
        line(1, &notation.inline(&format!("{} = {}", side(&equation.left), side(&equation.right))))
    });
    body += &section("Equations", equations.collect());

    let premises = |label: &str, scope: &Scope, lines: &[Line]| -> String {
        let shown =
            lines.iter().map(|line| notation.inline(&spec.show_premise(scope, &line.premise)));
        shown.map(|premise| line(1, &format!("{label}: {premise}"))).collect()
    };
    if let Some(given) = &spec.given {
        let mut lines = line(1, &format!("given {}", notation.inline(&given.name)));
        lines += &premises("requirement", &given.scope, &given.requirements);
        for example in &given.examples {
            let value = spec.show_pattern(&Scope::default(), &example.value);
            lines += &line(1, &format!("example: {}", notation.inline(&value)));
        }
        body += &section("Parameter", lines);
    }

    for figure in figures(spec) {
        body += &match &figure.judgment {
            Some(judgment) => format!("\\subsection*{{\\fbox{{${}$}}}}\n", notation.math(judgment)),
            None => "\\subsection*{Lemmas}\n".into(),
        };
        if figure.is_function {
            for (equation, condition) in figure.rules.iter().map(|it| spec.show_clause(it.0)) {
                let [equation, condition] = [equation, condition].map(|it| notation.inline(&it));
                body += &line(1, &format!("{equation}\\qquad {condition}"));
            }
        } else if !figure.rules.is_empty() {
            let rules = figure.rules.iter().map(|(rule, step)| inference(&notation, rule, step));
            body +=
                &format!("\\begin{{mathpar}}\n{}\n\\end{{mathpar}}\n\n", rules.format("\n\\and\n"));
        }
    }

    if let Some(soundness) = &spec.soundness {
        let scope = &soundness.scope;
        let index =
            soundness.index.iter().map(|&meta| notation.inline(&scope[meta].name)).join(", ");
        let lines = if index.is_empty() { index } else { line(1, &format!("index: {index}")) }
            + &premises("configuration", scope, &soundness.configuration)
            + &premises("result", scope, &soundness.result);
        body += &section("Soundness", lines);
    }
    document(&body)
}

fn section(title: &str, lines: String) -> String {
    if lines.is_empty() { lines } else { format!("\\subsection*{{{title}}}\n{lines}\n") }
}

fn inference(notation: &Notation, rule: &Rule, step: &Derivation) -> String {
    let premises: Vec<String> =
        step.premises.iter().map(|p| notation.math(&p.conclusion)).collect();
    format!("\\bsfit{{{}}}", proof::inference(notation, step, &premises, rule.corule))
}

fn sort(spec: &Spec, notation: &Notation, sort: &Sort) -> String {
    let name = |sort: SortId| notation.inline(spec[sort].name());
    let alternatives = |all: Vec<String>| {
        format!(
            "$::=$ {}",
            all.iter().map(|one| notation.inline(one)).format("\\ \\ $\\mid$\\ \\ ")
        )
    };
    let definition = match &sort.kind {
        SortKind::Name { constants } if constants.is_empty() => "names".into(),
        SortKind::Name { constants } => {
            format!("names, among them {}", notation.inline(&constants.join(", ")))
        }
        SortKind::Nat => r"$\in \mathbb{N}$".into(),
        SortKind::Int => r"$\in \mathbb{Z}$".into(),
        SortKind::Map { key, value } => {
            format!("finite maps from {} to {}", name(*key), name(*value))
        }
        SortKind::Set { element } => format!("finite sets of {}", name(*element)),
        SortKind::Syntax { productions, includes } => {
            let included = includes.iter().map(|&sort| spec[sort].name().to_string());
            alternatives(
                included.chain(productions.iter().map(|&id| form(&spec[id].form))).collect(),
            )
        }
        SortKind::Subset { parent, shapes, scope } => {
            let shapes = shapes.iter().map(|shape| spec.show_pattern(scope, shape)).collect();
            format!("{}\\quad (within {})", alternatives(shapes), name(*parent))
        }
    };
    let roots = notation.inline(&sort.roots.join(", "));
    line(1, &format!("\\makebox[4em][r]{{{roots}}}\\quad {definition}"))
}
