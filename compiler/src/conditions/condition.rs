//! The whole condition of one path.

use super::context::Conditions;
use super::line::Line;
use super::paths::Path;

/// "If the A part and the B part, then the C part." An empty part is TRUE.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    pub assumes: Vec<Line>,
    pub terms: Vec<Line>,
    pub concludes: Vec<Line>,
}

impl Conditions<'_> {
    pub fn condition(&self, path: &Path) -> Condition {
        let mut walk = self.walk(path.points[0]);
        let (assumes, mut terms) = (walk.assumes(), Vec::new());
        for (&point, &way) in path.points.iter().zip(&path.ways) {
            let stride = walk.advance(point, way as usize);
            terms.extend(stride.terms);
            terms.extend(
                stride.call.into_iter().flat_map(|call| call.at_exit.into_iter().chain(call.after)),
            );
        }
        Condition {
            assumes,
            terms,
            concludes: path.end().map_or(Vec::new(), |end| walk.concludes(end)),
        }
    }
}
