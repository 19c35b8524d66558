//! From the first rows of a table to the rules by which all of it is read.

use super::head::{Head, Row, heads_sites, is_bracketed, likeliest_delimiter, usual_width};
use super::rules::{Rules, stretch, sums_up, uncommented};
use crate::read::cell::{Cell, Content, could_be_site};
use crate::read::columns::{self, Dialect, SAMPLE_ROWS, Sample};
use crate::read::error::{ErrorKind, Problem, quote};
use crate::read::{Delimiter, ReadOptions};
use crate::wording::counted;

/// A position, its two axes, their parts, and the units of those.
const MOST_HEADER_ROWS: usize = 4;

/// How to read a table.
pub(super) struct Survey {
    pub(super) rules: Rules,
    /// Where the data starts in the surveyed text.
    pub(super) start: usize,
    pub(super) description: String,
}

/// Surveys `text`, which holds whole lines, and all of them if it is `complete`.
pub(super) fn survey(
    text: &str,
    complete: bool,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Survey, Problem> {
    let detected = || likeliest_delimiter(text, complete, options);
    let delimiter = options.delimiter.unwrap_or_else(detected);
    let mut head = Head::new(text, complete, delimiter, SAMPLE_ROWS, &heads_sites);
    let problem = head.problem.take();
    head.survey(text, options, warnings).map_err(|error| problem.unwrap_or(error))
}

impl Head<'_> {
    fn survey(
        mut self,
        text: &str,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Survey, Problem> {
        if self.rows.iter().all(|row| row.place.commented) {
            let what =
                if text.trim().is_empty() { "the file is empty" } else { "no line holds data" };
            return Err(Problem::new(ErrorKind::NoSites, format!("there are no sites: {what}")));
        }
        let header_index = self.find_header(options);
        let mut header = match header_index.map(|index| &self.rows[index]) {
            Some(row) if row.place.commented => {
                self.commented_header(row).unwrap_or_else(|| uncommented(&row.cells))
            }
            Some(row) => row.cells.clone(),
            None => Vec::new(),
        };
        let mut body = self.rows.split_off(header_index.map_or(0, |index| index + 1));
        let header_row = self.rows.pop();
        let mut header_rows = vec![header.clone()];
        let spaced = self.delimiter == Delimiter::Space;
        if header_row.is_some() {
            let continues = |row: &Row, header: &[Cell]| {
                !row.place.commented && columns::continues_header(header, &row.cells)
            };
            while header_rows.len() < MOST_HEADER_ROWS
                && body.first().is_some_and(|row| continues(row, &header))
            {
                let lower = body.remove(0).cells;
                // Between spaces there are no gaps to keep a short row under its headings.
                if !spaced || lower.len() == header.len() {
                    header = columns::stack(&header, &lower);
                }
                header_rows.push(lower);
            }
            let is_upper = |row: &mut Row| {
                let filled = row.cells.iter().filter(|cell| !cell.is_empty());
                let fills_gap = |(column, cell): (usize, &Cell)| {
                    !cell.is_empty() && header.get(column).is_none_or(|own| own.is_empty())
                };
                !spaced
                    && !row.place.commented
                    && filled.count() > 1
                    && row.cells.iter().all(|cell| Content::of(cell).coordinates() == 0)
                    && header_row.as_ref().is_some_and(|own| own.place.width == row.place.width)
                    && row.cells.iter().enumerate().any(fills_gap)
            };
            if let Some(upper) = self.rows.pop_if(is_upper) {
                header.resize(header.len().max(upper.cells.len()), "".into());
                let gaps = header.iter_mut().zip(&upper.cells).filter(|(own, _)| own.is_empty());
                gaps.for_each(|(own, above)| own.clone_from(above));
                header_rows.push(upper.cells);
            }
        }
        let first_offset = body.first().map_or(text.len(), |row| row.place.offset);
        body.retain(|row| !row.place.commented);
        if body.len() > 2 {
            body.pop_if(|row| sums_up(&row.cells));
        }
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
            return Err(
                Problem::new(ErrorKind::NoSites, "there are no sites below the header").on(line)
            );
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
        let mut rules = Rules {
            delimiter: self.delimiter,
            numbered_names: !sample.is_numeric(0),
            // Without delimiters to mark a gap, a missing cell would shift the others.
            least_width: sample
                .last_numeric_column()
                .filter(|_| spaced)
                .map_or(0, |last| width.min(last + 1)),
            header_rows: (header_rows.iter().filter(|row| !row.is_empty()))
                .map(|row| row.iter().map(|name| name.to_string()).collect())
                .collect(),
            full_width: usize::MAX,
            width,
            stretchy,
            layout,
        };
        // Rows that end in a delimiter are as wide as rows with a comma too many.
        let headed_width = headed.map(|row| row.place.width.max(header.len()));
        let is_padded = |width: &usize| {
            body.iter().any(|row| {
                row.place.width > *width
                    && !rules.looks_shifted(&row.cells, row.place.width - width)
            })
        };
        rules.full_width = headed_width.filter(|width| !is_padded(width)).unwrap_or(usize::MAX);
        // Columns may lack a heading, unless it is the coordinates that lost theirs.
        if let Some(headed) = headed_width.filter(|&headed| rules.width > headed) {
            let is_shifted = |row: &&Row| rules.looks_shifted(&row.cells, rules.width - headed);
            if 2 * body.iter().filter(is_shifted).count() >= body.len() {
                rules.width = headed;
            }
        }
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

pub(super) fn format_name(delimiter: Delimiter) -> &'static str {
    match delimiter {
        Delimiter::Tab => "TSV",
        Delimiter::Semicolon => "CSV with semicolons",
        Delimiter::Pipe => "columns between | signs",
        Delimiter::Comma => "CSV",
        Delimiter::Space => "plain columns",
    }
}
