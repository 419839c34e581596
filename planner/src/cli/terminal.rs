//! Progress and warnings on standard error. The bar shows only on a terminal, and only once the
//! work has proved to be slow.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use matchplan::Monitor;

const QUIET_START: Duration = Duration::from_millis(300);
const LENGTH: u64 = 1000;

/// A command's result, as it would be printed without and with `--json`.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Printed {
    pub text: String,
    pub json: serde_json::Value,
}

/// A program that runs a command within itself, and hears all that would be shown.
pub(crate) struct Host {
    monitor: Box<dyn Monitor>,
    pub(crate) printed: OnceLock<Printed>,
}

pub(crate) struct Terminal {
    bar: ProgressBar,
    start: Instant,
    pub(crate) host: Option<Host>,
}

impl Terminal {
    pub(crate) fn new() -> Self {
        Self { bar: ProgressBar::new(LENGTH), start: Instant::now(), host: None }
    }

    /// A terminal that shows nothing, and tells `monitor` instead.
    pub(crate) fn hosted(monitor: Box<dyn Monitor>) -> Self {
        let host = Some(Host { monitor, printed: OnceLock::new() });
        Self { bar: ProgressBar::hidden(), start: Instant::now(), host }
    }

    /// Removes the bar, before results are printed.
    pub(crate) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Monitor for Terminal {
    fn progress(&self, task: &str, share: f64, detail: &str) {
        if let Some(host) = &self.host {
            return host.monitor.progress(task, share, detail);
        }
        if self.bar.is_hidden() || self.start.elapsed() < QUIET_START {
            return;
        }
        if self.bar.prefix() != task {
            let style = ProgressStyle::with_template("{prefix:20} [{bar:30}] {elapsed:>4} {msg}");
            self.bar.set_style(
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "),
            );
            self.bar.set_prefix(task.to_owned());
            self.bar.enable_steady_tick(QUIET_START);
        }
        self.bar.set_message(detail.to_owned());
        self.bar.set_position((share * LENGTH as f64) as u64);
    }

    fn warning(&self, message: &str) {
        if let Some(host) = &self.host {
            return host.monitor.warning(message);
        }
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "warning: {message}"));
    }
}
