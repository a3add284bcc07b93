//! Writes `auricle.h` to the path that its argument gives.

use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};
use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let config = Config {
        language: Language::C,
        header: Some(include_str!("../preamble.h").into()),
        include_guard: Some("AURICLE_H".into()),
        no_includes: true,
        sys_includes: vec!["stddef.h".into(), "stdint.h".into()],
        cpp_compat: true,
        usize_is_size_t: true,
        style: Style::Both,
        documentation_style: DocumentationStyle::C99,
        ..Config::default()
    };
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../src/lib.rs");
    let path = std::env::args_os().nth(1).ok_or("give the header's path")?;
    Builder::new().with_config(config).with_src(source).generate()?.write_to_file(path);
    Ok(())
}
