//! The `matchplan` command as its users meet it: files in, text and exit statuses out.

mod backtest;
mod bad_instances;
mod compact_form;
mod containers;
mod contract;
mod dirty_rows;
mod export;
mod fit;
mod limits;
mod log_times;
mod odd_instances;
mod outputs;
mod run;
mod saved_files;
mod support;
mod trip_logs;
mod true_figures;
