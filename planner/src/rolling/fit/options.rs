//! What the user asks of `fit`, and the rules that follow from it.

use std::path::PathBuf;

use crate::error::{Result, refuse};
use crate::rolling::forecast::{Geography, PLACES, check_rules, check_spread};
use crate::rolling::setting::{AfterJob, Rules, Told};
use crate::trips::{Day, LogOptions, TableOptions};

/// How long a request waits, in seconds, where vehicles have to drive to it.
const USUAL_WAIT: u16 = 600;
/// Where no call is declined, one that misses its target still waits, for up to this many times as long.
const SERVICE_PATIENCE: u16 = 6;

/// How to fit a rolling forecast. Start from [`FitOptions::new`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// Where a vehicle is when its job is over.
    pub after_job: AfterJob,
    /// How to read the log.
    pub log: LogOptions,
    /// How to read the other tables.
    pub tables: TableOptions,
    /// The first day to use.
    pub from: Option<Day>,
    /// The last day to use.
    pub to: Option<Day>,
    /// A CSV file of zones and their coordinates: `id,lat,lon`.
    pub zones: Option<PathBuf>,
    /// A CSV file of the drives between zones: `from,to,seconds,km`. A missing pair is no route.
    pub travel: Option<PathBuf>,
    /// Without that file, the speed as the crow flies. With neither, drives are learnt from the log.
    pub speed_kmh: Option<f64>,
    /// Without zones, how many places the log's coordinates are grouped into. The default is from
    /// 16 to 128, more for a longer log.
    pub places: Option<usize>,
    /// The most seconds that a request waits for its vehicle. The default is 600, or 0 at one site,
    /// or the longest target wait if that is more. With a target and `never_decline`, it is six times that.
    pub max_wait: Option<u16>,
    /// What each km driven empty costs.
    pub cost_per_km: f64,
    /// Whether an idle vehicle may be told to move. The default is that it may.
    pub moves: bool,
    /// Serve every request that some vehicle can serve.
    pub never_decline: bool,
    /// Plan for exact drives, known durations and no news, as published benchmarks have them.
    pub ideal: bool,
    /// What is known of a request when it arrives.
    pub told: Told,
    /// A job's value counts if its vehicle is there within this many seconds. The default is the
    /// longest wait.
    pub target_wait: Option<u16>,
    /// Book no vehicle with a smaller chance of being in time.
    pub on_time: Option<f64>,
    /// The standard deviation of the logarithm of a drive's time. By default it is learnt.
    pub drive_spread: Option<f64>,
    /// Whether vehicles on a move report where they are. The default is that they do.
    pub positions: bool,
    /// A CSV file of the requests' priorities: `priority,target_wait,worth`.
    pub priorities: Option<PathBuf>,
    /// A CSV file of where idle vehicles wait: `zone` or `id,lat,lon`, and optionally `capacity`.
    pub stations: Option<PathBuf>,
    /// Always send the nearest free vehicle, so that the plan chooses only where vehicles wait.
    pub send_nearest: bool,
    /// What a move must gain beyond the cost of its km, in the unit of the trips' values.
    pub move_cost: Option<f64>,
}

impl FitOptions {
    /// The defaults.
    pub fn new(after_job: AfterJob) -> Self {
        Self {
            after_job,
            log: LogOptions::default(),
            tables: TableOptions::default(),
            from: None,
            to: None,
            zones: None,
            travel: None,
            speed_kmh: None,
            places: None,
            max_wait: None,
            cost_per_km: 0.0,
            moves: true,
            never_decline: false,
            ideal: false,
            told: Told::Trip,
            target_wait: None,
            on_time: None,
            drive_spread: None,
            positions: true,
            priorities: None,
            stations: None,
            send_nearest: false,
            move_cost: None,
        }
    }

    /// `longest_target` is that of the priorities.
    pub(super) fn rules(&self, geography: Geography, longest_target: Option<u16>) -> Rules {
        let usual_wait = if geography == Geography::Site { 0 } else { USUAL_WAIT };
        let targets = longest_target.into_iter().chain(self.target_wait);
        let is_service = self.never_decline && targets.clone().next().is_some();
        let usual_wait = targets.fold(usual_wait, u16::max);
        let patience = if is_service { SERVICE_PATIENCE } else { 1 };
        let max_wait = self.max_wait.unwrap_or(usual_wait.saturating_mul(patience));
        Rules {
            after_job: self.after_job,
            max_wait,
            target_wait: self.target_wait.or(self.max_wait).unwrap_or(usual_wait),
            cost_per_km: self.cost_per_km,
            moves: self.moves,
            move_cost: self.move_cost,
            never_decline: self.never_decline,
            send_nearest: self.send_nearest,
            ideal: self.ideal,
            told: self.told,
            on_time: self.on_time,
            positions: self.positions && !self.ideal,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let real_only = [
            ("--told origin", self.told != Told::Trip),
            ("--on-time", self.on_time.is_some()),
            ("--drive-spread", self.drive_spread.is_some()),
            ("--no-positions", !self.positions),
        ];
        if let Some((flag, _)) = real_only.iter().find(|(_, is_given)| self.ideal && *is_given) {
            refuse!(
                "{flag} does not go with --ideal, where trips are known, drives are exact and no \
                 news comes"
            );
        }
        if self.travel.is_some() && self.speed_kmh.is_some() {
            refuse!("travel comes from a table or from a speed, not from both");
        } else if self.places.is_some() && (self.zones.is_some() || self.travel.is_some()) {
            refuse!("the zones are the places, so their number cannot be chosen");
        } else if self.places == Some(0) {
            refuse!("there must be at least one place");
        } else if self.move_cost.is_some() && !self.moves {
            refuse!("--move-cost does not go with --no-moves, which leaves no move to pay for");
        } else if self.stations.is_some() && !self.moves && self.after_job == AfterJob::Stay {
            refuse!(
                "with --no-moves and --after-job stay, no vehicle would ever go to a station; \
                 allow moves, or give --after-job return"
            );
        }
        check_spread(self.drive_spread.unwrap_or(0.0))?;
        PLACES.check(self.places.unwrap_or(0))?;
        check_rules(&self.rules(Geography::Zones, None), self.speed_kmh)
    }
}
