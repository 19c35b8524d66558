//! JSON: arrays of points or records, GeoJSON, and saved plans.
//!
//! This module walks down to the lists and streams them, an element at a time.

mod geojson;
mod records;
mod value;

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::ReadOptions;
use super::collector::Collector;
use super::error::{Problem, quote};
use super::text::Text;
use records::Records;
use value::{Source, Value, ValueSeed};

/// Members that belong to their GeoJSON object, and are no lists of sites themselves.
const OWN_MEMBERS: [&str; 5] = ["geometry", "geometries", "properties", "crs", "bbox"];
/// Members of a plan that are as long as its list of sites, and are not needed.
const SKIPPED_MEMBERS: [&str; 2] = ["links", "path"];

/// Reads one JSON document, or one a line, into `sites`, and describes it.
pub(super) fn read(
    text: &mut Text,
    options: &ReadOptions,
    sites: &mut Collector,
) -> Result<String, Problem> {
    let source = Source::new(text);
    let mut records = Records::new(options, sites);
    let mut parser = serde_json::Deserializer::from_reader(&source);
    // The visitors keep to the documented limit; the parser's own is one short of it.
    parser.disable_recursion_limit();
    loop {
        let walk = Walk { source: &source, records: &mut records, depth: 0, key: None };
        let (line, rest) =
            walk.deserialize(&mut parser).map_err(|error| explain(&source, &error))?;
        records.take_document(line, &rest)?;
        source.end_record();
        match parser.end() {
            Ok(()) => return records.finish(),
            Err(error) if error.is_io() => return Err(explain(&source, &error)),
            Err(_) => {}
        }
    }
}

fn explain(source: &Source, error: &serde_json::Error) -> Problem {
    if let Some(problem) = source.problem.take() {
        return problem;
    }
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    let near = quote(source.text.borrow().surroundings(20));
    let cause = match error.classify() {
        serde_json::error::Category::Io => message.to_owned(),
        serde_json::error::Category::Eof => "the JSON ends early; is the file cut off?".to_owned(),
        _ if message == "number out of range" => {
            format!("a number near {near} is above the limit of 1e50 in magnitude")
        }
        _ => format!("this is not valid JSON: {message} near {near}"),
    };
    Problem::at(if error.line() > 0 { error.line() as u64 } else { source.line() }, cause)
}

/// Hands the lists of sites in a value to `records`, and gives what is left of the value.
struct Walk<'w, 'r, 't, 's> {
    source: &'w Source<'t, 's>,
    records: &'w mut Records<'r>,
    depth: usize,
    /// The member that this is the value of.
    key: Option<&'w str>,
}

impl<'w, 't, 's> Walk<'w, '_, 't, 's> {
    fn seed(&self, depth: usize, levels: usize) -> ValueSeed<'w, 't, 's> {
        ValueSeed { source: self.source, depth, levels }
    }

    fn scalar(&self) -> ValueSeed<'w, 't, 's> {
        self.seed(self.depth, 1)
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_, '_, '_, '_> {
    type Value = (u64, Value);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        self.source.count_value(true)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Walk<'_, '_, '_, '_> {
    type Value = (u64, Value);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: serde::de::Error>(self) -> Result<Self::Value, E> {
        self.scalar().visit_unit()
    }

    fn visit_bool<E: serde::de::Error>(self, value: bool) -> Result<Self::Value, E> {
        self.scalar().visit_bool(value)
    }

    fn visit_i64<E: serde::de::Error>(self, value: i64) -> Result<Self::Value, E> {
        self.scalar().visit_i64(value)
    }

    fn visit_u64<E: serde::de::Error>(self, value: u64) -> Result<Self::Value, E> {
        self.scalar().visit_u64(value)
    }

    fn visit_f64<E: serde::de::Error>(self, value: f64) -> Result<Self::Value, E> {
        self.scalar().visit_f64(value)
    }

    fn visit_str<E: serde::de::Error>(self, value: &str) -> Result<Self::Value, E> {
        self.scalar().visit_str(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Self::Value, A::Error> {
        let source = self.source;
        let (start, depth) = (source.line(), source.descend(self.depth)?);
        let element = self.seed(depth, ValueSeed::LEVELS);
        let Some((mut line, mut item)) = array.next_element_seed(element)? else {
            return Ok((start, Value::Null));
        };
        if self.records.is_list(self.key, &item) {
            loop {
                self.records.take(line, &item).map_err(|problem| source.fail(problem))?;
                source.end_record();
                let Some(next) = array.next_element_seed(element)? else { break };
                (line, item) = next;
            }
            self.records.end_list(self.key).map_err(|problem| source.fail(problem))?;
            return Ok((start, Value::Null));
        }
        // Numbers may be a position or a column. Whatever else can be large, and is not needed.
        let needed =
            item.is_scalar() && !self.records.has_list() || self.key == Some("coordinates");
        let element = self.seed(depth, if needed { ValueSeed::LEVELS - 1 } else { 0 });
        let mut items = vec![item];
        while let Some((_, item)) = array.next_element_seed(element)? {
            items.extend(needed.then_some(item));
        }
        Ok((start, if needed { Value::Array(items) } else { Value::Null }))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let source = self.source;
        let (line, depth) = (source.line(), source.descend(self.depth)?);
        let mut members = Vec::new();
        while let Some(key) = object.next_key::<String>()? {
            let (_, value) = if OWN_MEMBERS.contains(&&*key) {
                object.next_value_seed(self.seed(depth, ValueSeed::LEVELS))?
            } else if SKIPPED_MEMBERS.contains(&&*key) && self.records.is_plan {
                object.next_value_seed(self.seed(depth, 0))?
            } else {
                let walk = Walk { source, records: &mut *self.records, depth, key: Some(&key) };
                object.next_value_seed(walk)?
            };
            self.records
                .note_member(&key, &value)
                .map_err(|why| source.fail(Problem::at(line, why)))?;
            members.push((key, value));
        }
        Ok((line, Value::Object(members)))
    }
}
