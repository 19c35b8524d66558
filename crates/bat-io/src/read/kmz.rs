//! KMZ: KML documents in a zip archive.

use std::fs::File;
use std::io::{self, Read, Seek};

use zip::ZipArchive;

use super::collector::Collector;
use super::error::{Problem, quote};
use super::text::Text;
use super::{ReadOptions, kml};

const MAX_UNPACKED: u64 = 1 << 30;
const TOO_LARGE: &str = "the KMZ unpacks past the limit of 1 GiB";

/// Copies an archive that arrives through a pipe to a temporary file.
pub(super) fn spool(source: &mut dyn Read) -> Result<File, Problem> {
    let mut file = tempfile::tempfile().map_err(|cause| {
        let folder = std::env::temp_dir();
        format!(
            "a piped archive needs a temporary file, and none can be made in {}: {cause}; \
             set TMPDIR to a folder that can be written, or name the file",
            folder.display()
        )
    })?;
    if io::copy(&mut source.take(MAX_UNPACKED + 1), &mut file)? > MAX_UNPACKED {
        return Err(TOO_LARGE.into());
    }
    Ok(file)
}

/// Reads every KML document of an archive into `sites`, and describes them.
pub(super) fn read(
    source: impl Read + Seek,
    options: &ReadOptions,
    sites: &mut Collector,
) -> Result<String, Problem> {
    let mut archive = ZipArchive::new(source).map_err(damaged)?;
    let documents = find_documents(&mut archive)?;

    let mut reader = kml::Reader::new(options, sites)?;
    for (index, name) in &documents {
        let mut entry = archive.by_index(*index).map_err(damaged)?;
        let mut text = Text::new(&mut entry, options.text_encoding()?);
        reader.read_document(&mut text).map_err(|problem| Problem {
            cause: format!("in {}: {}", quote(name), problem.cause),
            ..problem
        })?;
        reader.sites.warnings.extend(text.warning());
    }
    // Links from the first document to the others were as good as followed.
    reader.links = reader.links.saturating_sub(documents.len() - 1);
    let format = match documents.len() {
        1 => "KMZ".to_owned(),
        count => format!("KMZ with {count} documents"),
    };
    reader.finish(&format)
}

/// The index and name of each KML document, if the sizes that the archive states are in bounds.
/// The zip crate fails as soon as an entry outgrows its stated size.
fn find_documents(
    archive: &mut ZipArchive<impl Read + Seek>,
) -> Result<Vec<(usize, String)>, Problem> {
    let (mut documents, mut size, mut is_workbook) = (Vec::new(), 0_u64, false);
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        size = size.saturating_add(entry.size());
        is_workbook |= name.starts_with("xl/") || name == "content.xml";
        // macOS adds a file of attributes for each file that it packs.
        if name.to_ascii_lowercase().ends_with(".kml") && !name.starts_with("__MACOSX/") {
            documents.push((index, name));
        }
    }
    if documents.is_empty() && is_workbook {
        Err("this is a spreadsheet; save it as CSV".into())
    } else if documents.is_empty() {
        Err("this zip archive holds no KML document; unpack it and give the list itself".into())
    } else if size > MAX_UNPACKED {
        Err(TOO_LARGE.into())
    } else {
        Ok(documents)
    }
}

fn damaged(error: impl std::error::Error) -> Problem {
    format!("the zip archive cannot be unpacked: {error}").into()
}
