//! Rolling plans: for fleets that move, around the clock.
