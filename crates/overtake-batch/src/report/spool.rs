//! Results that wait in a temporary file, so that a report on a huge run needs little memory.

use overtake_results::{Failure, Record};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use tempfile::SpooledTempFile;

/// Less than this never goes to disk.
const IN_MEMORY_BYTES: usize = 16 << 20;

/// Where a result is in the spool.
pub type Extent = Range<u64>;

/// A result, and the fields that its JSON leaves out: `seen` and `is_hexadecimal`.
type Spooled<R, S> = (R, S, bool);

pub struct Spool {
    file: Mutex<BufWriter<SpooledTempFile>>,
    length: u64,
}

impl Spool {
    pub fn new() -> Self {
        Self { file: Mutex::new(BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES))), length: 0 }
    }

    /// Adds a result. All must be added before any is read.
    pub fn add(&mut self, record: &Record) -> Result<Extent, Failure> {
        let spooled: Spooled<_, _> = (record, &record.seen, record.is_hexadecimal);
        let json = serde_json::to_vec(&spooled).map_err(|cause| failure(cause.into()))?;
        self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&json).map_err(failure)?;
        let start = self.length;
        self.length += json.len() as u64;
        Ok(start..self.length)
    }

    pub fn read(&self, extent: &Extent) -> Result<Record, Failure> {
        let mut json = vec![0; (extent.end - extent.start) as usize];
        {
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            // Seeking also empties the buffer.
            file.seek(SeekFrom::Start(extent.start)).map_err(failure)?;
            file.get_mut().read_exact(&mut json).map_err(failure)?;
        }
        let (record, seen, is_hexadecimal): Spooled<Record, _> =
            serde_json::from_slice(&json).map_err(|cause| failure(cause.into()))?;
        Ok(Record { seen, is_hexadecimal, ..record })
    }
}

fn failure(cause: io::Error) -> Failure {
    Failure::new(format!("cannot use a temporary file: {cause}"))
}
