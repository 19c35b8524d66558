//! The keys of a GeoTIFF (OGC GeoTIFF 1.1): its system, its unit of height, its kind of pixel.

use bat_geom::Crs;

use super::header::{FOOT_M, US_SURVEY_FOOT_M};
use crate::error::RasterFault;

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC: u16 = 2048;
const DATUM: u16 = 2050;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PROJECTED: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

const DOUBLES_TAG: u16 = 34736;
const USER_DEFINED: u16 = 32767;

/// The vertical systems of the EPSG registry whose heights are in feet.
const IN_FEET: [u16; 4] = [5754, 6130, 8050, 8228];
const IN_US_SURVEY_FEET: [u16; 3] = [5702, 6360, 8052];

/// PROJ's names for GeoTIFF's methods.
const METHODS: [(u16, &str); 9] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (14, "stere"),
    (15, "stere"),
    (16, "sterea"),
];
/// PROJ's parameters, and the keys that different methods use for each.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088, 3095]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k_0", &[3092, 3093]),
];

pub(super) struct GeoKeys {
    pub(super) directory: Vec<u16>,
    pub(super) doubles: Vec<f64>,
    pub(super) text: String,
}

impl GeoKeys {
    /// The tag that holds a key's value, and the value or its index there.
    fn entry(&self, key: u16) -> Option<(u16, u16)> {
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        entries.find(|[id, ..]| *id == key).map(|&[_, tag, _, value]| (tag, value))
    }

    fn code(&self, key: u16) -> Option<u16> {
        let (tag, value) = self.entry(key)?;
        (tag == 0 && value != 0 && value != USER_DEFINED).then_some(value)
    }

    fn double(&self, key: u16) -> Option<f64> {
        let (_, index) = self.entry(key).filter(|(tag, _)| *tag == DOUBLES_TAG)?;
        self.doubles.get(usize::from(index)).copied()
    }

    pub(super) fn pixel_is_point(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    pub(super) fn has_vertical_system(&self) -> bool {
        self.entry(VERTICAL).is_some()
    }

    /// In metres.
    pub(super) fn height_unit(&self) -> Option<f64> {
        self.code(VERTICAL_UNIT).and_then(unit).or(match self.code(VERTICAL) {
            Some(code) if IN_FEET.contains(&code) => Some(FOOT_M),
            Some(code) if IN_US_SURVEY_FEET.contains(&code) => Some(US_SURVEY_FOOT_M),
            _ => None,
        })
    }

    pub(super) fn system(&self) -> Result<Crs, RasterFault> {
        let states = |keys: &[u16]| keys.iter().any(|&key| self.entry(key).is_some());
        let projected = match self.code(MODEL) {
            Some(model) => model == 1,
            None => states(&[PROJECTED, PROJECTION, METHOD]),
        };
        let unknown = RasterFault::UnknownSystem;
        let crs = if let Some(code) = self.code(if projected { PROJECTED } else { GEOGRAPHIC }) {
            Crs::from_epsg(code.into())
        } else if let Some(wkt) = self.text.split("ESRI PE String = ").nth(1) {
            Crs::from_wkt(wkt.split('|').next().unwrap_or(wkt))
        } else if !states(&[PROJECTED, PROJECTION, METHOD, GEOGRAPHIC, DATUM]) {
            return Err(RasterFault::NoSystem);
        } else {
            let projection =
                if projected { self.projection() } else { Some("+proj=longlat".into()) };
            let parts = projection.zip(self.datum());
            let (projection, datum) =
                parts.ok_or_else(|| unknown("it is defined in a way that is not read".into()))?;
            Crs::from_proj(&format!("{projection} {datum}"))
        };
        let crs = crs.map_err(|error| unknown(error.to_string()))?;
        match (self.code(LINEAR_UNIT).and_then(unit), crs.metres_per_unit()) {
            (Some(stated), Some(own)) if (stated / own - 1.0).abs() > 1e-4 => {
                Err(unknown(format!("{crs}, but with another unit")))
            }
            _ => Ok(crs),
        }
    }

    /// A projection without a code, as PROJ parameters.
    fn projection(&self) -> Option<String> {
        let size = self.double(LINEAR_UNIT_SIZE);
        let metres = self.code(LINEAR_UNIT).map_or(size.or(Some(1.0)), unit)?;
        let mut text = format!("+to_meter={metres}");
        match self.code(PROJECTION) {
            Some(code @ 16001..=16060) => text += &format!(" +proj=utm +zone={}", code - 16000),
            Some(code @ 16101..=16160) => {
                text += &format!(" +proj=utm +south +zone={}", code - 16100)
            }
            _ => {
                let method = self.code(METHOD)?;
                text += &format!(" +proj={}", METHODS.iter().find(|(code, _)| *code == method)?.1);
                for (name, keys) in PARAMETERS {
                    let Some(value) = keys.iter().find_map(|&key| self.double(key)) else {
                        continue;
                    };
                    text += &match (name, method) {
                        ("x_0" | "y_0", _) => format!(" +{name}={}", value * metres),
                        ("lat_1", 7) => format!(" +lat_ts={value}"),
                        ("lat_0", 9) => format!(" +lat_0={value} +lat_1={value}"),
                        ("lat_0", 15) => {
                            format!(" +lat_0={} +lat_ts={value}", 90f64.copysign(value))
                        }
                        _ => format!(" +{name}={value}"),
                    };
                }
            }
        }
        Some(text)
    }

    /// The datum of a system without a code, as PROJ parameters.
    fn datum(&self) -> Option<String> {
        // A datum's code is that of its geographic system plus 2000.
        let code = self.code(GEOGRAPHIC).or(self.code(DATUM).map(|code| code.wrapping_sub(2000)));
        if code.is_some_and(|code| Crs::from_epsg(code.into()).is_ok_and(|crs| crs.is_wgs84())) {
            return Some("+datum=WGS84".to_owned());
        } else if code == Some(4267) {
            return Some("+datum=NAD27".to_owned());
        }
        let major = self.double(SEMI_MAJOR_AXIS)?;
        let flattening = self.double(INVERSE_FLATTENING).filter(|inverse| *inverse > 0.0);
        let minor = flattening.map(|inverse| major - major / inverse);
        Some(format!("+a={major} +b={}", minor.or(self.double(SEMI_MINOR_AXIS)).unwrap_or(major)))
    }
}

fn unit(code: u16) -> Option<f64> {
    match code {
        9001 => Some(1.0),
        9002 => Some(FOOT_M),
        9003 => Some(US_SURVEY_FOOT_M),
        1033 => Some(0.01),
        1025 => Some(0.001),
        _ => None,
    }
}
