//! Playing a rolling plan and its baselines on logged days that it has not seen.
