//! Several files as one table, files within a .zip, and the files of other programs.

use std::io::Cursor;

use super::*;

/// Reads files with these names and contents. Messages name them without their temporary folder.
fn read_files(files: &[(&str, &str)], options: ReadOptions) -> Result<Observations, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let data = Data::paths(files.iter().map(|(name, _)| folder.path().join(name))).read_with(options);
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    crate::data::read(data).map_err(|error| error.to_string().replace(&prefix, ""))
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn columns_may_stand_in_any_order_and_form() {
    let files = [
        ("a.csv", "n_x,n_y,p_x,note\n2,0,0.75,ok\n"),
        ("b.csv", "Tank 2\np_x (%);N Y;depth;nx\n12,5;1,5;7;0\n50;0;7;2\n"),
        ("empty.csv", "n_x,n_y,p_x\n"),
    ];
    assert_eq!(read_files(&files, plain()).unwrap(), samples()[2].expected);
}

#[test]
fn the_column_file_names_each_file() {
    let log = "trial,choice\n1,x\n1,y\n";
    let files = [("a.csv", log), ("b.csv", log)];
    let apart = read_files(&files, plain().sequence(&["file", "trial"]).cluster("file")).unwrap();
    assert_eq!((&apart.counts[..], warnings(&apart).as_str()), (&[2.0, 0.0, 0.0, 2.0][..], ""));
    assert_eq!([&apart.clusters[0].label, &apart.clusters[1].label], ["a.csv", "b.csv"]);
    let together = read_files(&files, plain().sequence(&["trial"])).unwrap();
    assert_says(&warnings(&together), &["read as one trial", "--sequence file,trial"]);
    let same_name = [("day1/log.csv", log), ("day2/log.csv", log)];
    assert_eq!(read_files(&same_name, plain().sequence(&["file"])).unwrap().counts, apart.counts);
    assert_eq!(read_with(log, &plain().sequence(&["file"])).unwrap().counts, [1.0, 0.0, 0.0, 1.0]);
    let own = [("a.csv", "file,choice\nv1,x\n"), ("b.csv", "file,choice\nv1,x\n")];
    assert_eq!(read_files(&own, plain().sequence(&["file"]).cluster("file")).unwrap().clusters[0].label, "v1");
}

#[test]
fn files_that_differ_are_refused() {
    let first = ("a.csv", "n_x,n_y,choice\n1,2,1\n");
    let refusal = |second: &str| read_files(&[first, ("b.csv", second)], plain()).unwrap_err();
    assert_says(&refusal("n_x,n_y,pick\n1,2,1\n"), &["b.csv, line 1", "no column `choice`, as there is in a.csv"]);
    assert_says(&refusal("n_x,n_y,n_z,choice\n1,2,3,1\n"), &["b.csv", "`n_z` would be ignored"]);
    assert_says(&refusal("n_x,n_y,choice,Freq\n1,2,1,7\n"), &["`Freq` would be ignored"]);
    assert_says(&refusal("choice,n_y,n_x\n1,2,3\nx,2,3\n"), &["b.csv, line 3, column `choice`"]);
    assert_says(&read_files(&[first, ("./a.csv", first.1)], plain()).unwrap_err(), &["given twice"]);
}

#[test]
fn a_zip_is_read_as_a_workbook_is() {
    let [trials, counts, ..] = samples();
    let one =
        zip(&[("README.txt", b"Made-up rows"), ("__MACOSX/._t.csv", b"\0\x05"), ("raw/t.csv", trials.text.as_bytes())]);
    assert_eq!(read(&one), trials.expected);
    let book = std::fs::read(workbook("layouts.xlsx")).unwrap();
    let two = zip(&[("t.csv", trials.text.as_bytes()), ("c.csv", counts.text.as_bytes())]);
    assert_refused(&two, &plain(), &["`t.csv`, `c.csv`", "--sheet"]);
    assert_eq!(read_with(&two, &plain().sheet("c.csv")).unwrap(), counts.expected);
    assert_refused(&two, &plain().sheet("d.csv"), &["has no file `d.csv`"]);
    assert_eq!(read_with(zip(&[("b.xlsx", &book)]), &plain().sheet("b.xlsx/counts")).unwrap(), counts.expected);
    assert_refused(
        zip(&[("t.csv", b"n_x,n_y,choice\n1,-2,x")]),
        &plain(),
        &["my-fish.csv/t.csv, line 2, column `n_y`"],
    );
}

#[test]
fn a_zip_has_the_limits_of_a_workbook() {
    let mut archive = zip(&[("t.csv", samples()[0].text.as_bytes())]);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[directory + 24..][..4].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_refused(&archive, &plain(), &["limit of 512 MiB", "as a CSV file"]);
}

#[test]
fn the_files_of_other_programs_get_their_line_of_export() {
    let files: [(Vec<u8>, &str); 6] = [
        (b"\x72\x02\x01\0\x03\0".to_vec(), "read_dta("),
        (gzip(b"X\n\0\0\0\x03\0\x04\x02\x02"), "readRDS("),
        (gzip(b"RDX3\nX\n\0\0\0\x03"), "load("),
        (b"MATLAB 5.0 MAT-file, Platform: GLNXA64\0".to_vec(), "writetable("),
        (b"$FL2@(#) IBM SPSS STATISTICS\0".to_vec(), "read_sav("),
        (b"PAR1\x15\x04\x15\0PAR1".to_vec(), "read_parquet("),
    ];
    for (content, call) in files {
        assert_refused(content, &plain(), &[call, "my-fish.csv"]);
    }
}
