//! A drawing, in millimetres from its top left corner, that either SVG or PNG can show.

pub type Point = [f32; 2];
pub type Colour = [u8; 3];

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub colour: Colour,
    pub width: f32,
}

#[derive(Clone, Copy, Debug)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Lettering {
    pub colour: Colour,
    pub size: f32,
    pub anchor: Anchor,
}

#[derive(Debug)]
pub enum Item {
    /// Level and upright lines, which look best on whole pixels.
    Rules(Pen, Vec<[Point; 2]>),
    Curve(Pen, Vec<Point>),
    /// Two opposite corners.
    Shade(Colour, [Point; 2]),
    /// Placed by its baseline.
    Text(Lettering, Point, String),
}

#[derive(Debug, Default)]
pub struct Scene {
    pub width: f32,
    pub height: f32,
    pub items: Vec<Item>,
}

impl Scene {
    pub fn text(&mut self, lettering: Lettering, at: Point, text: impl Into<String>) {
        self.items.push(Item::Text(lettering, at, text.into()));
    }
}
