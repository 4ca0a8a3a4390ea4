//! Productions and judgment forms.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Document;
use super::annotations::{Annotation, fixity};
use super::binders::{bindings, check_patterns};
use super::functions::{header_of, is_dropped, name_of};
use super::sorts::Bodies;
use super::tokens::{Kind, Token, alternatives, tokenise};
use crate::spec::{
    Associativity, Form, Judgment, Piece, PieceKind, Production, ProductionId, Separator, Slot,
    SortId, SortKind, Span, Spec,
};
use crate::syntax::input::Fragment;
use crate::syntax::input::characters::{is_letter, look_alike_in, plain_spelling};
use crate::syntax::input::layout::{Declaration, Keyword};
use crate::syntax::limits;
use crate::syntax::notation::words::{Subscript, Vocabulary};
use crate::syntax::problem::{Fallible, Problem, Problems};

/// What makes two forms the same.
type Skeleton = (Vec<PieceKind>, Vec<(SortId, Option<Separator>)>);

fn skeleton(form: &Form) -> Skeleton {
    (
        form.pieces.iter().map(|piece| piece.kind.clone()).collect(),
        form.slots.iter().map(|slot| (slot.sort, slot.list)).collect(),
    )
}

/// A form and what follows it.
struct Annotated<'t> {
    form: Form,
    annotations: Vec<Annotation<'t>>,
    span: Span,
}

struct Forms<'d> {
    document: &'d Document<'d>,
    vocabulary: &'d Vocabulary<'d>,
    spec: Spec,
    productions: FxHashMap<Skeleton, ProductionId>,
    judgments: FxHashMap<Skeleton, Span>,
}

/// A copy of `spec`, which holds the sorts, with the productions and judgments added.
pub fn declare(spec: &Spec, document: &Document, bodies: &Bodies, problems: &mut Problems) -> Spec {
    let vocabulary = &Vocabulary::new(spec);
    let mut forms = Forms {
        document,
        vocabulary,
        spec: spec.clone(),
        productions: FxHashMap::default(),
        judgments: FxHashMap::default(),
    };
    for &(sort, body) in
        bodies.iter().filter(|(sort, _)| matches!(spec[*sort].kind, SortKind::Syntax { .. }))
    {
        let Some(tokens) = problems.attempt(|_| tokenise(body, vocabulary)) else { continue };
        for alternative in problems.attempt(|_| alternatives(&tokens, body)).unwrap_or_default() {
            problems.attempt(|problems| forms.production(sort, alternative, problems));
        }
    }
    for declaration in document.declarations() {
        if declaration.keyword == Keyword::Function
            && !is_dropped(document, declaration, vocabulary)
        {
            problems.attempt(|problems| forms.function(declaration, problems));
        }
        if declaration.keyword != Keyword::Judgment {
            continue;
        }
        problems.attempt(|problems| {
            let tokens = tokenise(declaration.body, vocabulary)?;
            if tokens.first().is_none_or(|first| first.kind == Kind::Annotation) {
                return Err(declaration
                    .head
                    .problem("this judgment has no form")
                    .hint("write it as `judgment G |- e : T`"));
            }
            forms.judgment(&tokens, problems)
        });
    }
    problems.attempt(|_| check_patterns(&forms.spec));
    forms.spec
}

pub fn too_many_forms(span: Span) -> Problem {
    Problem::limit(
        span,
        format!("more productions and judgments than the limit of {}", limits::FORMS),
    )
}

impl Forms<'_> {
    fn annotated<'t>(
        &self,
        tokens: &'t [Token],
        problems: &mut Problems,
    ) -> Fallible<Annotated<'t>> {
        let mut groups = tokens.chunk_by(|_, next| next.kind != Kind::Annotation);
        let written = groups.next().unwrap_or(tokens);
        let span = Span {
            end: written[written.len() - 1].written.span().end,
            ..written[0].written.span()
        };
        if tokens.len() > limits::PIECES {
            return Err(Problem::limit(
                span,
                format!("a form is longer than the limit of {} tokens", limits::PIECES),
            ));
        }
        if self.productions.len() + self.judgments.len() >= limits::FORMS {
            return Err(too_many_forms(span));
        }
        for token in written.iter().filter(|token| token.kind == Kind::Terminal) {
            self.check_terminal(token.text, problems)?;
        }
        let annotations =
            groups.map(|group| Annotation { name: group[0].text, arguments: &group[1..] });
        Ok(Annotated { form: form(written)?, annotations: annotations.collect(), span })
    }

    /// Catches what was meant as a slot or a separator.
    fn check_terminal(&self, text: Fragment, problems: &mut Problems) -> Fallible<()> {
        let quoting = || format!("if it is meant as a terminal, write `\"{}\"`", text.text);
        if let Some(remark) = look_alike_in(text.text) {
            let plain = plain_spelling(text.text);
            if plain == "|"
                || text.text.starts_with(is_letter)
                    && self.vocabulary.whole_metavariable(&plain).is_some()
            {
                problems.warn(
                    text.problem(format!("{remark}, so it is read as a terminal")).hint(quoting()),
                );
            }
        }
        if let Some(found) = self
            .vocabulary
            .whole_metavariable(text.text)
            .filter(|found| matches!(found.subscript, Subscript::Label(_)))
        {
            let problem = text.problem(format!(
                "`{}` is read as a terminal, not as a slot of sort `{}`",
                text.text, found.root
            ));
            problems.warn(
                problem
                    .hint(format!("a slot's subscript is a number or one letter; {}", quoting())),
            );
        }
        if text.text == "::=" {
            return Err(text
                .problem("a second `::=` in one declaration")
                .hint(format!("each sort has its own `syntax` in column 0; {}", quoting())));
        }
        Ok(())
    }

    fn production(
        &mut self,
        sort: SortId,
        tokens: &[Token],
        problems: &mut Problems,
    ) -> Fallible<()> {
        let Annotated { form, annotations, span } = self.annotated(tokens, problems)?;
        if let ([_], [Slot { sort: included, list: None, .. }]) =
            (&form.pieces[..], &form.slots[..])
        {
            if let Some(annotation) = annotations.first() {
                let problem = annotation
                    .name
                    .problem("an inclusion builds no node, so it takes no annotation");
                return Err(problem.hint("annotate the productions of the included sort"));
            }
            if let SortKind::Syntax { includes, .. } = &mut self.spec.sorts[sort.index()].kind
                && !includes.contains(included)
            {
                includes.push(*included);
            }
            return Ok(());
        }
        let mut production =
            Production { sort, form, fixity: None, bindings: Vec::new(), cyclic: false, span };
        for annotation in annotations {
            match annotation.name.text {
                "@left" | "@right" if production.fixity.is_some() => {
                    return Err(annotation.name.problem("a production has one precedence"));
                }
                "@left" => production.fixity = Some(fixity(Associativity::Left, annotation)?),
                "@right" => production.fixity = Some(fixity(Associativity::Right, annotation)?),
                "@bind" => production.bindings.extend(bindings(
                    &self.spec,
                    self.vocabulary,
                    &production.form,
                    annotation,
                )?),
                "@cyclic" => production.cyclic = annotation.flag()?,
                _ => return Err(annotation.misplaced("a production")),
            }
        }
        let id = self.merge(production)?;
        if let SortKind::Syntax { productions, .. } = &mut self.spec.sorts[sort.index()].kind
            && !productions.contains(&id)
        {
            productions.push(id);
        }
        Ok(())
    }

    /// Productions spelled alike are one, and any of them may carry the annotations.
    fn merge(&mut self, new: Production) -> Fallible<ProductionId> {
        let fresh = ProductionId::new(self.spec.productions.len());
        let id = *self.productions.entry(skeleton(&new.form)).or_insert(fresh);
        let Some(old) = self.spec.productions.get_mut(id.index()) else {
            self.spec.productions.push(new);
            return Ok(id);
        };
        let fixities_differ = old.fixity.zip(new.fixity).is_some_and(|(old, new)| old != new);
        if fixities_differ
            || !old.bindings.is_empty() && !new.bindings.is_empty() && old.bindings != new.bindings
        {
            let message = format!(
                "this production also stands at {}, with other annotations",
                self.document.place(old.span)
            );
            return Err(Problem::new(new.span, message)
                .hint("productions spelled alike are one; annotate one of them"));
        }
        old.fixity = old.fixity.or(new.fixity);
        old.cyclic |= new.cyclic;
        if old.bindings.is_empty() && !new.bindings.is_empty() {
            // Bindings are printed by the spellings of their slots.
            (old.bindings, old.form.slots) = (new.bindings, new.form.slots);
        }
        Ok(id)
    }

    fn judgment(&mut self, tokens: &[Token], problems: &mut Problems) -> Fallible<()> {
        let Annotated { form, annotations, span } = self.annotated(tokens, problems)?;
        if let Some(first) = self.judgments.insert(skeleton(&form), span) {
            let message =
                format!("this judgment is already declared, at {}", self.document.place(first));
            return Err(Problem::new(span, message)
                .hint("rules may be added to a judgment without declaring it again"));
        }
        let mut judgment = Judgment {
            form,
            result_slots: Vec::new(),
            coinductive: false,
            is_function: false,
            span,
        };
        for annotation in annotations {
            match annotation.name.text {
                "@coinductive" => judgment.coinductive = annotation.flag()?,
                "@result" => self.mark_result(&mut judgment, annotation)?,
                _ => return Err(annotation.misplaced("a judgment")),
            }
        }
        self.spec.judgments.push(judgment);
        Ok(())
    }

    fn function(&mut self, declaration: Declaration, problems: &mut Problems) -> Fallible<()> {
        let header = header_of(declaration);
        let tokens = tokenise(header, self.vocabulary)?;
        let malformed = || {
            let place = if header.is_empty() { declaration.head } else { header };
            place
                .problem("expected the form of a call, `=` and the sort of the result")
                .hint("write it as `function lub(T, T) = T`, with the clauses indented below")
        };
        if tokens.is_empty() || tokens.iter().any(|token| token.kind == Kind::Annotation) {
            return Err(malformed());
        }
        let Annotated { form, span, .. } = self.annotated(&tokens, problems)?;
        let length = form.before_result().ok_or_else(malformed)?;
        if form.pieces[..length].iter().all(|piece| piece.terminal().is_none()) {
            return Err(malformed());
        }
        if let Some(first) = self.judgments.insert(skeleton(&form), span) {
            let message =
                format!("this function is already declared, at {}", self.document.place(first));
            let name = name_of(declaration, self.vocabulary).unwrap_or_default();
            return Err(Problem::new(span, message)
                .hint(format!("to replace an imported one, write `drop {name}`")));
        }
        let result_slots = Vec::new();
        self.spec.judgments.push(Judgment {
            form,
            result_slots,
            coinductive: false,
            is_function: true,
            span,
        });
        Ok(())
    }

    fn mark_result(&self, judgment: &mut Judgment, annotation: Annotation) -> Fallible<()> {
        let name = annotation.name;
        if let Some(first) = self.spec.evaluation() {
            let problem = name.problem(format!(
                "only one judgment can have `@result`; the first is at {}",
                self.document.place(self.spec[first].span)
            ));
            return Err(problem.hint(
                "to evaluate several sorts, include them in one sort and give it one judgment",
            ));
        }
        let slots = annotation
            .slots(self.vocabulary, &judgment.form)?
            .into_iter()
            .chain(judgment.result_slots.drain(..));
        judgment.result_slots = slots.sorted().dedup().collect();
        if judgment.result_slots.is_empty() || judgment.configuration_slots().is_empty() {
            return Err(name
                .problem("`@result` names some of the slots, and leaves some as the configuration")
                .hint("write it as `judgment e => v  @result v`"));
        }
        Ok(())
    }
}

fn form(tokens: &[Token]) -> Fallible<Form> {
    let mut form = Form { pieces: Vec::new(), slots: Vec::new() };
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let mut space_before = token.space_before && at > 0;
        let kind = match token.kind {
            Kind::Slot(sort) => {
                let (list, length) = list_marker(sort, &tokens[at + 1..]).unzip();
                at += length.unwrap_or(0);
                form.slots.push(Slot { sort, list, spelling: token.text.text.to_owned() });
                PieceKind::Slot(form.slots.len() - 1)
            }
            Kind::Ellipsis => {
                let hint = "write `e, ...`, `e; ...` or `e ...`; to repeat several tokens, make them a sort of their own";
                return Err(token.text.problem("`...` must follow a slot").hint(hint));
            }
            _ => {
                // That space only keeps the two apart.
                space_before &= !(token.text.text.starts_with('.')
                    && at > 0
                    && tokens[at - 1].kind == Kind::Ellipsis);
                PieceKind::Terminal(token.text.text.to_owned())
            }
        };
        form.pieces.push(Piece { kind, space_before });
        at += 1;
    }
    Ok(form)
}

/// The separator and length of `, ...` after a slot, or of `, ..., e_n` as papers write it.
fn list_marker(sort: SortId, tokens: &[Token]) -> Option<(Separator, usize)> {
    let (separator, width) = match tokens.first()? {
        first if first.is(",") => (Separator::Comma, 1),
        first if first.is(";") => (Separator::Semicolon, 1),
        _ => (Separator::Space, 0),
    };
    tokens.get(width).filter(|dots| dots.kind == Kind::Ellipsis)?;
    let is_last = |token: &Token| {
        token.kind == Kind::Slot(sort)
            && matches!(token.text.text.rsplit_once('_'), Some((_, index)) if index.starts_with(is_letter))
    };
    let closed = tokens.get(2 * width + 1).is_some_and(is_last)
        && (width == 0 || tokens[2].is(tokens[0].text.text));
    Some((separator, (width + 1) * if closed { 2 } else { 1 }))
}
