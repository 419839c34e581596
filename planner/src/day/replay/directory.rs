//! From the ids that people type to a plan's numbers, and back.

use std::borrow::Cow;
use std::cell::OnceCell;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;
use matchplan_runtime::NameList;

use crate::error::{Result, refuse};
use crate::files::id;

pub(super) struct Directory<'a> {
    /// `resource`, `step` or `request`.
    kind: &'static str,
    count: u32,
    /// `None` for a stripped plan, whose ids are numbers.
    names: Option<IndexSet<&'a str, RandomState>>,
    /// The number of each likeness, or `None` where two names share it. Built on first need.
    alike: OnceCell<HashMap<String, Option<u32>>>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(kind: &'static str, count: u32, names: Option<NameList<'a>>) -> Self {
        Self { kind, count, names: names.map(Iterator::collect), alike: OnceCell::new() }
    }

    pub(super) fn name(&self, number: u32) -> Cow<'a, str> {
        let name = self.names.as_ref().and_then(|names| names.get_index(number as usize));
        name.map_or_else(|| number.to_string().into(), |&name| name.into())
    }

    /// The number of `id`: an exact name, else the only name like it, else `#number`.
    pub(super) fn number(&self, id: &str) -> Result<u32> {
        let numeric = |digits: &str| digits.parse().ok().filter(|&number| number < self.count);
        let Some(names) = &self.names else {
            match numeric(id::likeness(id).trim_start_matches('#')) {
                Some(number) => return Ok(number),
                None => refuse!(
                    "the plan is stripped of names, so a {} is a number below {}, not {id:?}",
                    self.kind,
                    self.count
                ),
            }
        };
        if let Some(index) = names.get_index_of(id) {
            return Ok(index as u32);
        }
        let alike = self.alike.get_or_init(|| {
            let mut alike = HashMap::default();
            for (name, number) in names.iter().zip(0..) {
                alike.entry(id::likeness(name)).and_modify(|n| *n = None).or_insert(Some(number));
            }
            alike
        });
        let found = alike.get(&id::likeness(id)).copied().flatten();
        match found.or_else(|| numeric(id.strip_prefix('#')?)) {
            Some(number) => Ok(number),
            None => refuse!(
                "the plan has no {} {id:?}{}",
                self.kind,
                id::suggestion(id, names.iter().copied())
            ),
        }
    }
}
