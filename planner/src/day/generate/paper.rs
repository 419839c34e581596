//! The paper's small examples.

use crate::day::instance::{Instance, InstanceBuilder};
use crate::error::{Result, refuse};

/// One resource, a sure request worth 1, then one worth 1 / `epsilon` with probability `epsilon`.
///
/// Every online policy earns at most 1, while hindsight earns 2 − `epsilon`. This is why no policy
/// can promise more than half of hindsight, and why matchplan measures against the online optimum.
pub fn prophet_instance(epsilon: f64) -> Result<Instance> {
    if !(1e-50..=1.0).contains(&epsilon) {
        refuse!("epsilon must be from 1e-50 to 1, not {epsilon}");
    }
    let mut builder = InstanceBuilder::new();
    let only = builder.resource("r0")?;
    builder.step("t0")?.request("sure", 1.0, [(only, 1.0)])?;
    builder.step("t1")?.request("rare", epsilon, [(only, 1.0 / epsilon)])?;
    builder.build()
}

/// The instance on which the LP gives 2 and the best online policy 7/4.
pub fn gap_instance() -> Instance {
    let build = || {
        let mut builder = InstanceBuilder::new();
        let (first, second) = (builder.resource("r0")?, builder.resource("r1")?);
        builder.step("t0")?.request("first", 0.5, [(first, 1.0)])?;
        builder.step("t1")?.request("second", 0.5, [(second, 1.0)])?;
        builder.step("t2")?.request("either", 1.0, [(first, 1.0), (second, 1.0)])?;
        builder.build()
    };
    build().expect("the fixed instance is valid")
}
