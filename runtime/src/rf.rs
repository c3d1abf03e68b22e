//! Antenna figures.

/// How well an antenna is matched, in any of the three ways that readers and their manuals state it.
///
/// ```
/// use tagwire_runtime::rf::Reflection;
///
/// let antenna = Reflection::from_return_loss_db(20.0).unwrap();
/// assert_eq!(format!("{:.3}", antenna.vswr()), "1.222");
/// assert_eq!(format!("{:.1}", antenna.reflected_percent()), "1.0");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Reflection {
    /// The share of the voltage that comes back, 0 to 1.
    coefficient: f64,
}

impl Reflection {
    fn new(coefficient: f64) -> Option<Self> {
        (0.0..=1.0).contains(&coefficient).then_some(Self { coefficient })
    }

    /// From a voltage standing wave ratio, or `None` if that is below 1.
    pub fn from_vswr(vswr: f64) -> Option<Self> {
        Self::new(1.0 - 2.0 / (vswr + 1.0)).filter(|_| vswr >= 1.0)
    }

    /// From a return loss, or `None` if that is negative.
    pub fn from_return_loss_db(loss: f64) -> Option<Self> {
        Self::new(10_f64.powf(-loss / 20.0))
    }

    /// From the share of the power that is reflected, or `None` if that is not 0 to 100.
    pub fn from_reflected_percent(percent: f64) -> Option<Self> {
        Self::new((percent / 100.0).sqrt())
    }

    /// The voltage standing wave ratio: 1 for a perfect match, infinite if everything is reflected.
    pub fn vswr(self) -> f64 {
        (1.0 + self.coefficient) / (1.0 - self.coefficient)
    }

    /// The return loss: infinite for a perfect match.
    pub fn return_loss_db(self) -> f64 {
        -20.0 * self.coefficient.log10()
    }

    /// The share of the power that is reflected.
    pub fn reflected_percent(self) -> f64 {
        100.0 * self.coefficient.powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::Reflection;

    #[test]
    fn return_loss_gives_the_reflected_power_in_the_ex10_manual() {
        for (loss, percent) in [(40.0, 0.01), (30.0, 0.1), (20.0, 1.0), (10.0, 10.0), (6.0, 25.0)] {
            let found = Reflection::from_return_loss_db(loss).unwrap().reflected_percent();
            assert!((found / percent - 1.0).abs() < 0.005, "{loss} dB gave {found}%");
            let back = Reflection::from_reflected_percent(percent).unwrap().return_loss_db();
            assert!((back - loss).abs() < 0.03, "{percent}% gave {back} dB");
        }
    }

    #[test]
    fn twenty_decibels_are_a_vswr_of_1_222() {
        assert!((Reflection::from_return_loss_db(20.0).unwrap().vswr() - 1.222).abs() < 0.0005);
        assert!((Reflection::from_vswr(1.222).unwrap().return_loss_db() - 20.0).abs() < 0.01);
    }

    #[test]
    fn impossible_figures_are_refused() {
        assert_eq!(Reflection::from_vswr(0.9), None);
        assert_eq!(Reflection::from_vswr(f64::NAN), None);
        assert_eq!(Reflection::from_return_loss_db(-1.0), None);
        assert_eq!(Reflection::from_reflected_percent(101.0), None);
    }
}
