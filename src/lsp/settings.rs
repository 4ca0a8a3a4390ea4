//! The `initializationOptions`.

use std::time::Duration;

use serde_json::Value;

use crate::outcome::Options;

const MEGABYTE: f64 = (1 << 20) as f64;
/// Thirty years: any more could overflow a deadline.
const MOST_SECONDS: f64 = 1e9;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    timeout: Duration,
    memory: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { timeout: Duration::from_secs(60), memory: 2 << 30 }
    }
}

impl Settings {
    /// With a complaint about each option that is ignored.
    pub fn read(options: &Value) -> (Self, Vec<String>) {
        let (mut settings, mut complaints) = (Settings::default(), Vec::new());
        for (name, value) in options.as_object().into_iter().flatten().filter(|it| !it.1.is_null())
        {
            match (name.as_str(), value.as_f64().filter(|&number| number > 0.0)) {
                ("timeout", Some(seconds)) => {
                    settings.timeout = Duration::from_secs_f64(seconds.min(MOST_SECONDS));
                }
                ("memory", Some(megabytes)) => settings.memory = (megabytes * MEGABYTE) as u64,
                _ => complaints.push(format!(
                    "bscheck ignores the option `{name}`: {value}. It takes `timeout` in seconds \
                     and `memory` in megabytes, both as numbers above 0."
                )),
            }
        }
        (settings, complaints)
    }

    /// For one check, with an interrupt of its own.
    pub fn options(self) -> Options {
        Options { timeout: Some(self.timeout), memory: Some(self.memory), ..Options::default() }
    }
}
