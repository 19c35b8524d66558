//! Finds the rasters in folders and archives, and tells their formats apart.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::header::Header;
use super::origin::{Origin, Packing, archive, zip_fault};
use super::{ascii, geotiff, hgt};
use crate::error::{RasterFault, TerrainError};

const RASTERS: [&str; 4] = ["hgt", "tif", "tiff", "asc"];
/// The masks, counts and previews that Copernicus, ALOS and ASTER ship beside their heights.
const COMPANIONS: [&str; 9] =
    ["_edm", "_flm", "_hem", "_wbm", "_msk", "_stk", "_num", "_ql", "_ql_abs"];

type Found = Vec<(PathBuf, Header)>;

/// The header of each raster in a file, or in and below a folder.
pub(super) fn headers(path: &Path) -> Result<Found, TerrainError> {
    let mut found = Vec::new();
    visit(path, &mut HashSet::new(), &mut found)?;
    if found.is_empty() { Err(RasterFault::Empty.at(path)) } else { Ok(found) }
}

/// `seen` keeps links between folders from making a loop.
fn visit(path: &Path, seen: &mut HashSet<PathBuf>, found: &mut Found) -> Result<(), TerrainError> {
    let fault = |error: std::io::Error| RasterFault::from(error).at(path);
    let kind = path.metadata().map_err(fault)?;
    if kind.is_file() {
        let headers = in_file(path).map_err(|fault| fault.at(path))?;
        found.extend(headers.into_iter().map(|header| (path.to_owned(), header)));
    } else if !kind.is_dir() {
        return Err(RasterFault::Unreadable("it is not a file or a folder".to_owned()).at(path));
    } else if seen.insert(path.canonicalize().map_err(fault)?) {
        let entries = path.read_dir().map_err(fault)?.map(|entry| Ok(entry?.path()));
        let mut entries = entries.collect::<Result<Vec<_>, _>>().map_err(fault)?;
        entries.sort();
        for entry in entries {
            let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let wanted = entry.is_dir() || name.ends_with(".zip") || is_raster(&name);
            if wanted && !name.starts_with('.') {
                visit(&entry, seen, found)?;
            }
        }
    }
    Ok(())
}

fn is_raster(name: &str) -> bool {
    let name = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    let Some((stem, extension)) = name.trim_end_matches(".gz").rsplit_once('.') else {
        return false;
    };
    let companion = COMPANIONS.iter().any(|ending| stem.ends_with(ending));
    RASTERS.contains(&extension) && !companion && !stem.starts_with('.')
}

fn in_file(path: &Path) -> Result<Vec<Header>, RasterFault> {
    let origin = |packing| Origin { path: path.to_owned(), packing };
    // An SRTM tile has no signature, and its first heights may look like that of an archive.
    let start = origin(Packing::Plain).start(4)?;
    if start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06") {
        let archive = archive(path)?;
        let names = archive.file_names().map(|name| Ok(name.map_err(zip_fault)?.into_owned()));
        let names = names.collect::<Result<Vec<_>, RasterFault>>()?;
        let rasters = names.into_iter().filter(|name| is_raster(name));
        return rasters.map(|name| header(origin(Packing::Zip(name)))).collect();
    }
    let gzipped = start.starts_with(b"\x1f\x8b\x08") && !is_hgt(&origin(Packing::Plain));
    Ok(vec![header(origin(if gzipped { Packing::Gzip } else { Packing::Plain }))?])
}

fn is_hgt(origin: &Origin) -> bool {
    origin.name().to_lowercase().ends_with(".hgt")
}

fn header(origin: Origin) -> Result<Header, RasterFault> {
    let start = origin.start(ascii::LONGEST_HEADER)?;
    let begins = |signatures: &[&[u8]]| signatures.iter().any(|s| start.starts_with(s));
    let text = String::from_utf8_lossy(&start).to_lowercase();
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if start.is_empty() {
        Err(RasterFault::Truncated("it is empty".to_owned()))
    } else if begins(&[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) {
        match origin.packing {
            Packing::Plain => geotiff::header(origin),
            _ => Err(RasterFault::Packed(format!("{} is a GeoTIFF", origin.name()))),
        }
    } else if begins(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8"]) {
        Err(RasterFault::Picture("PNG, JPEG or GIF".to_owned()))
    } else if text.starts_with("<!doctype html") || text.starts_with("<html") {
        Err(RasterFault::Damaged("it is a web page, such as one that asks to log in".to_owned()))
    } else if text.starts_with("version https://git-lfs") {
        Err(RasterFault::Truncated("it is only a Git LFS pointer".to_owned()))
    } else if ascii::begins(text) {
        ascii::header(origin, &start)
    } else if is_hgt(&origin) {
        hgt::header(origin)
    } else {
        let known = [("<vrtdataset", "a GDAL VRT"), ("cdf", "NetCDF"), ("lasf", "a point cloud")];
        let kind = known.iter().find(|(signature, _)| text.starts_with(signature));
        Err(RasterFault::Format(kind.map_or("in another format", |(_, kind)| kind).to_owned()))
    }
}
