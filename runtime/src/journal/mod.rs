//! Keeping state in flash, through power cuts.
