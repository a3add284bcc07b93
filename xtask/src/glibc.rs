//! On Linux, a program needs the C library that it was built with, or a newer one.

use anyhow::{Context, Result, ensure};
use std::path::Path;

/// Ubuntu 22.04's. Debian 12 has 2.36.
const OLDEST_MINOR: u32 = 35;

/// The highest `x` among the versions `GLIBC_2.x` that a file names.
fn needed_minor(bytes: &[u8]) -> Option<u32> {
    let minor = |name: &[u8]| {
        std::str::from_utf8(name.strip_prefix(b"GLIBC_2.")?).ok()?.split('.').next()?.parse().ok()
    };
    bytes.split(|byte| *byte == 0).filter_map(minor).max()
}

/// Fails if the file would not load on the oldest system that an archive is for.
pub fn check(path: &Path) -> Result<()> {
    let bytes = std::fs::read(path).with_context(|| format!("could not read {path:?}"))?;
    let minor = needed_minor(&bytes).unwrap_or(0);
    ensure!(
        minor <= OLDEST_MINOR,
        "{path:?} needs glibc 2.{minor}, so it would not load on Ubuntu 22.04 or Debian 12. Build on one of those."
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_that_needs_a_newer_library_is_named() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "\0GLIBC_2.2.5\0GLIBC_2.34\0GLIBC_2.4\0").unwrap();
        assert!(super::check(file.path()).is_ok());
        std::fs::write(&file, "\0GLIBC_2.39\0GLIBC_2.4\0").unwrap();
        assert!(super::check(file.path()).unwrap_err().to_string().contains("needs glibc 2.39"));
    }
}
