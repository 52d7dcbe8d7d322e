use super::scene::{Anchor, Colour, Item, Pen, Point, Scene};

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn pair([x, y]: Point) -> String {
    let short = |value: f32| (value * 100.0).round() / 100.0;
    format!("{},{}", short(x), short(y))
}

fn stroke(pen: &Pen) -> String {
    format!(r#"fill="none" stroke="{}" stroke-width="{}""#, hex(pen.colour), pen.width)
}

fn element(item: &Item) -> String {
    match item {
        Item::Rules(pen, rules) => {
            let path: String =
                rules.iter().map(|&[from, to]| format!("M{}L{}", pair(from), pair(to))).collect();
            format!(r#"<path {} d="{path}"/>"#, stroke(pen))
        }
        Item::Curve(pen, points) => {
            let points: Vec<String> = points.iter().copied().map(pair).collect();
            format!(
                r#"<polyline {} stroke-linejoin="round" points="{}"/>"#,
                stroke(pen),
                points.join(" ")
            )
        }
        Item::Shade(colour, [[left, top], [right, bottom]]) => {
            let (width, height) = (right - left, bottom - top);
            format!(
                r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="{}"/>"#,
                hex(*colour)
            )
        }
        Item::Text(lettering, [x, y], text) => {
            let anchor = match lettering.anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let is_not_xml =
                |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
            let text = text
                .replace(is_not_xml, " ")
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;");
            let (size, colour) = (lettering.size, hex(lettering.colour));
            format!(
                r#"<text x="{x:.2}" y="{y:.2}" font-size="{size}" fill="{colour}" text-anchor="{anchor}">{text}</text>"#
            )
        }
    }
}

/// Sized in millimetres, so that it prints at true scale.
pub fn encode(scene: &Scene) -> Vec<u8> {
    let Scene { width, height, items } = scene;
    let mut lines = vec![format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif">"#
    )];
    lines.push(r#"<rect width="100%" height="100%" fill="white"/>"#.into());
    lines.extend(items.iter().map(element));
    (lines.join("\n") + "\n</svg>\n").into_bytes()
}
