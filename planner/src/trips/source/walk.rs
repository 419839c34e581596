//! A walk through the tables of one file: those that are accepted, and why the others are not.

use std::ops::ControlFlow;

use super::rows::{Accept, Found, Rows, Visitor};
use super::swelling::Swelling;
use crate::error::{Error, ErrorKind, Result};
use crate::files::table::Header;

pub(super) struct Walk<'a, 'v> {
    visitor: &'a mut Visitor<'v>,
    pub(super) swelling: &'a Swelling,
    tables: usize,
    is_done: bool,
    /// Why each table that was passed over is not the wanted one.
    others: Vec<Error>,
}

impl<'a, 'v> Walk<'a, 'v> {
    pub(super) fn new(visitor: &'a mut Visitor<'v>, swelling: &'a Swelling) -> Self {
        Self { visitor, swelling, tables: 0, is_done: false, others: Vec::new() }
    }

    pub(super) fn accept(&self) -> Accept<'v> {
        self.visitor.accept
    }

    /// Whether the visitor has had enough.
    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    /// Visits a table if it was `opened` with an accepted header, and otherwise notes why not.
    pub(super) fn table(&mut self, name: &str, opened: Result<(impl Rows, Header)>) -> Result<()> {
        match opened {
            _ if self.is_done => {}
            Ok((mut rows, header)) => {
                self.tables += 1;
                let flow = (self.visitor.table)(Found { name, header, rows: &mut rows });
                self.is_done = flow.map_err(|error| error.in_file(name))? == ControlFlow::Break(());
            }
            Err(error) if error.kind() == ErrorKind::Input => self.pass_over(name, error),
            Err(error) => return Err(error.in_file(name)),
        }
        Ok(())
    }

    pub(super) fn pass_over(&mut self, name: &str, cause: Error) {
        self.others.push(cause.in_file(name));
    }

    /// Refuses a file in which no table was accepted.
    pub(super) fn finish(self) -> Result<()> {
        if self.tables == 0 {
            // The longest error lists the most columns, so it is of the likeliest table.
            let closest = self.others.into_iter().max_by_key(|error| error.to_string().len());
            return Err(closest.unwrap_or_else(|| Error::input("the file is empty")));
        }
        self.others.iter().for_each(self.visitor.passed_over);
        Ok(())
    }
}
