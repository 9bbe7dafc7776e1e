//! Writes the report's file, some rows at a time.
//!
//! The details of a test are ten times the size of the rest of its row. So past the first rows they are
//! compressed, a group at a time, and the page inflates a group only when one of its tests is opened.

use super::{Details, Heading, Row};
use crate::escape;
use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use std::io::{self, Write};

const PAGE: &str = include_str!("page.html");
const STYLES: [&str; 3] =
    [include_str!("style/base.css"), include_str!("style/finding.css"), include_str!("style/report.css")];

/// One module, in which each file uses only those before it.
const SCRIPTS: [&str; 12] = [
    include_str!("script/dom.js"),
    include_str!("script/picture.js"),
    include_str!("script/witness.js"),
    include_str!("script/why-not.js"),
    include_str!("script/common.js"),
    include_str!("script/states.js"),
    include_str!("script/result.js"),
    include_str!("script/detail.js"),
    include_str!("script/address.js"),
    include_str!("script/table.js"),
    include_str!("script/plot.js"),
    include_str!("script/summary.js"),
];

/// What stands for the data in the page.
const DATA_SLOT: &str = "\"data goes here\"";

/// How many rows to add at a time.
pub const ROWS_IN_A_GROUP: usize = 256;
/// How many rows have their details as they are.
const PLAIN_ROWS: usize = 2048;

/// A row, as the script reads it.
#[derive(Serialize)]
struct Carried<'a> {
    #[serde(flatten)]
    row: &'a Row,
    #[serde(flatten)]
    details: Option<&'a Details>,
    /// The details of this row and those after it in its group: JSON, gzipped and in base 64.
    #[serde(skip_serializing_if = "Option::is_none")]
    packed: Option<String>,
}

/// A report that is being written.
pub struct ReportWriter<W> {
    out: W,
    rows: usize,
    /// The page after its data.
    rest: String,
}

impl<W: Write> ReportWriter<W> {
    /// Begins the report that has these columns.
    pub fn start(mut out: W, heading: &Heading) -> io::Result<Self> {
        let page =
            PAGE.replacen("/*style*/", &STYLES.concat(), 1).replacen("/*script*/", &SCRIPTS.concat(), 1);
        let (start, rest) = page.split_once(DATA_SLOT).expect("the page has a slot for the data");
        // The tests are further fields of the same object.
        write!(out, "{start}{},\"tests\":[", json(heading).trim_end_matches('}'))?;
        Ok(Self { out, rows: 0, rest: rest.to_owned() })
    }

    /// Adds a group of tests, in the order shown at first.
    pub fn add(&mut self, rows: Vec<Row>) -> io::Result<()> {
        let is_plain = self.rows < PLAIN_ROWS;
        let mut packed = if is_plain { None } else { Some(pack(&rows)?) };
        for row in &rows {
            let carried = Carried { row, details: is_plain.then_some(&row.details), packed: packed.take() };
            write!(self.out, "{}{}", if self.rows > 0 { "," } else { "" }, json(&carried))?;
            self.rows += 1;
        }
        Ok(())
    }

    /// Ends the report. `reachable` is how many results could have had a witness.
    pub fn finish(mut self, reachable: usize) -> io::Result<()> {
        write!(self.out, "],\"reachable\":{reachable}}}{}", self.rest)?;
        self.out.flush()
    }
}

fn json(value: &impl Serialize) -> String {
    escape::script(&serde_json::to_string(value).expect("every key is a string"))
}

fn pack(rows: &[Row]) -> io::Result<String> {
    let details: Vec<&Details> = rows.iter().map(|row| &row.details).collect();
    let mut gzip = GzEncoder::new(Vec::new(), Compression::new(3));
    gzip.write_all(&serde_json::to_vec(&details)?)?;
    Ok(base64::engine::general_purpose::STANDARD.encode(gzip.finish()?))
}
