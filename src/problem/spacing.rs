//! Where the points of an integral over a standard normal deviate lie.
//!
//! They are evenly spaced in t = z + c·asinh((z − centre)/width), which crowds them around one deviate. A likelihood
//! needs that near s = 1, where the largest count turns a small change in ln s into a large one.

/// The c above: how many more points there are for each factor of e in the distance from the centre, at a step of 1.
const CROWDING: f64 = 2.0;
/// The first points reach this many standard deviations to either side.
const FIRST_REACH: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Spacing {
    /// The first step in t: 1, or a smaller power of 2.
    pub step: f64,
    /// The centre and the width.
    pub crowded: Option<(f64, f64)>,
}

/// One point, and the logarithm of the density of t there, up to a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Abscissa {
    pub z: f64,
    pub ln_density: f64,
}

impl Spacing {
    /// t and dt/dz.
    fn warp(&self, z: f64) -> (f64, f64) {
        self.crowded.map_or((z, 1.0), |(centre, width)| {
            (z + CROWDING * ((z - centre) / width).asinh(), 1.0 + CROWDING / width.hypot(z - centre))
        })
    }

    /// The first and the last of the first points, in steps.
    pub(super) fn first_points(&self) -> [i64; 2] {
        [-FIRST_REACH, FIRST_REACH].map(|z| (self.warp(z).0 / self.step).round() as i64)
    }

    pub(super) fn at(&self, t: f64) -> Abscissa {
        const MOST_STEPS: usize = 60;
        let Some((centre, _)) = self.crowded else { return Abscissa { z: t, ln_density: -t * t / 2.0 } };
        // t bends away from the centre on both sides, so Newton's steps from there never overshoot.
        let (mut z, mut slope) = (centre, 1.0);
        for _ in 0..MOST_STEPS {
            let reached;
            (reached, slope) = self.warp(z);
            z += (t - reached) / slope;
            if (t - reached).abs() < 1e-9 {
                break;
            }
        }
        Abscissa { z, ln_density: -z * z / 2.0 - slope.ln() }
    }
}
