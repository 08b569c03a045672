//! The flags of an application: those of `solve`, and its own.

use std::collections::HashSet;
use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};

use super::clingo_flags::FLAGS;
use super::{Command, Solve, compatibility, take_help_level, with_equals};

/// The ids of the flags that need the supervisor or the command line's own search.
const ONLY_FOR_COMMANDS: [&str; 5] = ["destination", "memory_limit", "no_scripts", "sat_cmd", "trace"];

/// An option that an application adds.
pub struct ApplicationOption {
    /// The heading under which the help lists it.
    pub group: String,
    /// The long name, without dashes.
    pub name: String,
    /// The letter of its short form.
    pub short: Option<char>,
    /// `--help=N` lists the options whose level is less than `N`.
    pub level: u8,
    /// The text in the help, where `%A` stands for `value_name`.
    pub description: String,
    /// The name of its value in the help, such as `<n>`.
    pub value_name: String,
    /// What it takes.
    pub kind: OptionKind,
}

/// What an [`ApplicationOption`] takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OptionKind {
    /// No value. It also has the form `--no-NAME`.
    Flag,
    /// One value.
    Single,
    /// One value each time that it is given.
    Repeated,
}

/// The id of an option or of its negation. It is not the name, which may be the id of one of loopsat's flags.
fn id(index: usize, is_negated: bool) -> String {
    format!("{index} {is_negated}")
}

/// Fails if a name cannot be typed, or if clingo or an earlier option has it.
fn check_names(options: &[ApplicationOption]) -> Result<HashSet<&str>, String> {
    let mut names: HashSet<&str> = FLAGS.iter().map(|flag| flag.name).collect();
    let mut letters: HashSet<char> = FLAGS.iter().filter_map(|flag| flag.short).chain(['o']).collect();
    for ApplicationOption { name, short, .. } in options {
        if name.is_empty() || name.starts_with('-') || name.contains(['=', '\0']) || *short == Some('-') {
            return Err(format!("`{name}` cannot be the name of an option"));
        }
        if !names.insert(name) || short.is_some_and(|letter| !letters.insert(letter)) {
            return Err(format!("duplicate option: '{name}'"));
        }
    }
    Ok(names)
}

fn argument(index: usize, option: &ApplicationOption, help_level: u8) -> Arg {
    let ApplicationOption { group, name, short, level, description, value_name, kind } = option;
    let help = Vec::from_iter(description.split("%%").map(|part| part.replace("%A", value_name))).join("%");
    let argument = Arg::new(id(index, false)).long(name).short(*short).help(help).help_heading(group);
    let argument = argument.hide(*level >= help_level);
    let action = match kind {
        OptionKind::Flag => return argument.action(ArgAction::SetTrue),
        OptionKind::Single => ArgAction::Set,
        OptionKind::Repeated => ArgAction::Append,
    };
    // clap adds the angle brackets.
    let bare = value_name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(value_name);
    argument.action(action).value_name(bare.to_owned()).allow_hyphen_values(true)
}

/// The arguments for `options`. A flag has no negation if another option has that name.
fn arguments(options: &[ApplicationOption], names: &HashSet<&str>, help_level: u8) -> Vec<Arg> {
    let mut all = Vec::new();
    for (index, option) in options.iter().enumerate() {
        all.push(argument(index, option, help_level));
        let negation = format!("no-{}", option.name);
        if option.kind == OptionKind::Flag && !names.contains(&*negation) {
            let argument = Arg::new(id(index, true)).long(negation).action(ArgAction::SetTrue);
            all.push(argument.hide(true).conflicts_with(id(index, false)));
        }
    }
    all
}

/// The flags of `solve` and `own`. Where both have a name, which is never one of clingo's, it belongs to `own`.
fn grammar(command: clap::Command, own: Vec<Arg>) -> clap::Command {
    let version = Arg::new("version").short('v').long("version").action(ArgAction::Version);
    let command = compatibility::accept(Solve::augment_args(command)).arg(version.help("Print the version"));
    let mut withdrawn = String::new();
    let command = command.mut_args(|argument| {
        let is_taken =
            argument.get_long().is_some_and(|name| own.iter().any(|of| of.get_long() == Some(name)));
        if is_taken || ONLY_FOR_COMMANDS.contains(&argument.get_id().as_str()) {
            // `Solve` needs all its arguments to exist, so this one gets a name that no command line can have.
            withdrawn.push('\0');
            argument.long(&withdrawn).short(None).hide(true)
        } else if argument.get_id() == "ground_format" {
            argument.short('o')
        } else {
            argument
        }
    });
    command.args(own).disable_version_flag(true).infer_long_args(true).no_binary_name(true)
}

/// The values of `options`, in the order of the command line.
fn values(options: &[ApplicationOption], matches: &ArgMatches) -> Vec<(usize, String)> {
    let mut given = Vec::new();
    for (index, option) in options.iter().enumerate() {
        if option.kind == OptionKind::Flag {
            let is_given =
                |is_negated: &bool| matches!(matches.try_get_one(&id(index, *is_negated)), Ok(Some(true)));
            let value = [false, true].into_iter().find(is_given).map(|is_negated| (!is_negated).to_string());
            given.extend(value.map(|value| (0, index, value)));
        } else {
            let places = matches.indices_of(&id(index, false)).into_iter().flatten();
            let values = matches.get_many::<String>(&id(index, false)).into_iter().flatten();
            given.extend(places.zip(values).map(|(place, value)| (place, index, value.clone())));
        }
    }
    given.sort();
    given.into_iter().map(|(_, index, value)| (index, value)).collect()
}

/// Returns `solve` or `ground`, and the values of `options`. The error is as for [`parse`](super::parse).
pub fn parse_application(
    name: &str,
    version: String,
    options: &[ApplicationOption],
    words: Vec<OsString>,
) -> Result<(Command, Vec<(usize, String)>), clap::Error> {
    let mut words = Vec::from_iter(words.into_iter().map(with_equals));
    let help_level = take_help_level(&mut words);
    let mut command = clap::Command::new(name.to_owned()).version(version);
    if help_level > 1 {
        command = command.after_help(compatibility::help());
    }
    let names =
        check_names(options).map_err(|message| command.error(ErrorKind::ArgumentConflict, message))?;
    let mut command = grammar(command, arguments(options, &names, help_level));
    let matches = command.try_get_matches_from_mut(&words)?;
    let settled = Solve::from_arg_matches(&matches)?.settle(&command, &matches, &words);
    Ok((settled.map_err(|error| error.format(&mut command))?, values(options, &matches)))
}
