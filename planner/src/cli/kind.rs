//! Telling the files of rolling plans from those of day plans, and refusing what suits only the other.

use std::path::Path;

use matchplan::runtime::rolling::Plan;
use matchplan::{Result, rolling};

use crate::cli::inputs::{PlanFile, refusal};
use crate::cli::usage::usage_error;

/// Checks the whole plan, names included.
pub(crate) fn load_rolling<'a>(file: &PlanFile, bytes: &'a [u8]) -> Result<Plan<'a>> {
    if !rolling::is_plan(bytes) {
        // Bytes that are no plan at all have a cause of their own.
        file.load(bytes)?;
        return Err(file.blame(refusal("this is a day plan, and a rolling plan is needed here")));
    }
    let checked = Plan::load(bytes).and_then(|plan| plan.names().map(|_| plan));
    checked.map_err(|error| file.blame(error.into()))
}

/// Fails with a usage error if any of `flags` is given, saying `why` after its name.
pub(crate) fn forbid(flags: &[(&str, bool)], why: &str) -> Result<()> {
    if let Some((flag, _)) = flags.iter().find(|(_, is_given)| *is_given) {
        return Err(usage_error(format!("{flag} {why}")));
    }
    Ok(())
}

/// [`forbid`], for flags that the rolling forecast or plan at `path` has no use for.
pub(crate) fn forbid_day_flags(flags: &[(&str, bool)], path: &Path) -> Result<()> {
    forbid(flags, &format!("suits only day plans, and {} is for rolling plans", path.display()))
}
