//! The flags of clingo that loopsat does not implement: how they are read, and their warning or error.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::clingo_flags::{Arity, FLAGS, Flag, Treatment};
use crate::format::printable;

/// Any other value of `--configuration` is a file.
const CONFIGURATIONS: [&str; 8] = ["auto", "frumpy", "jumpy", "tweety", "handy", "crafty", "trendy", "many"];

fn negation(flag: &Flag) -> Option<String> {
    flag.is_negatable.then(|| format!("no-{}", flag.name))
}

/// The flag and its `--no-` form. Both may be repeated.
fn arguments(flag: &Flag) -> impl Iterator<Item = Arg> {
    let hidden = |name: String| Arg::new(name.clone()).long(name).hide(true);
    let with_value = |name| hidden(name).action(ArgAction::Append);
    let optional = |name| with_value(name).num_args(0..=1).require_equals(true).default_missing_value("");
    // A switch that is ignored may have an attached value, as in `--backprop=no`, since no value would matter.
    let switch = |name: String| match flag.treatment {
        Treatment::Ignored => optional(name),
        _ => hidden(name.clone()).action(ArgAction::SetTrue).overrides_with(name),
    };
    let argument = match flag.arity {
        Arity::Switch => switch(flag.name.into()),
        Arity::Optional => optional(flag.name.into()),
        Arity::Required => with_value(flag.name.into()).allow_hyphen_values(true),
    };
    [argument.short(flag.short)].into_iter().chain(negation(flag).map(switch))
}

/// Adds clingo's unimplemented flags to `command`, so that they can be parsed.
pub fn accept(command: Command) -> Command {
    command.args(FLAGS.iter().filter(|flag| flag.treatment != Treatment::Implemented).flat_map(arguments))
}

pub fn is_given(matches: &ArgMatches, name: &str) -> bool {
    matches.value_source(name) == Some(ValueSource::CommandLine)
}

pub fn values<'a>(matches: &'a ArgMatches, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    matches.get_raw(name).into_iter().flatten().filter_map(|value| value.to_str())
}

/// Fails if the flag has taken an input file or another flag as its value. The values of ignored flags are not checked,
/// so a forgotten value would otherwise swallow the next of the command line's `words` unnoticed.
fn require_value(name: &str, matches: &ArgMatches, words: &[OsString]) -> Result<(), String> {
    let is_bare_flag =
        |word: &OsString| word.to_str().is_some_and(|of| of.starts_with('-') && !of.contains('='));
    for value in values(matches, name) {
        let is_flag =
            value.strip_prefix('-').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        let is_file = || Path::new(value).metadata().is_ok_and(|file| !file.is_dir());
        // The value of `--tester` consists of flags, and a separator may be a dash.
        let is_misplaced = (is_flag && !["tester", "out-ifs"].contains(&name)) || is_file();
        if is_misplaced && words.windows(2).any(|pair| is_bare_flag(&pair[0]) && pair[1] == value) {
            return Err(format!(
                "`--{name}` needs a value, and `{value}` is an input or a flag; write `--{name}=VALUE`"
            ));
        }
    }
    Ok(())
}

/// A file of configurations has lines such as `[name]: --restarts=L,60`. It can set any of clasp's flags, also those
/// that change the result, so it can be ignored only if all of its flags can.
fn require_only_tuning(configuration: &str) -> Result<(), String> {
    if CONFIGURATIONS.contains(&&*configuration.to_ascii_lowercase()) {
        return Ok(());
    }
    let text = std::fs::read_to_string(configuration).map_err(|error| {
        let names = CONFIGURATIONS.join(", ");
        format!(
            "`--configuration` needs one of {names} or a file, and `{configuration}` cannot be read: {error}"
        )
    })?;
    let tuning = FLAGS.iter().filter(|flag| flag.treatment == Treatment::Ignored || flag.name == "seed");
    let mut grammar =
        Command::new("").no_binary_name(true).infer_long_args(true).args(tuning.flat_map(arguments));
    let text = text.replace("\r\n", "\n").replace("\\\n", " ");
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let flags = line.split_once(':').map(|(_, flags)| flags.split_whitespace());
        if flags.is_none_or(|flags| grammar.try_get_matches_from_mut(flags).is_err()) {
            return Err(format!(
                "`--configuration={configuration}` is not supported, because this line of the file does more than \
                 tune the search: {}",
                printable(line)
            ));
        }
    }
    Ok(())
}

fn refusal(name: &str) -> String {
    let advice = match name {
        "no-ufs-check" => "; `--supp-models` gives the supported models",
        "solve-limit" => "; `--time-limit` bounds a search",
        "output-debug" => "; `loopsat ground --text` prints the ground program",
        _ => "",
    };
    format!("clingo's `--{name}` is not supported{advice}")
}

/// Returns the given flags that are ignored, or an error message if one of them cannot be ignored.
pub fn ignored(matches: &ArgMatches, words: &[OsString]) -> Result<Vec<String>, String> {
    require_value("out-ifs", matches, words)?;
    let mut ignored = Vec::new();
    for flag in FLAGS {
        match flag.treatment {
            Treatment::Implemented => {}
            Treatment::Ignored => {
                match (flag.name, flag.arity) {
                    ("configuration", _) => values(matches, flag.name).try_for_each(require_only_tuning)?,
                    (name, Arity::Required) => require_value(name, matches, words)?,
                    _ => {}
                }
                let names = [flag.name.to_owned()].into_iter().chain(negation(flag));
                ignored.extend(names.filter(|name| is_given(matches, name)).map(|name| format!("--{name}")));
            }
            Treatment::Refused(defaults) => {
                let mut parts = values(matches, flag.name).flat_map(|value| value.split(','));
                if is_given(matches, flag.name)
                    && (defaults.is_empty() || !parts.all(|of| defaults.contains(&of)))
                {
                    return Err(refusal(flag.name));
                }
            }
        }
    }
    Ok(ignored)
}

/// What `--help=2` and `--help=3` add.
pub fn help() -> String {
    let list = |is_wanted: fn(Treatment) -> bool| {
        let flags = FLAGS.iter().filter(|flag| flag.is_listed && is_wanted(flag.treatment));
        let names = Vec::from_iter(flags.map(|flag| format!("--{}", flag.name)));
        Vec::from_iter(names.chunks(5).map(|line| format!("\n  {}", line.join(" ")))).concat()
    };
    format!(
        "Flags of clingo that work here:{}\n\nFlags of clingo that are ignored with a warning:{}\n\n\
         Flags of clingo that are errors:{}",
        list(|treatment| treatment == Treatment::Implemented),
        list(|treatment| treatment == Treatment::Ignored),
        list(|treatment| matches!(treatment, Treatment::Refused(_))),
    )
}
