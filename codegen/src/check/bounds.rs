//! The values that an expression can have.

use std::ops::RangeInclusive;

use crate::ir::{Lengths, Operator, gcd};

/// The values `min`, `min + step` and so on, up to `max`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bounds {
    pub min: i128,
    pub max: i128,
    pub step: i128,
}

impl Bounds {
    pub fn new(min: i128, max: i128) -> Self {
        Self { min, max, step: (min != max).into() }
    }

    /// The values that are not negative, as lengths.
    pub fn lengths(self) -> Lengths {
        let min = if self.min < 0 { self.min.rem_euclid(self.step.max(1)) } else { self.min };
        let clamp = |value: i128| value.clamp(0, Lengths::ENDLESS as i128) as usize;
        Lengths::new(clamp(min), clamp(self.max.max(min)), clamp(self.step))
    }

    pub fn combine(operator: Operator, left: Self, right: Self) -> Self {
        let common = |a: i128, b: i128| gcd(a.unsigned_abs(), b.unsigned_abs()) as i128;
        let corners = |apply: fn(i128, i128) -> i128| {
            let all = [left.min, left.max].into_iter().flat_map(|l| [apply(l, right.min), apply(l, right.max)]);
            Self::new(all.clone().min().unwrap_or(0), all.max().unwrap_or(0))
        };
        let widest = [left.min, left.max, right.min, right.max].map(i128::unsigned_abs).into_iter().max().unwrap_or(0);
        let ones = (widest + 1).next_power_of_two() as i128 - 1;
        match operator {
            Operator::Add => Self { step: common(left.step, right.step), ..corners(|l, r| l + r) },
            Operator::Subtract => Self { step: common(left.step, right.step), ..corners(|l, r| l - r) },
            Operator::Multiply if right.step == 0 => {
                Self { step: (left.step * right.min).abs(), ..corners(|l, r| l * r) }
            }
            Operator::Multiply if left.step == 0 => Self::combine(operator, right, left),
            Operator::Multiply => corners(|l, r| l * r),
            Operator::Divide => corners(|l, r| l / r),
            Operator::Remainder => Self::new(if left.min < 0 { 1 - right.min } else { 0 }, right.min - 1),
            Operator::ShiftLeft => Self { step: left.step << right.min, ..corners(|l, r| l << r) },
            Operator::ShiftRight => corners(|l, r| l >> r),
            Operator::BitAnd if right.min >= 0 => Self::new(0, right.max),
            Operator::BitAnd | Operator::BitOr | Operator::BitXor => {
                Self::new(if left.min.min(right.min) < 0 { -ones - 1 } else { 0 }, ones)
            }
            _ => Self::new(0, 1),
        }
    }
}

impl From<RangeInclusive<i128>> for Bounds {
    fn from(range: RangeInclusive<i128>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}
