//! Gives the shared library the name that programs will look for.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux") => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libauricle.so"),
        Ok("macos") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libauricle.dylib")
        }
        _ => {}
    }
    println!("cargo::rerun-if-changed=build.rs");
}
