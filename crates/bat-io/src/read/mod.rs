//! Reading site lists: tables, JSON, GeoJSON, KML, KMZ and TSPLIB.
//!
//! ```
//! use bat_io::read::{ReadOptions, parse_sites};
//!
//! let csv = "Name;Latitude;Longitude\nMast;50,5;4°15'W\n";
//! let sites = parse_sites(csv.as_bytes(), "masts.csv", &ReadOptions::default())?;
//! assert_eq!(sites.points[0].to_array(), [-4.25, 50.5]);
//! # Ok::<(), bat_io::read::ReadError>(())
//! ```
//!
//! Every reader streams, so that a limit is refused when it is reached, and memory follows the
//! number of sites and not the size of the file.

mod angle;
mod axis;
mod batch;
mod cell;
mod collector;
mod columns;
mod error;
mod format;
mod json;
mod kml;
mod kmz;
mod number;
mod options;
mod properties;
mod remedy;
mod site_list;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tsplib;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

pub use batch::ExtraColumn;
use collector::Collector;
use error::Problem;
pub use error::{ErrorKind, ReadError};
use format::Format;
pub use options::{AxisOrder, DecimalMark, Delimiter, ReadOptions};
pub use remedy::Remedy;
pub use site_list::SiteList;
use text::Text;

/// The deepest nesting of JSON or XML.
pub(crate) const MAX_DEPTH: usize = 128;

/// Reads the file at `path`, or standard input if `path` is `-`.
pub fn read_sites(path: &Path, options: &ReadOptions) -> Result<SiteList, ReadError> {
    let name = input_name(path);
    let sites = match path == Path::new("-") {
        true => read(io::stdin().lock(), &name, options, kmz::spool),
        false => open(path, &name, options),
    };
    sites.map_err(|problem| problem.in_file(&name))
}

/// What messages call an input.
#[doc(hidden)]
pub fn input_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// Reads `bytes` as the content of a file called `name`.
pub fn parse_sites(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<SiteList, ReadError> {
    read(bytes, name, options, |_| Ok(Cursor::new(bytes))).map_err(|problem| problem.in_file(name))
}

fn open(path: &Path, name: &str, options: &ReadOptions) -> Result<SiteList, Problem> {
    if path.is_dir() {
        return Err(Problem::new(
            ErrorKind::Io(io::ErrorKind::IsADirectory),
            "this is a folder, not a list of sites",
        ));
    }
    let file = File::open(path).map_err(|error| Problem::from(error).within("cannot be opened"))?;
    if file.metadata()?.is_file() {
        read(&file, name, options, |_| Ok(&file))
    } else {
        read(file, name, options, kmz::spool)
    }
}

/// A zip archive is read from its end, so for one `seekable` must supply the whole input.
fn read<S: Read + Seek>(
    mut source: impl Read,
    name: &str,
    options: &ReadOptions,
    seekable: impl FnOnce(&mut dyn Read) -> Result<S, Problem>,
) -> Result<SiteList, Problem> {
    let mut magic = Vec::new();
    source.by_ref().take(format::MAGIC_LENGTH).read_to_end(&mut magic)?;
    format::refuse_binary(&magic).map_err(|why| Problem::new(ErrorKind::Unsupported, why))?;
    let mut source = magic.as_slice().chain(source);
    let mut sites = Collector::new(options);
    if format::is_zip(&magic) {
        let description = kmz::read(seekable(&mut source)?, options, &mut sites)?;
        return sites.finish(description);
    }
    let mut text = Text::new(&mut source, options.text_encoding()?);
    let description = match Format::recognise(text.peek(format::HEAD_LENGTH)?, name)? {
        Format::Table => table::read(&mut text, options, &mut sites),
        Format::Json => json::read(&mut text, options, &mut sites),
        Format::Kml => kml::read(&mut text, options, &mut sites),
        Format::Tsplib => tsplib::read(&mut text, options, &mut sites),
    }?;
    sites.warnings.extend(text.warning());
    sites.finish(description)
}
