use std::fmt::Display;
use std::hash::Hash;
use std::time::Duration;

use bat_core::paper::{Assignment, Cone, Orientation, Phase, Region, Rule, Run};
use bat_core::petgraph::graph::UnGraph;
use bat_core::{
    BeamWidth, BeamWidthError, Claim, CoordinateError, Coordinates, DVec2, Effort, Error, Fault,
    Link, MAX_SITES, Method, Notice, Observer, Options, Plan, Progress, Report, SiteId,
    SpannedPath, Stage, Stop, TreeFault, check, solve, solve_with, sweep,
};

use crate::{CORNER, implements};

struct Impatient;

impl Observer for Impatient {
    fn progress(&self, progress: &Progress) {
        let Progress { stage, fraction, weight, mst_weight, lower_bound, .. } = *progress;
        let _: (Option<f64>, [f64; 3]) = (fraction, [weight, mst_weight, lower_bound]);
        assert!([Stage::Search, Stage::Bound, Stage::Proof].contains(&stage));
    }

    fn notice(&self, notice: &Notice) {
        assert_ne!(*notice, Notice::ProofUnlikely { sites: 0_usize });
    }

    fn cancelled(&self) -> bool {
        true
    }
}

/// Every method of the trait has a default.
struct Idle;

impl Observer for Idle {}

#[test]
fn solving() -> Result<(), Error> {
    implements!([Copy + Eq + Hash + Default] Method, Effort);
    implements!([Copy + Eq + Hash] Stage, Stop);
    implements!([Copy + PartialEq] Progress);
    implements!([Copy + Eq + std::error::Error] Notice);
    implements!([Clone + PartialEq + Default] Options, Plan, SpannedPath, Report);
    let mut options = Options::default();
    (options.beam, options.coordinates) = (BeamWidth::default(), Coordinates::Planar);
    (options.bound, options.keep_order, options.seed) = (true, false, 7_u64);
    let methods =
        [Method::Paper, Method::Triplets, Method::Construct, Method::Search, Method::Exact];
    assert_eq!(methods.map(Method::name), ["paper", "triplets", "construct", "search", "exact"]);
    let efforts = [Effort::Quick, Effort::Normal, Effort::Thorough].into_iter().cycle();
    for (method, effort) in methods.into_iter().zip(efforts) {
        (options.method, options.effort) = (method, effort);
        options.validate()?;
        assert_eq!(solve(&CORNER, &options)?, solve_with(&CORNER, &options, &())?);
    }
    let plans: Vec<Plan> = sweep(&CORNER, &[options.beam], &options, &Idle)?;
    assert_eq!((plans[0].weight, plans[0].optimal), (7.0, true));

    let line: Vec<DVec2> = (0..50).map(|x| DVec2::X * f64::from(x)).collect();
    assert_eq!(solve_with(&line, &options, &Impatient)?.stop, Some(Stop::Cancelled));
    options.time_limit = Some(Duration::ZERO);
    assert_eq!(solve(&line, &options)?.stop, Some(Stop::TimeLimit));
    Ok(())
}

/// The first release tells users to rebuild a plan from the default, field by field.
#[test]
fn a_plan_rebuilt_from_its_released_fields_is_the_same() -> Result<(), Error> {
    let mut options = Options::default();
    options.keep_order = true;
    let solved = solve(&CORNER, &options)?;
    let (from, mut plan) = (solved.clone(), Plan::default());
    (plan.coordinates, plan.beam, plan.method) = (from.coordinates, from.beam, from.method);
    let lists: (Vec<DVec2>, Vec<Option<f64>>, Vec<Link>, Vec<f64>) =
        (from.sites, from.azimuths, from.links, from.lengths);
    (plan.sites, plan.azimuths, plan.links, plan.lengths) = lists;
    let figures: [f64; 3] = [from.weight, from.mst_weight, from.lower_bound];
    [plan.weight, plan.mst_weight, plan.lower_bound] = figures;
    let claims: (Option<f64>, bool, Option<Stop>) = (from.guarantee, from.optimal, from.stop);
    (plan.guarantee, plan.optimal, plan.stop) = claims;
    let (from, mut path) = (from.path.unwrap(), SpannedPath::default());
    let fields: (Vec<SiteId>, f64, u32) = (from.sites, from.weight, from.max_hops);
    (path.sites, path.weight, path.max_hops) = fields;
    plan.path = Some(path);
    assert_eq!(plan, solved);

    let Report { faults, confirmed, unconfirmed, .. } = check(&plan);
    let _: (&Vec<Fault>, [&Vec<Claim>; 2]) = (&faults, [&confirmed, &unconfirmed]);
    assert!(faults.is_empty() && confirmed.contains(&Claim::Path));
    Ok(())
}

#[test]
fn claims_faults_and_errors_have_words() {
    implements!([Copy + Eq + Hash + Display] Claim);
    implements!([Copy + PartialEq + std::error::Error + From<TreeFault>] Fault);
    implements!([Clone + PartialEq + std::error::Error + From<bat_graph::Error>] Error);
    let (site, first) = (SiteId(1), SiteId(0));
    let all: &[&dyn Display] = &[
        &Claim::SpanningTree,
        &Claim::Beams,
        &Claim::SharedAntennas,
        &Claim::Azimuths,
        &Claim::Weight,
        &Claim::MstWeight,
        &Claim::Guarantee,
        &Claim::Path,
        &Claim::LowerBound,
        &Claim::Optimal,
        &Fault::Tree(TreeFault::Disconnected { site }),
        &Fault::NoSites,
        &Fault::SecondAntenna { site, first },
        &Fault::AzimuthCount(1_usize),
        &Fault::Azimuth { site, stated: Some(1.0), actual: None },
        &Fault::Misstated { figure: "weight", stated: 1.0, actual: 2.0 },
        &Fault::Exceeded { figure: "weight", value: 2.0, limit: 1.0, reason: "a proof" },
        &Fault::UnprovedGuarantee(2.0),
        &Fault::NotAPath,
        &Error::NoSites,
        &Error::TooManySites(MAX_SITES + 1),
        &Error::Site { site, cause: CoordinateError::Latitude(91.0) },
        &Error::RepeatedPoint { first, second: site },
        &Error::BeamTooNarrow { method: Method::Paper, beam: BeamWidth::default() },
        &Error::NoValidTree { extent_m: 2e7 },
        &Error::Invalid(Fault::NoSites),
        &BeamWidthError::NotANumber,
    ];
    assert!(all.iter().all(|item| !item.to_string().is_empty()));
}

#[test]
fn the_papers_steps() -> Result<(), Error> {
    implements!([Copy + Ord + Hash] Phase);
    implements!([Copy + Eq + Hash] Rule, Assignment, Region);
    implements!([Clone] Run);
    let mut run = Run::new(&CORNER)?;
    run.phase_one();
    run.phase_two();
    run.phase_three();
    let (matching, tree): (Vec<Link>, Option<Vec<Link>>) = (run.matching(), run.tree());
    assert_eq!((matching.len(), tree.unwrap().len()), (1, 2));
    let graph: UnGraph<DVec2, f64, usize> = run.transmission_graph();
    assert_eq!(graph.node_count(), 3);

    let Assignment { orientation, phase, rule, due_to_previous, due_to_next, .. } =
        run.assignment(matching[0].from).unwrap();
    let _: (Orientation, [bool; 2]) = (orientation, [due_to_previous, due_to_next]);
    let cone: Cone = run.cone(matching[0].from).unwrap();
    assert_eq!(cone.orientation, orientation);
    let rules: &[Rule] = match phase {
        Phase::One => &[Rule::FirstCondition, Rule::SecondCondition],
        Phase::Two | Phase::Three => {
            &[Rule::TowardsOriented, Rule::Simultaneous, Rule::Leftover, Rule::UnmatchedEnd]
        }
    };
    assert!(rules.contains(&rule), "{rule:?} in {phase:?}");
    Ok(())
}
