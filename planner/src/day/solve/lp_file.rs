//! LP-Match in the CPLEX LP file format, which HiGHS, Gurobi, CPLEX, CBC and GLPK read.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::program::{self, Row, Variable};
use crate::day::instance::Instance;
use crate::day::instance::supply::Supply;
use crate::error::Result;

/// Writes the linear program of `instance`. Variable `xN` is edge N of [`Instance::edges`], from 0;
/// a comment beside each in the objective gives its ids.
pub fn write_lp(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\\ LP-Match, written by matchplan\nMaximize\n income:")?;
    let mut edges =
        instance.edges().enumerate().filter(|(_, edge)| edge.probability > 0.0).peekable();
    if edges.peek().is_none() {
        // GLPK refuses a program without a term in its objective, or without a row.
        return Ok(writeln!(out, " + 0.0 none\nSubject To\n c0: + 1.0 none <= 0.0\nEnd")?);
    }
    for (index, edge) in edges {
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

#[cfg(all(test, feature = "exact"))]
mod tests {
    use good_lp::{Expression, ProblemVariables, Solution, SolverModel, clarabel, variable};

    use super::*;

    /// The optimum of the file for `instance`, found from its text alone.
    fn optimum_of_file(instance: &str) -> f64 {
        let mut bytes = Vec::new();
        write_lp(&Instance::parse(instance).unwrap(), &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let code: Vec<&str> = text.lines().filter_map(|line| line.split('\\').next()).collect();
        let code = code.join(" ");
        let body = code.trim().strip_prefix("Maximize  income:").unwrap();
        let (objective, rows) = body.strip_suffix("End").unwrap().split_once("Subject To").unwrap();

        let (mut variables, mut names) = (ProblemVariables::new(), BTreeMap::new());
        let mut sum = |text: &str| {
            let words: Vec<&str> = text.split_whitespace().collect();
            let (terms @ [_, ..], []) = words.as_chunks::<3>() else { panic!("{text:?}") };
            let distinct: BTreeMap<_, _> = terms.iter().map(|term| (term[2], term)).collect();
            assert_eq!(distinct.len(), terms.len(), "a variable is named twice in {text:?}");
            let term = |[sign, factor, name]: &[&str; 3]| {
                let known = names.entry(name.to_string());
                let variable = *known.or_insert_with(|| variables.add(variable().min(0)));
                format!("{sign}{factor}").parse::<f64>().unwrap() * variable
            };
            terms.iter().map(term).sum::<Expression>()
        };
        let objective = sum(objective);
        let row = |row: &str| {
            let (terms, bound) = row.split_once(':').unwrap().1.split_once("<=").unwrap();
            sum(terms).leq(bound.trim().parse::<f64>().unwrap())
        };
        let rows: Vec<_> = rows.split(" c").skip(1).map(row).collect();
        assert!(!rows.is_empty());
        let model = variables.maximise(&objective).using(clarabel).with_all(rows);
        model.solve().unwrap().eval(&objective)
    }

    fn steps(requests: &[&str]) -> String {
        let step =
            |(id, request)| format!(r#"{{"id": "{id}", "requests": [{{"id": "r", {request}}}]}}"#);
        let steps: Vec<String> = requests.iter().enumerate().map(step).collect();
        format!(r#"{{"resources": ["a", "b"], "steps": [{}]}}"#, steps.join(","))
    }

    #[test]
    fn the_file_has_the_optimum_worked_by_hand() {
        let returning = r#""probability": 1, "values": {"a": 5}, "busy": 1"#;
        let slow = r#""probability": 1, "values": {"a": 5}, "busy": 2"#;
        let town = r#""probability": 1, "values": {"a": 9, "b": 4}"#;
        let airport = r#""probability": 0.5, "values": {"a": 30}"#;
        let never = r#""probability": 0, "values": {"a": 1}"#;
        let worthless = r#""probability": 1, "values": {}"#;
        for (requests, optimum) in [
            (&[town, airport][..], 4.0 + 0.5 * 30.0),
            (&[returning; 3], 15.0),
            (&[slow; 3], 10.0),
            (&[never, airport], 15.0),
            (&[never], 0.0),
            (&[worthless], 0.0),
        ] {
            let found = optimum_of_file(&steps(requests));
            assert!((found - optimum).abs() < 1e-5, "{requests:?}: {found}");
        }
    }
}
