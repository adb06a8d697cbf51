//! What `infer` says of its search.

use nucleus_infer::Inference;

pub const NO_TIME_FOR_THE_PROOF: &str =
    "not proved: the budget ran out before the proof ended; try `prove` on the result";

/// At how many points assertions were added, and whether more time might have found more.
pub fn added(inference: &Inference) -> String {
    let added = match inference.insertions.len() {
        0 => "added no assertions".to_owned(),
        1 => "added assertions at 1 point".to_owned(),
        points => format!("added assertions at {points} points"),
    };
    let caveat = "; the search was cut short, and a larger --budget may find more";
    added + if inference.is_cut_short { caveat } else { "" }
}
