//! The command line of an external solver.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;

const FORMULA: &str = "{}";
const RESULT: &str = "{out}";

/// A program and its arguments, in which `{}` stands for the file of the formula and `{out}` for one for the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SatCommand {
    program: String,
    arguments: Vec<String>,
}

/// Whether a backslash before `next` only protects it, given the `quote` that is open. Outside quotes a shell drops
/// every backslash. Here one stays if `next` needs no protection, as in `C:\tools\kissat.exe`.
fn is_escaped(next: char, quote: Option<char>) -> bool {
    match quote {
        None => next.is_ascii_whitespace() || (next.is_ascii_punctuation() && !"_.-+/@%:".contains(next)),
        Some('"') => "\"\\$`\n".contains(next),
        Some(_) => false,
    }
}

/// Splits a command line into words. Returns `None` if a quote is not closed.
fn split(text: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\\' => match characters.next_if(|&next| is_escaped(next, quote)) {
                Some('\n') => {}
                escaped => word.get_or_insert_default().push(escaped.unwrap_or('\\')),
            },
            _ if quote == Some(character) => quote = None,
            '\'' | '"' if quote.is_none() => (quote, word) = (Some(character), word.or(Some(String::new()))),
            ' ' | '\t' | '\n' if quote.is_none() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

/// Splits at blanks, with the quotes of a POSIX shell. Nothing is expanded, and `#` starts no comment.
impl FromStr for SatCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut words = split(text).ok_or("a quote is not closed")?.into_iter();
        Ok(Self { program: words.next().ok_or("expected a command")?, arguments: words.collect() })
    }
}

impl SatCommand {
    pub(super) fn program(&self) -> &str {
        &self.program
    }

    /// Whether an argument names the file of the formula. Otherwise the solver reads the formula from its standard
    /// input.
    pub(super) fn names_formula(&self) -> bool {
        self.arguments.iter().any(|word| word.contains(FORMULA))
    }

    /// Whether an argument names the file for the result. Otherwise the solver writes the result to its standard
    /// output.
    pub(super) fn names_result(&self) -> bool {
        self.arguments.iter().any(|word| word.contains(RESULT))
    }

    pub(super) fn with_files(&self, formula: &Path, result: &Path) -> Command {
        let fill = |word: &String| {
            let (mut filled, mut rest) = (OsString::new(), word.as_str());
            let first_place = |text: &str| {
                let places = [(FORMULA, formula), (RESULT, result)].into_iter();
                places.filter_map(|(name, path)| Some((text.find(name)?, name, path))).min()
            };
            while let Some((at, name, path)) = first_place(rest) {
                filled.push(&rest[..at]);
                filled.push(path);
                rest = &rest[at + name.len()..];
            }
            filled.push(rest);
            filled
        };
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(fill));
        command
    }
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn backslash_stays_unless_it_protects_a_character() {
        for (text, words) in [
            (r"C:\tools\_new\.bin\kissat.exe {}", &[r"C:\tools\_new\.bin\kissat.exe", "{}"][..]),
            (r#""C:\Program Files\x" tr -d \r dir\"#, &[r"C:\Program Files\x", "tr", "-d", r"\r", r"dir\"]),
            (r"'\\host\a b\' \{\}", &[r"\\host\a b\", "{}"]),
            (r#"my\ solver a\\b \'\" "\"\$""#, &["my solver", r"a\b", "'\"", "\"$"]),
            ("a '' \\\n b\"c d\"e #f {}", &["a", "", "bc de", "#f", "{}"]),
        ] {
            assert_eq!(split(text).unwrap(), words, "{text}");
        }
        assert_eq!([split("a 'b"), split(r#"a "b\""#)], [None, None]);
    }
}
