//! Parsing symbols as clingo prints them, for the names in ground input.

use super::{Symbol, Symbols};

/// A function term whose `(` has been read.
struct Open<'a> {
    name: &'a str,
    negated: bool,
    first_argument: usize,
}

impl Symbols {
    /// A symbol that prints as exactly `text`: the term that it spells, or else the text verbatim.
    pub fn parse(&mut self, text: &str) -> Symbol {
        let term = self.parse_term(text).filter(|&symbol| self.display(symbol).to_string() == text);
        term.unwrap_or_else(|| self.verbatim(text))
    }

    /// This may accept text that is no term, so the caller prints the result and compares it with the text.
    fn parse_term(&mut self, mut text: &str) -> Option<Symbol> {
        let mut done: Vec<Symbol> = Vec::new();
        let mut open: Vec<Open> = Vec::new();
        while !text.is_empty() {
            if let Some(rest) = text.strip_prefix(',') {
                text = rest;
            } else if let Some(rest) = text.strip_prefix(')') {
                let Open { name, negated, first_argument } = open.pop()?;
                let signature = self.signature(name, done.len() - first_argument, negated);
                let function = self.function(signature, &done[first_argument..]);
                done.truncate(first_argument);
                done.push(function);
                text = rest;
            } else if let Some(rest) = text.strip_prefix('"') {
                let (content, rest) = unescape(rest)?;
                done.push(self.string(&content));
                text = rest;
            } else {
                let (word, rest) = text.split_at(text.find(['(', ')', ',']).unwrap_or(text.len()));
                let (name, negated) = word.strip_prefix('-').map_or((word, false), |name| (name, true));
                text = rest.strip_prefix('(').unwrap_or(rest);
                if !rest.starts_with('(') {
                    done.push(self.parse_word(word, name, negated)?);
                } else if name.is_empty() || is_identifier(name) {
                    open.push(Open { name, negated, first_argument: done.len() });
                } else {
                    return None;
                }
            }
        }
        done.pop()
    }

    fn parse_word(&mut self, word: &str, name: &str, negated: bool) -> Option<Symbol> {
        match word {
            "#inf" => Some(Symbol::INFIMUM),
            "#sup" => Some(Symbol::SUPREMUM),
            _ if is_identifier(name) => {
                let signature = self.signature(name, 0, negated);
                Some(self.function(signature, &[]))
            }
            _ => word.parse().ok().map(|number| self.integer(number)),
        }
    }
}

fn is_identifier(name: &str) -> bool {
    name != "not"
        && name.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'')
}

/// The content of a string whose opening quote has been read, and what follows its closing one.
fn unescape(text: &str) -> Option<(String, &str)> {
    let mut content = String::new();
    let mut chars = text.chars();
    loop {
        content.push(match chars.next()? {
            '"' => return Some((content, chars.as_str())),
            '\\' => chars.next().map(|c| if c == 'n' { '\n' } else { c })?,
            c => c,
        });
    }
}
