//! Parsers for the values of flags, including clingo's words for extreme numbers and for switching something off.

/// `-1` and `umax` stand for the greatest unsigned number of 32 bits, and `imax` for the greatest signed one.
pub fn unsigned(text: &str) -> Result<u32, &'static str> {
    match text.trim() {
        "-1" | "umax" => Ok(u32::MAX),
        "imax" => Ok(i32::MAX.unsigned_abs()),
        digits => digits.parse().map_err(|_| "expected a number from 0 to 4294967295"),
    }
}

/// `imax` and `imin` stand for the greatest and the least number that clingo's flags have room for.
pub fn signed(text: &str) -> Result<i128, &'static str> {
    match text.trim() {
        "imax" => Ok(i64::MAX.into()),
        "imin" => Ok(i64::MIN.into()),
        digits => digits.parse().map_err(|_| "expected an integer"),
    }
}

pub fn is_off(text: &str) -> bool {
    ["no", "off", "false", "0"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Parses a limit, where 0 means that there is none.
pub fn limit(text: &str) -> Result<usize, std::num::ParseIntError> {
    text.parse().map(|count| if count == 0 { usize::MAX } else { count })
}
