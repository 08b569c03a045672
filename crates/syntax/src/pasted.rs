//! Removes colour codes and Markdown fences from text that was copied from a terminal, a chat or a README.

use crate::encoding::Decoded;

const FENCE: &str = "```";

/// The length of the code at the start of `text` that sets a colour, or that paints the rest of the line with it.
fn colour_code(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("\x1b[")?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    rest.strip_prefix(['m', 'K']).map(|rest| text.len() - rest.len())
}

/// Removes colour codes. They are kept in strings and comments, and in aspif, where each name is preceded by its
/// length.
pub fn remove_colours(decoded: &mut Decoded) {
    if !decoded.text.contains('\x1b') || decoded.text.starts_with("asp ") {
        return;
    }
    let (old, mut guesses) = (std::mem::take(&mut decoded.text), decoded.guesses.iter_mut().peekable());
    let (mut end, mut is_in_string, mut is_escaped, mut is_in_comment) = (0, false, false, false);
    for (at, c) in old.char_indices() {
        if let Some(length) = colour_code(&old[at..]).filter(|_| !is_in_string && !is_in_comment) {
            end = at + length;
        }
        if at < end {
            continue;
        }
        if let Some(guess) = guesses.next_if(|guess| **guess as usize == at) {
            *guess = decoded.text.len() as u32;
        }
        decoded.text.push(c);
        is_in_string = (is_in_string ^ (c == '"' && !is_escaped && !is_in_comment)) && c != '\n';
        is_in_comment = (is_in_comment || c == '%' && !is_in_string) && c != '\n' && c != '\r';
        is_escaped = c == '\\' && !is_escaped;
    }
}

/// Replaces a Markdown fence around the whole text with spaces, so that lines and columns do not change.
pub fn remove_fence(text: &mut String) {
    let Some(inner) = text.trim().strip_prefix(FENCE).and_then(|rest| rest.strip_suffix(FENCE)) else {
        return;
    };
    let language = inner.bytes().take_while(u8::is_ascii_alphanumeric).count();
    if inner[language..].starts_with(['\n', '\r']) {
        let start = text.len() - text.trim_start().len();
        text.truncate(start + FENCE.len() + inner.len());
        text.replace_range(start..start + FENCE.len() + language, &" ".repeat(FENCE.len() + language));
    }
}
