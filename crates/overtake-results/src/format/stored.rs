//! Writing results that are all at hand, rather than as a run gives them.

use super::{Format, Labels, Outline, Presenter};
use crate::expect::Criteria;
use crate::style::Palette;
use crate::{Failure, Page, Record};
use overtake_litmus::Name;

/// Stored results, test by test.
pub struct StoredRun {
    /// For each test, its results in different models.
    pub tests: Vec<Vec<Record>>,
}

impl StoredRun {
    /// Puts together the results that follow each other and are of one file in different models.
    pub fn new(records: Vec<Record>) -> Self {
        let mut tests: Vec<Vec<Record>> = Vec::new();
        for record in records {
            let is_sibling = |other: &Record| other.path == record.path && other.model != record.model;
            match tests.last_mut() {
                Some(test) if test.iter().all(is_sibling) => test.push(record),
                _ => tests.push(vec![record]),
            }
        }
        Self { tests }
    }

    /// A presenter for its tests, which sets them against `criteria`.
    pub fn presenter(
        &self,
        format: Format,
        criteria: &Criteria,
        palette: Palette,
    ) -> Result<Presenter, Failure> {
        let models = self.side_by_side();
        let paths = || self.tests.iter().filter_map(|test| test[0].path.clone());
        let expectations = criteria.read(paths(), !models.is_empty())?;
        let labels = &|| Labels::new(paths());
        let outline = Outline { tests: self.tests.len(), is_whole: true, models, palette, labels };
        Presenter::new(format, &outline, expectations)
    }

    /// All of it in `format`, with no colour.
    pub fn to_text(mut self, format: Format) -> Result<String, Failure> {
        let presenter = self.presenter(format, &Criteria::default(), Palette::default())?;
        let mut page = Page::default();
        self.tests.iter_mut().for_each(|test| presenter.test(test, &mut page));
        Ok(presenter.head(&page.tally) + &page.text + &presenter.foot(&page.tally).text)
    }

    /// The models, if some test has several.
    fn side_by_side(&self) -> Vec<Name> {
        let widest = self.tests.iter().max_by_key(|test| test.len()).filter(|test| test.len() > 1);
        widest.into_iter().flatten().filter_map(|record| record.model.clone()).collect()
    }
}
