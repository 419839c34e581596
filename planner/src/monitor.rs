//! How long work tells its caller what is happening. The library itself never prints.

/// Receives progress and warnings. Both may come from any thread.
pub trait Monitor: Sync {
    /// `share` of `task`, from 0 to 1, is done. `detail` may be empty.
    fn progress(&self, task: &str, share: f64, detail: &str) {
        let _ = (task, share, detail);
    }

    /// Something in the input deserves a look, though the work goes on.
    fn warning(&self, message: &str) {
        let _ = message;
    }
}

/// A [`Monitor`] that ignores everything.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Monitor for Silent {}
