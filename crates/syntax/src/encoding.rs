//! Decodes the bytes of a file, in the encodings that common editors and shells produce.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, pasted};

pub struct Decoded {
    pub text: String,
    pub encoding: &'static str,
    /// The offsets of the characters whose bytes are not valid in that encoding, and had to be guessed.
    pub guesses: Vec<u32>,
}

const UNPACK: &str = "unpack it first, or pipe it in, as in `zcat FILE | loopsat`";
const SAVE: &str = "save the program as plain text";

/// The magic bytes of file formats that are not plain text, with a description and advice for each.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (b"\x1f\x8b", "compressed with gzip", UNPACK),
    (b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (b"BZh91AY&SY", "compressed with bzip2", UNPACK),
    (b"PK\x03\x04", "a zip archive, or a document of a word processor", SAVE),
    (b"{\\rtf", "in Rich Text Format", SAVE),
    (b"%PDF-1.", "a PDF document", SAVE),
    (b"<!DOCTYPE html", "a web page", "download the raw file instead"),
];

/// Detects UTF-8, UTF-16 and UTF-32 by a byte-order mark, or else by the zero bytes of an initial ASCII character.
pub fn decode(name: &str, mut bytes: Vec<u8>) -> Result<Decoded, Diagnostic> {
    if let Some((_, what, help)) = FOREIGN.iter().find(|kind| bytes.starts_with(kind.0)) {
        return Err(Diagnostic::error(format!("cannot read `{name}`: it is {what}")).help(*help));
    }
    let mut decoded = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, 1..=0x7f, 0, 0, 0, ..] => {
            utf_32(&bytes, u32::from_le_bytes)
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf_32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf_16(&bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf_16(&bytes, UTF_16BE),
        _ => {
            bytes.drain(..if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
            utf_8(bytes)
        }
    };
    // DOS ended a text file with Ctrl-Z, and some programs fill the last block with it or with zeros.
    let body = decoded.text.trim_end_matches(['\x1a', '\0', '\n', '\r', ' ']).len();
    if let Some(at) = decoded.text[body..].find('\x1a') {
        decoded.text.truncate(body + at);
    }
    pasted::remove_colours(&mut decoded);
    pasted::remove_fence(&mut decoded.text);
    Ok(decoded)
}

/// Bytes that are not valid UTF-8 are read as Windows-1252, the most likely code page.
fn utf_8(bytes: Vec<u8>) -> Decoded {
    let mut guesses = Vec::new();
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::new();
        for chunk in error.as_bytes().utf8_chunks() {
            text += chunk.valid();
            for guess in WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.chars() {
                guesses.push(text.len() as u32);
                text.push(guess);
            }
        }
        text
    });
    Decoded { text, encoding: "UTF-8", guesses }
}

fn utf_16(bytes: &[u8], encoding: &'static Encoding) -> Decoded {
    let bytes = bytes.strip_suffix(b"\x1a").filter(|rest| rest.len() % 2 == 0).unwrap_or(bytes);
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    wide(text.into_owned(), "UTF-16", is_damaged)
}

fn utf_32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().map(|&unit| char::from_u32(number(unit)));
    let characters = characters.skip_while(|&c| c == Some('\u{feff}')).chain(rest.first().map(|_| None));
    let text = characters.clone().map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    wide(text, "UTF-32", { characters }.any(|c| c.is_none()))
}

fn wide(text: String, encoding: &'static str, is_damaged: bool) -> Decoded {
    let replaced = text.match_indices(char::REPLACEMENT_CHARACTER).take_while(|_| is_damaged);
    Decoded { guesses: replaced.map(|(at, _)| at as u32).collect(), text, encoding }
}
