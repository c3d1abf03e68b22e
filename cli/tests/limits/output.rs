//! `generate` writes all or nothing, and only over its own files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tagwire_codegen::output::{self, Output};
use tempfile::tempdir;

use crate::{Outcome, tagwire};

const SMALL: &str = "format: 1\nname: small\nframes: {both: [code: u8]}\n";

/// All that lies below a folder, with the text of each plain file.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Option<String>> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, kind) = (PathBuf::from(entry.file_name()), entry.file_type().unwrap());
        if kind.is_dir() {
            all.extend(tree(&entry.path()).into_iter().map(|(path, text)| (name.join(path), text)));
        }
        all.insert(name, kind.is_file().then(|| fs::read_to_string(entry.path()).unwrap()));
    }
    all
}

fn generate(folder: &Path, model: &str) -> Outcome {
    tagwire(folder, &["generate", model, "--out", "out"])
}

/// Puts something in the place of a part of a crate, and generates another crate over it.
fn stays_untouched(part: &str, obstruct: impl Fn(&Path)) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("small.yaml"), SMALL).unwrap();
    generate(folder.path(), "small.yaml").passes();
    let path = folder.path().join("out").join(part);
    fs::rename(&path, folder.path().join("elsewhere")).unwrap();
    obstruct(&path);
    let before = tree(folder.path());
    generate(folder.path(), "uhf880").refuses("is in the way");
    assert_eq!(tree(folder.path()), before);
}

#[test]
fn a_foreign_file_or_folder_stops_everything() {
    for part in ["Cargo.toml", "src", "src/golden.rs"] {
        stays_untouched(part, |path| fs::write(path, "mine").unwrap());
    }
    stays_untouched("src/golden.rs", |path| fs::create_dir(path).unwrap());
}

#[cfg(unix)]
#[test]
fn a_link_or_a_pipe_stops_everything() {
    use std::os::unix::fs::symlink;

    for (part, target) in [("src", "../elsewhere"), ("src/lib.rs", "../../elsewhere"), ("src/lib.rs", "../../absent")] {
        stays_untouched(part, |path| symlink(target, path).unwrap());
    }
    stays_untouched("src/lib.rs", |path| {
        assert!(std::process::Command::new("mkfifo").arg(path).status().unwrap().success());
    });
}

#[test]
fn a_folder_that_cannot_be_made_leaves_nothing() {
    let folder = tempdir().unwrap();
    let out = format!("new/deeper/{}", "x".repeat(300));
    tagwire(folder.path(), &["generate", "uhf880", "--out", &out]).refuses("can't be written");
    assert_eq!(tree(folder.path()), BTreeMap::new());
}

#[test]
fn a_late_failure_brings_the_old_files_back() {
    let (folder, file) = (tempdir().unwrap(), |path: &str, text: &str| Output::new(path, ("#", ""), "", text));
    output::write(folder.path(), &[file("kept", "old")]).unwrap();
    let before = tree(folder.path());
    // The first fails as a draft. In the second all drafts are written, and then `both` is a folder.
    for last in ["x".repeat(300), "both/inner".to_owned()] {
        let files = [file("kept", "new"), file("src/added", ""), file("both", ""), file(&last, "")];
        assert!(output::write(folder.path(), &files).unwrap_err().to_string().contains("can't be written"));
        assert_eq!(tree(folder.path()), before);
    }
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let folder = tempdir().unwrap();
    let outside = folder.path().join("escaped");
    for name in ["../escaped", "..", "a/b", "a\\b", "c:a", outside.to_str().unwrap()] {
        fs::write(folder.path().join("bad.yaml"), SMALL.replace("small", &format!("'{name}'"))).unwrap();
        for kind in ["rust", "docs", "wireshark"] {
            tagwire(folder.path(), &["generate", "bad.yaml", "--out", "out", "--as", kind]).refuses("is not a name");
        }
    }
    for path in [Path::new("../escaped"), &outside] {
        let error = output::write(&folder.path().join("out"), &[Output::new(path, ("#", ""), "", "")]).unwrap_err();
        assert!(error.to_string().contains("is not within"), "{error}");
    }
    assert_eq!(tree(folder.path()).into_keys().collect::<Vec<_>>(), [Path::new("bad.yaml")]);
}

#[test]
fn a_smaller_model_over_a_larger_one_is_the_same_crate_as_anywhere() {
    let (fresh, used) = (tempdir().unwrap(), tempdir().unwrap());
    generate(used.path(), "uhf880").passes();
    fs::write(used.path().join("out/notes.txt"), "mine").unwrap();
    for folder in [&fresh, &used] {
        fs::write(folder.path().join("small.yaml"), SMALL).unwrap();
        generate(folder.path(), "small.yaml").passes();
    }
    let (fresh, mut used) = (tree(&fresh.path().join("out")), tree(&used.path().join("out")));
    assert_eq!(used.remove(Path::new("notes.txt")), Some(Some("mine".to_owned())));
    assert_eq!(used, fresh);
}

#[test]
fn the_next_run_clears_what_a_killed_one_left() {
    let folder = tempdir().unwrap();
    generate(folder.path(), "uhf880").passes();
    let before = tree(folder.path());
    for remains in ["src/lib.rs", "Cargo.toml"].map(|part| folder.path().join("out").join(part)) {
        for role in ["old", "new"] {
            fs::copy(&remains, format!("{}.tagwire-{role}-4194999", remains.display())).unwrap();
        }
    }
    generate(folder.path(), "uhf880").passes();
    assert_eq!(tree(folder.path()), before);
}

#[cfg(unix)]
#[test]
fn ctrl_c_while_files_move_leaves_a_whole_crate() {
    use rustix::process::{Pid, Signal, kill_process};

    let (folder, fresh) = (tempdir().unwrap(), tempdir().unwrap());
    generate(fresh.path(), "uhf880").passes();
    for _ in 0..5 {
        generate(folder.path(), "rf385").passes();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_tagwire"));
        command.current_dir(folder.path()).args(["generate", "uhf880", "--out", "out"]);
        let mut child =
            command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null()).spawn().unwrap();
        let is_moving = || {
            let mut entries = fs::read_dir(folder.path().join("out/src")).unwrap().flatten();
            entries.any(|entry| entry.file_name().to_string_lossy().contains(".tagwire-"))
        };
        while child.try_wait().unwrap().is_none() {
            if is_moving() {
                kill_process(Pid::from_child(&child), Signal::INT).unwrap();
            }
        }
        assert!(tree(folder.path()) == tree(fresh.path()));
    }
}
