//! Every layout gives the same observations from every form in which it may be saved.

use super::*;
use crate::data::DecimalMark;

#[track_caller]
fn assert_same<B: AsRef<[u8]>>(form: impl Fn(&str) -> B) {
    for sample in samples() {
        let content = form(sample.text);
        let shown = String::from_utf8_lossy(content.as_ref());
        match read_with(&content, &plain()) {
            Ok(data) => assert_eq!(data, sample.expected, "from:\n{shown}"),
            Err(error) => panic!("{error}\nfrom:\n{shown}"),
        }
    }
}

/// Rewrites each line, given its number from 0.
fn lines(text: &str, rewrite: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(number, line)| rewrite(number, line) + "\n").collect()
}

fn cells(text: &str, separator: &str, rewrite: impl Fn(usize, &str) -> String) -> String {
    lines(text, |number, line| line.split(',').map(|cell| rewrite(number, cell)).collect::<Vec<_>>().join(separator))
}

fn headers(text: &str, rewrite: impl Fn(&str) -> String) -> String {
    cells(text, ",", |number, cell| if number == 0 { rewrite(cell) } else { cell.to_owned() })
}

fn or_na(cell: &str) -> &str {
    if cell.is_empty() { "NA" } else { cell }
}

#[test]
fn encodings() {
    assert_same(str::to_owned);
    assert_same(|text| format!("\u{feff}{text}"));
    assert_same(|text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned());
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(|text| format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>());
        }
    }
}

#[test]
fn separators() {
    for separator in [";", "\t", "|", ", ", " ; "] {
        assert_same(|text| text.replace(',', separator));
    }
    assert_same(|text| cells(text, " ", |_, cell| format!("{:>11}", or_na(cell))));
    assert_same(|text| cells(text, " ", |_, cell| format!("{:<11}", or_na(cell))));
    assert_same(|text| cells(text, "   ", |_, cell| or_na(cell).replace('_', " ")));
    assert_same(|text| cells(text, ",", |_, cell| format!("\"{cell}\"")));
}

#[test]
fn decimal_commas() {
    for separator in [";", "\t", " "] {
        assert_same(|text| cells(text, separator, |_, cell| or_na(cell).replace('.', ",")));
    }
    assert_same(|text| cells(text, ",", |_, cell| format!("\"{}\"", cell.replace('.', ","))));
}

#[test]
fn line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_same(|text| text.replace('\n', end));
    }
    assert_same(|text| text.trim_end().to_owned());
    assert_same(|text| format!("{text}\x1a"));
}

#[test]
fn header_spellings() {
    // The label of an option keeps its case, so only what leads up to it changes.
    let is_option = |name: &str| name.starts_with("n_") && name.len() > 3;
    assert_same(|text| {
        headers(text, |name| if is_option(name) { name.replace("n_", "N_") } else { name.to_uppercase() })
    });
    assert_same(|text| headers(text, |name| if is_option(name) { name.to_owned() } else { name.replace('_', "") }));
    assert_same(|text| headers(text, |name| name.replace('_', ".")));
    assert_same(|text| headers(text, |name| format!(" {}\u{a0}", name.replace('_', " "))));
    for header in ["N_LEFT,N_RIGHT,CHOICE", "nLeft,nRight,Choice", "NLeft,NRight,choice", "nleft,nright,choice"] {
        assert_eq!(read(format!("{header}\n1,2,right\n")).counts, [0.0, 1.0], "{header}");
    }
}

#[test]
fn row_names() {
    let as_r = |number: usize, cell: &str| match cell.parse::<f64>() {
        Err(_) if number == 0 || !cell.is_empty() => format!("\"{cell}\""),
        _ => or_na(cell).to_owned(),
    };
    for separator in [",", ";", "\t", " "] {
        for corner in [String::new(), format!("\"\"{separator}")] {
            // Not 1, 2, 3: these are the rows left after taking a subset.
            let name = |number| if number == 0 { corner.clone() } else { format!("\"{}\"{separator}", 7 * number) };
            assert_same(|text| lines(&cells(text, separator, as_r), |number, line| name(number) + line));
        }
    }
    assert_same(|text| lines(text, |number, line| if number == 0 { line.into() } else { format!("{number},{line}") }));
    assert_same(|text| {
        lines(text, |number, line| format!("{},{line}", if number == 0 { String::new() } else { number.to_string() }))
    });
}

#[test]
fn lines_above_the_header() {
    let tops = [
        "Tank 3, May 2024\n\n",
        "\"Unfinished title\n",
        "# exported \"today\n#by hand\n",
        "temperature,25,26\n",
        "# n_x, n_y, choice\n",
        "The columns are n_x n_y choice\n",
        "sep=,\n",
    ];
    for top in tops {
        assert_same(|text| format!("{top}{text}"));
    }
    assert_same(|text| format!("\u{feff}sep=:\r\nTitle, with, commas\r\n{}", text.replace(',', ":")));
    assert_same(|text| format!("# {text}"));
    assert_same(|text| format!("# {}", cells(text, " ", |_, cell| or_na(cell).to_owned())));
}

#[test]
fn empty_rows_and_columns_and_comments() {
    assert_same(|text| text.replace('\n', "\n\n,,\n  \n"));
    assert_same(|text| text.replace('\n', ",,,\n"));
    assert_same(|text| lines(text, |number, line| format!("{line}{}", ",".repeat(number))));
    assert_same(|text| lines(text, |number, line| format!("{line}{}", if number == 0 { ",," } else { "" })));
    assert_same(|text| lines(text, |number, line| format!("{line}\n# {number},\"a note")));
}

#[test]
fn other_columns() {
    assert_same(|text| {
        lines(text, |number, line| format!("{},{line}", if number == 0 { "id".into() } else { format!("#{number}") }))
    });
    assert_same(|text| text.replace('\n', ",\"a \"\"note\"\",\nover two lines\"\n"));
    assert_same(|text| text.replace('\n', ",5\" fish\n"));
}

#[test]
fn number_spellings() {
    let whole = |cell: &str| cell.parse::<u8>().is_ok();
    assert_same(|text| cells(text, ",", |_, cell| if whole(cell) { format!("{cell}.0") } else { cell.into() }));
    assert_same(|text| {
        cells(text, ",", |_, cell| cell.parse::<f64>().map_or(cell.into(), |number| format!("{number:+.6E}")))
    });
    assert_same(|text| cells(text, ",", |_, cell| if cell == "0" { "-0.0".into() } else { cell.into() }));
    for [x, y] in [["X", "Y"], ["1", "0"], ["1.0", "0.0"], ["TRUE", "False"], ["T", "F"]] {
        assert_eq!(read(format!("n_x,n_y,choice\n1,2,{y}\n1,2,{x}\n1,2,{x}")).counts, [2.0, 1.0]);
    }
}

#[test]
fn percentages() {
    for text in ["n_x,n_y,p_x\n1,2,46.66%", "n_x;n_y;p_x\n1;2;46,66 %", "n_x,n_y,p_x (%)\n1,2,46.66"] {
        assert_eq!(read(text).counts[0], 0.4666, "{text}");
    }
    assert_eq!(read("n_x,n_y,p_x\n1,2,0.5%").counts[0], 0.005);
}

#[test]
fn thousands_are_read_where_nothing_else_can_be_meant() {
    let n_x = |cells: &[&str], options: &ReadOptions| {
        let rows: String = cells.iter().map(|cell| format!("{cell};0;x\n")).collect();
        let data = read_with(format!("n_x;n_y;choice\n{rows}"), options).unwrap();
        data.conditions.iter().map(|condition| condition.seen[0]).collect::<Vec<_>>()
    };
    assert_eq!(
        n_x(&["1 234", "1'235", "1,236.5", "1.237,5", "1,238,000"], &plain()),
        [1234.0, 1235.0, 1236.5, 1237.5, 1238e3]
    );
    assert_eq!(n_x(&["1,234", "0,5"], &plain()), [0.5, 1.234]);
    assert_eq!(n_x(&["1.234", "0.5"], &plain()), [0.5, 1.234]);
    assert_eq!(n_x(&["1,234", "2.345"], &plain().decimal(DecimalMark::Point)), [2.345, 1234.0]);
    assert_eq!(n_x(&["1,234", "2.345"], &plain().decimal(DecimalMark::Comma)), [1.234, 2345.0]);
    assert_eq!(read("n_x,n_y,choice\n1.234,0,x").conditions[0].seen[0], 1.234);
}

#[test]
fn gzip_of_one_member_or_two() {
    assert_same(|text| gzip(text));
    assert_same(|text| [gzip(&text.as_bytes()[..20]), gzip(&text.as_bytes()[20..])].concat());
}

#[test]
fn workbooks() {
    for name in ["layouts.xlsx", "layouts.xls", "layouts.ods"] {
        let bytes = std::fs::read(workbook(name)).unwrap();
        for (number, sample) in (1..).zip(samples()) {
            for sheet in [sample.name.to_uppercase(), format!("{number}")] {
                assert_eq!(read_with(&bytes, &plain().sheet(&sheet)).unwrap(), sample.expected, "{name}, {sheet}");
            }
        }
        assert_refused(&bytes, &plain(), &["several sheets", "`trials`, `counts`", "--sheet"]);
        assert_refused(&bytes, &plain().sheet("count"), &["did you mean `counts`?"]);
        assert_refused(
            &bytes,
            &plain().sheet("dates"),
            &["sheet `dates`, row 5, column `n_x`", "`2024-05-01`", "a date"],
        );
        assert_refused(&bytes[..bytes.len() / 2], &plain(), &["damaged"]);
    }
    assert_eq!(read(std::fs::read(workbook("one-table.xlsx")).unwrap()), samples()[1].expected);
}
