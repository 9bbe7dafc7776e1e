//! A model as it was read: the statements of all its files, in one list.

use crate::error::{Mistake, ModelError, Span};
use crate::files::{Bundle, File, STANDARD_LIBRARY, Sources};
use crate::given::Given;
use crate::limits::FileNumber;
use crate::predefined::{Edition, Meaning, Predefined, Vocabulary};
use crate::syntax::tree::{Flag, Statement, Symbol};
use crate::syntax::{Includes, Tables, parse_file};
use overtake_litmus::c::Macros;
use overtake_program::language::Languages;
use std::sync::Arc;

pub(crate) struct ModelText {
    pub title: String,
    pub statements: Vec<Statement>,
    /// Whether the model's own file has none of those.
    pub is_blank: bool,
    pub flags: Vec<Flag>,
    /// The `with` that chooses `co`.
    pub coherence: Option<Span>,
    /// Whether one of its files says `catdep`, so that reads and writes of registers are events.
    pub sees_registers: bool,
    /// The number of the user's own `stdlib.cat`, if one was found.
    pub found_library: Option<FileNumber>,
    pub vocabulary: Vocabulary,
    /// Those of its `.def` file.
    pub macros: Option<Arc<Macros>>,
    /// For each [`Symbol`], its text, and what it means where the model does not define it.
    names: Vec<(String, Option<Predefined>)>,
    files: Vec<File>,
}

impl ModelText {
    /// Reads `model` and all that it includes.
    pub fn read(sources: Sources, languages: Languages) -> Result<(Self, Bundle), ModelError> {
        let Sources { model, bell, macros, mut files, variants } = sources;
        let mut variants: Vec<String> = variants.iter().map(|variant| variant.to_ascii_lowercase()).collect();
        variants.sort();
        variants.dedup();
        let (mut tables, mut statements, mut title) = (Tables::new(variants), Vec::new(), String::new());
        let own_text = model.text.to_string();
        let stored = |file: &File| (file.name().to_owned(), file.text.to_string());
        let (stored_bell, stored_macros) = (bell.as_ref().map(stored), macros.as_ref().map(stored));
        let macros = macros
            .map(|file| Macros::parse(&file.text).map(Arc::new).map_err(|error| file.error(error)))
            .transpose()?;
        // herd7's standard library, where it is found, goes over ours. Ours also has what herd7 builds in.
        let library = files.find(STANDARD_LIBRARY)?;
        let found_library = library.is_some().then_some(1);
        let in_order =
            [(File::built_in(STANDARD_LIBRARY), false), (library, false), (bell, true), (Some(model), false)];
        let mut before_last_file = 0;
        for (file, is_bell) in in_order {
            let Some(file) = file else { continue };
            before_last_file = statements.len();
            tables.is_in_bell = is_bell;
            let (number, text) = files.enter(file);
            let parsed = parse_file(&text, number, &mut tables, &mut files, &mut statements);
            title = parsed.map_err(|mistake| files.opened[usize::from(mistake.file)].error(mistake.error))?;
            files.close();
        }
        let Tables { names, flags, variants, coherence, sees_registers, files_with_ex, tags, .. } = tables;
        // The built-in files are right for every herd7, and so say nothing of which one a model is for.
        let is_after_7_58 = files_with_ex.iter().any(|&file| !files.opened[usize::from(file)].is_built_in());
        let vocabulary = Vocabulary::of(languages, tags.iter().map(|tag| names[tag.0 as usize].as_str()));
        let edition = Edition { sees_registers, is_after_7_58 };
        let cat = if stored_bell.is_some() || stored_macros.is_some() { Bundle::LATEST } else { 1 };
        let bundle = Bundle {
            cat,
            variants,
            model: own_text,
            included: files.included(),
            bell: stored_bell,
            macros: stored_macros,
        };
        let names = names
            .into_iter()
            .map(|name| (Predefined::named(&name, edition, &vocabulary), name))
            .map(|(meaning, name)| (name, meaning))
            .collect();
        Ok((
            Self {
                title,
                is_blank: statements.len() == before_last_file,
                statements,
                flags,
                coherence,
                sees_registers,
                found_library,
                vocabulary,
                macros,
                names,
                files: files.opened,
            },
            bundle,
        ))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize].0
    }

    pub fn predefined(&self, symbol: Symbol) -> Option<Predefined> {
        self.names[symbol.0 as usize].1
    }

    /// Whether some file of the model has the name of `given`.
    pub fn mentions(&self, given: Given) -> bool {
        let mut meanings = self.names.iter().filter_map(|name| name.1).map(|predefined| predefined.meaning);
        meanings.any(|meaning| matches!(meaning, Meaning::Given(own) if own == given))
    }

    pub fn error(&self, mistake: Mistake) -> ModelError {
        self.files[usize::from(mistake.file)].error(mistake.error)
    }

    /// The line of the model that `at` is on.
    pub fn line(&self, at: Span) -> &str {
        let mut lines = self.files[usize::from(at.file)].text.lines();
        lines.nth((at.line as usize).saturating_sub(1)).unwrap_or_default().trim()
    }

    /// The file and the line of `at`.
    pub fn place(&self, at: Span) -> String {
        format!("line {} of {}", at.line, self.files[usize::from(at.file)].name())
    }
}
