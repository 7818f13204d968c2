//! The choice of instruction set, at run time.

use pulp::Arch;

/// The best instruction set short of 512 bits, for work that would not repay their lower clock rate.
#[inline(always)]
pub fn narrow_arch() -> Arch {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pulp::x86::V3::try_new() {
        return Arch::V3(avx2);
    }
    Arch::new()
}

/// Runs `work` on small points compiled for the [`narrow_arch`]. Only code inlined into `work`
/// gains. Nothing is fused or reordered, so every processor gives the same bits.
#[inline(always)]
pub fn accelerated<const N: usize, R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if const { bernstein_core::internal::is_small(N) }
        && let Arch::V3(avx2) = narrow_arch()
    {
        return avx2.vectorize(work);
    }
    work()
}
