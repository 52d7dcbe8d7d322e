//! The library's errors as Python's usual exceptions.

use std::io;

use biosim::biosim_records::Error as FileError;
use biosim::{Caller, Error};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub type Outcome<T> = Result<T, Exception>;

#[derive(Debug)]
pub struct Exception(PyErr);

impl From<Error> for Exception {
    fn from(error: Error) -> Self {
        let message = error.worded_for(Caller::Python);
        Self(match error {
            Error::File(FileError::Read { cause, .. } | FileError::Write { cause, .. }) => {
                io::Error::new(cause.kind(), message).into()
            }
            Error::UnknownOption { name, nearest, .. } => {
                let keyword = nearest.map(|nearest| nearest.replace('-', "_"));
                let hint = keyword.map(|keyword| format!(". Did you mean '{keyword}'?"));
                let hint = hint.unwrap_or_default();
                PyTypeError::new_err(format!("unexpected keyword argument '{name}'{hint}"))
            }
            Error::Interrupted => PyKeyboardInterrupt::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<FileError> for Exception {
    fn from(error: FileError) -> Self {
        Error::File(error).into()
    }
}

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Exception> for PyErr {
    fn from(exception: Exception) -> Self {
        exception.0
    }
}

pub fn json(value: &impl serde::Serialize) -> Outcome<String> {
    serde_json::to_string(value).map_err(|error| PyRuntimeError::new_err(error.to_string()).into())
}
