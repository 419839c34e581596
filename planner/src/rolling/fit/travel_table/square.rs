//! A square of times: the same zones along its top and down one column, and a row for each origin.

use std::cell::{Cell, RefCell};

use foldhash::HashSet;

use super::columns::Measure;
use super::rows::{self, Row, Rows};
use crate::error::{Error, Result, refuse};
use crate::files::id;
use crate::files::table::{Column, Header};
use crate::trips::table::{ROWS, Table};
use crate::trips::tables::TableFile;
use crate::trips::zones::Zones;
use crate::trips::{TableOptions, units};

/// How many lines above a square's header may look like one.
const FALSE_HEADERS: usize = 8;

/// `None` if no header names the zone of the row below it, as a square's does. Any line could be a
/// header until then, so the file is opened again after each that was not.
pub(super) fn read(
    file: &TableFile<'_>,
    zones: &mut Zones,
    options: &TableOptions,
) -> Result<Option<Rows>> {
    let names = |header: &Header| header.columns().map(|it| it.name).collect::<Vec<_>>();
    let rejected = RefCell::new(Vec::new());
    let find = |header: &Header| {
        if header.filled() < 2 || rejected.borrow().contains(&names(header)) {
            refuse!("this is no square's header");
        }
        Ok(header.clone())
    };
    for _ in 0..FALSE_HEADERS {
        let is_square = Cell::new(None);
        let read = file.read(find, |table, header| {
            let mut columns: Vec<Column> = header.columns().collect();
            let origins = find_origins(table, &columns);
            is_square.set(Some(origins.is_some()));
            let Some(origins) = origins else {
                rejected.borrow_mut().push(names(&header));
                refuse!("this is no square");
            };
            let origins = columns.remove(origins);
            read_rows(table, &origins, columns, zones, options)
        });
        match is_square.get() {
            Some(true) => return read.map(Some),
            Some(false) => {}
            None => break,
        }
    }
    Ok(None)
}

/// Moves to the first row, and returns the column in which that names another column.
fn find_origins(table: &mut Table<'_>, columns: &[Column]) -> Option<usize> {
    table.advance().ok().filter(|&has_row| has_row)?;
    let names: HashSet<String> = columns.iter().map(|column| id::likeness(&column.name)).collect();
    columns.iter().position(|column| {
        // A number in the corner shows that this header is a row of times.
        if column.name.parse::<f64>().is_ok() {
            return false;
        }
        let id = table.id(column).map(|id| id::likeness(&id));
        id.is_ok_and(|id| names.contains(&id) && id != id::likeness(&column.name))
    })
}

/// `table` is at its first row.
fn read_rows(
    table: &mut Table<'_>,
    origins: &Column,
    columns: Vec<Column>,
    zones: &mut Zones,
    options: &TableOptions,
) -> Result<Rows> {
    let unit = options.travel_time_unit.or(units::seconds_in(&origins.name));
    let listed = zones.list().len() as u32;
    let destination = |column: Column| {
        let in_header =
            |error: Error| error.at(format_args!("header, column {}", column.index + 1));
        let id = id::clean(&column.name).map_err(in_header)?;
        Ok((zones.add(&id, None)?, Measure { column, unit }))
    };
    let destinations = columns.into_iter().map(destination).collect::<Result<Vec<_>>>()?;
    let mut rowless: HashSet<u32> = (listed..zones.list().len() as u32).collect();
    let (mut list, mut is_spelt_out) = (Vec::new(), false);
    loop {
        let id = table.id(origins)?;
        let Some(from) = zones.find(&id) else {
            let cause = format!("{id:?} has a row and no column, so the table is no square");
            return Err(table.at_line(Error::input(cause)));
        };
        rowless.remove(&from);
        ROWS.check(list.len() + destinations.len()).map_err(|error| table.at_line(error))?;
        for (to, time) in &destinations {
            let seconds = rows::seconds(table, time, &mut is_spelt_out)?;
            // A square often leaves its diagonal empty.
            if seconds.is_some() || from != *to {
                list.push(Row { ends: [from, *to], seconds, km: 0.0, line: table.line() as u32 });
            }
        }
        if !table.advance()? {
            break;
        }
    }
    if let Some(&zone) = rowless.iter().min() {
        let id = &zones.list()[zone as usize].id;
        refuse!("{id:?} has a column and no row, so the table is no square");
    }
    Ok(Rows { list, time_unit: unit.or(is_spelt_out.then_some(1.0)), distance: None })
}
