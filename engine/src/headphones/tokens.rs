//! Turns text into lines of words and numbers.

use super::dialect::Dialect;
use std::ops::RangeInclusive;

pub(super) fn lines(text: &str) -> Vec<String> {
    let unified = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    unified.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).map(String::from).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// In lower case.
    Word(String),
    /// As it is written, since its commas and points may mean two things.
    Number(String),
    Colon,
}

fn plain(character: char) -> Option<char> {
    Some(match character {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(character) - 0xfee0)?,
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => return None,
        _ => character,
    })
}

/// All before any comment. Other punctuation only separates.
pub(super) fn tokens(line: &str, dialect: Dialect) -> Vec<Token> {
    let line = line.chars().filter_map(plain).collect::<String>().to_lowercase();
    let line: Vec<char> = line
        .split('#')
        .next()
        .and_then(|line| line.split("//").next())
        .unwrap_or("")
        .chars()
        .collect();
    let is_digit = |at: usize| line.get(at).is_some_and(char::is_ascii_digit);
    let is =
        |at: usize, marks: &str| line.get(at).is_some_and(|character| marks.contains(*character));
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < line.len() {
        let start = at;
        let digits_from = |at: usize| is_digit(at) || is(at, ".") && is_digit(at + 1);
        // A sign may stand apart from its number.
        let sign = if is(at, "+-") { 1 + usize::from(is(at + 1, " ")) } else { 0 };
        if digits_from(at + sign) {
            at += sign + 1;
            while is_digit(at)
                || is(at, ".,'’\u{202f}e") && is_digit(at + 1)
                || is(at, "e") && is(at + 1, "+-") && is_digit(at + 2)
                || is(at, "+-") && is(at - 1, "e")
            {
                at += 1;
            }
            // An accountant's `(4.5)` or `4.5-` keeps its mark, and so is never read as +4.5.
            let is_bracketed = sign == 0 && start > 0 && is(start - 1, "(");
            let has_late_sign = is(at, "-") && !digits_from(at + 1);
            let marked = match dialect {
                Dialect::Current => {
                    start - usize::from(is_bracketed)..at + usize::from(has_late_sign)
                }
                _ => start..at,
            };
            tokens.push(Token::Number(
                line[marked]
                    .iter()
                    .filter(|character| !" '’\u{202f}".contains(**character))
                    .collect(),
            ));
            continue;
        }
        at += line[at..].iter().take_while(|character| character.is_alphabetic()).count().max(1);
        match line[start] {
            ':' => tokens.push(Token::Colon),
            first if first.is_alphabetic() => {
                tokens.push(Token::Word(line[start..at].iter().collect()))
            }
            _ => {}
        }
    }
    tokens
}

/// Whether punctuation stands before the line's first word, which is how one is switched off.
pub(super) fn is_switched_off(line: &str) -> bool {
    let first = line.chars().filter_map(plain).find(|character| !character.is_whitespace());
    first.is_some_and(|character| character.is_ascii_punctuation())
}

/// Whether these words after `Stage:` turn to a microphone.
pub(super) fn is_capture_stage(words: &[Token]) -> bool {
    has_word(words, "capture") && !has_word(words, "mix")
}

/// The last comma or point is the decimal mark.
pub(super) fn decimal(text: &str) -> Option<f64> {
    let (whole, fraction) = text.rsplit_once([',', '.']).unwrap_or((text, ""));
    let groups_are_thousands = whole.split([',', '.']).skip(1).all(|group| group.len() == 3);
    let point = if fraction.is_empty() { "" } else { "." };
    let number: f64 = format!("{}{point}{fraction}", whole.replace([',', '.'], "")).parse().ok()?;
    (groups_are_thousands && number.is_finite()).then_some(number)
}

/// Room EQ Wizard writes a thousand hertz as `1.000` or `1,000`, and never three decimals.
pub(super) fn frequency(text: &str) -> Option<f64> {
    let (hz, parts): (_, Vec<&str>) = (decimal(text)?, text.split([',', '.']).collect());
    let is_grouped = matches!(parts[..], [_, last] if last.len() == 3 && !last.contains('e'))
        && (1.0..=24.0).contains(&hz);
    Some(if is_grouped { (1e3 * hz).round() } else { hz })
}

pub(super) fn within(
    what: &str,
    value: Option<f64>,
    range: RangeInclusive<f64>,
) -> Result<f64, String> {
    let (lowest, highest) = (range.start(), range.end());
    match value {
        Some(value) if range.contains(&value) => Ok(value),
        Some(value) => Err(format!("its {what}, {value}, is not between {lowest} and {highest}")),
        None => Err(format!("its {what} is missing, or is not a plain number such as -4.5")),
    }
}

pub(super) fn word(token: Option<&Token>) -> &str {
    if let Some(Token::Word(word)) = token { word } else { "" }
}

pub(super) fn number(token: Option<&Token>) -> Option<&str> {
    if let Some(Token::Number(text)) = token { Some(text) } else { None }
}

pub(super) fn has_word(tokens: &[Token], wanted: &str) -> bool {
    tokens.iter().any(|token| word(Some(token)) == wanted)
}
