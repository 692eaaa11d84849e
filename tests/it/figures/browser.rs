//! Opens a file in headless Chromium, and watches it through the DevTools protocol.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::skipped;

/// Only so that a browser that hangs fails the test.
const PATIENCE: Duration = Duration::from_secs(180);

/// What a page did while it loaded.
#[derive(Debug, Default)]
pub struct Visit {
    /// Every address asked for, but for the page itself and `data:` ones.
    pub requests: Vec<String>,
    /// Whatever reached the console.
    pub complaints: Vec<String>,
}

pub struct Browser {
    process: Child,
    commands: ChildStdin,
    messages: Receiver<Value>,
    events: Vec<Value>,
    session: Option<Value>,
    last_id: u64,
    _profile: TempDir,
}

/// `SHOALSCAN_BROWSER`, or a Chromium on `PATH`.
fn find() -> Option<PathBuf> {
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let on_path = std::env::split_paths(&folders).flat_map(|folder| names.map(|name| folder.join(name)));
    std::env::var_os("SHOALSCAN_BROWSER")
        .map(PathBuf::from)
        .into_iter()
        .chain(on_path.filter(|path| path.is_file()))
        .next()
}

impl Browser {
    /// None where there is no browser, unless `SHOALSCAN_REQUIRE_BROWSER` makes that a failure.
    pub fn start() -> Option<Self> {
        let Some(program) = find() else {
            assert!(std::env::var_os("SHOALSCAN_REQUIRE_BROWSER").is_none(), "no Chromium");
            skipped("the browser part", "no Chromium on PATH; install it, or name it in SHOALSCAN_BROWSER");
            return None;
        };
        let profile = TempDir::new().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // The protocol runs over descriptors 3 and 4, which only a shell can set up without unsafe code.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null"#])
            .arg(program)
            .args(["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run"])
            .args(["--disable-background-networking", "--disable-component-update", "--disable-sync"])
            .args(["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"])
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .args(is_root.then_some("--no-sandbox"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (commands, replies) = (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            replies
                .split(0)
                .map_while(Result::ok)
                .try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).unwrap()))
        });
        let mut browser =
            Self { process, commands, messages, events: vec![], session: None, last_id: 0, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Network", "Log", "Runtime", "Page"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    pub fn visit(&mut self, file: &Path) -> Visit {
        let encoded = |byte: u8| {
            if byte.is_ascii_alphanumeric() || b"/.".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        };
        let address = format!("file://{}", String::from_iter(file.to_str().unwrap().bytes().map(encoded)));
        self.events.clear();
        let opened = self.call("Page.navigate", json!({"url": address}));
        assert!(opened["errorText"].is_null(), "{opened}");
        self.evaluate(
            "new Promise(done => document.readyState == 'complete' ? done() : addEventListener('load', () => done()))",
        );
        // Two frames on, the page has been painted, and has asked for any font or background.
        self.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done())))");
        let mut visit = Visit::default();
        for event in &self.events {
            let details = &event["params"];
            match event["method"].as_str().unwrap() {
                "Network.requestWillBeSent" if details["requestId"] != opened["loaderId"] => {
                    let address = details["request"]["url"].as_str().filter(|address| !address.starts_with("data:"));
                    visit.requests.extend(address.map(String::from));
                }
                "Log.entryAdded" | "Runtime.consoleAPICalled" | "Runtime.exceptionThrown" => {
                    visit.complaints.push(event.to_string())
                }
                _ => {}
            }
        }
        visit
    }

    /// The value of a JavaScript expression in the page.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let mut reply = self
            .call("Runtime.evaluate", json!({"expression": expression, "returnByValue": true, "awaitPromise": true}));
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        let mut command = json!({"id": self.last_id, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        self.commands.write_all(format!("{command}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("an answer from the browser");
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.commands.write_all(format!("{}\0", json!({"id": 0, "method": "Browser.close"})).as_bytes());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
