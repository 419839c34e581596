//! The units that options name.

use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum TimeUnit {
    Ns,
    Us,
    Ms,
    S,
    Min,
    H,
    Days,
}

impl TimeUnit {
    pub(super) fn seconds(self) -> f64 {
        match self {
            Self::Ns => 1e-9,
            Self::Us => 1e-6,
            Self::Ms => 1e-3,
            Self::S => 1.0,
            Self::Min => 60.0,
            Self::H => 3600.0,
            Self::Days => 86_400.0,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum DistanceUnit {
    Km,
    #[value(alias = "mi")]
    Miles,
    #[value(aliases = ["metres", "meters"])]
    M,
}

impl DistanceUnit {
    pub(super) fn km(self) -> f64 {
        match self {
            Self::Km => 1.0,
            Self::Miles => 1.609_344,
            Self::M => 1e-3,
        }
    }
}
