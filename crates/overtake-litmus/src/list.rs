//! Lists of tests: a path on each line, and `#` comments.

/// A line of a list that names something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListEntry<'a> {
    /// The path as written. Unless it is absolute, it starts from the list's folder.
    pub path: &'a str,
    /// Its line, from 1.
    pub line: u32,
}

/// The entries of a list, from [decoded](crate::decode) text. Any line can be a path, so it cannot fail.
pub fn parse_list(text: &str) -> Vec<ListEntry<'_>> {
    let entries = text.lines().zip(1..).map(|(text, line)| ListEntry { path: path(text.trim()), line });
    entries.filter(|entry| !entry.path.is_empty()).collect()
}

fn path(line: &str) -> &str {
    if line.starts_with('#') {
        return "";
    }
    if let Some((quoted, after)) = line.strip_prefix('"').and_then(|rest| rest.split_once('"'))
        && (after.is_empty() || after.trim_start().starts_with('#'))
    {
        return quoted;
    }
    let comment =
        line.match_indices('#').find(|&(index, _)| starts_comment(&line[..index], &line[index + 1..]));
    comment.map_or(line, |(index, _)| line[..index].trim_end())
}

/// A `#` may be part of a path, as in `run #2/SB.litmus`. It starts a comment if it stands alone, or
/// follows a test's file and a space.
fn starts_comment(before: &str, after: &str) -> bool {
    let stands_alone = after.is_empty() || after.starts_with([' ', '\t']);
    before.ends_with([' ', '\t']) && (stands_alone || before.trim_end().ends_with(".litmus"))
}
