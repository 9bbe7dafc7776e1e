//! Where the text of a batch goes, once it is in order.

use crate::output;
use indicatif::ProgressBar;
use overtake_results::{Failure, Page, Tally};
use std::io::{self, Seek, Write};
use tempfile::SpooledTempFile;

const BUFFER_BYTES: usize = 64 << 10;

/// Standard output behind one buffer, with diagnostics in their places.
#[derive(Default)]
pub struct Sink {
    buffer: String,
    /// The text so far, if it is being held back.
    held: Option<SpooledTempFile>,
    last_told: String,
    pub(super) is_silent: bool,
    pub(super) bar: Option<ProgressBar>,
    /// The sum over the pages so far.
    pub tally: Tally,
}

impl Sink {
    /// A sink that prints nothing until [`Sink::release`], for a format that starts with its totals.
    pub fn holding() -> Self {
        Self { held: Some(SpooledTempFile::new(4 << 20)), ..Self::default() }
    }

    /// A sink that only keeps the tally, for a caller that takes the results some other way.
    pub fn silent() -> Self {
        Self { is_silent: true, ..Self::default() }
    }

    /// Takes the next page.
    pub fn take(&mut self, page: Page) -> Result<(), Failure> {
        self.tally.add(page.tally);
        if self.is_silent {
            return Ok(());
        }
        let mut written = 0;
        for (length, message) in &page.diagnostics {
            self.write(&page.text[written..*length])?;
            written = *length;
            // Each model or rung of a test may meet the same error.
            if *message != self.last_told {
                self.flush()?;
                self.clear_of_bar(|| output::tell(message));
                self.last_told.clone_from(message);
            }
        }
        self.write(&page.text[written..])
    }

    fn write(&mut self, text: &str) -> Result<(), Failure> {
        if self.buffer.len() + text.len() > BUFFER_BYTES {
            self.flush()?;
        }
        // The states of one test may take a good part of the memory budget, so they are not copied.
        if text.len() > BUFFER_BYTES {
            return self.pass_on(text);
        }
        self.buffer.push_str(text);
        Ok(())
    }

    fn pass_on(&mut self, text: &str) -> Result<(), Failure> {
        match &mut self.held {
            _ if text.is_empty() => Ok(()),
            Some(held) => held.write_all(text.as_bytes()).map_err(Failure::writing),
            None => self.clear_of_bar(|| output::print(text)),
        }
    }

    /// Empties the buffer.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let mut buffer = std::mem::take(&mut self.buffer);
        let written = self.pass_on(&buffer);
        buffer.clear();
        self.buffer = buffer;
        written
    }

    /// Prints `head`, and then all that was held back.
    pub fn release(&mut self, head: &str) -> Result<(), Failure> {
        self.flush()?;
        output::print(head)?;
        let Some(mut held) = self.held.take() else { return Ok(()) };
        held.rewind()
            .and_then(|()| io::copy(&mut held, &mut io::stdout().lock()))
            .map(drop)
            .map_err(Failure::writing)
    }

    fn clear_of_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
