//! What was read waits in a temporary file, so that a report on a huge run needs little memory.

use overtake_results::counts::CountRecord;
use overtake_results::{Failure, Gone, Record};
use serde::{Deserialize, Serialize};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::mem::take;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use tempfile::SpooledTempFile;

/// Less than this never goes to disk.
const IN_MEMORY_BYTES: usize = 16 << 20;

/// Where an entry is in the spool.
pub type Extent = Range<u64>;

/// What one column has on one test.
#[derive(Serialize, Deserialize)]
pub enum Entry {
    Result(Box<Record>),
    Gone(Gone),
    Count(Box<CountRecord>),
}

/// The fields that the JSON of a result leaves out: `seen`, `is_hexadecimal` and `stored_differences`.
type LeftOut = (Box<[u64]>, bool, Box<[String]>);

pub struct Spool {
    file: Mutex<BufWriter<SpooledTempFile>>,
    length: u64,
}

impl Spool {
    pub fn new() -> Self {
        Self { file: Mutex::new(BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES))), length: 0 }
    }

    /// Adds an entry. All must be added before any is read.
    pub fn add(&mut self, mut entry: Entry) -> Result<Extent, Failure> {
        let left_out: LeftOut = match &mut entry {
            Entry::Result(record) => {
                (take(&mut record.seen), record.is_hexadecimal, take(&mut record.stored_differences))
            }
            _ => LeftOut::default(),
        };
        let json = serde_json::to_vec(&(entry, left_out)).map_err(|cause| failure(cause.into()))?;
        self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&json).map_err(failure)?;
        let start = self.length;
        self.length += json.len() as u64;
        Ok(start..self.length)
    }

    pub fn read(&self, extent: &Extent) -> Result<Entry, Failure> {
        let mut json = vec![0; (extent.end - extent.start) as usize];
        {
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            // Seeking also empties the buffer.
            file.seek(SeekFrom::Start(extent.start)).map_err(failure)?;
            file.get_mut().read_exact(&mut json).map_err(failure)?;
        }
        let (mut entry, left_out): (Entry, LeftOut) =
            serde_json::from_slice(&json).map_err(|cause| failure(cause.into()))?;
        if let Entry::Result(record) = &mut entry {
            (record.seen, record.is_hexadecimal, record.stored_differences) = left_out;
        }
        Ok(entry)
    }
}

fn failure(cause: io::Error) -> Failure {
    Failure::new(format!("cannot use a temporary file: {cause}"))
}
