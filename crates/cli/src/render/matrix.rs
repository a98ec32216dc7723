//! Matrices of complex numbers, which the library gives as pairs of texts.

use std::io::{self, Write};

use super::json::{self, Block};
use super::spaces;
use crate::destination::Out;

/// The entry in a row and a column.
pub type Entry<'a> = &'a dyn Fn(usize, usize) -> (String, String);

/// The matrix, with a label before each row and above each column.
pub fn table(out: &mut Out, rows: &[String], columns: &[String], entry: Entry) -> io::Result<()> {
    let labels = [String::new()].into_iter().chain(rows.iter().cloned()).collect();
    let columns = columns.iter().enumerate().map(|(column, label)| {
        let entries = (0..rows.len()).map(|row| complex_text(entry(row, column)));
        [label.clone()].into_iter().chain(entries).collect()
    });
    let columns: Vec<Vec<String>> = [labels].into_iter().chain(columns).collect();
    let length = |cell: &String| cell.chars().count();
    let widths: Vec<_> = columns.iter().map(|c| c.iter().map(length).fold(0, usize::max)).collect();
    for row in 0..=rows.len() {
        for (cells, width) in columns.iter().zip(&widths) {
            spaces(out, 2 + width - length(&cells[row]))?;
            out.write_all(cells[row].as_bytes())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A field that holds the matrix, with a line for each row.
pub fn field(
    object: &mut Block,
    name: &str,
    (rows, columns): (usize, usize),
    entry: Entry,
) -> io::Result<()> {
    object.lines(name, 0..rows, |out, row| {
        json::array(out, 0..columns, |out, column| {
            let (re, im) = entry(row, column);
            json::complex(out, &re, &im)
        })
    })
}

/// One word in the plain format; `*I`, because `1/2i` could be misread.
fn complex_text((re, im): (String, String)) -> String {
    match (re.as_str(), im.as_str()) {
        (_, "0") => re,
        ("0", _) => format!("{im}*I"),
        _ => format!("{re}{}{im}*I", if im.starts_with('-') { "" } else { "+" }),
    }
}
