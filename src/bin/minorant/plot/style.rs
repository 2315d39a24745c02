//! What all pictures share: sizes, colours, marks and the legend.

use plotters::coord::Shift;
use plotters::prelude::*;

pub const WIDTH: u32 = 900;
pub const FONT: (&str, u32) = ("sans-serif", 16);

/// Okabe and Ito's colours, which stay apart for readers who are colour-blind.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub const PALETTE: [RGBColor; 7] = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, RGBColor(86, 180, 233), BLACK];
pub const GRID: RGBColor = RGBColor(232, 232, 232);
pub const PALE_ORANGE: RGBColor = RGBColor(250, 222, 160);
pub const SHADE: RGBColor = RGBColor(214, 214, 214);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// About how many pixels wide a text is. A letter takes a little under half of the font's size.
pub fn text_width(text: &str, size: u32) -> i32 {
    (crate::output::width(text) as f64 * f64::from(size) * 0.46) as i32
}

/// Lists names with their marks from `start`: in a column with lines this far apart, or else in a row.
pub fn legend(
    area: &Area<'_>,
    start: (i32, i32),
    line_height: Option<i32>,
    entries: &[(String, RGBColor, Mark)],
) -> Drawn {
    const MARK_WIDTH: i32 = 20;
    const SPACE: i32 = 6;
    let (mut x, mut y) = start;
    for (name, colour, mark) in entries {
        match mark {
            Mark::Line => {
                area.draw(&PathElement::new([(x, y), (x + MARK_WIDTH, y)], colour.stroke_width(2)))?
            }
            Mark::Band => {
                area.draw(&Rectangle::new([(x, y - SPACE), (x + MARK_WIDTH, y + SPACE)], colour.filled()))?
            }
            Mark::Dot | Mark::Ring => area.draw(&mark.circle((x + MARK_WIDTH / 2, y), *colour))?,
        }
        area.draw(&Text::new(name.as_str(), (x + MARK_WIDTH + SPACE, y - SPACE), FONT))?;
        match line_height {
            Some(height) => y += height,
            None => x += 2 * MARK_WIDTH + SPACE + text_width(name, FONT.1),
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dot,
    Ring,
    Band,
}

impl Mark {
    pub fn circle<P>(self, centre: P, colour: RGBColor) -> Circle<P, i32> {
        if self == Self::Ring {
            Circle::new(centre, 7, colour.stroke_width(2))
        } else {
            Circle::new(centre, 3, colour.filled())
        }
    }
}
