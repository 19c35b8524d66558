//! The flags, exit codes and output keys of the first release. Add to this file, but never change it.

use serde_json::Value;

use crate::scratch::{CORNER, Scratch, VALLEY};

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_keys(object: &Value, keys: &str) {
    keys.split(' ').for_each(|key| assert!(object.get(key).is_some(), "no {key} in {object}"));
}

#[test]
fn flags_of_solve() {
    let scratch = Scratch::with(&[("in.csv", VALLEY)]);
    let plan = |flags: &str| parsed(&scratch.ok(&format!("solve in.csv --format json {flags}")));
    for method in ["paper", "triplets", "construct", "search", "exact"] {
        assert_eq!(plan(&format!("--method {method} --angle 180"))["method"], method);
    }
    assert_eq!(plan("--angle 90 --effort quick")["angle_deg"], 90.0);
    assert_eq!(plan("--keep-order")["path"], Value::from_iter(0..40));
    assert_eq!(plan("--time-limit 0")["stopped"], "time-limit");
    let bounded = plan("--bound --threads 1");
    assert!(bounded["lower_bound"].as_f64() > bounded["mst_weight"].as_f64());

    scratch.write("corner.csv", CORNER);
    for effort in ["quick", "normal", "thorough"] {
        let summary = scratch.ok(&format!("solve corner.csv --effort {effort} --seed 7"));
        assert!(summary.contains(&format!("{effort} effort, seed 7")), "{summary}");
    }
    assert!(scratch.ok("solve corner.csv --phases --format svg").contains("Phase III"));
}

#[test]
fn formats_and_their_keys() {
    let scratch = Scratch::with(&[("in.csv", VALLEY)]);
    let antennas = "id,lat,lon,azimuth_deg,spread_deg,margin_deg,links,longest_link_m,\
                    shares_antenna_of\n";
    let links = "from,to,length_m,bearing_deg,back_bearing_deg,from_index,to_index\n";
    for (format, file, start) in [
        ("json", "p.json", "{\n  \"format\": \"batree-plan/1\""),
        ("csv", "p.csv", links),
        ("sites-csv", "p.sites.csv", antennas),
        ("geojson", "p.geojson", "{\"type\":\"FeatureCollection\""),
        ("kml", "p.kml", "<?xml"),
        ("svg", "p.svg", "<svg"),
        ("dot", "p.dot", "graph batree"),
    ] {
        let printed = scratch.ok(&format!("solve in.csv --keep-order --format {format} -o {file}"));
        assert!(printed.starts_with(start) && printed == scratch.read(file), "{format}");
    }
    let plan = scratch.json("p.json");
    assert_keys(&plan, "coordinates angle_deg method weight mst_weight lower_bound guarantee");
    assert_keys(&plan, "optimal path path_weight max_hops");
    assert_keys(&plan["sites"][0], "id lat lon azimuth_deg");
    assert_keys(&plan["links"][0], "from to length");
    let features = &scratch.json("p.geojson")["features"];
    let site = "kind name index azimuth_deg spread_deg margin_deg links longest_link_m";
    let link = "kind from to from_index to_index length_m bearing_deg back_bearing_deg";
    for (index, keys) in [(0, site), (40, link), (79, "kind name index azimuth_deg angle_deg")] {
        assert_keys(&features[index]["properties"], keys);
    }

    scratch.ok("draw p.json --output q.html -o q.png -o q.svg --phases");
    assert!(scratch.read("q.html").starts_with("<!doctype html>"));
    assert!(std::fs::read(scratch.path("q.png")).unwrap().starts_with(b"\x89PNG"));
    assert!(scratch.read("q.svg").contains("Phase III"));
    assert!(
        scratch.ok("solve in.csv --keep-order --format text --output r.json").contains("r.json")
    );
}

#[test]
fn flags_for_reading() {
    let on_earth = [("lat", 50.5), ("lon", 4.25)];
    let in_plane = [("x", 50.5), ("y", 4.25)];
    let cases = [
        ("a,b,c\n1,4.25,50.5\n", "--x c --y 2", in_plane),
        ("a,b,c\n1,4.25,50.5\n", "--lat c --lon b", on_earth),
        ("50.5,4.25\n", "--coords planar", in_plane),
        ("50.5,4.25\n", "--coords geographic --axis-order lat-lon", on_earth),
        ("4.25,50.5\n", "--coords geographic --axis-order lon-lat", on_earth),
        ("x\ty\n50.5\t4.25\n", "--delimiter tab --decimal point", in_plane),
        ("x;y\n50,500;4,250\n", "--delimiter semicolon --decimal comma", in_plane),
        ("x;y\n50,500;4,250\n", "--delimiter ; --decimal ,", in_plane),
        ("x|y\n50.5|4.25\n", "--delimiter pipe --decimal .", in_plane),
        ("x|y\n50.5|4.25\n", "--delimiter |", in_plane),
        ("x,y\n50.5,4.25\n", "--delimiter comma", in_plane),
        ("x y\n50.5 4.25\n", "--delimiter space", in_plane),
    ];
    for (text, flags, expected) in cases {
        let scratch = Scratch::with(&[("in", text)]);
        let plan = parsed(&scratch.run(&format!("solve in --format json {flags}")).stdout);
        expected
            .iter()
            .for_each(|&(key, value)| assert_eq!(plan["sites"][0][key], value, "{flags}"));
        assert_eq!(scratch.run(&format!("sweep in {flags}")).code, Some(0), "{flags}");
    }
    let scratch = Scratch::with(&[]);
    scratch.write("in", b"name,code,x,y\na,\xe8,0,0\nb,c,one,1\nd,e,2,2\n");
    let run =
        scratch.run("solve in --format json --id code --encoding windows-1250 --skip-invalid");
    let sites = &parsed(&run.stdout)["sites"];
    assert_eq!([&sites[0]["id"], &sites[1]["id"]], ["č", "e"]);
}

#[test]
fn flags_of_sweep() {
    let scratch = Scratch::with(&[("in.csv", CORNER)]);
    let sweep = "sweep in.csv --angles 90,180 --method exact --effort quick --bound --seed 3 \
                 --time-limit 600 --threads 2";
    let table = parsed(&scratch.ok(&format!("{sweep} --format json -o s.json --output s.png")));
    assert_eq!((&table["format"], &table), (&"batree-sweep/1".into(), &scratch.json("s.json")));
    assert_eq!(table["rows"][1]["angle_deg"], 180.0);
    assert_keys(&table["rows"][0], "weight longest_link mst_weight lower_bound optimal");
    let header = "angle_deg,weight,longest_link,mst_weight,lower_bound,optimal\n";
    for (format, start) in [("csv", header), ("svg", "<svg")] {
        let printed = scratch.ok(&format!("{sweep} --format {format} -o s.{format}"));
        assert!(printed.starts_with(start) && printed == scratch.read(&format!("s.{format}")));
    }
    assert!(scratch.ok(&format!("{sweep} --format text")).contains("exact, quick effort, seed 3"));
}

#[test]
fn the_other_commands_and_the_exit_codes() {
    let scratch = Scratch::with(&[("in.csv", CORNER)]);
    for kind in ["uniform", "clustered", "grid", "hex", "line", "circle"] {
        assert_eq!(scratch.ok(&format!("generate {kind} 5 --seed 2")).lines().count(), 6);
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(scratch.ok(&format!("completions {shell}")).contains("batree"));
    }
    for flag in ["-h", "--help", "help", "-V", "--version"] {
        assert!(scratch.ok(flag).contains("batree"));
    }
    let plan = scratch.ok("solve in.csv --format json");
    scratch.write("right.json", &plan);
    scratch.write("wrong.json", plan.replace("\"weight\": 7.0", "\"weight\": 8.0"));
    let runs =
        ["check right.json", "check wrong.json", "check in.csv", "solve in.csv -o no/p.json"];
    assert_eq!(runs.map(|run| scratch.run(run).code.unwrap()), [0, 1, 2, 3]);
}
