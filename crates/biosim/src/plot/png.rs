use ab_glyph::{Font, FontRef, ScaleFont};
use tiny_skia::{Color, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke, Transform};

use super::scene::{Anchor, Colour, Item, Lettering, Pen, Point, Scene};

const PIXELS_PER_MM: f32 = 5.0;

/// `None` if the picture is too large for memory.
pub fn encode(scene: &Scene) -> Option<Vec<u8>> {
    let font = FontRef::try_from_slice(dejavu::sans::regular()).ok()?;
    let [width, height] = pixels([scene.width, scene.height]).map(|length| length.ceil() as u32);
    let mut pixmap = Pixmap::new(width, height)?;
    pixmap.fill(Color::WHITE);
    for item in &scene.items {
        match item {
            Item::Rules(pen, rules) => {
                rules.iter().for_each(|&ends| fill(&mut pixmap, pen.colour, ends))
            }
            Item::Shade(colour, corners) => fill(&mut pixmap, *colour, *corners),
            Item::Curve(pen, points) => draw_curve(&mut pixmap, *pen, points),
            Item::Text(lettering, at, text) => draw_text(&mut pixmap, &font, *lettering, *at, text),
        }
    }
    pixmap.encode_png().ok()
}

fn pixels(point: Point) -> Point {
    point.map(|mm| mm * PIXELS_PER_MM)
}

fn paint([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

/// Fills the whole pixels from one corner to the other.
fn fill(pixmap: &mut Pixmap, colour: Colour, corners: [Point; 2]) {
    let [[left, top], [right, bottom]] = corners.map(|corner| pixels(corner).map(f32::round));
    if let Some(rect) = Rect::from_ltrb(left, top, right + 1.0, bottom + 1.0) {
        pixmap.fill_rect(
            rect,
            &Paint { anti_alias: false, ..paint(colour) },
            Transform::identity(),
            None,
        );
    }
}

fn draw_curve(pixmap: &mut Pixmap, pen: Pen, points: &[Point]) {
    let mut path = PathBuilder::new();
    for [x, y] in points.iter().copied().map(pixels) {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    if let Some(path) = path.finish() {
        let stroke = Stroke {
            width: pen.width * PIXELS_PER_MM,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        // Half a pixel puts a flat trace on the rule that it follows.
        pixmap.stroke_path(
            &path,
            &paint(pen.colour),
            &stroke,
            Transform::from_translate(0.5, 0.5),
            None,
        );
    }
}

fn draw_text(pixmap: &mut Pixmap, font: &FontRef<'_>, lettering: Lettering, at: Point, text: &str) {
    let height_per_em = font.units_per_em().map_or(1.0, |em| font.height_unscaled() / em);
    let font = font.as_scaled(lettering.size * PIXELS_PER_MM * height_per_em);
    let length: f32 = text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum();
    let [mut x, y] = pixels(at).map(f32::round);
    x -= match lettering.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle => length / 2.0,
        Anchor::End => length,
    };
    let width = pixmap.width() as usize;
    let canvas = pixmap.data_mut().as_chunks_mut::<4>().0;
    for mut glyph in text.chars().map(|letter| font.scaled_glyph(letter)) {
        glyph.position = (x, y).into();
        x += font.h_advance(glyph.id);
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, coverage| {
            let (column, row) = (corner.x + column as f32, corner.y + row as f32);
            let is_inside = column >= 0.0 && row >= 0.0 && (column as usize) < width;
            if let Some(pixel) =
                canvas.get_mut(row as usize * width + column as usize).filter(|_| is_inside)
            {
                for (part, ink) in pixel.iter_mut().zip(lettering.colour) {
                    *part = (f32::from(*part)
                        + (f32::from(ink) - f32::from(*part)) * coverage.min(1.0))
                        as u8;
                }
            }
        });
    }
}
