//! The flags that say how answers are printed.

use clap::{Args, ValueEnum};

use super::values;

#[derive(Args, Clone)]
pub struct Output {
    /// The output format
    #[arg(long, value_enum, default_value_t = Format::Text)]
    outf: Format,
    /// The same as --outf=2
    #[arg(long, conflicts_with = "outf")]
    json: bool,
    /// Which models, and which costs, to print: 0 all, 1 the last, 2 none (a bare -q)
    #[arg(short, long, value_name = "M[,C]", value_parser = quiet)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    quiet: Option<Quiet>,
    /// With -V0, print only the models and the result
    #[arg(short = 'V', long, value_name = "LEVEL", default_value_t = 1, hide_default_value = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1", value_parser = values::unsigned)]
    pub verbose: u32,
    /// Print choices, conflicts and restarts, sizes, the engine, and the numbers of candidates and loop formulas
    #[arg(short, long, value_name = "LEVEL", default_value = "0", hide_default_value = true, value_parser = level)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub stats: u8,
    /// The separator between atoms and between costs in text output; \n and \t are understood
    #[arg(
        long,
        value_name = "TEXT",
        default_value = " ",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    #[arg(id = "out-ifs")]
    out_ifs: String,
    /// The format of an atom in text output, with %s or %0 for the atom
    #[arg(long, value_name = "FORMAT", value_parser = around, allow_hyphen_values = true)]
    pub out_atomf: Option<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Text
    #[value(name = "0")]
    Text,
    /// The text of the ASP competitions
    #[value(name = "1")]
    Competition,
    /// JSON
    #[value(name = "2")]
    Json,
    /// Nothing
    #[value(name = "3")]
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Printed {
    All,
    /// The last model, and those that are known to be optimal.
    Best,
    None,
}

/// The levels of `--quiet` for terms, for costs and for the summaries of single calls. `None` keeps the default.
#[derive(Clone, Copy, Default)]
struct Quiet([Option<Printed>; 3]);

impl Output {
    pub fn format(&self) -> Format {
        if self.json { Format::Json } else { self.outf }
    }

    /// Which models have their atoms printed, and which their costs.
    pub fn printed(&self) -> [Printed; 2] {
        let Quiet([terms, costs, _]) = self.quiet.unwrap_or_default();
        [terms, costs.or(terms)].map(|printed| match self.format() {
            Format::Nothing => Printed::None,
            Format::Competition => printed.unwrap_or(Printed::Best),
            _ => printed.unwrap_or(Printed::All),
        })
    }

    /// Whether `--quiet` asks for a summary of single calls, which is not implemented.
    pub fn wants_call_summaries(&self) -> bool {
        self.quiet.is_some_and(|Quiet([.., calls])| calls.is_some_and(|calls| calls != Printed::None))
    }

    pub fn separator(&self) -> String {
        let unescaped = |part: &str| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b");
        Vec::from_iter(self.out_ifs.split("\\\\").map(unescaped)).join("\\")
    }
}

fn quiet(text: &str) -> Result<Quiet, &'static str> {
    const EXPECTED: &str = "expected up to three of 0, 1 and 2, with commas between them";
    let mut levels = Quiet::default();
    for (place, level) in text.split(',').enumerate() {
        *levels.0.get_mut(place).ok_or(EXPECTED)? = match values::unsigned(level).map_err(|_| EXPECTED)? {
            0 => Some(Printed::All),
            1 => Some(Printed::Best),
            u32::MAX => None,
            _ => Some(Printed::None),
        };
    }
    Ok(levels)
}

/// Parses the level of `--stats`. clingo has a second one for its minimality checker, which is ignored.
fn level(text: &str) -> Result<u8, std::num::ParseIntError> {
    let level = text.split(',').next().unwrap_or(text);
    if values::is_off(level) { Ok(0) } else { level.parse() }
}

/// Splits the format of `--out-atomf` into the text before the atom and the text after it.
fn around(format: &str) -> Result<(String, String), &'static str> {
    const EXPECTED: &str = "expected one %s or %0, and %% for any other %";
    let (mut parts, mut characters) = (vec![String::new()], format.chars());
    while let Some(character) = characters.next() {
        match (character == '%').then(|| characters.next()) {
            Some(Some('s' | '0')) => parts.push(String::new()),
            None | Some(Some('%')) => parts.last_mut().into_iter().for_each(|part| part.push(character)),
            _ => return Err(EXPECTED),
        }
    }
    <[String; 2]>::try_from(parts).map(Into::into).map_err(|_| EXPECTED)
}
