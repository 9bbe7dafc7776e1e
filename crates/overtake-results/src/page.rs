//! Output that is made now, and printed when its turn comes.

use crate::Tally;

/// What some jobs have to say.
#[derive(Default)]
pub struct Page {
    /// For standard output.
    pub text: String,
    /// For standard error, each with the length that `text` had at the time.
    pub diagnostics: Vec<(usize, String)>,
    /// What the summary counts.
    pub tally: Tally,
}

impl Page {
    /// An empty page, with room for that much text.
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), ..Self::default() }
    }

    /// Adds lines for standard error.
    pub fn tell(&mut self, message: &str) {
        if !message.is_empty() {
            self.diagnostics.push((self.text.len(), format!("{}\n", message.trim_end())));
        }
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Page>()
            + self.text.capacity()
            + self.diagnostics.iter().map(|(_, text)| text.len()).sum::<usize>()
    }
}
