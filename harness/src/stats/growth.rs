//! How a figure grows with the size.

use std::fmt;

/// A curve fitted by least squares to the logarithms of the values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    pub model: Model,
    /// The `k` of the best curve `a · nᵏ`, also when an exponential fits better.
    pub exponent: f64,
    /// The share of the variance that the model explains. Two sizes fit any model, and have none.
    pub r_squared: Option<f64>,
    /// The number of sizes fitted.
    pub sizes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// `a · nᵏ`.
    Power,
    /// `a · baseⁿ`.
    Exponential { base: f64 },
}

impl Growth {
    /// Fits points of size and value, in ascending order of size. Zeros have no logarithm and are
    /// left out.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let positive = points.iter().filter(|&&(size, value)| size > 0.0 && value > 0.0);
        let semi_log: Vec<(f64, f64)> = positive.map(|&(size, value)| (size, value.ln())).collect();
        let log_log: Vec<(f64, f64)> = semi_log.iter().map(|&(size, y)| (size.ln(), y)).collect();
        let (power, exponential) = (Line::fit(&log_log)?, Line::fit(&semi_log)?);
        let sizes = log_log.len();
        // A fixed cost bends a polynomial upwards just as an exponential would, but cannot make it
        // steeper than its degree. So an exponential must also end up steeper than a cube.
        let steep = Line::fit(&log_log[sizes - 2..])?.slope > 3.0;
        let (model, line) = if sizes > 2 && steep && exponential.r_squared > power.r_squared {
            (Model::Exponential { base: exponential.slope.exp() }, exponential)
        } else {
            (Model::Power, power)
        };
        let r_squared = (sizes > 2).then_some(line.r_squared);
        Some(Self { model, exponent: power.slope, r_squared, sizes })
    }
}

/// `n^1.98`, or `exponential 3.91^n`.
impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.model {
            Model::Power => write!(f, "n^{:.2}", self.exponent),
            Model::Exponential { base } => write!(f, "exponential {base:.2}^n"),
        }
    }
}

#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    r_squared: f64,
}

impl Line {
    fn fit(points: &[(f64, f64)]) -> Option<Self> {
        // Measuring from the first point keeps a constant exactly constant.
        let &(x0, y0) = points.first()?;
        let (mut x, mut y, mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (dx, dy) in points.iter().map(|point| (point.0 - x0, point.1 - y0)) {
            (x, y, xx, xy, yy) = (x + dx, y + dy, xx + dx * dx, xy + dx * dy, yy + dy * dy);
        }
        let n = points.len() as f64;
        let (xx, xy, yy) = (xx - x * x / n, xy - x * y / n, yy - y * y / n);
        let r_squared = if yy > 0.0 { xy * xy / (xx * yy) } else { 1.0 };
        (xx > 0.0).then_some(Self { slope: xy / xx, r_squared })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(sizes: &[f64], curve: impl Fn(f64) -> f64) -> Option<Growth> {
        Growth::fit(&sizes.iter().map(|&n| (n, curve(n))).collect::<Vec<_>>())
    }

    #[test]
    fn names_the_curve_that_made_the_points() {
        let named = |sizes: &[f64], curve: fn(f64) -> f64| fit(sizes, curve).unwrap().to_string();
        assert_eq!(named(&[10.0, 20.0, 40.0], |n| 7.0 * n * n), "n^2.00");
        assert_eq!(named(&[10.0, 20.0, 40.0], |n| n.powi(5)), "n^5.00");
        assert_eq!(named(&[4.0, 5.0, 6.0], |n| 9.0 * 3.0_f64.powf(n)), "exponential 3.00^n");
        assert_eq!(named(&[1.0, 2.0, 4.0], |_| 12.0), "n^0.00");
    }

    #[test]
    fn a_fixed_cost_is_not_an_exponential() {
        assert_eq!(fit(&[1.0, 2.0, 4.0, 8.0], |n| 100.0 + n * n * n).unwrap().model, Model::Power);
    }

    /// The values are from `scipy.stats.linregress` on the logarithms.
    #[test]
    fn agrees_with_scipy() {
        let points = [(10.0, 130.0), (20.0, 410.0), (40.0, 1900.0), (80.0, 6100.0)];
        let growth = Growth::fit(&points).unwrap();
        assert!((growth.exponent - 1.886898075).abs() < 1e-8);
        assert!((growth.r_squared.unwrap() - 0.996697135).abs() < 1e-8);
    }

    #[test]
    fn too_few_sizes_claim_nothing() {
        assert_eq!(fit(&[], |n| n), None);
        assert_eq!(fit(&[0.0, 5.0], |n| n), None);
        assert_eq!(fit(&[5.0, 10.0], f64::exp).unwrap().r_squared, None);
    }
}
