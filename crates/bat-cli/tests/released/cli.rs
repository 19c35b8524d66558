use std::borrow::Cow;
use std::error::Error;
use std::fmt::Display;
use std::hash::Hash;
use std::path::Path;
use std::process::ExitCode;

use bat_cli::generate::{Kind, points};
use bat_cli::read::{
    AxisOrder, DecimalMark, Delimiter, ReadError, ReadOptions, SiteList, parse_sites, read_sites,
};
use bat_cli::{LoadError, SavedPlan, command, load_plan, run};
use bat_core::{Coordinates, DVec2, SiteId};
use clap::ValueEnum;

use crate::implements;

#[test]
fn reading_sites() -> Result<(), ReadError> {
    implements!([Clone + Default + clap::Args] ReadOptions);
    implements!([Clone + Default] SiteList);
    implements!([Clone + Eq + Error] ReadError);
    implements!([Copy + Eq + ValueEnum] AxisOrder, DecimalMark, Delimiter);
    let text = |text: &str| Some(text.to_owned());
    let mut options = ReadOptions::default();
    (options.x, options.y, options.lat, options.lon) = (None, None, text("b"), text("c"));
    (options.id, options.encoding, options.skip_invalid) = (text("a"), text("utf-8"), true);
    (options.coords, options.axis_order) = (Some(Coordinates::Geographic), None);
    (options.delimiter, options.decimal) = (Some(Delimiter::Semicolon), Some(DecimalMark::Comma));
    let sites = parse_sites(b"a;b;c\nmast;50,5;4,25\nbad;x;y\n", "masts.csv", &options)?;
    let name: Cow<'_, str> = sites.name(SiteId(0));
    assert_eq!(name, "mast");
    let SiteList { coordinates, points, description, warnings, .. } = sites;
    assert_eq!((coordinates, points), (Coordinates::Geographic, vec![DVec2::new(4.25, 50.5)]));
    let (description, warnings): (String, Vec<String>) = (description, warnings);
    assert!(!description.is_empty() && !warnings.is_empty());

    let ReadError { file, line, cause, .. } =
        read_sites(Path::new("absent"), &options).unwrap_err();
    let (file, line, cause): (String, Option<u64>, String) = (file, line, cause);
    assert_eq!((file.as_str(), line, cause.is_empty()), ("absent", None, false));
    assert_eq!(AxisOrder::value_variants()[..2], [AxisOrder::LatLon, AxisOrder::LonLat]);
    assert_eq!(DecimalMark::from_str("point", false), Ok(DecimalMark::Point));
    for delimiter in [Delimiter::Tab, Delimiter::Pipe, Delimiter::Comma, Delimiter::Space] {
        assert!(Delimiter::value_variants().contains(&delimiter));
    }
    Ok(())
}

#[test]
fn plans_points_and_the_command() -> Result<(), LoadError> {
    implements!([Clone] SavedPlan);
    implements!([Error] LoadError);
    implements!([Copy + Eq + Hash + Display + ValueEnum] Kind);
    let SavedPlan { plan, .. } =
        load_plan(&include_bytes!("../command/fixtures/planar-paper.json")[..])?;
    assert!(bat_core::check(&plan).faults.is_empty());
    for kind in [Kind::Uniform, Kind::Clustered, Kind::Grid, Kind::Hex, Kind::Line, Kind::Circle] {
        let points: Vec<DVec2> = points(kind, 4_usize, 1_u64);
        assert_eq!((points.len(), Kind::from_str(&kind.to_string(), false)), (4, Ok(kind)));
    }
    let (definition, _): (clap::Command, fn() -> ExitCode) = (command(), run);
    assert_eq!(definition.get_name(), "batree");
    Ok(())
}
