//! Coordinate reference systems, and conversion between them and WGS 84.

mod spelling;
mod table;
mod wkt;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use glam::DVec2;
use proj4rs::Proj;

const WGS_84: &str = "+proj=longlat +datum=WGS84";
/// PROJ shifts NAD27 by grids. This is its mean shift over the United States (EPSG:1173).
const NAD_27: &str = "+ellps=clrk66 +towgs84=-8,160,176";
/// The semi-axes of WGS 84, in metres. Those of GRS 80 differ by 0.1 mm.
const WGS_84_AXES: DVec2 = DVec2::new(6_378_137.0, 6_356_752.314_2);
/// A converted point must come back to within this many metres, or it is off the projection.
const ROUND_TRIP: f64 = 10.0;

/// A coordinate reference system: what a pair of numbers means on the Earth.
///
/// Points always have the easting or longitude as `x`, as in GIS files, whatever order the
/// system's authority prescribes. Datums are shifted by three or seven parameters, not by grids.
///
/// ```
/// use bat_geom::{Crs, DVec2};
///
/// let grid: Crs = "EPSG:27700".parse()?;
/// let ben_nevis = grid.to_wgs84(DVec2::new(216_666.0, 771_288.0))?;
/// assert!(ben_nevis.abs_diff_eq(DVec2::new(-5.0037, 56.7969), 1e-4));
/// # Ok::<(), bat_geom::CrsError>(())
/// ```
#[derive(Clone)]
pub struct Crs(Arc<System>);

struct System {
    code: Option<u32>,
    name: String,
    /// A PROJ string.
    definition: String,
    is_in_grads: bool,
    /// Whether the datum is shifted against WGS 84.
    is_shifted: bool,
    /// This system and WGS 84, unless the projection is one that proj4rs lacks.
    converters: Option<[Proj; 2]>,
}

/// Why a system is not understood, or a point cannot be converted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CrsError {
    /// The text has none of the forms that [`Crs::from_str`] takes.
    #[error("this is no EPSG code such as EPSG:27700, nor WKT or a PROJ string")]
    Unrecognised,
    /// The table lacks this code.
    #[error("EPSG:{0} is not in the table of coordinate systems")]
    UnknownCode(u32),
    /// The WKT or PROJ string is faulty, or defines no system of two coordinates.
    #[error("the coordinate system cannot be used: {0}")]
    Invalid(String),
    /// The projection of the system so named cannot be converted.
    #[error("the projection of {0} is not supported")]
    Unsupported(String),
    /// The point is outside what the system can express.
    #[error("the point is outside the range of its coordinate system")]
    OutOfRange,
}

impl Crs {
    /// Longitude and latitude on WGS 84: EPSG:4326.
    pub fn wgs84() -> Self {
        Self::assemble(Some(spelling::WGS_84), "WGS 84", WGS_84, false)
    }

    /// The system with an EPSG code, or with one of the older codes of Web Mercator.
    ///
    /// # Errors
    /// If the table lacks the code, or the system is geocentric.
    pub fn from_epsg(code: u32) -> Result<Self, CrsError> {
        let code = spelling::canonical(code);
        let entry = table::find(code).ok_or(CrsError::UnknownCode(code))?;
        Self::assemble(Some(code), entry.name, entry.definition, entry.is_in_grads).checked()
    }

    /// The system that well-known text defines, as in a `.prj` file.
    ///
    /// # Errors
    /// If the text is faulty, or its system is neither geographic nor projected.
    pub fn from_wkt(text: &str) -> Result<Self, CrsError> {
        if let Some(known) = wkt::own_code(text).and_then(|code| Self::from_epsg(code).ok()) {
            return Ok(known);
        }
        let system = wkt::parse(text).map_err(CrsError::Invalid)?;
        Self::assemble(None, &system.name, &system.parameters, system.is_in_grads).checked()
    }

    /// The system of a PROJ string, such as `+proj=utm +zone=33 +datum=WGS84`.
    ///
    /// # Errors
    /// If the string is faulty, or its projection is not supported.
    pub fn from_proj(text: &str) -> Result<Self, CrsError> {
        let system = Self::assemble(None, text.trim(), text, false);
        match system.0.converters {
            Some(_) => system.checked(),
            None => Err(CrsError::Invalid(match Proj::from_proj_string(&system.0.definition) {
                Err(error) => error.to_string(),
                Ok(_) => "it has no inverse".into(),
            })),
        }
    }

    fn assemble(code: Option<u32>, name: &str, definition: &str, is_in_grads: bool) -> Self {
        let parameters = definition.split_whitespace().filter_map(|parameter| match parameter {
            "+datum=NAD27" => Some(NAD_27),
            "+nadgrids=@null" => Some(parameter),
            _ => Some(parameter).filter(|parameter| !parameter.starts_with("+nadgrids")),
        });
        // proj4rs panics on an angle with any character beyond ASCII in it, even a degree sign.
        let definition = parameters.collect::<Vec<_>>().join(" ").replace('°', "d");
        let definition = definition.replace(|character: char| !character.is_ascii(), "?");
        let own = Proj::from_proj_string(&definition).ok().filter(Proj::has_inverse);
        let converters = own.zip(Proj::from_proj_string(WGS_84).ok()).map(Into::into);
        let is_shifted = match parameter(&definition, "towgs84") {
            Some(shift) => shift.split(',').any(|term| term.parse() != Ok(0.0)),
            None => !matches!(parameter(&definition, "datum"), None | Some("WGS84" | "NAD83")),
        };
        let name = name.into();
        Self(Arc::new(System { code, name, definition, is_in_grads, is_shifted, converters }))
    }

    fn checked(self) -> Result<Self, CrsError> {
        match self.parameter("proj") {
            Some("geocent") => Err(CrsError::Invalid("it is geocentric".into())),
            _ => Ok(self),
        }
    }

    fn parameter(&self, key: &str) -> Option<&str> {
        parameter(&self.0.definition, key)
    }

    fn own(&self) -> Option<&Proj> {
        self.0.converters.as_ref().map(|[own, _]| own)
    }

    /// The EPSG code, if the system was named by one.
    pub fn epsg(&self) -> Option<u32> {
        self.0.code
    }

    /// Whether the numbers are a longitude and a latitude.
    pub fn is_geographic(&self) -> bool {
        self.own().is_some_and(Proj::is_latlong)
    }

    /// Whether the numbers are degrees that [`to_wgs84`](Self::to_wgs84) leaves as they are. That
    /// holds for the modern datums, such as ETRS89 and NAD83, too.
    pub fn is_wgs84(&self) -> bool {
        let is_from_greenwich = self.own().is_some_and(|own| own.from_greenwich() == 0.0);
        self.is_geographic() && is_from_greenwich && !self.0.is_shifted && !self.0.is_in_grads
    }

    /// Whether this is the Mercator projection of web maps, whose metres are true only at the
    /// equator.
    pub fn is_web_mercator(&self) -> bool {
        let on_sphere = |own: &Proj| own.ellipse_parameters() == (WGS_84_AXES.x, WGS_84_AXES.x);
        match self.parameter("proj") {
            Some("merc") => self.own().is_some_and(on_sphere),
            projection => projection == Some("webmerc"),
        }
    }

    /// Whether it is known how the datum lies to WGS 84. If not, conversion takes them as the same,
    /// and can be some hundreds of metres off.
    pub fn has_known_datum(&self) -> bool {
        let is_modern =
            |own: &Proj| DVec2::from(own.ellipse_parameters()).abs_diff_eq(WGS_84_AXES, 1e-3);
        ["towgs84", "datum"].iter().any(|key| self.parameter(key).is_some())
            || self.is_web_mercator()
            || self.own().is_some_and(is_modern)
    }

    /// The length of a projected system's unit, such as 0.3048 for feet.
    pub fn metres_per_unit(&self) -> Option<f64> {
        self.own().filter(|_| !self.is_geographic()).map(Proj::to_meter)
    }

    /// The longitude and latitude of `point`, in degrees on WGS 84.
    ///
    /// # Errors
    /// If the projection is not supported, or no place has these coordinates.
    pub fn to_wgs84(&self, point: DVec2) -> Result<DVec2, CrsError> {
        let [own, wgs84] = self.converters()?;
        if self.is_geographic() {
            return match self.is_wgs84() {
                true => Ok(point),
                false => convert(own, wgs84, point * self.radians_per_unit()).map(degrees),
            };
        }
        // Far outside their range, the inverses of projections give wrong places and no error.
        let radians = convert(own, wgs84, point)?;
        let error = convert(wgs84, own, radians)?.distance(point) * own.to_meter();
        if error <= ROUND_TRIP { Ok(degrees(radians)) } else { Err(CrsError::OutOfRange) }
    }

    /// The coordinates of the place with this longitude and latitude, in degrees on WGS 84.
    ///
    /// # Errors
    /// If the projection is not supported, or cannot show the place.
    pub fn from_wgs84(&self, place: DVec2) -> Result<DVec2, CrsError> {
        let [own, wgs84] = self.converters()?;
        let converted = || convert(wgs84, own, place.map(f64::to_radians));
        match self.is_geographic() {
            false => converted(),
            true if self.is_wgs84() => Ok(place),
            true => Ok(converted()? / self.radians_per_unit()),
        }
    }

    fn converters(&self) -> Result<&[Proj; 2], CrsError> {
        self.0.converters.as_ref().ok_or_else(|| CrsError::Unsupported(self.to_string()))
    }

    fn radians_per_unit(&self) -> f64 {
        std::f64::consts::PI / if self.0.is_in_grads { 200.0 } else { 180.0 }
    }
}

fn parameter<'a>(definition: &'a str, key: &str) -> Option<&'a str> {
    let mut parameters = definition.split(' ');
    parameters.find_map(|p| p.trim_start_matches('+').strip_prefix(key)?.strip_prefix('='))
}

fn convert(from: &Proj, to: &Proj, point: DVec2) -> Result<DVec2, CrsError> {
    let attempt = |point: DVec2| proj4rs::adaptors::transform_xy(from, to, point.x, point.y).ok();
    let converted =
        Some(point).filter(|point| point.is_finite()).and_then(attempt).map(DVec2::from);
    converted.filter(|point| point.is_finite()).ok_or(CrsError::OutOfRange)
}

fn degrees(radians: DVec2) -> DVec2 {
    radians.map(f64::to_degrees)
}

/// Reads an EPSG code in its usual spellings (`EPSG:27700`, `27700`, a URN or URL of the OGC,
/// `SRID=27700`), a name such as `WGS84` or `UTM 33N`, WKT, or a PROJ string.
impl FromStr for Crs {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\0');
        if text.ends_with(']') {
            Self::from_wkt(text)
        } else if text.contains("proj=") {
            Self::from_proj(text)
        } else {
            Self::from_epsg(spelling::code(text).ok_or(CrsError::Unrecognised)?)
        }
    }
}

/// The code and the name, as far as they are known: `EPSG:4326 (WGS 84)`.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.code, &*self.0.name) {
            (Some(code), "") => write!(f, "EPSG:{code}"),
            (Some(code), name) => write!(f, "EPSG:{code} ({name})"),
            (None, name) => f.write_str(name),
        }
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Crs").field(&self.0.name).field(&self.0.definition).finish()
    }
}

/// Systems are equal if they are defined by the same parameters, in the same words.
impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        (&self.0.definition, self.0.is_in_grads) == (&other.0.definition, other.0.is_in_grads)
    }
}
