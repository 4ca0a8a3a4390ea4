//! The editor: what it can do, and what is sent to it.

use std::io::stdout;

use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{self, LogMessage, Progress, ShowMessage};
use lsp_types::request::{self, RegisterCapability, SemanticTokensRefresh, WorkDoneProgressCreate};
use lsp_types::{
    LogMessageParams, MessageType, ProgressParams, ProgressParamsValue, ProgressToken,
    Registration, RegistrationParams, ShowMessageParams, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd,
};
use serde_json::{Value, json};

use super::transport::Malformed;

#[derive(Debug, Default, Clone, Copy)]
pub struct Abilities {
    pub markdown: bool,
    pub nested_symbols: bool,
    progress: bool,
    token_refresh: bool,
    watching: bool,
}

#[derive(Default)]
pub struct Client {
    pub abilities: Abilities,
    /// Whether a message could not be written.
    pub is_gone: bool,
    requests: i32,
    progress: Option<ProgressToken>,
}

impl Abilities {
    /// Each is read by itself, so that an oddity in the other capabilities does no harm.
    pub fn from(capabilities: &Value) -> Self {
        let has = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Abilities {
            markdown: formats.is_some_and(|it| it.contains(&json!("markdown"))),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            progress: has("/window/workDoneProgress"),
            token_refresh: has("/workspace/semanticTokens/refreshSupport"),
            watching: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

impl Client {
    pub fn send(&mut self, message: impl Into<Message>) {
        self.is_gone |= message.into().write(&mut stdout().lock()).is_err();
    }

    pub fn reject(&mut self, malformed: &Malformed) {
        self.is_gone |= malformed.answer(&mut stdout().lock()).is_err();
    }

    pub fn notify<N: notification::Notification>(&mut self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params));
    }

    /// Nothing depends on the answer.
    fn request<R: request::Request>(&mut self, params: R::Params) {
        self.requests = self.requests.wrapping_add(1);
        self.send(Request::new(self.requests.into(), R::METHOD.into(), params));
    }

    pub fn log(&mut self, typ: MessageType, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ, message });
    }

    pub fn warn(&mut self, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
    }

    /// Asks to be told when a spec changes on disk, as an import that is not open may.
    pub fn watch_specs(&mut self) {
        if self.abilities.watching {
            let registration = Registration {
                id: "specs".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({"watchers": [{"globPattern": "**/*.spec"}]})),
            };
            self.request::<RegisterCapability>(RegistrationParams {
                registrations: vec![registration],
            });
        }
    }

    pub fn refresh_tokens(&mut self) {
        if self.abilities.token_refresh {
            self.request::<SemanticTokensRefresh>(());
        }
    }

    pub fn begin_progress(&mut self, title: String) {
        if self.abilities.progress {
            let token = ProgressToken::String(format!("bscheck-{}", self.requests));
            self.request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            });
            self.progress = Some(token.clone());
            let begin = WorkDoneProgressBegin { title, ..WorkDoneProgressBegin::default() };
            self.report(token, WorkDoneProgress::Begin(begin));
        }
    }

    /// Does nothing if none is shown.
    pub fn end_progress(&mut self, outcome: &str) {
        if let Some(token) = self.progress.take() {
            let end = WorkDoneProgressEnd { message: Some(outcome.into()) };
            self.report(token, WorkDoneProgress::End(end));
        }
    }

    fn report(&mut self, token: ProgressToken, progress: WorkDoneProgress) {
        self.notify::<Progress>(ProgressParams {
            token,
            value: ProgressParamsValue::WorkDone(progress),
        });
    }
}
