//! Division, which is cheaper for operands that are not negative, and far cheaper by a constant.

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, Value};
use nucleus_analysis::Interval;
use nucleus_axioms::Operator;

use super::Translator;
use super::arithmetic::Operand;
use super::conditions::Test;

const HALF_WORDS: Interval = Interval { least: 0, most: u32::MAX as i64 };

impl Translator<'_> {
    /// The divisor is not zero, and the quotient fits.
    pub(super) fn divide(&mut self, operator: Operator, left: Operand, right: Operand) -> Value {
        let (x, y, wants_quotient) = (left.value, right.value, operator == Operator::Divide);
        match right.range.constant() {
            Some(divisor @ 1..) if wants_quotient => self.quotient(left, divisor),
            Some(divisor @ 1..) => self.remainder(left, divisor),
            _ if !left.range.join(right.range).is_non_negative() => match wants_quotient {
                true => self.builder.ins().sdiv(x, y),
                false => self.builder.ins().srem(x, y),
            },
            _ if left.range.join(right.range).is_within(HALF_WORDS) => {
                let [x, y] = [x, y].map(|each| self.builder.ins().ireduce(I32, each));
                let result = self.divide_unsigned(wants_quotient, x, y);
                self.widen(result)
            }
            _ => self.divide_unsigned(wants_quotient, x, y),
        }
    }

    fn divide_unsigned(&mut self, wants_quotient: bool, x: Value, y: Value) -> Value {
        if wants_quotient { self.builder.ins().udiv(x, y) } else { self.builder.ins().urem(x, y) }
    }

    fn quotient(&mut self, dividend: Operand, divisor: i64) -> Value {
        if divisor == 1 {
            return dividend.value;
        } else if !dividend.range.is_non_negative() {
            return self.signed_quotient(dividend.value, divisor);
        } else if divisor.count_ones() == 1 {
            return self.builder.ins().ushr_imm_s(dividend.value, i64::from(divisor.ilog2()));
        }
        let Reciprocal { factor, shift } = Reciprocal::new(divisor, dividend.range.most, 0);
        let factor = self.constant(factor as i64);
        let product = match shift {
            ..64 => self.builder.ins().imul(dividend.value, factor),
            _ => self.builder.ins().umulhi(dividend.value, factor),
        };
        if shift % 64 == 0 {
            product
        } else {
            self.builder.ins().ushr_imm_s(product, i64::from(shift % 64))
        }
    }

    /// A shift rounds down, so a negative dividend needs a correction to round toward zero.
    fn signed_quotient(&mut self, dividend: Value, divisor: i64) -> Value {
        let sign = self.builder.ins().sshr_imm_s(dividend, 63);
        if divisor.count_ones() == 1 {
            let shift = i64::from(divisor.ilog2());
            let bias = self.builder.ins().ushr_imm_s(sign, 64 - shift);
            let biased = self.builder.ins().iadd(dividend, bias);
            return self.builder.ins().sshr_imm_s(biased, shift);
        }
        let Reciprocal { factor, shift } = Reciprocal::new(divisor, i64::MAX, 64);
        let signed_factor = self.constant(factor as i64);
        let mut high = self.builder.ins().smulhi(dividend, signed_factor);
        // Such a factor has been taken to be 2^64 less than it is.
        if factor > i64::MAX as u64 {
            high = self.builder.ins().iadd(high, dividend);
        }
        let floor = self.builder.ins().sshr_imm_s(high, i64::from(shift - 64));
        self.builder.ins().isub(floor, sign)
    }

    fn remainder(&mut self, dividend: Operand, divisor: i64) -> Value {
        let is_natural = dividend.range.is_non_negative();
        if is_natural && divisor.count_ones() == 1 {
            return self.builder.ins().band_imm_s(dividend.value, divisor - 1);
        }
        let modulus = self.constant(divisor);
        if is_natural && dividend.range.most / 2 < divisor {
            let is_less = self.truth(Test::of(Operator::Less, dividend.value, modulus));
            let reduced = self.builder.ins().isub(dividend.value, modulus);
            return self.builder.ins().select(is_less, dividend.value, reduced);
        }
        let quotient = self.quotient(dividend, divisor);
        let multiple = self.multiply(quotient, modulus);
        self.builder.ins().isub(dividend.value, multiple)
    }
}

/// `x / divisor = x * factor >> shift`. If the shift is below 64, so is the width of the product.
#[derive(Debug)]
struct Reciprocal {
    factor: u64,
    shift: u32,
}

impl Reciprocal {
    /// For dividends from 0 to `most`, and a divisor that is not a power of two.
    ///
    /// Rounding the factor up adds `x * excess / divisor` to the product. That cannot carry into
    /// the quotient as long as `x * excess` is below `2^shift`.
    fn new(divisor: i64, most: i64, least_shift: u32) -> Reciprocal {
        let (divisor, most) = (divisor as u128, most as u128);
        let reciprocal = |shift: u32| {
            let factor = (1_u128 << shift).div_ceil(divisor);
            let is_exact = most * (factor * divisor - (1 << shift)) < 1 << shift;
            let fits = shift >= 64 || most * factor <= u64::MAX.into();
            (is_exact && fits).then_some(Reciprocal { factor: factor as u64, shift })
        };
        (least_shift..128)
            .find_map(reciprocal)
            .expect("a dividend of 63 bits leaves room for a factor of 64")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Reciprocal;

    fn positive() -> impl Strategy<Value = i64> {
        (1..=i64::MAX, 0..62_u32).prop_map(|(number, shift): (i64, u32)| (number >> shift).max(3))
    }

    proptest! {
        #![proptest_config(nucleus_testing::seeded(2000))]

        #[test]
        fn a_reciprocal_divides(divisor in positive(), most in positive()) {
            prop_assume!(divisor.count_ones() > 1);
            let Reciprocal { factor, shift } = Reciprocal::new(divisor, most, 0);
            let last_multiple = most - most % divisor;
            for x in [0, most, last_multiple, (last_multiple - 1).max(0)] {
                let product = x as u128 * u128::from(factor);
                prop_assert!(shift >= 64 || product >> 64 == 0);
                prop_assert_eq!(product >> shift, (x / divisor) as u128);
            }
        }
    }
}
