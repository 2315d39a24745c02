//! NLopt's DIRECT-L through its C interface, which is why this file is `unsafe`.

use std::ffi::{c_int, c_uint, c_void};

type Optimizer = *mut c_void;
type Objective = unsafe extern "C" fn(c_uint, *const f64, *mut f64, *mut c_void) -> f64;

/// `NLOPT_GN_DIRECT_L` and `NLOPT_MAXEVAL_REACHED` in nlopt.h.
const DIRECT_L: c_int = 1;
const USED_ALL_EVALUATIONS: c_int = 5;

#[link(name = "nlopt")]
unsafe extern "C" {
    fn nlopt_create(algorithm: c_int, dimensions: c_uint) -> Optimizer;
    fn nlopt_destroy(optimizer: Optimizer);
    fn nlopt_set_lower_bounds1(optimizer: Optimizer, bound: f64) -> c_int;
    fn nlopt_set_upper_bounds1(optimizer: Optimizer, bound: f64) -> c_int;
    fn nlopt_set_maxeval(optimizer: Optimizer, evaluations: c_int) -> c_int;
    fn nlopt_set_min_objective(optimizer: Optimizer, objective: Objective, data: *mut c_void) -> c_int;
    fn nlopt_optimize(optimizer: Optimizer, x: *mut f64, value: *mut f64) -> c_int;
}

unsafe extern "C" fn objective(_: c_uint, x: *const f64, _: *mut f64, function: *mut c_void) -> f64 {
    // SAFETY: NLopt passes one coordinate, and the pointer that `direct_l` gave it.
    unsafe { (*function.cast::<fn(f64) -> f64>())(*x) }
}

/// The best point of 100 evaluations.
pub fn direct_l(mut function: fn(f64) -> f64, [a, b]: [f64; 2]) -> f64 {
    let (mut x, mut value) = (a.midpoint(b), 0.0);
    // SAFETY: the problem has one dimension, and every pointer outlives the optimizer.
    let result = unsafe {
        let optimizer = nlopt_create(DIRECT_L, 1);
        nlopt_set_lower_bounds1(optimizer, a);
        nlopt_set_upper_bounds1(optimizer, b);
        nlopt_set_maxeval(optimizer, 100);
        nlopt_set_min_objective(optimizer, objective, (&raw mut function).cast());
        let result = nlopt_optimize(optimizer, &raw mut x, &raw mut value);
        nlopt_destroy(optimizer);
        result
    };
    assert_eq!(result, USED_ALL_EVALUATIONS);
    x
}
