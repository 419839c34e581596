//! The words by which a log names needs and priorities, and a fleet what its vehicles have.

use crate::error::Result;
use crate::files::id;
use crate::limits::Limit;

/// A set of needs is the bits of a `u16`.
pub(crate) const NEEDS: Limit = Limit::new(16, "different needs");
/// A priority's number is a `u8`.
pub(crate) const PRIORITIES: Limit = Limit::new(255, "different priorities");

/// One word, in the form in which all its spellings are equal: `Van` is `van`, and `1.0` is `1`.
pub(crate) fn word(text: &str) -> Result<String> {
    Ok(id::likeness(&id::clean(text)?))
}

/// The words of a cell such as `wheelchair|van` or `Wheelchair, van`, sorted and each once.
pub(crate) fn split(text: &str) -> Result<Vec<String>> {
    let parts = text.split(['|', ',', ';', '+']).filter(|part| !part.trim().is_empty());
    let mut words = parts.map(word).collect::<Result<Vec<_>>>()?;
    words.sort_unstable();
    words.dedup();
    Ok(words)
}

/// Words, numbered as they are met.
pub(super) struct Vocabulary {
    words: Vec<String>,
    seeded: usize,
    limit: Limit,
}

impl Vocabulary {
    pub(super) fn new(seeds: Option<&[String]>, limit: Limit) -> Self {
        let words: Vec<_> = seeds.into_iter().flatten().map(|seed| id::likeness(seed)).collect();
        Self { seeded: words.len(), words, limit }
    }

    /// The number of a [`word`], which is added if it is new.
    pub(super) fn number(&mut self, word: String) -> Result<u8> {
        let number = self.words.iter().position(|known| *known == word).unwrap_or(self.words.len());
        self.limit.check(number + 1)?;
        self.words.extend((number == self.words.len()).then_some(word));
        Ok(number as u8)
    }

    /// The seeds and then the other words sorted, so that the order of a log's rows decides
    /// nothing; and for each number that was given out, its place in that list.
    pub(super) fn finish(self) -> (Vec<String>, Vec<u8>) {
        let mut sorted = self.words.clone();
        sorted[self.seeded..].sort_unstable();
        let place = |word| sorted.iter().position(|other| other == word).unwrap_or(0) as u8;
        let places = self.words.iter().map(place).collect();
        (sorted, places)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeds_keep_their_numbers_and_other_words_are_sorted() {
        let mut vocabulary = Vocabulary::new(Some(&["Van".to_owned()]), Limit::new(3, "words"));
        let met = ["wheelchair", "van", "pet"].map(|it| vocabulary.number(it.into()).unwrap());
        assert_eq!(met, [1, 0, 2]);
        assert!(vocabulary.number("ski".into()).is_err());
        let (words, places) = vocabulary.finish();
        assert_eq!(words, ["van", "pet", "wheelchair"]);
        assert_eq!(places, [0, 2, 1]);
        assert_eq!(split("Wheelchair, van|VAN|").unwrap(), ["van", "wheelchair"]);
    }
}
