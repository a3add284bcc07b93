//! The parts that audio is processed with. None knows of heads or scenes, and none allocates
//! once it has been made.

pub(crate) mod bus;
pub(crate) mod clock;
pub(crate) mod convolver;
pub(crate) mod crossfaded_delay;
pub(crate) mod crossfaded_fir;
pub(crate) mod delay_line;
pub(crate) mod ear_filters;
pub(crate) mod fractional_delay;
pub(crate) mod gate;
pub(crate) mod instruction_set;
pub(crate) mod kernel;
pub(crate) mod loops;
pub(crate) mod partitioned;
pub(crate) mod prefetch;
pub(crate) mod ramp;
pub(crate) mod ring;
pub(crate) mod signal;
pub(crate) mod smoother;
pub(crate) mod split_fir;
pub(crate) mod taps;
pub(crate) mod timing;
pub(crate) mod wide_bus;
