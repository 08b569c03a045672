//! The statistics that a script or an application adds, which `--stats` prints as clingo does.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

/// A tree of numbers. Printing it recurses, so whoever builds it must limit its depth.
pub enum UserStatistic {
    /// A number.
    Value(f64),
    /// Numbered children.
    Array(Vec<UserStatistic>),
    /// Named children, in the order in which they are printed.
    Map(Vec<(String, UserStatistic)>),
}

impl Serialize for UserStatistic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) if f64::from(*value as i32) == *value => {
                serializer.serialize_i32(*value as i32)
            }
            Self::Value(value) => serializer.serialize_f64(*value),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(key, child)| (key, child))),
        }
    }
}

/// Writes one line for each number, and a heading for each map. Every line starts with `indent`.
pub fn write_entries(
    out: &mut dyn Write,
    indent: &str,
    entries: &[(String, UserStatistic)],
) -> io::Result<()> {
    entries.iter().try_for_each(|(key, child)| match child {
        UserStatistic::Array(items) => write_items(out, indent, &format!("{key} "), items),
        _ => write_child(out, indent, key, child),
    })
}

fn write_items(out: &mut dyn Write, indent: &str, prefix: &str, items: &[UserStatistic]) -> io::Result<()> {
    items
        .iter()
        .enumerate()
        .try_for_each(|(i, item)| write_child(out, indent, &format!("[{prefix}{i}]"), item))
}

fn write_child(out: &mut dyn Write, indent: &str, key: &str, child: &UserStatistic) -> io::Result<()> {
    let (label, deeper) = (format!("{indent}{key}"), format!("{indent}  "));
    match child {
        UserStatistic::Value(value) => writeln!(out, "{label:<13}: {value}"),
        UserStatistic::Array(items) if !items.is_empty() => {
            writeln!(out, "{label}").and_then(|()| write_items(out, &deeper, "", items))
        }
        UserStatistic::Map(entries) if !entries.is_empty() => {
            writeln!(out, "{label}").and_then(|()| write_entries(out, &deeper, entries))
        }
        _ => Ok(()),
    }
}
