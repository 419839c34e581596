//! The HTML pages of day plans.

mod backtest;
mod chart;
mod comparison;
