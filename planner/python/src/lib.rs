//! The native part of the Python package. `matchplan/_native.pyi` gives its types.
#![cfg(feature = "extension")]
#![forbid(unsafe_code)]

mod answer;
mod arguments;
mod commands;
mod dispatcher;
mod errors;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::answer::{Answer, Job, Status};
    #[pymodule_export]
    use crate::commands::{call, flags, main, write_file};
    #[pymodule_export]
    use crate::dispatcher::Dispatcher;
    #[pymodule_export]
    use crate::errors::{Error, InputWarning};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
