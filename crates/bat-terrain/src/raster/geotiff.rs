//! GeoTIFF: the first band of the first image, placed as GDAL places it.

use std::fs::File;
use std::io::BufReader;

use glam::{DAffine2, DVec2};
use tiff::decoder::ifd::Value;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffFormatError};

use super::geokeys::GeoKeys;
use super::grid::north_up;
use super::header::{Cells, ChunkReader, Header, MOST_CELLS_AT_ONCE, Values, unit_in_metres};
use super::origin::Origin;
use super::sidecar;
use crate::block::NODES;
use crate::error::RasterFault;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// None, LZW, the two codes of deflate, and PackBits.
const COMPRESSIONS: [u16; 5] = [1, 5, 8, 32946, 32773];

type Tiff = Decoder<BufReader<File>>;

struct Band {
    origin: Origin,
    /// Values for each cell in a chunk, of which the first is ours.
    interleaved: usize,
    values: Values,
    /// Whether each chunk is in the file; a sparse one leaves out those without data.
    stored: Vec<bool>,
}

impl From<TiffError> for RasterFault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::LimitsExceeded | TiffError::IntSizeError => {
                Self::TooLarge("a table or a chunk of over 256 MB".to_owned())
            }
            TiffError::FormatError(TiffFormatError::InconsistentSizesEncountered) => {
                Self::Damaged("the size that it declares does not fit its data".to_owned())
            }
            TiffError::UnsupportedError(error) => Self::Unsupported(format!("a layout ({error})")),
            error => Self::Damaged(error.to_string()),
        }
    }
}

fn decoder(origin: &Origin) -> Result<Tiff, RasterFault> {
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    Ok(Decoder::new(BufReader::new(File::open(&origin.path)?))?.with_limits(limits))
}

pub(super) fn header(origin: Origin) -> Result<Header, RasterFault> {
    let (tiff, mut notes) = (&mut decoder(&origin)?, Vec::new());
    let bands = require_heights(tiff, &mut notes)?;
    let interleaved = if short(tiff, Tag::PlanarConfiguration)? == Some(2) { 1 } else { bands };
    let (size, chunk) = (tiff.dimensions()?, tiff.chunk_dimensions());
    let (size, chunk) = ([size.0, size.1], [chunk.0, chunk.1.min(size.1)]);
    let rows_at_once = chunk[1].max(size[1].min(NODES as u32));
    let at_once = f64::from(chunk[0]) * f64::from(rows_at_once) * interleaved as f64;
    if at_once > MOST_CELLS_AT_ONCE as f64 {
        let ([columns, rows], [width, height]) = (size, chunk);
        let declared = format!("{columns} × {rows} cells in chunks of {width} × {height}");
        return Err(RasterFault::TooLarge(declared));
    }
    let stored = stored_chunks(tiff, origin.length()?)?;
    let keys = GeoKeys {
        directory: tiff.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?.unwrap_or_default(),
        doubles: doubles(tiff, Tag::GeoDoubleParamsTag)?,
        text: text(tiff, Tag::GeoAsciiParamsTag),
    };
    let to_system = transform(tiff, &keys, &origin)?;
    let crs = keys
        .system()
        .or_else(|fault| sidecar::system(origin.sidecar("prj").as_deref()).or(Err(fault)));
    let values = values(tiff, &keys, &mut notes)?;
    Ok(Header {
        size: size.map(|side| side as usize),
        chunk: chunk.map(|side| side as usize),
        to_system,
        crs,
        may_be_degrees: false,
        notes,
        cells: Box::new(Band { origin, interleaved, values, stored }),
    })
}

fn short(tiff: &mut Tiff, tag: Tag) -> Result<Option<u16>, RasterFault> {
    Ok(tiff.find_tag_unsigned_vec(tag)?.and_then(|values| values.first().copied()))
}

fn doubles(tiff: &mut Tiff, tag: Tag) -> Result<Vec<f64>, RasterFault> {
    Ok(tiff.find_tag(tag)?.map(Value::into_f64_vec).transpose()?.unwrap_or_default())
}

fn text(tiff: &mut Tiff, tag: Tag) -> String {
    tiff.get_tag_ascii_string(tag).unwrap_or_default()
}

/// Refuses pictures and what cannot be decoded, and counts the bands.
fn require_heights(tiff: &mut Tiff, notes: &mut Vec<String>) -> Result<usize, RasterFault> {
    let bands = short(tiff, Tag::SamplesPerPixel)?.unwrap_or(1);
    let bits = short(tiff, Tag::BitsPerSample)?.unwrap_or(1);
    let picture = |what: &str| Err(RasterFault::Picture(what.to_owned()));
    let unsupported = |what: String| Err(RasterFault::Unsupported(what));
    match (short(tiff, Tag::PhotometricInterpretation)?, bits) {
        (Some(3), _) => return picture("colours from a palette"),
        (Some(2 | 4..), _) => return picture("bands of colour"),
        (_, ..8) => return picture("a few shades of grey"),
        (_, 8) if bands > 1 => return picture("several bands of 8 bits"),
        (Some(0), _) => return unsupported("inverted values".to_owned()),
        (_, 8) => {
            notes.push("it has only 8 bits: is it heights, and not shaded relief?".to_owned())
        }
        (_, 16 | 32 | 64) if bands > 1 => notes.push(format!("the first of {bands} bands is used")),
        (_, 16 | 32 | 64) => {}
        _ => return unsupported(format!("values of {bits} bits")),
    }
    let name = match short(tiff, Tag::Compression)?.unwrap_or(1) {
        code if COMPRESSIONS.contains(&code) => return Ok(bands.into()),
        6 | 7 => "JPEG".to_owned(),
        34887 => "LERC".to_owned(),
        34925 => "LZMA".to_owned(),
        50000 => "ZSTD".to_owned(),
        50001 => "WebP".to_owned(),
        code => format!("number {code}"),
    };
    unsupported(format!("the compression {name}"))
}

/// Which chunks hold data. This finds a truncated file before any is decoded.
fn stored_chunks(tiff: &mut Tiff, length: u64) -> Result<Vec<bool>, RasterFault> {
    let (offsets, counts) = match tiff.get_chunk_type() {
        ChunkType::Strip => (Tag::StripOffsets, Tag::StripByteCounts),
        ChunkType::Tile => (Tag::TileOffsets, Tag::TileByteCounts),
    };
    let (offsets, counts) = (tiff.get_tag_u64_vec(offsets)?, tiff.get_tag_u64_vec(counts)?);
    let ends = offsets.iter().zip(&counts).map(|(offset, count)| offset.saturating_add(*count));
    match ends.max().filter(|&end| end > length) {
        Some(end) => Err(RasterFault::Truncated(format!("it has {length} of {end} bytes"))),
        None => Ok(counts.iter().map(|&count| count > 0).collect()),
    }
}

/// From column and row to the coordinates of that cell's centre.
fn transform(tiff: &mut Tiff, keys: &GeoKeys, origin: &Origin) -> Result<DAffine2, RasterFault> {
    let (scale, ties) =
        (doubles(tiff, Tag::ModelPixelScaleTag)?, doubles(tiff, Tag::ModelTiepointTag)?);
    let matrix = doubles(tiff, Tag::ModelTransformationTag)?;
    let to_system = match (&scale[..], &ties[..], &matrix[..]) {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) if width != 0.0 && height != 0.0 => {
            let first = DVec2::new(x - column * width, y + row * height);
            north_up(first, DVec2::new(width, height))
        }
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => DAffine2::from_cols_array(&[a, c, b, d, x, y]),
        _ => {
            let world = ["tfw", "tifw", "wld"].iter().find_map(|ending| origin.sidecar(ending));
            let advice = match ties.len() {
                0 => {
                    "nothing in it, and no .tfw file, says where it lies; download it as a GeoTIFF"
                }
                _ => "it has only control points; make a grid of it with `gdalwarp IN OUT.tif`",
            };
            let fault = || RasterFault::NotGeoreferenced(advice.to_owned());
            return world.as_deref().and_then(sidecar::world).ok_or_else(fault);
        }
    };
    let to_centre = DVec2::splat(if keys.pixel_is_point() { 0.0 } else { 0.5 });
    Ok(to_system * DAffine2::from_translation(to_centre))
}

fn values(tiff: &mut Tiff, keys: &GeoKeys, notes: &mut Vec<String>) -> Result<Values, RasterFault> {
    let metadata = text(tiff, GDAL_METADATA);
    let item = |role: &str| {
        let mut items = metadata.split("<Item ").filter_map(|item| item.split_once('>'));
        let ours =
            |tag: &str| tag.contains("sample=\"0\"") && tag.contains(&format!("role=\"{role}\""));
        items.find(|(tag, _)| ours(tag)).and_then(|(_, rest)| rest.split('<').next()).map(str::trim)
    };
    let mut values = Values::METRES;
    // With a vertical system, GDAL keeps the scale and the offset on the third axis.
    let (scale, ties) =
        (doubles(tiff, Tag::ModelPixelScaleTag)?, doubles(tiff, Tag::ModelTiepointTag)?);
    if let (&[_, _, scale], &[_, _, value, _, _, height]) = (&scale[..], &ties[..])
        && scale != 0.0
        && keys.has_vertical_system()
    {
        (values.scale, values.offset) = (scale, height - value * scale);
    }
    for (role, number) in [("scale", &mut values.scale), ("offset", &mut values.offset)] {
        let Some(text) = item(role) else { continue };
        let parsed = text.parse().ok().filter(|number: &f64| number.is_finite());
        *number =
            parsed.ok_or_else(|| RasterFault::Damaged(format!("its {role} is {text:.30}")))?;
    }
    let is_single =
        short(tiff, Tag::SampleFormat)? == Some(3) && short(tiff, Tag::BitsPerSample)? == Some(32);
    let no_data = text(tiff, Tag::GdalNodata).trim().parse::<f64>().ok();
    values.no_data = no_data.map(|value| if is_single { (value as f32).into() } else { value });
    let name = item("unittype").filter(|name| !name.is_empty());
    let unit = name.and_then(unit_in_metres).or(keys.height_unit());
    if let (Some(name), None) = (name, unit) {
        notes.push(format!("its unit \"{name:.30}\" is not known, and is taken as metres"));
    }
    Ok(values.in_unit(unit.unwrap_or(1.0), notes))
}

impl Band {
    fn heights<T: Copy>(&self, values: &[T], widen: impl Fn(T) -> f64) -> Vec<f32> {
        let height = |&value: &T| self.values.height(widen(value));
        match self.interleaved {
            1 => values.iter().map(height).collect(),
            step => values.iter().step_by(step).map(height).collect(),
        }
    }
}

impl Cells for Band {
    fn reader(&self) -> Result<ChunkReader<'_>, RasterFault> {
        let mut tiff = decoder(&self.origin)?;
        Ok(Box::new(move |index| {
            if self.stored.get(index) != Some(&true) {
                return Ok(Vec::new());
            }
            Ok(match tiff.read_chunk(index as u32)? {
                DecodingResult::U8(values) => self.heights(&values, f64::from),
                DecodingResult::U16(values) => self.heights(&values, f64::from),
                DecodingResult::U32(values) => self.heights(&values, f64::from),
                DecodingResult::U64(values) => self.heights(&values, |value| value as f64),
                DecodingResult::I8(values) => self.heights(&values, f64::from),
                DecodingResult::I16(values) => self.heights(&values, f64::from),
                DecodingResult::I32(values) => self.heights(&values, f64::from),
                DecodingResult::I64(values) => self.heights(&values, |value| value as f64),
                DecodingResult::F16(values) => self.heights(&values, f64::from),
                DecodingResult::F32(values) => self.heights(&values, f64::from),
                DecodingResult::F64(values) => self.heights(&values, f64::from),
            })
        }))
    }
}
