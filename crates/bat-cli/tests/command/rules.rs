//! Each rule as a flag: what it does to a plan, and what it refuses.

use insta::assert_snapshot;
use serde_json::json;

use crate::scratch::{CORNER, ROW, Scratch, VALLEY, links};

#[test]
fn a_range_leaves_parts_and_every_output_is_still_written() {
    let scratch = Scratch::with(&[("row.csv", ROW)]);
    let plan = scratch.plan("row.csv --max-range 1 --antennas 2 -o plan.svg", 4);
    assert_eq!((&plan["format"], links(&plan).as_str()), (&json!("batree-plan/2"), "a-b b-c c-d"));
    assert_eq!([&plan["parts"], &plan["antenna_count"], &plan["extra_antennas"]], [2, 6, 2]);
    assert_eq!(plan["sites"][1]["azimuths_deg"], json!([90.0, 270.0]));
    let reason = &plan["reasons"][0];
    assert_eq!([&reason["sites"], &reason["range"]], [&json!([4]), &json!(7.0)]);
    assert!(scratch.read("plan.svg").contains("<svg"));
    let piped = scratch.run("solve row.csv --max-range 1 --antennas 2 --format csv");
    assert!(piped.code == Some(4) && piped.stderr.contains("2 parts"), "{piped:?}");
}

#[test]
fn the_range_that_is_offered_connects_the_plan() {
    let scratch = Scratch::with(&[("valley.csv", VALLEY)]);
    let solve = "valley.csv --angle 360 --effort quick --max-range";
    let summary = scratch.run(&format!("solve {solve} 0.7mi")).stdout;
    let offer =
        summary.split("A --max-range of ").nth(1).unwrap().split(" permits").next().unwrap();
    scratch.plan(&format!("{solve} {}", offer.replace(' ', "")), 0);
    assert_eq!(scratch.plan(&format!("{solve} 900ft"), 4)["rules"]["max_range"], 274.32);
}

#[test]
fn lists_permit_forbid_and_require() {
    let scratch = Scratch::with(&[
        ("in.csv", CORNER),
        ("pairs.csv", "from,to,band\na,b,5\nc,b,60\na,c,24\n"),
        ("ab.csv", "from,to\nb,a\n"),
        ("bc.csv", "from,to\nb,c\n"),
    ]);
    assert_eq!(links(&scratch.plan("in.csv --links pairs.csv", 0)), "a-b a-c");
    assert_eq!(
        links(&scratch.plan("in.csv --links pairs.csv --links-where band=5,60", 0)),
        "a-b b-c"
    );
    assert_eq!(links(&scratch.plan("in.csv --forbid ab.csv", 0)), "a-c b-c");
    let overridden = "in.csv --require bc.csv --forbid bc.csv --links ab.csv --max-range 4";
    let plan = scratch.plan(overridden, 0);
    assert_eq!((links(&plan).as_str(), &plan["rules"]["require"]), ("a-b b-c", &json!("bc.csv")));
    let warnings = scratch.run(&format!("solve {overridden}")).stderr;
    assert_eq!(warnings.matches("keeping 1 required link").count(), 3, "{warnings}");
    scratch.fails("solve in.csv --forbid ab.csv -o ab.csv", 2, "is the input");
}

#[test]
fn an_earlier_plan_is_extended() {
    let scratch = Scratch::with(&[("old.csv", "name,x,y\nc,0,4\nb,3,0\n"), ("new.csv", CORNER)]);
    scratch.ok("solve old.csv -o old.json");
    let plan = scratch.plan("new.csv --require old.json", 0);
    assert_eq!(links(&plan), "a-b b-c");
    assert_eq!([&plan["links"][0]["required"], &plan["links"][1]["required"]], [false, true]);
}

#[test]
fn columns_give_each_site_its_own_antennas() {
    let table = "name;x;y;beam;most\na;0;0;;\nb;1;0;180°;\nc;2;0;7,5;2\nd;3;0;;\n";
    let scratch = Scratch::with(&[("in.csv", table)]);
    let plan = scratch.plan("in.csv --max-range 1 --angle-column beam --antennas-column most", 0);
    let column =
        |key: &str| json!((0..4).map(|site| &plan["sites"][site][key]).collect::<Vec<_>>());
    assert_eq!(column("angle_deg"), json!([120.0, 180.0, 7.5, 120.0]));
    assert_eq!((column("max_antennas"), &plan["extra_antennas"]), (json!([1, 1, 2, 1]), &json!(1)));
}

#[test]
fn narrow_beams_a_limit_of_links_and_the_longest_link() {
    let scratch = Scratch::with(&[("in.csv", CORNER), ("row.csv", ROW)]);
    assert_eq!(scratch.plan("in.csv --angle 1 --antennas 2", 0)["antenna_count"], 4);
    assert_eq!(scratch.plan("in.csv --max-links 1", 4)["parts"], 2);
    let plan = scratch.plan("row.csv --minimize longest", 0);
    assert_eq!(
        [&plan["rules"]["minimize"], &plan["longest_link"]],
        [&json!("longest"), &json!(8.0)]
    );
}

#[test]
fn the_permitted_pairs_read_back_even_if_ids_repeat() {
    let twins = "name,lat,lon\nmast,50,4\n=b,50.01,4\nmast,50,4.01\nfar,51,4\n";
    let scratch = Scratch::with(&[("row.csv", ROW), ("twins.csv", twins)]);
    let pairs = scratch.ok("links row.csv --max-range 1 --format csv");
    assert_eq!(pairs, "from,to,length\na,b,1.0\nb,c,1.0\nc,d,1.0\n");
    assert_eq!(scratch.run("links twins.csv --max-range 1.2km -o pairs.csv").code, Some(0));
    let pairs = scratch.read("pairs.csv");
    assert!(pairs.starts_with("from,to,length_m,clearance_m") && pairs.lines().count() == 3);
    assert_eq!(scratch.run("links twins.csv --links pairs.csv --format csv").stdout, pairs);
}

#[test]
fn summaries() {
    let scratch = Scratch::with(&[("row.csv", ROW), ("ab.csv", "from,to\na,b\n")]);
    assert_snapshot!(scratch.transcript(&[
        "solve row.csv --max-range 1 --angle 180 --require ab.csv --method exact",
        "links row.csv --max-range 1",
        "sweep row.csv --max-range 1 --angles 180,360 --method exact",
    ]));
}

#[test]
fn what_is_not_found_is_told_from_what_is_proved() {
    let scratch = Scratch::with(&[("row.csv", ROW)]);
    let summary = scratch.run("solve row.csv --max-range 1 -o plan.json").stdout;
    let plan = scratch.json("plan.json");
    let reason = &plan["reasons"][1];
    assert_eq!(reason["cause"], "too-few-antennas");
    assert_eq!(reason["proved"], plan["bounds"]["apart"] == plan["parts"]);
    assert_eq!(summary.contains("Not proved impossible"), reason["proved"] == false);
    assert!(summary.contains("one more antenna at b and c"), "{summary}");
    let summary = scratch.run("solve row.csv --max-range 1 --antennas 2").stdout;
    assert!(summary.contains("Antennas      6, with 2 extra at b and c; "), "{summary}");
}

#[test]
fn refusals() {
    let scratch = Scratch::with(&[
        ("in.csv", CORNER),
        ("cells.csv", "name,x,y,beam,most\na,0,0,90,1\nb,1,0,wide,2\nc,0,1,90,2.5\n"),
        ("cycle.csv", "from,to\na,b\na,c\nb,c\n"),
        ("fan.csv", "from,to\na,b\na,c\n"),
    ]);
    assert_snapshot!(scratch.transcript(&[
        "solve in.csv --max-range 0",
        "solve in.csv --max-range 5km",
        "solve in.csv --antennas 17",
        "solve in.csv --antennas 2 --angle 0.5",
        "solve in.csv --max-links 0",
        "solve in.csv --links-where los=yes",
        "solve - --links -",
        "solve in.csv --antennas 2 --method paper",
        "solve cells.csv --angle-column beam",
        "solve cells.csv --antennas-column most",
        "solve in.csv --require cycle.csv",
        "solve in.csv --require fan.csv --angle 60",
        "solve in.csv --require fan.csv --max-links 1",
    ]));
    scratch.write("typo.csv", "from,to\na,b\na,cc\n");
    scratch.fails("solve in.csv --links typo.csv", 2, "typo.csv, line 3");
    assert_eq!(links(&scratch.plan("in.csv --links typo.csv --skip-invalid", 4)), "a-b");
}

#[test]
fn a_site_that_lacks_a_name_among_named_ones_is_pointed_out() {
    let sites = ROW.replace("\nc,", "\n,");
    let scratch = Scratch::with(&[("in.csv", &sites), ("gap.csv", "from,to\nb,3\n")]);
    assert!(scratch.ok("solve in.csv").contains("1 site without a name"));
    assert!(scratch.run("solve in.csv --forbid gap.csv").stderr.contains("site 3 has no name"));
    scratch.write("named.csv", "from,to\na,b\n");
    scratch.ok("solve in.csv --forbid named.csv");
}
