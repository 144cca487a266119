//! Picks the instruction set when the program runs, so that one binary suits old and new machines.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cpu {
    /// Private, so that it is true only where `detect` found the instructions.
    vector: bool,
}

impl Cpu {
    pub const PORTABLE: Self = Self { vector: false };

    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
        {
            return Self { vector: true };
        }
        Self::PORTABLE
    }

    /// Runs `work` compiled for this processor. Only what is inlined into it gains, hence the
    /// `#[inline(always)]` on the hot functions. Both builds do the same arithmetic in the same order.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.vector {
            #[target_feature(enable = "avx2,popcnt,bmi1")]
            fn with_vectors<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            #[expect(unsafe_code, reason = "calling a function built for optional instructions")]
            // SAFETY: `detect` found each of these instructions on this processor.
            return unsafe { with_vectors(work) };
        }
        work()
    }
}
