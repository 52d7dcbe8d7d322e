//! The screen's pixels, and the drawing instructions as the Nextion Instruction Set defines them.

use std::collections::HashMap;

use ab_glyph::{Font, FontRef, PxScale, ScaleFont};
use tiny_skia::{IntSize, Pixmap};

use crate::{BAD_ARGUMENTS, BAD_FONT, BAD_INSTRUCTION};

const WHITE: u16 = 0xffff;

/// Left, top, width and height.
pub type Area = [usize; 4];

#[derive(Clone, Default)]
pub struct Canvas {
    pub width: usize,
    pub height: usize,
    /// The heights of the project's fonts. A letter is half as wide.
    pub fonts: Vec<usize>,
    /// Row by row, in the display's 16-bit colours.
    pub pixels: Vec<u16>,
    /// The texts that nothing has been drawn over.
    pub texts: Vec<(Area, String)>,
    letters: HashMap<(char, usize), Ink>,
}

fn overlap(
    [x, y, width, height]: Area,
    [other_x, other_y, other_width, other_height]: Area,
) -> bool {
    x < other_x + other_width
        && other_x < x + width
        && y < other_y + other_height
        && other_y < y + height
}

impl Canvas {
    pub fn new(width: usize, height: usize, fonts: &[usize]) -> Self {
        Self {
            width,
            height,
            fonts: fonts.to_vec(),
            pixels: vec![WHITE; width * height],
            texts: Vec::new(),
            letters: HashMap::new(),
        }
    }

    /// As a new page is.
    pub fn blank(&mut self) {
        self.fill([0, 0, self.width, self.height], WHITE);
    }

    /// Gives the number of pixels drawn, or the code that the display refuses with. It is stricter
    /// than a display, which would clip what is off the screen and wrap a text that is too long.
    pub fn draw(&mut self, keyword: &str, arguments: &str) -> Result<usize, u8> {
        let (numbers, text) = arguments
            .split_once(",\"")
            .map_or((arguments, None), |(numbers, text)| (numbers, Some(text)));
        let numbers: Result<Vec<u16>, _> = numbers.split(',').map(str::parse).collect();
        let numbers = numbers.map_err(|_| BAD_INSTRUCTION)?;
        let area = match numbers[..] {
            [x, y, width, height, ..] => [x, y, width, height].map(usize::from),
            _ => [0, 0, self.width, self.height],
        };
        if area[0] + area[2] > self.width || area[1] + area[3] > self.height {
            return Err(BAD_INSTRUCTION);
        }
        match (keyword, &numbers[..], text) {
            ("cls", &[colour], None) | ("fill", &[_, _, _, _, colour], None) => {
                self.fill(area, colour)
            }
            // Only text halfway down a solid background is known.
            ("xstr", &[_, _, _, _, font, colour, background, across @ 0..=2, 1, 1], Some(text)) => {
                let size = *self.fonts.get(usize::from(font)).ok_or(BAD_FONT)?;
                let text = text
                    .strip_suffix('"')
                    .ok_or(BAD_INSTRUCTION)?
                    .replace("\\\"", "\"")
                    .replace("\\\\", "\\");
                let spare = area[2]
                    .checked_sub(text.len() * size / 2)
                    .filter(|_| size <= area[3] && text.is_ascii());
                let left = area[0] + spare.ok_or(BAD_INSTRUCTION)? * usize::from(across) / 2;
                self.fill(area, background);
                self.letter(&text, [left, area[1] + (area[3] - size) / 2], size, colour);
                self.texts.push((area, text.trim().to_owned()));
            }
            _ => return Err(BAD_ARGUMENTS),
        }
        Ok(area[2] * area[3])
    }

    pub fn pixel(&self, x: usize, y: usize) -> u16 {
        self.pixels[y * self.width + x]
    }

    /// The middle of each place that shows exactly this text, from the top down.
    pub fn places_of(&self, wanted: &str) -> Vec<[usize; 2]> {
        let areas = self.texts.iter().filter(|(_, text)| text == wanted);
        let mut places: Vec<_> =
            areas.map(|&([x, y, width, height], _)| [x + width / 2, y + height / 2]).collect();
        places.sort_by_key(|&[x, y]| (y, x));
        places
    }

    pub fn shows(&self, text: &str) -> bool {
        !self.places_of(text).is_empty()
    }

    pub fn to_png(&self) -> Vec<u8> {
        let bytes = self.pixels.iter().flat_map(|&colour| {
            let [red, green, blue] = channels(colour);
            [red * 255 / 31, green * 255 / 63, blue * 255 / 31, 255].map(|level| level as u8)
        });
        let size =
            IntSize::from_wh(self.width as u32, self.height as u32).expect("a screen has pixels");
        Pixmap::from_vec(bytes.collect(), size)
            .expect("the sizes agree")
            .encode_png()
            .expect("memory takes a PNG")
    }

    fn fill(&mut self, area @ [x, y, width, height]: Area, colour: u16) {
        (y..y + height).for_each(|row| self.pixels[row * self.width + x..][..width].fill(colour));
        self.texts.retain(|&(own, _)| !overlap(own, area));
    }

    fn letter(&mut self, text: &str, [left, top]: [usize; 2], size: usize, colour: u16) {
        for (index, letter) in text.chars().enumerate() {
            let corner = top * self.width + left + index * size / 2;
            let ink = self.letters.entry((letter, size)).or_insert_with(|| ink_of(letter, size));
            for &([x, y], cover) in &*ink {
                let place = corner.wrapping_add_signed(y * self.width as isize + x);
                if let Some(pixel) = self.pixels.get_mut(place) {
                    *pixel = blend(*pixel, colour, cover);
                }
            }
        }
    }
}

/// The pixels that a letter covers, from its top left corner, and how much of each.
type Ink = Vec<([isize; 2], f32)>;

fn ink_of(letter: char, size: usize) -> Ink {
    let font = FontRef::try_from_slice(dejavu::sans_mono::regular()).expect("the font is built in");
    let scale = PxScale::from(0.96 * size as f32);
    let baseline = font.as_scaled(scale).ascent().round();
    let glyph = font.glyph_id(letter).with_scale_and_position(scale, (0.0, baseline));
    let mut ink = Vec::new();
    if let Some(outline) = font.outline_glyph(glyph) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, cover| {
            if cover > 0.0 {
                let place = [corner.x as isize + x as isize, corner.y as isize + y as isize];
                ink.push((place, cover.min(1.0)));
            }
        });
    }
    ink
}

fn channels(colour: u16) -> [u16; 3] {
    [colour >> 11, colour >> 5 & 63, colour & 31]
}

fn blend(under: u16, over: u16, cover: f32) -> u16 {
    let (under, over) = (channels(under), channels(over));
    let [red, green, blue] = [0, 1, 2].map(|index| {
        (f32::from(under[index]) * (1.0 - cover) + f32::from(over[index]) * cover).round() as u16
    });
    red << 11 | green << 5 | blue
}
