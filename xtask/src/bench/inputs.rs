//! Generated point sets, and their files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use bat_cli::generate::{self, Kind};
use bat_geom::DVec2;
use fastrand::Rng;
use tempfile::TempDir;

const SEED: u64 = 1;

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Generated(Kind),
    TwoSlantedLines,
    DenseClusters,
    FarFromOrigin,
    MostlyRepeats,
}

impl Shape {
    pub(super) const UNIFORM: Self = Self::Generated(Kind::Uniform);
    pub(super) const CLUSTERED: Self = Self::Generated(Kind::Clustered);
    pub(super) const LINE: Self = Self::Generated(Kind::Line);
    pub(super) const ALL: [Self; 10] = [
        Self::UNIFORM,
        Self::CLUSTERED,
        Self::Generated(Kind::Grid),
        Self::Generated(Kind::Hex),
        Self::LINE,
        Self::Generated(Kind::Circle),
        Self::TwoSlantedLines,
        Self::DenseClusters,
        Self::FarFromOrigin,
        Self::MostlyRepeats,
    ];

    pub(super) fn name(self) -> String {
        match self {
            Self::Generated(kind) => return kind.to_string(),
            Self::TwoSlantedLines => "two distant slanted lines",
            Self::DenseClusters => "five dense clusters",
            Self::FarFromOrigin => "uniform, 1e12 from the origin",
            Self::MostlyRepeats => "90% repeats",
        }
        .to_owned()
    }

    pub(super) fn points(self, count: usize) -> Vec<DVec2> {
        let uniform = |count| generate::points(Kind::Uniform, count, SEED);
        let mut rng = Rng::with_seed(SEED);
        let far = count as f64;
        match self {
            Self::Generated(kind) => generate::points(kind, count, SEED),
            Self::TwoSlantedLines => (0..count)
                .map(|i| DVec2::new(0.6, 0.8) * rng.f64() * far + DVec2::X * (i % 2) as f64 * far)
                .collect(),
            Self::DenseClusters => {
                let centers = uniform(5);
                uniform(count).into_iter().map(|p| p + centers[rng.usize(..5)] * 1e9).collect()
            }
            Self::FarFromOrigin => uniform(count).into_iter().map(|p| p + 1e12).collect(),
            Self::MostlyRepeats => {
                let distinct = uniform(count.div_ceil(10));
                let mut points: Vec<DVec2> = distinct.into_iter().cycle().take(count).collect();
                rng.shuffle(&mut points);
                points
            }
        }
    }
}

/// A temporary folder in which each file is made on first use.
pub(super) struct Inputs(TempDir);

impl Inputs {
    pub(super) fn new() -> Result<Self> {
        Ok(Self(TempDir::new()?))
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(super) fn csv(&self, shape: Shape, count: usize) -> Result<PathBuf> {
        self.file(format!("{} {count}.csv", shape.name()), |file| {
            writeln!(file, "x,y")?;
            shape
                .points(count)
                .iter()
                .try_for_each(|point| writeln!(file, "{},{}", point.x, point.y))
        })
    }

    /// Uniform points over about 500 km by 500 km.
    pub(super) fn geographic(&self, count: usize) -> Result<PathBuf> {
        self.file(format!("geographic {count}.csv"), |file| {
            let mut rng = Rng::with_seed(SEED);
            writeln!(file, "lat,lon")?;
            (0..count).try_for_each(|_| {
                writeln!(file, "{:.7},{:.7}", 45.0 + 4.5 * rng.f64(), 6.6 * rng.f64())
            })
        })
    }

    /// The points of `shape` as little-endian `f64` pairs, for the peer.
    pub(super) fn binary(&self, shape: Shape, count: usize) -> Result<PathBuf> {
        self.file(format!("{} {count}.f64", shape.name()), |file| {
            let mut values = shape.points(count).into_iter().flat_map(|point| point.to_array());
            values.try_for_each(|value| file.write_all(&value.to_le_bytes()))
        })
    }

    fn file(
        &self,
        name: String,
        write: impl Fn(&mut BufWriter<File>) -> std::io::Result<()>,
    ) -> Result<PathBuf> {
        let path = self.path(&name);
        if !path.exists() {
            let mut file = BufWriter::new(File::create(&path)?);
            write(&mut file)?;
            // Otherwise the write-back would run beside the first timing.
            file.into_inner()?.sync_all()?;
        }
        Ok(path)
    }
}
