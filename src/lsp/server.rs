//! The life of the server, and which message goes where.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, Initialized, Notification as Notice,
};
use lsp_types::request::{
    DocumentSymbolRequest, GotoDefinition, HoverRequest, Initialize, Request as Question,
    SemanticTokensFullRequest, Shutdown,
};
use lsp_types::{
    InitializeResult, MessageType, OneOf, PositionEncodingKind, SaveOptions, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::background::{Background, Event};
use super::client::{Abilities, Client};
use super::diagnostics::Publisher;
use super::settings::Settings;
use super::workspace::Workspace;
use super::{definition, hover, symbols, tokens, uri};
use crate::outcome::Verdict;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

type Refusal = (ErrorCode, String);

pub struct Server {
    phase: Phase,
    client: Client,
    workspace: Workspace,
    background: Background,
    publisher: Publisher,
}

impl Server {
    pub fn new(events: Sender<Event>) -> Self {
        Server {
            phase: Phase::Starting,
            client: Client::default(),
            workspace: Workspace::default(),
            background: Background::new(events),
            publisher: Publisher::default(),
        }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> Verdict {
        let verdict = loop {
            let Ok(first) = events.recv() else { break Verdict::Fail };
            // All that has arrived is handled first, so that no work starts on a text that is gone.
            let mut arrived = [first].into_iter().chain(events.try_iter());
            if let ControlFlow::Break(verdict) = arrived.try_for_each(|event| self.handle(event)) {
                break verdict;
            }
            if self.phase == Phase::Serving {
                self.catch_up();
            }
            if self.client.is_gone {
                break Verdict::Fail;
            }
        };
        drop(self.workspace);
        self.background.wind_down(events);
        verdict
    }

    fn catch_up(&mut self) {
        self.publisher.publish(&self.workspace, &mut self.client);
        self.background.advance(&mut self.workspace, &mut self.client);
        if std::mem::take(&mut self.workspace.has_indirect_change) {
            self.client.refresh_tokens();
        }
    }

    fn handle(&mut self, event: Event) -> ControlFlow<Verdict> {
        match event {
            Event::InputClosed => return ControlFlow::Break(Verdict::Fail),
            Event::Received(Ok(Message::Notification(it))) if it.method == Exit::METHOD => {
                let is_orderly = self.phase == Phase::ShutDown;
                return ControlFlow::Break(if is_orderly { Verdict::Pass } else { Verdict::Fail });
            }
            Event::Received(Ok(Message::Notification(Notification { method, mut params }))) => {
                uri::repair(&mut params);
                if let Err((_, reason)) = guarded(|| self.take_notice(&method, params)) {
                    self.client.log(MessageType::ERROR, format!("{method}: {reason}"));
                }
            }
            Event::Received(Ok(Message::Request(Request { id, method, mut params }))) => {
                uri::repair(&mut params);
                let response = match guarded(|| self.answer(&method, params)) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, reason)) => Response::new_err(id, code as i32, reason),
                };
                self.client.send(response);
            }
            Event::Received(Ok(Message::Response(_))) => {}
            Event::Received(Err(malformed)) => self.client.reject(&malformed),
            Event::Worked(job, outcome) => {
                self.background.accept(job, outcome, &mut self.workspace, &mut self.client);
            }
        }
        ControlFlow::Continue(())
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let (workspace, abilities) = (&self.workspace, self.client.abilities);
        match (self.phase, method) {
            (Phase::Starting, Initialize::METHOD) => Ok(json!(self.initialize(&params))),
            (Phase::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into()))
            }
            (Phase::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
            (_, Initialize::METHOD) => {
                Err((ErrorCode::InvalidRequest, "the server is initialised already".into()))
            }
            (_, Shutdown::METHOD) => {
                (self.phase, self.workspace) = (Phase::ShutDown, Workspace::default());
                Ok(Value::Null)
            }
            (_, GotoDefinition::METHOD) => reply::<GotoDefinition>(params, |it| {
                definition::find(workspace, &it.text_document_position_params)
            }),
            (_, HoverRequest::METHOD) => reply::<HoverRequest>(params, |it| {
                hover::describe(workspace, &it.text_document_position_params, abilities.markdown)
            }),
            (_, DocumentSymbolRequest::METHOD) => reply::<DocumentSymbolRequest>(params, |it| {
                Some(symbols::outline(
                    workspace.get(&it.text_document.uri)?,
                    abilities.nested_symbols,
                ))
            }),
            (_, SemanticTokensFullRequest::METHOD) => {
                reply::<SemanticTokensFullRequest>(params, |it| {
                    Some(tokens::encode(&workspace.get(&it.text_document.uri)?.view).into())
                })
            }
            _ => Err((ErrorCode::MethodNotFound, format!("bscheck does not answer `{method}`"))),
        }
    }

    fn take_notice(&mut self, method: &str, params: Value) -> Result<(), Refusal> {
        let workspace = &mut self.workspace;
        match method {
            _ if self.phase != Phase::Serving => {}
            Initialized::METHOD => self.client.watch_specs(),
            DidOpenTextDocument::METHOD => {
                workspace.open(notice::<DidOpenTextDocument>(params)?.text_document)
            }
            DidChangeTextDocument::METHOD => {
                let it = notice::<DidChangeTextDocument>(params)?;
                workspace.edit(&it.text_document.uri, it.text_document.version, it.content_changes);
            }
            DidSaveTextDocument::METHOD => {
                workspace.save(&notice::<DidSaveTextDocument>(params)?.text_document.uri)
            }
            DidCloseTextDocument::METHOD => {
                workspace.close(&notice::<DidCloseTextDocument>(params)?.text_document.uri)
            }
            DidChangeWatchedFiles::METHOD => {
                for change in notice::<DidChangeWatchedFiles>(params)?.changes {
                    workspace.file_changed(&change.uri);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn initialize(&mut self, params: &Value) -> InitializeResult {
        let (settings, complaints) = Settings::read(&params["initializationOptions"]);
        complaints.into_iter().for_each(|it| self.client.warn(it));
        self.background.settings = settings;
        self.client.abilities = Abilities::from(&params["capabilities"]);
        self.phase = Phase::Serving;
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(SaveOptions { include_text: Some(false) }.into()),
            ..TextDocumentSyncOptions::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(PositionEncodingKind::UTF16),
            text_document_sync: Some(sync.into()),
            definition_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            document_symbol_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: Some(tokens::options().into()),
            ..ServerCapabilities::default()
        };
        let version = Some(env!("CARGO_PKG_VERSION").into());
        InitializeResult {
            capabilities,
            server_info: Some(ServerInfo { name: "bscheck".into(), version }),
        }
    }
}

fn reply<R: Question>(
    params: Value,
    answer: impl FnOnce(R::Params) -> R::Result,
) -> Result<Value, Refusal> {
    Ok(json!(answer(serde_json::from_value(params).map_err(invalid)?)))
}

fn notice<N: Notice>(params: Value) -> Result<N::Params, Refusal> {
    serde_json::from_value(params).map_err(invalid)
}

fn invalid(error: serde_json::Error) -> Refusal {
    (ErrorCode::InvalidParams, error.to_string())
}

/// A bug in the handling of one message must not end the session.
fn guarded<T>(handle: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    let crashed =
        |_| Err((ErrorCode::InternalError, "internal error: see the log of bscheck".into()));
    catch_unwind(AssertUnwindSafe(handle)).unwrap_or_else(crashed)
}
