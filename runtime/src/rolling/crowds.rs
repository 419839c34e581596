//! The crowd of vehicles that covers each district.

use matchplan_shared::format::rolling::MAX_DISTRICTS;
use matchplan_shared::format::rolling::records::{Link, Place};

/// What one vehicle adds to the crowds of the districts near its place.
#[derive(Clone, Copy)]
pub(super) struct Cover<'a> {
    pub(super) links: &'a [Link; Place::LINKS],
    /// In 256ths.
    pub(super) presence: u32,
}

impl Cover<'_> {
    pub(super) const NONE: Self =
        Self { links: &[Link { district: 0, weight: 0 }; _], presence: 0 };

    /// What it adds to `district`, in 256ths of a vehicle.
    #[inline]
    fn of(self, district: u8) -> u32 {
        let shared = self.links.iter().filter(|link| link.district == district);
        shared.map(|link| self.through(link)).sum()
    }

    #[inline]
    fn through(self, link: &Link) -> u32 {
        (u32::from(link.weight) * self.presence) >> 8
    }
}

/// The crowds of all districts.
#[derive(Clone, Debug)]
pub(super) struct Crowds {
    /// The vehicles that cover each, in 256ths.
    cover: [u32; MAX_DISTRICTS],
    /// The [`crowd_of`] each cover. A decision reads these far more often than they change.
    sizes: [u16; MAX_DISTRICTS],
}

impl Crowds {
    pub(super) const EMPTY: Self = Self { cover: [0; _], sizes: [crowd_of(0); _] };

    /// The crowds of the vehicles with these `covers`.
    #[inline]
    pub(super) fn of<'a>(covers: impl Iterator<Item = Cover<'a>>) -> Self {
        let mut crowds = Self::EMPTY;
        for own in covers {
            for link in own.links {
                if let Some(cover) = crowds.cover.get_mut(usize::from(link.district)) {
                    *cover += own.through(link);
                }
            }
        }
        for (size, &cover) in crowds.sizes.iter_mut().zip(&crowds.cover) {
            *size = crowd_of(cover);
        }
        crowds
    }

    /// Adds a vehicle's `own` cover or takes it off, as `change` does.
    #[inline]
    pub(super) fn change(&mut self, own: Cover<'_>, change: impl Fn(u32, u32) -> u32) {
        for link in own.links {
            let district = usize::from(link.district);
            if let Some((cover, size)) =
                self.cover.get_mut(district).zip(self.sizes.get_mut(district))
            {
                *cover = change(*cover, own.through(link));
                *size = crowd_of(*cover);
            }
        }
    }

    /// The crowds as the vehicle with this `own` cover sees them.
    #[inline]
    pub(super) fn without(&self, own: Cover<'_>) -> Others<'_> {
        let mut near = [(0, 0); Place::LINKS];
        for (near, &Link { district, .. }) in near.iter_mut().zip(own.links) {
            let cover = self.cover.get(usize::from(district)).copied().unwrap_or(0);
            *near = (district, crowd_of(cover.saturating_sub(own.of(district))));
        }
        Others { sizes: &self.sizes, near }
    }
}

/// The crowds of all vehicles but one.
pub(super) struct Others<'c> {
    /// With that vehicle.
    sizes: &'c [u16; MAX_DISTRICTS],
    /// The districts that it covers, and their sizes without it.
    near: [(u8, u16); Place::LINKS],
}

impl Others<'_> {
    /// The size of the crowd in `district`.
    #[inline]
    pub(super) fn size(&self, district: u8) -> u16 {
        let whole = self.sizes.get(usize::from(district)).copied().unwrap_or(0);
        self.near
            .iter()
            .fold(whole, |size, &(near, less)| if near == district { less } else { size })
    }
}

/// The size of a crowd as prices see it: about 216 √(1 + vehicles), since one more vehicle matters
/// less among many. `cover` is the vehicles in 256ths.
///
/// A small chip has neither roots nor division. So the number is divided by four until it is some x
/// from 1 to 4, the parabola (27 + 12 u − u²) / 27 with u = x − 1 stands in for √x, and the result
/// is doubled once for each division. That is within 3% of the root, and has no kinks.
#[inline]
const fn crowd_of(cover: u32) -> u16 {
    /// 1, in the fixed point of x.
    const ONE: u32 = 1 << 12;
    let (mut x, mut doublings) = ((cover + 256) << 4, 0);
    while x >= 4 * ONE {
        (x, doublings) = (x / 4, doublings + 1);
    }
    let u = x - ONE;
    let parabola = 27 * ONE * ONE + u * (12 * ONE - u);
    // Dropping 21 of its 24 fractional bits leaves 8 × 27 = 216 times the root.
    (parabola >> (21 - doublings)) as u16
}

#[cfg(test)]
mod tests {
    use matchplan_shared::format::rolling::MAX_VEHICLES;

    use super::*;

    #[test]
    fn a_crowd_follows_the_square_root_for_any_fleet() {
        let mut last = 0;
        for cover in (0..=u32::from(MAX_VEHICLES) * 256).step_by(61) {
            let (crowd, root) = (crowd_of(cover), 216.0 * (1.0 + f64::from(cover) / 256.0).sqrt());
            assert!(crowd >= last && (f64::from(crowd) / root - 1.0).abs() < 0.03, "{cover}");
            last = crowd;
        }
    }
}
