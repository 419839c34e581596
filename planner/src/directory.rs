//! From the ids that people type to a plan's numbers, and back.

use std::borrow::Cow;
use std::cell::OnceCell;

use foldhash::HashMap;
use matchplan_runtime::NameList;
use matchplan_shared::format::rolling::key;

use crate::error::{Error, Result};
use crate::files::id;

/// The ids of one kind of thing in a plan.
pub(crate) struct Directory {
    /// Such as `resource` or `place`.
    kind: &'static str,
    count: u32,
    ids: Ids,
}

/// What a plan holds of its ids.
enum Ids {
    Names(Names),
    /// A stripped rolling plan keeps the [`key`] of each id.
    Keys {
        numbers: HashMap<u32, u32>,
        /// Some ids are numbers themselves, so a bare number would pass for one.
        has_numeric_ids: bool,
    },
    /// A stripped day plan keeps nothing.
    Absent,
}

struct Names {
    names: Vec<String>,
    numbers: HashMap<String, u32>,
    /// The number of each likeness, or `None` where two names share it. Built on first need.
    alike: OnceCell<HashMap<String, Option<u32>>>,
}

impl Names {
    fn new(list: NameList<'_>) -> Self {
        let names: Vec<String> = list.map(str::to_owned).collect();
        let numbers = names.iter().cloned().zip(0..).collect();
        Self { names, numbers, alike: OnceCell::new() }
    }

    /// The number of the exact name, or else of the only name like it.
    fn find(&self, id: &str) -> Option<u32> {
        let index_likenesses = || {
            let mut alike = HashMap::default();
            for (name, number) in self.names.iter().zip(0..) {
                alike.entry(id::likeness(name)).and_modify(|n| *n = None).or_insert(Some(number));
            }
            alike
        };
        let exact = self.numbers.get(id).copied();
        exact.or_else(|| *self.alike.get_or_init(index_likenesses).get(&id::likeness(id))?)
    }
}

impl Directory {
    /// For `count` things, whose `names` a stripped plan lacks.
    pub(crate) fn new(kind: &'static str, count: u32, names: Option<NameList<'_>>) -> Self {
        Self { kind, count, ids: names.map_or(Ids::Absent, |names| Ids::Names(Names::new(names))) }
    }

    /// For things that a plan knows by their `keys` even when it is stripped of `names`.
    pub(crate) fn with_keys(
        kind: &'static str,
        keys: impl ExactSizeIterator<Item = u32>,
        names: Option<NameList<'_>>,
    ) -> Self {
        let count = keys.len() as u32;
        if names.is_some() {
            return Self::new(kind, count, names);
        }
        let numbers: HashMap<u32, u32> = keys.zip(0..).collect();
        let has_numeric_ids = (0..count).any(|n| numbers.contains_key(&key(&n.to_string())));
        Self { kind, count, ids: Ids::Keys { numbers, has_numeric_ids } }
    }

    /// What answers call the thing: its id, or in a stripped plan its number.
    pub(crate) fn name(&self, number: impl Into<u32>) -> Cow<'_, str> {
        let number = number.into();
        match &self.ids {
            Ids::Names(Names { names, .. }) if number < self.count => {
                (&names[number as usize]).into()
            }
            Ids::Keys { has_numeric_ids: true, .. } => format!("#{number}").into(),
            _ => number.to_string().into(),
        }
    }

    /// The number of the thing with this id, or else the number that `id` spells, as `#3` does.
    pub(crate) fn number(&self, id: &str) -> Result<u32> {
        self.find_id(id).or_else(|| self.spelt_number(id)).ok_or_else(|| self.unknown(id))
    }

    /// The number of the thing with this id, or with the only id like it.
    pub(crate) fn find_id(&self, id: &str) -> Option<u32> {
        match &self.ids {
            Ids::Names(names) => names.find(id),
            Ids::Keys { numbers, .. } => {
                numbers.get(&key(id)).or_else(|| numbers.get(&key(&id::likeness(id)))).copied()
            }
            Ids::Absent => None,
        }
    }

    /// The `#` may be left out where no id could be meant.
    fn spelt_number(&self, id: &str) -> Option<u32> {
        let number = match self.ids {
            Ids::Names(_) | Ids::Keys { has_numeric_ids: true, .. } => {
                id.strip_prefix('#')?.parse()
            }
            Ids::Keys { .. } | Ids::Absent => id::likeness(id).trim_start_matches('#').parse(),
        };
        number.ok().filter(|&number| number < self.count)
    }

    fn unknown(&self, id: &str) -> Error {
        let Self { kind, count, ids } = self;
        Error::input(match ids {
            Ids::Names(Names { names, .. }) => {
                let hint = id::suggestion(id, names.iter().map(String::as_str));
                format!("the plan has no {kind} {id:?}{hint}")
            }
            Ids::Keys { .. } => format!(
                "the plan has no {kind} {id:?}; it is stripped of names, so an id must be spelt \
                 exactly as when it was fitted"
            ),
            Ids::Absent => format!(
                "the plan is stripped of names, so a {kind} is a number below {count}, not {id:?}"
            ),
        })
    }
}
