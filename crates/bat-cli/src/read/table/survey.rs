//! Finding the delimiter, the header and the start of the data in the first rows of a table.

use std::cmp::Reverse;

use super::rules::{Rules, is_blank, stretch, uncommented};
use super::split::{Place, Splitter};
use crate::read::cell::{Cell, Content, could_be_site};
use crate::read::columns::{self, Dialect, SAMPLE_ROWS, Sample};
use crate::read::error::{Problem, quote};
use crate::read::{Delimiter, ReadOptions};
use crate::wording::counted;

/// In order of preference: the rarer a sign is in text, the more its presence means.
const DELIMITERS: [Delimiter; 5] =
    [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Pipe, Delimiter::Comma, Delimiter::Space];
/// How many rows decide the delimiter and are searched for the header.
const HEAD_ROWS: usize = 100;
/// A wide table is sampled by fewer rows.
const SAMPLE_CELLS: usize = 100_000;
const SAMPLE_BYTES: usize = 1 << 20;

/// How to read a table.
pub(super) struct Survey {
    pub(super) rules: Rules,
    /// Where the data starts in the surveyed text.
    pub(super) start: usize,
    pub(super) description: String,
}

struct Row<'a> {
    place: Place,
    cells: Vec<Cell<'a>>,
}

/// The first rows that are not blank, as one delimiter splits them.
struct Head<'a> {
    delimiter: Delimiter,
    rows: Vec<Row<'a>>,
    /// What cut the rows short.
    problem: Option<Problem>,
}

/// Surveys `text`, which holds whole lines, and all of them if it is `complete`.
pub(super) fn survey(
    text: &str,
    complete: bool,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Survey, Problem> {
    let merit = |&delimiter: &Delimiter| {
        Reverse(Head::new(text, complete, delimiter, HEAD_ROWS).merit(options))
    };
    let detected = || DELIMITERS.into_iter().min_by_key(merit);
    let delimiter = options.delimiter.or_else(detected).unwrap_or(Delimiter::Comma);
    let mut head = Head::new(text, complete, delimiter, SAMPLE_ROWS);
    let problem = head.problem.take();
    head.survey(text, options, warnings).map_err(|error| problem.unwrap_or(error))
}

impl<'a> Head<'a> {
    fn new(text: &'a str, complete: bool, delimiter: Delimiter, count: usize) -> Self {
        let mut head = Self { delimiter, rows: Vec::new(), problem: None };
        let mut splitter = Splitter::new(text, 1, delimiter, complete);
        let (mut cells, mut total) = (Vec::new(), 0);
        let is_small = |total, offset| total < SAMPLE_CELLS && offset < SAMPLE_BYTES;
        let mut data_start = None;
        while head.rows.len() < count
            && (head.rows.len() < 5 || is_small(total, splitter.offset - data_start.unwrap_or(0)))
        {
            let row = splitter.next_row(&mut cells).map_err(|problem| head.problem = Some(problem));
            let Ok(Some(place)) = row else { break };
            if is_blank(&cells) {
                continue;
            }
            // Of a run of comments only the last can be a header.
            let is_numbered =
                cells[0].starts_with('#') && cells[0][1..].starts_with(char::is_numeric);
            let place = Place { commented: place.commented && !is_numbered, ..place };
            let follows_comment = head.rows.last().is_some_and(|row| row.place.commented);
            if place.commented && follows_comment && !columns::names_coordinates(&cells) {
                continue;
            }
            total += cells.len();
            if !place.commented {
                data_start.get_or_insert(place.offset);
            }
            head.rows.push(Row { place, cells: std::mem::take(&mut cells) });
        }
        head
    }

    /// How much the rows look like a list of sites; greater is better.
    fn merit(&self, options: &ReadOptions) -> impl Ord + use<> {
        let rows = || self.rows.iter().filter(|row| !row.place.commented).map(|row| &row.cells);
        let is_split = self.delimiter == Delimiter::Comma || rows().any(|cells| cells.len() > 1);
        // The semicolon of `SRID=4326;POINT(4 50)` separates no columns.
        let cuts_wkt = |cell: &Cell| cell.contains("SRID=") && !cell.contains(';');
        let is_site = |cells: &&Vec<Cell>| could_be_site(cells) && !cells.iter().any(cuts_wkt);
        let sites: Vec<_> = rows().filter(|cells| is_split && is_site(cells)).collect();
        let header = self.rows.iter().position(|row| self.is_named_header(row, options));
        let heads_rows = header.is_some_and(|index| {
            let width = self.rows[index].cells.len();
            let is_as_wide =
                |row: &Row| row.cells.len() == width && !self.is_named_header(row, options);
            !sites.is_empty() || self.rows[index..].iter().skip(1).any(is_as_wide)
        });
        let cells = || sites.iter().flat_map(|cells| cells.iter()).filter(|cell| !cell.is_empty());
        let scalars = cells().filter(|cell| Content::of(cell).is_scalar()).count();
        let split_rows = rows().filter(|cells| cells.len() > 1).count();
        // One stray row, such as a title with a date, must not outweigh the share of numbers.
        let tenths = (10 * sites.len()).div_ceil(rows().count().max(1));
        let spaced = self.delimiter == Delimiter::Space;
        let share = 10 * scalars / cells().count().max(1);
        let last_resort = sites.is_empty() && self.delimiter == Delimiter::Comma;
        let delimited = !spaced && split_rows > 0;
        // Commas and spaces also stand inside numbers and pairs, which the others never do.
        let is_rare = delimited && self.delimiter != Delimiter::Comma && !sites.is_empty();
        (heads_rows, tenths, header.is_some(), is_rare, share, delimited, sites.len(), last_resort)
    }

    fn is_named_header(&self, row: &Row, options: &ReadOptions) -> bool {
        let cells = &row.cells;
        let has = |name: &&str| {
            name.parse::<usize>().is_err() && columns::name_column(cells, name).is_some()
        };
        let asked =
            options.columns().ok().flatten().is_some_and(|(names, _)| names.iter().all(has));
        let other_delimiter = self.delimiter == Delimiter::Space
            && cells.iter().any(|cell| cell.contains([',', ';', '|']));
        let joined = self.delimiter != Delimiter::Space
            && cells.len() > 1
            && cells.iter().any(|cell| columns::joined_axes(cell).is_some());
        let named = asked || joined || columns::names_coordinates(cells);
        named && !other_delimiter && !could_be_site(cells)
    }

    /// The index of the header among the rows.
    fn find_header(&mut self, options: &ReadOptions) -> Option<usize> {
        let is_site = |row: &Row| !row.place.commented && could_be_site(&row.cells);
        let rows = &self.rows[..self.rows.len().min(HEAD_ROWS)];
        let first_site = rows.iter().position(is_site);
        let width = usual_width(rows.iter().filter(|row| is_site(row)));
        // Prose in a comment or a title can mention x and y as well.
        let fits = |row: &Row| match width {
            Some(width) if row.place.commented => uncommented(&row.cells).len() == width,
            Some(width) if self.delimiter == Delimiter::Space => {
                row.cells.iter().filter(|cell| !is_bracketed(cell)).count() <= width + 1
            }
            _ => !row.place.commented,
        };
        let named = |row: &Row| self.is_named_header(row, options) && fits(row);
        if let Some(first) = rows.iter().position(named) {
            let next_site =
                rows[first..].iter().position(is_site).map_or(first + 1, |at| first + at);
            let last = rows[..next_site].iter().rposition(named).unwrap_or(first);
            // Below rows like those that follow it, it is the header of a second file, or junk.
            let is_usual = |row: &&Row| is_site(row) && Some(row.cells.len()) == width;
            if rows[..last].iter().filter(is_usual).count() < 2 {
                return Some(last);
            }
        }
        let is_words = |row: &Row| {
            !row.place.commented
                && row.cells.iter().all(|cell| Content::of(cell).coordinates() == 0)
        };
        match first_site {
            // pandas heads unnamed columns with their numbers.
            Some(0) if rows[0].cells == ["", "0", "1"] => Some(0),
            Some(site) => {
                let is_wide = |row: &Row| match self.delimiter {
                    Delimiter::Space => Some(row.cells.len()) == width,
                    _ => row.cells.len() >= width.unwrap_or(0).min(2),
                };
                rows[..site].iter().rposition(|row| is_words(row) && is_wide(row))
            }
            None => rows.iter().position(is_words),
        }
    }

    fn survey(
        mut self,
        text: &str,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Survey, Problem> {
        if self.rows.iter().all(|row| row.place.commented) {
            let what =
                if text.trim().is_empty() { "the file is empty" } else { "no line holds data" };
            return Err(format!("there are no sites: {what}").into());
        }
        let header_index = self.find_header(options);
        let mut body = self.rows.split_off(header_index.map_or(0, |index| index + 1));
        let header_row = self.rows.pop();
        if header_row.is_some() && body.first().is_some_and(|row| is_units(&row.cells)) {
            body.remove(0);
        }
        let first_offset = body.first().map_or(text.len(), |row| row.place.offset);
        body.retain(|row| !row.place.commented);
        let mut header = match &header_row {
            Some(row) if row.place.commented => uncommented(&row.cells),
            Some(row) => row.cells.clone(),
            None => Vec::new(),
        };
        if self.delimiter == Delimiter::Space
            && body.iter().any(|row| row.cells.len() < header.len())
        {
            join_headings(&mut header);
        }
        let mut start = if header_row.is_some() { first_offset } else { 0 };
        if header_row.is_none() {
            self.rows = body.drain(..title_length(&body)).collect();
            start = self.rows.last().and(body.first()).map_or(0, |row| row.place.offset);
        }
        let line = header_row.as_ref().or(body.first()).map_or(1, |row| row.place.line);
        if body.is_empty() && columns::names_coordinates(&header) {
            return Err(Problem::at(line, "there are no sites below the header"));
        }
        // R leaves the column of row names without a heading.
        let has_row_name = |row: &Row| {
            row.cells.len() == header.len() + 1 && text[row.place.offset..].starts_with('"')
        };
        if !header.is_empty()
            && body.iter().all(has_row_name)
            && body[..].first().is_some_and(|row| row.cells[0] == "1")
        {
            header.insert(0, "".into());
        }
        let (width, stretchy) = self.shape(&header, &body);
        // A header that ends in delimiters has columns without a heading.
        let headed = header_row
            .as_ref()
            .filter(|row| !row.place.commented && self.delimiter != Delimiter::Space);
        let width = width.max(headed.map_or(0, |row| row.place.width));
        if let Some(column) = stretchy {
            body.iter_mut().for_each(|row| stretch(&mut row.cells, column, width));
        }

        let dialect = match self.delimiter {
            Delimiter::Semicolon => Dialect::Semicolons,
            _ => Dialect::Plain,
        };
        let sample = Sample::new(&header, body.iter().map(|row| &row.cells[..]).collect(), dialect);
        let (layout, columns) =
            sample.layout(options, warnings).map_err(|why| Problem::at(line, why))?;
        let mut description = format!("{}; {columns}", format_name(self.delimiter));
        self.rows.retain(|row| !row.place.commented);
        if header_row.is_some() && !self.rows.is_empty() {
            description += &format!("; the header is on line {line}");
        }
        let in_doubt = |row: &&Row| header_row.is_none() || could_be_site(&row.cells);
        if let Some(title) = self.rows.iter().find(in_doubt) {
            let first_line = text[title.place.offset..].lines().next().unwrap_or_default();
            let lines = counted(self.rows.len(), "line");
            warnings
                .push(format!("took {lines} above line {line} for a title: {}", quote(first_line)));
        }
        let spaced = self.delimiter == Delimiter::Space;
        let rules = Rules {
            delimiter: self.delimiter,
            numbered_names: !sample.is_numeric(0),
            // Without delimiters to mark a gap, a missing cell would shift the others.
            least_width: sample
                .last_numeric_column()
                .filter(|_| spaced)
                .map_or(0, |last| width.min(last + 1)),
            header: header.iter().map(|name| name.to_string()).collect(),
            width,
            stretchy,
            layout,
        };
        Ok(Survey { rules, start, description })
    }

    /// How many cells a row has, and the column whose text has spaces, if those split the cells.
    fn shape(&self, header: &[Cell], body: &[Row]) -> (usize, Option<usize>) {
        let sites = || body.iter().filter(|row| could_be_site(&row.cells));
        let usual = usual_width(sites()).or(usual_width(body.iter())).unwrap_or(0);
        let is_text = |cell: &Cell| Content::of(cell) == Content::Text;
        if self.delimiter != Delimiter::Space {
            // Columns may lack a heading, unless they could be the fractions of decimal commas.
            let is_whole = |cell: &Cell| cell.parse::<u64>().is_ok();
            let unheaded = |row: &Row| !row.cells.iter().skip(header.len()).any(is_whole);
            let regular = sites().all(|row| row.cells.len() == usual) && sites().nth(1).is_some();
            let widen = header.is_empty() || regular && sites().all(unheaded);
            return (if widen { usual.max(header.len()) } else { header.len() }, None);
        }
        if !header.is_empty() {
            let is_free = |column: &usize| !columns::is_coordinate_name(&header[*column]);
            let holds_text = |&column: &usize| {
                sites().filter_map(|row| row.cells.get(column)).take(1).any(is_text)
            };
            return (header.len(), (0..header.len().min(usual)).filter(is_free).find(holds_text));
        }
        let ends = |row: &Row| Some((is_text(row.cells.first()?), is_text(row.cells.last()?)));
        let wordy = sites().any(|row| row.cells.iter().filter(|cell| is_text(cell)).count() > 1);
        let narrowest = sites().map(|row| row.cells.len()).min().unwrap_or(0);
        if wordy && sites().all(|row| ends(row) == Some((true, false))) {
            let numbers =
                |row: &Row| row.cells.iter().rev().take_while(|cell| !is_text(cell)).count();
            (1 + sites().map(numbers).min().unwrap_or(0), Some(0))
        } else if wordy && sites().all(|row| ends(row) == Some((false, true))) {
            let numbers = |row: &Row| row.cells.iter().take_while(|cell| !is_text(cell)).count();
            let column = sites().map(numbers).min().unwrap_or(0);
            if column >= 2 { (column + 1, Some(column)) } else { (narrowest, Some(column)) }
        } else {
            (usual, None)
        }
    }
}

/// The most common number of cells, and of two such the one that came first.
fn usual_width<'r>(rows: impl Iterator<Item = &'r Row<'r>>) -> Option<usize> {
    let widths: Vec<usize> = rows.take(HEAD_ROWS).map(|row| row.cells.len()).collect();
    let count = |width: &usize| widths.iter().filter(|&other| other == width).count();
    widths.iter().copied().min_by_key(|width| Reverse(count(width)))
}

/// How many rows at the top of a table without a header are a title. A row with a number where
/// the sites have one is a site, however broken.
fn title_length(rows: &[Row]) -> usize {
    let width = usual_width(rows.iter().filter(|row| could_be_site(&row.cells)));
    let is_usual = |row: &&Row| Some(row.cells.len()) == width && could_be_site(&row.cells);
    let Some(model) = rows.iter().find(is_usual) else { return 0 };
    let is_number = |cell: &Cell| Content::of(cell).coordinates() > 0;
    let is_title = |row: &&Row| {
        !could_be_site(&row.cells)
            && !row
                .cells
                .iter()
                .zip(&model.cells)
                .any(|(own, usual)| is_number(own) && is_number(usual))
    };
    rows.iter().take_while(is_title).count()
}

fn is_bracketed(cell: &str) -> bool {
    cell.starts_with(['(', '['])
}

/// Puts `Site name` and `Lat (deg)` together again after a split at spaces.
fn join_headings(header: &mut Vec<Cell>) {
    header.dedup_by(|next, heading| {
        let is_name = |word: &str| columns::name_rank(word).is_some();
        let belongs =
            heading.len() < 80 && (is_bracketed(next) || is_name(heading) && is_name(next));
        if belongs {
            *heading = format!("{heading} {next}").into();
        }
        belongs
    });
}

/// Whether a row gives the units of the header above it.
fn is_units(cells: &[Cell]) -> bool {
    const UNITS: [&str; 10] = [
        "°",
        "deg",
        "degree",
        "degrees",
        "degrees_north",
        "degrees_east",
        "m",
        "km",
        "ft",
        "metres",
    ];
    let is_unit =
        |cell: &&Cell| UNITS.contains(&&*cell.trim_matches(['(', ')', '[', ']']).to_lowercase());
    cells.iter().filter(is_unit).count() >= 2 && !could_be_site(cells)
}

fn format_name(delimiter: Delimiter) -> &'static str {
    match delimiter {
        Delimiter::Tab => "TSV",
        Delimiter::Semicolon => "CSV with semicolons",
        Delimiter::Pipe => "columns between | signs",
        Delimiter::Comma => "CSV",
        Delimiter::Space => "plain columns",
    }
}
