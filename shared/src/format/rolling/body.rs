//! The sections of a rolling plan, and their numbers.

use super::records::{
    Cell, Centre, Crowding, Equipment, JobLength, Leg, Link, Offset, Place, Priority, Shift,
    SimpleRule, Station, Street, Terms, UsualTrip, Vehicle,
};
use super::{I16, U16, U32, UNTAGGED_VERSION};
use crate::format::sections::{self, KIND, ROLLING, Tag};
use crate::{LoadError, Section};

/// A plan of [`UNTAGGED_VERSION`] is the sections numbered from 1 to this, in order.
const UNTAGGED_SECTIONS: usize = 13;
const MALFORMED: LoadError = LoadError::Malformed(Section::Body);

/// Declares [`Body`], so that each section's number, mark and record stand in one place.
/// Numbers run from 1 without a gap.
macro_rules! body {
    (
        $terms_number:literal needed terms: Terms,
        $($(#[$doc:meta])* $number:literal $mark:ident $name:ident: [$record:ty],)+
    ) => {
        const SECTIONS: usize = [$terms_number, $($number),+].len();

        /// The tables of a plan. One that the plan has no use for is empty.
        #[derive(Clone, Copy, Debug)]
        pub struct Body<'a> {
            pub terms: &'a Terms,
            $($(#[$doc])* pub $name: &'a [$record],)+
        }

        impl<'a> Body<'a> {
            /// A body whose tables are all empty.
            pub const fn new(terms: &'a Terms) -> Self {
                Self { terms, $($name: &[],)+ }
            }

            fn from_tables(tables: &[&'a [u8]; SECTIONS]) -> Option<Self> {
                Some(Self {
                    terms: bytemuck::try_from_bytes(tables[$terms_number - 1]).ok()?,
                    $($name: bytemuck::try_cast_slice(tables[$number - 1]).ok()?,)+
                })
            }

            /// The tags and bytes of the sections, each for postcard to write.
            pub fn sections(&self) -> impl Iterator<Item = (u32, &'a [u8])> + use<'a> {
                let all = [
                    (KIND, &[ROLLING][..]),
                    (Tag::needed($terms_number), bytemuck::bytes_of(self.terms)),
                    $((Tag::$mark($number), bytemuck::must_cast_slice(self.$name)),)+
                ];
                all.into_iter().filter(|(_, bytes)| !bytes.is_empty()).map(|(tag, it)| (tag.0, it))
            }
        }
    };
}

body! {
    1 needed terms: Terms,
    2 needed vehicles: [Vehicle],
    3 needed shifts: [Shift],
    4 needed places: [Place],
    /// For each place in turn, the legs that can reach it within the longest wait, quickest first.
    5 needed approaches: [Leg],
    /// For each place in turn, the legs by which an idle vehicle may leave it.
    6 needed moves: [Leg],
    /// For each stand in turn, the leg to it from every place. Empty unless vehicles return or
    /// wait at their stands.
    7 needed ways_back: [Leg],
    /// For each class of vehicle in turn, what one earns the fleet from Monday 00:00 to the start
    /// of each period of the week, and last to the week's end.
    8 needed earned: [U32],
    /// For each place, and each time bucket, what being there adds to a vehicle's worth. The buckets
    /// are the rows of a day. From version 3, those of a weekday may be followed by the weekend's.
    9 needed advantages: [I16],
    /// For each time bucket, and each district, how crowding there changes a vehicle's worth.
    10 needed crowding: [Crowding],
    /// The time zone's offsets, in order of time.
    11 needed offsets: [Offset],
    /// One for each place.
    12 skippable centres: [Centre],
    /// Postcard strings for the vehicles, the places and the time zone.
    13 skippable names: [u8],
    /// For each place, the hub that stands for it in `hub_drives`.
    14 needed hubs: [u8],
    /// The usual seconds from each hub to each, or all ones where there is no route.
    15 needed hub_drives: [U16],
    /// One record.
    16 needed street: [Street],
    /// For each of the [`PACES`](super::PACES), how long drives take, in 256ths of the usual time.
    17 needed paces: [U16],
    /// One for each place of origin.
    18 needed usual_trips: [UsualTrip],
    /// First the record for a job of unknown value, and then the others by their least rate.
    19 needed job_lengths: [JobLength],
    /// For each of `moves`, the seconds of work that it costs a vehicle which can be called off it.
    20 needed move_losses: [U16],
    /// For each of `shifts`, any of the constants of [`Shift`].
    21 needed shift_marks: [u8],
    /// In order of place.
    22 needed stations: [Station],
    23 needed priorities: [Priority],
    /// The key of each word that a request may need.
    24 needed needs: [U32],
    /// One for each vehicle.
    25 needed equipment: [Equipment],
    /// For each class after the first, and each place, what it adds to `advantages`.
    26 needed class_advantages: [I16],
    /// One record.
    27 needed simple_rule: [SimpleRule],
    /// For each place, and each hour as in `paces`, its share of the coming demand in 65,536ths.
    28 needed demand: [U16],
    /// For each vehicle, the place where it waits.
    29 needed homes: [U16],
    /// The parts of the demand that stations cover.
    30 needed cells: [Cell],
    /// For each cell in turn, the stations that cover it, nearest first. A link's `district` is the
    /// station's number, and its `weight` the chance of being in time.
    31 needed cell_links: [Link],
    /// Postcard strings: what people call each place, and then the ids of priorities and needs.
    32 skippable labels: [u8],
}

impl<'a> Body<'a> {
    /// Splits the body of a plan of `version` into whole records.
    pub fn decode(version: u32, mut bytes: &'a [u8]) -> Result<Self, LoadError> {
        let mut tables = [&[][..]; SECTIONS];
        if version == UNTAGGED_VERSION {
            for table in &mut tables[..UNTAGGED_SECTIONS] {
                *table = sections::take_bytes(&mut bytes).ok_or(MALFORMED)?;
            }
        } else {
            match sections::take(&mut bytes) {
                Some((KIND, [ROLLING])) => {}
                Some((KIND, _)) => return Err(LoadError::WrongPolicy),
                _ => return Err(MALFORMED),
            }
            let mut last = KIND.number();
            while !bytes.is_empty() {
                let next = sections::take(&mut bytes).filter(|(tag, _)| tag.number() > last);
                let (tag, content) = next.ok_or(MALFORMED)?;
                last = tag.number();
                match usize::try_from(last - 1).ok().and_then(|index| tables.get_mut(index)) {
                    Some(table) => *table = content,
                    None if tag.is_needed() => return Err(LoadError::UnknownSection(last)),
                    None => {}
                }
            }
        }
        Self::from_tables(&tables).filter(|_| bytes.is_empty()).ok_or(MALFORMED)
    }

    /// The thirteen byte strings of a plan of [`UNTAGGED_VERSION`], for tests of its reader.
    pub fn untagged_tables(&self) -> [&'a [u8]; UNTAGGED_SECTIONS] {
        core::array::from_fn(|index| {
            let section = self.sections().find(|&(tag, _)| Tag(tag).number() == index as u32 + 1);
            section.map_or(&[][..], |(_, bytes)| bytes)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::rolling::VERSION;

    /// The kind, terms of all zeros, and then `rest`.
    fn decode(rest: &[u8]) -> Result<usize, LoadError> {
        let mut bytes = [0; 64];
        let end = 5 + size_of::<Terms>();
        bytes[..5].copy_from_slice(&[1, 1, ROLLING, 3, size_of::<Terms>() as u8]);
        bytes[end..][..rest.len()].copy_from_slice(rest);
        Body::decode(VERSION, &bytes[..end + rest.len()]).map(|body| body.hubs.len())
    }

    #[test]
    fn a_later_releases_section_is_skipped_unless_it_is_needed() {
        // Section 14 holds the hubs, and no release has a section 50.
        assert_eq!(decode(&[29, 2, 7, 7, 100, 1, 9]), Ok(2));
        assert_eq!(decode(&[29, 2, 7, 7, 101, 1, 9]), Err(LoadError::UnknownSection(50)));
    }

    #[test]
    fn sections_that_repeat_go_back_or_run_over_are_refused() {
        for rest in [&[29, 1, 7, 29, 1, 7][..], &[100, 0, 29, 1, 7], &[29, 2, 7], &[31, 1, 7]] {
            assert_eq!(decode(rest), Err(MALFORMED), "{rest:?}");
        }
    }

    #[test]
    fn a_plan_of_another_kind_is_not_taken_for_a_rolling_one() {
        assert_eq!(Body::decode(VERSION, &[1, 1, 2]).err(), Some(LoadError::WrongPolicy));
    }
}
