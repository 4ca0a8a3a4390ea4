//! The productions of `within` sorts, and checks on how sorts include one another.

use itertools::Itertools;

use super::forms::too_many_forms;
use super::sorts::Bodies;
use super::tokens::{Kind, Token, alternatives, tokenise};
use crate::spec::{MetaKind, Part, Pattern, Rewrite, Scope, SortId, SortKind, Span, Spec};
use crate::syntax::input::Fragment;
use crate::syntax::limits;
use crate::syntax::notation::lattice::{Lattice, closure, direct_members, direct_widening};
use crate::syntax::notation::{Mode, Notation};
use crate::syntax::problem::{Fallible, Problem, Problems};
use crate::syntax::reading::Reader;

pub fn declare(spec: &mut Spec, bodies: &Bodies, problems: &mut Problems) {
    let before = problems.count();
    drop_own_subsets(spec);
    let acyclic = problems.attempt(|_| check_cycles(spec, direct_widening)).is_some();
    let bodies = bodies
        .iter()
        .filter(|(sort, _)| matches!(spec[*sort].kind, SortKind::Subset { .. }))
        .collect_vec();
    if acyclic && !bodies.is_empty() {
        let mut sorts = spec.sorts.clone();
        let mut places = Vec::new();
        let notation = Notation::new(spec);
        for &(sort, body) in bodies {
            let SortKind::Subset { parent, shapes, scope } = &mut sorts[sort.index()].kind else {
                continue;
            };
            let Some(tokens) = problems.attempt(|_| tokenise(body, &notation.vocabulary)) else {
                continue;
            };
            for tokens in problems.attempt(|_| alternatives(&tokens, body)).unwrap_or_default() {
                if places.len() + spec.productions.len() >= limits::FORMS {
                    return problems.error(too_many_forms(tokens[0].text.span()));
                }
                if let Some((shape, span)) =
                    problems.attempt(|_| shape(&notation, *parent, scope, body, tokens))
                {
                    places.push((sort, shapes.len(), span));
                    shapes.push(shape);
                }
            }
        }
        spec.sorts = sorts;
        if problems.count() == before
            && problems.attempt(|_| check_cycles(spec, direct_members)).is_some()
        {
            check_shapes(spec, &places, problems);
        }
    }
    problems.attempt(|_| check_numerals(spec));
}

/// `syntax e ::= v | ...` says nothing new if `v` is within `e`.
fn drop_own_subsets(spec: &mut Spec) {
    let ancestors = closure(spec.sorts.len(), |sort| match spec.sorts[sort].kind {
        SortKind::Subset { parent, .. } => vec![parent.index()],
        _ => Vec::new(),
    });
    for (index, sort) in spec.sorts.iter_mut().enumerate() {
        let SortKind::Syntax { includes, productions } = &mut sort.kind else { continue };
        let adds = |included: &SortId| {
            included.index() == index || !ancestors[included.index()].contains(index)
        };
        // With nothing else, the sort is defined by itself, and `check_cycles` says so.
        if !productions.is_empty() || includes.iter().any(adds) {
            includes.retain(adds);
        }
    }
}

fn check_cycles(spec: &Spec, edges: fn(&SortKind) -> Vec<usize>) -> Fallible<()> {
    let reach = closure(spec.sorts.len(), |sort| edges(&spec.sorts[sort].kind));
    for (index, sort) in spec.sorts.iter().enumerate() {
        if let Some(next) = edges(&sort.kind).into_iter().find(|&next| reach[next].contains(index))
        {
            let message = format!(
                "sort `{}` is defined by itself, through `{}`",
                sort.name(),
                spec.sorts[next].name()
            );
            return Err(Problem::new(sort.span, message)
                .hint("inclusions and `within` cannot go round in a circle"));
        }
    }
    Ok(())
}

fn shape(
    notation: &Notation,
    parent: SortId,
    scope: &mut Scope,
    body: Fragment,
    tokens: &[Token],
) -> Fallible<(Pattern, Span)> {
    let length = tokens.iter().take_while(|token| token.kind != Kind::Annotation).count();
    let written = body.between(tokens[0].written, tokens[length - 1].written);
    let mut unquoted = written.text.to_owned();
    for token in tokens[..length].iter().filter(|token| token.kind == Kind::Quoted) {
        let [whole, inside] = [token.written, token.text]
            .map(|part| (part.span().start - written.span().start) as usize);
        for quote in
            [whole..inside, inside + token.text.text.len()..whole + token.written.text.len()]
        {
            unquoted.replace_range(quote.clone(), &" ".repeat(quote.len()));
        }
    }
    let mut reader = Reader::new(notation, Mode::Shape);
    let parent_name = notation.spec[parent].name();
    let mut shape = reader.term(written.respelled(&unquoted), parent).map_err(|problem| {
        problem.also(format!(
            "a production of a `within` sort is a pattern over those of `{parent_name}`"
        ))
    })?;
    check_annotations(notation.spec, &shape, &tokens[length..])?;
    let own = reader.draft.settle(&mut shape)?;
    // Each occurrence of a term stands for itself; counters and families are shared.
    let mut shared = vec![None; own.metas.len()];
    shape.rename(|id| {
        let meta = &own[id];
        let known = shared[id.index()].filter(|_| !matches!(meta.kind, MetaKind::Single(_)));
        *shared[id.index()]
            .insert(known.unwrap_or_else(|| scope.add(&meta.name, meta.kind, meta.span)))
    });
    shape.rewrite(&mut |part| {
        if let Part::Pattern(pattern) = part
            && let Pattern::Wildcard(sort) = *pattern
        {
            *pattern = Pattern::Meta(scope.add(
                notation.spec[sort].name(),
                MetaKind::Single(sort),
                written.span(),
            ));
        }
    });
    Ok((shape, written.span()))
}

/// A shape may repeat what the parent's production says, but it cannot add to it.
fn check_annotations(spec: &Spec, shape: &Pattern, tokens: &[Token]) -> Fallible<()> {
    let production = if let Pattern::Node(id, _) = shape { Some(&spec[*id]) } else { None };
    let repeats = |name| {
        production.is_some_and(|production| match name {
            "@left" | "@right" => production.fixity.is_some(),
            "@bind" => !production.bindings.is_empty(),
            _ => name == "@cyclic" && production.cyclic,
        })
    };
    match tokens.iter().find(|token| token.kind == Kind::Annotation && !repeats(token.text.text)) {
        Some(token) => Err(token
            .text
            .problem("a production of a `within` sort takes no annotation")
            .hint("annotate the parent sort's production")),
        None => Ok(()),
    }
}

fn check_shapes(spec: &Spec, places: &[(SortId, usize, Span)], problems: &mut Problems) {
    let lattice = Lattice::new(spec);
    for &(sort, position, span) in places {
        if let SortKind::Subset { parent, shapes, scope } = &spec[sort].kind
            && !lattice.fits(&shapes[position], scope, *parent)
        {
            let name = spec[*parent].name();
            let problem =
                Problem::new(span, format!("wrong sort: this need not be of sort `{name}`"));
            problems.error(problem.hint(format!("it must fit one of the productions of `{name}`")));
        }
    }
}

/// A numeral does not say which sort it is of.
fn check_numerals(spec: &Spec) -> Fallible<()> {
    let members = closure(spec.sorts.len(), |sort| direct_members(&spec.sorts[sort].kind));
    for ((sort, members), kind) in
        spec.sorts.iter().zip(&members).cartesian_product(&[SortKind::Nat, SortKind::Int])
    {
        let members = members.ones().map(|member| &spec.sorts[member]);
        let mut numerals = members
            .filter(|member| std::mem::discriminant(&member.kind) == std::mem::discriminant(kind));
        if let (Some(one), Some(other)) = (numerals.next(), numerals.next()) {
            let message = format!(
                "`{}` includes both `{}` and `{}`, whose numerals cannot be told apart",
                sort.name(),
                one.name(),
                other.name()
            );
            return Err(Problem::new(sort.span, message)
                .hint(format!("mark one of them with a terminal, as in `loc {}`", other.name())));
        }
    }
    Ok(())
}
