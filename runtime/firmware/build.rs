//! Points the linker at `memory.x` and cortex-m-rt's script.

fn main() {
    println!("cargo:rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    for program in ["rolling", "probe-rolling"] {
        println!("cargo:rustc-link-arg-bin={program}=--defsym=_is_rolling=1");
    }
    println!("cargo:rustc-link-arg=-Tlink.x");
    println!("cargo:rerun-if-changed=memory.x");
}
