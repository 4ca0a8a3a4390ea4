//! What has no faithful translation.

use crate::spec::{Diagnostic, Span, Spec};

#[derive(Debug, Clone)]
pub struct Refusal {
    /// A noun phrase.
    what: String,
    span: Option<Span>,
}

pub type Translated<T> = Result<T, Refusal>;

pub fn refuse<T>(what: impl Into<String>) -> Translated<T> {
    Err(Refusal { what: what.into(), span: None })
}

pub fn refuse_at<T>(span: Span, what: impl Into<String>) -> Translated<T> {
    refuse(what).map_err(|it| it.at(span))
}

impl Refusal {
    pub fn what(&self) -> &str {
        &self.what
    }

    /// Keeps a place that it has.
    pub fn at(self, span: Span) -> Self {
        Refusal { span: self.span.or(Some(span)), ..self }
    }

    pub fn diagnostics(self, spec: &Spec) -> Vec<Diagnostic> {
        let location = self.span.and_then(|it| spec.sources.locate(it));
        vec![Diagnostic::error(
            format!("there is no translation to Rocq of {}", self.what),
            location,
        )]
    }
}
