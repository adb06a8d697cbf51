//! The manual's examples are run, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<PathBuf> {
    let docs =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|each| each == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .collect()
}

/// Each `$` line of the `console` blocks, with the lines after it.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut examples: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ").filter(|command| !command.ends_with(" $")) {
                Some(command) => examples.push((command, Vec::new())),
                None => examples.last_mut().unwrap().1.push(line),
            }
        }
    }
    examples
}

/// A line `...` stands for any lines.
fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        ["...", rest @ ..] => (0..=found.len()).any(|skipped| matches(rest, &found[skipped..])),
        [first, rest @ ..] => found.first() == Some(first) && matches(rest, &found[1..]),
    }
}

fn written(lines: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    lines.map(|line| line.as_ref().trim_end().to_owned()).filter(|line| !line.is_empty()).collect()
}

#[cfg(unix)]
#[test]
fn every_example_prints_what_it_shows() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_nucleus")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (mut count, mut wrong) = (0, Vec::new());
    for page in pages() {
        for (command, expected) in examples(&fs::read_to_string(&page).unwrap()) {
            let output = Command::new("sh")
                .args(["-c", command])
                .env("PATH", &path)
                .current_dir(ROOT)
                .output()
                .unwrap();
            let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            let (expected, found) = (written(expected.iter()), written(text.lines()));
            let [expected, found] = [&expected, &found]
                .map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
            if !matches(&expected, &found) {
                wrong.push(format!("{}\n$ {command}\n{text}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 0 && wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_names_every_page() {
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "{name}");
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("```")
            .step_by(2)
            .flat_map(|prose| prose.split('`').step_by(2))
            .flat_map(|prose| prose.split("](").skip(1))
        {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.with_file_name(target).exists() || target.is_empty(),
                "{target} in {name}"
            );
        }
    }
}
