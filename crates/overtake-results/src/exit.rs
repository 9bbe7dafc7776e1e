//! How a command ends.

/// The exit codes, from the least pressing to the most. Where several apply, take the `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// 0: every test was decided, and nothing differs.
    #[default]
    Success,
    /// 3: a test was cut short.
    CutShort,
    /// 2: a wrong call, or a file that could not be read or run.
    Error,
    /// 1: something differs from what was expected.
    Differs,
}

impl Exit {
    /// The code for the process.
    pub fn code(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Differs => 1,
            Exit::Error => 2,
            Exit::CutShort => 3,
        }
    }
}
