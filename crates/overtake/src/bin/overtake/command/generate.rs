//! `overtake generate`

use crate::ending::Ending;
use crate::options::one_of;
use overtake_batch::output;
use overtake_generate::Member;
use overtake_litmus::{Arch, Error};
use overtake_results::style::{Plain, counted};
use overtake_results::{Exit, Failure, WholeFile};
use std::fs;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  overtake generate LwSyncdWW Rfe DpAddrdR Fre
  overtake generate --arch ML MP+lwsync+addr
  overtake generate --arch AArch64 PodWWPL RfeLA PodRRAP Fre
  overtake generate --family MP,SB --with po,addr,sync -o tests
  overtake generate --suite -o suite
  overtake generate --scale -o scale
  overtake generate ring-12";

/// Write litmus tests from cycles of edges
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("what").required(true).args(["cycle", "family", "suite", "scale"]))]
pub struct Generate {
    /// The edges of one test's cycle, or its name
    #[arg(value_name = "EDGE")]
    cycle: Vec<String>,

    /// The language of the tests
    #[arg(long, default_value = "PPC", ignore_case = true, value_parser = one_of(&Arch::ALL, Arch::name))]
    arch: Arch,

    /// Another name for the one test
    #[arg(long, conflicts_with_all = ["family", "suite", "scale"])]
    name: Option<String>,

    /// Whole families, or `all`
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "output")]
    family: Vec<String>,

    /// The links to cross the families with [default: all that the language has]
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with_all = ["cycle", "suite", "scale"])]
    with: Vec<String>,

    /// The standard suite of PowerPC tests
    #[arg(long, requires = "output", conflicts_with = "arch")]
    suite: bool,

    /// The PowerPC tests that show how a search scales: ring-N, chain-N, iriw-N and contend-N
    #[arg(long, requires = "output", conflicts_with = "arch")]
    scale: bool,

    /// Write files to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Generate {
    pub fn run(self) -> Ending {
        let members = self.members().map_err(Failure::new)?;
        match &self.output {
            Some(folder) => write(folder, &members)?,
            None => members.iter().try_for_each(|member| output::print(member.test.to_string()))?,
        }
        Ok(Exit::Success)
    }

    fn members(&self) -> Result<Vec<Member>, Error> {
        if self.suite {
            return overtake_generate::suite();
        }
        if self.scale {
            return overtake_generate::scale();
        }
        if self.family.is_empty() {
            let test = overtake_generate::test(self.arch, &self.cycle, self.name.as_deref())?;
            return Ok(vec![Member { path: format!("{}.litmus", test.name).into(), test }]);
        }
        let mut members = Vec::new();
        for word in &self.family {
            let names = if word == "all" { overtake_generate::families().collect() } else { vec![&**word] };
            for name in names {
                members.extend(overtake_generate::family(self.arch, name, &self.with)?);
            }
        }
        members.sort_by(|one, other| one.path.cmp(&other.path));
        members.dedup_by(|one, other| one.path == other.path);
        Ok(members)
    }
}

fn write(folder: &Path, members: &[Member]) -> Result<(), Failure> {
    for member in members {
        let path = folder.join(&member.path);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| WholeFile::write(&path, member.test.to_string()))
            .map_err(|cause| Failure::in_file(&path, format!("cannot write the file: {cause}")))?;
    }
    let (tests, folder) = (counted(members.len(), "test"), folder.to_string_lossy());
    output::tell(&format!("wrote {tests} to {}\n", Plain(&folder)));
    Ok(())
}
