//! Links the C++ library into the binary, where the compiler has it as an archive. Loading it at run time takes a
//! quarter of the time that a small program needs in all. Programs that use the library are linked as usual.

use std::env::{var, var_os};
use std::path::PathBuf;
use std::process::Command;

/// A folder with the archive alone. The linker looks there before it finds the shared library.
fn folder_with_archive() -> Option<PathBuf> {
    var_os("CARGO_FEATURE_CADICAL")?;
    var("TARGET")
        .ok()
        .filter(|target| target.ends_with("-linux-gnu") && var("HOST").as_ref() == Ok(target))?;
    let compiler = var_os("CXX").unwrap_or("c++".into());
    let output = Command::new(compiler).arg("-print-file-name=libstdc++.a").output().ok()?;
    let folder = PathBuf::from(var_os("OUT_DIR")?);
    std::fs::copy(String::from_utf8(output.stdout).ok()?.trim(), folder.join("libstdc++.a")).ok()?;
    Some(folder)
}

fn main() {
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_archive() {
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}
