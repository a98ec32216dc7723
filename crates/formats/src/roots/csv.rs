//! Tables of roots, as programs write them and spreadsheets save them.

use allroots_number::Exact;
use rustc_hash::FxHashMap;

use super::{Roots, number, offset};
use crate::diagnostic::{Diagnostic, Result, brief, is_line_end};
use crate::limits::Budget;
use crate::syntax::name;

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// Rows with content that may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// The cells of a row that are looked at. This is far more than the unknowns can need.
const MAX_COLUMNS: usize = 100_000;

/// The column of a value, and that of its imaginary part if it has one.
type Columns = (usize, Option<usize>);

/// The rows that are not empty, as cells without quotes and outer spaces.
#[derive(Clone)]
struct Rows<'a> {
    rest: &'a str,
    delimiter: char,
    skips_comments: bool,
}

impl<'a> Rows<'a> {
    fn cell(&mut self) -> &'a str {
        let is_end = |c| c == self.delimiter || is_line_end(c);
        let start = self.rest.trim_start_matches(' ');
        let quoted = start.strip_prefix('"').and_then(closing_quote).map_or(0, |end| 1 + end);
        let end = start[quoted..].find(is_end).map_or(start.len(), |end| quoted + end);
        let cell;
        (cell, self.rest) = start.split_at(end);
        let cell = cell.trim();
        cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).trim()
    }
}

/// A comment or a Markdown fence, but not a spreadsheet's `#N/A`, which stands for a lost value.
fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
    line.starts_with("```") || line.starts_with('#') && !ERRORS.iter().any(|e| line.starts_with(e))
}

/// The position of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut position = 0;
    loop {
        position += text[position..].find('"')?;
        if !text[position + 1..].starts_with('"') {
            return Some(position);
        }
        position += 2;
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Vec<&'a str>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.rest = self.rest.trim_start_matches(is_line_end);
            if self.skips_comments && is_comment(self.rest) {
                self.rest = self.rest.trim_start_matches(|c| !is_line_end(c));
                continue;
            }
            if self.rest.is_empty() {
                return None;
            }
            let mut row = vec![self.cell()];
            while let Some(rest) = self.rest.strip_prefix(self.delimiter) {
                self.rest = rest;
                let cell = self.cell();
                row.extend((row.len() < MAX_COLUMNS).then_some(cell));
            }
            if row.iter().any(|cell| !cell.is_empty()) {
                return Some(row);
            }
        }
    }
}

pub(super) fn read(text: &str, names: &[String], budget: &mut Budget) -> Result<Roots> {
    // NumPy writes the header as a comment.
    let found = find_header(text, names, true);
    let found = found.or_else(|error| find_header(text, names, false).map_err(|_| error));
    let (header, columns, rows) = found?;
    let delimiter = rows.delimiter;
    let rows = Rows { skips_comments: true, ..rows }.filter(|row| *row != header);
    let used = || columns.iter().flat_map(|&(value, imaginary)| [Some(value), imaginary]).flatten();
    let cells = rows.clone().flat_map(|row| used().filter_map(move |at| row.get(at).copied()));
    check_decimal_marks(text, cells, delimiter)?;
    let read_row = |row: Vec<&str>| {
        if let Some(extra) = row.iter().skip(header.len()).find(|cell| !cell.is_empty()) {
            return Err(Diagnostic::at(offset(text, extra), "this row is longer than the header")
                .with_help("write decimals with a point, or put `;` between the cells"));
        }
        let last = row[row.len() - 1];
        let cell = |column: usize| {
            let cell = row.get(column).copied().unwrap_or(&last[last.len()..]);
            (cell.replace(',', "."), offset(text, cell))
        };
        let coordinate = |&(value, imaginary): &Columns| match (cell(value), imaginary.map(cell)) {
            ((value, at), None) => number::complex(&value, at, budget),
            ((re, re_at), Some((im, im_at))) => Ok(Exact {
                re: number::real(&re, re_at, budget)?,
                im: number::real(&im, im_at, budget)?,
            }),
        };
        columns.iter().map(coordinate).collect()
    };
    rows.map(read_row).collect()
}

/// The first row that names every unknown, its columns, and the rows below it.
fn find_header<'a>(
    text: &'a str,
    names: &[String],
    skips_comments: bool,
) -> Result<(Vec<&'a str>, Vec<Columns>, Rows<'a>)> {
    let mut readers = DELIMITERS.map(|delimiter| Rows { rest: text, delimiter, skips_comments });
    let mut closest: Option<(usize, Diagnostic)> = None;
    for _ in 0..=MAX_TITLE_ROWS {
        for rows in &mut readers {
            let Some(row) = rows.next() else { continue };
            let header = Header::new(&row, names);
            let found: Vec<_> = names.iter().map(|name| header.columns(name)).collect();
            let count = found.iter().flatten().count();
            match found.iter().position(Option::is_none) {
                None => {
                    let columns: Vec<Columns> = found.into_iter().flatten().collect();
                    header.check(text, &row, &columns)?;
                    return Ok((row, columns, rows.clone()));
                }
                Some(missing) if closest.as_ref().is_none_or(|closest| count > closest.0) => {
                    closest = Some((count, no_column(&names[missing], offset(text, row[0]))));
                }
                Some(_) => {}
            }
        }
    }
    Err(closest.map(|closest| closest.1).unwrap_or_else(|| {
        Diagnostic::new("the list of roots is empty").with_help("check that this is the right file")
    }))
}

fn no_column(name: &str, offset: usize) -> Diagnostic {
    Diagnostic::at(offset, format!("found no list of roots with a column for `{name}`")).with_help(
        format!(
            "give a JSON answer, a PHCpack solution list, \
             or CSV whose header has `{name}`, or `{name}_re` and `{name}_im`"
        ),
    )
}

struct Header {
    keys: Vec<String>,
    first: FxHashMap<String, usize>,
    /// No two unknowns differ in case alone, so the header may have any.
    ignores_case: bool,
}

impl Header {
    fn new(row: &[&str], names: &[String]) -> Self {
        let mut lower: Vec<String> = names.iter().map(|name| name.to_lowercase()).collect();
        lower.sort_unstable();
        let ignores_case = lower.windows(2).all(|pair| pair[0] != pair[1]);
        let mut header = Self { keys: Vec::new(), first: FxHashMap::default(), ignores_case };
        for (column, &cell) in row.iter().enumerate() {
            let cell = cell.trim_start_matches('#');
            let key = header.key(&name::parse(cell).unwrap_or_else(|| cell.into()));
            header.first.entry(key.clone()).or_insert(column);
            header.keys.push(key);
        }
        header
    }

    fn key(&self, title: &str) -> String {
        if self.ignores_case { title.to_lowercase() } else { title.into() }
    }

    fn columns(&self, name: &str) -> Option<Columns> {
        let find = |suffix: &str| self.first.get(&(self.key(name) + suffix)).copied();
        match (find("_re"), find("_im")) {
            (Some(re), Some(im)) => Some((re, Some(im))),
            _ => Some((find("")?, None)),
        }
    }

    /// Refuses a column that would be dropped although it holds a coordinate.
    fn check(&self, text: &str, row: &[&str], columns: &[Columns]) -> Result<()> {
        let mut used = vec![false; row.len()];
        for &(value, imaginary) in columns {
            used[value] = true;
            used[imaginary.unwrap_or(value)] = true;
        }
        for (column, key) in self.keys.iter().enumerate().filter(|&(column, _)| !used[column]) {
            let problem = if used[self.first[key]] {
                "occurs twice"
            } else if key.ends_with("_re") || key.ends_with("_im") {
                "belongs to no unknown, or lacks its other part"
            } else {
                continue;
            };
            let message = format!("the column `{}` {problem}", brief(row[column]));
            return Err(Diagnostic::at(offset(text, row[column]), message)
                .with_help("give each unknown `x` one column `x`, or the two `x_re` and `x_im`"));
        }
        Ok(())
    }
}

/// A comma in a cell is a decimal mark, unless it or a point may separate thousands.
fn check_decimal_marks<'a>(
    text: &str,
    cells: impl Iterator<Item = &'a str>,
    delimiter: char,
) -> Result<()> {
    let may_group = |cell: &str, mark: char| {
        cell.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(high, low)| {
            let digits = high.bytes().chain(low.bytes()).all(|byte| byte.is_ascii_digit());
            digits && (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3
        })
    };
    let (mut comma, mut point, mut settled) = (None, None, delimiter == ';');
    for cell in cells {
        if cell.contains(',') {
            comma.get_or_insert(cell);
            settled |= !may_group(cell, ',');
        }
        if cell.contains('.') {
            point.get_or_insert(cell);
        }
    }
    let Some(cell) = comma.filter(|_| point.is_some() || !settled) else { return Ok(()) };
    let message = format!("the comma in `{}` could mark decimals or thousands", brief(cell));
    Err(Diagnostic::at(offset(text, cell), message)
        .with_help("use one decimal mark throughout, and no marks between thousands"))
}
