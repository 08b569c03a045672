//! `loopsat completions`, `loopsat man`, `--help` and `--version`

use std::io::{self, IsTerminal};
use std::path::Path;

use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use loopsat::Cancel;

use crate::arguments::grammar;
use crate::destination::write_result;
use crate::failure::Failure;

fn write(path: Option<&Path>, text: &[u8]) -> Result<(), Failure> {
    write_result(path, &Cancel::new(), |out| out.write_all(text))
}

/// Prints clap's message, which is a usage error, the help or the version, and returns the exit code.
pub fn usage(error: &clap::Error) -> i32 {
    let written = if error.use_stderr() {
        // There is nowhere left to report that standard error cannot be written.
        _ = error.print();
        Ok(())
    } else if io::stdout().is_terminal() {
        error.print().map_err(Failure::Output)
    } else {
        write(None, error.render().to_string().as_bytes())
    };
    written.map_or_else(Failure::report, |()| error.exit_code())
}

pub fn completions(shell: Shell) -> i32 {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar(), "loopsat", &mut script);
    write(None, &script).map_or_else(Failure::report, |()| 0)
}

/// Renders a man page. The examples get a section of their own, in which roff keeps the line breaks.
fn page(command: &clap::Command) -> io::Result<Vec<u8>> {
    let (mut text, mut examples) = (Vec::new(), Roff::new());
    let man = Man::new(command.clone().after_help(None::<&str>));
    man.source(concat!("loopsat ", env!("CARGO_PKG_VERSION"))).render(&mut text)?;
    examples.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines().skip(1) {
        examples.text([roman(line.trim())]);
    }
    examples.control("fi", []).to_writer(&mut text).map(|()| text)
}

fn write_pages(folder: Option<&Path>) -> Result<(), Failure> {
    let mut root = grammar().disable_help_subcommand(true);
    root.build();
    let Some(folder) = folder else { return write(None, &page(&root)?) };
    std::fs::create_dir_all(folder)
        .map_err(|error| io::Error::new(error.kind(), format!("`{}`: {error}", folder.display())))?;
    [&root].into_iter().chain(root.get_subcommands()).try_for_each(|command| {
        let name = command.get_display_name().unwrap_or(command.get_name());
        write(Some(&folder.join(format!("{name}.1"))), &page(command)?)
    })
}

pub fn man(folder: Option<&Path>) -> i32 {
    write_pages(folder).map_or_else(Failure::report, |()| 0)
}
