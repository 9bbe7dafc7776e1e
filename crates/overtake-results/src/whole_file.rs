//! Writes a file so that it takes the place of the old one only when it is whole.
//!
//! The text first goes to a file with no name, of which nothing is left however the process ends. Once it is whole, it
//! is copied to a file beside the old one, and that is renamed.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// A file that is being written. To drop it leaves the old one as it was.
pub struct WholeFile {
    text: BufWriter<File>,
    /// The file to replace. A stream has none, and gets the text as it comes.
    target: Option<PathBuf>,
}

impl WholeFile {
    /// Begins the file at `path`. As in a shell, an old one that may not be written is an error.
    pub fn create(path: &Path) -> io::Result<Self> {
        if path.is_file() {
            File::options().append(true).open(path)?;
        }
        Self::replacing(path)
    }

    /// The same, even if the old one is read-only.
    pub fn replacing(path: &Path) -> io::Result<Self> {
        let target = file_behind(path);
        let text = match &target {
            None => File::create(path),
            Some(target) => match tempfile::tempfile_in(folder_of(target)) {
                Err(_) if target.exists() => tempfile::tempfile(),
                in_its_folder => in_its_folder,
            },
        };
        Ok(Self { text: BufWriter::new(text?), target })
    }

    /// Writes a file whose text is all at hand.
    pub fn write(path: &Path, text: impl AsRef<[u8]>) -> io::Result<()> {
        let mut file = Self::create(path)?;
        file.write_all(text.as_ref())?;
        file.finish()
    }

    /// Puts it in its place.
    pub fn finish(self) -> io::Result<()> {
        let mut text = self.text.into_inner()?;
        let Some(target) = self.target else { return Ok(()) };
        match copy_and_rename(&mut text, &target) {
            // The folder is not ours, or the file is mounted by itself, as in a container. It can only be overwritten.
            Err(cause) if FIXED_IN_PLACE.contains(&cause.kind()) && target.exists() => {
                copy(&mut text, &mut File::create(target)?)
            }
            renamed => renamed,
        }
    }
}

const FIXED_IN_PLACE: [ErrorKind; 3] =
    [ErrorKind::PermissionDenied, ErrorKind::ResourceBusy, ErrorKind::ReadOnlyFilesystem];

impl Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.text.flush()
    }
}

/// The plain file that `path` leads to, which need not be there yet. A link thus stays a link.
fn file_behind(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        // `/dev/stdout` leads here, and on to any file that the shell has opened. The shell would not see a new one.
        let folder = folder_of(&path).canonicalize().ok()?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return (path.is_file() || !path.exists()).then_some(path),
        }
    }
    None
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn copy_and_rename(text: &mut File, target: &Path) -> io::Result<()> {
    // A file that `tempfile` opens itself would be private, whatever the umask.
    let mut new = tempfile::Builder::new()
        .prefix(".overtake-")
        .make_in(folder_of(target), |path| File::create_new(path))?;
    let old = fs::metadata(target).ok();
    if let Some(old) = &old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and others only to a group of their own.
            _ = fchown(new.as_file(), Some(old.uid()), None);
            _ = fchown(new.as_file(), None, Some(old.gid()));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    copy(text, new.as_file_mut())?;
    // To wait for the disk is slow, and worth it only where a crash could lose something.
    if old.is_some() {
        new.as_file().sync_all()?;
    }
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

fn copy(text: &mut File, to: &mut File) -> io::Result<()> {
    text.rewind()?;
    io::copy(text, to).map(drop)
}
