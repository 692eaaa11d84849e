//! Formats that cannot be read, and the way from each to one that can.

/// If a file with this name and these first bytes is in such a format, a message that says what to do.
pub(super) fn advice(start: &[u8], name: &str) -> Option<String> {
    let begins = |magics: &[&[u8]]| magics.iter().any(|magic| start.starts_with(magic));
    let packer = packer(start);
    // R may pack its files in any of these ways, and then only the name tells.
    let packed_as = |ends: &[&str]| packer.is_some() && ends.iter().any(|end| name.to_lowercase().ends_with(end));
    let in_r = |format: &str, reading: String| {
        format!("this is {format}; export it in R:\n  write.csv({reading}, \"exported.csv\", row.names = FALSE)")
    };
    // Rust and R escape a string alike.
    let file = format!("{name:?}");
    Some(if begins(&[b"X\n\0\0\0", b"A\n2\n", b"A\n3\n"]) || packed_as(&[".rds"]) {
        in_r("an R data file (.rds)", format!("readRDS({file})"))
    } else if begins(&[b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n"]) || packed_as(&[".rda", ".rdata"]) {
        in_r("an R workspace (.RData), whose first object may be the table", format!("get(load({file})[1])"))
    } else if begins(&[b"$FL2", b"$FL3"]) {
        in_r("an SPSS file", format!("haven::as_factor(haven::read_sav({file}))"))
    } else if begins(&[b"<stata_dta>"]) || matches!(start, [113..=115, 1 | 2, 1, 0, ..]) {
        in_r("a Stata file", format!("haven::as_factor(haven::read_dta({file}))"))
    } else if matches!(start, [b'P', b'A', b'R', b'1', 0..=8 | 0x0e..=0x1f, ..]) {
        in_r("a Parquet file", format!("arrow::read_parquet({file})"))
    } else if begins(&[b"ARROW1\0"]) {
        in_r("a Feather file", format!("arrow::read_feather({file})"))
    } else if begins(&[b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file"]) {
        let file = name.replace('\'', "''").replace(char::is_control, "?");
        format!(
            "this is a MATLAB file; export its table in MATLAB, with array2table round a plain matrix:\n  \
             c = struct2cell(load('{file}')); writetable(c{{1}}, 'exported.csv')"
        )
    } else if begins(&[b"%PDF-"]) {
        "this is a PDF file; export the table as CSV".to_owned()
    } else if begins(&[b"\xff\xfe\0\0", b"\0\0\xfe\xff"]) {
        "this is UTF-32 text; save it as UTF-8".to_owned()
    } else {
        format!("this is packed with {}; unpack it first", packer?)
    })
}

fn packer(start: &[u8]) -> Option<&'static str> {
    match start {
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some("bzip2"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some("xz"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("zstd"),
        [b'7', b'z', 0xbc, 0xaf, ..] => Some("7-Zip"),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => Some("RAR"),
        _ => None,
    }
}
