//! KML: the points of placemarks.

use bat_geom::{Coordinates, DVec2};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::axis::{self, axis_names};
use super::collector::Collector;
use super::error::{Problem, quote};
use super::number::{self, Notation};
use super::text::Text;
use super::{MAX_DEPTH, ReadOptions};
use crate::wording::{counted, printable};

/// Reads a document into `sites`, and describes it.
pub(super) fn read(
    text: &mut Text,
    options: &ReadOptions,
    sites: &mut Collector,
) -> Result<String, Problem> {
    let mut reader = Reader::new(options, sites)?;
    reader.read_document(text)?;
    reader.finish("KML")
}

/// What an open element is to the reader.
#[derive(Debug, PartialEq, Eq)]
enum Element {
    Placemark,
    Point,
    /// The `coordinates` of a point.
    Position,
    /// `Data`, whose `value` is to come.
    Data(String),
    /// Text that could name a placemark, under this key.
    Field(String),
    Other,
}

#[derive(Default)]
struct Placemark {
    line: u64,
    id: String,
    /// The keys and texts of its fields.
    fields: Vec<(String, String)>,
    points: Vec<(u64, Result<DVec2, String>)>,
    shapes: usize,
}

/// Gathers the sites of one or more documents.
pub(super) struct Reader<'a> {
    options: &'a ReadOptions,
    pub(super) sites: &'a mut Collector,
    /// How many network links there were.
    pub(super) links: usize,
    open: Vec<Element>,
    placemark: Option<Placemark>,
    /// The text of the open position or field.
    content: String,
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a ReadOptions, sites: &'a mut Collector) -> Result<Self, Problem> {
        options.refuse_columns("KML")?;
        sites.coordinates = options.coords.unwrap_or(Coordinates::Geographic);
        let (open, content) = Default::default();
        Ok(Self { options, sites, links: 0, open, placemark: None, content })
    }

    pub(super) fn read_document(&mut self, text: &mut Text) -> Result<(), Problem> {
        let mut xml = quick_xml::Reader::from_reader(text);
        xml.config_mut().expand_empty_elements = true;
        xml.config_mut().allow_dangling_amp = true;
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            let line = xml.get_ref().line();
            let event = xml.read_event_into(&mut buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) => Problem::at(line, error.to_string()),
                error => Problem::at(line, format!("this is not valid XML: {}", brief(&error))),
            })?;
            let keeps_text =
                matches!(self.open.last(), Some(Element::Position | Element::Field(_)));
            match event {
                Event::Start(tag) => {
                    self.start(&tag, line).map_err(|why| Problem::at(line, why))?
                }
                Event::End(_) => self.end(line)?,
                Event::Text(text) if keeps_text => self.content.push_str(&text),
                Event::CData(text) if keeps_text => self.content.push_str(&text),
                Event::GeneralRef(reference) if keeps_text => {
                    push_entity(&mut self.content, &reference)
                }
                Event::Eof if self.open.is_empty() => return Ok(()),
                Event::Eof => {
                    return Err(Problem::at(line, "the XML ends early; is the file cut off?"));
                }
                _ => {}
            }
            // Text that is being kept counts as one token, however many events it comes in.
            if !keeps_text {
                xml.get_mut().end_token();
            }
        }
    }

    fn start(&mut self, tag: &BytesStart, line: u64) -> Result<(), String> {
        const ROOTS: [&str; 4] = ["kml", "Document", "Folder", "Placemark"];
        let name = tag.local_name().into_inner();
        if self.open.len() == MAX_DEPTH {
            return Err(format!("the XML is nested deeper than the limit of {MAX_DEPTH}"));
        } else if self.open.is_empty() && !ROOTS.contains(&name) {
            return Err(format!("this is XML, but not KML: it starts with {}", quote(name)));
        }
        let attribute = |key: &str| {
            let value = tag.try_get_attribute(key).ok().flatten()?.value;
            Some(quick_xml::escape::unescape(&value).map_or(value.to_string(), |text| text.into()))
        };
        let element = match (name, self.open.last(), &mut self.placemark) {
            ("Placemark", _, Some(_)) => return Err("a placemark starts inside another".into()),
            ("Placemark", _, None) => {
                let id = attribute("id").unwrap_or_default();
                self.placemark = Some(Placemark { line, id, ..Placemark::default() });
                Element::Placemark
            }
            ("NetworkLink", ..) => {
                self.links += 1;
                Element::Other
            }
            (_, _, None) => Element::Other,
            ("Point", _, Some(placemark)) => {
                placemark.points.push((line, Err("the point has no coordinates".into())));
                Element::Point
            }
            ("LineString" | "Polygon" | "Track" | "Model", _, Some(placemark)) => {
                placemark.shapes += 1;
                Element::Other
            }
            ("LinearRing", Some(Element::Placemark), Some(placemark)) => {
                placemark.shapes += 1;
                Element::Other
            }
            ("coordinates", Some(Element::Point), _) => Element::Position,
            ("name" | "description" | "address", Some(Element::Placemark), _) => {
                Element::Field(name.into())
            }
            ("Data", ..) => Element::Data(attribute("name").unwrap_or_default()),
            ("value", Some(Element::Data(key)), _) => Element::Field(key.clone()),
            ("SimpleData", ..) => Element::Field(attribute("name").unwrap_or_default()),
            _ => Element::Other,
        };
        if matches!(element, Element::Position | Element::Field(_)) {
            self.content.clear();
        }
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self, line: u64) -> Result<(), Problem> {
        match self.open.pop() {
            Some(Element::Position) => {
                let point = position(self.content.trim(), self.options);
                if let Some(last) = self.placemark.as_mut().and_then(|mark| mark.points.last_mut())
                {
                    *last = (line, point);
                }
            }
            Some(Element::Field(key)) => {
                let content = std::mem::take(&mut self.content);
                if let Some(placemark) = &mut self.placemark {
                    placemark.fields.push((key, content));
                }
            }
            Some(Element::Placemark) => return self.end_placemark(),
            _ => {}
        }
        Ok(())
    }

    fn end_placemark(&mut self) -> Result<(), Problem> {
        let placemark = self.placemark.take().unwrap_or_default();
        self.sites.shapes += placemark.shapes;
        if placemark.points.is_empty() && placemark.shapes == 0 {
            let name = placemark
                .fields
                .iter()
                .find(|(key, _)| key == "name")
                .map_or("", |(_, name)| name.trim());
            let cause = format!("the placemark {} has no coordinates", quote(name));
            return self.sites.reject(placemark.line, cause);
        }
        self.sites.push_record(
            placemark.points,
            placemark.fields.into_iter().chain([("id".into(), placemark.id)]),
        )
    }

    /// The description of what was read, as a file of `format`.
    pub(super) fn finish(self, format: &str) -> Result<String, Problem> {
        if self.links > 0 {
            let links = counted(self.links, "network link");
            self.sites.warnings.push(format!("did not follow {links} to other files"));
        }
        let options = self.options;
        let axes = axis_names(self.sites.coordinates, options.north_first() == Some(true));
        Ok(format!("{format}; {axes} from the points of placemarks"))
    }
}

/// Reads `longitude,latitude` with or without an altitude.
fn position(text: &str, options: &ReadOptions) -> Result<DVec2, String> {
    let fault = |what: &str| format!("the coordinates {} {what}", quote(text));
    let separators: &[char] = if text.contains(',') { &[','] } else { &[' ', '\t', '\n'] };
    let parts: Vec<&str> = text.splitn(4, separators).map(str::trim).collect();
    let ([a, b] | [a, b, _]) = parts[..] else {
        return Err(fault("are not one longitude and one latitude"));
    };
    if parts.get(2).is_some_and(|altitude| altitude.contains(char::is_whitespace)) {
        return Err(fault("are not one longitude and one latitude"));
    }
    let value = |part: &str| {
        number::parse(part, Notation::Degrees)
            .map_err(|error| fault(&format!("have {}, which {error}", quote(part))))
    };
    Ok(axis::point([value(a)?, value(b)?], options.north_first() == Some(true)))
}

/// Entities that a document defines for itself are left as they stand, and never expanded.
fn push_entity(content: &mut String, reference: &BytesRef) {
    match (reference.resolve_char_ref(), resolve_xml_entity(reference)) {
        (Ok(Some(character)), _) => content.push(character),
        (_, Some(text)) => content.push_str(text),
        _ => content.extend(["&", reference, ";"]),
    }
}

/// The parser's message, which can quote a tag of any length.
fn brief(error: &quick_xml::Error) -> String {
    printable(&error.to_string().chars().take(200).collect::<String>())
}
