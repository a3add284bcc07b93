//! Reads the commands of a correction. Errors name their line.

use super::dialect::Dialect;
use super::files::SOURCE_MARK;
use super::filter_line::{self, GAIN_DB, HZ, Line};
use super::graphic::Curve;
use super::impulse::{Impulse, MAX_TAPS};
use super::side::{MAX_FILTERS, MAX_IMPULSES, MAX_POINTS, Side};
use super::tokens::{
    Token, decimal, frequency, has_word, is_capture_stage, is_switched_off, lines, number, tokens,
    within, word,
};

const MAX_NOTICES: usize = 8;
/// Equalizer APO's commands that change the sound in ways that a curve cannot.
const BEYOND_US: [&str; 10] = [
    "copy",
    "delay",
    "if",
    "elseif",
    "else",
    "endif",
    "eval",
    "vstplugin",
    "loudnesscorrection",
    "multiconvolution",
];
/// What Room EQ Wizard and others write about a file.
const REMARKS: [&str; 6] = ["dated", "notes", "equaliser", "equalizer", "date", "source"];

fn curve(rest: &[Token]) -> Result<Curve, String> {
    let texts: Vec<&str> = rest
        .iter()
        .filter(|token| !["hz", "db"].contains(&word(Some(token))))
        .map(|token| number(Some(token)))
        .collect::<Option<_>>()
        .ok_or("it has something other than numbers")?;
    let (pairs, []) = texts.as_chunks::<2>() else {
        return Err("each frequency needs one gain".into());
    };
    let mut points: Vec<[f64; 2]> = Vec::new();
    for [hz, db] in pairs {
        // Here three decimals do occur, so `1.000` is a thousand only where it must be to rise.
        let plain = decimal(hz).filter(|plain| points.last().is_none_or(|last| *plain > last[0]));
        points.push([
            within("frequency", plain.or_else(|| frequency(hz)), 0.0..=*HZ.end())?,
            within("gain", decimal(db), GAIN_DB)?,
        ]);
    }
    Curve::new(points).ok_or_else(|| "it has no points".into())
}

/// For both sides, from one list of taps or from two.
fn impulses(rest: &[Token]) -> Result<[Impulse; 2], String> {
    let rate = within("sample rate", number(rest.first()).and_then(decimal), 1e3..=768e3)?;
    let impulse = |taps: &[Token]| {
        let tap = |token| number(Some(token))?.parse().ok().filter(|tap: &f64| tap.abs() < 1e3);
        let taps = taps
            .iter()
            .map(tap)
            .collect::<Option<Vec<_>>>()
            .filter(|taps| (1..=MAX_TAPS).contains(&taps.len()));
        taps.map(|taps| Impulse::new(rate, taps)).ok_or("its samples are out of range")
    };
    let mut lists = rest[1..].split(|token| *token == Token::Colon);
    let left = impulse(lists.next().unwrap_or_default())?;
    let right = lists.next().map_or(Ok(left.clone()), impulse)?;
    Ok([left, right])
}

/// What a line has come to.
enum Outcome {
    Done,
    /// It has no effect, and the user should know why.
    Idle(&'static str),
    /// It may well have been meant to shape the sound.
    NotUnderstood(&'static str),
}

#[derive(Default)]
struct Reading {
    dialect: Dialect,
    sides: [Side; 2],
    /// The sides that Channel has left out.
    deselected: [bool; 2],
    /// Whether Stage has turned to a microphone.
    is_capture: bool,
    commands: usize,
    /// Filters and curves that were understood, even if they are off.
    shapes: usize,
    device: Option<Vec<Token>>,
}

impl Reading {
    /// `change` is given each side that is selected, with the channel of a response that is for it.
    fn apply(&mut self, change: impl Fn(usize, &mut Side)) -> Result<Outcome, String> {
        self.commands += 1;
        let passed_over = usize::from(self.deselected[0] && self.dialect == Dialect::Current);
        for (index, side) in self.sides.iter_mut().enumerate() {
            if !self.deselected[index] && !self.is_capture {
                change(index - passed_over, side);
            }
        }
        let points =
            |side: &Side| side.curves.iter().map(|curve| curve.corners_hz().count()).sum::<usize>();
        match &self.sides {
            sides if sides.iter().any(|side| side.filters.len() > MAX_FILTERS) => {
                Err(format!("there are more than {MAX_FILTERS} filters"))
            }
            sides if sides.iter().any(|side| points(side) > MAX_POINTS) => {
                Err(format!("there are more than {MAX_POINTS} points"))
            }
            sides if sides.iter().any(|side| side.has_too_many_impulses()) => {
                Err(format!("there are more than {MAX_IMPULSES} impulse responses for one rate"))
            }
            _ => Ok(Outcome::Done),
        }
    }

    fn shape(&mut self, change: impl Fn(usize, &mut Side)) -> Result<Outcome, String> {
        self.shapes += 1;
        self.apply(change)
    }

    fn filter(&mut self, rest: &[Token]) -> Result<Outcome, String> {
        match filter_line::read(rest, self.dialect)? {
            Line::Filter(filter) => self.shape(|_, side| side.filters.push(filter)),
            Line::Off => {
                self.shapes += usize::from(has_word(rest, "fc"));
                Ok(Outcome::Done)
            }
            Line::NotOn => {
                Ok(Outcome::Idle("it lacks ON, so Equalizer APO skips it, and so does Auricle"))
            }
            Line::Unusable(why) => Ok(Outcome::NotUnderstood(why)),
        }
    }

    fn curve(&mut self, rest: &[Token]) -> Result<Outcome, String> {
        let curve = curve(rest)?;
        self.shapes += curve.log_hz.len();
        self.apply(|_, side| side.curves.push(curve.clone()))
    }

    fn impulses(&mut self, rest: &[Token]) -> Result<Outcome, String> {
        let both = impulses(rest)?;
        let rate = both[0].sample_rate;
        let is_heard = self.dialect == Dialect::Current && self.deselected != [true; 2];
        if is_heard && !self.sides[0].impulse_rates.contains(&rate) {
            self.sides.iter_mut().for_each(|side| side.impulse_rates.push(rate));
        }
        self.shape(|channel, side| side.impulses.push(both[channel].clone()))
    }

    fn channel(&mut self, rest: &[Token]) -> Outcome {
        let has_index = |index: &str| {
            rest.iter()
                .filter_map(|token| number(Some(token)))
                .any(|list| list.split(',').any(|each| each == index))
        };
        let names = |words: [&str; 3], index| {
            words.iter().any(|name| has_word(rest, name)) || has_index(index)
        };
        self.deselected = [!names(["all", "l", "left"], "1"), !names(["all", "r", "right"], "2")];
        if self.deselected == [true; 2] {
            Outcome::Idle("headphones have no such channel, so what follows it is left out")
        } else {
            Outcome::Done
        }
    }

    fn stage(&mut self, rest: &[Token]) -> Outcome {
        self.is_capture = is_capture_stage(rest);
        if self.is_capture {
            Outcome::Idle("what follows it is for a microphone, and is left out")
        } else {
            Outcome::Done
        }
    }

    fn device(&mut self, rest: &[Token]) -> Result<Outcome, String> {
        if rest.len() == 1 && has_word(rest, "all") {
            Ok(Outcome::Done)
        } else if self.device.get_or_insert(rest.to_vec()) == rest {
            Ok(Outcome::Idle(
                "Auricle cannot tell devices apart, and applies the correction whichever plays",
            ))
        } else {
            Err("the file is for several devices. Keep the lines for your headphones alone".into())
        }
    }

    /// A heading is passed over. What has numbers enough to be a filter is not.
    fn unknown(&self, line: &str, tokens: &[Token]) -> Outcome {
        const WHY: &str = "it is no command that Auricle knows";
        let numbers = tokens.iter().filter(|token| number(Some(token)).is_some()).count();
        let has_unit = ["db", "hz", "khz"].iter().any(|unit| has_word(tokens, unit));
        let is_only_numbers = numbers > 1 && numbers == tokens.len();
        let is_word = |token: &&Token| !["", "db", "hz", "khz"].contains(&word(Some(token)));
        let is_prose = numbers <= 2 && tokens.iter().filter(is_word).count() > 2 * numbers;
        if is_prose && self.commands == 0 {
            Outcome::Done
        } else if numbers > 0 && (has_unit || line.contains('='))
            || is_only_numbers
            || numbers > 2 && self.commands > 0
        {
            Outcome::NotUnderstood(WHY)
        } else if self.commands == 0 {
            Outcome::Done
        } else {
            Outcome::Idle("it is no command that Auricle knows, and is left out")
        }
    }

    fn line(&mut self, line: &str, tokens: &[Token]) -> Result<Outcome, String> {
        let command = word(tokens.first());
        let numbered = usize::from(command == "filter" && number(tokens.get(1)).is_some());
        let has_colon = tokens.get(1 + numbered) == Some(&Token::Colon);
        let rest = tokens.get(1 + numbered + usize::from(has_colon)..).unwrap_or_default();
        let has_frequency = tokens
            .windows(2)
            .any(|pair| word(pair.first()) == "fc" && number(pair.get(1)).is_some());
        let is_current = self.dialect == Dialect::Current;
        match command {
            _ if tokens.is_empty() => Ok(Outcome::Done),
            _ if is_current && line.trim_start().starts_with(';') => Ok(Outcome::Done),
            _ if is_current && is_switched_off(line) && (has_colon || has_frequency) => {
                Ok(Outcome::Idle(
                    "a mark stands before it, so Equalizer APO skips it, and so does Auricle",
                ))
            }
            _ if is_current && self.is_capture && command != "stage" => Ok(Outcome::Done),
            "stage" | "impulseresponse" if self.dialect == Dialect::Release02 && !has_frequency => {
                Ok(Outcome::Done)
            }
            "preamp" if has_colon || number(rest.first()).is_some() => {
                let is_plain = rest.len() == 1 || word(rest.get(1)) == "db";
                let db = within(
                    "gain",
                    number(rest.first()).and_then(decimal).filter(|_| is_plain),
                    GAIN_DB,
                )?;
                self.apply(|_, side| side.preamp_db += db)
            }
            "filter" if has_colon || has_frequency => self.filter(rest),
            "graphiceq" if has_colon => self.curve(rest),
            "impulseresponse" if has_colon => self.impulses(rest),
            "channel" if has_colon => Ok(self.channel(rest)),
            "stage" if has_colon => Ok(self.stage(rest)),
            "device" if has_colon => self.device(rest),
            "include" | "convolution" if has_colon => {
                Err("it names another file, which can be followed only from a file on disk".into())
            }
            _ if has_colon && BEYOND_US.contains(&command) => {
                Err("Auricle cannot do what this command does. Remove the line to use the rest"
                    .into())
            }
            _ if has_colon && REMARKS.contains(&command) => Ok(Outcome::Done),
            _ if has_frequency => {
                Err("it looks like a filter, but does not begin with \"Filter:\"".into())
            }
            _ => Ok(self.unknown(line, tokens)),
        }
    }
}

/// Each line with its number and file in words.
fn placed(lines: &[String]) -> impl Iterator<Item = (String, &str)> {
    let (mut next, mut file) = (1usize, String::new());
    lines.iter().map(move |line| {
        let place = format!("line {next}{file}");
        next = next.saturating_add(1);
        let mark = line.strip_prefix(SOURCE_MARK).and_then(|rest| rest.split_once(' '));
        if let Some((Ok(number), name)) = mark.map(|(number, name)| (number.parse(), name)) {
            next = number;
            file = if name.is_empty() { String::new() } else { format!(" of {name:.60}") };
        }
        (place, line.as_str())
    })
}

pub(super) struct Parsed {
    pub sides: [Side; 2],
    pub notices: Vec<String>,
    /// Why it is probably not what its author meant: most of it was not understood.
    pub doubt: Option<String>,
}

pub(super) fn read(text: &str, dialect: Dialect) -> Result<Parsed, String> {
    let mut reading = Reading { dialect, ..Reading::default() };
    let (mut notices, mut failures) = (Vec::new(), Vec::new());
    let lines = lines(text);
    let mut all =
        placed(&lines).map(|(place, line)| (place, line, tokens(line, dialect))).peekable();
    while let Some((place, line, mut tokens)) = all.next() {
        // An editor may have wrapped the one long line of a graphic correction.
        let only_numbers = |(_, _, next): &(String, &str, Vec<Token>)| {
            next.iter().all(|token| number(Some(token)).is_some())
        };
        while let Some((_, _, more)) =
            all.next_if(|next| word(tokens.first()) == "graphiceq" && only_numbers(next))
        {
            tokens.extend(more);
        }
        let quote = |what: &str| format!("{place}, \"{:.60}\": {what}.", line.trim());
        match reading.line(line, &tokens).map_err(|what| quote(&what))? {
            Outcome::Done => {}
            Outcome::Idle(why) => notices.push(quote(why)),
            Outcome::NotUnderstood(why) => {
                notices.push(quote(&format!("{why}, so it is left out")));
                failures.push(quote(why));
            }
        }
    }
    if notices.len() > MAX_NOTICES {
        let more = notices.split_off(MAX_NOTICES).len();
        notices.push(format!("{more} more lines like these."));
    }
    const WHAT_WORKS: &str = "Choose AutoEq's ParametricEQ.txt, GraphicEQ.txt or WAV file, or what Equalizer APO, Peace or Room EQ Wizard has saved.";
    let doubt = failures
        .first()
        .filter(|_| failures.len() > reading.shapes)
        .map(|first| format!("{first} Most of the file is not understood. {WHAT_WORKS}"));
    match reading.commands {
        0 => {
            Err(doubt
                .unwrap_or(format!("it has no Filter, GraphicEQ or Preamp line. {WHAT_WORKS}")))
        }
        _ => Ok(Parsed { sides: reading.sides, notices, doubt }),
    }
}
