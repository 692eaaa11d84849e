//! Picks one file out of a .zip, as a sheet is picked out of a workbook.

use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;

use super::bytes::{self, Content, Zip, damaged};
use super::shape::Evidence;
use super::{Origin, pick};
use crate::data::quote::{shown, suggest};
use crate::spelling::SHEET;
use crate::{Error, Result};

pub(super) struct Member<'a> {
    pub origin: Origin,
    pub bytes: Vec<u8>,
    /// What followed its name in `book.xlsx/sheet`.
    pub sheet: Option<&'a str>,
}

/// The file that `wanted` names; or else the one whose table has the best `evidence` of a layout.
pub(super) fn member<'a>(
    bytes: &[u8],
    origin: &Origin,
    wanted: Option<&'a str>,
    evidence: &dyn Fn(Content, Origin) -> Result<Evidence>,
) -> Result<Member<'a>> {
    let mut zip = bytes::open_zip(bytes, origin)?;
    let is_data = |name: &String| {
        !name.ends_with('/') && !name.split('/').any(|part| part.starts_with(['.', '~']) || part == "__MACOSX")
    };
    let names: Vec<String> = zip.file_names().flatten().map(|name| name.to_string()).filter(is_data).collect();
    let (name, sheet) = match (wanted, &names[..]) {
        (_, []) => return Err(origin.error("the .zip holds no file; pack the table again")),
        (Some(wanted), _) => named(&names, wanted, origin)?,
        (None, [only]) => (only.clone(), None),
        (None, _) => {
            let (mut tables, mut unread) = (Vec::new(), Vec::new());
            for name in &names {
                let member = unpacked(&mut zip, name, origin)?;
                let content = bytes::open(Box::new(&member.bytes[..]), &member.origin);
                match content.and_then(|content| evidence(content, member.origin.clone())) {
                    Ok(evidence) => tables.push((name.clone(), evidence)),
                    Err(cancelled @ Error::Cancelled { .. }) => return Err(cancelled),
                    Err(_) => unread.push(name),
                }
            }
            // A table that fails to open may be the one that is meant.
            let could_be_meant = |name: &&String| {
                [".csv", ".tsv", ".xlsx", ".xls", ".ods"].iter().any(|end| name.to_lowercase().ends_with(end))
            };
            let best = pick::likeliest(tables, "files", origin)?.filter(|_| !unread.iter().any(could_be_meant));
            let choose = || origin.error(format!("choose one of its files with {SHEET}; {}", suggest("", &names)));
            (best.ok_or_else(choose)?, None)
        }
    };
    Ok(Member { sheet, ..unpacked(&mut zip, &name, origin)? })
}

/// A file by its path, its name with or without the extension, or its number; and the sheet that may follow.
fn named<'a>(names: &[String], wanted: &'a str, origin: &Origin) -> Result<(String, Option<&'a str>)> {
    let parts: [fn(&Path) -> Option<&OsStr>; 3] = [|path| Some(path.as_os_str()), Path::file_name, Path::file_stem];
    let with_sheet = wanted.rsplit_once('/').map(|(file, sheet)| (file, Some(sheet)));
    for (file, sheet) in [(wanted, None)].into_iter().chain(with_sheet) {
        for part in parts {
            let is_it = |name: &&String| {
                part(Path::new(name)).is_some_and(|part| pick::same_name(&part.to_string_lossy(), file))
            };
            match Vec::from_iter(names.iter().filter(is_it))[..] {
                [] => {}
                [name] => return Ok((name.clone(), sheet)),
                [first, second, ..] => {
                    return Err(Error::Usage(format!(
                        "{} has both {} and {}; give {SHEET} the whole name of one",
                        origin.name,
                        shown(first),
                        shown(second)
                    )));
                }
            }
        }
    }
    Ok((pick::named(names, wanted, "file", origin)?, None))
}

fn unpacked(zip: &mut Zip, name: &str, origin: &Origin) -> Result<Member<'static>> {
    let mut bytes = Vec::new();
    let mut file = zip.by_name(name).map_err(|cause| damaged(origin, cause))?;
    file.read_to_end(&mut bytes).map_err(|cause| damaged(origin, cause))?;
    let name = format!("{}/{}", origin.name, name.replace(char::is_control, "?"));
    Ok(Member { origin: Origin { name, unit: "line" }, bytes, sheet: None })
}
