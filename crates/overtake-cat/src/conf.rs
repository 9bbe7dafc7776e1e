//! herd7's `.cfg` files, which name a model, its other files and its variants.

use crate::error::ModelError;
use crate::files::{File, Options};
use overtake_litmus::{Error, Position, nearest};
use std::path::{Path, PathBuf};

/// The options of herd7 that only bear on pictures or on what else it prints. Each is a flag and a line of a `.cfg` file.
#[rustfmt::skip]
const IDLE: [&str; 84] = [
    "verbose", "suffix", "debug", "optace", "archcheck", "show", "showflag", "nshow", "restrict", "showkind",
    "shortlegend", "texmacros", "dotmode", "dotcom", "view", "showevents", "graph", "mono", "fontname", "fontsize",
    "edgefontsizedelta", "penwidth", "arrowsize", "splines", "overlap", "sep", "margin", "pad", "scale", "xscale",
    "yscale", "dsiy", "siwidth", "boxscale", "ptscale", "squished", "showpo", "relabel", "withbox", "labelbox",
    "showfinalrf", "showinitrf", "finalrfpos", "initrfpos", "oneinit", "labelinit", "initpos", "threadposy",
    "showinitwrites", "showthread", "showlegend", "brackets", "showobserved", "movelabel", "fixedsize", "extrachars",
    "dotheader", "doshow", "unshow", "noid", "symetric", "classes", "showraw", "edgeattr", "shift", "edgemerge",
    "o", "dumpes", "tikz", "showone", "cycles", "switch", "web", "dumpallfaults", "maxphantom", "morefences",
    "gv", "evince", "preview", "v", "q", "candidates", "exit", "statelessrc11",
];

/// A file that names another with `conf` may go this deep.
const MOST_DEPTH: usize = 16;

/// Whether an option of herd7 changes no final state, verdict or flag.
pub fn is_idle(option: &str) -> bool {
    IDLE.contains(&option)
}

/// What the flags and the `.cfg` files of a call come to. A later one overrides an earlier one.
#[derive(Clone, Debug, Default)]
pub struct Conf {
    /// The model's file.
    pub model: Option<PathBuf>,
    /// What else that is read with.
    pub options: Options,
    /// The bound on loops.
    pub unroll: Option<u32>,
}

impl Conf {
    /// Takes in the file at `path`, or else that of its name in the folders so far. What it names is looked for beside it first.
    pub fn read(&mut self, path: &Path) -> Result<(), ModelError> {
        self.read_at(path, 0)
    }

    fn read_at(&mut self, path: &Path, depth: usize) -> Result<(), ModelError> {
        let file = File::of_model(path, &self.options.folders)?;
        let folder = file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let beside =
            |name: &str| Some(folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| name.into());
        for (number, line) in (1..).zip(file.text.lines()) {
            let setting = line.split('#').next().unwrap_or_default().trim();
            let (key, value) = setting.split_once(char::is_whitespace).unwrap_or((setting, ""));
            let (value, at) = (value.trim(), Position::within(line, number, key));
            let refuse = |message: String| file.error(Error::new(at, message));
            match key {
                _ if key.is_empty() || is_idle(key) => {}
                "model" | "bell" | "macros" | "include" | "conf" | "variant" | "unroll"
                    if value.is_empty() =>
                {
                    return Err(refuse(format!("`{key}` needs a value")));
                }
                "model" => self.model = Some(beside(value)),
                "bell" => self.options.bell = Some(beside(value)),
                "macros" => self.options.macros = Some(beside(value)),
                "include" => self.options.folders.push(beside(value)),
                "variant" => self
                    .options
                    .variants
                    .extend(value.split([',', ' ']).filter(|name| !name.is_empty()).map(Into::into)),
                "unroll" => {
                    self.unroll =
                        Some(value.parse().map_err(|_| refuse("`unroll` needs a whole number".into()))?)
                }
                "conf" if depth < MOST_DEPTH => self.read_at(&beside(value), depth + 1)?,
                "conf" => return Err(refuse("these files name each other in a circle".into())),
                _ => return Err(file.error(unknown(key, at))),
            }
        }
        Ok(())
    }
}

fn unknown(key: &str, at: Position) -> Error {
    let error = Error::new(at, format!("the option `{}` is not supported", key.escape_debug()));
    match nearest(key, ["model", "bell", "macros", "include", "variant", "unroll"]) {
        Some(near) => error.with_help(format!("did you mean `{near}`?")),
        None => error.with_help("it might change the answer, and so is not passed over"),
    }
}
