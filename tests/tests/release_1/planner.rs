//! Every public item of the planner, `matchplan`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use matchplan::generate::{self, Family, Formula, Sizes};
use matchplan::runtime::{self, Dispatcher, Plan, PolicyKind, RequestId, ResourceId};
use matchplan::{
    Backtest, BacktestOptions, ColumnNames, CompareOptions, Comparison, DateOrder, Day, Edge,
    Error, ErrorKind, Estimate, ExportOptions, FitOptions, Fitted, Guarantee, Instance,
    InstanceBuilder, Language, Method, Monitor, NamedEdge, Outcome, PlanOptions, Planned, Resource,
    Result, Silent, SimulateOptions, Skipped, Solution, SolveOptions, Solver, Stop, Takings,
};

use crate::{assert_counts_up, golden};

/// A monitor with every method that release 1.0 had.
struct Checking;

impl Monitor for Checking {
    fn progress(&self, task: &str, _share: f64, _detail: &str) {
        assert!(!task.is_empty());
    }

    fn warning(&self, message: &str) {
        assert!(!message.is_empty());
    }
}

struct Idle;

impl Monitor for Idle {}

/// The cab waits for the airport, worth 0.5 × 30, and the van takes the town trip for 4: 19 in all.
fn cabs() -> Result<Instance> {
    let mut builder = InstanceBuilder::new();
    let cab: ResourceId = builder.resource("cab")?;
    builder
        .resource(Resource::new(String::from("van")).with_capacity(1u32).with_shift(0u32, 1u32))?;
    let van = builder.find_resource("van")?;
    assert_eq!(builder.clock(8 * 3600u32, 600u32).number_request("town")?, RequestId(0));
    builder.step("08:00")?.request("town", 1.0, [(cab, 9.0), (van, 4.0)])?;
    builder.step("08:10")?.request("airport", 0.5, vec![Edge::new(cab, 30.0)])?;
    builder.build()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 0.01 * expected, "{found} is not {expected}");
}

/// What `write` writes.
fn written(write: impl FnOnce(&mut dyn io::Write) -> Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[test]
fn instances() -> Result<()> {
    implements!([Clone + Debug + PartialEq]: Instance);
    implements!([Clone + Debug + Default]: InstanceBuilder);
    implements!([Clone + Debug + Eq + for<'a> From<&'a str>]: Resource);
    implements!([Copy + Debug + PartialEq]: Edge, NamedEdge<'_>);
    let instance = cabs()?;
    let van: &Resource = &instance.resources()[1];
    assert_eq!((van.id(), van.capacity()), ("van", 1u32));
    let ids: [&[String]; 2] = [instance.step_ids(), instance.request_ids()];
    assert_eq!(ids, [["08:00", "08:10"], ["town", "airport"]]);
    assert_eq!((instance.edge_count(), instance.has_returns()), (3usize, false));
    let halved = instance.with_demand_scaled(0.5)?;
    let NamedEdge { step, request, resource, probability, value, .. } =
        halved.edges().last().unwrap();
    assert_eq!(
        ([step, request, resource], [probability, value]),
        (["08:10", "airport", "cab"], [0.25f64, 30.0])
    );
    assert_eq!(Instance::parse(written(|out| instance.write_json(out))?)?, instance);
    assert_ne!(Edge::from((ResourceId(0), 1.0)), Edge::new(ResourceId(0), 1.0).busy_for(2u32));

    let vans = Instance::read(golden("vans.json"), &Idle)?;
    assert_eq!(vans.fingerprint(), 324_451u32);
    assert!(vans.resumed_from(&matchplan::read_file(golden("returns.snapshot"))?)?.has_returns());
    Ok(())
}

#[test]
fn solving() -> Result<()> {
    implements!([Clone + Debug]: Solution);
    implements!([Clone + Debug + Default]: SolveOptions);
    implements!([Copy + Debug + Default + Eq]: Solver);
    implements!([Copy + Debug + Eq]: Stop);
    let (instance, mut options) = (cabs()?, SolveOptions::default());
    (options.solver, options.gap, options.time_limit) =
        (Solver::Fast, 1e-4f64, Some(Duration::from_secs(600)));
    let solution = matchplan::solve(&instance, &options, &Checking)?;
    let Solution { lp_value, upper_bound, ref x, solver, stop, .. } = solution;
    let x: &Vec<f64> = x;
    assert_near(lp_value, 19.0);
    assert_near(upper_bound, 19.0);
    assert_eq!(
        (x.len(), solver, stop, solution.gap() <= 1e-4f64),
        (3, Solver::Fast, Stop::Converged, true)
    );
    assert!(
        written(|out| solution.write_csv(&instance, out))?.starts_with("step,request,resource,x\n")
    );
    assert!(written(|out| matchplan::write_lp(&instance, out))?.contains("Maximize"));
    assert_near(matchplan::optimum(&instance, &Silent)?, 19.0);

    let names = const { [Solver::Auto.name(), Solver::Exact.name(), Solver::Fast.name()] };
    assert_eq!((names, Solver::default()), (["auto", "exact", "fast"], Solver::Auto));
    let names = const { [Stop::Converged.name(), Stop::TimeLimit.name(), Stop::Stalled.name()] };
    assert_eq!(names, ["converged", "time-limit", "stalled"]);
    Ok(())
}

#[test]
fn planning() -> Result<()> {
    implements!([Clone + Debug]: Planned);
    implements!([Clone + Debug + Default]: PlanOptions, SimulateOptions, ExportOptions);
    implements!([Copy + Debug + Default + PartialEq]: Estimate);
    implements!([Copy + Debug + Default + Eq]: Language);
    implements!([Copy + Debug + Default]: Silent);
    implements!([Copy + Debug + Eq]: Guarantee);
    let (instance, mut options) = (cabs()?, PlanOptions::default());
    (options.policy, options.solve) = (Some(PolicyKind::Prices), SolveOptions::default());
    (options.seed, options.strip, options.prices_only) = (1u64, false, false);
    let Planned {
        bytes,
        policy,
        reason,
        solution,
        expected,
        guaranteed_value,
        guarantee,
        rounding_loss,
        ..
    } = matchplan::plan(&instance, &options, &Checking)?;
    let _: (&Vec<u8>, String, Solution, Option<f64>) = (&bytes, reason, solution, rounding_loss);
    assert_eq!((policy, guarantee), (PolicyKind::Prices, Guarantee::Statistical));
    assert_eq!(
        const { [Guarantee::Proved.name(), Guarantee::Statistical.name()] },
        ["proved", "statistical"]
    );
    assert_near(guaranteed_value, 19.0);
    assert_near(expected.lower_bound(), 19.0);

    let (plan, mut days) = (Plan::load(&bytes)?, SimulateOptions::default());
    (days.days, days.seed) = (Some(100u64), 1u64);
    let estimate: Estimate = matchplan::simulate(&instance, &plan, &days, &Silent)?;
    assert_near(estimate.mean(), 19.0);
    assert!(estimate.days() == 100u64 && estimate.standard_error() <= estimate.margin_95());

    let mut dispatcher = Dispatcher::with_memory(&plan, vec![0; plan.state_bytes()], 0)?;
    let arrivals = "step,request\n08:00,town\n".as_bytes();
    let trace = written(|out| matchplan::replay(&mut dispatcher, arrivals, out, &Silent))?;
    assert!(trace.contains("08:00,town,van,best-surplus"));
    assert!(matchplan::strip(&bytes)?.len() < bytes.len());

    for (language, constant) in
        [(Language::C, "CABS_RESOURCE_VAN"), (Language::Rust, "RESOURCE_VAN")]
    {
        let mut options = ExportOptions::default();
        (options.language, options.prefix) = (language, String::from("CABS"));
        (options.strip, options.ids_only) = (true, true);
        assert!(written(|out| matchplan::export(&bytes, &options, out))?.contains(constant));
    }
    Ok(())
}

#[test]
fn comparing() -> Result<()> {
    use Method::*;
    implements!([Clone + Debug]: Comparison);
    implements!([Clone + Debug + Default]: CompareOptions);
    implements!([Clone + Debug + PartialEq]: Outcome);
    implements!([Copy + Debug + Eq]: Method);
    let (instance, mut options) = (cabs()?, CompareOptions::default());
    (options.solve, options.simulate.days, options.demand) =
        (SolveOptions::default(), Some(100), 1f64);
    let comparison = matchplan::compare(&instance, &options, &Silent)?;
    let Comparison { ref rows, upper_bound, days, demand, .. } = comparison;
    let rows: &Vec<(Method, Outcome)> = rows;
    assert_eq!((rows[0].0, days, demand), (Prices, 100u64, 1f64));
    assert_near(upper_bound, 19.0);
    assert_near(comparison.value(Greedy).unwrap(), 9.0);
    assert_eq!(comparison.yardstick(), (OnlineOptimum, 19f64));
    let pages: [String; 2] = [comparison.to_html(&instance, "Cabs"), comparison.to_svg()];
    assert!(pages.iter().all(|page| page.contains("<svg")));

    let outcomes = [
        Outcome::Exact(1.0),
        Outcome::Simulated(Estimate::default()),
        Outcome::Unavailable(String::new()),
    ];
    assert_eq!(outcomes.map(|outcome| outcome.value()), [Some(1f64), Some(0.0), None]);
    let methods =
        [Prices, InformedPrices, TwoPick, OnePick, Greedy, OnlineOptimum, Hindsight, LpBound];
    assert_eq!(
        methods.map(Method::name),
        [
            "prices",
            "prices, right forecast",
            "two-pick",
            "one-pick",
            "greedy",
            "online optimum",
            "hindsight",
            "LP bound"
        ]
    );
    assert_eq!(const { Prices.name() }, "prices");
    assert_counts_up(methods.map(|method| method as usize));
    Ok(())
}

#[test]
fn generating() -> Result<()> {
    use Family::{City, Geometric, Preferential, Rush, Uniform};
    implements!([Copy + Debug + Eq]: Family);
    implements!([Clone + Debug + Default]: Sizes);
    implements!([Clone + Debug + Eq]: Formula);
    let mut sizes = Sizes::default();
    (sizes.resources, sizes.steps, sizes.requests, sizes.degree) = (4usize, 5usize, 1usize, 2usize);
    for family in [Uniform, Preferential, Geometric, City, Rush] {
        assert_eq!(generate::random_instance(family, &sizes, 1u64)?.resources().len(), 4);
    }
    assert_near(matchplan::optimum(&generate::gap_instance(), &Silent)?, 1.75);
    assert_near(matchplan::optimum(&generate::prophet_instance(0.1)?, &Silent)?, 1.0);

    let formula = Formula::new(2usize, vec![vec![1, 2], vec![-1]])?;
    assert_eq!(Formula::parse_dimacs("p cnf 2 2\n1 2 0\n-1 0\n")?, formula);
    let clauses: &[Vec<i32>] = formula.clauses();
    assert_eq!([formula.variables(), clauses.len(), formula.most_occurrences()], [2usize; 3]);
    assert!(formula.bounded()?.instance()?.edge_count() > 0);
    assert!(formula.unweighted_instance()?.edges().all(|edge| edge.value == 1.0));
    Ok(())
}

#[test]
fn trip_logs() -> Result<()> {
    implements!([Clone + Debug]: Fitted, Backtest);
    implements!([Clone + Debug + Default]: FitOptions, BacktestOptions);
    implements!([Clone + Debug + Default + Eq]: ColumnNames);
    implements!([Clone + Debug + Eq]: Skipped);
    implements!([Copy + Debug + Default + PartialEq]: Takings);
    implements!([Copy + Debug + Eq]: DateOrder);
    implements!([Copy + Debug + Display + Ord + Hash + Into<String> + TryFrom<String, Error = Error>]: Day);
    let folder = tempfile::tempdir()?;
    let (trips, fleet) = (folder.path().join("trips.csv"), folder.path().join("fleet.csv"));
    let rows = ["01 08:00,1,9", "02 08:00,1,9", "02 09:00,1,", "03 08:00,1,9"];
    let rows = rows.map(|row| format!("10,2024-05-{row}\n")).concat();
    fs::write(&trips, format!("lon,when,lat,paid\n{rows}"))?;
    fs::write(&fleet, "id,lat,lon\ncab,1,10\n")?;
    let [first, second, third]: [Day; 3] =
        [1, 2, 3].map(|day| format!("2024-05-0{day}").parse().unwrap());

    let mut options = FitOptions::default();
    let ColumnNames { time, date, value, lat, lon, zone, end, duration, .. } = &mut options.columns;
    (*time, *value) = (Some(String::from("when")), Some(String::from("paid")));
    [date, lat, lon, zone, end, duration].into_iter().for_each(|name| *name = None::<String>);
    (options.from, options.to, options.zones) = (Some(first), Some(second), None::<PathBuf>);
    (options.max_km, options.cost_per_km, options.speed_kmh) = (Some(5f64), 1f64, None::<f64>);
    (options.kinds, options.step_seconds) = (Some(2usize), Some(900u32));
    (options.date_order, options.time_zone) = (None::<DateOrder>, None::<String>);
    let Fitted {
        instance,
        json,
        columns,
        rows,
        outside_dates,
        skipped,
        trips: used,
        out_of_reach,
        beyond_capacity,
        dates,
        days,
        step_seconds,
        ..
    } = matchplan::fit(&trips, &fleet, &options, &Checking)?;
    assert_eq!(Instance::parse(&json as &Vec<u8>)?, instance);
    assert_eq!([rows, outside_dates, used, out_of_reach, beyond_capacity], [4u64, 1, 2, 0, 0]);
    assert_eq!((dates, [days, step_seconds]), ([first, second], [2u32, 900]));
    let Skipped { cause, rows, first_line, .. } = skipped[0];
    assert_eq!((cause, [rows, first_line]), ("no value", [1u64, 4]));
    let stored = serde_json::to_string(&(&columns, first, DateOrder::DayFirst)).unwrap();
    assert_eq!(serde_json::from_str(&stored).ok(), Some((columns, first, DateOrder::DayFirst)));
    assert_counts_up(
        [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst]
            .map(|order| order as usize),
    );

    let (mut planning, mut options) = (PlanOptions::default(), BacktestOptions::default());
    (planning.prices_only, options.from, options.to) = (true, Some(third), Some(third));
    let bytes = matchplan::plan(&instance, &planning, &Silent)?.bytes;
    let result = matchplan::backtest(
        &instance,
        &Plan::load(&bytes)?,
        trips.to_str().unwrap(),
        &options,
        &Silent,
    )?;
    assert!(result.to_html("May").contains("2024-05-03"));
    let Backtest { days, total, overlapping_days, skipped, .. } = result;
    assert_eq!(
        (days, overlapping_days, skipped),
        (vec![(third, total)], 0usize, Vec::<Skipped>::new())
    );
    let Takings { requests, served, plan, greedy, hindsight, .. } = total;
    assert_eq!(([requests, served], [plan, greedy], hindsight), ([1u64; 2], [9f64; 2], Some(9f64)));
    Ok(())
}

#[test]
fn files_and_errors() -> Result<(), Error> {
    implements!([Clone + std::error::Error + From<io::Error> + From<runtime::Error> + From<runtime::LoadError>]: Error);
    implements!([Copy + Debug + Eq]: ErrorKind);
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("file");
    let missing = matchplan::read_file(&path).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(io::ErrorKind::NotFound));
    matchplan::write_atomically(&path, |out| Ok(out.write_all(b"{")?))?;
    let error = Instance::parse(matchplan::read_file(path)?).unwrap_err().in_file("here");
    assert!(error.to_string().starts_with("here: "));
    let kinds = [ErrorKind::Input, ErrorKind::Limit, ErrorKind::Unsupported, ErrorKind::Solver];
    assert_eq!(kinds.map(|kind| kind == error.kind()), [true, false, false, false]);
    Ok(())
}
