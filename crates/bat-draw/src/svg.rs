//! Writing SVG. Only plain shapes and attributes are used, so that converters and editors agree.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bat_core::DVec2;

use super::font;
use super::image::Image;
use super::view::{Rect, toward};

/// The width of every picture, in its own units.
pub(super) const WIDTH: f64 = 800.0;

/// XML parsers limit the length of an attribute, so a long path is cut after this many bytes.
const PATH_BYTES: usize = 40_000;

/// A number to two decimals, without needless zeros.
#[derive(Clone, Copy)]
pub(super) struct Short(pub(super) f64);

impl Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hundredths = (self.0 * 100.0).round() as i64;
        let sign = if hundredths < 0 { "-" } else { "" };
        match (hundredths.unsigned_abs() / 100, hundredths.unsigned_abs() % 100) {
            (whole, 0) => write!(f, "{sign}{whole}"),
            (whole, part) if part % 10 == 0 => write!(f, "{sign}{whole}.{}", part / 10),
            (whole, part) => write!(f, "{sign}{whole}.{part:02}"),
        }
    }
}

/// `text` on one line, with a visible mark for each character that XML cannot hold.
pub(super) fn on_one_line(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => char::REPLACEMENT_CHARACTER,
        c => c,
    })
}

/// Text as the content of an XML or HTML element.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        on_one_line(self.0).try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            c => f.write_char(c),
        })
    }
}

/// Which point of a text's baseline is given.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A picture being drawn.
#[derive(Default)]
pub(super) struct Sheet {
    body: String,
    /// A PNG file that lies under everything, and where.
    backdrop: Option<(Vec<u8>, Rect)>,
}

impl Sheet {
    fn put(&mut self, markup: fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = self.body.write_fmt(markup);
    }

    /// Stretches the PNG file `png` over `area`, under all else.
    pub(super) fn set_backdrop(&mut self, png: Vec<u8>, area: Rect) {
        self.backdrop = Some((png, area));
    }

    /// A group with the given attributes.
    pub(super) fn group(&mut self, attributes: impl Display, draw: impl FnOnce(&mut Self)) {
        self.put(format_args!("<g {attributes}>\n"));
        draw(self);
        self.body.push_str("</g>\n");
    }

    /// Shapes that share a style. Nothing is written if there are none.
    pub(super) fn shapes(&mut self, style: impl Display, draw: impl FnOnce(&mut Pen<'_>)) {
        let opening = format!("<path {style} d=\"");
        let mut pen = Pen { sheet: self, opening, opened_at: None, position: DVec2::NAN };
        draw(&mut pen);
        pen.close();
    }

    pub(super) fn text(&mut self, at: DVec2, anchor: Anchor, size: f64, color: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        };
        let (x, y, size, text) = (Short(at.x), Short(at.y), Short(size), Escaped(text));
        self.put(format_args!(
            "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" fill=\"{color}\"{anchor}>{text}</text>\n"
        ));
    }

    /// What has been drawn, as the content of an `svg` element.
    pub(super) fn into_markup(self) -> String {
        self.body
    }

    /// Writes the picture. A PNG gets `zoom` pixels to a unit.
    #[cfg_attr(not(feature = "png"), expect(unused_variables))]
    pub(super) fn write(
        mut self,
        title: &str,
        height: f64,
        image: Image,
        zoom: f32,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (height, title, family) = (height.ceil(), Escaped(title), font::FAMILY);
        let mut head = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" font-family=\"{family}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n<title>{title}</title>\n"
        );
        // The renderer of PNG files lays the paper and the backdrop itself.
        if image == Image::Svg {
            head += &format!("<rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n");
            head.extend(self.backdrop.as_ref().map(|(png, area)| embedded(png, *area)));
        }
        self.body.insert_str(0, &head);
        self.body.push_str("</svg>\n");
        match image {
            Image::Svg => out.write_all(self.body.as_bytes()),
            #[cfg(feature = "png")]
            Image::Png => out.write_all(&super::pixels::png(&self.body, self.backdrop, zoom)?),
        }
    }
}

/// A PNG file as a URL.
pub(super) fn data_url(png: &[u8]) -> String {
    format!("data:image/png;base64,{}", STANDARD.encode(png))
}

/// The element that shows `png` in `area`. Older editors know `href` only from XLink.
fn embedded(png: &[u8], area: Rect) -> String {
    let [x, y, width, height] = [area.min.x, area.min.y, area.size().x, area.size().y].map(Short);
    format!(
        "<image class=\"relief\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
         preserveAspectRatio=\"none\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         xlink:href=\"{}\"/>\n",
        data_url(png)
    )
}

/// The style of lines, and of dots as wide as the line.
pub(super) fn stroke(color: &str, width: f64) -> String {
    format!("fill=\"none\" stroke=\"{color}\" stroke-width=\"{}\"", Short(width))
}

/// The style of dashed lines.
pub(super) fn dashed(color: &str, width: f64) -> String {
    format!("{} stroke-dasharray=\"{}\"", stroke(color, width), Short(3.0 * width))
}

/// The style of solid areas.
pub(super) fn solid(fill: &str, outline: &str, width: f64) -> String {
    format!("fill=\"{fill}\" stroke=\"{outline}\" stroke-width=\"{}\"", Short(width))
}

/// The style of areas that let what lies beneath show through.
pub(super) fn tint(color: &str, outline: f64) -> String {
    let outline = Short(outline);
    format!("fill=\"{color}\" fill-opacity=\"0.3\" stroke=\"{color}\" stroke-width=\"{outline}\"")
}

/// Adds shapes to a run of paths.
pub(super) struct Pen<'a> {
    sheet: &'a mut Sheet,
    opening: String,
    opened_at: Option<usize>,
    position: DVec2,
}

impl Pen<'_> {
    fn close(&mut self) {
        if self.opened_at.take().is_some() {
            self.sheet.body.push_str("\"/>\n");
        }
    }

    fn command(&mut self, command: impl Display, point: DVec2) {
        self.sheet.put(format_args!("{command}{} {}", Short(point.x), Short(point.y)));
        self.position = point;
    }

    fn start(&mut self, point: DVec2) {
        if self.opened_at.is_none_or(|start| self.sheet.body.len() - start > PATH_BYTES) {
            self.close();
            self.sheet.body.push_str(&self.opening);
            self.opened_at = Some(self.sheet.body.len());
        }
        self.command('M', point);
    }

    pub(super) fn line(&mut self, from: DVec2, to: DVec2) {
        let full = self.opened_at.is_some_and(|start| self.sheet.body.len() - start > PATH_BYTES);
        if full || from.distance_squared(self.position) > 1e-8 || self.position.is_nan() {
            self.start(from);
        }
        self.command('L', to);
    }

    /// A disc as wide as the stroke.
    pub(super) fn dot(&mut self, center: DVec2) {
        self.start(center);
        // Some viewers skip a line of length 0.
        self.sheet.body.push_str("h.01");
    }

    pub(super) fn polygon(&mut self, corners: &[DVec2]) {
        let Some((&first, rest)) = corners.split_first() else { return };
        self.start(first);
        rest.iter().for_each(|&corner| self.command('L', corner));
        self.sheet.body.push('Z');
        self.position = first;
    }

    pub(super) fn rectangle(&mut self, Rect { min, max }: Rect) {
        self.polygon(&[min, min.with_x(max.x), max, min.with_y(max.y)]);
    }

    /// The sector that opens clockwise from the heading `start`, by `sweep` degrees.
    pub(super) fn wedge(&mut self, apex: DVec2, radius: f64, start: f64, sweep: f64) {
        let rim = |turn: f64| apex + radius * toward(start + turn);
        if sweep < 360.0 {
            self.start(apex);
            self.command('L', rim(0.0));
        } else {
            self.start(rim(0.0));
        }
        // The ends of an arc near a half or a full turn do not fix its centre well.
        let arcs = (sweep / 150.0).ceil().max(1.0) as u32;
        for arc in 1..=arcs {
            let end = rim(sweep * f64::from(arc) / f64::from(arcs));
            self.command(format_args!("A{0} {0} 0 0 1 ", Short(radius)), end);
        }
        self.sheet.body.push('Z');
        self.position = DVec2::NAN;
    }
}
