//! The parts of aspif statements that are more than a plain number.

use crate::Literal;
use crate::numeric::{Reader, Result};

pub fn literal(reader: &mut Reader) -> Result<Literal> {
    match reader.number("a literal", ..)? {
        0 => reader.error("0 is not a literal"),
        number @ 1.. => Ok(reader.atom_numbered(number).positive()),
        number => Ok(reader.atom_numbered(number).negative()),
    }
}

/// A text after its length in bytes.
pub fn text<'a>(reader: &mut Reader<'a>) -> Result<&'a str> {
    let length = reader.number("the length of a name", 0..=i64::from(u32::MAX))? as usize;
    let rest = reader.text[reader.at..].strip_prefix([' ', '\u{a0}']);
    let Some((name, rest)) = rest.and_then(|rest| rest.split_at_checked(length)) else {
        return reader.error("no name of this length follows");
    };
    if !name.is_ascii() && !rest.starts_with(char::is_whitespace) {
        return reader
            .error("the name is longer than this many bytes, so the file's encoding has been changed");
    }
    reader.at = reader.text.len() - rest.len();
    Ok(name)
}
