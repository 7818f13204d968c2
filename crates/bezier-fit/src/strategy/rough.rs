//! Logarithms and powers to about four digits, which is ample for a guess. They cost a fraction of
//! the library's, and give the same bits on every system.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// For a positive, normal `x`. Near 1 it is relatively accurate.
#[inline(always)]
pub(super) fn log2(x: f64) -> f64 {
    // x = 2ᵉ m with m from √½ to √2, and ln m = 2 atanh s.
    let exponent = x
        .to_bits()
        .wrapping_sub(FRAC_1_SQRT_2.to_bits())
        .cast_signed()
        >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_sub((exponent << 52).cast_unsigned()));
    let s = (m - 1.0) / (m + 1.0);
    exponent as f64 + s * (2.0 / LN_2 + s * s * (0.68 / LN_2))
}

/// For an `x` from −1000 to 1000.
#[inline(always)]
pub(super) fn exp2(x: f64) -> f64 {
    // The sum's last bits are the nearest whole number, as an exponent of f64.
    const SHIFT: f64 = (3_u64 << 51) as f64 + 1023.0;
    let shifted = x + SHIFT;
    let y = (x - (shifted - SHIFT)) * LN_2;
    f64::from_bits(shifted.to_bits() << 52) * ((1.0 + y) + y * y * (0.504 + y * (1.0 / 6.0)))
}

#[cfg(test)]
mod tests {
    use super::{exp2, log2};

    #[test]
    fn both_agree_with_the_library() {
        for x in (-9000..9000).map(|i| f64::from(i) * 0.0137) {
            assert!((exp2(x) / x.exp2() - 1.0).abs() < 3e-4, "{x}");
            assert!((log2(x.exp2()) - x).abs() <= 3e-4 * x.abs().min(1.0), "{x}");
        }
    }
}
