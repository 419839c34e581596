//! The needs and the priority of a row, as numbers.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::unusable::{Unusable, blame};
use crate::error::{Error, ErrorKind, Result};
use crate::files::table::Column;
use crate::trips::Reading;
use crate::trips::columns::Columns;
use crate::trips::source::{Cell, Rows};
use crate::trips::words::{self, NEEDS, PRIORITIES, Vocabulary};

/// In the numbering of the first pass, which [`Numbering`] replaces.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(in crate::trips) struct Labels {
    needs: u16,
    priority: Option<u8>,
    /// A hash of the words themselves, for an order that does not depend on that of the rows.
    pub(super) hash: u32,
}

pub(super) struct LabelReader {
    needs: Vocabulary,
    priorities: Vocabulary,
}

impl LabelReader {
    pub(super) fn new(reading: &Reading<'_>) -> Self {
        Self {
            needs: Vocabulary::new(reading.needs, NEEDS),
            priorities: Vocabulary::new(reading.priorities, PRIORITIES),
        }
    }

    pub(super) fn read(&mut self, rows: &dyn Rows, columns: &Columns) -> Result<Labels, Unusable> {
        let mut labels = Labels::default();
        with_text(rows, &columns.needs, "--needs-column", |text| {
            for need in words::split(text)? {
                labels.hash ^= xxh3_64(need.as_bytes()) as u32;
                labels.needs |= 1 << self.needs.number(need)?;
            }
            Ok(())
        })?;
        with_text(rows, &columns.priority, "--priority-column", |text| {
            let priority = words::word(text)?;
            labels.hash ^= (xxh3_64(priority.as_bytes()) >> 32) as u32;
            labels.priority = Some(self.priorities.number(priority)?);
            Ok(())
        })?;
        Ok(labels)
    }

    pub(super) fn finish(self) -> Numbering {
        let ((needs, need_places), (priorities, priority_places)) =
            (self.needs.finish(), self.priorities.finish());
        Numbering { needs, priorities, need_places, priority_places }
    }
}

/// Calls `read` if the row fills `column`, which `option` names.
fn with_text(
    rows: &dyn Rows,
    column: &Option<Column>,
    option: &str,
    read: impl FnOnce(&str) -> Result<()>,
) -> Result<(), Unusable> {
    let Some(column) = column else { return Ok(()) };
    let read = rows.cell(column).and_then(|cell| match cell {
        Cell::Missing => Ok(()),
        cell => read(&cell.spelt()),
    });
    read.map_err(|error: Error| match blame(rows, column, error) {
        error if error.kind() == ErrorKind::Limit => Unusable::Fatal(
            error.and(format_args!("if the column means something else, give {option} ''")),
        ),
        error => Unusable::Unreadable("unreadable need or priority", error),
    })
}

/// The words of a whole log, in their final order.
pub(in crate::trips) struct Numbering {
    pub(in crate::trips) needs: Vec<String>,
    pub(in crate::trips) priorities: Vec<String>,
    need_places: Vec<u8>,
    priority_places: Vec<u8>,
}

impl Numbering {
    pub(in crate::trips) fn needs(&self, labels: Labels) -> u16 {
        let places = self.need_places.iter().take(NEEDS.most).enumerate();
        places.filter(|(bit, _)| labels.needs >> bit & 1 == 1).map(|(_, place)| 1 << place).sum()
    }

    pub(in crate::trips) fn priority(&self, labels: Labels) -> Option<u8> {
        labels.priority.map(|number| self.priority_places[usize::from(number)])
    }
}
