//! The elements of JSON lists, read as the rows of a table or as GeoJSON.

use std::collections::HashMap;

use bat_geom::Coordinates;

use super::geojson;
use super::value::Value;
use crate::read::ReadOptions;
use crate::read::cell::{Cell, Content, could_be_site};
use crate::read::collector::Collector;
use crate::read::columns::{self, Dialect, Layout, SAMPLE_ROWS, Sample};
use crate::read::error::{Problem, quote};

/// Members that hold the sites, whatever their first element looks like.
const LIST_KEYS: [&str; 7] =
    ["features", "sites", "points", "nodes", "vertices", "locations", "coords"];
/// Further members of a record are not looked at.
const MAX_KEYS: usize = 1000;

/// Further columns of an object of arrays are not looked at.
const MAX_ARRAYS: usize = 16;

type Row = Vec<Cell<'static>>;

/// Gathers the sites of a JSON input.
pub(super) struct Records<'a> {
    options: &'a ReadOptions,
    sites: &'a mut Collector,
    /// What a `crs` member or a plan says that the numbers are.
    declared: Option<Coordinates>,
    has_features: bool,
    /// The keys of the records, as the names of columns. A nested key is `outer.inner`.
    header: Row,
    columns: HashMap<String, usize>,
    /// The rows that wait for the layout, with their lines.
    pending: Vec<(u64, Row)>,
    layout: Option<(Layout, String)>,
    document_has_list: bool,
    pub(super) is_plan: bool,
}

impl<'a> Records<'a> {
    pub(super) fn new(options: &'a ReadOptions, sites: &'a mut Collector) -> Self {
        Self {
            options,
            sites,
            declared: None,
            has_features: false,
            header: Vec::new(),
            columns: HashMap::new(),
            pending: Vec::new(),
            layout: None,
            document_has_list: false,
            is_plan: false,
        }
    }

    pub(super) fn has_list(&self) -> bool {
        self.document_has_list
    }

    /// Whether the array under `key` that starts with `first` is a list of sites.
    pub(super) fn is_list(&self, key: Option<&str>, first: &Value) -> bool {
        let Some(key) = key else {
            return !matches!(first, Value::Number(_) | Value::Text(_));
        };
        match first {
            _ if first.is_scalar() => key == "features" || key == "sites",
            _ if LIST_KEYS.contains(&key) => true,
            Value::Array(_) => key == "data" || key == "path",
            _ => {
                let mut keys = Vec::new();
                flatten(first, "", &mut |key, _| keys.push(key.to_owned()));
                let asked = self.options.columns().ok().flatten();
                geojson::recognise(first)
                    || columns::names_coordinates(&keys)
                    || asked.is_some_and(|([x, _], _)| columns::name_column(&keys, x).is_some())
                    || first.members().iter().any(|(key, value)| {
                        columns::names_position(key)
                            && Content::of(&value.to_cell()).coordinates() == 2
                    })
            }
        }
    }

    /// Notes what a member outside the lists says about them.
    pub(super) fn note_member(&mut self, key: &str, value: &Value) -> Result<(), String> {
        self.is_plan |= key == "format" && value.as_str().starts_with("batree-plan/");
        let declared = match key {
            "crs" => geojson::crs_coordinates(value),
            "coordinates" if value.as_str() == "planar" => Some(Coordinates::Planar),
            _ => None,
        };
        let Some(declared) = declared.filter(|_| self.options.coords.is_none()) else {
            return Ok(());
        };
        if self.has_features && declared != self.sites.coordinates {
            return Err(format!(
                "{} comes after the features and contradicts them; give --coords",
                quote(key)
            ));
        }
        self.declared = Some(declared);
        self.sites.surely_planar |= declared == Coordinates::Planar;
        Ok(())
    }

    /// Takes one element of a list.
    pub(super) fn take(&mut self, line: u64, record: &Value) -> Result<(), Problem> {
        let has_rows = self.layout.is_some() || !self.pending.is_empty();
        let by_columns = has_rows || self.options.columns()?.is_some();
        if !self.has_features && !by_columns && geojson::recognise(record) {
            let coordinates = self.options.coords.or(self.declared);
            self.sites.coordinates = coordinates.unwrap_or(Coordinates::Geographic);
            self.has_features = true;
        }
        if self.has_features {
            return geojson::take(line, record, self.options, self.sites);
        }
        let row = self.row(record);
        if !has_rows
            && self.header.is_empty()
            && columns::names_coordinates(&row)
            && !could_be_site(&row)
        {
            self.header = row;
            return Ok(());
        }
        self.pending.push((line, row));
        if self.layout.is_some() || self.pending.len() == SAMPLE_ROWS {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(super) fn end_list(&mut self, key: Option<&str>) -> Result<(), Problem> {
        if let (Some(key), true) = (key, self.document_has_list) {
            self.sites.warnings.push(format!("the list {} was read as more sites", quote(key)));
        }
        self.document_has_list = true;
        self.flush()
    }

    /// Takes what is left of a document without its lists. If it had none, it is a record itself,
    /// or holds its sites as columns or by name.
    pub(super) fn take_document(&mut self, line: u64, rest: &Value) -> Result<(), Problem> {
        let members = rest.members();
        let is_empty = matches!(rest, Value::Null)
            || members.iter().any(|(key, _)| LIST_KEYS.contains(&&**key));
        if std::mem::take(&mut self.document_has_list) {
            return Ok(());
        } else if geojson::recognise(rest) {
            return self.take(line, rest);
        }
        let has_numbers = |value: &Value| value.items().first().is_some_and(Value::is_scalar);
        let is_wanted = |key: &String| {
            columns::is_coordinate_name(key)
                || columns::name_rank(key).is_some()
                || self.options.id.as_ref() == Some(key)
        };
        let arrays: Vec<_> = members
            .iter()
            .filter(|(key, value)| has_numbers(value) && is_wanted(key))
            .take(MAX_ARRAYS)
            .collect();
        let keys: Vec<&String> = arrays.iter().map(|(key, _)| key).collect();
        let is_point = |value: &Value| {
            let keys: Vec<&String> = value.members().iter().map(|(key, _)| key).collect();
            columns::names_coordinates(&keys) || has_numbers(value) && value.items().len() == 2
        };
        let listed = rest.get("coordinates").items();
        if columns::names_coordinates(&keys) {
            self.header = keys.iter().map(|key| key.to_string().into()).collect();
            let length = arrays.iter().map(|(_, value)| value.items().len()).max().unwrap_or(0);
            (0..length).try_for_each(|index| {
                let cell = |value: &Value| value.items().get(index).map(Value::to_cell);
                let row =
                    arrays.iter().map(|(_, value)| Value::Text(cell(value).unwrap_or_default()));
                self.take(line, &Value::Array(row.collect()))
            })
        } else if listed.first().is_some_and(|first| !first.is_scalar()) {
            listed.iter().try_for_each(|point| self.take(line, point))
        } else if members.len() > 1 && members.iter().all(|(_, value)| is_point(value)) {
            members.iter().try_for_each(|(name, point)| {
                let name = Value::Text(name.clone());
                let record = match point {
                    Value::Array(_) => Value::Array([&[name], point.items()].concat()),
                    _ => Value::Object([&[("id".into(), name)], point.members()].concat()),
                };
                self.take(line, &record)
            })
        } else if is_empty {
            Ok(())
        } else {
            self.take(line, rest)
        }
    }

    fn row(&mut self, record: &Value) -> Row {
        if let Value::Array(items) = record {
            return items.iter().take(MAX_KEYS).map(|item| item.to_cell().into()).collect();
        }
        let mut row = Row::new();
        flatten(record, "", &mut |key, value| {
            // Records usually repeat their keys in order, which saves the look-up.
            let in_order = self.header.get(row.len()).is_some_and(|next| next == key);
            let column = match self.columns.get(key).filter(|_| !in_order) {
                _ if in_order => row.len(),
                Some(&column) => column,
                None if self.layout.is_some() || self.header.len() >= MAX_KEYS => return,
                None => {
                    self.columns.insert(key.into(), self.header.len());
                    self.header.push(key.to_owned().into());
                    self.header.len() - 1
                }
            };
            row.resize(row.len().max(column + 1), "".into());
            row[column] = value.to_cell().into();
        });
        row
    }

    /// Reads the pending rows, which decide the layout if it is still open.
    fn flush(&mut self) -> Result<(), Problem> {
        let Some(&(first_line, _)) = self.pending.first() else { return Ok(()) };
        let (layout, _) = match &mut self.layout {
            Some(layout) => layout,
            open => {
                let rows = self.pending.iter().map(|(_, row)| &row[..]).collect();
                let chosen = Sample::new(&self.header, rows, Dialect::Json)
                    .layout(self.options, &mut self.sites.warnings)
                    .map_err(|cause| Problem::at(first_line, cause))?;
                self.sites.coordinates = chosen.0.coordinates;
                open.insert(chosen)
            }
        };
        for (line, row) in self.pending.drain(..) {
            self.sites.push_element(line, layout, &row)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<String, Problem> {
        self.flush()?;
        let format = if self.is_plan { "batree plan" } else { "JSON" };
        Ok(match (self.has_features, self.layout) {
            (true, _) => geojson::describe(self.options, self.sites),
            (false, Some((_, columns))) => format!("{format}; {columns}"),
            (false, None) => format.into(),
        })
    }
}

/// Visits the members of `record` and of the objects in it. A feature's properties count as its own.
fn flatten(record: &Value, prefix: &str, visit: &mut dyn FnMut(&str, &Value)) {
    for (key, value) in record.members() {
        let path: Cell =
            if prefix.is_empty() { key.into() } else { format!("{prefix}.{key}").into() };
        match value {
            Value::Object(_) if path == "properties" => flatten(value, "", visit),
            Value::Object(_) if path.len() < 200 => flatten(value, &path, visit),
            _ => visit(&path, value),
        }
    }
}
