//! Lines and tables that fit a terminal.

/// A list goes on to another line past this column.
const WIDTH: usize = 110;

/// `pieces` after `start`, with a space between them, on as many lines as they need.
pub(super) fn wrapped(start: &str, pieces: Vec<String>) -> String {
    let (mut lines, mut line) = (String::new(), start.to_owned());
    for piece in pieces {
        if line.len() > start.len() && line.len() + piece.len() > WIDTH {
            lines += &format!("{}\n", line.trim_end());
            line = " ".repeat(start.len());
        }
        line += &(piece + " ");
    }
    format!("{lines}{}\n", line.trim_end())
}

/// Rows with their cells in line, each after `start`.
pub(super) fn columns(start: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column)));
        format!("{start}{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}
