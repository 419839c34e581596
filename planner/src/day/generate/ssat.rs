//! The paper's reduction from stochastic SAT, which shows the online optimum PSPACE-hard.
//!
//! Each literal is a resource, and is true if it is still free after the variables' steps. An odd
//! variable's request always comes and takes one of its two literals, so the policy sets it. An
//! even one's comes half the time and takes its positive literal, so chance sets it. Each clause is
//! then a rare request for any of its literals.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use matchplan_runtime::ResourceId;

use super::expander;
use crate::day::instance::{Instance, InstanceBuilder};
use crate::error::{Result, refuse};
use crate::limits::Limit;

const VARIABLES: Limit = Limit::new(400_000, "variables");
const CLAUSES: Limit = Limit::new(3_000_000, "clauses");

/// A formula in conjunctive normal form whose odd variables are chosen and whose even ones are
/// random, in order. Literal `-3` is the negation of variable 3.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    variables: usize,
    clauses: Vec<Vec<i32>>,
}

pub(super) fn check_size(variables: usize, clauses: usize) -> Result<()> {
    VARIABLES.check(variables)?;
    CLAUSES.check(clauses)
}

pub(super) fn check_literal(literal: i32, variables: usize) -> Result<()> {
    if !(1..=variables).contains(&variable_of(literal)) {
        refuse!("the literal {literal} is not among the {variables} variables");
    } else if literal < 0 && literal % 2 == 0 {
        refuse!("variable {} is even, so random, and the reduction cannot negate it", -literal);
    }
    Ok(())
}

fn variable_of(literal: i32) -> usize {
    literal.unsigned_abs() as usize
}

impl Formula {
    /// A formula over variables 1 to `variables`. No even variable may be negated.
    pub fn new(variables: usize, mut clauses: Vec<Vec<i32>>) -> Result<Self> {
        check_size(variables, clauses.len())?;
        for (clause, number) in clauses.iter_mut().zip(1..) {
            let checked = clause.iter().try_for_each(|&literal| check_literal(literal, variables));
            checked.map_err(|error| error.at(format_args!("clause {number}")))?;
            clause.sort_unstable_by_key(|&literal| (variable_of(literal), literal));
            clause.dedup();
        }
        if clauses.iter().all(Vec::is_empty) {
            refuse!("the formula has no clause with a literal");
        }
        // The reduction takes variables in pairs. A last random one in no clause changes nothing.
        Ok(Self { variables: variables.next_multiple_of(2), clauses })
    }

    /// The number of variables, rounded up to an even one.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The clauses.
    pub fn clauses(&self) -> &[Vec<i32>] {
        &self.clauses
    }

    /// For each variable from 0, the clauses that it is in.
    fn occurrences(&self) -> Vec<BTreeSet<usize>> {
        let mut occurrences = vec![BTreeSet::new(); self.variables + 1];
        for (index, clause) in self.clauses.iter().enumerate() {
            for &literal in clause {
                occurrences[variable_of(literal)].insert(index);
            }
        }
        occurrences
    }

    /// The paper's k: the most clauses that any variable is in.
    pub fn most_occurrences(&self) -> usize {
        self.occurrences().iter().map(BTreeSet::len).max().unwrap_or(0)
    }

    /// The formula in which every chosen variable is in a bounded number of clauses.
    ///
    /// Each clause gets its own copy of the variable, and clauses along the edges of an expander
    /// make it best to set all copies alike. The best expected number of satisfied clauses grows
    /// by exactly the number of new clauses.
    pub fn bounded(&self) -> Result<Self> {
        let mut clauses = vec![Vec::new(); self.clauses.len()];
        let mut expanders = HashMap::new();
        let mut last = 0;
        for (variable, uses) in self.occurrences().iter().enumerate().skip(1) {
            let chosen = variable % 2 == 1;
            // Copies take odd numbers; the even ones between them are random and in no clause.
            let first = last + 1;
            let copy = |position: usize| (first + if chosen { 2 * position } else { 0 }) as i32;
            for (position, &clause) in uses.iter().enumerate() {
                let own = self.clauses[clause].iter().filter(|&&l| variable_of(l) == variable);
                clauses[clause].extend(own.map(|literal| literal.signum() * copy(position)));
            }
            last = copy(uses.len().saturating_sub(1)) as usize;
            if chosen {
                let edges = match expanders.entry(uses.len()) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => slot.insert(
                        expander::edges(uses.len())
                            .map_err(|e| e.at(format_args!("variable {variable}")))?,
                    ),
                };
                for &(a, b) in &*edges {
                    clauses.extend([vec![copy(a), -copy(b)], vec![-copy(a), copy(b)]]);
                }
            }
            check_size(last, clauses.len())?;
        }
        Self::new(last, clauses)
    }

    /// The instance whose online optimum is 0.75 n + (1 − m⁻⁴)^(m−1) S / (2k), up to 1 / (2k m²),
    /// for n variables, m clauses, and S the best expected number of satisfied clauses.
    pub fn instance(&self) -> Result<Instance> {
        self.reduce((self.clauses.len() as f64).powi(4) / (2 * self.most_occurrences()) as f64)
    }

    /// The variant in which every value is 1, so that m⁻⁴ takes the place of 1 / (2k).
    pub fn unweighted_instance(&self) -> Result<Instance> {
        self.reduce(1.0)
    }

    fn reduce(&self, clause_value: f64) -> Result<Instance> {
        let mut builder = InstanceBuilder::new();
        for variable in 1..=self.variables {
            builder.resource(&*format!("x{variable}"))?;
            builder.resource(&*format!("not-x{variable}"))?;
        }
        let resource =
            |literal: i32| ResourceId(2 * (literal.unsigned_abs() - 1) + u32::from(literal < 0));
        for variable in 1..=self.variables as i32 {
            let (probability, literals) = if variable % 2 == 1 {
                (1.0, &[variable, -variable][..])
            } else {
                (0.5, &[variable][..])
            };
            let edges = literals.iter().map(|&literal| (resource(literal), 1.0));
            builder.step(&format!("variable-{variable}"))?.request(
                "literal",
                probability,
                edges,
            )?;
        }
        let probability = 1.0 / (self.clauses.len() as f64).powi(4);
        for (clause, number) in self.clauses.iter().zip(1..) {
            let edges = clause.iter().map(|&literal| (resource(literal), clause_value));
            builder.step(&format!("clause-{number}"))?.request("clause", probability, edges)?;
        }
        builder.build()
    }
}
