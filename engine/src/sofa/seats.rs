//! Finds where in a room the listener sat, and which way was straight ahead.

use super::{MeasuredSet, Measurement};
use crate::direction::{Direction, Rotation, Vector, dot};
use crate::notice::Notice;
use crate::thinning::thinned;

/// A head that turns moves by less.
const SAME_SEAT_METRES: f32 = 0.25;
const MOST_SEATS: usize = 1000;
/// The ways that a head faced cover only a part of the circle if their mean is this long.
const LEAST_ARC_MEAN: f32 = 0.1;

fn is_same_seat(a: Vector, b: Vector) -> bool {
    let apart = [0, 1, 2].map(|axis| a[axis] - b[axis]);
    dot(apart, apart) < SAME_SEAT_METRES * SAME_SEAT_METRES
}

fn mean(directions: impl ExactSizeIterator<Item = Direction>) -> Vector {
    let count = directions.len() as f32;
    directions.fold([0.0; 3], |sum, each| [0, 1, 2].map(|axis| sum[axis] + each.0[axis] / count))
}

impl MeasuredSet {
    /// That with the most measurements, or of those the first. Each seat hears another room.
    pub(super) fn keep_one_seat(&mut self) {
        let mut seats: Vec<(Vector, usize)> = Vec::new();
        for each in &self.measurements {
            match seats.iter().position(|(seat, _)| is_same_seat(*seat, each.seat)) {
                Some(index) => seats[index].1 += 1,
                None if seats.len() < MOST_SEATS => seats.push((each.seat, 1)),
                None => {}
            }
        }
        let fullest = seats.iter().rev().max_by_key(|(_, count)| *count);
        if let Some(&(seat, _)) = fullest.filter(|_| seats.len() > 1) {
            self.measurements.retain(|each| is_same_seat(seat, each.seat));
            self.notices.push(Notice::SeveralSeats { seats: seats.len() as u32, metres: seat });
        }
    }

    /// The middle of the head's turn, or where a whole turn began. But +x, if the head faced that
    /// way too and the loudspeakers do not speak against it.
    fn straight_ahead(&self) -> Direction {
        let facings: Vec<Direction> = self.measurements.iter().map(|each| each.facing).collect();
        let facings: Vec<Direction> =
            thinned(&facings, 0.1).into_iter().map(|at| facings[at]).collect();
        let nearest = |wanted: Vector| {
            let by_nearness =
                |a: &Direction, b: &Direction| dot(a.0, wanted).total_cmp(&dot(b.0, wanted));
            facings.iter().copied().max_by(by_nearness).unwrap_or(Direction::FRONT)
        };
        let middle = mean(facings.iter().copied());
        let is_arc = dot(middle, middle) > LEAST_ARC_MEAN * LEAST_ARC_MEAN;
        let (first, loudspeakers) =
            (self.measurements[0].facing, mean(self.measurements.iter().map(Measurement::in_room)));
        // A whole turn may also go from -180° to 180°.
        let begins_behind =
            first.degrees_to(Direction::FRONT) > 0.5 && dot(loudspeakers, first.0) < -0.05;
        let own = match (is_arc, begins_behind) {
            (true, _) => nearest(middle),
            (false, true) => nearest(first.0.map(|part| -part)),
            (false, false) => first,
        };
        let has_faced_x = nearest(Direction::FRONT.0).degrees_to(Direction::FRONT) < 0.5;
        match has_faced_x && dot(loudspeakers, own.0) < loudspeakers[0] + 0.05 {
            true => Direction::FRONT,
            false => own,
        }
    }

    /// Turns the room's axes so that straight ahead is +x.
    pub(super) fn face_the_front(&mut self) {
        let ahead = self.straight_ahead();
        let back = Rotation::facing(ahead.azimuth_degrees(), ahead.elevation_degrees()).inverse();
        self.measurements.iter_mut().for_each(|each| each.facing = back.apply(each.facing));
    }
}
