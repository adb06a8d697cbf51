//! Runs one job at a time, cancels it when its program is edited, and takes in what it finds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use lsp_types::request::ApplyWorkspaceEdit;
use lsp_types::{ApplyWorkspaceEditParams, MessageType, ProgressToken};
use nucleus_infer::Inference;
use nucleus_prove::ProveError;
use nucleus_report::prove::{errors, summary};
use nucleus_text::Severity;

use crate::client::Client;
use crate::features::actions;
use crate::jobs::{Link, News, Proof, Worker};
use crate::program::Program;
use crate::settings::Settings;
use crate::workspace::{Entry, Workspace};

/// As much as a main thread has, for the deepest formulas.
const STACK_BYTES: usize = 8 << 20;

pub struct Background {
    worker: Arc<Worker>,
    /// Puts news among the server's events.
    tell: Arc<dyn Fn(News) + Send + Sync>,
    running: Option<Job>,
    /// The program for which the user has asked for inference. It goes before any proof.
    to_infer: Option<Arc<Program>>,
    has_warned_of_solver: bool,
}

struct Job {
    program: Arc<Program>,
    is_inference: bool,
    is_cancelled: Arc<AtomicBool>,
    token: ProgressToken,
    thread: JoinHandle<()>,
}

impl Background {
    pub fn new(settings: Settings, tell: impl Fn(News) + Send + Sync + 'static) -> Background {
        Background {
            worker: Arc::new(Worker::new(settings)),
            tell: Arc::new(tell),
            running: None,
            to_infer: None,
            has_warned_of_solver: false,
        }
    }

    /// Whether [`start`](Self::start) has a job to start.
    pub fn is_ready(&self, workspace: &Workspace) -> bool {
        self.running.is_none() && (self.to_infer.is_some() || self.to_prove(workspace).is_some())
    }

    fn to_prove(&self, workspace: &Workspace) -> Option<Arc<Program>> {
        let entry = workspace.entries().find(|entry| entry.awaits_proof)?;
        self.worker.settings.proves.then(|| entry.program.clone())
    }

    pub fn start(&mut self, workspace: &mut Workspace, client: &mut Client) -> std::io::Result<()> {
        let is_inference = self.to_infer.is_some();
        let Some(program) = self.to_infer.take().or_else(|| self.to_prove(workspace)) else {
            return Ok(());
        };
        let Some(entry) = workspace.entry_of(&program) else { return Ok(()) };
        if !is_inference {
            entry.awaits_proof = false;
            entry.findings.clear();
        }
        let doing = if is_inference { "Inferring assertions for" } else { "Proving" };
        let token = client.begin_progress(format!("{doing} {}", program.loaded.source.name));
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let thread = self.spawn(program.clone(), is_inference, is_cancelled.clone())?;
        self.running = Some(Job { program, is_inference, is_cancelled, token, thread });
        Ok(())
    }

    fn spawn(
        &self,
        program: Arc<Program>,
        is_inference: bool,
        is_cancelled: Arc<AtomicBool>,
    ) -> std::io::Result<JoinHandle<()>> {
        let (worker, tell) = (self.worker.clone(), self.tell.clone());
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let link = Link { program: &program, is_cancelled: &is_cancelled, tell: &*tell };
            tell(match is_inference {
                true => News::Inferred(worker.infer(&link)),
                false => News::Proved(worker.prove(&link)),
            });
        })
    }

    /// A proof that is running gives way, and is begun again afterwards.
    pub fn infer(&mut self, program: Arc<Program>, workspace: &mut Workspace) {
        self.to_infer = Some(program);
        if let Some(job) = &self.running {
            job.cancel();
            if let Some(entry) = workspace.entry_of(&job.program) {
                entry.awaits_proof |= !job.is_inference;
            }
        }
    }

    pub fn cancel_if_edited(&self, workspace: &mut Workspace) {
        if let Some(job) =
            self.running.as_ref().filter(|job| workspace.entry_of(&job.program).is_none())
        {
            job.cancel();
        }
    }

    pub fn cancel_by_token(&self, token: &ProgressToken) {
        self.running.iter().filter(|job| job.token == *token).for_each(Job::cancel);
    }

    pub fn cancel(&self) {
        self.running.iter().for_each(Job::cancel);
    }

    /// Takes in the news of the running job. News of a text that has changed since is dropped.
    pub fn receive(&mut self, news: News, workspace: &mut Workspace, client: &mut Client) {
        let Some(program) = self.running.as_ref().map(|job| job.program.clone()) else { return };
        let outcome = match (news, workspace.entry_of(&program)) {
            (News::Finding(finding), Some(entry)) => return entry.findings.push(finding),
            (News::Finding(_), None) => return,
            (News::Proved(Ok(proof)), Some(entry)) => Some(self.conclude(proof, entry, client)),
            (News::Proved(Err(error)), Some(entry)) => self.explain(error, entry, client),
            (News::Proved(_), None) => None,
            (News::Inferred(result), entry) => {
                let result = if entry.is_some() { result } else { Err(ProveError::Interrupted) };
                self.insert(result, &program, workspace, client);
                None
            }
        };
        if let Some(job) = self.running.take() {
            client.end_progress(job.token, outcome);
            job.thread.join().expect("the job has told its last news");
        }
    }

    /// Logs the closing lines of `nucleus prove`, and gives the first.
    fn conclude(&mut self, proof: Proof, entry: &mut Entry, client: &mut Client) -> String {
        let (Proof { report, reused }, loaded) = (proof, &entry.program.loaded);
        if let Some(cause) = errors::solver_failure(&self.worker.settings.proof.solver, &report) {
            self.warn_of_solver(cause, client);
        }
        let mut lines = summary::closing(loaded, &report, None);
        // Such an editor would not show the verdict as a hint until it is out of date.
        if !client.abilities.refreshes_hints {
            client.show(MessageType::INFO, format!("{}: {}", loaded.source.name, lines.join("; ")));
        }
        if reused > 0 {
            let total = loaded.compiled.program.procedures.len();
            lines.push(format!("procedures unchanged since their proof: {reused} of {total}"));
        }
        client.log(MessageType::INFO, format!("{}: {}", loaded.source.name, lines.join("\n")));
        entry.findings.extend(report.warnings.iter().cloned());
        entry.report = Some(report);
        client.refresh_hints();
        lines.swap_remove(0)
    }

    fn explain(
        &mut self,
        error: ProveError,
        entry: &mut Entry,
        client: &mut Client,
    ) -> Option<String> {
        match error {
            // Such a program still runs, so what hinders its proof is only a warning.
            ProveError::Program(errors) => {
                entry.findings = errors.diagnostics;
                entry.findings.iter_mut().for_each(|each| each.severity = Severity::Warning);
                Some("not proved".to_owned())
            }
            ProveError::Interrupted => None,
            error => {
                self.warn_of_solver(self.describe(error), client);
                None
            }
        }
    }

    fn insert(
        &self,
        result: Result<Inference, ProveError>,
        program: &Program,
        workspace: &Workspace,
        client: &mut Client,
    ) {
        match result {
            Ok(inference) if inference.insertions.is_empty() => {
                client.show(MessageType::INFO, "no assertion was found that helps".to_owned());
            }
            Ok(inference) => {
                let edit = actions::edit(&inference, program, workspace, client.abilities);
                let label = Some(actions::TITLE.to_owned());
                client.request::<ApplyWorkspaceEdit>(ApplyWorkspaceEditParams { label, edit });
            }
            Err(ProveError::Interrupted) => {
                client.show(
                    MessageType::INFO,
                    "inference was stopped, by an edit or on request".to_owned(),
                );
            }
            Err(error) => client.show(MessageType::ERROR, self.describe(error)),
        }
    }

    fn describe(&self, error: ProveError) -> String {
        match error {
            ProveError::NoSolver(error) => {
                errors::no_solver(&self.worker.settings.proof.solver, &error)
            }
            ProveError::Program(ref errors) if let Some(first) = errors.diagnostics.first() => {
                first.message.clone()
            }
            error => error.to_string(),
        }
    }

    /// Each edit tries the solver again, so one that is installed later is used.
    fn warn_of_solver(&mut self, message: String, client: &mut Client) {
        if !std::mem::replace(&mut self.has_warned_of_solver, true) {
            client.show(MessageType::WARNING, message);
        }
    }
}

impl Job {
    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

/// Waits for the job, so that no solver outlives the server.
impl Drop for Background {
    fn drop(&mut self) {
        self.cancel();
        if let Some(job) = self.running.take() {
            // A panic has been reported by its own thread.
            let _ = job.thread.join();
        }
    }
}
