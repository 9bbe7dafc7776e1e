//! The functions of `<math.h>`. Those that need not be exact may differ from the C library's in their last digit.

/// Each has its name for `double`. One of a single operand does not use the second.
type Entry = (&'static str, fn(f64, f64) -> f64);

const FUNCTIONS: [Entry; 24] = [
    ("sqrt", |x, _| x.sqrt()),
    ("cbrt", |x, _| x.cbrt()),
    ("pow", f64::powf),
    ("hypot", f64::hypot),
    ("exp", |x, _| x.exp()),
    ("exp2", |x, _| x.exp2()),
    ("log", |x, _| x.ln()),
    ("log2", |x, _| x.log2()),
    ("log10", |x, _| x.log10()),
    ("sin", |x, _| x.sin()),
    ("cos", |x, _| x.cos()),
    ("tan", |x, _| x.tan()),
    ("atan", |x, _| x.atan()),
    ("atan2", f64::atan2),
    ("floor", |x, _| x.floor()),
    ("ceil", |x, _| x.ceil()),
    ("trunc", |x, _| x.trunc()),
    ("round", |x, _| x.round()),
    ("rint", |x, _| x.round_ties_even()),
    ("fabs", |x, _| x.abs()),
    ("copysign", f64::copysign),
    ("fmod", |x, y| x % y),
    ("fmin", f64::min),
    ("fmax", f64::max),
];

/// One of those functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Maths(u8);

impl Maths {
    /// The function that C has under this name, for `double` or for `float`, or that LLVM has.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = match name.strip_prefix("llvm.").and_then(|rest| rest.split('.').next()) {
            Some("minnum") => "fmin",
            Some("maxnum") => "fmax",
            word => word.unwrap_or(name.strip_suffix('f').unwrap_or(name)),
        };
        FUNCTIONS.iter().position(|&(known, _)| known == name).map(|index| Self(index as u8))
    }

    pub(crate) fn apply(self, left: f64, right: f64) -> f64 {
        FUNCTIONS[usize::from(self.0)].1(left, right)
    }
}
