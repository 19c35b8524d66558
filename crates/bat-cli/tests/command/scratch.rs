//! An empty folder to run the binary in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Its MST fits any beam from 90°, and is the only optimum.
pub(crate) const CORNER: &str = "name,x,y\na,0,0\nb,3,0\nc,0,4\n";
/// Four sites in a row, 1 apart, and a fifth 7 further on.
pub(crate) const ROW: &str = "name,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,0\nfar,10,0\n";
pub(crate) const VALLEY: &str = include_str!("../../examples/valley.csv");
pub(crate) const BATREE: &str = env!("CARGO_BIN_EXE_batree");

pub(crate) struct Scratch(TempDir);

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// The links of a plan by the ids of their ends, as "a-b b-c".
pub(crate) fn links(plan: &Value) -> String {
    let id =
        |index: &Value| plan["sites"][index.as_u64().unwrap() as usize]["id"].as_str().unwrap();
    let all = plan["links"].as_array().unwrap().iter();
    let mut all: Vec<_> =
        all.map(|link| format!("{}-{}", id(&link["from"]), id(&link["to"]))).collect();
    all.sort();
    all.join(" ")
}

impl Outcome {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Scratch {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    /// With `count` uniform points in `sites.csv`.
    pub(crate) fn with_points(count: usize) -> Self {
        let scratch = Self::with(&[]);
        scratch.write("sites.csv", scratch.ok(&format!("generate uniform {count}")));
        scratch
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub(crate) fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `batree` with the words of `args`.
    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = Command::new(BATREE);
        command.args(args.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env_remove("COLUMNS").env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn run(&self, args: &str) -> Outcome {
        Outcome::of(&mut self.command(args))
    }

    /// The standard output of a run that must succeed without a warning.
    pub(crate) fn ok(&self, args: &str) -> String {
        let outcome = self.run(args);
        assert!(outcome.code == Some(0) && outcome.stderr.is_empty(), "{args}: {outcome:?}");
        outcome.stdout
    }

    /// The plan of `batree solve` with `args`, which must end with `code`. It is in `plan.json`.
    #[track_caller]
    pub(crate) fn plan(&self, args: &str, code: i32) -> Value {
        let outcome = self.run(&format!("solve {args} -o plan.json"));
        assert_eq!(outcome.code, Some(code), "{args}: {outcome:?}");
        self.ok("check plan.json");
        self.json("plan.json")
    }

    /// Asserts that a run prints no result, and ends with `code` and a message that has `cause`.
    pub(crate) fn fails(&self, args: &str, code: i32, cause: &str) {
        let outcome = self.run(args);
        let as_expected = outcome.code == Some(code) && outcome.stderr.contains(cause);
        assert!(as_expected && outcome.stdout.is_empty(), "{args}: {outcome:?}");
    }

    /// Runs as a terminal would show them, with the exit code of each that fails.
    pub(crate) fn transcript(&self, runs: &[&str]) -> String {
        let show = |args: &&str| {
            let Outcome { code, stdout, stderr } = self.run(args);
            let ending = code.filter(|&code| code != 0).map(|code| format!("[exit {code}]\n"));
            format!("$ batree {args}\n{stderr}{stdout}{}", ending.unwrap_or_default())
        };
        let mut text = runs.iter().map(show).collect::<Vec<_>>().join("\n");
        // Platforms differ in the last digits of an arctangent.
        let mut digits = 0;
        text.retain(|character| {
            digits = if character.is_ascii_digit() { digits + 1 } else { 0 };
            digits <= 10
        });
        text
    }

    /// A line of the POSIX shell, in which `batree` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, line: &str) -> Outcome {
        let script = format!("batree() {{ \"$0\" \"$@\"; }}; {line}");
        Outcome::of(Command::new("sh").args(["-c", &script, BATREE]).current_dir(&self.0))
    }
}
