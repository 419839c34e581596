//! Holds the committed header to the library's source.

use std::path::Path;

#[test]
fn the_header_matches_the_library() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let bindings = cbindgen::Builder::new().with_config(config).with_src(root.join("src/lib.rs"));
    let mut generated = Vec::new();
    bindings.generate().unwrap().write(&mut generated);
    let path = root.join("include/matchplan.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let committed = std::fs::read(path).unwrap();
    assert!(committed == generated, "the header is stale; run this test with UPDATE_HEADER=1");
}

/// C gives a bare number past `INT32_MAX` a wider type, which no 32-bit `int` can equal.
#[test]
fn no_constant_is_wider_than_the_fields_it_is_compared_with() {
    let defines =
        include_str!("../include/matchplan.h").lines().filter(|l| l.starts_with("#define"));
    for line in defines {
        let bare = line.split(' ').nth(2).and_then(|value| value.parse::<i64>().ok());
        assert!(bare.is_none_or(|value| value <= i32::MAX.into()), "{line} needs a suffix");
    }
}
