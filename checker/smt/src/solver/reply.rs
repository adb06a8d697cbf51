//! Reading what a solver says.

use num_bigint::BigInt;

/// Makes the solver mark the end of its reply.
#[cfg(not(target_family = "wasm"))]
pub(super) const REQUEST_FOR_END: &str = "(echo \"end-of-reply\")\n";

/// Reading a longer number would take quadratic time.
const MOST_DIGITS: usize = 100_000;

/// The reply, if its end has come. Z3 echoes without the quotes, and cvc5 with them.
#[cfg(not(target_family = "wasm"))]
pub(super) fn ended(received: &[u8]) -> Option<&[u8]> {
    let line = received.strip_suffix(b"\n")?;
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    line.strip_suffix(b"\"end-of-reply\"").or_else(|| line.strip_suffix(b"end-of-reply"))
}

/// The start of a reply, fit for one line of a message.
pub(super) fn excerpt(reply: &str) -> String {
    let tidy = |each: char| if each.is_control() { ' ' } else { each };
    reply.trim().chars().take(200).map(tidy).collect()
}

/// The values in a reply to `get-value`, such as `((x 1) ((f x) (- 2)) (p true))`. A truth value
/// is 0 or 1.
pub(super) fn values(reply: &str) -> Option<Vec<BigInt>> {
    let spaced = reply.replace('(', " ( ").replace(')', " ) ");
    let mut tokens = spaced.split_ascii_whitespace();
    let mut values = Vec::new();
    (tokens.next()? == "(").then_some(())?;
    loop {
        match tokens.next()? {
            "(" => skip_term(&mut tokens)?,
            ")" => return tokens.next().is_none().then_some(values),
            _ => return None,
        }
        values.push(match tokens.next()? {
            "true" => 1.into(),
            "false" => 0.into(),
            "(" => match [tokens.next()?, tokens.next()?, tokens.next()?] {
                ["-", digits, ")"] => -number(digits)?,
                _ => return None,
            },
            digits => number(digits)?,
        });
        (tokens.next()? == ")").then_some(())?;
    }
}

fn skip_term<'t>(tokens: &mut impl Iterator<Item = &'t str>) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        match tokens.next()? {
            "(" => depth += 1,
            ")" => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return Some(());
        }
    }
}

fn number(digits: &str) -> Option<BigInt> {
    let is_plain = digits.len() <= MOST_DIGITS && digits.bytes().all(|each| each.is_ascii_digit());
    is_plain.then(|| digits.parse().ok())?
}

#[cfg(test)]
mod fuzz {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn spell(values: &[i128]) -> String {
        let pair = |value: &i128| match value {
            ..0 => format!("((f (+ x 1))\n  (- {}))", value.unsigned_abs()),
            _ => format!("(x {value})"),
        };
        format!("({})\n", values.iter().map(pair).collect::<String>())
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn fuzz_values_are_read_back_and_only_when_whole(numbers in vec(any::<i128>(), 0..6), cut: prop::sample::Index) {
            let reply = spell(&numbers);
            prop_assert_eq!(values(&reply), Some(numbers.iter().map(|&each| each.into()).collect()));
            prop_assert_eq!(values(&reply[..cut.index(reply.len() - 1)]), None);
        }

        #[test]
        fn fuzz_any_reply_is_read_or_refused(
            pieces in vec(prop_oneof![
                8 => prop::sample::select(&["(", ")", " ", "-", "1", "x", "true", "\n", "\"", "end-of-reply"][..])
                    .prop_map(|each| each.as_bytes().to_vec()),
                1 => vec(any::<u8>(), 0..4),
            ], 0..24),
        ) {
            let bytes = pieces.concat();
            let text = String::from_utf8_lossy(ended(&bytes).unwrap_or(&bytes));
            if let Some(values) = values(&text) {
                prop_assert_eq!(text.matches('(').count(), text.matches(')').count());
                prop_assert!(values.len() < text.matches('(').count());
            }
            prop_assert!(!excerpt(&text).contains(char::is_control));
        }
    }

    #[test]
    fn fuzz_deep_and_long_replies_are_refused_quickly() {
        assert_eq!(values(&"(".repeat(1_000_000)), None);
        assert_eq!(values(&format!("((x {}))", "9".repeat(1_000_000))), None);
    }
}
