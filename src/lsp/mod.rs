//! The language server.
//!
//! One thread answers the editor, from a survey of each open spec that is made anew at each edit.
//! Loading and checking run on others, and their results count only if no edit came between.

mod background;
mod client;
mod definition;
mod diagnostics;
mod hover;
mod notes;
mod positions;
mod server;
mod settings;
mod symbols;
mod tokens;
mod transport;
mod uri;
mod view;
mod workspace;

use std::sync::mpsc;

use crate::outcome::Verdict;
use crate::spec::Diagnostic;
use background::Event;

/// Serves an editor on standard input and output. It passes if the editor ends it in order.
pub fn serve() -> Result<Verdict, Vec<Diagnostic>> {
    let (sender, events) = mpsc::channel();
    let from_editor = sender.clone();
    let listen = move || {
        let mut input = std::io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            _ = from_editor.send(Event::Received(message));
        }
        _ = from_editor.send(Event::InputClosed);
    };
    std::thread::Builder::new().spawn(listen).map_err(|error| {
        vec![Diagnostic::error(format!("cannot start a thread: {error}"), None)]
    })?;
    Ok(server::Server::new(sender).run(&events))
}
