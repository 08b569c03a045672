//! Standard error: the library's messages, and the errors and warnings of the command line itself.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

use clap::builder::styling::AnsiColor;
use loopsat::Message;

use crate::format::printable;
use crate::status_line::SharedTerminal;

/// Prints a line. If that fails the line is lost, because there is nowhere left to report the failure.
pub fn say(line: impl Display) {
    _ = SharedTerminal(std::io::stderr()).write_all(format!("{line}\n").as_bytes());
}

fn is_coloured() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Prints an error or a warning of the library.
pub fn print(message: &Message) {
    say(format_args!("{}\n", message.render(is_coloured())));
}

/// Prints an error that is about no place in the input, in the same form as the library's.
pub fn error(text: &str, help: Option<&str>) {
    let help = help.map(|help| format!("\n  = help: {help}")).unwrap_or_default();
    say(format_args!("{}{help}\n", heading("error", AnsiColor::BrightRed, text)));
}

/// Prints an error in a file that is read as a stream, so that its line cannot be quoted.
pub fn error_at(file: &str, line: usize, column: usize, text: &str) {
    say(format_args!(
        "{}:{line}:{column}: {}\n",
        printable(file),
        heading("error", AnsiColor::BrightRed, text)
    ));
}

/// Prints a warning that is about no place in the input.
pub fn warning(text: &str) {
    say(format_args!("{}\n", heading("warning", AnsiColor::Yellow, text)));
}

fn heading(level: &str, colour: AnsiColor, text: &str) -> String {
    let style = if is_coloured() { colour.on_default().bold() } else { Default::default() };
    format!("{style}{level}{style:#}: {}", printable(text))
}
