//! The program that a command is given, and the units beside it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use nucleus_axioms::Options;
use nucleus_compiler::{Errors, Input, Role, SourceFile, Translation};
use nucleus_report::{Loaded, Source, warnings};
use nucleus_text::{MAX_SOURCE_BYTES, decode};

use crate::failure::Failure;
use crate::messages;
use crate::source::read_source;

/// Reads and compiles it. Its errors go to standard error, or as JSON to standard output.
pub fn load(path: &Path, options: &Options, json: bool) -> Result<Loaded, Failure> {
    load_as(|_| Role::Program, path, options, json)
}

/// Like [`load`], for a file that may be a unit. `role` is given the file's text.
pub fn load_as(
    role: impl FnOnce(&str) -> Role,
    path: &Path,
    options: &Options,
    json: bool,
) -> Result<Loaded, Failure> {
    load_source(role, path, read_source(path, json)?, options, json)
}

/// Like [`load_as`], for a text that stands for the file.
pub fn load_source(
    role: impl FnOnce(&str) -> Role,
    path: &Path,
    source: Source,
    options: &Options,
    json: bool,
) -> Result<Loaded, Failure> {
    let Translation { compiled, errors, .. } =
        translate(path, &source, role(&source.text), options);
    let source = source.with_units(&compiled.units);
    if errors.is_empty() {
        Ok(Loaded { source, compiled })
    } else {
        Err(refuse(&source, &errors, json))
    }
}

/// Compiles the source that was read from this path, whatever its errors.
pub fn translate<'s>(
    path: &Path,
    source: &'s Source,
    role: Role,
    options: &Options,
) -> Translation<'s> {
    let resolver = |name: &str| read_unit(&path.with_file_name(format!("{name}.nuc")));
    let mut input = Input::new(&source.text);
    (input.file, input.role, input.resolver) = (&source.name, role, &resolver);
    nucleus_compiler::translate(input, options)
}

/// None if there is no such file.
pub fn read_unit(path: &Path) -> io::Result<Option<SourceFile>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(error),
        // Opening a pipe could wait for ever.
        Ok(metadata) if !metadata.is_file() => {
            return Err(io::Error::other("it is not a plain file"));
        }
        Ok(_) => {}
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(Some(SourceFile { name: path.display().to_string(), text: decode(&bytes) }))
}

/// What `--unit` asks.
pub fn role(is_unit: bool) -> Role {
    if is_unit { Role::Unit } else { Role::Program }
}

/// What `--strict` asks: prose is an error.
pub fn require_formulas(loaded: &Loaded, json: bool) -> Result<(), Failure> {
    let prose = loaded.prose_errors();
    if prose.is_empty() { Ok(()) } else { Err(refuse(&loaded.source, &prose.into(), json)) }
}

pub fn show_warnings(Loaded { source, compiled }: &Loaded) {
    messages::show_first(source, &warnings::fold(source, &compiled.all_warnings()));
}

pub fn refuse(source: &Source, errors: &Errors, json: bool) -> Failure {
    messages::refuse(source, &errors.diagnostics, errors.unreported, json)
}
