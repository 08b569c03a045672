//! Suggestions for misspelt names.

use std::io;
use std::path::Path;

use crate::Diagnostic;

/// Longer names get no suggestion, because the edit distance takes quadratic time.
const MAX_LENGTH: usize = 100;

/// The candidate with the smallest edit distance to `name`, if that distance is small enough. Case is ignored.
pub fn nearest<T, N: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = (N, T)>) -> Option<T> {
    let (name, limit) = (name.to_lowercase(), (name.len() / 3).min(3));
    let distance = |(other, candidate): (N, T)| {
        let other = other.as_ref();
        let is_comparable = other.len().abs_diff(name.len()) <= limit && name.len() <= MAX_LENGTH;
        let distance = is_comparable.then(|| strsim::osa_distance(&name, &other.to_lowercase()))?;
        (distance <= limit).then_some((distance, candidate))
    };
    candidates
        .into_iter()
        .filter_map(distance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// A file in the same folder as `path` that has a similar name, or the same name with one more extension, which file
/// managers often hide.
pub(crate) fn near_file(path: &Path) -> Option<String> {
    let (folder, name) = (path.parent()?, path.file_name()?.to_str()?);
    let entries = Path::new(".").join(folder).read_dir().ok()?.take(10_000).flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|other| other != name);
    names.sort();
    let longer = names.iter().find(|other| other.rsplit_once('.').is_some_and(|(stem, _)| stem == name));
    let near = longer.or_else(|| nearest(name, names.iter().map(|other| (other, other))))?;
    Some(crate::printable(&folder.join(near).to_string_lossy()).collect())
}

/// The error for a file that cannot be opened or read.
pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let name: String = crate::printable(&path.to_string_lossy()).collect();
    let (cause, help) = match error.kind() {
        _ if path.is_dir() => {
            let help = format!("name the files in it, as in `{}`", Path::new(&name).join("*.lp").display());
            ("it is a directory".into(), Some(help))
        }
        io::ErrorKind::NotFound => {
            ("there is no such file".into(), near_file(path).map(|near| format!("did you mean `{near}`?")))
        }
        _ => (error.to_string(), None),
    };
    Diagnostic { help, ..Diagnostic::error(format!("cannot read `{name}`: {cause}")) }
}
