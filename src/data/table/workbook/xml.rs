//! Walks through one XML part of a workbook.

use std::io::BufReader;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::data::table::bytes::Zip;

/// Names are without their namespaces.
pub(super) enum Step<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub(super) fn get(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all.with_checks(false).flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or_else(|_| found.value.clone()).into_owned())
    }

    pub(super) fn is_true(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }

    pub(super) fn number(&self, name: &str) -> Option<u32> {
        self.get(name)?.parse().ok()
    }
}

/// It stops early if the call is cancelled.
pub(super) fn walk(zip: &mut Zip, part: &str, visit: &mut dyn FnMut(Step)) -> Result<(), String> {
    let is_it = |name: &str| name.replace('\\', "/").eq_ignore_ascii_case(part);
    let index = zip.file_names().position(|name| name.is_ok_and(|name| is_it(&name)));
    let file = zip.by_index(index.ok_or("a part is missing")?).map_err(|cause| cause.to_string())?;
    let bytes = file.size();
    let file = crate::progress::reading(file, bytes);
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(file)), Vec::new());
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    while crate::cancel::check().is_ok() {
        match reader.read_event_into(&mut buffer).map_err(|cause| cause.to_string())? {
            Event::Start(tag) => visit(Step::Open(tag.local_name().as_ref(), Attributes(&tag))),
            Event::Text(text) => visit(Step::Text(&text)),
            Event::End(tag) => visit(Step::Close(tag.local_name().as_ref())),
            Event::Eof => break,
            _ => {}
        }
        buffer.clear();
    }
    Ok(())
}
