//! Sets `cfg(native_code)` where the `jit` feature is on and the engine supports the processor.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native_code)");
    // The same processors as in Cargo.toml.
    let is_supported =
        matches!(env::var("CARGO_CFG_TARGET_ARCH").as_deref(), Ok("x86_64" | "aarch64"));
    if is_supported && env::var_os("CARGO_FEATURE_JIT").is_some() {
        println!("cargo::rustc-cfg=native_code");
    }
}
