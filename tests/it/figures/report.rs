//! `fit --report`, and what a browser makes of it.

use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::browser::Browser;
use crate::common::{json, shoalscan, word};

const FILE_NAME: &str = "<script>a&b's \"$x_1$\".csv";
const TYPE: &str = "<script>a&b";
const GROUP: &str = "<img src=x onerror=alert(1)>&amp;";

/// Made-up groups, with markup in the file's name, in a type of replica and in a column's values.
fn data_with_markup(folder: &Path) -> PathBuf {
    let mut rows = "site,group_size,replicas_x,replicas_y,type_x,type_y,went_x,groups\n".to_owned();
    for (site, at_y) in [(GROUP, 1), ("plain", 0)] {
        for (replicas, groups) in [(1, [5, 4, 11]), (2, [2, 3, 15])] {
            for (went_x, groups) in groups.into_iter().enumerate() {
                rows += &format!("{site},2,{replicas},{at_y},{TYPE},,{went_x},{groups}\n");
            }
        }
    }
    let path = folder.join(FILE_NAME);
    fs::write(&path, rows).unwrap();
    path
}

#[test]
fn the_report_has_every_part_and_its_command_repeats_it() {
    let folder = TempDir::new().unwrap();
    let (data, report) = ("tests/reference/simulated-sticklebacks.csv", folder.path().join("a report.html"));
    let fit = json(&format!("fit {data} --model eq3 -p a=5 --bootstrap 100 --seed 77 --report {}", word(&report)));
    let page = fs::read_to_string(&report).unwrap();

    let hash = Sha256::digest(fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(data)).unwrap());
    let hash: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
    let verdict = fit["verdict"]["summary"].as_str().unwrap().replace('<', "&lt;").replace('\'', "&#39;");
    let parts =
        ["95% profile", "95% bootstrap", "Warnings", "95% band", "deviance residual", "95% confidence", "resamples"];
    let origin = [&hash, &verdict, env!("CARGO_PKG_VERSION"), "<dd>77</dd>", "10.1073/pnas.1210664109"];
    for part in parts.into_iter().chain(origin) {
        assert!(page.contains(part), "the report lacks `{part}`");
    }
    assert_eq!(page.matches("<figure>").count(), 4);
    assert_eq!(page.matches("class=\"warning\"").count(), fit["warnings"].as_array().unwrap().len());

    let command = page.split_once("<pre>shoalscan ").unwrap().1.split_once("</pre>").unwrap().0;
    fs::remove_file(&report).unwrap();
    fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join(data), folder.path().join("simulated-sticklebacks.csv"))
        .unwrap();
    shoalscan(&command.replace("&#39;", "'")).current_dir(folder.path()).assert().success();
    assert!(fs::read_to_string(&report).unwrap() == page, "the repeated report differs");
}

#[test]
fn a_report_names_no_folder_and_sets_code_as_code() {
    let folder = TempDir::new().unwrap();
    let private = folder.path().join("Ann's private");
    fs::create_dir(&private).unwrap();
    let data = private.join("trials.csv");
    fs::write(&data, "n_x,n_y,chose_x,chose_y\n1,0,14,6\n2,0,17,3\n3,0,NA,2\n0,1,5,15\n").unwrap();
    let [report, figure] = ["report.html", "figure.svg"].map(|name| private.join(name));
    for command in ["fit", "posterior"] {
        let found = json(&format!(
            "{command} {} --formula '1/(1 + b^(n_y - n_x))' -p b=1:2 --option-names '<i>nest,food' --report={} --plot {}",
            word(&data),
            word(&report),
            word(&figure)
        ));
        let (page, warnings) = (fs::read_to_string(&report).unwrap(), found["warnings"].to_string());
        assert!(warnings.contains('`') && warnings.contains("private"), "{warnings}");
        assert!(!page.contains("private") && !fs::read_to_string(&figure).unwrap().contains("private"));
        assert!(!page.contains('`') && page.contains("<code>"));
        assert!(page.contains(" trials.csv --formula &#39;1/(1 + b") && page.contains("=report.html"));
        assert!(page.contains(">animals at &lt;i&gt;nest<") && !page.contains("<i>"));
        assert!(page.contains(&format!("<blockquote>{}</blockquote>", found["methods"].as_str().unwrap())));
    }
}

#[test]
fn files_of_one_name_keep_only_the_folders_that_tell_them_apart() {
    let folder = TempDir::new().unwrap();
    let files = ["monday", "tuesday"].map(|day| {
        let day = folder.path().join("private").join(day);
        fs::create_dir_all(&day).unwrap();
        fs::write(day.join("log.csv"), "n_x,n_y,chose_x,chose_y\n1,0,14,6\n2,0,17,3\n").unwrap();
        word(day.join("log.csv"))
    });
    let report = folder.path().join("report.html");
    shoalscan(&format!("fit {} --model chance --by file --report {}", files.join(" "), word(&report)))
        .assert()
        .success();
    let page = fs::read_to_string(report).unwrap();
    assert!(!page.contains("private") && page.contains("<h2>file = tuesday/log.csv</h2>"));
    assert!(page.contains("fit monday/log.csv tuesday/log.csv --model"));
}

#[test]
fn a_browser_shows_markup_as_text_and_fetches_nothing() {
    let folder = TempDir::new().unwrap();
    let data = data_with_markup(folder.path());
    let [report, figure, spoilt] = ["report.html", "fit.svg", "spoilt.html"].map(|name| folder.path().join(name));
    let fit = format!("fit {} --model eq3 -p a=1 -p k=1", word(&data));
    shoalscan(&format!("{fit} --by site --bootstrap 100 --report {}", word(&report))).assert().success();
    shoalscan(&format!("{fit} --plot {}", word(&figure))).assert().success();
    let page = fs::read_to_string(&report).unwrap();
    for written in [&page, &fs::read_to_string(&figure).unwrap()] {
        assert!(written.contains("&lt;script&gt;a&amp;b") && !written.contains("<script") && !written.contains("<img"));
    }

    let Some(mut browser) = Browser::start() else { return };
    for (file, texts) in [(&report, &[FILE_NAME, TYPE, GROUP][..]), (&figure, &[TYPE])] {
        let visit = browser.visit(file);
        assert!(visit.requests.is_empty() && visit.complaints.is_empty(), "{visit:?}");
        assert_eq!(browser.evaluate("document.querySelectorAll('script, img, parsererror').length"), 0);
        let shown = browser.evaluate("document.documentElement.textContent");
        assert!(texts.iter().all(|text| shown.as_str().unwrap().contains(text)), "{shown}");
        let drawn = "[...document.querySelectorAll('text')].filter(text => text.getBBox().width > 0)";
        let drawn = browser.evaluate(&format!("{drawn}.map(text => text.textContent).join()"));
        assert!(drawn.as_str().unwrap().contains(TYPE), "{drawn}");
    }

    // The same watch does notice a page that misbehaves, with the report's own policy and without it.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}/dot.png", listener.local_addr().unwrap());
    let misdeeds = format!("<img src='{address}'><script>console.error('spoilt')</script></body>");
    fs::write(&spoilt, page.replace("</body>", &misdeeds)).unwrap();
    assert!(browser.visit(&spoilt).complaints.iter().any(|complaint| complaint.contains(&address)));
    fs::write(&spoilt, misdeeds).unwrap();
    let visit = browser.visit(&spoilt);
    assert_eq!(visit.requests, [address]);
    assert!(visit.complaints.iter().any(|complaint| complaint.contains("consoleAPICalled")), "{visit:?}");
}
