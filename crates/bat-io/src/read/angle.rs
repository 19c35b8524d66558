//! Angles with a hemisphere, or in degrees, minutes and seconds.

use super::axis::Axis;
use super::number::{self, Notation};

/// An angle as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Angle {
    pub(super) degrees: f64,
    /// What its hemisphere letter says it is.
    pub(super) axis: Option<Axis>,
    /// Whether it can be nothing else, unlike the name `N1` or the time `12:30:15`.
    pub(super) unmistakable: bool,
}

const HEMISPHERES: [(&str, Axis, f64); 4] = [
    ("north", Axis::North, 1.0),
    ("south", Axis::North, -1.0),
    ("east", Axis::East, 1.0),
    ("west", Axis::East, -1.0),
];

/// The axis and sign that a hemisphere's name or initial stands for.
pub(super) fn hemisphere(word: &str) -> Option<(Axis, f64)> {
    let spells =
        |name: &str| word.eq_ignore_ascii_case(name) || word.eq_ignore_ascii_case(&name[..1]);
    HEMISPHERES.iter().find(|(name, ..)| spells(name)).map(|&(_, axis, sign)| (axis, sign))
}

/// Reads `50.371N`, `W 4°8.5'`, `50:22:15.6`, `50d22m15s`, `50-22-15N`, `502215N` and the like.
pub(super) fn parse(text: &str) -> Option<Angle> {
    const LONGEST: usize = 80;
    if text.len() > LONGEST {
        return None;
    }
    let text: String = number::unwrapped(text).chars().map(number::to_ascii).collect();
    let text = text.replace("''", "\"").replace(['º', '˚'], "°").replace("deg", "°");
    let (body, hemisphere) = split_hemisphere(&text);
    let (body, sign) = match (body.strip_prefix('-'), hemisphere) {
        // `-4.1W` is meant as west about as often as it is meant as east.
        (Some(_), Some(_)) => return None,
        (Some(body), None) => (body, -1.0),
        (None, _) => (body.trim_start_matches('+'), hemisphere.map_or(1.0, |(_, sign)| sign)),
    };
    let parts = split_parts(body, hemisphere.is_some())?;
    let detailed = parts[1].is_some() || body.contains(['.', ',']);
    Some(Angle {
        degrees: sign * combine(parts)?,
        axis: hemisphere.map(|(axis, _)| axis),
        unmistakable: body.contains('°') || hemisphere.is_some() && detailed,
    })
}

fn split_hemisphere(text: &str) -> (&str, Option<(Axis, f64)>) {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let after_prefix = text.trim_start_matches(is_letter);
    if let Some(found) = hemisphere(&text[..text.len() - after_prefix.len()]) {
        return (after_prefix.trim(), Some(found));
    }
    let before_suffix = text.trim_end_matches(is_letter);
    let suffix = &text[before_suffix.len()..];
    // In `50d22m15s` and `50d22m15sN` the s is for seconds.
    let suffix = suffix.strip_prefix('s').filter(|_| before_suffix.contains('m')).unwrap_or(suffix);
    match hemisphere(suffix) {
        Some(found) => (text[..text.len() - suffix.len()].trim(), Some(found)),
        None => (text, None),
    }
}

/// The digits of the degrees, minutes and seconds.
fn split_parts(body: &str, has_hemisphere: bool) -> Option<[Option<&str>; 3]> {
    let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let mut parts = [None; 3];
    let (mut rest, mut next) = (body, 0);
    while !rest.is_empty() {
        let (digits, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let (mark, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        let place = match mark.trim() {
            "°" | "d" => 0,
            "'" | "m" => 1,
            "\"" | "s" => 2,
            "" | ":" => next,
            "-" if has_hemisphere => next,
            _ => return None,
        };
        if place < next {
            return None;
        }
        *parts.get_mut(place)? = Some(digits);
        (rest, next) = (after, place + 1);
    }
    match parts {
        [Some(digits), None, None] if has_hemisphere => Some(unpack(digits)),
        _ => Some(parts),
    }
}

/// Aviation and NMEA run the parts together: DDMM.m, or DDMMSS.s.
fn unpack(digits: &str) -> [Option<&str>; 3] {
    match digits.find(['.', ',']).unwrap_or(digits.len()) {
        whole @ (4 | 5) => [Some(&digits[..whole - 2]), Some(&digits[whole - 2..]), None],
        whole @ (6 | 7) => {
            [&digits[..whole - 4], &digits[whole - 4..whole - 2], &digits[whole - 2..]].map(Some)
        }
        _ => [Some(digits), None, None],
    }
}

fn combine(parts: [Option<&str>; 3]) -> Option<f64> {
    let value = |part: Option<&str>| number::parse(part.unwrap_or("0"), Notation::Degrees).ok();
    let (degrees, minutes, seconds) = (value(Some(parts[0]?))?, value(parts[1])?, value(parts[2])?);
    if parts[1..] == [None, None] {
        return Some(degrees);
    }
    let whole = degrees.fract() == 0.0 && (parts[2].is_none() || minutes.fract() == 0.0);
    // Seconds that were rounded for display reach 60.
    (whole && minutes < 60.0 && seconds <= 60.0)
        .then(|| (degrees * 3600.0 + minutes * 60.0 + seconds) / 3600.0)
}
