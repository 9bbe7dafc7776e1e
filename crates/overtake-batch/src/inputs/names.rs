//! What the name of a file says that it is.

use std::ffi::OsStr;
use std::path::Path;

pub fn is_test(name: &OsStr) -> bool {
    name.as_encoded_bytes().last_chunk::<7>().is_some_and(|end| end.eq_ignore_ascii_case(b".litmus"))
}

/// As [`is_test`], less the files that macOS and Emacs leave beside a test.
pub fn is_test_in_folder(name: &OsStr) -> bool {
    is_test(name) && !matches!(name.as_encoded_bytes(), [b'.', b'_' | b'#', ..])
}

pub fn is_archive(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    let ends_in = |end: &str| {
        name.len() > end.len() && name[name.len() - end.len()..].eq_ignore_ascii_case(end.as_bytes())
    };
    [".tar", ".tgz", ".tar.gz"].into_iter().any(ends_in)
}

pub fn is_list(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"@") && !is_test(name))
}
