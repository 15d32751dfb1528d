//! Numbers as spreadsheets spell them. One that has lost digits or could mean two things is refused.

const NOT_A_NUMBER: &str = "is not a number of zero or more";
pub const ROUNDED: &str =
    "a spreadsheet has rounded; format the column as a number with all its digits";
const AMBIGUOUS: &str =
    "has either a decimal mark or a thousands separator; save it without thousands separators";

/// A number in any locale's spelling.
struct Numeral {
    whole: String,
    fraction: String,
    /// The mark in a number such as `1,234`, which may instead separate thousands.
    doubtful_mark: Option<char>,
}

impl Numeral {
    fn parse(field: &str) -> Result<Self, &'static str> {
        let mark = field.chars().rfind(|c| matches!(c, '.' | ','));
        let decimal_mark = mark.filter(|&mark| field.matches(mark).count() == 1);
        let (front, fraction) =
            decimal_mark.and_then(|mark| field.split_once(mark)).unwrap_or((field, "0"));
        let groups: Vec<&str> =
            front.split(['.', ',', '\'', '’', ' ', '\u{a0}', '\u{202f}']).collect();
        let leads_groups = groups[0].len() <= 3 && !groups[0].starts_with('0');
        let grouped =
            groups.len() == 1 || (leads_groups && groups[1..].iter().all(|g| g.len() == 3));
        let whole = groups.concat();
        if !(grouped && is_digits(&whole) && is_digits(fraction)) {
            return Err(NOT_A_NUMBER);
        }
        let doubtful = groups.len() == 1 && leads_groups && fraction.len() == 3;
        let doubtful_mark = decimal_mark.filter(|_| doubtful);
        Ok(Self { whole, fraction: fraction.to_owned(), doubtful_mark })
    }
}

fn scientific(field: &str) -> Option<f64> {
    let value: f64 = field.contains(['e', 'E']).then(|| field.replace(',', "."))?.parse().ok()?;
    (value.is_finite() && value >= 0.0).then_some(value)
}

pub fn whole(field: &str) -> Result<u64, &'static str> {
    if let Ok(number) = field.parse() {
        return Ok(number);
    }
    if scientific(field).is_some() {
        return Err(ROUNDED);
    }
    let Numeral { whole, fraction, doubtful_mark } = Numeral::parse(field)?;
    let digits = match (doubtful_mark, fraction.bytes().all(|digit| digit == b'0')) {
        (None, true) => whole,
        (None, false) => return Err("is not a whole number"),
        (Some(_), true) => return Err(AMBIGUOUS),
        // A count has no fraction, so the mark separates thousands.
        (Some(_), false) => whole + &fraction,
    };
    digits.parse().map_err(|_| "is too large")
}

/// The `separator` of the fields settles what a doubtful mark means.
pub fn real(field: &str, separator: u8) -> Result<f64, &'static str> {
    if let Some(value) = scientific(field) {
        return Ok(value);
    }
    let Numeral { whole, fraction, doubtful_mark } = Numeral::parse(field)?;
    match (doubtful_mark, separator) {
        (None, _) | (Some('.'), b',') | (Some(','), b';') => {
            let value = format!("{whole}.{fraction}").parse().ok();
            value.filter(|value: &f64| value.is_finite()).ok_or("is too large")
        }
        _ => Err(AMBIGUOUS),
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_in_any_locale_or_refused() {
        for field in
            ["1234567", "1,234,567", "1.234.567,00", "1\u{202f}234\u{202f}567", "1234567.0"]
        {
            assert_eq!(whole(field), Ok(1_234_567), "{field}");
        }
        assert_eq!(whole("1.234"), Ok(1234));
        assert_eq!(whole("12,000"), Err(AMBIGUOUS));
        assert_eq!(whole("1,23457E+11"), Err(ROUNDED));
        assert_eq!(whole("12.5"), Err("is not a whole number"));
        for field in ["-1", "1,23,4", "many", "NaN", "1..2", ","] {
            assert_eq!(whole(field), Err(NOT_A_NUMBER), "{field}");
        }
    }

    #[test]
    fn the_separator_settles_a_doubtful_decimal_mark() {
        assert_eq!(real("1234,5", b';'), Ok(1234.5));
        assert_eq!(real("1,234.5", b','), Ok(1234.5));
        assert_eq!(real("1,5E+03", b';'), Ok(1500.0));
        assert_eq!(real("1.234", b','), Ok(1.234));
        assert_eq!(real("1,234", b';'), Ok(1.234));
        assert_eq!(real("1,234", b','), Err(AMBIGUOUS));
        assert_eq!(real("1.234", b';'), Err(AMBIGUOUS));
        assert_eq!(real("inf", b','), Err(NOT_A_NUMBER));
    }
}
