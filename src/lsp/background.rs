//! Loads and checks, on threads of their own: one of each at a time.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lsp_server::Message;
use lsp_types::MessageType;

use super::client::Client;
use super::settings::Settings;
use super::transport::Malformed;
use super::workspace::{Check, Document, JobId, Load, RunningCheck, Workspace};
use crate::check::{Purpose, check_from};
use crate::outcome::{SpecReport, Verdict};
use crate::report::Checked;
use crate::spec::{Diagnostic, Spec};
use crate::syntax::load_with;
use crate::syntax::survey::ROOT;

/// Terms and derivations are as deep as users make them. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;
/// Enough for a cancelled check to get out of Z3, which must not be torn down under it.
const LAST_WAIT: Duration = Duration::from_secs(3);

/// What the server waits for.
pub enum Event {
    Received(Result<Message, Malformed>),
    InputClosed,
    Worked(JobId, Outcome),
}

pub enum Outcome {
    Loaded(Result<Arc<Spec>, Vec<Diagnostic>>),
    Interim(Box<SpecReport>),
    Checked(Box<SpecReport>),
}

pub struct Background {
    pub settings: Settings,
    events: Sender<Event>,
    last_job: JobId,
    is_loading: bool,
    /// Cancelled ones included.
    live_checks: usize,
}

impl Background {
    pub fn new(events: Sender<Event>) -> Self {
        let (settings, last_job) = (Settings::default(), JobId::default());
        Background { settings, events, last_job, is_loading: false, live_checks: 0 }
    }

    /// Starts the next load and the next check, unless one is running.
    pub fn advance(&mut self, workspace: &mut Workspace, client: &mut Client) {
        let unloaded = workspace.documents.iter().position(|it| matches!(it.load, Load::Wanted));
        if let Some(at) = unloaded.filter(|_| !self.is_loading) {
            let overlay = workspace.overlay();
            let Document { path, text, load, .. } = &mut workspace.documents[at];
            let (path, text) = (path.clone(), text.clone());
            let work =
                move |_| Outcome::Loaded(load_with(&path, text.as_bytes(), &overlay).map(Arc::new));
            *load = Load::Running(self.spawn(work, |errors| Outcome::Loaded(Err(errors))));
            self.is_loading = true;
        }
        if workspace.documents.iter().any(|it| matches!(it.check, Check::Running(_))) {
            return;
        }
        client.end_progress("cancelled");
        for document in
            workspace.documents.iter_mut().filter(|it| matches!(it.check, Check::Wanted))
        {
            match &document.load {
                Load::WellFormed(spec) => {
                    document.check = Check::Running(self.check(spec.clone()));
                    client.begin_progress(format!("checking {}", document.view.name(ROOT)));
                }
                Load::Mistaken(_) => continue,
                Load::Wanted | Load::Running(_) => {}
            }
            return;
        }
    }

    fn check(&mut self, spec: Arc<Spec>) -> RunningCheck {
        let (options, events) = (self.settings.options(), self.events.clone());
        let interrupt = options.interrupt.clone();
        let work = move |job| {
            let interim = |report: &SpecReport| {
                _ = events.send(Event::Worked(job, Outcome::Interim(Box::new(report.clone()))));
            };
            let report = check_from(
                Instant::now(),
                Purpose::Check,
                &spec,
                &options,
                &|_| {},
                Some(&interim),
            );
            Outcome::Checked(Box::new(report))
        };
        let failed = |diagnostics| {
            let report =
                SpecReport { verdict: Verdict::Error, diagnostics, ..SpecReport::default() };
            Outcome::Checked(Box::new(report))
        };
        self.live_checks += 1;
        RunningCheck { job: self.spawn(work, failed), interrupt, so_far: None }
    }

    /// Exactly one last outcome is sent, whatever becomes of the work.
    fn spawn(
        &mut self,
        work: impl FnOnce(JobId) -> Outcome + Send + 'static,
        failed: fn(Vec<Diagnostic>) -> Outcome,
    ) -> JobId {
        self.last_job.0 += 1;
        let (job, events) = (self.last_job, self.events.clone());
        let fail = move |message: String| failed(vec![Diagnostic::error(message, None)]);
        let run = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(job)));
            let outcome =
                outcome.unwrap_or_else(|_| fail("internal error: see the log of bscheck".into()));
            _ = events.send(Event::Worked(job, outcome));
        };
        if let Err(error) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
            _ = self
                .events
                .send(Event::Worked(job, fail(format!("cannot start a thread: {error}"))));
        }
        job
    }

    /// Keeps an outcome if a document still waits for it.
    pub fn accept(
        &mut self,
        job: JobId,
        outcome: Outcome,
        workspace: &mut Workspace,
        client: &mut Client,
    ) {
        match outcome {
            Outcome::Loaded(_) => self.is_loading = false,
            Outcome::Checked(_) => self.live_checks -= 1,
            Outcome::Interim(_) => {}
        }
        let waits = |document: &&mut Document| {
            matches!(document.load, Load::Running(own) if own == job)
                || matches!(&document.check, Check::Running(own) if own.job == job)
        };
        let Some(document) = workspace.documents.iter_mut().find(waits) else { return };
        match outcome {
            Outcome::Loaded(loaded) => {
                document.load = loaded.map_or_else(Load::Mistaken, Load::WellFormed)
            }
            Outcome::Interim(report) => {
                if let Check::Running(running) = &mut document.check {
                    running.so_far = Some(report);
                }
            }
            Outcome::Checked(report) => {
                let checked = Checked { library: document.is_library(), ..Checked::new(*report) };
                client.end_progress(checked.label());
                client.log(
                    MessageType::INFO,
                    format!("{}: {}", document.view.name(ROOT), checked.label()),
                );
                document.check = Check::Done(Box::new(checked.report));
            }
        }
    }

    /// Gives the checks, which must have been cancelled, a moment to end.
    pub fn wind_down(mut self, events: &Receiver<Event>) {
        let deadline = Instant::now() + LAST_WAIT;
        while self.live_checks > 0
            && let Ok(event) =
                events.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            self.live_checks -= usize::from(matches!(event, Event::Worked(_, Outcome::Checked(_))));
        }
    }
}
