//! Gateways and the hop limit.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::scratch::{ROW, Scratch, links};

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn gateways_come_by_name_or_from_a_column() {
    let marked = "name,x,y,uplink\na,0,0,Yes\nb,1,0,\nc,2,0,no\nd,3,0,0\nfar,10,0,1\n";
    let scratch = Scratch::with(&[("in.csv", marked)]);
    for flags in ["--gateway a --gateway far", "--gateway-column uplink"] {
        let plan = scratch.plan(&format!("in.csv --angle 180 {flags}"), 0);
        assert_eq!((links(&plan).as_str(), &plan["parts"]), ("a-b b-c c-d", &json!(2)));
        assert_eq!(column(&plan["sites"], "hops"), json!([0, 1, 2, 3, 0]));
        assert_eq!(column(&plan["sites"], "gateway"), json!([true, false, false, false, true]));
    }
}

#[test]
fn a_sweep_shows_what_each_hop_limit_costs() {
    let scratch = Scratch::with(&[("row.csv", ROW)]);
    let sweep = "sweep row.csv --gateway a --antennas 2 --hops 3,1,2";
    assert_eq!(scratch.run(&format!("{sweep} --max-range 1 -o s.json -o s.svg")).code, Some(4));
    let rows = &scratch.json("s.json")["rows"];
    assert_eq!(column(rows, "max_hops"), json!([1, 2, 3]));
    assert_eq!(column(rows, "unreached"), json!([3, 2, 1]));
    assert_eq!(column(rows, "extra_antennas"), json!([0, 1, 2]));
    let table = scratch.ok(&format!("{sweep} --angle 180 --format csv"));
    assert!(
        table.contains(
            ",optimal,max_hops,parts,unreached,antenna_count,extra_antennas\n180.0,16.0,"
        )
    );
}

#[test]
fn summaries_and_refusals() {
    let scratch = Scratch::with(&[
        ("row.csv", ROW),
        ("marks.csv", "name,x,y,none,odd\na,0,0,no,yes\nb,1,0,,soon\n"),
        ("ab.csv", "from,to\na,b\n"),
    ]);
    assert_snapshot!(scratch.transcript(&[
        "solve row.csv --gateway a --max-hops 2 --max-range 1 --angle 180 --method exact",
        "solve row.csv --gateway Farr",
        "solve row.csv --max-hops 2 --max-range 1",
        "solve row.csv --gateway a --gateway b --require ab.csv",
        "solve marks.csv --gateway-column none",
        "solve marks.csv --gateway-column odd",
        "sweep row.csv --gateway a --hops 2,3 --angles 90,120",
        "sweep row.csv --hops 2,3",
    ]));
}
