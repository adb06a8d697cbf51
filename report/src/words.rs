//! Small pieces of wording that several reports share.

/// "1 step", "2 steps"
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// At most so many characters of a text.
pub fn clipped(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// Replaces the characters that XML cannot hold, even as entities.
pub fn printable(text: &str) -> String {
    let is_barred = |each: char| {
        each.is_control() && !matches!(each, '\t' | '\n') || matches!(each, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_barred, "\u{fffd}")
}

/// `----+----1----+----2`, as far as the first ten that covers so many columns of a card.
pub fn ruler(columns: usize) -> String {
    (1..=columns.div_ceil(10).max(1)).map(|ten| format!("----+----{}", ten % 10)).collect()
}
