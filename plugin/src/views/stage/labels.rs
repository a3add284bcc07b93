//! Finds each track's name a place near its dot, where it covers no other.

use egui::{Pos2, Rect, Vec2};
use std::f32::consts::TAU;

/// From a dot's middle to the nearest labels, and on to each further ring of them.
const NEAREST_POINTS: f32 = 13.0;
const RING_POINTS: f32 = 6.0;
const GAP_POINTS: f32 = 1.5;

#[derive(Clone, Copy)]
pub struct Label {
    pub dot: Pos2,
    pub size: Vec2,
    /// From the dot to its middle. It is kept while it can be, so that names do not jump about.
    pub offset: Option<Vec2>,
}

impl Label {
    pub fn rect(&self) -> Option<Rect> {
        self.offset.map(|offset| Rect::from_center_size(self.dot + offset, self.size))
    }

    /// The offsets on one ring, from straight away from `centre` round to both sides.
    fn ring(self, ring: u8, centre: Pos2) -> impl Iterator<Item = Vec2> {
        let (outwards, steps) = ((self.dot - centre).angle(), 12 + 2 * u16::from(ring));
        (0..steps).map(move |step| {
            let turn = f32::from(step.div_ceil(2)) * if step % 2 == 0 { 1.0 } else { -1.0 };
            let way = Vec2::angled(outwards + TAU * turn / f32::from(steps));
            let to_edge = (0.5 * self.size / way.abs()).min_elem();
            way * (NEAREST_POINTS + RING_POINTS * f32::from(ring) + to_edge)
        })
    }
}

pub struct Space {
    pub stage: Rect,
    pub centre: Pos2,
    /// What no label may cover, and what one covers only for want of any other place.
    pub taken: Vec<Rect>,
    pub dots: Vec<Rect>,
}

impl Space {
    fn is_free(&self, label: &Label, offset: Vec2, spares_dots: bool) -> bool {
        let rect = Rect::from_center_size(label.dot + offset, label.size);
        let dots = if spares_dots { &self.dots[..] } else { &[] };
        self.stage.contains_rect(rect)
            && !self.taken.iter().chain(dots).any(|other| other.intersects(rect))
    }

    fn nearest(&self, label: &Label, rings: u8, spares_dots: bool) -> Option<Vec2> {
        let mut offsets = (0..rings).flat_map(|ring| label.ring(ring, self.centre));
        offsets.find(|offset| self.is_free(label, *offset, spares_dots))
    }

    fn take(&mut self, label: &Label) {
        self.taken.extend(label.rect().map(|rect| rect.expand(GAP_POINTS)));
    }

    /// Earlier labels have the first claim. While `is_held`, none moves unless it must.
    pub fn arrange(mut self, labels: &mut [Label], is_held: bool) {
        for label in &mut *labels {
            label.offset = label.offset.filter(|offset| self.is_free(label, *offset, !is_held));
            self.take(label);
        }
        let rings = (self.stage.size().length() / RING_POINTS).min(255.0) as u8;
        for label in labels {
            let is_far =
                |rect: Rect| rect.distance_to_pos(label.dot) > NEAREST_POINTS + 3.0 * RING_POINTS;
            let better = match label.rect() {
                None => {
                    self.nearest(label, rings, true).or_else(|| self.nearest(label, rings, false))
                }
                Some(rect) if is_far(rect) && !is_held => self.nearest(label, 2, true),
                Some(_) => None,
            };
            if better.is_some() {
                label.offset = better;
                self.take(label);
            }
        }
    }
}
