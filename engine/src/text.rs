//! Keeps users' text (paths, SOFA attributes) from acting as anything but text.

/// `text` on one line, with control and text-direction characters written as escapes, so that
/// it cannot move a terminal's cursor or reorder what stands around it.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match character {
            '\n' | '\r' | '\t' => safe.push(' '),
            _ if character.is_control() || reorders => safe.extend(character.escape_unicode()),
            _ => safe.push(character),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_defused_and_other_scripts_are_kept() {
        assert_eq!(super::printable("\x1b[2J耳\nä\u{202e}"), "\\u{1b}[2J耳 ä\\u{202e}");
    }
}
