//! The shapes that a layout is made of, in pixels.

pub struct Layout {
    pub size: Size,
    /// For each block.
    pub frames: Vec<Frame>,
    /// For each edge.
    pub routes: Vec<Route>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub width: i64,
    pub height: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

pub struct Route {
    /// From the source's frame to the target's, with right angles between.
    pub corners: Vec<Position>,
    /// Where the baseline of its label begins.
    pub label: Position,
}
