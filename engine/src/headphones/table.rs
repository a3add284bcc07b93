//! Room EQ Wizard's table of filters, which has one in each row under a row of headings.

use super::tokens::lines;

/// Cells are set off by tabs, semicolons or commas. Once pasted, they may have only spaces.
fn cells(line: &str, separator: Option<char>) -> Vec<String> {
    let line = line.to_lowercase();
    let Some(separator) = separator else {
        let joined = line.replace("all pass", "all_pass").replace(" q ", "_q ");
        return joined.split_whitespace().map(|cell| cell.replace('_', " ")).collect();
    };
    line.split(separator).map(|cell| cell.trim().trim_matches('"').into()).collect()
}

/// One command for each row, on the row's own line. `None` if there is no such table.
pub(super) fn commands(text: &str) -> Option<String> {
    let lines = lines(text);
    let is_heading = |line: &String| {
        ["number", "type", "frequency"].iter().all(|word| line.to_lowercase().contains(word))
    };
    let first = lines.iter().position(is_heading)?;
    let separator = ['\t', ';', ','].into_iter().find(|mark| lines[first].contains(*mark));
    let headings = cells(&lines[first].replace(" Q ", "  Q\u{a0}"), separator);
    let column = |name: &str| {
        headings.iter().position(|heading| {
            heading == name
                || heading.starts_with(&format!("{name}("))
                || heading.starts_with(&format!("{name} ("))
        })
    };
    let [number, enabled, kind, hz, gain, q] =
        ["number", "enabled", "type", "frequency", "gain", "q"].map(column);
    let (number, kind, hz) = (number?, kind?, hz?);
    let command = |(index, line): (usize, &String)| {
        let row = cells(line, separator);
        let cell = |column: usize| row.get(column).filter(|cell| !cell.is_empty());
        if index <= first || cell(number).is_none_or(|cell| cell.parse::<u32>().is_err()) {
            return format!("{}\n", if index == first { "" } else { line });
        }
        let is_off = enabled
            .and_then(cell)
            .is_some_and(|cell| ["false", "no", "0"].contains(&cell.as_str()));
        let named = |name: &str, column: Option<usize>| {
            column.and_then(cell).map_or(String::new(), |value| format!(" {name} {value}"))
        };
        let values = [named("Fc", Some(hz)), named("Gain", gain), named("Q", q)].concat();
        format!(
            "Filter: {} {}{values}\n",
            if is_off { "OFF" } else { "ON" },
            cell(kind).map_or("None", String::as_str)
        )
    };
    Some(lines.iter().enumerate().map(command).collect())
}
