//! The report of a rolling backtest.
