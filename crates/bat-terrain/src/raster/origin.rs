//! Where a raster's bytes are: in a file, in a gzipped file or in a zip archive.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use crate::error::RasterFault;

/// The most that is read of a file beside a raster.
const LONGEST_SIDECAR: u64 = 1 << 20;

#[derive(Clone)]
pub(super) enum Packing {
    Plain,
    Gzip,
    /// The entry's name.
    Zip(String),
}

#[derive(Clone)]
pub(super) struct Origin {
    pub(super) path: PathBuf,
    pub(super) packing: Packing,
}

impl Origin {
    /// The name of the unpacked file, without its folder.
    pub(super) fn name(&self) -> String {
        let path = match &self.packing {
            Packing::Plain => self.path.clone(),
            Packing::Gzip => self.path.with_extension(""),
            Packing::Zip(entry) => entry.into(),
        };
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Hands `read` the unpacked bytes.
    pub(super) fn read<T>(
        &self,
        read: impl FnOnce(&mut dyn BufRead) -> Result<T, RasterFault>,
    ) -> Result<T, RasterFault> {
        let file = || File::open(&self.path).map(BufReader::new);
        match &self.packing {
            Packing::Plain => read(&mut file()?),
            Packing::Gzip => read(&mut BufReader::new(MultiGzDecoder::new(file()?))),
            Packing::Zip(entry) => {
                read(&mut BufReader::new(archive(&self.path)?.by_name(entry).map_err(zip_fault)?))
            }
        }
    }

    /// Up to `count` bytes from the start.
    pub(super) fn start(&self, count: u64) -> Result<Vec<u8>, RasterFault> {
        let mut bytes = Vec::new();
        self.read(|input| Ok(input.take(count).read_to_end(&mut bytes)?))?;
        Ok(bytes)
    }

    /// The number of unpacked bytes, as the container declares it.
    pub(super) fn length(&self) -> Result<u64, RasterFault> {
        match &self.packing {
            Packing::Plain => Ok(self.path.metadata()?.len()),
            Packing::Zip(entry) => {
                Ok(archive(&self.path)?.by_name(entry).map_err(zip_fault)?.size())
            }
            Packing::Gzip => {
                let (mut file, mut trailer) = (File::open(&self.path)?, [0; 4]);
                io::Seek::seek(&mut file, io::SeekFrom::End(-4))?;
                file.read_exact(&mut trailer)?;
                Ok(u32::from_le_bytes(trailer).into())
            }
        }
    }

    /// The text of the file beside this one that has the same stem and this extension.
    pub(super) fn sidecar(&self, extension: &str) -> Option<String> {
        let beside = |extension: String| match &self.packing {
            Packing::Zip(entry) => {
                let stem = entry.rsplit_once('.').map_or(entry.as_str(), |(stem, _)| stem);
                Self {
                    path: self.path.clone(),
                    packing: Packing::Zip(format!("{stem}.{extension}")),
                }
            }
            _ => {
                let path = self.path.with_file_name(self.name()).with_extension(extension);
                Self { path, packing: Packing::Plain }
            }
        };
        let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
        let bytes = spellings.into_iter().find_map(|e| beside(e).start(LONGEST_SIDECAR).ok())?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}

pub(super) fn archive(path: &Path) -> Result<ZipArchive<BufReader<File>>, RasterFault> {
    ZipArchive::new(BufReader::new(File::open(path)?)).map_err(|error| match error {
        ZipError::InvalidArchive(_) => {
            RasterFault::Truncated("the directory at the end of the archive is missing".to_owned())
        }
        error => zip_fault(error),
    })
}

pub(super) fn zip_fault(error: ZipError) -> RasterFault {
    match error {
        ZipError::Io(error) => error.into(),
        ZipError::InvalidArchive(_) => RasterFault::Damaged(error.to_string()),
        error => RasterFault::Packed(error.to_string()),
    }
}
