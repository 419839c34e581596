//! Alias tables in integers, with the exact probability of each outcome under a 32-bit draw.

const DRAWS: u64 = 1 << 32;

pub(super) struct AliasTable {
    /// One for each outcome, then the dummy's: a threshold above, and an alias in the low bits.
    cells: Vec<u32>,
    alias_bits: u32,
    /// The exact probability of each outcome, never above the one asked for.
    pub(super) shares: Vec<f64>,
}

impl AliasTable {
    /// A column's cell as the plan stores it, with its alias as an offset in words.
    pub(super) fn cell(&self, column: usize) -> u32 {
        let alias = self.cells[column] & ((1 << self.alias_bits) - 1);
        self.cells[column] - alias + alias * super::COLUMN_WORDS as u32
    }

    /// A table for `wanted` probabilities. The dummy takes what they leave.
    pub(super) fn new(wanted: &[f64], alias_bits: u32) -> Self {
        let total = (wanted.len() as u64 + 1) * (DRAWS >> alias_bits);
        let mut left = total;
        let mut weights = Vec::with_capacity(wanted.len() + 1);
        for share in wanted {
            let weight = ((share * total as f64) as u64).min(left);
            left -= weight;
            weights.push(weight);
        }
        weights.push(left);
        // Columns do not hold a whole number of draws, so an outcome can still come out a few
        // draws too likely. Hand those to the dummy until none does.
        loop {
            let cells = pair_up(weights.clone(), alias_bits);
            let draws = count_draws(&cells, alias_bits);
            let mut handed = 0;
            for ((weight, &draws), share) in weights.iter_mut().zip(&draws).zip(wanted) {
                let excess = draws.saturating_sub((share * DRAWS as f64) as u64).min(*weight);
                *weight -= excess;
                handed += excess;
            }
            if handed == 0 {
                let shares = draws[..wanted.len()].iter().map(|&n| n as f64 / DRAWS as f64);
                return Self { cells, alias_bits, shares: shares.collect() };
            }
            weights[wanted.len()] += handed;
        }
    }
}

/// Vose's method: fill each light column from a heavy one. A full column is its own alias.
fn pair_up(mut weights: Vec<u64>, alias_bits: u32) -> Vec<u32> {
    let full = DRAWS >> alias_bits;
    let mut cells: Vec<u32> = (0..weights.len() as u32).collect();
    let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
        (0..weights.len()).partition(|&column| weights[column] < full);
    while let (Some(column), Some(&donor)) = (light.pop(), heavy.last()) {
        cells[column] = (weights[column] << alias_bits) as u32 | donor as u32;
        weights[donor] -= full - weights[column];
        if weights[donor] < full {
            light.extend(heavy.pop());
        }
    }
    cells
}

/// How many of the 2³² draws lead to each outcome.
fn count_draws(cells: &[u32], alias_bits: u32) -> Vec<u64> {
    let mask = (1 << alias_bits) - 1;
    let draws_below = |product: u64| product.div_ceil(cells.len() as u64);
    let mut draws = vec![0; cells.len()];
    for (column, &cell) in cells.iter().enumerate() {
        let start = column as u64 * DRAWS;
        let split = draws_below(start + u64::from(cell & !mask));
        draws[column] += split - draws_below(start);
        draws[(cell & mask) as usize] += draws_below(start + DRAWS) - split;
    }
    draws
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_are_close_and_never_too_large() {
        let many: Vec<f64> = (1..=999).map(|n| f64::from(n) / 499_500.0).collect();
        for (wanted, bits) in
            [(&[1.0][..], 1), (&[0.1, 0.2], 2), (&[1e-9, 0.5, 0.3], 2), (&many, 10)]
        {
            for (got, wanted) in AliasTable::new(wanted, bits).shares.iter().zip(wanted) {
                assert!(got <= wanted && *got > wanted - 1e-8, "{got} for {wanted}");
            }
        }
    }
}
