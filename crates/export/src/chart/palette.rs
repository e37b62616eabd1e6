//! One colour and one marker for each series key, so that colour is never the only cue.

use std::f64::consts::TAU;

use plotters::prelude::{Color, RGBAColor, RGBColor};

use super::geometry::Pixel;
use burstlab_report::view::{Block, Section, TRACE};

/// Dark marks on a light background, or the reverse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theme {
    #[default]
    Light,
    Dark,
}

impl Theme {
    fn pick(self, [light, dark]: [u32; 2]) -> RGBAColor {
        let [_, red, green, blue] = if self == Self::Dark { dark } else { light }.to_be_bytes();
        RGBColor(red, green, blue).to_rgba()
    }

    pub(super) fn background(self) -> RGBAColor {
        self.pick([0xffffff, 0x171c24])
    }

    pub(super) fn foreground(self) -> RGBAColor {
        self.pick([0x1a2230, 0xe7ecf3])
    }

    pub(super) fn muted(self) -> RGBAColor {
        self.pick([0x566173, 0xa0abbb])
    }
}

/// The colour and marker of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    pub(super) colour: RGBAColor,
    pub(super) marker: Marker,
    /// The colour inside a hollow marker.
    pub(super) hollow: Option<RGBAColor>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Marker {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
    Right,
}

impl Marker {
    /// A closed polygon about this centre. All shapes have about the same area.
    pub fn outline(self, [x, y]: Pixel, size: f64) -> Vec<Pixel> {
        let (corners, first_angle, radius) = match self {
            Self::Circle => (12, 0.0, 1.0),
            Self::Square => (4, 0.125, 1.25),
            Self::Diamond => (4, 0.0, 1.3),
            Self::Up => (3, 0.75, 1.4),
            Self::Down => (3, 0.25, 1.4),
            Self::Right => (3, 0.0, 1.4),
        };
        let corner = |index| {
            let (sin, cos) =
                (TAU * (first_angle + f64::from(index) / f64::from(corners))).sin_cos();
            [x + size * radius * cos, y + size * radius * sin]
        };
        (0..=corners).map(corner).collect()
    }
}

/// Colours for the light and dark themes, after Okabe and Ito's and Paul Tol's schemes for colour-blind
/// readers. The keys most often seen together have the first, most distinct, ones.
const SLOTS: [(&[&str], [u32; 2]); 12] = [
    (&["multiscale", "model"], [0x0072b2, 0x56b4e9]),
    (&["poisson"], [0xd55e00, 0xff8a47]),
    (&["em"], [0x009e73, 0x2fcf9f]),
    (&["ding"], [0xbb5a98, 0xe69ac6]),
    (&["renewal"], [0xc48600, 0xf0d043]),
    (&["cmpp"], [0x4b35a8, 0xa99bff]),
    (&["gusella"], [0x3a9bd3, 0xa6d8f7]),
    (&["heffes-lucantoni"], [0x882255, 0xe0628f]),
    (&["mmpp-cdf"], [0x85851f, 0xbbcc33]),
    (&["mmpp-moments"], [0x117733, 0x7fd07f]),
    (&["ding-geo"], [0x2f9488, 0x6fd6cb]),
    (&["geo"], [0x7d8592, 0x9aa3b0]),
];

const MARKERS: [Marker; 6] = [
    Marker::Circle,
    Marker::Square,
    Marker::Up,
    Marker::Diamond,
    Marker::Down,
    Marker::Right,
];

/// Gives each series key of a report the same appearance in all its charts and tables.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Palette {
    pub theme: Theme,
    /// Keys that have no slot of their own, with the one they borrow.
    borrowed_slots: Vec<(String, usize)>,
}

impl Palette {
    /// Keys without a slot take, in order, those that these sections leave free.
    pub fn new(theme: Theme, sections: &[Section]) -> Self {
        Self::of_blocks(theme, sections.iter().flat_map(|section| &section.blocks))
    }

    /// The same for blocks that are in no section.
    pub fn of_blocks<'a>(theme: Theme, blocks: impl IntoIterator<Item = &'a Block>) -> Self {
        let mut keys: Vec<&str> = Vec::new();
        for block in blocks {
            match block {
                Block::Chart(chart) => keys.extend(chart.series.iter().map(|series| &*series.key)),
                Block::Table(table) => {
                    keys.extend(table.rows.iter().filter_map(|row| row.key.as_deref()));
                }
                _ => {}
            }
        }
        let taken: Vec<usize> = keys.iter().filter_map(|key| own_slot(key)).collect();
        let mut free = (0..).filter(|slot| !taken.contains(slot));
        let mut borrowed_slots: Vec<(String, usize)> = Vec::new();
        for key in keys {
            if key != TRACE
                && own_slot(key).is_none()
                && borrowed_slots.iter().all(|it| it.0 != key)
            {
                borrowed_slots.extend(free.next().map(|slot| (key.to_owned(), slot)));
            }
        }
        Self {
            theme,
            borrowed_slots,
        }
    }

    /// The trace, and any key that the palette was not made for, has the colour of the text.
    pub fn appearance(&self, key: &str) -> Appearance {
        let borrowed = || {
            Some(
                self.borrowed_slots
                    .iter()
                    .find(|borrower| borrower.0 == key)?
                    .1,
            )
        };
        match own_slot(key).or_else(borrowed) {
            // When the colours run out they repeat, with other markers.
            Some(slot) => Appearance {
                colour: self.theme.pick(SLOTS[slot % SLOTS.len()].1),
                marker: MARKERS[(slot + slot / SLOTS.len()) % MARKERS.len()],
                hollow: (slot % SLOTS.len() >= MARKERS.len()).then(|| self.theme.background()),
            },
            None => Appearance {
                colour: self.theme.foreground(),
                marker: Marker::Circle,
                hollow: None,
            },
        }
    }
}

fn own_slot(key: &str) -> Option<usize> {
    SLOTS.iter().position(|(keys, _)| keys.contains(&key))
}
