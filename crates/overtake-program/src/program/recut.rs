//! Finds the cuts with which a test must be prepared again, if its accesses do not fit its cells.

use super::{Findings, Program};
use crate::layout::{Circumstances, Cuts};
use crate::operation::Op;
use overtake_litmus::Error;

impl Program<'_> {
    /// Whether some access is issued in parts, which only some engines can run.
    pub fn has_parts(&self) -> bool {
        self.language.traits().first_in_parts.is_some()
    }

    /// Says why, for a model that cannot run parts.
    pub(crate) fn reason_for_parts(&self) -> Error {
        let at = self.language.traits().first_in_parts.unwrap_or_default().position();
        self.layout
            .cuts()
            .first_overlap()
            .unwrap_or_else(|| Error::new(at, "this accesses two words at once"))
    }

    /// Whether it is worth a look at the accesses before a search. In most tests all have one size, and fit.
    pub(crate) fn is_likely_to_need_cuts(&self) -> bool {
        self.language.traits().sizes.count_ones() > 1 || self.has_parts()
    }

    /// Notes those of some operations whose addresses are sure, as a search would.
    pub(crate) fn note_sure_accesses<'o>(&self, ops: impl Iterator<Item = &'o Op>, findings: &Findings) {
        for access in ops.filter(|op| op.kind.is_access()) {
            self.terms.foresee(access.address).inspect(|&address| _ = self.target(access, address, findings));
        }
    }

    /// The cuts that the accesses in `findings` need, unless it has them. `ops` are the operations of its paths.
    pub(crate) fn finer_cuts<'o>(
        &self,
        ops: impl Iterator<Item = &'o Op>,
        findings: &Findings,
        counts_strays: bool,
    ) -> Option<Cuts> {
        let found = Circumstances {
            accesses: &findings.accesses,
            counts_strays,
            is_little_endian: self.language.traits().is_little_endian,
            is_observed: &|cell| self.view.observes(cell),
        };
        let span = |access: &Op| {
            let address = self.terms.foresee(access.address).filter(|_| access.kind.is_access())?;
            self.layout.span(address, access).filter(|_| counts_strays || self.layout.cell(address).is_some())
        };
        self.layout.finer_cuts(&self.terms, &found, || ops.filter_map(span).collect())
    }
}
