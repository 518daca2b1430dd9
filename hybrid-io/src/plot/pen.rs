//! Thins a line of any length to what a picture can show, as its points arrive.

use rustc_hash::FxHashSet;

use super::canvas::PIXEL;

/// Beyond this many segments, only those that reach a new pixel are drawn.
const MAX_SEGMENTS: usize = 100_000;

pub type Point = (i32, i32);

#[derive(Default)]
pub struct Pen {
    /// The first, lowest, highest and last point of the present pass through a column of pixels, with their numbers.
    column: Option<[(usize, Point); 4]>,
    position: Option<Point>,
    /// What has been drawn, so that a cycle is not drawn a thousand times.
    segments: FxHashSet<[Point; 2]>,
    pixels: FxHashSet<Point>,
    lines: Vec<Vec<Point>>,
}

fn pixel((x, y): Point) -> Point {
    (x / PIXEL, y / PIXEL)
}

impl Pen {
    pub fn move_to(&mut self, point: Point) {
        match &mut self.column {
            Some([first, lowest, highest, last]) if pixel(first.1).0 == pixel(point).0 => {
                *last = (last.0 + 1, point);
                if point.1 < lowest.1.1 {
                    *lowest = *last;
                }
                if point.1 >= highest.1.1 {
                    *highest = *last;
                }
            }
            _ => {
                self.leave_column();
                self.column = Some([(0, point); 4]);
            }
        }
    }

    /// The next point begins a new line.
    pub fn lift(&mut self) {
        self.leave_column();
        self.position = None;
    }

    pub fn into_lines(mut self) -> Vec<Vec<Point>> {
        self.lift();
        self.lines
    }

    fn leave_column(&mut self) {
        if let Some(mut kept) = self.column.take() {
            kept.sort_unstable();
            kept.into_iter().for_each(|(_, point)| self.draw_to(point));
        }
    }

    fn draw_to(&mut self, to: Point) {
        if self.position.map(pixel) == Some(pixel(to)) {
            return;
        }
        let Some(from) = self.position.replace(to) else { return };
        let reaches_new_pixel = self.pixels.insert(pixel(to));
        let has_room = self.segments.len() < MAX_SEGMENTS;
        if has_room && self.segments.insert([from, to].map(pixel)) || reaches_new_pixel {
            match self.lines.last_mut().filter(|line| line.last() == Some(&from)) {
                Some(line) => line.push(to),
                None => self.lines.push(vec![from, to]),
            }
        }
    }
}
