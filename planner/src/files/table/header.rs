//! Finding columns by name, whatever the letter case, spacing or punctuation.

use std::collections::BTreeMap;

use crate::error::{Result, refuse};
use crate::files::id;

/// A column of a table, with its name as the file spells it.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) index: usize,
    pub(crate) name: String,
}

/// A row that may be a table's header.
#[derive(Clone)]
pub(crate) struct Header {
    pub(super) names: Vec<String>,
    keys: Vec<String>,
}

/// What is compared of a column's name: its letters and digits, in lower case.
pub(crate) fn key(name: &str) -> String {
    id::likeness(name).chars().filter(|c| c.is_alphanumeric()).collect()
}

impl Header {
    pub(crate) fn new(names: Vec<String>) -> Self {
        Self { keys: names.iter().map(|name| key(name)).collect(), names }
    }

    /// This header with each column of `named` answering to its role alone. An empty name says
    /// that no column has the role, even if one is called so.
    pub(crate) fn renamed(&self, named: &BTreeMap<String, String>) -> Result<Self> {
        let mut renamed = self.clone();
        let is_role = |known: &String| named.keys().any(|role| key(role) == *known);
        renamed.keys.iter_mut().filter(|known| is_role(known)).for_each(String::clear);
        for (role, name) in named.iter().filter(|(_, name)| !name.is_empty()) {
            renamed.keys[self.required(&[name])?.index] = key(role);
        }
        Ok(renamed)
    }

    /// All of its columns, up to the last with a name.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Column> {
        let names = self.names[..self.width()].iter().cloned().enumerate();
        names.map(|(index, name)| Column { index, name })
    }

    pub(crate) fn has_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.keys.contains(&key(name)))
    }

    /// How many of its cells hold a name.
    pub(crate) fn filled(&self) -> usize {
        self.names.iter().filter(|name| !name.is_empty()).count()
    }

    /// How many columns it has, up to the last with a name.
    pub(super) fn width(&self) -> usize {
        self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether this row, below `earlier`, is another header: it has no number, and repeats two of
    /// its names or has as many different words. As the first row, those are rather units.
    pub(crate) fn may_follow(&self, earlier: &Self, is_first: bool) -> bool {
        let is_known = |key: &&String| !key.is_empty() && earlier.keys.contains(key);
        let is_word =
            |key: &&String| key.contains(char::is_alphabetic) && !key.contains(char::is_numeric);
        let words: foldhash::HashSet<&String> = self.keys.iter().filter(is_word).collect();
        let has_only_words = words.len() == self.filled() && words.len() >= earlier.filled().max(3);
        !self.holds_a_number()
            && (self.keys.iter().filter(is_known).count() >= 2 || (has_only_words && !is_first))
    }

    /// The column with the first of `names` that any column has.
    pub(crate) fn optional(&self, names: &[&str]) -> Result<Option<Column>> {
        let keys = &self.keys;
        for wanted in names.iter().map(|name| key(name)).filter(|wanted| !wanted.is_empty()) {
            let mut found = (0..keys.len()).filter(|&index| keys[index] == wanted);
            if let Some(index) = found.next() {
                let name = self.names[index].clone();
                if found.next().is_some() {
                    refuse!("two columns are called {name:?}");
                }
                return Ok(Some(Column { index, name }));
            }
        }
        Ok(None)
    }

    pub(crate) fn required(&self, names: &[&str]) -> Result<Column> {
        match self.optional(names)? {
            Some(column) => Ok(column),
            None => refuse!("no column is called {:?}; {}", names[0], self.listing()),
        }
    }

    pub(crate) fn holds_a_number(&self) -> bool {
        self.names.iter().any(|name| name.replace(',', ".").parse::<f64>().is_ok())
    }

    /// The columns that there are, for a message.
    pub(crate) fn listing(&self) -> String {
        let shown = self.names.iter().take(40).map(|name| format!("{:?}", format!("{name:.40}")));
        format!("the columns are {}", shown.collect::<Vec<_>>().join(", "))
    }

    /// The names of columns outside `known`. One that is a slip away from an unused known name
    /// is refused, since ignoring it would lose what it holds.
    pub(crate) fn others(&self, known: &[&str]) -> Result<Vec<String>> {
        let has = |wanted: &str| self.keys.contains(&key(wanted));
        let is_known = |name: &str| known.iter().any(|known| key(known) == key(name));
        let mut others = Vec::new();
        for name in self.names.iter().filter(|name| !name.is_empty() && !is_known(name)) {
            let is_slip = |meant: &&&str| {
                let slips = strsim::damerau_levenshtein(&key(name), &key(meant));
                slips <= 1 + meant.len() / 8 && !has(meant)
            };
            if let Some(meant) = known.iter().find(is_slip) {
                refuse!("the column {name:?} is unknown; did you mean {meant:?}?");
            }
            others.push(name.clone());
        }
        Ok(others)
    }
}
