//! Two floats in one vector register. Every operation gives the same bits as it does on two plain floats.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use vector::Pair;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(super) use plain::Pair;

/// The compiler moves plain pairs in and out of vector registers, and that slows every jet.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[expect(unsafe_code, reason = "measured: see docs/speed.md")]
mod vector {
    use std::arch::x86_64::*;

    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Pair(__m128d);

    macro_rules! operations {
        ($($name:ident($($argument:ident: $Type:ty),*) -> $Result:ty = $body:expr;)*) => {$(
            #[inline(always)]
            pub(crate) fn $name($($argument: $Type),*) -> $Result {
                // SAFETY: these touch no memory, and need only SSE2, without which this module is not compiled.
                unsafe { $body }
            }
        )*};
    }

    impl Pair {
        operations! {
            new(first: f64, second: f64) -> Self = Self(_mm_set_pd(second, first));
            first(self: Self) -> f64 = _mm_cvtsd_f64(self.0);
            swapped(self: Self) -> Self = Self(_mm_shuffle_pd::<1>(self.0, self.0));
            plus(self: Self, other: Self) -> Self = Self(_mm_add_pd(self.0, other.0));
            times(self: Self, other: Self) -> Self = Self(_mm_mul_pd(self.0, other.0));
            over(self: Self, other: Self) -> Self = Self(_mm_div_pd(self.0, other.0));
            max(self: Self, other: Self) -> Self = Self(_mm_max_pd(self.0, other.0));
            min(self: Self, other: Self) -> Self = Self(_mm_min_pd(self.0, other.0));
            negated(self: Self) -> Self = Self(_mm_xor_pd(self.0, _mm_set1_pd(-0.0)));
            abs(self: Self) -> Self = Self(_mm_andnot_pd(_mm_set1_pd(-0.0), self.0));
        }
    }
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod plain {
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Pair(f64, f64);

    macro_rules! operations {
        ($($name:ident($a:ident, $b:ident) = $body:expr;)*) => {$(
            #[inline(always)]
            pub(crate) fn $name(self, other: Self) -> Self {
                let each = |$a: f64, $b: f64| $body;
                Self(each(self.0, other.0), each(self.1, other.1))
            }
        )*};
    }

    impl Pair {
        operations! {
            plus(a, b) = a + b;
            times(a, b) = a * b;
            over(a, b) = a / b;
            max(a, b) = if a > b { a } else { b };
            min(a, b) = if a < b { a } else { b };
        }

        #[inline(always)]
        pub(crate) fn new(first: f64, second: f64) -> Self {
            Self(first, second)
        }

        #[inline(always)]
        pub(crate) fn first(self) -> f64 {
            self.0
        }

        #[inline(always)]
        pub(crate) fn swapped(self) -> Self {
            Self(self.1, self.0)
        }

        #[inline(always)]
        pub(crate) fn negated(self) -> Self {
            Self(-self.0, -self.1)
        }

        #[inline(always)]
        pub(crate) fn abs(self) -> Self {
            Self(self.0.abs(), self.1.abs())
        }
    }
}

#[test]
fn both_kinds_of_pair_give_the_same_bits() {
    macro_rules! results {
        ($Pair:ty, $a:expr, $b:expr) => {{
            let (x, y) = (<$Pair>::new($a, $b), <$Pair>::new($b, 0.3));
            let all = [
                x.plus(y),
                x.times(y),
                x.over(y.abs().plus(<$Pair>::new(1.0, 1.0))),
                x.max(y),
                x.min(y),
                x.negated(),
            ];
            all.map(|pair| [pair.first(), pair.swapped().first()].map(f64::to_bits))
        }};
    }
    let numbers = [0.0, -0.0, 0.1, -3.0, 1e-310, -1e300];
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        assert_eq!(results!(Pair, a, b), results!(plain::Pair, a, b));
    }
}
