//! `overtake completions` and `overtake man`, which are made from the definition of the command line.

use crate::Cli;
use crate::ending::Ending;
use clap::CommandFactory;
use overtake_batch::output;
use overtake_results::{Exit, Failure, WholeFile};
use std::io;
use std::path::{Path, PathBuf};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(overtake completions bash)")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Ending {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "overtake", &mut script);
        output::print(script)?;
        Ok(Exit::Success)
    }
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  overtake man | man -l -\n  overtake man -o ~/.local/share/man/man1")]
pub struct Man {
    /// Write it to this folder, with a page for each command
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Man {
    pub fn run(self) -> Ending {
        let mut command = Cli::command().disable_help_subcommand(true);
        if let Some(folder) = &self.output {
            command.build();
            std::fs::create_dir_all(folder)
                .and_then(|()| write_pages(&command, folder))
                .map_err(|cause| Failure::in_file(folder, format!("cannot write the pages: {cause}")))?;
        } else {
            let mut page = Vec::new();
            clap_mangen::Man::new(command).render(&mut page).map_err(Failure::writing)?;
            output::print(page)?;
        }
        Ok(Exit::Success)
    }
}

/// Writes the page of `command`, and those of the commands under it.
fn write_pages(command: &clap::Command, folder: &Path) -> io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    let mut file = WholeFile::create(&folder.join(page.get_filename()))?;
    page.render(&mut file).and_then(|()| file.finish())?;
    command
        .get_subcommands()
        .filter(|under| !under.is_hide_set())
        .try_for_each(|under| write_pages(under, folder))
}
