//! The triangulation of a set's directions, and the walk that finds the enclosing triangle.

use crate::direction::{Direction, Vector, cross, dot};
use crate::error::Cause;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::collections::HashMap;

/// A corner with less weight than this is left out, so that a measured direction costs only its
/// own taps. The others are lowered by as much, which keeps the blend continuous.
const NEGLIGIBLE_WEIGHT: f32 = 1e-4;

#[derive(Debug)]
pub(crate) struct Triangle {
    /// Anticlockwise, seen from outside.
    pub vertices: [u16; 3],
    /// The triangle across the edge opposite each vertex.
    neighbours: [u16; 3],
    /// Each one's dot product with a direction is proportional to that vertex's weight.
    normals: [Vector; 3],
}

/// Three vertices and their weights, which sum to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blend {
    pub vertices: [usize; 3],
    pub weights: [f32; 3],
}

impl Blend {
    #[inline]
    pub fn corners(self) -> impl Iterator<Item = (usize, f32)> {
        self.vertices.into_iter().zip(self.weights)
    }
}

#[derive(Debug)]
pub(crate) struct Mesh {
    pub vertices: Vec<Direction>,
    pub triangles: Vec<Triangle>,
}

struct Projected(Point2<f64>, u16);

impl HasPosition for Projected {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// The convex hull, as the Delaunay triangulation of a stereographic projection from vertex 0,
/// whose exact predicates cope with the many cocircular points of real grids.
fn hull(vertices: &[Direction]) -> Option<Vec<[u16; 3]>> {
    let precise = |vector: Vector| {
        let vector = vector.map(f64::from);
        vector.map(|part| part / vector.iter().map(|x| x * x).sum::<f64>().sqrt())
    };
    let pole = precise(vertices.first()?.0);
    // A Householder reflection that carries the pole to ±z.
    let sign = 1f64.copysign(pole[2]);
    let mirror = [pole[0], pole[1], pole[2] + sign];
    let project = |(index, vertex): (usize, &Direction)| {
        let point = precise(vertex.0);
        let along = (0..3).map(|i| point[i] * mirror[i]).sum::<f64>() / mirror[2].abs();
        let [x, y, z] = std::array::from_fn(|i| point[i] - along * mirror[i]);
        let scale = 1.0 / (1.0 + sign * z);
        Projected(
            spade::mitigate_underflow(Point2::new(x * scale, -sign * y * scale)),
            index as u16,
        )
    };
    let points = vertices.iter().enumerate().skip(1).map(project).collect();
    let plane = DelaunayTriangulation::<Projected>::bulk_load_stable(points).ok()?;
    let inner = plane.inner_faces().map(|face| face.vertices().map(|vertex| vertex.data().1));
    let around_pole = plane.convex_hull().map(|edge| [edge.from().data().1, edge.to().data().1, 0]);
    let mut faces: Vec<[u16; 3]> = inner.chain(around_pole).collect();
    let volume = |face: &[u16; 3]| {
        let [a, b, c] = face.map(|vertex| vertices[usize::from(vertex)].0);
        dot(a, cross(b, c))
    };
    if faces.iter().map(volume).sum::<f32>() < 0.0 {
        faces.iter_mut().for_each(|face| face.swap(0, 1));
    }
    let closed = faces.len() + 4 == 2 * vertices.len();
    (closed && faces.iter().all(|face| volume(face) > -1e-6)).then_some(faces)
}

impl Mesh {
    /// Triangulates distinct directions that no hemisphere contains.
    pub fn new(vertices: Vec<Direction>) -> Result<Self, Cause> {
        let open = || Cause::Damaged("its directions do not enclose the head".into());
        let faces = hull(&vertices).ok_or_else(open)?;
        let opposite =
            |face: &[u16; 3], corner: usize| (face[(corner + 1) % 3], face[(corner + 2) % 3]);
        let mut owners = HashMap::new();
        for (index, face) in faces.iter().enumerate() {
            owners.extend((0..3).map(|corner| (opposite(face, corner), index as u16)));
        }
        let triangle = |face: &[u16; 3]| {
            let edges = [0, 1, 2].map(|corner| opposite(face, corner));
            let [a, b, c] = edges.map(|(from, to)| owners.get(&(to, from)).copied());
            let normals = edges.map(|(from, to)| {
                // The lower index first, so that both triangles see exactly the same edge.
                let [low, high] = [from.min(to), from.max(to)].map(|i| vertices[usize::from(i)].0);
                let normal = cross(low, std::array::from_fn(|i| high[i] - low[i]));
                if from < to { normal } else { normal.map(|part| -part) }
            });
            Some(Triangle { vertices: *face, neighbours: [a?, b?, c?], normals })
        };
        let triangles = faces.iter().map(triangle).collect::<Option<_>>().ok_or_else(open)?;
        Ok(Self { vertices, triangles })
    }

    /// The blend for `direction`, walking from triangle `last` and leaving the enclosing one there.
    /// A moving source needs one or two steps. Does not allocate.
    #[inline(always)]
    pub fn locate(&self, direction: Direction, last: &mut usize) -> Blend {
        let mut steps_left = self.triangles.len();
        loop {
            let triangle = &self.triangles[*last];
            let [a, b, c] = &triangle.normals;
            let sides = [dot(*a, direction.0), dot(*b, direction.0), dot(*c, direction.0)];
            let lower = usize::from(sides[1] < sides[0]);
            let lowest = if sides[2] < sides[lower] { 2 } else { lower };
            let sum = sides[0] + sides[1] + sides[2];
            if sides[lowest] >= -0.5 * NEGLIGIBLE_WEIGHT * sum.max(0.0) || steps_left == 0 {
                let least = NEGLIGIBLE_WEIGHT * sum;
                let kept = |side: f32| if side > least { side - least } else { 0.0 };
                let [a, b, c] = [kept(sides[0]), kept(sides[1]), kept(sides[2])];
                let scale = 1.0 / (a + b + c);
                let weights =
                    if scale < 1e30 { [a * scale, b * scale, c * scale] } else { [1.0, 0.0, 0.0] };
                let [i, j, k] = triangle.vertices;
                return Blend { vertices: [i.into(), j.into(), k.into()], weights };
            }
            *last = triangle.neighbours[lowest].into();
            steps_left -= 1;
        }
    }

    /// Each triangle's share of the sphere.
    pub fn triangle_areas(&self) -> Vec<f64> {
        let area = |triangle: &Triangle| {
            let [a, b, c] = triangle.vertices.map(|vertex| self.vertices[usize::from(vertex)].0);
            let half_angle =
                dot(a, triangle.normals[0]).atan2(1.0 + dot(a, b) + dot(b, c) + dot(c, a));
            f64::from(half_angle.max(0.0)) / std::f64::consts::TAU
        };
        self.triangles.iter().map(area).collect()
    }

    /// For each vertex, the other two corners of each triangle around it.
    pub fn fans(&self) -> Vec<Vec<[usize; 2]>> {
        let mut fans = vec![Vec::new(); self.vertices.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.vertices.map(usize::from);
            fans[a].push([b, c]);
            fans[b].push([c, a]);
            fans[c].push([a, b]);
        }
        fans
    }
}

/// `count` directions spread evenly over the sphere, on a Fibonacci spiral.
pub(crate) fn even_directions(count: usize) -> impl Iterator<Item = Direction> {
    (0..count).map(move |index| {
        let height = 1.0 - (2 * index + 1) as f64 / count as f64;
        let azimuth = index as f64 * 137.507_764_050_037_85 % 360.0;
        Direction::from_degrees(azimuth as f32, height.asin().to_degrees() as f32)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prepare::grid;
    use proptest::prelude::*;

    /// Scattered points, or points on coarse rings, where many are cocircular or repeated.
    fn grids() -> impl Strategy<Value = Vec<Direction>> {
        let scattered = (-180f32..180.0, -90f32..90.0);
        let rings = (-12..12, -3..=3).prop_map(|(a, e)| (15.0 * a as f32, 30.0 * e as f32));
        let horizon = (-180..180).prop_map(|azimuth| (azimuth as f32, 0.0));
        let median_plane = (-180..180).prop_map(|elevation| (0.0, elevation as f32));
        let list = |angles: BoxedStrategy<(f32, f32)>| {
            prop::collection::vec(angles.prop_map(|(a, e)| Direction::from_degrees(a, e)), 1..120)
        };
        prop_oneof![
            list(scattered.boxed()),
            list(rings.boxed()),
            list(horizon.boxed()),
            list(median_plane.boxed())
        ]
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn any_grid_closes_and_every_direction_is_the_blend_of_its_triangle(all in grids()) {
            let distinct = crate::thinning::thinned(&all, grid::SAME_DEGREES);
            let mut vertices: Vec<Direction> = distinct.iter().map(|&index| all[index]).collect();
            vertices.extend(grid::fillers(&vertices));
            let mesh = Mesh::new(vertices).unwrap();
            prop_assert!((mesh.triangle_areas().iter().sum::<f64>() - 1.0).abs() < 1e-3);
            let mut last = 0;
            for direction in even_directions(60).chain(all) {
                let blend = mesh.locate(direction, &mut last);
                prop_assert!((blend.weights.iter().sum::<f32>() - 1.0).abs() < 1e-5);
                let part = |i| blend.corners().map(|(at, w)| w * mesh.vertices[at].0[i]).sum();
                let rebuilt = Direction::from_vector(std::array::from_fn(part)).unwrap();
                prop_assert!(rebuilt.degrees_to(direction) < 0.1);
            }
        }
    }
}
