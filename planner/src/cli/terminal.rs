//! Progress and warnings on standard error. The bar shows only on a terminal, and only once the
//! work has proved to be slow.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use matchplan::Monitor;

const QUIET_START: Duration = Duration::from_millis(300);
const LENGTH: u64 = 1000;

pub(crate) struct Terminal {
    bar: ProgressBar,
    start: Instant,
}

impl Terminal {
    pub(crate) fn new() -> Self {
        Self { bar: ProgressBar::new(LENGTH), start: Instant::now() }
    }

    /// Removes the bar, before results are printed.
    pub(crate) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Monitor for Terminal {
    fn progress(&self, task: &str, share: f64, detail: &str) {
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
        let _ = self.bar.suspend(|| writeln!(io::stderr(), "warning: {message}"));
    }
}
