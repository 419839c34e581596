//! Graphs of bounded degree in which every set S of at most half the vertices has |S| edges out.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;

use crate::error::Result;
use crate::limits::Limit;
use crate::random::{self, Purpose};

/// Checking a graph takes cubic time.
const VERTICES: Limit = Limit::new(1000, "clauses that one chosen variable is in");
/// The graph is a union of this many cycles at most, so its degree is at most twice that.
const MOST_CYCLES: usize = 4;
/// Up to here every set is tried, which certifies sparser graphs than the spectral test does.
const EXHAUSTIVE: usize = 16;

type Edges = BTreeSet<(usize, usize)>;

/// An expander on `vertices` vertices. Random cycles are added until expansion is *verified*;
/// the seed is fixed, so the result is too.
pub(super) fn edges(vertices: usize) -> Result<Edges> {
    VERTICES.check(vertices)?;
    if vertices <= 3 {
        return Ok((1..vertices).map(|vertex| (vertex - 1, vertex)).collect());
    }
    let mut random = random::stream(0, Purpose::Generation, vertices as u64);
    let mut order: Vec<usize> = (0..vertices).collect();
    loop {
        let mut edges = Edges::new();
        for _ in 0..MOST_CYCLES {
            let cycle = order.iter().zip(order.iter().cycle().skip(1));
            edges.extend(cycle.map(|(&a, &b)| (a.min(b), a.max(b))));
            let expands =
                if vertices <= EXHAUSTIVE { every_set_expands } else { spectrum_proves_expansion };
            if expands(vertices, &edges) {
                return Ok(edges);
            }
            order.shuffle(&mut random);
        }
    }
}

fn every_set_expands(vertices: usize, edges: &Edges) -> bool {
    (1u32..1 << vertices).filter(|set| 2 * set.count_ones() as usize <= vertices).all(|set| {
        edges.iter().filter(|(a, b)| (set >> a ^ set >> b) & 1 == 1).count()
            >= set.count_ones() as usize
    })
}

/// Expansion is at least half the Laplacian's second eigenvalue. That exceeds 2 exactly when
/// L − 2I + J is positive definite, which Cholesky's method decides.
fn spectrum_proves_expansion(vertices: usize, edges: &Edges) -> bool {
    let mut rows: Vec<Vec<f64>> = (0..vertices).map(|row| vec![1.0; row + 1]).collect();
    (0..vertices).for_each(|vertex| rows[vertex][vertex] -= 2.0 + 1e-6);
    for &(low, high) in edges {
        rows[high][low] -= 1.0;
        rows[low][low] += 1.0;
        rows[high][high] += 1.0;
    }
    for row in 0..vertices {
        for column in 0..=row {
            let known: f64 =
                rows[row][..column].iter().zip(&rows[column]).map(|(a, b)| a * b).sum();
            let rest = rows[row][column] - known;
            if column == row && rest <= 0.0 {
                return false;
            }
            rows[row][column] =
                if column == row { rest.sqrt() } else { rest / rows[column][column] };
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphs_expand_with_bounded_degree() {
        for vertices in (1..=19).chain([200]) {
            let edges = edges(vertices).unwrap();
            assert!(vertices > 19 || every_set_expands(vertices, &edges), "{vertices}");
            let degree = |v| edges.iter().filter(|&&(a, b)| a == v || b == v).count();
            assert!((0..vertices).all(|v| degree(v) <= 2 * MOST_CYCLES));
        }
    }

    #[test]
    fn a_long_cycle_fails_both_tests() {
        let cycle = (0..7).map(|v| (v, v + 1)).chain([(0, 7)]).collect();
        assert!(!every_set_expands(8, &cycle) && !spectrum_proves_expansion(8, &cycle));
    }
}
