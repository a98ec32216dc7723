//! Which roots are listed.

use allroots_formats::read_constant;
use allroots_number::{Ball, RBig};

use crate::{Error, Options};

/// The conditions of [`Options::real_only`] and [`Options::within`].
pub(crate) struct Filter {
    real_only: bool,
    /// A coordinate, and its least and greatest value.
    intervals: Vec<(usize, RBig, RBig)>,
}

impl Filter {
    pub fn new(options: &Options, names: &[String]) -> Result<Self, Error> {
        let interval = |[name, low, high]: &[String; 3]| {
            let Some(index) = names.iter().position(|known| known == name) else {
                let names = names.join(", ");
                return Err(Error::usage(format!(
                    "the box names `{name}`, but the unknowns are {names}"
                )));
            };
            let end = |text: &str| match read_constant(text) {
                Ok(value) if value.is_real() => Ok(value.re),
                _ => Err(Error::usage(format!(
                    "the box for `{name}` ends at `{text}`, which is no rational number"
                ))),
            };
            match (end(low)?, end(high)?) {
                (least, greatest) if least <= greatest => Ok((index, least, greatest)),
                _ => Err(Error::usage(format!(
                    "the box for `{name}` is empty, since {low} is above {high}"
                ))),
            }
        };
        let intervals: Vec<_> = options.intervals.iter().map(interval).collect::<Result<_, _>>()?;
        Ok(Self { real_only: options.real_only || !intervals.is_empty(), intervals })
    }

    /// Whether a root in these discs passes, if that can be decided.
    pub fn passes(&self, discs: &[Ball], real: Option<bool>) -> Option<bool> {
        if !self.real_only {
            return Some(true);
        } else if real == Some(false) || discs.iter().any(Ball::excludes_reals) {
            return Some(false);
        }
        let mut decided = real.is_some();
        for (index, least, greatest) in &self.intervals {
            let disc = &discs[*index];
            let (center, radius) =
                (disc.center.re.to_rational(), disc.radius.to_dyadic()?.to_rational());
            let (low, high) = (&center - &radius, center + radius);
            if high < *least || low > *greatest {
                return Some(false);
            }
            decided &= *least <= low && high <= *greatest;
        }
        decided.then_some(true)
    }
}
