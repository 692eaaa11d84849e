//! The shell of a page. Every method takes plain text and escapes it.

use crate::plot::{Figure, escape};

/// Makes a browser refuse scripts and downloads, should a user's text ever get through as markup.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(crate) struct Page {
    html: String,
    option_names: Vec<String>,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let (title, style) = (escape(title), include_str!("page.css"));
        let html = format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
"#
        );
        Self { html, option_names: Vec::new() }
    }

    /// Its figures will call the options by these names, if there are any.
    pub(super) fn naming(self, option_names: &[String]) -> Self {
        Self { option_names: option_names.to_vec(), ..self }
    }

    /// A heading of `level` 2, or 3 within that.
    pub(crate) fn heading(&mut self, level: u8, text: &str) {
        self.html += &element(&format!("h{level}"), text);
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", prose(text));
    }

    pub(crate) fn small_print(&mut self, text: &str) {
        self.html += &format!("<p class=\"note\">{}</p>\n", prose(text));
    }

    /// A conclusion, set off from the rest.
    pub(crate) fn finding(&mut self, text: &str) {
        self.html += &format!("<p class=\"finding\">{}</p>\n", prose(text));
    }

    pub(crate) fn warning(&mut self, text: &str) {
        self.html += &format!("<p class=\"warning\"><strong>Warning:</strong> {}</p>\n", prose(text));
    }

    /// A paragraph to copy, which one click selects.
    pub(super) fn passage(&mut self, text: &str) {
        self.html += &element("blockquote", text);
    }

    /// Text whose spaces and line ends matter.
    pub(crate) fn verbatim(&mut self, text: &str) {
        self.html += &element("pre", text);
    }

    /// The first row is the header.
    pub(crate) fn table(&mut self, rows: &[Vec<String>]) {
        let Some((header, body)) = rows.split_first() else { return };
        // An interval must stay on one line, but a sentence may wrap.
        let cell = |tag: &str, text: &str| {
            if tag == "td" && text.chars().count() > 36 {
                format!("<td class=\"prose\">{}</td>\n", escape(text))
            } else {
                element(tag, text)
            }
        };
        let row = |tag: &str, cells: &[String]| {
            format!("<tr>{}</tr>\n", String::from_iter(cells.iter().map(|text| cell(tag, text))))
        };
        let body: String = body.iter().map(|cells| row("td", cells)).collect();
        self.html += &format!(
            "<div class=\"table\"><table>\n<thead>{}</thead>\n<tbody>{body}</tbody></table></div>\n",
            row("th", header)
        );
    }

    /// Terms, each with its value.
    pub(crate) fn facts(&mut self, facts: &[(&str, String)]) {
        let facts: String = facts.iter().map(|(term, value)| element("dt", term) + &element("dd", value)).collect();
        self.html += &format!("<dl>\n{facts}</dl>\n");
    }

    pub(crate) fn figure(&mut self, figure: &Figure, caption: &str) {
        let svg = figure.clone().with_option_names(&self.option_names).svg();
        self.html += &format!("<figure>\n{svg}{}</figure>\n", element("figcaption", caption));
    }

    /// A line of links to files beside the page, whose names must need no escaping in a URL.
    pub(crate) fn links(&mut self, files: &[&str]) {
        let link = |file: &&str| format!("<a href=\"./{0}\">{0}</a>", escape(file));
        self.html += &format!("<p>{}</p>\n", Vec::from_iter(files.iter().map(link)).join(" · "));
    }

    pub(crate) fn finish(self) -> String {
        self.html + "</body>\n</html>\n"
    }
}

/// Sentences, with what stands between a pair of backticks as code.
fn prose(text: &str) -> String {
    let (mut html, mut rest) = (String::new(), text);
    while let Some((before, (code, after))) = rest.split_once('`').and_then(|(a, b)| Some((a, b.split_once('`')?))) {
        html += &format!("{}<code>{}</code>", escape(before), escape(code));
        rest = after;
    }
    html + &escape(rest)
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}
