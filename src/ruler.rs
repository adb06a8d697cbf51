//! The ruler that stands over the columns of a card.

/// `----+----1----+----2`, as far as the first ten that covers so many columns.
pub fn ruler(columns: usize) -> String {
    (1..=columns.div_ceil(10).max(1)).map(|ten| format!("----+----{}", ten % 10)).collect()
}
