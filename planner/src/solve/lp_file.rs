//! LP-Match in the CPLEX LP file format, which HiGHS, Gurobi, CPLEX, CBC and GLPK read.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::program::{self, Row, Variable};
use crate::error::Result;
use crate::instance::Instance;
use crate::instance::supply::Supply;

/// Writes the linear program of `instance`. Variable `xN` is edge N of [`Instance::edges`], from 0;
/// a comment beside each in the objective gives its ids.
pub fn write_lp(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\\ LP-Match, written by matchplan\nMaximize\n income:")?;
    for (index, edge) in instance.edges().enumerate().filter(|(_, edge)| edge.probability > 0.0) {
        let ids = [edge.step, edge.request, edge.resource].map(|id| format!("{id:.60}"));
        writeln!(out, " + {:?} x{index} \\ {}", edge.value, ids.join(", "))?;
    }
    writeln!(out, "Subject To")?;
    let (mut written, mut count) = (Ok(()), 0);
    program::for_each_row(instance, &Supply::of(instance), |row| {
        if written.is_ok() {
            written = write_row(out, count, &row);
            count += 1;
        }
    });
    written?;
    Ok(writeln!(out, "End")?)
}

fn write_row(out: &mut dyn Write, number: usize, row: &Row<'_>) -> io::Result<()> {
    // A unit that is back by its next edge leaves and enters in one row, and readers refuse a
    // variable that is named twice.
    let mut merged = BTreeMap::new();
    for &(coefficient, variable) in row.terms {
        let name = match variable {
            Variable::Match(edge) => ('x', edge),
            Variable::Free(index) => ('f', index),
        };
        *merged.entry(name).or_insert(0.0) += coefficient;
    }
    write!(out, " c{number}:")?;
    for (position, ((letter, index), factor)) in
        merged.into_iter().filter(|t| t.1 != 0.0).enumerate()
    {
        // Some readers limit the length of a line.
        let gap = if position % 8 == 7 { "\n " } else { " " };
        write!(
            out,
            "{gap}{} {:?} {letter}{index}",
            if factor < 0.0 { '-' } else { '+' },
            factor.abs()
        )?;
    }
    writeln!(out, " <= {:?}", row.bound)
}
